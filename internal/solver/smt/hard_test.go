package smt

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/pincer/pincer/internal/solver/backend"
	"github.com/pincer/pincer/internal/solver/budget"
	"github.com/pincer/pincer/internal/solver/num"
	"github.com/pincer/pincer/internal/solver/term"
)

func fresh(st *term.Store, n int, sort term.Sort) (vars []term.Term) {
	for range n {
		vars = append(vars, st.Fresh("x", sort))
	}
	return vars
}

// agree puts one query to two solvers, of which the second is the reference, and returns the answer.
func agree(t *testing.T, check func() Status, s, reference *Solver, assumptions []term.Term) Status {
	t.Helper()
	status := check()
	if status == Sat && !backend.Satisfies(s.Model(), slices.Concat(s.Assertions(), assumptions)) ||
		status == Unsat && reference.Check(nil, s.Core()...) != Unsat || status == Unknown {
		t.Fatalf("wrongly %s", status)
	}
	return status
}

func TestMatrixAgreesWithSimplex(t *testing.T) {
	answers := map[Status]int{}
	for seed := range uint64(100) {
		random, st := rand.New(rand.NewPCG(seed, 0)), term.NewStore()
		sort := []term.Sort{term.Int, term.Real}[seed%2]
		vars := append(fresh(st, 6, sort), st.Int64(0))
		atom := func() term.Term {
			relation := []func(a, b term.Term) term.Term{st.Le, st.Lt, st.Eq, st.Gt}[random.IntN(4)]
			i := random.IntN(len(vars))
			return relation(st.Sub(vars[i], vars[(i+1+random.IntN(6))%len(vars)]), st.Int64(random.Int64N(7)-3))
		}
		s, reference := New(st), New(st)
		for range 3 {
			for range 7 {
				clause := st.Or(atom(), st.Iff(atom(), atom()))
				s.Assert(clause)
				reference.Assert(clause)
			}
			assumptions := []term.Term{atom(), atom(), st.Or(atom(), atom()), atom()}
			answers[agree(t, func() Status {
				s.Check(budget.Steps(0), assumptions...)
				s.budget = nil
				if s.newDifferences() == nil {
					t.Fatalf("seed %d is not taken for difference logic", seed)
				}
				return s.persist()
			}, s, reference, assumptions)]++
		}
	}
	if answers[Sat] < 50 || answers[Unsat] < 50 {
		t.Errorf("the formulas are one-sided: %v", answers)
	}
}

func TestDistinctAgreesWithItsPairs(t *testing.T) {
	answers := map[Status]int{}
	for seed := range uint64(8) {
		random, st := rand.New(rand.NewPCG(seed, 0)), term.NewStore()
		vars := fresh(st, 64, term.Int)
		atom := func() term.Term {
			relation := []func(a, b term.Term) term.Term{st.Le, st.Eq}[random.IntN(2)]
			return relation(vars[random.IntN(5)], st.AddConst(vars[random.IntN(5)], num.R(random.Int64N(3)-1)))
		}
		// The other variables are free to differ.
		s, reference := New(st), New(st)
		s.Assert(st.Distinct(vars...))
		reference.Assert(st.Pairwise(vars[:5]))
		for range 12 {
			assumptions := []term.Term{atom(), st.Or(atom(), atom()), st.Or(atom(), atom()), atom()}
			answers[agree(t, func() Status { return s.Check(nil, assumptions...) }, s, reference, assumptions)]++
		}
		if len(s.aside) != 1 {
			t.Errorf("seed %d: the pairs were encoded", seed)
		}
	}
	st := term.NewStore()
	vars, s := fresh(st, 64, term.Real), New(st)
	if tie := st.Eq(vars[3], vars[40]); s.Check(nil, st.Or(st.Distinct(vars...), st.Not(tie)), tie) != Unsat {
		t.Error("a Distinct under a disjunction allows a tie")
	}
	if answers[Sat] < 15 || answers[Unsat] < 15 {
		t.Errorf("the formulas are one-sided: %v", answers)
	}
}

func TestMaximumDoesNotRestOnTheGuessedOrder(t *testing.T) {
	st := term.NewStore()
	vars, s := fresh(st, 64, term.Int), New(st)
	s.Assert(st.Distinct(vars...))
	for _, v := range vars {
		s.Assert(st.AtMost(v, num.R(1000)))
	}
	s.Observe(vars[0])
	if s.Check(nil) != Sat {
		t.Fatal("no model")
	}
	if ceiling := s.Ceiling(vars[0]); ceiling.Less(num.R(1000).Ext()) {
		t.Errorf("the ceiling is %s", ceiling)
	}
	if best := s.Maximize(nil, vars[0]); best.Global && best.Limit.Less(num.R(1000).Ext()) || !backend.Satisfies(s.Model(), s.Assertions()) {
		t.Errorf("got %+v, or a wrong model", best)
	}
}
