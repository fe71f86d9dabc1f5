package bitvec_test

import (
	"math/rand/v2"
	"testing"

	"github.com/pincer/pincer/internal/solver/backend"
	"github.com/pincer/pincer/internal/solver/bitvec"
	"github.com/pincer/pincer/internal/solver/budget"
	"github.com/pincer/pincer/internal/solver/num"
	"github.com/pincer/pincer/internal/solver/sat"
	"github.com/pincer/pincer/internal/solver/term"
)

// integer draws a term over the values of bit-vectors and over some other terms.
func (g generator) integer(depth int, others ...term.Term) term.Term {
	if depth == 0 {
		leaves := []term.Term{g.BVToInt(g.word(g.IntN(2))), g.BVToInt(g.word(0)), g.BVToSignedInt(g.word(0)), g.Store.Int64(g.Int64N(41) - 20)}
		leaves = append(leaves, others...)
		return leaves[g.IntN(len(leaves))]
	}
	a, b, k := g.integer(g.IntN(depth), others...), g.integer(g.IntN(depth), others...), g.Store.Int64(2+g.Int64N(40))
	choices := []term.Term{g.Add(a, b), g.Sub(a, b), g.Scale(num.R(g.Int64N(11)-5), a), g.Div(a, k), g.Mod(a, k), g.Ite(g.Lt(a, b), b, k)}
	if len(others) == 0 {
		choices = append(choices, g.Mul(a, b))
	}
	return choices[g.IntN(len(choices))]
}

func (g generator) comparison(others ...term.Term) term.Term {
	a, b, w := g.integer(g.IntN(3), others...), g.integer(g.IntN(3), others...), g.word(1)
	return []term.Term{
		g.Le(a, b), g.Lt(a, b), g.Eq(a, b), g.Ne(a, b),
		g.Eq(g.BVFromInt(a, g.width), w), g.BVUlt(g.BVFromInt(a, g.width), w), g.BVSlt(g.word(1), w), g.BVUlt(g.word(1), w),
	}[g.IntN(8)]
}

func (g generator) anyPoint() *term.Model {
	m := g.NewModel()
	for _, v := range g.vars {
		m.Set(v, num.R(g.Int64N(1<<g.width)))
	}
	return m
}

func TestWordsEqualTheirIntegers(t *testing.T) {
	converted := 0
	for seed := range uint64(1000) {
		g := generator{Rand: rand.New(rand.NewPCG(seed, 1)), Store: term.NewStore(), width: 1 + int(seed%7)}
		g.vars = []term.Term{g.Fresh("x", term.BitVec(g.width)), g.Fresh("y", term.BitVec(g.width))}
		integer := g.integer(3)
		word := bitvec.New(g.Store).Word(integer)
		if word == term.None {
			continue
		}
		converted++
		for range 20 {
			if m := g.anyPoint(); !m.Int(word).Wrap(g.Width(word), true).Eq(m.Int(integer)) {
				t.Fatalf("seed %d: the word is %s, the integer %s", seed, m.Int(word), m.Int(integer))
			}
		}
	}
	if converted < 500 {
		t.Errorf("only %d terms have a word", converted)
	}
}

// At a point that bounds pin down, each formula must have its own value and cannot have the other. So
// no link between values and bits is too strong or too weak there.
func TestMixedFormulasAtPoints(t *testing.T) {
	for seed := range uint64(300) {
		g := generator{Rand: rand.New(rand.NewPCG(seed, 2)), Store: term.NewStore(), width: 4 + int(seed%4)}
		g.vars = []term.Term{g.Fresh("x", term.BitVec(g.width)), g.Fresh("y", term.BitVec(g.width))}
		n, solver := g.Fresh("n", term.Int), bitvec.New(g.Store)
		for range 4 {
			formula, point := g.comparison(n, n), g.anyPoint()
			point.Set(n, num.R(g.Int64N(200)-100))
			pins := []term.Term{g.Compare(term.Eq, n, point.Eval(n)), g.Iff(formula, g.Bool(point.Holds(formula)))}
			for _, v := range g.vars {
				pins = append(pins, g.Eq(v, g.BV(g.width, point.Int(v))))
			}
			if got := solver.Check(nil, pins...); got != sat.Sat || !backend.Satisfies(solver.Model(), pins) {
				t.Fatalf("seed %d: %s, or a wrong model, at a solution", seed, got)
			}
			pins[1] = g.Not(pins[1])
			if got := solver.Check(nil, pins...); got != sat.Unsat {
				t.Fatalf("seed %d: %s where there is no solution", seed, got)
			}
		}
	}
}

func TestValuesOfWideWords(t *testing.T) {
	s := term.NewStore()
	a, b, c := s.Var("a", term.BitVec(64)), s.Var("b", term.BitVec(64)), s.Var("c", term.BitVec(64))
	n, m, val, k := s.Var("n", term.Int), s.Var("m", term.Int), s.BVToInt, s.Int64
	for name, formulas := range map[string][]term.Term{
		"range":            {s.Lt(val(a), k(0))},
		"mixed range":      {s.Lt(val(a), n), s.Lt(n, k(1))},
		"order":            {s.BVUlt(a, b), s.Ge(val(a), val(b))},
		"defined":          {s.Eq(n, val(a)), s.Eq(m, val(s.BVAnd(a, b))), s.Gt(m, n)},
		"sum":              {s.Ne(val(s.BVAdd(a, b)), s.Mod(s.Add(val(a), val(b)), s.Int(num.Pow2(64))))},
		"mixed congruence": {s.Or(s.Eq(a, b), s.Eq(a, c)), s.Lt(val(a), n), s.Lt(n, val(b)), s.Lt(n, val(c))},
		"mixed sum":        {s.Lt(val(a), n), s.Lt(val(b), m), s.Lt(s.Add(n, m), k(1000)), s.BVUlt(s.BV(64, num.I(1000)), s.BVAdd(a, b))},
		"from integers":    {s.Le(n, m), s.Le(m, n), s.Ne(s.BVFromInt(n, 64), s.BVFromInt(m, 64))},
	} {
		solver := bitvec.New(s)
		for _, f := range formulas {
			solver.Assert(f)
		}
		if got := solver.Check(budget.Steps(5_000_000)); got != sat.Unsat {
			t.Errorf("%s: got %s, want unsat", name, got)
		}
	}
}
