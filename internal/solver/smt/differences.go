package smt

import (
	"github.com/pincer/pincer/internal/solver/budget"
	"github.com/pincer/pincer/internal/solver/difference"
	"github.com/pincer/pincer/internal/solver/sat"
	"github.com/pincer/pincer/internal/solver/simplex"
)

const (
	// strictUnit is what 1 weighs if ε weighs 1. No path has so many edges.
	strictUnit = 2 * difference.MaxVars
	// matrixShare is the steps that the matrix gets for each that the simplex does.
	matrixShare = 4
)

// differences stands in for the simplex while the search is on a query whose atoms all bound a
// variable or the difference of two.
type differences struct {
	sat       *sat.Solver
	budget    *budget.Budget
	graph     *difference.Graph
	edges     []difference.Edge        // by literal; without a Lit unless it is active
	because   []difference.Consequence // by variable, if the graph has implied it
	trailHead int
}

// persist solves a query that has turned out to be hard. On difference logic the matrix has most of the
// steps. The simplex keeps a share, since it is cheaper where the graph is sparse.
func (s *Solver) persist() Status {
	d, whole := s.newDifferences(), s.budget
	defer func() { s.budget = whole }()
	for steps := s.probeAfter; d != nil; steps = min(2*steps, budget.Unlimited/matrixShare) {
		s.budget = whole.Sub(matrixShare * steps)
		status := s.solveDifferences(d)
		if status == Sat {
			break
		}
		if status == Unknown {
			s.budget = whole.Sub(steps)
			status = s.sat.Solve(s.budget, s.lits...)
		}
		if status != Unknown || whole.Exhausted() {
			return status
		}
	}
	s.budget = whole
	return s.sat.Solve(whole, s.lits...)
}

// solveDifferences searches with d as the theory. After Sat, the simplex is at a point of the model, to
// which the phases of the next search lead.
func (s *Solver) solveDifferences(d *differences) Status {
	d.budget = s.budget
	s.sat.Backtrack(0)
	s.sat.SetTheory(d)
	status := s.sat.Solve(s.budget, s.lits...)
	s.sat.Backtrack(0)
	s.sat.SetTheory((*theory)(s))
	if status == Sat {
		s.lp.Push()
		for _, l := range s.activeLits {
			if s.nodes[l.Var()].kind == bound && s.sat.Value(l) {
				s.assertBound(l)
			}
		}
		s.lp.Check(s.budget)
		s.lp.PopTo(0)
	}
	return status
}

// newDifferences returns nil unless the query is of difference logic, and small enough for a matrix.
func (s *Solver) newDifferences() *differences {
	if s.sat.Theory() != (*theory)(s) {
		return nil
	}
	vertices := map[simplex.Var]int32{simplex.None: 0}
	var watched []difference.Edge
	for _, l := range s.activeLits {
		if s.nodes[l.Var()].kind != bound || l.Negated() && s.flags[l.Not()]&active != 0 {
			continue
		}
		for _, l := range [...]sat.Lit{l, l.Not()} {
			e, ok := s.edge(l, vertices)
			if !ok || len(vertices) > difference.MaxVars {
				return nil
			}
			watched = append(watched, e)
		}
	}
	if len(watched) == 0 {
		return nil
	}
	d := &differences{
		sat: s.sat, graph: difference.New(len(vertices)),
		edges: make([]difference.Edge, len(s.flags)), because: make([]difference.Consequence, len(s.nodes)),
	}
	for _, e := range watched {
		if d.graph.Watch(e); s.flags[e.Lit]&active != 0 {
			d.edges[e.Lit] = e
		}
	}
	return d
}

// edge returns the edge of a bound, if it has one, and numbers the unknowns that are new.
func (s *Solver) edge(l sat.Lit, vertices map[simplex.Var]int32) (e difference.Edge, ok bool) {
	s.terms = s.lp.Terms(s.terms[:0], s.nodes[l.Var()].column)
	side, limit := s.limit(l)
	weight, fits := limit.Real.Int64()
	const most = difference.MaxWeight / strictUnit
	if len(s.terms) > 2 || !fits || weight <= -most || weight >= most || !s.terms[0].Coef.Is(1) || len(s.terms) == 2 && !s.terms[1].Coef.Is(-1) {
		return e, false
	}
	var ends [2]int32
	for i, t := range s.terms {
		if _, known := vertices[t.Var]; !known {
			vertices[t.Var] = int32(len(vertices))
		}
		ends[i] = vertices[t.Var]
	}
	weight = weight*strictUnit + int64(limit.Eps.Sign())
	if side == simplex.Lower {
		return difference.Edge{From: ends[0], To: ends[1], Weight: -weight, Lit: l}, true
	}
	return difference.Edge{From: ends[1], To: ends[0], Weight: weight, Lit: l}, true
}

func (d *differences) NewLevel() { d.graph.Push() }

func (d *differences) Backtrack(level int) {
	d.graph.PopTo(level)
	d.trailHead = min(d.trailHead, len(d.sat.Trail()))
}

func (d *differences) Propagate(bool) (conflict []sat.Lit, ok bool) {
	for trail := d.sat.Trail(); d.trailHead < len(trail) && conflict == nil; d.trailHead++ {
		e := d.edges[trail[d.trailHead]]
		if e.Lit == sat.True {
			continue
		}
		var consequences []difference.Consequence
		consequences, conflict = d.graph.Assert(e)
		for _, c := range consequences {
			if l := d.graph.Lit(c); !d.sat.IsAssigned(l) {
				d.because[l.Var()] = c
				d.sat.Imply(l, uint32(l.Var()))
			}
		}
	}
	d.budget.Spend(d.graph.TakeSteps())
	return conflict, conflict == nil
}

func (d *differences) Explain(tag uint32) []sat.Lit { return d.graph.Explain(d.because[tag]) }

func (d *differences) Phase(saved sat.Lit) sat.Lit { return saved }

func (d *differences) Final() (sat.Status, []sat.Lit) { return Sat, nil }
