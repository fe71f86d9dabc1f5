package smt

import (
	"slices"

	"github.com/pincer/pincer/internal/solver/backend"
	"github.com/pincer/pincer/internal/solver/term"
)

const (
	maxGuesses = 32 // orders that one query tries before it encodes every pair
	maxTies    = 8  // the earlier terms of equal value from which one is then made to differ
)

// setAside returns the formulas without the Distincts among them, whose terms it notes.
func (s *Solver) setAside(formulas []term.Term) []term.Term {
	isDistinct := func(t term.Term) bool { return s.store.Kind(t) == term.Distinct }
	if s.options.Skeleton || !slices.ContainsFunc(formulas, isDistinct) {
		return formulas
	}
	return slices.DeleteFunc(slices.Clone(formulas), func(f term.Term) bool {
		if isDistinct(f) {
			s.aside = append(s.aside, slices.Clone(s.store.Args(f)))
		}
		return isDistinct(f)
	})
}

// checkAside decides a query with Distincts that are set aside. It guesses that their terms rise
// strictly as they are listed, which takes one atom for each term in place of two for each pair. If
// that is wrong, a model of the rest gives the next order. The simplex leaves the terms apart that can
// be, so those that are equal in that model are the pairs that matter.
func (s *Solver) checkAside(assumptions []term.Term) Status {
	for range maxGuesses {
		chain := s.chain()
		status := s.decide(slices.Concat(chain, assumptions))
		if status != Unsat || len(backend.Among(chain, s.Core())) == 0 {
			s.lits = nil // the guess is part of the implicant, but no bound on all models may rest on it
			return status
		}
		if status := s.decide(assumptions); status != Sat {
			return status
		}
		s.encodeForGood(s.reorder(s.Model()))
	}
	pairs := make([]term.Term, len(s.aside))
	for i, terms := range s.aside {
		pairs[i] = s.store.Pairwise(terms)
	}
	s.aside = nil
	s.encodeForGood(pairs)
	return s.decide(assumptions)
}

// chain says of each term that is set aside that it is below the next.
func (s *Solver) chain() (steps []term.Term) {
	for _, terms := range s.aside {
		for i := 1; i < len(terms); i++ {
			steps = append(steps, s.store.Lt(terms[i-1], terms[i]))
		}
	}
	s.budget.Spend(8 * int64(len(steps)))
	return steps
}

// reorder sorts the terms by a model, and returns disequations that it breaks.
func (s *Solver) reorder(m *term.Model) (ties []term.Term) {
	for _, terms := range s.aside {
		slices.SortStableFunc(terms, func(a, b term.Term) int { return m.Eval(a).Cmp(m.Eval(b)) })
		for i, t := range terms {
			for _, earlier := range terms[max(i-maxTies, 0):i] {
				if m.Eval(earlier).Eq(m.Eval(t)) {
					ties = append(ties, s.store.Ne(earlier, t))
				}
			}
		}
	}
	return ties
}
