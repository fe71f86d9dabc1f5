package execute

import (
	"slices"

	"github.com/pincer/pincer/internal/cfg"
	"github.com/pincer/pincer/internal/memory/span"
	"github.com/pincer/pincer/internal/memory/store"
	"github.com/pincer/pincer/internal/solver/num"
	"github.com/pincer/pincer/internal/solver/num/interval"
	"github.com/pincer/pincer/internal/transformers/ranges"
)

// computePointers returns the result of a pure instruction that takes or gives pointers.
func (r *frame) computePointers(in *cfg.Instr) store.Value {
	p, q := r.value(in.Args[0]), r.value(in.Args[len(in.Args)-1])
	switch in.Op {
	case cfg.OpOffset, cfg.OpWander:
		return r.moved(in)
	case cfg.OpInside:
		if q.IsZero() || p.IsZero() || r.isInside(in.Args[0], in.Args[1]) {
			return store.Number(interval.Of(1, 1))
		}
	case cfg.OpRoom:
		if room := r.sizeOf(p).Sub(offsets(p)); p.IsFollowed() && !p.To.Null && ranges.OfType(in.Type).Includes(room) {
			return store.Number(room)
		}
	case cfg.OpEq:
		return store.Number(r.equal(p, q))
	case cfg.OpLt, cfg.OpLe:
		if r.areTogether(p, q) {
			return store.Number(ranges.Transfer(in, offsets(p), offsets(q), offsets(q)))
		}
	case cfg.OpDistance:
		if r.areTogether(p, q) {
			return converted(store.Number(offsets(p).Sub(offsets(q))), in.Type)
		}
	}
	return arbitrary(in.Type)
}

// offsets returns those of a pointer as a range.
func offsets(p *store.Value) interval.Interval {
	r := interval.Of(p.At.Lo, p.At.Hi)
	if p.At.Lo == -span.Far {
		r.Lo = cfg.Unbounded().Neg()
	}
	if p.At.Hi == span.Far {
		r.Hi = cfg.Unbounded()
	}
	return r
}

// sizeOf returns the sizes that the object of p may have.
func (r *frame) sizeOf(p *store.Value) interval.Interval {
	size := interval.Empty()
	for _, i := range p.To.Instances {
		facts := r.memory.Facts(i)
		if size = size.Join(facts.Size); facts.Size.Hi.Cmp(num.I(span.Far)) >= 0 || facts.Kind == nil {
			size.Hi = cfg.Unbounded()
		}
	}
	return size
}

func (r *frame) moved(in *cfg.Instr) store.Value {
	p, index := *r.value(in.Args[0]), r.value(in.Args[1]).Number
	step := span.Scaled(index, 1)
	switch {
	case index.Is(0):
		return p
	case in.Op == cfg.OpWander && (p.To.Null || step.Lo == -span.Far || step.Hi == span.Far):
		return store.Anything()
	case p.To.Null && !p.To.Stray && !p.To.Lost:
		p.To = &store.Referents{Instances: p.To.Instances, Null: true, Stray: true}
	}
	if !p.IsFollowed() {
		return p
	}
	if in.Op == cfg.OpOffset {
		step = span.Scaled(index, span.ScaleOf(r.f, in))
	}
	if p.At = p.At.Add(step); !step.IsPoint() && in.Op == cfg.OpOffset && span.ScaleOf(r.f, in) == 1 {
		if end, beyond, ok := r.pastEnd(in.Args[0], in.Args[1], pastEndDepth); ok {
			if at, some := p.At.Clip(-span.Far, end+beyond); some {
				p.At = at
			}
		}
	}
	return p
}

func (r *frame) isInside(pointer, n cfg.Value) bool {
	p, bytes := r.value(pointer), r.value(n).Number
	if !p.IsFollowed() || p.At.Lo < 0 || !bytes.NonNegative() {
		return false
	}
	if !r.sizeOf(p).Lo.Less(offsets(p).Hi.Add(bytes.Hi)) {
		return true
	}
	_, beyond, ok := r.pastEnd(pointer, n, pastEndDepth)
	return ok && beyond <= 1
}

const pastEndDepth = 4

// pastEnd relates n to the length of the string at p, which ranges cannot. If it can, the string
// surely ends within its object, at the offset end at the latest, and n is at most its length plus beyond.
func (r *frame) pastEnd(p, n cfg.Value, depth int) (end, beyond int64, ok bool) {
	in := r.f.At(n)
	if depth == 0 || !r.isSet(n) {
		return 0, 0, false
	}
	if known := r.below; known.value == n {
		r.below = bound{}
		end, beyond, ok = r.pastEnd(p, known.limit, depth-1)
		r.below = known
		return end, beyond - 1, ok
	}
	switch {
	case in.Op == cfg.OpLength && in.Args[0] == p:
		return r.value(n).At.Hi, 0, r.value(n).At.Hi != span.Far
	case in.Op != cfg.OpAdd && in.Op != cfg.OpMin && in.Op != cfg.OpConvert || !ranges.IsExact(r, in):
		return 0, 0, false
	}
	for i, a := range in.Args {
		if end, beyond, ok = r.pastEnd(p, a, depth-1); ok && in.Op == cfg.OpAdd {
			more := span.Scaled(r.Get(in.Args[1-i]), 1)
			return end, beyond + more.Hi, more.Hi != span.Far
		} else if ok {
			break
		}
	}
	return end, beyond, ok
}

// areTogether reports whether two pointers, unless they stray, lead into one object.
func (r *frame) areTogether(p, q *store.Value) bool {
	return len(p.To.Instances) == 1 && slices.Equal(p.To.Instances, q.To.Instances) && !r.memory.Facts(p.To.Instances[0]).Many &&
		!p.To.Null && !q.To.Null && !p.To.Stray && !q.To.Stray
}

func (r *frame) equal(p, q *store.Value) interval.Interval {
	maybe, never := interval.Of(0, 1), interval.Of(0, 0)
	switch {
	case p.IsZero() && q.IsZero():
		return interval.Of(1, 1)
	case p.To.Null && q.To.Null:
		return maybe
	case p.IsZero(), q.IsZero():
		return never
	case r.areTogether(p, q) && p.At.IsPoint() && p.At == q.At:
		return interval.Of(1, 1)
	case p.To.Stray, q.To.Stray, p.To.Lost, q.To.Lost:
		return maybe
	}
	for _, i := range p.To.Instances {
		for _, j := range q.To.Instances {
			if i == j && !r.memory.Facts(i).Many {
				if p.At.Meets(1, q.At, 1) {
					return maybe
				}
			} else if i == j || !r.areApart(p, i, q, j) {
				return maybe
			}
		}
	}
	return never
}

// areApart reports whether pointers into two instances have different addresses.
func (r *frame) areApart(p *store.Value, i store.Instance, q *store.Value, j store.Instance) bool {
	isInterior := func(p *store.Value, o store.Facts) bool {
		return o.Kind != nil && (o.Kind.Kind == cfg.Code || !o.Kind.Mergeable && p.At.Lo >= 0 && offsets(p).Hi.Less(o.Size.Lo))
	}
	a, b := r.memory.Facts(i), r.memory.Facts(j)
	// A freed block may be handed out again.
	return isInterior(p, a) && isInterior(q, b) && (a.Kind.Kind != cfg.Heap || b.Kind.Kind != cfg.Heap)
}
