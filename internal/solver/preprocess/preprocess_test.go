package preprocess

import (
	"slices"
	"testing"

	"github.com/pincer/pincer/internal/solver/budget"
	"github.com/pincer/pincer/internal/solver/internal/randterm"
	"github.com/pincer/pincer/internal/solver/num"
	"github.com/pincer/pincer/internal/solver/term"
)

// step returns the next state of a random machine: a switch over the last, with tests in its arms.
func step(g *randterm.Generator, state term.Term) term.Term {
	s, next := g.Store, state
	for range 4 {
		arm := []term.Term{s.Int64(g.Int64N(5)), s.AddConst(state, num.R(1)), s.Ite(g.Formula(0), s.Int64(g.Int64N(5)), state)}[g.IntN(3)]
		next = s.Ite(s.Eq(state, s.Int64(g.Int64N(5))), arm, next)
	}
	return next
}

func TestLiftingKeepsTheMeaning(t *testing.T) {
	lifted := 0
	for seed := range uint64(300) {
		g := randterm.New(seed, 2, 0)
		s := g.Store
		state := step(g, step(g, step(g, s.Ite(g.Flags[0], s.Int64(1), []term.Term{s.Int64(0), g.Numbers[0]}[seed%2]))))
		before := []term.Term{s.Le(state, s.Int64(2)), s.Eq(state, g.Numbers[1]), g.Formula(3)}
		after := LiftCases(budget.Steps([]int64{budget.Unlimited, budget.Unlimited, 200}[seed%3]), s, before)
		for _, m := range g.Points(2) {
			if !slices.EqualFunc(before, after, func(a, b term.Term) bool { return m.Holds(a) == m.Holds(b) }) {
				t.Fatalf("seed %d: the meaning changed", seed)
			}
		}
		if s.Features(before[0])&^s.Features(after[0])&term.HasIte != 0 {
			lifted++
		}
	}
	if lifted < 100 {
		t.Errorf("only %d machines became Boolean", lifted)
	}
}

func TestLemmasFollowFromTheFormulas(t *testing.T) {
	found := 0
	for seed := range uint64(200) {
		g := randterm.New(seed, 3-int(seed%2), int(seed%2))
		s := g.Store
		atom := func() term.Term {
			operands := append([]term.Term{s.Int64(0)}, g.Numbers...)
			relation := []func(a, b term.Term) term.Term{s.Le, s.Lt, s.Le, s.Eq, s.Ne}[g.IntN(5)]
			return relation(operands[g.IntN(4)], s.AddConst(operands[g.IntN(4)], num.R(g.Int64N(3)-1)))
		}
		formulas := []term.Term{atom(), s.And(atom(), s.Or(s.And(atom(), atom()), atom())), s.Not(s.And(atom(), s.Or(atom(), atom())))}
		lemmas := Dilemmas(budget.Steps(10<<(seed%16)), s, formulas)
		found += len(lemmas)
		claim := s.Implies(s.And(formulas...), s.And(lemmas...))
		for _, m := range g.Points(2) {
			if last := g.Numbers[2]; s.Sort(last) == term.Real {
				m.Set(last, m.Eval(last).Add(m.Eval(g.Flags[0]).Quo(num.R(2))))
			}
			if !m.Holds(claim) {
				t.Fatalf("seed %d: %s is not valid", seed, s.String(claim))
			}
		}
	}
	if found < 50 {
		t.Errorf("only %d lemmas were found", found)
	}
}

func TestADiamondGivesItsDiagonal(t *testing.T) {
	s := term.NewStore()
	a, b, c, d := s.Var("a", term.Real), s.Var("b", term.Real), s.Var("c", term.Real), s.Var("d", term.Real)
	lemmas := Dilemmas(nil, s, []term.Term{s.Lt(a, b), s.Lt(a, c), s.Or(s.Lt(b, d), s.Lt(c, d))})
	if !slices.Equal(lemmas, []term.Term{s.Lt(a, d)}) {
		t.Errorf("got %s, want a < d", s.String(s.And(lemmas...)))
	}
}
