package driver

import (
	"fmt"
	"slices"
	"testing"

	"github.com/pincer/pincer/internal/solver/backend"
	"github.com/pincer/pincer/internal/solver/budget"
	"github.com/pincer/pincer/internal/solver/internal/randterm"
	"github.com/pincer/pincer/internal/solver/maxsmt"
	"github.com/pincer/pincer/internal/solver/num"
	"github.com/pincer/pincer/internal/solver/sat"
	"github.com/pincer/pincer/internal/solver/smt"
	"github.com/pincer/pincer/internal/solver/term"
)

// A scores has the value of each objective in one model, negated if it is minimized.
type scores []int64

// randomProblem has three objectives of any kind, and returns the scores of all its models.
func randomProblem(seed uint64, options Options) (*Problem, []scores) {
	g := randterm.New(seed, 2, 0)
	s := g.Store
	p := New(s, options)
	p.Assert(s.And(g.Box(num.R(3)), g.Formula(1)))
	for i := range 3 {
		objective := Objective{Term: g.Number(1), Minimize: g.IntN(2) == 0, Signed: g.IntN(2) == 0}
		switch g.IntN(8) {
		case 0, 1:
			for range 4 {
				p.AssertSoft(fmt.Sprint(i), maxsmt.Soft{Formula: g.Formula(0), Weight: num.R(g.Int64N(7) - 1)})
			}
			continue
		case 2, 3:
			objective.Term = s.BVFromInt(g.Number(0), 3)
		case 5:
			objective.Term = s.Sub(s.Ite(g.Formula(0), s.Int64(4), s.Int64(-1)), s.Ite(g.Formula(0), s.Int64(2), s.Int64(5)))
		case 4:
			objective.Term = s.Mul(g.Number(0), g.Numbers[0])
		}
		p.AddObjective(objective)
	}
	var all []scores
	for _, m := range g.Points(3) {
		if backend.Satisfies(m, p.Formulas()) {
			all = append(all, scoresOf(p, m))
		}
	}
	return p, all
}

func sense(o Objective) int64 {
	if o.Minimize {
		return -1
	}
	return 1
}

func scoresOf(p *Problem, m *term.Model) (all scores) {
	for _, o := range p.Objectives() {
		v, _ := maxsmt.Cost(m, o.softs).Int64()
		if o.Term != term.None {
			if v, _ = m.Eval(o.Term).Int64(); o.Signed && p.store.Sort(o.Term).IsBitVec() && v >= 4 {
				v -= 8
			}
		}
		all = append(all, sense(o)*v)
	}
	return all
}

// encloses reports whether the bounds hold the score, and if the answer is Sat, nothing else.
func encloses(p *Problem, outcome Outcome, i int, score int64) bool {
	o, want := outcome.Optima[i], num.R(sense(p.objectives[i])*score).Ext()
	return !want.Less(o.Lower) && !o.Upper.Less(want) && (outcome.Status != sat.Sat || o.Exact() && scoresOf(p, o.Model)[i] == score)
}

func variedOptions(seed uint64) Options {
	engines := []Engine{Auto, Symba, SymbaBlackBox, Linear, Refine}
	return Options{Engine: engines[seed%5], MaxSMT: maxsmt.Engine(seed % 3), DontCare: smt.Order(seed % 4)}
}

func TestLexAndBoxAgainstBruteForce(t *testing.T) {
	for seed := range uint64(120) {
		p, all := randomProblem(seed, variedOptions(seed))
		priority := Priority(seed / 5 % 2)
		for _, steps := range []int64{2000, 20_000, budget.Unlimited} {
			outcome := p.Check(budget.Steps(steps), priority)
			if outcome.Status == sat.Unsat && len(all) > 0 || outcome.Status == sat.Sat && len(all) == 0 ||
				outcome.Status == sat.Unknown && steps == budget.Unlimited {
				t.Fatalf("seed %d: %s (%s) with %d models", seed, outcome.Status, outcome.Reason, len(all))
			}
			for i := 0; i < len(outcome.Optima) && len(all) > 0; i++ {
				best := slices.MaxFunc(all, slices.Compare)
				if priority == Box {
					best = slices.MaxFunc(all, func(a, b scores) int { return int(a[i] - b[i]) })
				}
				if !encloses(p, outcome, i, best[i]) {
					t.Fatalf("seed %d, %d steps, objective %d: %s %v, want the score %d", seed, steps, i, outcome.Status, outcome.Optima[i], best[i])
				}
			}
		}
	}
}

func dominates(a, b scores) bool {
	for i := range a {
		if a[i] < b[i] {
			return false
		}
	}
	return !slices.Equal(a, b)
}

func TestParetoAgainstBruteForce(t *testing.T) {
	for seed := range uint64(30) {
		p, all := randomProblem(seed, variedOptions(seed))
		want := slices.DeleteFunc(slices.Clone(all), func(b scores) bool {
			return slices.ContainsFunc(all, func(a scores) bool { return dominates(a, b) })
		})
		slices.SortFunc(want, slices.Compare)
		want = slices.CompactFunc(want, slices.Equal)
		var got []scores
		for outcome := p.Check(nil, Pareto); outcome.Status == sat.Sat && len(got) <= len(want); outcome = p.Check(nil, Pareto) {
			got = append(got, scoresOf(p, outcome.Model))
		}
		if slices.SortFunc(got, slices.Compare); !slices.EqualFunc(got, want, slices.Equal) {
			t.Fatalf("seed %d: the front is %v, want %v", seed, got, want)
		}
	}
}

func TestScopesAndCoresAgainstBruteForce(t *testing.T) {
	for seed := range uint64(60) {
		g := randterm.New(seed, 2, 0)
		points, p := g.Points(3), New(g.Store, variedOptions(seed))
		live := []term.Term{g.Box(num.R(3))}
		p.Assert(live[0])
		for range 15 {
			if len(live) > 1 && g.IntN(2) == 0 {
				p.Pop()
				live = live[:len(live)-1]
			} else {
				p.Push()
				live = append(live, g.Formula(1))
				p.Assert(live[len(live)-1])
			}
			assumptions := []term.Term{g.Formula(0), g.Formula(0)}
			outcome := p.Check(nil, Lex, assumptions...)
			refuted := !slices.ContainsFunc(points, func(m *term.Model) bool { return backend.Satisfies(m, slices.Concat(live, outcome.Core)) })
			if outcome.Status == sat.Unknown || outcome.Status == sat.Unsat && !refuted ||
				outcome.Status == sat.Sat && !backend.Satisfies(outcome.Model, slices.Concat(live, assumptions)) {
				t.Fatalf("seed %d: wrongly %s (%s)", seed, outcome.Status, outcome.Reason)
			}
		}
	}
}
