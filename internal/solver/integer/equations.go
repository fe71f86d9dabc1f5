package integer

import (
	"slices"

	"github.com/pincer/pincer/internal/solver/num"
	"github.com/pincer/pincer/internal/solver/simplex"
)

// change replaces v by (terms + constant) / den, with den > 0. Among the terms, v stands for a
// new unknown that takes over its number.
type change struct {
	v        simplex.Var
	terms    []simplex.Term
	constant num.Rat
	den      num.Int
}

// apply makes a change of variables in all constraints. If it rests on an equation, why is the
// cause of that.
func (p *Problem) apply(ch change, why cause) {
	p.changes = append(p.changes, ch)
	p.budget.Spend(int64(len(p.constraints)))
	for _, c := range p.constraints {
		at, found := c.find(ch.v)
		if !found {
			continue
		}
		k := c.terms[at].Coef
		c.terms, c.dirty = combine(ch.den, slices.Delete(c.terms, at, at+1), k, ch.terms), true
		p.budget.Spend(int64(8 + 4*len(c.terms)))
		for side := range c.limits {
			l := &c.limits[side]
			l.value.Real = l.value.Real.Mul(ch.den.Rat()).Sub(ch.constant.Mul(k.Rat()))
			l.value.Eps = l.value.Eps.Mul(ch.den.Rat())
			if l.why != 0 && why != 0 {
				l.why = p.both(l.why, why)
			}
		}
	}
}

// combine returns j·a + k·b.
func combine(j num.Int, a []simplex.Term, k num.Int, b []simplex.Term) []simplex.Term {
	sum := make([]simplex.Term, 0, len(a)+len(b))
	for len(a) > 0 || len(b) > 0 {
		var t simplex.Term
		fromA := len(b) == 0 || len(a) > 0 && a[0].Var <= b[0].Var
		if fromA {
			t, a = simplex.Term{Coef: j.Mul(a[0].Coef), Var: a[0].Var}, a[1:]
		}
		if !fromA || len(b) > 0 && b[0].Var == t.Var {
			t, b = simplex.Term{Coef: t.Coef.Add(k.Mul(b[0].Coef)), Var: b[0].Var}, b[1:]
		}
		if !t.Coef.IsZero() {
			sum = append(sum, t)
		}
	}
	return sum
}

// undoChanges turns values of the current unknowns into values of the original ones.
func (p *Problem) undoChanges(values []num.Rat) {
	for _, ch := range slices.Backward(p.changes) {
		sum := ch.constant
		for _, t := range ch.terms {
			sum = sum.Add(t.Coef.Rat().Mul(values[t.Var]))
		}
		values[ch.v] = sum.Quo(ch.den.Rat())
	}
}

// solveEquations eliminates an unknown for each equation, those that rounding uncovers included,
// while the budget lasts. It returns false on a contradiction.
func (p *Problem) solveEquations() bool {
	for p.tidy() {
		equations := slices.DeleteFunc(slices.Clone(p.constraints), func(c *constraint) bool { return !c.isEquation() })
		if len(equations) == 0 || p.budget.Exhausted() {
			return true
		}
		slices.SortStableFunc(equations, func(a, b *constraint) int { return len(a.terms) - len(b.terms) })
		for _, c := range equations {
			if len(c.terms) > 0 {
				p.normalize(c)
			}
			if !p.consistent(c) {
				return false
			}
			for len(c.terms) > 0 && !p.budget.Exhausted() {
				p.reduce(c)
			}
		}
	}
	return false
}

// reduce solves a normalized equation for a real unknown or one with a unit coefficient. If it has
// neither, reduce takes a step of Euclid's algorithm on the coefficients, by a change of variables
// that maps the integer points one to one.
func (p *Problem) reduce(c *constraint) {
	pivot := c.terms[0]
	for _, t := range c.terms[1:] {
		if p.isInt[pivot.Var] && (!p.isInt[t.Var] || !pivot.Coef.Abs().Less(t.Coef.Abs())) {
			pivot = t
		}
	}
	ch := change{v: pivot.Var, den: num.I(1)}
	if p.isInt[pivot.Var] && !pivot.Coef.Abs().Is(1) {
		for _, t := range c.terms {
			if t.Var == pivot.Var {
				ch.terms = append(ch.terms, simplex.Term{Coef: num.I(1), Var: t.Var})
			} else if q := nearest(num.Frac(t.Coef, pivot.Coef)); !q.IsZero() {
				ch.terms = append(ch.terms, simplex.Term{Coef: q.Neg(), Var: t.Var})
			}
		}
		p.apply(ch, 0)
		return
	}
	sign := num.I(int64(pivot.Coef.Sign()))
	for _, t := range c.terms {
		if t.Var != pivot.Var {
			ch.terms = append(ch.terms, simplex.Term{Coef: t.Coef.Mul(sign).Neg(), Var: t.Var})
		}
	}
	ch.constant, ch.den = c.limits[0].value.Real.Mul(sign.Rat()), pivot.Coef.Abs()
	p.apply(ch, p.both(c.limits[0].why, c.limits[1].why))
}

func nearest(v num.Rat) num.Int { return v.Add(num.Frac(num.I(1), num.I(2))).Floor() }
