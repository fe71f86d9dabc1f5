package optimize

import (
	"flag"
	"testing"

	"github.com/pincer/pincer/internal/solver/budget"
	"github.com/pincer/pincer/internal/solver/internal/randterm"
	"github.com/pincer/pincer/internal/solver/num"
	"github.com/pincer/pincer/internal/solver/smt"
	"github.com/pincer/pincer/internal/solver/term"
)

var seeds = flag.Uint64("seeds", 100, "number of random problems in each test")

var engines = []struct {
	name   string
	engine Engine
}{{"symba", Symba}, {"blackbox", SymbaBlackBox}, {"linear", Linear}, {"single", OneAtATime}}

func randomObjectives(g *randterm.Generator) []Objective {
	objectives := make([]Objective, 5)
	for i := range objectives {
		objectives[i].Term = g.Store.Scale(num.Frac(num.I(1), num.I(1+g.Int64N(2))), g.Number(g.IntN(2)))
	}
	return objectives
}

func TestBoundsEncloseTheBruteForceMaximumAtEveryStop(t *testing.T) {
	for seed := range *seeds {
		g := randterm.New(seed, 3, 0)
		formula, objectives, points := g.Store.And(g.Box(num.R(3)), g.Formula(2)), randomObjectives(g), g.Points(3)
		floor, ceiling := num.R(g.Int64N(9)).Ext(), num.R(g.Int64N(9)).Ext()
		objectives[0].Floor, objectives[1].Ceiling = &floor, &ceiling
		s := smt.New(g.Store)
		s.Assert(formula)
		for _, e := range engines {
			assumption := g.Formula(1)
			want := []num.Ext{floor, num.NegInf(), num.NegInf(), num.NegInf(), num.NegInf()}
			for _, m := range points {
				for i := 0; i < len(want) && m.Holds(formula) && m.Holds(assumption); i++ {
					if v := m.Eval(objectives[i].Term).Ext(); want[i].Less(v) {
						want[i] = v
					}
				}
			}
			for _, steps := range []int64{g.Int64N(3000), budget.Unlimited} {
				result := Box(budget.Steps(steps), s, objectives, Options{Engine: e.engine, Assumptions: []term.Term{assumption}})
				for i, b := range result.Bounds {
					enough := i == 1 && !b.Lower.Less(ceiling)
					finished := (result.Status != smt.Unknown || steps == budget.Unlimited) && !enough
					if want[i].Less(b.Lower) || b.Upper.Less(want[i]) || finished && !b.Lower.Eq(b.Upper) {
						t.Fatalf("seed %d, %s, objective %d: got [%v, %v], want %v", seed, e.name, i, b.Lower, b.Upper, want[i])
					}
				}
			}
		}
	}
}

// TestOptimaAreAttainedAndNotExceeded checks each optimum by plain queries to a new solver.
func TestOptimaAreAttainedAndNotExceeded(t *testing.T) {
	for seed := range *seeds {
		g := randterm.New(seed, int(seed%4), 1+int(seed%3)-min(int(seed%4), 1))
		g.Wide = seed%5 == 0
		formula, objectives := g.Store.And(g.Formula(2), g.Formula(1), g.Formula(0)), randomObjectives(g)
		if seed%7 < 4 {
			formula = g.Store.And(formula, g.Box(num.Pow2(31).Rat()))
		}
		for _, e := range engines {
			s := smt.New(g.Store)
			s.Assert(formula)
			result := Box(budget.Steps(1e7), s, objectives, Options{Engine: e.engine, Witnesses: true})
			if result.Status == smt.Unknown {
				t.Errorf("seed %d, %s: unfinished after %d queries", seed, e.name, result.Queries)
			}
			for i := 0; i < len(objectives) && result.Status == smt.Sat; i++ {
				if fault := verify(g.Store, formula, objectives[i].Term, result.Bounds[i]); fault != "" {
					t.Fatalf("seed %d, %s: %v is %s for %s in %s", seed, e.name, result.Bounds[i].Lower, fault,
						g.Store.String(objectives[i].Term), g.Store.String(formula))
				}
			}
		}
	}
}

func verify(st *term.Store, formula, t term.Term, b Bound) (fault string) {
	possible := func(f term.Term) smt.Status { return smt.New(st).Check(budget.Steps(1e7), formula, f) }
	near := b.Lower.Val.Sub(num.Frac(num.I(1), num.Pow2(40)))
	if !b.Lower.IsFinite() {
		near = num.Pow2(300).Rat()
	}
	switch {
	case !b.Witness.Holds(formula):
		return "without a model"
	case possible(st.Exceeds(t, b.Lower)) == smt.Sat:
		return "exceeded"
	case b.Lower.IsFinite() && b.Lower.Eps.IsZero() && !b.Witness.Eval(t).Eq(b.Lower.Val):
		return "not attained"
	case possible(st.AtLeast(t, near)) == smt.Unsat:
		return "not approached"
	}
	return ""
}

func TestStrictAndUnboundedOptima(t *testing.T) {
	st := term.NewStore()
	x, y, n := st.Var("x", term.Real), st.Var("y", term.Real), st.Var("n", term.Int)
	objectives := []Objective{{Term: x}, {Term: st.Neg(x)}, {Term: y}, {Term: n}, {Term: st.Int64(7)}}
	for _, e := range engines {
		s := smt.New(st)
		s.Assert(st.And(st.Lt(x, st.Int64(3)), st.Or(st.Le(y, x), st.Eq(y, st.Int64(3))), st.Lt(st.Add(n, n), x)))
		result := Box(nil, s, objectives, Options{Engine: e.engine})
		for i, want := range []string{"3-e", "oo", "3", "1", "7"} {
			if b := result.Bounds[i]; !b.Lower.Eq(b.Upper) || b.Lower.String() != want {
				t.Errorf("%s, objective %d: got [%v, %v], want %s", e.name, i, b.Lower, b.Upper, want)
			}
		}
	}
}
