package refine_test

import (
	"slices"
	"testing"

	"github.com/pincer/pincer/internal/solver/backend"
	"github.com/pincer/pincer/internal/solver/budget"
	"github.com/pincer/pincer/internal/solver/internal/randterm"
	"github.com/pincer/pincer/internal/solver/refine"
	"github.com/pincer/pincer/internal/solver/sat"
	"github.com/pincer/pincer/internal/solver/smt"
	"github.com/pincer/pincer/internal/solver/term"
)

// An enumerator is the blackest of boxes: it tries a list of points, and has no cores.
type enumerator struct {
	points    []*term.Model
	otherwise sat.Status
	found     int
	queries   int
}

func (e *enumerator) Check(_ *budget.Budget, literals ...term.Term) sat.Status {
	e.queries++
	if e.found = slices.IndexFunc(e.points, func(m *term.Model) bool { return backend.Satisfies(m, literals) }); e.found < 0 {
		return e.otherwise
	}
	return sat.Sat
}

func (e *enumerator) Model() *term.Model { return e.points[e.found] }

// comparisons returns a formula without arithmetic Ite, whose variables the enumerator would not know.
func comparisons(g *randterm.Generator) term.Term {
	clauses := make([]term.Term, 5)
	for i := range clauses {
		clauses[i] = g.Store.Or(g.Formula(0), g.Store.And(g.Formula(0), g.Formula(0)))
	}
	return g.Store.And(clauses...)
}

func TestBlackBoxWithoutCores(t *testing.T) {
	queries := map[smt.Order]int{}
	for seed := range uint64(12) {
		g := randterm.New(seed, 2, 0)
		formula, points := comparisons(g), g.Points(2)
		want := (&enumerator{points: points, otherwise: sat.Unsat}).Check(nil, formula)
		for order := range smt.KeepAll + 1 {
			box := &enumerator{points: points, otherwise: sat.Unsat}
			solver := refine.New(g.Store, box, order)
			solver.Assert(formula)
			if got := solver.Check(nil); got != want || got == sat.Sat && !solver.Model().Holds(formula) {
				t.Fatalf("seed %d, order %d: got %s, want %s", seed, order, got, want)
			}
			queries[order] += box.queries
		}
	}
	if 2*queries[smt.TheoryFirst] > queries[smt.KeepAll] {
		t.Errorf("dropping literals does not halve the queries: %v", queries)
	}
}

func TestUndecidedConjunctionForbidsUnsat(t *testing.T) {
	s := term.NewStore()
	x := s.Var("x", term.Int)
	solver := refine.New(s, &enumerator{points: []*term.Model{s.NewModel()}, otherwise: sat.Unknown}, smt.TheoryFirst)
	above, zero := s.Gt(x, s.Int64(5)), s.Le(x, s.Int64(0))
	if got := solver.Check(nil, above); got != sat.Unknown {
		t.Errorf("got %s, want unknown", got)
	}
	if got := solver.Check(nil, s.Or(above, zero)); got != sat.Sat {
		t.Errorf("got %s, want sat", got)
	}
}
