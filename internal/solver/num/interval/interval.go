// Package interval has the arithmetic of finite ranges of integers. Every
// operation returns a range that holds all exact results.
package interval

import "github.com/pincer/pincer/internal/solver/num"

// An Interval is the integers from Lo to Hi. It is empty if Hi < Lo. The
// arithmetic operations need operands that are not.
type Interval struct{ Lo, Hi num.Int }

// Of returns the interval from lo to hi.
func Of(lo, hi int64) Interval { return Interval{num.I(lo), num.I(hi)} }

// Point returns the interval that holds only n.
func Point(n num.Int) Interval { return Interval{n, n} }

// Empty returns an empty interval.
func Empty() Interval { return Of(1, 0) }

// Machine returns the values of a machine integer.
func Machine(width int, signed bool) Interval {
	if signed {
		half := num.Pow2(width - 1)
		return Interval{half.Neg(), half.Sub(num.I(1))}
	}
	return Interval{Hi: num.Pow2(width).Sub(num.I(1))}
}

// IsEmpty reports whether a holds no integer.
func (a Interval) IsEmpty() bool { return a.Hi.Less(a.Lo) }

// IsPoint reports whether a holds exactly one integer.
func (a Interval) IsPoint() bool { return a.Lo.Eq(a.Hi) }

// Is reports whether a holds only n.
func (a Interval) Is(n int64) bool { return a.Lo.Is(n) && a.Hi.Is(n) }

// Contains reports whether a holds n.
func (a Interval) Contains(n num.Int) bool { return !n.Less(a.Lo) && !a.Hi.Less(n) }

// Includes reports whether a holds all of b.
func (a Interval) Includes(b Interval) bool {
	return !b.Lo.Less(a.Lo) && !a.Hi.Less(b.Hi) || b.IsEmpty()
}

// NonNegative reports whether a holds no negative integer.
func (a Interval) NonNegative() bool { return a.Lo.Sign() >= 0 }

// FewerThan reports whether a holds fewer than n integers.
func (a Interval) FewerThan(n int64) bool { return a.Hi.Sub(a.Lo).Less(num.I(n - 1)) }

// Join returns the least interval that includes a and b.
func (a Interval) Join(b Interval) Interval {
	switch {
	case a.IsEmpty():
		return b
	case b.IsEmpty():
		return a
	}
	return Interval{num.Min(a.Lo, b.Lo), num.Max(a.Hi, b.Hi)}
}

// Meet returns the intersection.
func (a Interval) Meet(b Interval) Interval {
	return Interval{num.Max(a.Lo, b.Lo), num.Min(a.Hi, b.Hi)}
}

// AtMost returns the part of a up to n.
func (a Interval) AtMost(n num.Int) Interval { return Interval{a.Lo, num.Min(a.Hi, n)} }

// AtLeast returns the part of a from n on.
func (a Interval) AtLeast(n num.Int) Interval { return Interval{num.Max(a.Lo, n), a.Hi} }

// Without returns a, less n if that is one of its ends.
func (a Interval) Without(n num.Int) Interval {
	switch {
	case a.Lo.Eq(n):
		a.Lo = n.Add(num.I(1))
	case a.Hi.Eq(n):
		a.Hi = n.Sub(num.I(1))
	}
	return a
}

// Wrap returns the values of a machine integer that are congruent to those of a.
func (a Interval) Wrap(width int, signed bool) Interval {
	wrapped := Interval{a.Lo.Wrap(width, signed), a.Hi.Wrap(width, signed)}
	if a.Lo.Sub(wrapped.Lo).Eq(a.Hi.Sub(wrapped.Hi)) {
		return wrapped
	}
	return Machine(width, signed)
}

// Unwrap returns the part of a whose members are congruent to one of b, modulo 2^width.
func (a Interval) Unwrap(b Interval, width int) Interval {
	first := a.Lo.Sub(b.Hi).Neg().Rsh(width).Neg().Lsh(width) // the least shift that takes b.Hi up to a.Lo
	last := a.Hi.Sub(b.Lo).Rsh(width).Lsh(width)
	if last.Less(first) {
		return Empty()
	}
	return a.Meet(Interval{b.Lo.Add(first), b.Hi.Add(last)})
}

func (a Interval) String() string { return "[" + a.Lo.String() + ", " + a.Hi.String() + "]" }
