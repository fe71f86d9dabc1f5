package pointsto

import (
	"slices"

	"github.com/pincer/pincer/internal/memory/span"
)

// An ID numbers an object.
type ID int32

// Outside stands for the memory of outside code, and for every object that has escaped.
const Outside ID = 0

// A Target is an object and the offsets into it.
type Target struct {
	Object ID
	span.Span
}

// A Set holds what a pointer that is not null may point to, sorted by object. Sets are never
// changed, so they may be shared.
type Set []Target

// Unknown returns the set of a pointer that comes from outside.
func Unknown() Set { return Set{{Outside, span.All()}} }

// HasOutside reports whether the pointer may lead anywhere that outside code can reach.
func (s Set) HasOutside() bool { return len(s) > 0 && s[0].Object == Outside }

// Shift returns the set moved by some bytes.
func (s Set) Shift(by span.Span) Set {
	if by == (span.Span{}) || len(s) == 0 || len(s) == 1 && s.HasOutside() {
		return s
	}
	moved := make(Set, len(s))
	for i, t := range s {
		moved[i] = Target{t.Object, t.Add(by)}
	}
	return moved
}

// Union returns the targets of both sets.
func (s Set) Union(t Set) Set {
	u, _ := s.merge(t, span.Span.Join)
	return u
}

// merge also reports whether the result is more than s.
func (s Set) merge(t Set, join func(old, more span.Span) span.Span) (Set, bool) {
	if len(s) == 0 {
		return t, len(t) > 0
	}
	if s.includes(t) {
		return s, false
	}
	u := make(Set, 0, len(s)+len(t))
	for len(s) > 0 && len(t) > 0 {
		switch {
		case s[0].Object < t[0].Object:
			u, s = append(u, s[0]), s[1:]
		case t[0].Object < s[0].Object:
			u, t = append(u, t[0]), t[1:]
		default:
			u, s, t = append(u, Target{s[0].Object, join(s[0].Span, t[0].Span)}), s[1:], t[1:]
		}
	}
	return slices.Clip(append(append(u, s...), t...)), true
}

func (s Set) includes(t Set) bool {
	for _, x := range t {
		for len(s) > 0 && s[0].Object < x.Object {
			s = s[1:]
		}
		if len(s) == 0 || s[0].Object != x.Object || s[0].Join(x.Span) != s[0].Span {
			return false
		}
	}
	return true
}

// Find returns the offsets that s has into an object, and whether it lists that.
func (s Set) Find(o ID) (span.Span, bool) {
	i, found := slices.BinarySearchFunc(s, o, func(t Target, o ID) int { return int(t.Object - o) })
	if !found {
		return span.Span{}, false
	}
	return s[i].Span, true
}
