package maxsmt_test

import (
	"math/rand/v2"
	"testing"

	"github.com/pincer/pincer/internal/solver/budget"
	"github.com/pincer/pincer/internal/solver/internal/randterm"
	"github.com/pincer/pincer/internal/solver/maxsmt"
	"github.com/pincer/pincer/internal/solver/num"
	"github.com/pincer/pincer/internal/solver/sat"
	"github.com/pincer/pincer/internal/solver/smt"
	"github.com/pincer/pincer/internal/solver/term"
)

var engineNames = [...]string{maxsmt.MaxRes: "maxres", maxsmt.FuMalik: "fu-malik", maxsmt.BranchAndBound: "branch-and-bound"}

// An instance has a hard formula and soft ones.
type instance struct {
	store *term.Store
	hard  term.Term
	softs []maxsmt.Soft
}

func (in instance) solve(b *budget.Budget, engine int) maxsmt.Result {
	solver := smt.New(in.store)
	solver.Assert(in.hard)
	return maxsmt.Solve(b, in.store, solver, maxsmt.Engine(engine), in.softs)
}

// verify compares each engine, stopped early and not, with the best of all points.
func (in instance) verify(t *testing.T, seed uint64, points []*term.Model) {
	least := num.PosInf()
	for _, m := range points {
		if cost := maxsmt.Cost(m, in.softs).Ext(); m.Holds(in.hard) && cost.Less(least) {
			least = cost
		}
	}
	for engine, name := range engineNames {
		for _, steps := range []int64{300, 3000, budget.Unlimited} {
			r := in.solve(budget.Steps(steps), engine)
			attained := r.Model != nil && r.Model.Holds(in.hard) && maxsmt.Cost(r.Model, in.softs).Eq(r.Upper)
			if r.Status == sat.Sat && (!attained || !least.Eq(r.Upper.Ext())) || r.Status == sat.Unsat && least.IsFinite() ||
				r.Status == sat.Unknown && (steps == budget.Unlimited || least.Less(r.Lower.Ext()) || r.Model != nil && !attained) {
				t.Fatalf("seed %d, %s, %d steps: %s from %s to %s, want %s", seed, name, steps, r.Status, r.Lower, r.Upper, least)
			}
		}
	}
}

func TestArithmeticAgainstBruteForce(t *testing.T) {
	for seed := range uint64(100) {
		g := randterm.New(seed, 2, 0)
		in := instance{store: g.Store, hard: g.Store.And(g.Box(num.R(3)), g.Formula(1))}
		for range 10 {
			in.softs = append(in.softs, maxsmt.Soft{Formula: g.Formula(g.IntN(2)), Weight: num.Frac(num.I(g.Int64N(14)-3), num.I(2))})
		}
		in.verify(t, seed, g.Points(3))
	}
}

func randomClauses(random *rand.Rand, vars, hard, soft int, maxWeight int64) (instance, []term.Term) {
	s := term.NewStore()
	flags := make([]term.Term, vars)
	for i := range flags {
		flags[i] = s.Fresh("p", term.Bool)
	}
	clause := func(length int) term.Term {
		literals := make([]term.Term, length)
		for i := range literals {
			literals[i] = s.Iff(flags[random.IntN(vars)], s.Bool(random.IntN(2) == 0))
		}
		return s.Or(literals...)
	}
	in, clauses := instance{store: s}, make([]term.Term, hard)
	for i := range clauses {
		clauses[i] = clause(3)
	}
	in.hard = s.And(clauses...)
	for range soft {
		in.softs = append(in.softs, maxsmt.Soft{Formula: clause(1 + random.IntN(2)), Weight: num.R(1 + random.Int64N(maxWeight))})
	}
	return in, flags
}

func TestClausesAgainstBruteForce(t *testing.T) {
	for seed := range uint64(200) {
		in, flags := randomClauses(rand.New(rand.NewPCG(seed, 0)), 8, 24, 4+int(seed%16), 1+int64(seed%7))
		points := make([]*term.Model, 1<<len(flags))
		for point := range points {
			points[point] = in.store.NewModel()
			for i, flag := range flags {
				points[point].Set(flag, num.R(int64(point>>i&1)))
			}
		}
		in.verify(t, seed, points)
	}
}

// vertexCover asks for the lightest set of vertices that touches every edge of a sparse graph.
func vertexCover(random *rand.Rand) instance {
	in, vertices := randomClauses(random, 90, 0, 0, 1)
	for _, v := range vertices {
		in.softs = append(in.softs, maxsmt.Soft{Formula: in.store.Not(v), Weight: num.R(1 + random.Int64N(20))})
	}
	edges := make([]term.Term, 2*len(vertices))
	for i := range edges {
		edges[i] = in.store.Or(vertices[random.IntN(len(vertices))], vertices[random.IntN(len(vertices))])
	}
	in.hard = in.store.And(edges...)
	return in
}

// deadlines schedules jobs on one machine, and charges for each one that is late.
func deadlines(random *rand.Rand) instance {
	const jobs = 9
	s := term.NewStore()
	in, hard := instance{store: s}, []term.Term(nil)
	var starts, ends [jobs]term.Term
	for i := range jobs {
		starts[i] = s.Fresh("start", term.Real)
		ends[i] = s.AddConst(starts[i], num.R(2+random.Int64N(8)))
		hard = append(hard, s.AtLeast(starts[i], num.R(random.Int64N(10))))
		for j := range i {
			hard = append(hard, s.Or(s.Le(ends[i], starts[j]), s.Le(ends[j], starts[i])))
		}
		in.softs = append(in.softs, maxsmt.Soft{Formula: s.AtMost(ends[i], num.R(10+random.Int64N(30))), Weight: num.R(1 + random.Int64N(9))})
	}
	in.hard = s.And(hard...)
	return in
}

// BenchmarkEngines gives each engine ten seeded instances of each family, and 30 million steps for each.
func BenchmarkEngines(b *testing.B) {
	for _, family := range []struct {
		name string
		draw func(*rand.Rand) instance
	}{
		{"unweighted", func(r *rand.Rand) instance { in, _ := randomClauses(r, 80, 240, 90, 1); return in }},
		{"weighted", func(r *rand.Rand) instance { in, _ := randomClauses(r, 80, 240, 90, 50); return in }},
		{"cover", vertexCover},
		{"deadlines", deadlines},
	} {
		for engine, name := range engineNames {
			b.Run(family.name+"/"+name, func(b *testing.B) {
				var solved, steps float64
				for b.Loop() {
					solved, steps = 0, 0
					for seed := range uint64(10) {
						limit := budget.Steps(30_000_000)
						if family.draw(rand.New(rand.NewPCG(seed, 0))).solve(limit, engine).Status != sat.Unknown {
							solved++
						}
						steps += float64(limit.Used())
					}
				}
				b.ReportMetric(solved, "solved")
				b.ReportMetric(steps/1e6, "Msteps")
			})
		}
	}
}
