package integer

import (
	"slices"

	"github.com/pincer/pincer/internal/solver/budget"
	"github.com/pincer/pincer/internal/solver/num"
	"github.com/pincer/pincer/internal/solver/sat"
	"github.com/pincer/pincer/internal/solver/simplex"
)

// Result is the answer to a Problem.
type Result struct {
	Status  sat.Status
	Values  []num.Rat        // if Sat, by unknown
	Reasons []simplex.Reason // if Unsat, of constraints that contradict each other
}

// Solve decides the problem, visiting about so many nodes of a search tree.
func (p *Problem) Solve(b *budget.Budget, nodes int) Result {
	p.budget = b
	if !p.solveEquations() {
		return Result{Status: sat.Unsat, Reasons: p.reasons(p.conflict)}
	}
	r := p.relax()
	result := r.solve(Search{Nodes: nodes / 8, Cuts: true})
	if result.Status != sat.Unknown || b.Exhausted() {
		return result
	}
	if !p.reduceBasis(r) {
		return r.solve(Search{Nodes: nodes, Cuts: true})
	}
	if !p.solveEquations() {
		return Result{Status: sat.Unsat, Reasons: p.reasons(p.conflict)}
	}
	return p.relax().solve(Search{Nodes: nodes, Ordered: true})
}

// relaxation is a problem loaded into a simplex, with the same numbers for its unknowns.
type relaxation struct {
	*Problem
	lp          *simplex.Solver
	rows        []simplex.Var // by constraint
	ints, reals []simplex.Var // those that occur, the last first
}

func (p *Problem) relax() *relaxation {
	r := &relaxation{Problem: p, lp: simplex.New()}
	for _, isInt := range p.isInt {
		r.lp.AddUnknown(isInt)
	}
	occurs := make([]bool, len(p.isInt))
	for _, c := range p.constraints {
		row := c.terms[0].Var
		if len(c.terms) > 1 {
			row = r.lp.AddForm(c.terms)
		}
		r.rows = append(r.rows, row)
		for _, t := range c.terms {
			occurs[t.Var] = true
		}
	}
	p.budget.Spend(int64(8 * r.lp.Len()))
	for v, isInt := range slices.Backward(p.isInt) {
		if occurs[v] && isInt {
			r.ints = append(r.ints, simplex.Var(v))
		} else if occurs[v] {
			r.reals = append(r.reals, simplex.Var(v))
		}
	}
	return r
}

// load replaces all bounds by the limits of the constraints, each moved inward by its margin.
// It returns false if two of them cross.
func (r *relaxation) load(margin func(*constraint) simplex.Value) bool {
	r.lp.PopTo(0)
	r.lp.Push()
	for i, c := range r.constraints {
		inward := margin(c)
		for side, l := range c.limits {
			value := simplex.Value{Real: l.value.Real.Add(inward.Real), Eps: l.value.Eps.Add(inward.Eps)}
			if l.why != 0 && !r.lp.Assert(r.rows[i], simplex.Side(side), &value, l.why) {
				return false
			}
			inward = simplex.Value{Real: inward.Real.Neg(), Eps: inward.Eps.Neg()}
		}
	}
	return true
}

func noMargin(*constraint) simplex.Value { return simplex.Value{} }

// cubeMargin keeps a point so far inside a constraint that rounding its integer unknowns cannot
// break it (Bromberger and Weidenbach's unit cube test).
func (r *relaxation) cubeMargin(c *constraint) simplex.Value {
	var norm num.Int
	for _, t := range c.terms {
		if r.isInt[t.Var] {
			norm = norm.Add(t.Coef.Abs())
		}
	}
	half := num.Frac(norm, num.I(2))
	if r.overIntegers(c) {
		// The rounded sum is an integer, so it is enough that it misses by less than 1.
		return simplex.Value{Real: half.Sub(num.R(1)), Eps: num.R(1)}
	}
	return simplex.Value{Real: half}
}

// solve tries the cube test, and then the search.
func (r *relaxation) solve(search Search) Result {
	if r.load(r.cubeMargin) && r.lp.Check(r.budget) == sat.Sat {
		return r.point()
	}
	if !r.load(noMargin) || !r.lp.Propagate(r.budget) {
		return Result{Status: sat.Unsat, Reasons: r.reasons(r.lp.Explain(nil, r.lp.Conflict()...))}
	}
	search.LP, search.Budget, search.Ints = r.lp, r.budget, r.ints
	status, causes := search.Solve()
	if status == sat.Sat {
		return r.point()
	}
	return Result{Status: status, Reasons: r.reasons(causes)}
}

// point rounds the assignment, and returns it in the original unknowns.
func (r *relaxation) point() Result {
	epsilon := r.lp.Epsilon().Quo(num.R(2))
	values := make([]num.Rat, len(r.isInt))
	for v, isInt := range r.isInt {
		if values[v] = r.lp.Value(simplex.Var(v)).At(epsilon); isInt {
			values[v] = nearest(values[v]).Rat()
		}
	}
	r.undoChanges(values)
	return Result{Status: sat.Sat, Values: values}
}

// widthBits returns the size in bits of the range of constraint i over the polyhedron, or −1 if it
// has none. If its own limits are close, they are near enough.
func (r *relaxation) widthBits(i int) int {
	const closeBits = 8
	limits := r.constraints[i].limits
	width := func() int {
		return limits[simplex.Upper].value.Real.Sub(limits[simplex.Lower].value.Real).Floor().BitLen()
	}
	if limits[simplex.Lower].why != 0 && limits[simplex.Upper].why != 0 && width() <= closeBits {
		return width()
	}
	for side := range limits {
		if r.lp.Optimize(r.budget, r.rows[i], simplex.Side(side)) != simplex.Optimal {
			return -1
		}
		limits[side].value = *r.lp.Value(r.rows[i])
	}
	return width()
}
