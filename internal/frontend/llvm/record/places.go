package record

import (
	"slices"
	"strings"
	"unicode"

	"github.com/pincer/pincer/internal/frontend/llvm/debuginfo"
	"github.com/pincer/pincer/internal/frontend/llvm/ir"
)

// A place is what a pointer points to: an offset into a variable of a known type, or into its
// array's first element. The zero place is of no known type.
type place struct {
	within *debuginfo.Type
	offset int64
	// If the source has named a member there, that reaches from start to end. Otherwise end is 0.
	start, end int64
}

// mayNarrow reports whether a pointer to the place is sure to be meant for a part of its type. In C, one
// to a struct may be cast to its first member's type, and then serve for the whole.
func (s *Set) mayNarrow(p place, part *debuginfo.Type) bool {
	return p.end > 0 || part == p.within || p.within.IsArray() && part == p.within.Target() || part.IsRecord() || s.rust[p.within.Module()]
}

// parts calls see with each type in the variable that has some of size bytes at the place, outermost
// first, and with the place's offset from its start. It goes into those for which see returns true.
func (s *Set) parts(p place, size int64, see func(t *debuginfo.Type, offset int64) bool) {
	var walk func(t *debuginfo.Type, offset int64, depth int)
	walk = func(t *debuginfo.Type, offset int64, depth int) {
		open := t.IsArray() && t.Size() == 0 || t.IsIncomplete()
		if t == nil || offset+size <= 0 || offset >= t.Size() && !open || depth > maxDepth || !see(t, offset) {
			return
		}
		if element := t.Target(); t.IsArray() && element.Size() > 0 {
			walk(element, max(0, offset)%element.Size(), depth+1)
			if offset < 0 || offset%element.Size()+size > element.Size() {
				walk(element, min(-1, offset%element.Size()-element.Size()), depth+1)
			}
		}
		for _, m := range s.membersOf(t) {
			walk(m.Type, offset-m.Offset, depth+1)
		}
	}
	walk(p.within, p.offset, 0)
}

// extent returns the bytes that a pointer to the place gives access to: its member, or the largest part that starts there.
func (s *Set) extent(p place) int64 {
	size := max(0, p.end-p.offset)
	s.parts(p, 1, func(t *debuginfo.Type, offset int64) bool {
		if size == 0 && (offset == 0 || t.IsArray()) {
			size = t.Size() - offset
		}
		return size == 0
	})
	return max(1, size)
}

// lose notes that some bytes at a place are taken for something else. Written says whether that may change them.
// It reports whether a field is among them.
func (s *Set) lose(p place, size int64, written bool) (overlaps bool) {
	s.parts(p, size, func(t *debuginfo.Type, offset int64) bool {
		if t.IsPointer() || t.IsIncomplete() {
			s.shareReached(t)
		}
		if r := s.recordOf(t); r != nil {
			for i, field := range r.Places {
				if field.Offset < offset+size && offset < field.Offset+field.Size {
					overlaps, r.Fields[i].Shared = true, r.Fields[i].Shared || written
				}
			}
		}
		return true
	})
	return overlaps
}

// abandon notes that a pointer to the place goes where no type follows it.
func (s *Set) abandon(p place) { s.lose(p, s.extent(p), true) }

// same reports whether memory of one type may be taken as of the other without hiding a record.
func (s *Set) same(t, u *debuginfo.Type, depth int) bool {
	switch {
	case t == u:
		return true
	case t == nil || u == nil || depth > maxDepth:
		return false
	case t.IsRecord() && u.IsRecord():
		return t.Name() == u.Name() && (t.IsIncomplete() || u.IsIncomplete() || t.Key() == u.Key())
	case t.IsPointer() && u.IsPointer(), t.IsArray() && u.IsArray():
		return s.same(t.Target(), u.Target(), depth+1)
	}
	return false
}

// flow notes that a pointer to the place becomes one to type t, which may be nil.
func (s *Set) flow(from place, t *debuginfo.Type) {
	found := false
	s.parts(from, 1, func(part *debuginfo.Type, offset int64) bool {
		found = found || offset == 0 && t != nil && s.same(part, t, 0) && s.mayNarrow(from, part)
		if r := s.recordOf(part); r != nil && !found {
			for i, place := range r.Places {
				if place.Offset == offset && place.Size >= t.Size() && !t.IsRecord() && !t.IsArray() {
					r.Fields[i].Shared = true
				}
			}
		}
		return !found && (!part.IsRecord() || !part.IsUnion())
	})
	if !found {
		s.abandon(from)
		s.shareReached(t)
	}
}

