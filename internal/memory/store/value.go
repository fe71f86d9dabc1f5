// Package store is an abstract heap: for each object of a run, the ranges and the pointers that its
// bytes may hold. Copies share what neither has changed, so a fork costs next to nothing.
//
// A write changes a place for good if it is the only one that the pointer may lead to, and
// otherwise only adds to what each place may hold.
package store

import (
	"slices"

	"github.com/pincer/pincer/internal/memory/span"
	"github.com/pincer/pincer/internal/solver/num"
	"github.com/pincer/pincer/internal/solver/num/interval"
	"github.com/pincer/pincer/internal/tuning"
)

// An Instance numbers an object of a run, or several that are not told apart.
type Instance int32

// A Value is a set of numbers, or of pointers if To is set.
type Value struct {
	Number interval.Interval
	At     span.Span // the offsets into each instance
	To     *Referents
}

// Referents are what a pointer may be. They are never changed, so values share them.
type Referents struct {
	Instances []Instance // sorted
	Null      bool
	// Stray is set if it may be one that no run accesses, such as an uninitialized one.
	Stray bool
	// Lost is set if it may lead anywhere. It then lists no instances.
	Lost bool
}

// Number returns the value of a range.
func Number(r interval.Interval) Value { return Value{Number: r} }

// Null returns the null pointer.
func Null() Value { return Value{To: &Referents{Null: true}} }

// Anything returns the value of bytes that may spell any number and any pointer.
func Anything() Value { return Value{To: &Referents{Null: true, Lost: true}} }

// Undefined returns that of uninitialized bytes.
func Undefined() Value { return Value{To: &Referents{Null: true, Stray: true}} }

// Start returns the pointer to the first byte of an instance.
func Start(i Instance) Value { return Value{To: &Referents{Instances: []Instance{i}}} }

// IsZero reports whether v is just the number 0, or just null.
func (v *Value) IsZero() bool {
	if v.To == nil {
		return v.Number.Is(0)
	}
	return len(v.To.Instances) == 0 && !v.To.Stray && !v.To.Lost
}

// IsFollowed reports whether the instances of the pointer v are known.
func (v *Value) IsFollowed() bool { return len(v.To.Instances) > 0 }

// isUniform reports whether any part of v's bytes, and any number of copies, has the value v too.
func (v *Value) isUniform() bool {
	return v.To == nil && v.Number.Is(0) || v.To != nil && len(v.To.Instances) == 0 && v.To.Null
}

// AsPointer returns what the bytes of v are, read as a pointer.
func (v Value) AsPointer() Value {
	switch {
	case v.To != nil:
		return v
	case v.Number.Is(0):
		return Null()
	}
	return Anything()
}

// WithoutNull returns the pointers of v that are not null.
func (v Value) WithoutNull() Value {
	if v.To.Null {
		to := *v.To
		to.Null, v.To = false, &to
	}
	return v
}

// Includes reports whether v has all that w has.
func (v *Value) Includes(w *Value) bool {
	switch {
	case v.To == nil && w.To == nil:
		return v.Number.Includes(w.Number) && v.At.Join(w.At) == v.At
	case v.To == nil:
		return w.IsZero() && v.Number.Contains(num.Int{})
	case w.To == nil:
		return v.To.Null && (v.To.Lost || w.IsZero())
	}
	return v.To.includes(w.To) && (v.To.Lost || !w.IsFollowed() || v.At.Join(w.At) == v.At)
}

func (r *Referents) includes(s *Referents) bool {
	missing := func(i Instance) bool { return !slices.Contains(r.Instances, i) }
	return r == s || (r.Null || !s.Null) && (r.Lost || !s.Lost && (r.Stray || !s.Stray) && !slices.ContainsFunc(s.Instances, missing))
}

func (r *Referents) union(s *Referents) *Referents {
	if r.includes(s) {
		return r
	}
	all := slices.Concat(r.Instances, s.Instances)
	slices.Sort(all)
	if all = slices.Compact(all); r.Lost || s.Lost || len(all) > tuning.FollowedInstances {
		return &Referents{Null: r.Null || s.Null, Lost: true}
	}
	return &Referents{Instances: all, Null: r.Null || s.Null, Stray: r.Stray || s.Stray}
}

// A Combination returns a value that includes old and more, which have so many bits.
type Combination func(old, more Value, bits int) Value

// Least is the combination that adds no more than it must.
func Least(old, more Value, _ int) Value { return Join(old, more) }

// Join returns the least value that includes both.
func Join(old, more Value) Value {
	switch {
	case old.To == nil && more.To == nil:
		return Value{Number: old.Number.Join(more.Number), At: old.At.Join(more.At)}
	case old.To == nil && more.IsZero():
		return Number(old.Number.Join(interval.Of(0, 0)))
	case more.To == nil && old.IsZero():
		return Join(more, old)
	}
	old, more = old.AsPointer(), more.AsPointer()
	joined := Value{At: old.At.Join(more.At), To: old.To.union(more.To)}
	switch {
	case !joined.IsFollowed():
		joined.At = span.Span{}
	case !old.IsFollowed():
		joined.At = more.At
	case !more.IsFollowed():
		joined.At = old.At
	}
	return joined
}

// A Test is a comparison of a range with a number.
type Test struct {
	Range interval.Interval
	With  num.Int
}

// Widening returns the combination that moves a growing bound on to the nearest number that a range
// with nearly that bound was compared with. If there is none, it goes to the end of a machine type.
func Widening(tests []Test) Combination {
	return func(old, more Value, bits int) Value {
		joined := Join(old, more)
		if (old.To == nil) != (joined.To == nil) || old.To != nil && (!old.IsFollowed() || !joined.IsFollowed()) {
			return joined
		}
		if joined.At = old.At.Widen(joined.At); joined.To == nil {
			half := num.Pow2(bits - 1)
			up := raised(old.Number, joined.Number, tests, false, half.Sub(num.I(1)), half.Lsh(1).Sub(num.I(1)), half.Lsh(2))
			down := raised(old.Number.Neg(), joined.Number.Neg(), tests, true, num.Int{}, half, half.Lsh(2))
			joined.Number = interval.Interval{Lo: down.Neg(), Hi: up}
		}
		return joined
	}
}

// raised returns the upper bound of a range that has grown from old to now. It is one of the ends, or nearer.
func raised(old, now interval.Interval, tests []Test, negated bool, ends ...num.Int) num.Int {
	if !old.Hi.Less(now.Hi) {
		return now.Hi
	}
	for _, t := range tests {
		if negated {
			t = Test{t.Range.Neg(), t.With.Neg()}
		}
		if !t.Range.Hi.Less(old.Hi) && !now.Hi.Less(t.Range.Hi) {
			ends = append(ends, t.With.Sub(num.I(1)), t.With)
		}
	}
	if ends = slices.DeleteFunc(ends, func(n num.Int) bool { return n.Less(now.Hi) }); len(ends) == 0 {
		return now.Hi
	}
	return slices.MinFunc(ends, num.Int.Cmp)
}
