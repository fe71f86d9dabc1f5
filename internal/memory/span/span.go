// Package span has the sets of byte offsets that pointers may have: a range with a stride.
package span

import (
	"fmt"

	"github.com/pincer/pincer/internal/solver/num"
	"github.com/pincer/pincer/internal/solver/num/interval"
)

// Far stands for infinity. As a size, it reaches to the end of any object.
const Far = 1 << 60

// Offsets and strides beyond near are not told apart, so that no arithmetic overflows.
const near = 1 << 40

// A Span holds the offsets from Lo to Hi that leave Phase when divided by Stride. A single
// offset has Stride 0 and is its own Phase. The zero Span holds the offset 0.
type Span struct{ Lo, Hi, Stride, Phase int64 }

// All holds every offset.
func All() Span { return Span{-Far, Far, 1, 0} }

// At returns the span of one offset.
func At(k int64) Span { return of(k, k, 0, k) }

// Range returns the offsets from lo to hi.
func Range(lo, hi int64) Span { return of(lo, hi, 1, 0) }

// Scaled returns the multiples of scale by the members of an interval.
func Scaled(r interval.Interval, scale int64) Span {
	if r.IsEmpty() {
		return All()
	}
	r = r.Mul(interval.Of(scale, scale))
	lo, hi := Saturate(r.Lo), Saturate(r.Hi)
	if lo == hi || scale < -near || scale > near {
		return Range(lo, hi)
	}
	return of(lo, hi, max(scale, -scale), 0)
}

// Saturate returns n, or the nearer of -Far and Far.
func Saturate(n num.Int) int64 {
	k, _ := num.Min(num.Max(n, num.I(-Far)), num.I(Far)).Int64()
	return k
}

// of returns the normal form of a span that is not empty.
func of(lo, hi, stride, phase int64) Span {
	if stride == 0 && (lo < -near || lo > near) || stride > near {
		stride = 1
	}
	if stride == 0 {
		return Span{lo, lo, 0, lo}
	}
	phase = Mod(phase, stride)
	if lo = min(lo, near); lo < -near {
		lo = -Far
	} else {
		lo += Mod(phase-lo, stride)
	}
	if hi = max(hi, -near); hi > near {
		hi = Far
	} else {
		hi -= Mod(hi-phase, stride)
	}
	if lo == hi {
		return Span{lo, lo, 0, lo}
	}
	return Span{lo, hi, stride, phase}
}

// Mod returns the remainder of a by the positive b that is not negative.
func Mod(a, b int64) int64 { return (a%b + b) % b }

// GCD returns the greatest common divisor, which is 0 for two zeros.
func GCD(a, b int64) int64 {
	for b != 0 {
		a, b = b, a%b
	}
	return max(a, -a)
}

// IsPoint reports whether s holds one offset.
func (s Span) IsPoint() bool { return s.Stride == 0 }

// Count returns the number of offsets, or Far.
func (s Span) Count() int64 {
	switch {
	case s.IsPoint():
		return 1
	case s.Lo == -Far || s.Hi == Far:
		return Far
	}
	return (s.Hi-s.Lo)/s.Stride + 1
}

// Contains reports whether k is in s.
func (s Span) Contains(k int64) bool {
	return (s.Lo == -Far || s.Lo <= k) && (s.Hi == Far || k <= s.Hi) && (s.IsPoint() || Mod(k, s.Stride) == s.Phase)
}

// Add returns the sums of the offsets of s and t.
func (s Span) Add(t Span) Span {
	if t == (Span{}) {
		return s
	}
	lo, hi := s.Lo+t.Lo, s.Hi+t.Hi
	if s.Lo == -Far || t.Lo == -Far {
		lo = -Far
	}
	if s.Hi == Far || t.Hi == Far {
		hi = Far
	}
	return of(lo, hi, GCD(s.Stride, t.Stride), s.Phase+t.Phase)
}

// Neg returns the negated offsets.
func (s Span) Neg() Span { return of(-s.Hi, -s.Lo, s.Stride, -s.Phase) }

// Join returns the least span that holds both.
func (s Span) Join(t Span) Span {
	if s == t {
		return s
	}
	return of(min(s.Lo, t.Lo), max(s.Hi, t.Hi), GCD(GCD(s.Stride, t.Stride), s.Phase-t.Phase), s.Phase)
}

// Widen is like Join, but an end that grows goes to infinity.
func (s Span) Widen(t Span) Span {
	j := s.Join(t)
	if j.Lo < s.Lo {
		j.Lo = -Far
	}
	if j.Hi > s.Hi {
		j.Hi = Far
	}
	return j
}

// Clip returns the offsets of s from lo to hi, and whether there are any.
func (s Span) Clip(lo, hi int64) (Span, bool) {
	if lo, hi = max(lo, s.Lo), min(hi, s.Hi); lo > hi {
		return s, false
	}
	clipped := of(lo, hi, s.Stride, s.Phase)
	return clipped, clipped.Lo <= clipped.Hi
}

// Meets reports whether size bytes at an offset of s may overlap other bytes at an offset of t.
func (s Span) Meets(size int64, t Span, other int64) bool {
	_, meets := t.Add(s.Neg()).Clip(1-other, size-1)
	return meets
}

// InStep reports whether scalars of one size, at offsets of s and t, overlap only if their offsets are equal.
func (s Span) InStep(size int64, t Span) bool {
	d, meets := t.Add(s.Neg()).Clip(1-size, size-1)
	return !meets || d == Span{}
}

func (s Span) String() string {
	if s.IsPoint() {
		return fmt.Sprint(s.Lo)
	}
	return fmt.Sprintf("%d..%d by %d from %d", s.Lo, s.Hi, s.Stride, s.Phase)
}
