package polyhedra

import (
	"slices"

	"github.com/pincer/pincer/internal/domains"
	"github.com/pincer/pincer/internal/domains/lp"
	"github.com/pincer/pincer/internal/tuning"
)

// Project implements [domains.Value].
func (p *Polyhedron) Project(top domains.Value) domains.Value {
	if p.empty {
		return top.Bottom()
	}
	n := len(top.Space().Dims)
	cs, exact := Eliminate(p.space, constraintsOf(p.factors), func(d int) bool { return d >= n })
	if !exact {
		for d := range n {
			x := domains.Var(d)
			cs = append(cs, domains.Bounded(x, p.Max(x)), domains.Bounded(x.Neg(), p.Max(x.Neg())))
		}
	}
	return New(top.Space(), cs...).Minimize()
}

// Eliminate projects the dimensions that drop selects out of a conjunction. It reports false if
// the size limits or the meter made it give up constraints. While each step removes as many
// constraints as it adds, as along a chain, the time is linear.
func Eliminate(space domains.Space, cs []domains.Constraint, drop func(d int) bool) ([]domains.Constraint, bool) {
	e := elimination{space: space, drop: drop, exact: true}
	for e.load(cs); ; {
		for ; len(e.pending) > 0; e.pending = e.pending[1:] {
			if d := e.pending[0]; e.growth(d) <= 0 {
				e.remove(d)
			}
		}
		// What is left grows, so it pays to start from the fewest constraints.
		if e.load(e.alive()); len(e.pending) > 0 {
			e.load(lp.Irredundant(space, e.alive()))
		}
		if len(e.pending) == 0 {
			return e.alive(), e.exact
		}
		e.remove(slices.MinFunc(e.pending, func(a, b int) int { return e.growth(a) - e.growth(b) }))
	}
}

// elimination is the state of Fourier–Motzkin elimination.
type elimination struct {
	space   domains.Space
	drop    func(int) bool
	cs      []domains.Constraint // a constraint that is used up becomes the zero Constraint
	uses    map[int][]int        // the indexes in cs of the constraints that have a dimension to drop
	pending []int                // dimensions whose constraints changed
	exact   bool
}

func (e *elimination) load(cs []domains.Constraint) {
	e.cs, e.uses, e.pending = nil, map[int][]int{}, nil
	cs, ok := e.space.Simplify(cs)
	if !ok {
		cs = []domains.Constraint{domains.False()}
	}
	for _, c := range cs {
		e.add(c)
	}
	slices.Sort(e.pending)
	e.pending = slices.Compact(e.pending)
}

func (e *elimination) alive() []domains.Constraint {
	return slices.DeleteFunc(slices.Clone(e.cs), domains.Constraint.IsTrue)
}

func (e *elimination) add(c domains.Constraint) {
	e.space.Meter.Spend(int64(2 * len(c.Form)))
	if unwieldy(c) {
		e.exact = false
		return
	}
	for _, t := range c.Form {
		if e.drop(t.Dim) {
			e.uses[t.Dim], e.pending = append(e.uses[t.Dim], len(e.cs)), append(e.pending, t.Dim)
		}
	}
	e.cs = append(e.cs, c)
}

// growth returns by how much the removal of d changes the number of constraints.
func (e *elimination) growth(d int) int {
	if e.uses[d] = slices.DeleteFunc(e.uses[d], func(i int) bool { return len(e.cs[i].Form) == 0 }); len(e.uses[d]) == 0 {
		return 0
	}
	e.space.Meter.Spend(int64(len(e.uses[d])))
	above, below := 0, 0
	for _, i := range e.uses[d] {
		switch c := e.cs[i]; {
		case c.Op == domains.EQ:
			return -1
		case c.Form.Coef(d).Sign() > 0:
			above++
		default:
			below++
		}
	}
	return above*below - above - below
}

// remove eliminates d, whose growth has just been computed.
func (e *elimination) remove(d int) {
	involved := domains.Select(e.cs, e.uses[d])
	for _, i := range e.uses[d] {
		for _, t := range e.cs[i].Form {
			if t.Dim != d && e.drop(t.Dim) {
				e.pending = append(e.pending, t.Dim)
			}
		}
		e.cs[i] = domains.Constraint{}
	}
	delete(e.uses, d)
	derived, ok := e.space.Simplify(e.consequences(d, involved))
	if !ok {
		derived = []domains.Constraint{domains.False()}
	}
	limit := max(len(involved), tuning.Facets)
	if e.space.Meter.Exhausted() {
		limit = len(involved) / 2
	} else if len(derived) > limit && len(derived) <= 8*limit {
		derived = lp.Irredundant(e.space, derived)
	}
	if len(derived) > limit {
		derived, e.exact = derived[:limit], false // the shortest come first
	}
	for _, c := range derived {
		e.add(c)
	}
}

func (e *elimination) consequences(d int, cs []domains.Constraint) []domains.Constraint {
	var derived []domains.Constraint
	if candidates := equalities(cs); len(candidates) > 0 {
		by := slices.MinFunc(candidates, func(a, b domains.Constraint) int {
			if order := a.Form.Coef(d).Abs().Cmp(b.Form.Coef(d).Abs()); order != 0 {
				return order
			}
			return len(a.Form) - len(b.Form)
		})
		for _, c := range cs {
			derived = append(derived, eliminate(d, c, by))
		}
		return derived
	}
	for _, above := range cs {
		for _, below := range cs {
			if above.Form.Coef(d).Sign() > 0 && below.Form.Coef(d).Sign() < 0 {
				derived = append(derived, eliminate(d, above, below))
			}
		}
	}
	return derived
}
