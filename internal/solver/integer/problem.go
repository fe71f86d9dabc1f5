package integer

import (
	"cmp"
	"slices"

	"github.com/pincer/pincer/internal/solver/budget"
	"github.com/pincer/pincer/internal/solver/num"
	"github.com/pincer/pincer/internal/solver/simplex"
)

// cause names why a limit holds, as a position in Problem.causes. The zero cause is none.
type cause = simplex.Reason

// derivation is a reason of the caller's, or the union of two causes.
type derivation struct {
	given       simplex.Reason
	left, right cause
}

// limit is one side of a constraint, and is absent if it has no cause.
type limit struct {
	value simplex.Value
	why   cause
}

// constraint keeps a sum between two limits. Its terms are in the order of their variables.
type constraint struct {
	terms  []simplex.Term
	limits [2]limit // by simplex.Side
	dirty  bool     // not normalized since it last changed
}

func (c *constraint) isEquation() bool {
	low, high := &c.limits[simplex.Lower], &c.limits[simplex.Upper]
	return low.why != 0 && high.why != 0 && low.value.Cmp(&high.value) == 0
}

func (c *constraint) find(v simplex.Var) (int, bool) {
	return slices.BinarySearchFunc(c.terms, v, func(t simplex.Term, v simplex.Var) int { return cmp.Compare(t.Var, v) })
}

// Problem is a conjunction of linear constraints over integer and real unknowns.
// It can be solved once. The zero Problem is empty.
type Problem struct {
	isInt       []bool
	constraints []*constraint
	causes      []derivation
	changes     []change

	budget   *budget.Budget
	conflict []cause
}

// AddUnknown returns a new unknown. They are numbered from 0.
func (p *Problem) AddUnknown(isInt bool) simplex.Var {
	p.isInt = append(p.isInt, isInt)
	return simplex.Var(len(p.isInt) - 1)
}

// Add bounds a sum over distinct unknowns on one side. It keeps the terms.
func (p *Problem) Add(terms []simplex.Term, side simplex.Side, value simplex.Value, reason simplex.Reason) {
	slices.SortFunc(terms, func(a, b simplex.Term) int { return cmp.Compare(a.Var, b.Var) })
	c := &constraint{terms: terms, dirty: true}
	c.limits[side] = limit{value, p.derive(derivation{given: reason})}
	p.constraints = append(p.constraints, c)
}

func (p *Problem) clone() *Problem {
	q := &Problem{isInt: slices.Clip(p.isInt), causes: slices.Clip(p.causes), changes: slices.Clip(p.changes), budget: p.budget}
	for _, c := range p.constraints {
		q.constraints = append(q.constraints, &constraint{slices.Clone(c.terms), c.limits, c.dirty})
	}
	return q
}

func (p *Problem) derive(d derivation) cause {
	p.causes = append(p.causes, d)
	return cause(len(p.causes))
}

func (p *Problem) both(a, b cause) cause { return p.derive(derivation{left: a, right: b}) }

// reasons returns the caller's reasons behind some causes.
func (p *Problem) reasons(pending []cause) (given []simplex.Reason) {
	seen := make([]bool, len(p.causes)+1)
	for len(pending) > 0 {
		c := pending[len(pending)-1]
		pending = pending[:len(pending)-1]
		switch d := p.causes[c-1]; {
		case seen[c] || d.given == splitReason:
		case d.left == 0:
			given = append(given, d.given)
		default:
			pending = append(pending, d.left, d.right)
		}
		seen[c] = true
	}
	return given
}

func (p *Problem) overIntegers(c *constraint) bool {
	return !slices.ContainsFunc(c.terms, func(t simplex.Term) bool { return !p.isInt[t.Var] })
}

// normalize makes the coefficients coprime and the first positive. Over the integers it rounds the
// limits inward, which on an equation is the gcd test.
func (p *Problem) normalize(c *constraint) {
	c.dirty = false
	var g num.Int
	for _, t := range c.terms {
		g = num.GCD(g, t.Coef)
	}
	if c.terms[0].Coef.Sign() < 0 {
		g = g.Neg()
		c.limits[0], c.limits[1] = c.limits[1], c.limits[0]
	}
	for i := range c.terms {
		c.terms[i].Coef = c.terms[i].Coef.Quo(g)
	}
	round := p.overIntegers(c)
	for side := range c.limits {
		v := &c.limits[side].value
		v.Real, v.Eps = v.Real.Quo(g.Rat()), v.Eps.Quo(g.Rat())
		if round {
			*v = v.Round(simplex.Side(side).Opposite())
		}
	}
}

// tidy normalizes the constraints and merges parallel ones. It returns false on a contradiction.
func (p *Problem) tidy() bool {
	byHash := make(map[uint64]*constraint, len(p.constraints))
	kept := p.constraints[:0]
	for _, c := range p.constraints {
		p.budget.Spend(int64(4 + 2*len(c.terms)))
		if len(c.terms) > 0 {
			if c.dirty {
				p.normalize(c)
			}
			hash := hashTerms(c.terms)
			if twin := byHash[hash]; twin != nil && slices.EqualFunc(twin.terms, c.terms, sameTerm) {
				twin.intersect(c)
				c = twin
			} else {
				byHash[hash], kept = c, append(kept, c)
			}
		}
		if !p.consistent(c) {
			return false
		}
	}
	p.constraints = kept
	return true
}

func sameTerm(a, b simplex.Term) bool { return a.Var == b.Var && a.Coef.Eq(b.Coef) }

func hashTerms(terms []simplex.Term) (h uint64) {
	for _, t := range terms {
		h = (h+uint64(t.Var))*0x9e3779b97f4a7c15 ^ t.Coef.Hash()
	}
	return h
}

func (c *constraint) intersect(other *constraint) {
	for side, l := range other.limits {
		if own := &c.limits[side]; l.why != 0 && (own.why == 0 || simplex.Side(side).Beyond(&own.value, &l.value)) {
			*own = l
		}
	}
}

// consistent reports whether a constraint on its own has a solution, and else sets the conflict.
func (p *Problem) consistent(c *constraint) bool {
	low, high := &c.limits[simplex.Lower], &c.limits[simplex.Upper]
	var zero simplex.Value
	switch {
	case len(c.terms) == 0 && low.why != 0 && low.value.Cmp(&zero) > 0:
		p.conflict = []cause{low.why}
	case len(c.terms) == 0 && high.why != 0 && high.value.Cmp(&zero) < 0:
		p.conflict = []cause{high.why}
	case low.why != 0 && high.why != 0 && low.value.Cmp(&high.value) > 0:
		p.conflict = []cause{low.why, high.why}
	}
	return p.conflict == nil
}
