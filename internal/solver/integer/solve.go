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

const (
	plainNodes   = 16 // of the search before the basis is reduced
	reducedNodes = 48 // of the search after that, beyond two for each unknown
	// splitReason is the reason of a case distinction, which no explanation needs.
	splitReason simplex.Reason = -1
)

// Solve decides the problem, or gives up after it has split it into so many subproblems.
func (p *Problem) Solve(b *budget.Budget, subproblems int) Result {
	p.budget = b
	if !p.solveEquations() {
		return p.refuted()
	}
	r := p.relax()
	if result := r.solve(Search{Nodes: plainNodes, Cuts: true}); result.Status != sat.Unknown {
		return result
	}
	if len(r.ints)+len(r.reals) > maxDimension {
		return r.solve(Search{Nodes: reducedNodes * subproblems, Cuts: true})
	}
	return p.lenstra(&subproblems)
}

func (p *Problem) refuted() Result { return Result{Status: sat.Unsat, Reasons: p.reasons(p.conflict)} }

// lenstra reduces the basis and searches. If that fails, a slice of the polyhedron is thin in some
// other direction, so it splits along the thinnest one and starts over on each part.
func (p *Problem) lenstra(subproblems *int) Result {
	if !p.solveEquations() {
		return p.refuted()
	}
	if p.reduceBasis(p.relax()) && !p.solveEquations() {
		return p.refuted()
	}
	r := p.relax()
	result := r.solve(Search{Nodes: reducedNodes + 2*len(r.ints), Ordered: true})
	if result.Status != sat.Unknown || len(r.ints) == 0 || r.lp.Check(p.budget) != sat.Sat {
		return result
	}
	v, middle := r.ints[0], r.middle(r.ints[0])
	result.Status = sat.Unsat
	for _, offset := range []int64{0, -1, 1} {
		if *subproblems--; *subproblems < 0 {
			return Result{}
		}
		part := p.clone()
		limit := simplex.Value{Real: middle.Add(num.I(offset)).Rat()}
		if offset <= 0 {
			part.Add([]simplex.Term{{Coef: num.I(1), Var: v}}, simplex.Upper, limit, splitReason)
		}
		if offset >= 0 {
			part.Add([]simplex.Term{{Coef: num.I(1), Var: v}}, simplex.Lower, limit, splitReason)
		}
		answer := part.lenstra(subproblems)
		if answer.Status != sat.Unsat {
			return answer
		}
		result.Reasons = append(result.Reasons, answer.Reasons...)
	}
	slices.Sort(result.Reasons)
	result.Reasons = slices.Compact(result.Reasons)
	return result
}

// middle returns an integer near the center of an unknown's range.
func (r *relaxation) middle(v simplex.Var) num.Int {
	var sum num.Rat
	for side := range simplex.Upper + 1 {
		r.lp.Optimize(r.budget, v, side)
		sum = sum.Add(r.lp.Value(v).Real)
	}
	return nearest(sum.Quo(num.R(2)))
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
