package stalmarck

import (
	"fmt"
	"testing"

	"github.com/pincer/pincer/internal/domains"
	"github.com/pincer/pincer/internal/domains/polyhedra"
	"github.com/pincer/pincer/internal/domains/tcm"
	"github.com/pincer/pincer/internal/solver/budget"
	"github.com/pincer/pincer/internal/solver/num"
	"github.com/pincer/pincer/internal/solver/term"
	"github.com/pincer/pincer/internal/transformers"
)

type diamond func(s *term.Store, from, left, right, to term.Term) term.Term

func ordered(s *term.Store, from, left, right, to term.Term) term.Term {
	return s.And(s.Lt(from, left), s.Lt(from, right), s.Or(s.Lt(left, to), s.Lt(right, to)))
}

func equal(s *term.Store, from, left, right, to term.Term) term.Term {
	return s.Or(s.And(s.Eq(from, left), s.Eq(left, to)), s.And(s.Eq(from, right), s.Eq(right, to)))
}

// chain returns n diamonds in a row, with a relation between its ends.
func chain(n int, sort term.Sort, shape diamond, ends func(*term.Store, term.Term, term.Term) term.Term) (*term.Store, term.Term) {
	s := term.NewStore()
	first := s.Fresh("a", sort)
	last, parts := first, []term.Term(nil)
	for range n {
		next := s.Fresh("a", sort)
		last, parts = next, append(parts, shape(s, last, s.Fresh("b", sort), s.Fresh("c", sort), next))
	}
	return s, s.And(append(parts, ends(s, first, last))...)
}

func TestRefuteChains(t *testing.T) {
	for _, sort := range []term.Sort{term.Int, term.Real} {
		for i, c := range []struct {
			shape diamond
			ends  func(*term.Store, term.Term, term.Term) term.Term
			want  bool
		}{{ordered, (*term.Store).Gt, true}, {ordered, (*term.Store).Lt, false}, {equal, (*term.Store).Ne, true}, {equal, (*term.Store).Le, false}} {
			s, formula := chain(30, sort, c.shape, c.ends)
			if got := Refute(s, formula, 1, budget.Steps(1_000_000)); got != c.want {
				t.Errorf("case %d over %v: refuted = %v", i, sort, got)
			}
		}
	}
}

func TestStepsAreLinearInTheChain(t *testing.T) {
	steps := func(n int) int64 {
		s, formula := chain(n, term.Real, ordered, (*term.Store).Gt)
		b := budget.Steps(budget.Unlimited)
		if !Refute(s, formula, 1, b) {
			t.Fatalf("%d diamonds are not refuted", n)
		}
		return b.Used()
	}
	if short, long := steps(30), steps(300); long > 11*short {
		t.Errorf("30 diamonds take %d steps, and 300 take %d", short, long)
	}
}

func BenchmarkDiamonds(b *testing.B) {
	for _, n := range []int{10, 25, 100, 250, 1000} {
		b.Run(fmt.Sprint(n), func(b *testing.B) {
			s, formula := chain(n, term.Real, ordered, (*term.Store).Gt)
			for b.Loop() {
				if !Refute(s, formula, 1, nil) {
					b.Fatal("not refuted")
				}
			}
		})
	}
}

func TestDeeperSplitsFindMore(t *testing.T) {
	s := term.NewStore()
	x, p, q := s.Var("x", term.Int), s.Var("p", term.Bool), s.Var("q", term.Bool)
	var cases []term.Term
	for i, guard := range []term.Term{s.And(p, q), s.And(p, s.Not(q)), s.And(s.Not(p), q), s.And(s.Not(p), s.Not(q))} {
		cases = append(cases, s.Implies(guard, s.AtMost(x, num.R(int64(i)))))
	}
	problem := &transformers.Problem{Store: s, Formula: cases, Dims: []term.Term{x}}
	for _, top := range []domains.Value{polyhedra.Top(domains.Integers(1)), tcm.New(domains.Integers(1), tcm.Intervals([]int{0})).Top()} {
		for k, want := range map[int]string{0: "[]", 2: "[x0 <= 3]"} {
			if got := fmt.Sprint(Alpha(problem, top, Options{K: k}).Constraints()); got != want {
				t.Errorf("%d-assume in %T gives %s, want %s", k, top, got, want)
			}
		}
	}
}
