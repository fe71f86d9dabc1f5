package bitvec_test

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/pincer/pincer/internal/solver/backend"
	"github.com/pincer/pincer/internal/solver/bitvec"
	"github.com/pincer/pincer/internal/solver/budget"
	"github.com/pincer/pincer/internal/solver/num"
	"github.com/pincer/pincer/internal/solver/sat"
	"github.com/pincer/pincer/internal/solver/term"
)

type generator struct {
	*rand.Rand
	*term.Store
	width int
	vars  []term.Term
}

func (g generator) word(depth int) term.Term {
	if depth == 0 {
		if g.IntN(4) == 0 {
			return g.BV(g.width, num.I(g.Int64N(32)))
		}
		return g.vars[g.IntN(len(g.vars))]
	}
	a, b, cut := g.word(g.IntN(depth)), g.word(g.IntN(depth)), g.IntN(g.width)
	choices := []term.Term{
		g.BVAdd(a, b), g.BVSub(a, b), g.BVMul(a, b), g.BVScale(num.I(g.Int64N(32)), a), g.BVNot(a),
		g.BVAnd(a, b), g.BVOr(a, b), g.BVXor(a, b), g.BVUdiv(a, b), g.BVUrem(a, b), g.BVSdiv(a, b), g.BVSmod(a, b),
		g.BVShl(a, b), g.BVLshr(a, b), g.BVAshr(a, b), g.Ite(g.BVSlt(a, b), a, b),
		g.BVExtract(g.BVConcat(a, b), cut+g.width-1, cut), g.BVSignExtend(g.BVExtract(a, cut, 0), g.width),
		g.BVFromInt(g.Sub(g.BVToInt(a), g.Div(g.BVToSignedInt(b), g.Store.Int64(2))), g.width),
	}
	return choices[g.IntN(len(choices))]
}

func (g generator) formula() term.Term {
	a, b := g.word(g.IntN(3)), g.word(3)
	return []term.Term{
		g.Eq(a, b), g.Eq(a, b), g.Ne(a, b), g.BVUlt(a, b), g.BVSle(a, b),
		g.Iff(g.BVSign(a), g.BVBit(b, 0)), g.Ite(g.BVSign(g.word(1)), g.Eq(g.vars[0], a), g.Eq(g.vars[0], b)),
	}[g.IntN(7)]
}

func (g generator) satisfiable(formulas []term.Term) bool {
	for point := range int64(1) << (g.width * len(g.vars)) {
		m := g.NewModel()
		for i, v := range g.vars {
			m.Set(v, num.R(point>>(i*g.width)&(1<<g.width-1)))
		}
		if backend.Satisfies(m, formulas) {
			return true
		}
	}
	return false
}

func TestAgainstBruteForce(t *testing.T) {
	answers := map[sat.Status]int{}
	for seed := range uint64(200) {
		g := generator{Rand: rand.New(rand.NewPCG(seed, 0)), Store: term.NewStore(), width: 1 + int(seed%5)}
		for range min(3, 10/g.width) {
			g.vars = append(g.vars, g.Fresh("x", term.BitVec(g.width)))
		}
		solver, assertions := bitvec.New(g.Store), []term.Term(nil)
		for round := range 3 {
			for range 2 - round {
				assertions = append(assertions, g.formula())
				solver.Assert(assertions[len(assertions)-1])
			}
			assumptions := []term.Term{g.formula(), g.formula()}
			status := solver.Check(nil, assumptions...)
			answers[status]++
			if status == sat.Sat && !backend.Satisfies(solver.Model(), slices.Concat(assertions, assumptions)) ||
				status == sat.Unsat && g.satisfiable(slices.Concat(assertions, solver.Core())) || status == sat.Unknown {
				t.Fatalf("seed %d, round %d: wrongly %s", seed, round, status)
			}
		}
	}
	if answers[sat.Sat] < 100 || answers[sat.Unsat] < 100 {
		t.Errorf("the formulas are one-sided: %v", answers)
	}
}

func TestDefinitionsAreSubstituted(t *testing.T) {
	s := term.NewStore()
	word := func() term.Term { return s.Fresh("w", term.BitVec(64)) }
	x, y, z, sum, product := word(), word(), word(), word(), word()
	solver := bitvec.New(s)
	solver.Assert(s.And(s.Eq(product, s.BVMul(x, sum)), s.Eq(s.BVSub(sum, y), z)))
	if got := solver.Check(budget.Steps(10_000), s.Ne(product, s.BVAdd(s.BVMul(x, y), s.BVMul(x, z)))); got != sat.Unsat {
		t.Errorf("got %s without search, want unsat", got)
	}
}

func TestBlastingStopsAndResumes(t *testing.T) {
	s := term.NewStore()
	x, y := s.Fresh("x", term.BitVec(12)), s.Fresh("y", term.BitVec(12))
	formula := s.And(s.Eq(s.BVMul(x, y), s.BV(12, num.I(391))), s.Eq(s.BVUdiv(x, y), s.BV(12, num.I(1))))
	solver := bitvec.New(s)
	solver.Assert(formula)
	for steps := int64(1); steps < 2000; steps += 100 {
		if got := solver.Check(budget.Steps(steps)); got == sat.Unsat {
			t.Fatalf("unsat after %d steps", steps)
		}
	}
	if got := solver.Check(nil); got != sat.Sat || !solver.Model().Holds(formula) {
		t.Errorf("got %s, want a model", got)
	}
}

func TestBlastingEndsAtABooleanContradiction(t *testing.T) {
	s := term.NewStore()
	solver, x := bitvec.New(s), s.Fresh("x", term.BitVec(64))
	var atoms []term.Term
	for range 100 {
		atoms = append(atoms, s.BVUlt(s.BVMul(x, s.Fresh("y", term.BitVec(64))), x))
		solver.Assert(atoms[len(atoms)-1])
	}
	solver.Assert(s.Not(s.And(atoms[98:]...)))
	if got := solver.Check(budget.Steps(3_000_000)); got != sat.Unsat {
		t.Errorf("got %s, want unsat", got)
	}
}

func TestEqualOperandsGiveEqualProducts(t *testing.T) {
	s := term.NewStore()
	word := func() term.Term { return s.Fresh("w", term.BitVec(32)) }
	x, y, z := word(), word(), word()
	if got := bitvec.New(s).Check(budget.Steps(10_000_000), s.BVUle(x, z), s.BVUle(z, x), s.Ne(s.BVMul(x, y), s.BVMul(y, z))); got != sat.Unsat {
		t.Errorf("got %s, want unsat", got)
	}
}
