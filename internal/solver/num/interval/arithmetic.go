package interval

import "github.com/pincer/pincer/internal/solver/num"

// Add returns the range of a + b.
func (a Interval) Add(b Interval) Interval { return Interval{a.Lo.Add(b.Lo), a.Hi.Add(b.Hi)} }

// Sub returns the range of a - b.
func (a Interval) Sub(b Interval) Interval { return Interval{a.Lo.Sub(b.Hi), a.Hi.Sub(b.Lo)} }

// Neg returns the range of -a.
func (a Interval) Neg() Interval { return Interval{a.Hi.Neg(), a.Lo.Neg()} }

// Not returns the range of the bitwise complement of a.
func (a Interval) Not() Interval { return Interval{a.Hi.Not(), a.Lo.Not()} }

// corners returns the range of a function that is monotonic in each argument.
func corners(a, b Interval, f func(x, y num.Int) num.Int) Interval {
	p, q, r, s := f(a.Lo, b.Lo), f(a.Lo, b.Hi), f(a.Hi, b.Lo), f(a.Hi, b.Hi)
	return Interval{num.Min(num.Min(p, q), num.Min(r, s)), num.Max(num.Max(p, q), num.Max(r, s))}
}

// Mul returns the range of a * b.
func (a Interval) Mul(b Interval) Interval { return corners(a, b, num.Int.Mul) }

// Square returns the range of x * x for x in a.
func (a Interval) Square() Interval { return a.Abs().Mul(a.Abs()) }

// Abs returns the range of |a|.
func (a Interval) Abs() Interval {
	return a.AtLeast(num.Int{}).Join(a.AtMost(num.Int{}).Neg())
}

// Quo returns the range of a / b, rounded toward zero, for the members of b but 0.
func (a Interval) Quo(b Interval) Interval {
	result := Empty()
	for _, part := range [...]Interval{b.AtMost(num.I(-1)), b.AtLeast(num.I(1))} {
		if !part.IsEmpty() {
			result = result.Join(corners(a, part, num.Int.Quo))
		}
	}
	return result
}

// Rem returns the range of the remainder that goes with Quo.
func (a Interval) Rem(b Interval) Interval {
	q := a.Quo(b)
	if q.IsEmpty() {
		return q
	}
	limit := b.Abs().Hi.Sub(num.I(1))
	result := a.Join(Interval{}).Meet(Interval{limit.Neg(), limit})
	if q.IsPoint() {
		result = result.Meet(a.Sub(q.Mul(b)))
	}
	return result
}

// Shl returns the range of a * 2^k for k from lo to hi.
func (a Interval) Shl(lo, hi int) Interval { return a.Mul(Interval{num.Pow2(lo), num.Pow2(hi)}) }

// Shr returns the range of a / 2^k, rounded down, for k from lo to hi.
func (a Interval) Shr(lo, hi int) Interval {
	return Interval{num.Min(a.Lo.Rsh(lo), a.Lo.Rsh(hi)), num.Max(a.Hi.Rsh(lo), a.Hi.Rsh(hi))}
}

// Min returns the range of the smaller of a and b.
func (a Interval) Min(b Interval) Interval { return Interval{num.Min(a.Lo, b.Lo), num.Min(a.Hi, b.Hi)} }

// Max returns the range of the larger of a and b.
func (a Interval) Max(b Interval) Interval { return Interval{num.Max(a.Lo, b.Lo), num.Max(a.Hi, b.Hi)} }

// bits returns the bits that all members have and those that some have. The
// members must share their sign, and so all bits above where the ends differ.
func (a Interval) bits() (all, some num.Int) {
	varying := num.Pow2(a.Lo.Xor(a.Hi).BitLen()).Sub(num.I(1))
	return a.Lo.And(varying.Not()), a.Lo.Or(varying)
}

// bySign joins f over the parts of a and b that have one sign.
func bySign(a, b Interval, f func(a, b Interval) Interval) Interval {
	result := Empty()
	for _, x := range [...]Interval{a.AtMost(num.I(-1)), a.AtLeast(num.Int{})} {
		for _, y := range [...]Interval{b.AtMost(num.I(-1)), b.AtLeast(num.Int{})} {
			if !x.IsEmpty() && !y.IsEmpty() {
				result = result.Join(f(x, y))
			}
		}
	}
	return result
}

// And returns the range of a & b.
func (a Interval) And(b Interval) Interval {
	return bySign(a, b, func(a, b Interval) Interval {
		allA, someA := a.bits()
		allB, someB := b.bits()
		result := Interval{allA.And(allB), someA.And(someB)}
		// Clearing bits lowers a number, unless it clears the sign.
		if a.NonNegative() || !b.NonNegative() {
			result = result.AtMost(a.Hi)
		}
		if b.NonNegative() || !a.NonNegative() {
			result = result.AtMost(b.Hi)
		}
		// a & b is a + b - (a | b).
		return result.AtLeast(a.Lo.Add(b.Lo).Sub(someA.Or(someB)))
	})
}

// Or returns the range of a | b.
func (a Interval) Or(b Interval) Interval { return a.Not().And(b.Not()).Not() }

// Xor returns the range of a ^ b.
func (a Interval) Xor(b Interval) Interval {
	return bySign(a, b, func(a, b Interval) Interval {
		allA, someA := a.bits()
		allB, someB := b.bits()
		varying := allA.Xor(someA).Or(allB.Xor(someB))
		fixed := allA.Xor(allB).And(varying.Not())
		return Interval{fixed, fixed.Or(varying)}.Meet(a.Add(b).Sub(a.And(b).Shl(1, 1)))
	})
}
