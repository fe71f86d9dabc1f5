// Package integer finds integer points in polyhedra.
//
// [Search] is branch and cut on a simplex as it stands, and settles most cases in a few nodes.
// [Problem] is for the rest, typically thin polyhedra from arithmetic modulo 2^w, where branching on
// the given variables would creep through their whole range. It first changes the variables: it
// solves the equations over the integers, and reduces the lattice basis to fit the polyhedron.
package integer

import (
	"math"
	"slices"

	"github.com/pincer/pincer/internal/solver/budget"
	"github.com/pincer/pincer/internal/solver/num"
	"github.com/pincer/pincer/internal/solver/sat"
	"github.com/pincer/pincer/internal/solver/simplex"
)

const (
	// branchReasons is the first of the reasons that name branches; the caller's lie below it.
	branchReasons = simplex.Reason(1 << 30)
	maxDepth      = 2000
	// cutPeriod is the number of levels of branching for each cut.
	cutPeriod = 4
)

// Search is depth-first branch and bound. It leaves the bounds of the simplex as it found them.
type Search struct {
	LP     *simplex.Solver
	Budget *budget.Budget
	Ints   []simplex.Var // the unknowns that must be integers
	Nodes  int           // how many more it may visit

	// Ordered branches on the first fractional unknown, and not on the one with the least range.
	Ordered bool
	// Cuts adds Gomory cuts, whose forms stay behind in the simplex.
	Cuts bool
}

// Solve moves the assignment to an integer point, or returns the reasons why there is none.
func (s *Search) Solve() (sat.Status, []simplex.Reason) { return s.solve(0) }

func (s *Search) solve(depth int) (sat.Status, []simplex.Reason) {
	status := s.LP.Check(s.Budget)
	if status == sat.Sat && s.Cuts && depth%cutPeriod == 0 {
		if v := s.Fractional(); v != simplex.None && s.LP.Cut(v) {
			status = s.LP.Check(s.Budget)
		}
	}
	if status != sat.Sat {
		return status, s.reasons(status)
	}
	v := s.Fractional()
	if v == simplex.None {
		return sat.Sat, nil
	}
	if s.Nodes--; s.Nodes < 0 || depth == maxDepth {
		return sat.Unknown, nil
	}
	var all []simplex.Reason
	own := branchReasons + simplex.Reason(depth)
	for _, b := range s.branches(v) {
		var reasons []simplex.Reason
		if s.enter(v, b, own) {
			status, reasons = s.solve(depth + 1)
		} else {
			status, reasons = sat.Unsat, s.reasons(sat.Unsat)
		}
		s.leave()
		at := slices.Index(reasons, own)
		if status != sat.Unsat || at < 0 {
			return status, reasons
		}
		all = append(all, slices.Delete(reasons, at, at+1)...)
	}
	slices.Sort(all)
	return sat.Unsat, slices.Compact(all)
}

func (s *Search) reasons(status sat.Status) []simplex.Reason {
	if status != sat.Unsat {
		return nil
	}
	return s.LP.Explain(nil, s.LP.Conflict()...)
}

type branch struct {
	side  simplex.Side
	bound simplex.Value
}

// branches returns the two bounds that exclude v's value, the nearer first.
func (s *Search) branches(v simplex.Var) [2]branch {
	value := s.LP.Value(v)
	floor := value.Floor().Rat()
	down := branch{simplex.Upper, simplex.Value{Real: floor}}
	up := branch{simplex.Lower, simplex.Value{Real: floor.Add(num.R(1))}}
	if up.bound.Real.Sub(value.Real).Less(value.Real.Sub(floor)) {
		return [2]branch{up, down}
	}
	return [2]branch{down, up}
}

// enter opens a level for a branch, and reports false if propagation already refutes it.
func (s *Search) enter(v simplex.Var, b branch, reason simplex.Reason) bool {
	s.LP.Push()
	return s.LP.Assert(v, b.side, &b.bound, reason) && s.LP.Propagate(s.Budget)
}

func (s *Search) leave() { s.LP.PopTo(s.LP.Level() - 1) }

// Fractional returns the unknown to branch on, or None if all are integers.
func (s *Search) Fractional() simplex.Var {
	best, least := simplex.None, 0
	s.Budget.Spend(int64(len(s.Ints) / 4))
	for _, v := range s.Ints {
		if s.LP.Value(v).IsInt() {
			continue
		}
		if s.Ordered {
			return v
		}
		if width := s.rangeBits(v); best == simplex.None || width < least {
			best, least = v, width
		}
	}
	return best
}

func (s *Search) rangeBits(v simplex.Var) int {
	low, hasLow := s.LP.Estimate(v, simplex.Lower)
	high, hasHigh := s.LP.Estimate(v, simplex.Upper)
	if !hasLow || !hasHigh {
		return math.MaxInt
	}
	return high.Real.Sub(low.Real).Floor().BitLen()
}

// Optimize looks for integer points that take goal ever further to one side, where it must be
// bounded. At each it calls found, with the assignment on that point. It reports whether it has
// ruled out any better one.
func (s *Search) Optimize(goal simplex.Var, side simplex.Side, found func()) bool {
	o := optimization{Search: s, goal: goal, side: side, found: found}
	o.visit()
	return s.Nodes >= 0 && !s.Budget.Exhausted()
}

type optimization struct {
	*Search
	goal  simplex.Var
	side  simplex.Side
	found func()
	best  *simplex.Value
}

func (o *optimization) visit() {
	if o.LP.Check(o.Budget) != sat.Sat || o.LP.Optimize(o.Budget, o.goal, o.side) != simplex.Optimal {
		return
	}
	reach := *o.LP.Value(o.goal)
	if o.LP.IsInt(o.goal) {
		reach = reach.Round(o.side.Opposite())
	}
	v := o.Fractional()
	if v == simplex.None {
		if o.promises(&reach) {
			o.best = &reach
			o.found()
		}
		return
	}
	for _, b := range o.branches(v) {
		if !o.promises(&reach) {
			return
		}
		if o.Nodes--; o.Nodes < 0 {
			return
		}
		if o.enter(v, b, branchReasons) {
			o.visit()
		}
		o.leave()
	}
}

func (o *optimization) promises(reach *simplex.Value) bool {
	return o.best == nil || o.side.Beyond(reach, o.best)
}
