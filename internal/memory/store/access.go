package store

import (
	"slices"

	"github.com/pincer/pincer/internal/memory/span"
	"github.com/pincer/pincer/internal/solver/num"
	"github.com/pincer/pincer/internal/solver/num/interval"
	"github.com/pincer/pincer/internal/tuning"
)

// No run accesses memory outside an object that is alive, so all of this leaves such places out.
// What is written through a pointer that is not followed is the caller's to forget.

// places returns the offsets of p at which size bytes fit into an object, and whether there are any.
func (o *object) places(p *Value, size int64) (span.Span, bool) {
	if o == nil {
		return span.Span{}, false
	}
	if p.At.IsPoint() {
		return p.At, p.At.Lo >= 0 && p.At.Lo+size <= o.limit()
	}
	return p.At.Clip(0, o.limit()-size)
}

// IsOnePlace reports whether p, if it is accessed, is the same place in all runs that a store stands for.
func (s *Store) IsOnePlace(p *Value) bool {
	return len(p.To.Instances) == 1 && p.At.IsPoint() && !s.Facts(p.To.Instances[0]).Many
}

// Load returns the value of size bytes at p.
func (s *Store) Load(p *Value, size int64) Value {
	all, found := s.anything, false
	for _, i := range p.To.Instances {
		s.touch(i, p.At.Lo, p.At.Hi+size)
		o := s.object(i)
		places, inside := o.places(p, size)
		for offset := places.Lo; inside && offset <= places.Hi; {
			v, _ := o.get(offset, size)
			if found {
				v = Join(all, v)
			}
			if all, found = v, true; places.IsPoint() {
				break
			} else if v.To != nil && v.To.Lost && v.To.Null {
				return v
			}
			next := offset + 1
			if r := o.runAt(offset); r.hasCell(offset, size) && places.Stride%r.size == 0 {
				next = r.to - size + 1
			}
			offset += (next - offset + places.Stride - 1) / places.Stride * places.Stride
		}
	}
	return all
}

// Store puts v in size bytes at p.
func (s *Store) Store(p *Value, v Value, size int64) {
	if v.To == nil {
		v.At = span.Span{}
	}
	s.write(p, span.At(size), s.newRun(0, size, size, v))
}

// Fill sets n bytes at p to the byte v.
func (s *Store) Fill(p *Value, v Value, n span.Span) {
	s.write(p, n, s.newRun(0, n.Hi, 1, Number(v.Number)))
}

// Scramble makes up to n bytes at p arbitrary.
func (s *Store) Scramble(p *Value, n int64) {
	for _, i := range p.To.Instances {
		s.forget(i, p.At, n)
	}
}

// Copy moves n bytes from src to dst.
func (s *Store) Copy(dst, src *Value, n span.Span) {
	var bytes *object
	for _, i := range src.To.Instances {
		s.touch(i, src.At.Lo, src.At.Hi+n.Hi)
		o := s.object(i)
		if _, inside := o.places(src, 1); !inside || !src.At.IsPoint() {
			bytes = nil
			break
		}
		length := min(n.Hi, o.limit()-src.At.Lo)
		part := s.objectOf(shifted(o.slice(src.At.Lo, src.At.Lo+length), -src.At.Lo))
		if bytes == nil {
			bytes = part
		} else {
			bytes.include(part, 0, n.Hi, span.Span{}, Least)
		}
	}
	if bytes == nil {
		s.Scramble(dst, n.Hi)
	} else if n.Hi > 0 {
		s.write(dst, n, bytes.slice(0, n.Hi)...)
	}
}

// objectOf returns an object that is nothing but some runs.
func (s *Layout) objectOf(runs []run) *object {
	return &object{Layout: s, kind: s.blank, runs: runs}
}

func shifted(runs []run, by int64) []run {
	runs = slices.Clone(runs)
	for i := range runs {
		runs[i].from, runs[i].to = runs[i].from+by, min(runs[i].to+by, span.Far)
	}
	return runs
}

