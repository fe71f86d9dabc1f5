package store

import (
	"slices"
	"sort"

	"github.com/pincer/pincer/internal/cfg"
	"github.com/pincer/pincer/internal/memory/span"
	"github.com/pincer/pincer/internal/solver/num"
	"github.com/pincer/pincer/internal/solver/num/interval"
	"github.com/pincer/pincer/internal/tuning"
)

// A run is cells of one size, side by side, each of which holds some member of one value. A number
// stands for its remainder by 2^(8·size). The cells of a uniform value have size 1.
type run struct {
	from, to, size int64
	Value
}

// An object is the content of an instance.
type object struct {
	*Layout
	owner *Store // which may change it
	kind  *cfg.Object
	size  interval.Interval
	many  bool
	// runs are sorted. The bytes between them are as the object started.
	runs []run
}

func (s *Layout) newRun(from, to, size int64, v Value) run {
	switch {
	case v.IsZero():
		return run{from, to, 1, Value{}}
	case v.To == nil && !v.Number.IsPoint() && !v.Number.Hi.Sub(v.Number.Lo).Less(num.Pow2(int(8*size)).Sub(num.I(1))):
		return run{from, to, 1, s.anything}
	case v.isUniform():
		size = 1
	}
	return run{from, to, size, v}
}

// limit returns the offset that no byte of the object gets to.
func (o *object) limit() int64 { return saturated(o.size.Hi) }

func saturated(n num.Int) int64 { return max(0, span.Saturate(n)) }

// search returns the index of the first run that ends after an offset.
func (o *object) search(offset int64) int {
	low, high := 0, len(o.runs)
	for low < high {
		if middle := (low + high) / 2; o.runs[middle].to <= offset {
			low = middle + 1
		} else {
			high = middle
		}
	}
	return low
}

// runAt returns a run that has the byte at an offset.
func (o *object) runAt(offset int64) run {
	o.Steps++
	i := o.search(offset)
	if i < len(o.runs) && o.runs[i].from <= offset {
		return o.runs[i]
	}
	r := o.firstRunAt(offset)
	// Writes leave no part of a cell in a gap, so this cuts only uniform runs.
	if i > 0 {
		r.from = max(r.from, o.runs[i-1].to)
	}
	if i < len(o.runs) {
		r.to = min(r.to, o.runs[i].from)
	}
	return r
}

func (o *object) firstRunAt(offset int64) run {
	content := o.kind.Content
	i := sort.Search(len(content), func(i int) bool { return content[i].Offset+content[i].Size > offset })
	if i < len(content) && content[i].Offset <= offset {
		return o.runOf(&content[i], offset)
	}
	gap := run{0, span.Far, 1, o.undefined}
	if o.kind.Zeroed {
		gap.Value = Value{}
	} else if o.kind.Kind == cfg.Global {
		gap.Value = o.anything
	}
	if i > 0 {
		gap.from = content[i-1].Offset + content[i-1].Size
	}
	if i < len(content) {
		gap.to = content[i].Offset
	}
	return gap
}

func (s *Layout) runOf(piece *cfg.Piece, offset int64) run {
	r := run{piece.Offset, piece.Offset + piece.Size, piece.Size, Number(interval.Point(piece.Number))}
	switch {
	case piece.Unknown:
		r.Value = s.anything
	case piece.Bytes != "":
		b := int64(piece.Bytes[offset-piece.Offset])
		return run{offset, offset + 1, 1, Number(interval.Of(b, b))}
	case piece.Target != nil:
		r.Value = s.Address(piece.Target)
		r.At = span.Scaled(interval.Point(piece.Number), 1)
	}
	return s.newRun(r.from, r.to, r.size, r.Value)
}

// hasCell reports whether size bytes at an offset have the run's value.
func (r *run) hasCell(offset, size int64) bool {
	return offset+size <= r.to && (r.size == size && (offset-r.from)%size == 0 || r.isUniform())
}

// byteOf returns the byte of a run at an offset, and whether that says all that the run does.
func (s *Layout) byteOf(r *run, offset int64) (Value, bool) {
	switch {
	case r.size == 1:
		return r.Value, true
	case r.To != nil || !r.Number.IsPoint():
		return s.anything, false
	}
	return Number(interval.Point(r.Number.Lo.Rsh(s.shift((offset-r.from)%r.size, r.size)).Wrap(8, false))), true
}

// shift returns the bits below byte k of a cell.
func (s *Layout) shift(k, size int64) int {
	if s.bigEndian {
		k = size - 1 - k
	}
	return int(8 * k)
}

// get returns the value of size bytes at an offset, and whether they may hold each of its members.
func (o *object) get(offset, size int64) (v Value, exact bool) {
	r := o.runAt(offset)
	if r.hasCell(offset, size) {
		return r.Value, true
	}
	var points, undefined, arbitrary int64
	for k := range size {
		if offset+k >= r.to {
			r = o.runAt(offset + k)
		}
		b, whole := o.byteOf(&r, offset+k)
		bits := interval.Machine(8, false)
		switch {
		case b.To == nil:
			if bits = b.Number.Wrap(8, false); bits.IsPoint() {
				points++
			}
		case !b.To.Lost:
			undefined++
		case whole:
			arbitrary++
		}
		v.Number = v.Number.Add(bits.Shl(o.shift(k, size), o.shift(k, size)))
	}
	if undefined == size {
		return o.undefined, true
	}
	return o.newRun(0, size, size, v).Value, points == size || arbitrary == size
}

