package simplex

import (
	"cmp"
	"slices"

	"github.com/pincer/pincer/internal/solver/num"
)

// maxCutBits is the size past which the coefficients of a cut cost more than it gains.
const maxCutBits = 40

// Cut adds Gomory's mixed-integer cut for an integer unknown whose value is fractional: a bound on
// a new form that all integer points satisfy, and the assignment does not. It reports whether it
// did; the row must have its variables on bounds, and give small coefficients.
func (s *Solver) Cut(v Var) bool {
	r, value := s.vars[v].row, s.vars[v].value
	if r == nil || value.Real.IsInt() || !value.Eps.IsZero() {
		return false
	}
	// The cut says that the weighted distances of the row's variables from their bounds reach 1.
	var sum []summand
	var premises []Bound
	least := num.R(1)
	for i, e := range r.entries {
		x, rate := &s.vars[e.v], r.rate(i)
		if x.isInt && rate.IsInt() && x.value.IsInt() {
			continue
		}
		side := Lower
		if s.canMove(x, Lower) {
			side, rate = Upper, rate.Neg()
		}
		if s.canMove(x, side) || !x.value.Eps.IsZero() {
			return false
		}
		weight := gomoryWeight(rate.Neg(), fraction(value.Real), x.isInt && x.value.IsInt())
		if side == Upper {
			weight = weight.Neg()
		}
		least = least.Add(weight.Mul(x.value.Real))
		for _, t := range s.Terms(nil, e.v) {
			sum = append(sum, summand{coef: weight.Mul(t.Coef.Rat()), v: t.Var})
		}
		premises = append(premises, x.asserted[side])
	}
	s.steps += 8 * int64(len(sum))
	terms, scale := integral(sum)
	if len(terms) == 0 || slices.ContainsFunc(terms, func(t Term) bool { return t.Coef.BitLen() > maxCutBits }) {
		return false
	}
	form, bound := s.AddForm(terms), least.Mul(scale)
	if s.vars[form].isInt {
		bound = bound.Ceil().Rat()
	}
	first := len(s.premises)
	s.premises = append(s.premises, premises...)
	return s.record(form, Lower, &Value{Real: bound}, derived, first, true)
}

func fraction(v num.Rat) num.Rat { return v.Sub(v.Floor().Rat()) }

// gomoryWeight is the cut's coefficient of t in a row x + a·t + … = b, where b has the fraction f.
func gomoryWeight(a, f num.Rat, isInt bool) num.Rat {
	if isInt {
		if a = fraction(a); f.Less(a) {
			a = a.Sub(num.R(1))
		}
	}
	if a.Sign() >= 0 {
		return a.Quo(f)
	}
	return a.Quo(f.Sub(num.R(1)))
}

// integral collects a sum, and multiplies it by the positive scale that gives coprime integers.
func integral(sum []summand) (terms []Term, scale num.Rat) {
	slices.SortFunc(sum, func(a, b summand) int { return cmp.Compare(a.v, b.v) })
	var collected []summand
	for _, d := range sum {
		if last := len(collected) - 1; last >= 0 && collected[last].v == d.v {
			collected[last].coef = collected[last].coef.Add(d.coef)
		} else {
			collected = append(collected, d)
		}
	}
	top, bottom := num.I(1), num.I(0)
	for _, d := range collected {
		top, bottom = num.LCM(top, d.coef.Den()), num.GCD(bottom, d.coef.Num())
	}
	if bottom.IsZero() {
		return nil, scale
	}
	scale = num.Frac(top, bottom)
	for _, d := range collected {
		if !d.coef.IsZero() {
			terms = append(terms, Term{d.coef.Mul(scale).Num(), d.v})
		}
	}
	return terms, scale
}