// step returns where a getelementptr leads from a place.
func (s *Set) step(p place, gep *ir.Value) place {
	if gep.Elem.Kind == ir.Struct && len(gep.Args) > 2 && !s.hasPartOfSize(p, gep.Elem.Size) {
		s.abandon(p)
		// A variable of no known type is none of ours, or it could not have got here.
		for _, r := range s.list {
			if origin := gep.Args[0].Origin(); r.mayBe(gep.Elem) && origin.Op != ir.OpAlloca && !origin.IsConstant() {
				r.share()
			}
		}
		return place{}
	}
	for step := range ir.Steps(gep) {
		switch {
		case p.within == nil:
			return place{}
		case step.Scale < 0 || step.Index != nil && !s.isInArray(p, step.Scale) || step.Index == nil && !s.staysInside(p, step):
			// Arithmetic over whole variables keeps their type. Nothing shows how each of them was made.
			s.instances(p.within, 0, func(r *record, _ int64) { r.share() })
			if size := p.within.Size(); size == 0 || step.Scale < 0 || step.Scale%size != 0 || step.Offset%size != 0 {
				s.shareReached(p.within)
				return place{}
			}
		case step.In != nil && step.In.Kind == ir.Struct:
			member, _ := step.In.Member(gep.Args[step.At].Int)
			declared := s.hasMember(p, step.In.Size, step.Offset, member.Size)
			p.offset += step.Offset
			if p.start, p.end = p.offset, p.offset+max(1, member.Size); !declared {
				s.abandon(p)
			}
		default:
			if p.offset += step.Offset; p.offset < p.start || p.offset >= p.end {
				p.start, p.end = 0, 0
			}
		}
	}
	return p
}

// mayBe reports whether a struct of the IR may be the record's. Clang calls it by the tag, if there is one.
func (r *record) mayBe(t *ir.Type) bool {
	tag, _, _ := strings.Cut(r.typ.Name(), "<")
	words := strings.FieldsFunc(t.String(), func(c rune) bool { return c != '_' && !unicode.IsLetter(c) && !unicode.IsDigit(c) })
	return tag == "" && t.Size == r.typ.Size() || slices.Contains(words, tag)
}

func (s *Set) hasPartOfSize(p place, size int64) (found bool) {
	s.parts(p, 1, func(t *debuginfo.Type, offset int64) bool {
		// A base class is indexed without its padding.
		const padding = 16
		found = found || offset == 0 && t.IsRecord() && size <= t.Size() && t.Size() < size+padding && (size == t.Size() || len(t.Methods()) > 0)
		return !found
	})
	return found
}

// hasMember reports whether a struct of some size starts at the place, and has a member of the given
// offset and size. It has none if it was taken for another, or if that is where bit fields lie.
func (s *Set) hasMember(p place, whole, offset, size int64) (found bool) {
	s.parts(p, 1, func(t *debuginfo.Type, at int64) bool {
		found = found || at == 0 && t.Size() >= whole &&
			slices.ContainsFunc(s.membersOf(t), func(m debuginfo.Member) bool { return m.Offset == offset && m.Type.Size() == size })
		return !found
	})
	return found
}

// staysInside reports whether a constant step leads to a part of the same variable.
func (s *Set) staysInside(p place, step ir.Step) bool {
	to := p.offset + step.Offset
	return step.Offset == 0 || step.In != nil && step.In.Kind == ir.Struct || 0 <= to && to < p.within.Size()
}

// isInArray reports whether a variable step from the place stays among the elements of an array.
func (s *Set) isInArray(p place, scale int64) (found bool) {
	s.parts(p, 1, func(t *debuginfo.Type, _ int64) bool {
		if size := t.Target().Size(); t.IsArray() && size > 0 && scale%size == 0 && s.mayNarrow(p, t) {
			found = true
			s.instances(t, 0, nil)
		}
		return !found
	})
	return found
}
