// Package backend says what the layers of the solver expect of one another, so that bit-blasting,
// linearization, abstraction refinement, MaxSMT and outside solvers stack in any order.
package backend

import (
	"slices"

	"github.com/pincer/pincer/internal/solver/budget"
	"github.com/pincer/pincer/internal/solver/sat"
	"github.com/pincer/pincer/internal/solver/term"
)

// Checker decides conjunctions of formulas.
type Checker interface {
	// Check decides whether the assumptions can hold together with all that the checker knows.
	// They may have variables that are new to it.
	Check(b *budget.Budget, assumptions ...term.Term) sat.Status
	// Model returns a model after Check has answered Sat. The caller may keep it.
	Model() *term.Model
}

// Solver is an incremental solver.
type Solver interface {
	Checker
	// Assert adds a formula for good.
	Assert(formula term.Term)
	// Core returns, after Check has answered Unsat, assumptions that contradict the assertions.
	Core() []term.Term
}

// Among returns those of the formulas that are in the core, in their own order.
func Among(formulas, core []term.Term) []term.Term {
	core = slices.Clone(core)
	slices.Sort(core)
	return slices.DeleteFunc(slices.Clone(formulas), func(f term.Term) bool {
		_, found := slices.BinarySearch(core, f)
		return !found
	})
}

// Preimage returns the originals whose translations, at the same index, are in the core.
func Preimage(originals, translations, core []term.Term) []term.Term {
	var inCore term.Map[bool]
	for _, t := range core {
		inCore.Set(t, true)
	}
	var found []term.Term
	for i, t := range translations {
		if inCore.Get(t) {
			found = append(found, originals[i])
		}
	}
	return found
}

// Satisfies reports whether all the formulas hold in the model.
func Satisfies(m *term.Model, formulas []term.Term) bool {
	return !slices.ContainsFunc(formulas, func(f term.Term) bool { return !m.Holds(f) })
}

// Conjuncts splits formulas at their outermost conjunctions, and drops repetitions.
func Conjuncts(s *term.Store, formulas []term.Term) []term.Term {
	var conjuncts []term.Term
	var seen term.Map[bool]
	stack := slices.Clone(formulas)
	slices.Reverse(stack)
	for len(stack) > 0 {
		f := stack[len(stack)-1]
		stack = stack[:len(stack)-1]
		if seen.Get(f) || f == term.True {
			continue
		}
		seen.Set(f, true)
		inner, negated := s.Unsigned(f)
		if kind := s.Kind(inner); !negated && kind != term.And || negated && kind != term.Or {
			conjuncts = append(conjuncts, f)
			continue
		}
		for _, a := range slices.Backward(s.Args(inner)) {
			if negated {
				a = s.Not(a)
			}
			stack = append(stack, a)
		}
	}
	return conjuncts
}