// slice returns the runs of the bytes from one offset up to another.
func (o *object) slice(from, to int64) (runs []run) {
	for from < to {
		r := o.runAt(from)
		whole := (min(r.to, to) - from) / r.size * r.size
		if (from-r.from)%r.size == 0 && whole > 0 {
			r.from, r.to = from, from+whole
		} else {
			b, _ := o.byteOf(&r, from)
			r = run{from, from + 1, 1, b}
		}
		runs, from = appendRun(runs, r), r.to
	}
	return runs
}

func (r *run) continuesWith(next *run) bool {
	return r.to == next.from && r.size == next.size && r.Includes(&next.Value) && next.Includes(&r.Value)
}

func appendRun(runs []run, r run) []run {
	if n := len(runs); n > 0 && runs[n-1].continuesWith(&r) {
		runs[n-1].to = r.to
		return runs
	}
	return append(runs, r)
}

// put replaces some bytes by runs that follow each other without a gap.
func (o *object) put(runs ...run) {
	from, to := runs[0].from, runs[len(runs)-1].to
	i := o.search(from)
	if len(runs) == 1 && i < len(o.runs) && o.runs[i].from == from && o.runs[i].to == to && !runs[0].isUniform() {
		o.runs[i] = runs[0]
		return
	}
	// What is left of the runs at both ends is written again, so that no cell is cut in two.
	low, high := o.runAt(from).from, o.runAt(to-1).to
	all := o.slice(low, from)
	for _, r := range slices.Concat(runs, o.slice(to, high)) {
		all = appendRun(all, r)
	}
	i, j := o.search(low), o.search(high)
	if i > 0 && o.runs[i-1].continuesWith(&all[0]) {
		i, all[0].from = i-1, o.runs[i-1].from
	}
	if last := &all[len(all)-1]; j < len(o.runs) && last.continuesWith(&o.runs[j]) {
		j, last.to = j+1, o.runs[j].to
	}
	o.Steps += int64(len(o.runs)-j) / tuning.RunsInAStep
	if o.runs = slices.Replace(o.runs, i, j, all...); len(o.runs) > tuning.ObjectRuns {
		o.coarsen()
	}
}

// coarsen joins neighbours, and forgets all if too many are left.
func (o *object) coarsen() {
	kept := o.runs[:1]
	for _, r := range o.runs[1:] {
		if last := &kept[len(kept)-1]; last.to == r.from && last.size == r.size && (last.To == nil) == (r.To == nil) {
			*last = o.newRun(last.from, r.to, r.size, Join(last.Value, r.Value))
		} else {
			kept = append(kept, r)
		}
	}
	if o.runs = kept; len(kept) > tuning.ObjectRuns/2 {
		o.runs = []run{{0, span.Far, 1, o.anything}}
	}
}

func (o *object) clone(owner *Store) *object {
	o.Steps += int64(len(o.runs)) / tuning.RunsInAStep
	c := *o
	c.owner, c.runs = owner, slices.Clone(o.runs)
	return &c
}

// include makes the bytes from one offset up to another hold what they do in the other object too,
// and reports whether that is more. If there are several seams, the two may be pieced together at those.
func (o *object) include(other *object, from, to int64, seams span.Span, combine Combination) (grew bool) {
	return o.compare(other, from, to, seams, func(old run, more Value) bool {
		o.put(o.newRun(old.from, old.to, old.size, combine(old.Value, more, int(8*old.size))))
		return true
	})
}

// compare reports whether the other object may hold more, and visits the cells where, until told to stop.
func (o *object) compare(other *object, from, to int64, seams span.Span, visit func(old run, more Value) bool) (differs bool) {
	for offset := from; offset < to; {
		if next := min(o.nextWritten(offset), other.nextWritten(offset)); next > offset && o.kind == other.kind {
			offset = next
			continue
		}
		a, b := o.runAt(offset), other.runAt(offset)
		size := max(a.sizeAt(offset), b.sizeAt(offset))
		if !seams.IsPoint() && (seams.Stride%size != 0 || span.Mod(offset-seams.Phase, size) != 0) {
			size = 1
		}
		end := offset + size
		if a.hasCell(offset, size) && b.hasCell(offset, size) {
			end = offset + max(1, (min(a.to, b.to, to)-offset)/size)*size
		}
		old, exact := o.get(offset, size)
		if more, _ := other.get(offset, size); !exact || !old.Includes(&more) {
			if differs = true; !visit(run{offset, end, size, old}, more) {
				break
			}
		}
		offset = end
	}
	return differs
}

// sizeAt returns the size of the cell that starts at an offset, or 1 if none does.
func (r *run) sizeAt(offset int64) int64 {
	if (offset-r.from)%r.size == 0 {
		return r.size
	}
	return 1
}

// nextWritten returns the first offset, from the given one on, that is not as the object started.
func (o *object) nextWritten(offset int64) int64 {
	if i := o.search(offset); i < len(o.runs) {
		return max(offset, o.runs[i].from)
	}
	return span.Far
}
