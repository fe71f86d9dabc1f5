package nonlinear

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/pincer/pincer/internal/solver/backend"
	"github.com/pincer/pincer/internal/solver/budget"
	"github.com/pincer/pincer/internal/solver/internal/randterm"
	"github.com/pincer/pincer/internal/solver/maxsmt"
	"github.com/pincer/pincer/internal/solver/num"
	"github.com/pincer/pincer/internal/solver/sat"
	"github.com/pincer/pincer/internal/solver/term"
)

// polynomials makes a generator draw products and quotients.
func polynomials(g *randterm.Generator) {
	s, vars := g.Store, g.Numbers
	for range 4 {
		a, b := g.Number(0), g.Numbers[g.IntN(len(g.Numbers))]
		choices := []term.Term{s.Mul(a, b), s.Mul(b, b), s.Mul(vars[0], b), s.Mul(a, g.Number(1)), s.Quo(a, b)}
		if s.Sort(a) == term.Int && s.Sort(b) == term.Int {
			choices = append(choices[:4], s.Div(a, b), s.Mod(a, b))
		}
		g.Numbers = append(slices.Clip(g.Numbers), choices[g.IntN(len(choices))])
	}
}

func satisfiable(points []*term.Model, formulas []term.Term) bool {
	return slices.ContainsFunc(points, func(m *term.Model) bool { return backend.Satisfies(m, formulas) })
}

// Each method runs alone here, since in turns the first would answer nearly everything.
func TestMethodsAgainstBruteForce(t *testing.T) {
	lemmas := func(s *Solver) method { return s.lemmas.update(s) }
	splits := func(s *Solver) method { return s.splitSearch() }
	for _, test := range []struct {
		name        string
		guide       Guide
		ints, reals int
		method      func(*Solver) method
	}{
		{"lemmas", ByMaxSMT, 3, 0, lemmas},
		{"real lemmas", ByMaxSMT, 1, 1, lemmas},
		{"maxsmt", ByMaxSMT, 2, 0, splits},
		{"omt", ByOMT, 2, 0, splits},
		{"cores", ByCores, 2, 0, splits},
		{"branch and prune", ByMaxSMT, 0, 2, func(s *Solver) method { return s.branchSearch() }},
	} {
		answers := map[sat.Status]int{}
		for seed := range uint64(60) {
			g := randterm.New(seed, test.ints, test.reals)
			points, box, s := g.Points(3), g.Box(num.R(3)), NewGuided(g.Store, test.guide)
			polynomials(g)
			s.Assert(box)
			for range 2 {
				assumptions := []term.Term{g.Formula(0), g.Formula(0), g.Formula(0), g.Formula(1)}
				q := s.newQuery(assumptions, nil)
				m := test.method(s)
				status := m.run(budget.Steps(1_000_000), q)
				answers[status]++
				if status == sat.Sat && !backend.Satisfies(s.Model(), append(assumptions, box)) ||
					status == sat.Unsat && satisfiable(points, backend.Preimage(assumptions, q.assumptions, m.Core())) {
					t.Fatalf("%s, seed %d: wrongly %s", test.name, seed, status)
				}
			}
		}
		if answers[sat.Sat] < 20 || answers[sat.Unsat] < 10 || answers[sat.Unknown] > 40 {
			t.Errorf("%s answers %v", test.name, answers)
		}
	}
}

func TestMinimizeAgainstBruteForce(t *testing.T) {
	for seed := range uint64(30) {
		g := randterm.New(seed, 2, 0)
		points, s := g.Points(3), New(g.Store)
		s.Assert(g.Box(num.R(3)))
		polynomials(g)
		var softs []maxsmt.Soft
		for range 6 {
			softs = append(softs, maxsmt.Soft{Formula: g.Formula(0), Weight: num.R(g.Int64N(9) - 2)})
		}
		best := slices.MinFunc(points, func(a, b *term.Model) int { return maxsmt.Cost(a, softs).Cmp(maxsmt.Cost(b, softs)) })
		if r, want := s.Minimize(nil, softs), maxsmt.Cost(best, softs); r.Status != sat.Sat || !maxsmt.Cost(r.Model, softs).Eq(want) {
			t.Errorf("seed %d: %s at cost %s, want %s", seed, r.Status, r.Upper, want)
		}
	}
}

