package block

import (
	"github.com/pincer/pincer/internal/cfg"
	"github.com/pincer/pincer/internal/solver/num"
	"github.com/pincer/pincer/internal/solver/num/interval"
	"github.com/pincer/pincer/internal/solver/term"
	"github.com/pincer/pincer/internal/transformers/ranges"
	"github.com/pincer/pincer/internal/tuning"
)

// cases returns f of the value that o has, by a case for each.
func (z *integers) cases(o operand, f func(num.Int) term.Term) term.Term {
	result := f(o.Hi)
	for k := o.Hi; o.Lo.Less(k); {
		k = k.Sub(num.I(1))
		// Equal neighbours fold, so a run of them costs one case.
		if here := f(k); here != f(k.Add(num.I(1))) {
			result = z.s.Ite(z.s.AtMost(o.t, k.Rat()), here, result)
		}
	}
	return result
}

func (z *integers) multiply(v cfg.Value, a, b operand) term.Term {
	s := z.s
	if a.Hi.Sub(a.Lo).Less(b.Hi.Sub(b.Lo)) {
		a, b = b, a
	}
	if b.FewerThan(tuning.FactorCases + 1) {
		return z.cases(b, func(k num.Int) term.Term { return s.Scale(k.Rat(), a.t) })
	}
	p := z.product(a.t, b.t)
	// Where the product wraps at will, nothing but its residue is worth knowing.
	if t := z.f.At(v).Type; hasManyPeriods(z.ranges.Unwrapped(v).Sub(interval.Point(t.Min())), int(t.Width)) {
		if r := z.residue(v, int(t.Width)); r != p {
			return r
		}
	}
	// McCormick: (a - a0)(b - b0) has a known sign at each corner of the ranges.
	plane := func(a0, b0 num.Int) term.Term {
		return s.AddConst(s.Add(s.Scale(b0.Rat(), a.t), s.Scale(a0.Rat(), b.t)), a0.Mul(b0).Neg().Rat())
	}
	z.know(v, z.within(p, z.ranges.Unwrapped(v)),
		s.Ge(p, plane(a.Lo, b.Lo)), s.Ge(p, plane(a.Hi, b.Hi)),
		s.Le(p, plane(a.Lo, b.Hi)), s.Le(p, plane(a.Hi, b.Lo)))
	return p
}

// divide returns a quotient or a remainder, or None if it is only bounded.
func (z *integers) divide(v cfg.Value, a, b operand) term.Term {
	s, in := z.s, z.f.At(v)
	defined := ranges.Defined(in, a.Interval, b.Interval)
	exact := func(divisor term.Term) term.Term {
		euclid := s.Div
		if in.Op == cfg.OpRem {
			euclid = s.Mod
		}
		// Truncating and Euclidean division agree where the dividend is not negative.
		switch {
		case a.NonNegative():
			return euclid(a.t, divisor)
		case a.Hi.Sign() <= 0:
			return s.Neg(euclid(s.Neg(a.t), divisor))
		}
		return s.Ite(s.AtLeast(a.t, num.Rat{}), euclid(a.t, divisor), s.Neg(euclid(s.Neg(a.t), divisor)))
	}
	switch {
	case defined && b.FewerThan(tuning.FactorCases+1):
		return z.cases(b, func(k num.Int) term.Term { return exact(s.Int(k)) })
	case !defined && !ranges.OfType(in.Type).Includes(a.Quo(b.Interval).Join(a.Interval)):
		// The lemmas speak of the exact result, whose range is then not known.
		return term.None
	}
	result := s.Fresh(in.Op.String(), term.Int)
	z.know(v, z.within(result, z.ranges.Unwrapped(v)), z.divisionLemmas(in.Op, a, b, result))
	if z.nonlinear {
		z.know(v, s.Or(s.Eq(b.t, s.Int64(0)), s.Eq(result, exact(b.t))))
	} else {
		z.Bounded.Products = true
	}
	return result
}

// divisionLemmas returns the linear facts that relate a quotient or remainder r to its operands.
func (z *integers) divisionLemmas(op cfg.Op, a, b operand, r term.Term) term.Term {
	s, zero := z.s, z.s.Int64(0)
	var lemmas []term.Term
	for _, signA := range [...]int64{1, -1} {
		for _, signB := range [...]int64{1, -1} {
			if signA < 0 && a.NonNegative() || signB < 0 && b.NonNegative() {
				continue
			}
			x, y := s.Scale(num.R(signA), a.t), s.Scale(num.R(signB), b.t)
			var facts term.Term
			if op == cfg.OpRem {
				m := s.Scale(num.R(signA), r)
				facts = s.And(s.Ge(m, zero), s.Lt(m, y), s.Ite(s.Lt(x, y), s.Eq(m, x), s.Le(m, s.Sub(x, y))))
			} else {
				q := s.Scale(num.R(signA*signB), r)
				large := s.And(s.Gt(q, zero), s.Ite(s.AtMost(y, num.R(1)), s.Eq(q, x), s.Le(s.Scale(num.R(2), q), x)))
				facts = s.Ite(s.Lt(x, y), s.Eq(q, zero), large)
			}
			lemmas = append(lemmas, s.Implies(s.And(s.Ge(x, zero), s.Gt(y, zero)), facts))
		}
	}
	return s.And(lemmas...)
}
