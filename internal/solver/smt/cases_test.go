package smt

import (
	"context"
	"fmt"
	"slices"
	"testing"

	"github.com/pincer/pincer/internal/solver/budget"
	"github.com/pincer/pincer/internal/solver/num"
	"github.com/pincer/pincer/internal/solver/sat"
	"github.com/pincer/pincer/internal/solver/term"
)

// diamonds returns a chain of n diamonds, and the formula that closes it into a cycle.
func diamonds(st *term.Store, n int) (chain, closing term.Term) {
	first := st.Fresh("a", term.Real)
	a, parts := first, []term.Term{}
	for range n {
		b, c, next := st.Fresh("b", term.Real), st.Fresh("c", term.Real), st.Fresh("a", term.Real)
		parts = append(parts, st.Lt(a, b), st.Lt(a, c), st.Or(st.Lt(b, next), st.Lt(c, next)))
		a = next
	}
	return st.And(parts...), st.Lt(a, first)
}

func TestDiamondsUnderAssumptionsAreRefutedAndRetracted(t *testing.T) {
	st := term.NewStore()
	chain, closing := diamonds(st, 200)
	s := New(st)
	if status := s.Check(budget.Steps(2e7), chain, closing); status != Unsat || len(s.Core()) != 2 {
		t.Fatalf("got %v with a core of %d", status, len(s.Core()))
	}
	for _, half := range []term.Term{chain, closing} {
		if s.Check(nil, half) != Sat || !s.Model().Holds(half) {
			t.Error("what was learned from both assumptions holds for one alone")
		}
	}
}

func BenchmarkDiamonds(b *testing.B) {
	for _, n := range []int{10, 25, 100, 300, 1000} {
		b.Run(fmt.Sprint(n), func(b *testing.B) {
			var spent *budget.Budget
			for b.Loop() {
				st := term.NewStore()
				s := New(st)
				s.Assert(st.And(diamonds(st, n)))
				if spent = budget.Steps(budget.Unlimited); s.Check(spent) != Unsat {
					b.Fatal("not refuted")
				}
			}
			b.ReportMetric(float64(spent.Used()), "steps/op")
		})
	}
}

func TestProductsNeverGiveAWrongModel(t *testing.T) {
	st := term.NewStore()
	x := st.Var("x", term.Int)
	square := st.Mul(x, x)
	negative := st.AtMost(square, num.R(-1))
	if status := New(st).Check(nil, negative); status != Unknown {
		t.Errorf("x·x < 0 is %v", status)
	}
	if status := New(st).Check(nil, negative, st.AtLeast(square, num.R(0))); status != Unsat {
		t.Errorf("a contradiction over x·x is %v", status)
	}
}

func TestEachOrderKeepsItsOwnLiteral(t *testing.T) {
	st := term.NewStore()
	x, flag := st.Var("x", term.Int), st.Var("flag", term.Bool)
	mixed, late := st.AtMost(x, num.R(5)), st.AtMost(st.Var("y", term.Int), num.R(5))
	for order, want := range map[Order][]term.Term{
		TheoryFirst: {flag}, InputOrder: {late}, PureFirst: {mixed}, KeepAll: {flag, mixed, late},
	} {
		s := NewWith(st, Options{DontCare: order})
		s.Assert(st.Or(flag, mixed, late))
		s.Check(nil)
		// Make all three true, and the negation of one of them occur, without making any of them needed.
		s.activate(s.literal(mixed).Not())
		s.implicant.valid = false
		s.generalize(func(l sat.Lit) bool { return !l.Negated() == (s.nodes[l.Var()].kind != and) })
		if got := s.Implicant(); !slices.Equal(slices.Sorted(slices.Values(got)), want) {
			t.Errorf("order %d keeps %s", order, st.String(st.And(got...)))
		}
	}
}

func TestSkeletonIgnoresArithmetic(t *testing.T) {
	st := term.NewStore()
	x := st.Var("x", term.Real)
	both := st.And(st.AtMost(x, num.R(0)), st.AtLeast(x, num.R(1)))
	s := NewWith(st, Options{Skeleton: true})
	if s.Assert(both); s.Check(nil) != Sat || st.And(s.Implicant()...) != both {
		t.Fatal("the skeleton must hand out both atoms")
	}
	if s.Assert(st.Not(st.And(s.Implicant()...))); s.Check(nil) != Unsat {
		t.Error("the blocked implicant came back")
	}
}

func TestOldQueriesDoNotSlowNewOnes(t *testing.T) {
	st := term.NewStore()
	x, y := st.Var("x", term.Int), st.Var("y", term.Int)
	s := New(st)
	s.Assert(st.Or(st.Lt(x, y), st.Gt(x, st.Add(y, y))))
	cost := func(i int64) int64 {
		spent := budget.Steps(budget.Unlimited)
		if s.Check(spent, st.Or(st.AtLeast(st.Add(x, st.Scale(num.R(i), y)), num.R(i)), st.AtLeast(x, num.R(i)))) != Sat {
			t.Fatalf("query %d has a model", i)
		}
		return spent.Used()
	}
	var halves [2]int64
	for i := range int64(2000) {
		halves[i/1000] += cost(i)
	}
	if 2*halves[1] > 3*halves[0] {
		t.Errorf("the first thousand queries took %d steps, the second %d", halves[0], halves[1])
	}
}

func TestCancellationEndsASearch(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	st := term.NewStore()
	chain, closing := diamonds(st, 20)
	s := New(st)
	if status := s.Check(budget.New(ctx, budget.Unlimited), chain, closing); status != Unknown || s.Check(nil, chain, closing) != Unsat {
		t.Errorf("a canceled search said %v, or spoiled the next", status)
	}
}