// write puts the first n bytes of some runs, which start at 0, at p.
func (s *Store) write(p *Value, n span.Span, runs ...run) {
	least, most := max(0, n.Lo), n.Hi
	for _, i := range p.To.Instances {
		s.touch(i, p.At.Lo, p.At.Hi+most)
		places, inside := s.object(i).places(p, max(1, least))
		if !inside || most <= 0 {
			continue
		}
		end := min(places.Hi+most, s.object(i).limit())
		if !s.IsOnePlace(p) && s.object(i).isArbitrary(places.Lo, end) {
			continue
		}
		o := s.own(i)
		switch one := runs[0]; {
		case s.IsOnePlace(p) && least == most && len(runs) == 1:
			o.put(run{places.Lo, end, one.size, one.Value})
		case s.IsOnePlace(p):
			bytes := s.objectOf(shifted(runs, places.Lo))
			if least > 0 {
				o.put(bytes.slice(places.Lo, places.Lo+least)...)
			}
			o.offer(bytes, places.Lo+least, end, places.Add(n))
		case len(runs) == 1 && places.Stride <= most && places.Stride%one.size == 0:
			o.offer(s.objectOf([]run{{places.Lo, places.Hi + most, one.size, one.Value}}), places.Lo, end, places.Join(places.Add(n)))
		case places.Count() <= tuning.WrittenPlaces:
			for k := range places.Count() {
				at := places.Lo + k*places.Stride
				o.offer(s.objectOf(shifted(runs, at)), at, min(at+most, end), span.At(at).Add(n))
			}
		default:
			s.forget(i, places, most)
		}
	}
}

// offer lets the bytes from one offset up to another hold what they did, or what they do in another
// object. The write may start or end at any of the seams too.
func (o *object) offer(bytes *object, from, to int64, seams span.Span) {
	if from < to {
		// Cells that the write covers in part keep their other bytes.
		after := o.window(from, to)
		after.put(bytes.slice(from, to)...)
		o.include(after, after.runs[0].from, after.runs[len(after.runs)-1].to, seams, Least)
	}
}

// window returns an object with the cells that some bytes are part of, and those that may straddle their ends.
func (o *object) window(from, to int64) *object {
	first, last := o.runAt(from), o.runAt(to-1)
	return o.objectOf(o.slice(from-(from-first.from)%first.size, to+(last.to-to)%last.size))
}

// Find returns the number of bytes at p before the first that is zero or among those wanted, and the
// offsets at which that may lie. Its last is [span.Far] unless each object is sure to have such a byte.
func (s *Store) Find(p *Value, wanted interval.Interval) (count interval.Interval, end span.Span) {
	first, last := int64(span.Far), int64(0)
	for _, i := range p.To.Instances {
		s.touch(i, 0, 0)
		o := s.object(i)
		if o == nil || p.At.Lo < 0 {
			first, last = p.At.Lo, span.Far
			break
		}
		first = min(first, o.scan(p.At.Lo, func(b interval.Interval) bool { return b.Contains(num.Int{}) || !b.Meet(wanted).IsEmpty() }))
		sure := o.scan(p.At.Hi, func(b interval.Interval) bool { return b.Is(0) || wanted.IsPoint() && wanted.Includes(b) })
		s.touch(i, p.At.Lo, sure+1)
		if last = max(last, sure); sure >= saturated(o.size.Lo) {
			last = span.Far
		}
	}
	if last == span.Far || !p.IsFollowed() {
		return interval.Empty(), span.All()
	}
	return interval.Of(max(0, first-p.At.Hi), last-p.At.Lo), span.Range(first, last)
}

// scan returns the first offset, from the given one on, whose byte passes a test, or the least size of the object.
func (o *object) scan(offset int64, test func(interval.Interval) bool) int64 {
	for end := saturated(o.size.Lo); offset < end; {
		r, bits := o.runAt(offset), interval.Machine(8, false)
		if b, _ := o.byteOf(&r, offset); b.To == nil {
			bits = b.Number.Wrap(8, false)
		}
		if test(bits) {
			return offset
		}
		if offset++; r.size == 1 || !r.Number.IsPoint() || r.To != nil {
			offset = r.to
		}
	}
	return saturated(o.size.Lo)
}