func TestRefutesChecksOfPrograms(t *testing.T) {
	s := term.NewStore()
	x, y, z, w := s.Var("x", term.Int), s.Var("y", term.Int), s.Var("z", term.Int), s.Var("w", term.Int)
	k, zero := s.Int64, s.Int64(0)
	within := func(v term.Term, low, high int64) term.Term { return s.And(s.Le(k(low), v), s.Le(v, k(high))) }
	for name, formulas := range map[string][]term.Term{
		"cell":       {s.Le(zero, x), s.Lt(x, y), s.Le(zero, z), s.Lt(z, w), s.Ge(s.Add(s.Mul(x, w), z), s.Mul(y, w))},
		"square":     {within(x, -46340, 46340), s.Gt(s.Mul(x, x), k(1<<31-1))},
		"prime":      {within(x, 2, 100), within(y, 2, 100), s.Eq(s.Mul(x, y), k(97))},
		"remainder":  {s.Gt(y, zero), s.Ge(s.Mod(x, y), y)},
		"round down": {s.Gt(y, zero), s.Gt(s.Mul(s.Div(x, y), y), x)},
		"cancel":     {s.Ne(y, zero), s.Ne(s.Div(s.Mul(x, y), y), x)},
		"step":       {s.Eq(z, s.Mul(w, y)), s.Eq(x, s.Add(y, k(1))), s.Ne(s.Add(z, w), s.Mul(w, x))},
		"binomial":   {s.Lt(s.Add(s.Mul(x, x), s.Mul(y, y)), s.Mul(k(2), s.Mul(x, y)))},
		"monotonic":  {s.Le(zero, x), s.Le(x, y), s.Le(zero, z), s.Le(z, w), s.Gt(s.Mul(x, z), s.Mul(y, w))},
		"quotients":  {s.Le(zero, x), s.Le(x, y), s.Gt(z, zero), s.Gt(s.Div(x, z), s.Div(y, z))},
		"factoring":  {s.Gt(x, zero), s.Le(y, s.Mul(z, w)), s.Gt(s.Mul(x, y), s.Mul(s.Mul(x, z), w))},
		"guard":      {s.Gt(x, zero), within(y, 0, 1<<40), s.Le(y, s.Div(k(1<<31-1), x)), s.Gt(s.Mul(x, y), k(1<<31-1))},
	} {
		if got := New(s).Check(budget.Steps(1_000_000), formulas...); got != sat.Unsat {
			t.Errorf("%s: got %s, want unsat", name, got)
		}
	}
}

func TestIrrationalSolutionIsUnknown(t *testing.T) {
	s := term.NewStore()
	x := s.Var("x", term.Real)
	if got := New(s).Check(budget.Steps(3_000_000), s.Eq(s.Mul(x, x), s.Int64(2))); got != sat.Unknown {
		t.Errorf("got %s", got)
	}
}

func TestIntervalOperationsKeepEveryPoint(t *testing.T) {
	random := rand.New(rand.NewPCG(7, 8))
	value := func() num.Rat { return num.Frac(num.I(random.Int64N(9)-4), num.I(1+random.Int64N(3))) }
	around := func(v num.Rat) interval {
		reach := func() num.Ext {
			if distance := value().Abs(); random.IntN(5) > 0 {
				return end(distance, !distance.IsZero() && random.IntN(2) == 0, -1)
			}
			return num.PosInf()
		}
		return interval{reach().Neg(), reach()}.add(point(v))
	}
	for range 20_000 {
		x, y := value(), value()
		a, b := around(x), around(y)
		if !a.mul(b).contains(x.Mul(y)) || !a.square().contains(x.Mul(x)) || !a.factor(around(x.Mul(y)), b).contains(x) ||
			!a.root(around(x.Mul(x)).meet(a.square())).contains(x) || !a.rounded(x.IsInt()).contains(x) ||
			!a.contains(a.simplest()) || x.Den().Less(a.simplest().Den()) {
			t.Fatalf("%s in %v and %s in %v", x, a, y, b)
		}
	}
}
