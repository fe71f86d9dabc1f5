// Package functions decides formulas with uninterpreted functions, uninterpreted sorts and arrays,
// by lemmas on demand over any solver for the other theories.
//
// Each application and each read becomes a variable, and what is only compared for equality becomes
// a node of congruence closure. A model of that abstraction is judged on the terms that it needs to
// satisfy the query. Where two applications to equal values differ, or two reads that no write
// separates, lemmas exclude it; else it extends to tables and arrays. The lemmas for arrays follow
// the weak equivalences of Christ and Hoenicke, one write at a time.
//
// Every lemma is valid, so it outlasts the query and has no part in its core.
package functions

import (
	"slices"

	"github.com/pincer/pincer/internal/solver/backend"
	"github.com/pincer/pincer/internal/solver/bitvec"
	"github.com/pincer/pincer/internal/solver/budget"
	"github.com/pincer/pincer/internal/solver/sat"
	"github.com/pincer/pincer/internal/solver/term"
)

// Solver is an incremental solver for formulas with functions and arrays.
type Solver struct {
	abstraction
	inner       backend.Solver
	elimination bitvec.Elimination
	started     bool
	fresh       []term.Term // assertions that are not yet admitted
	assertions  []term.Term
	pending     []term.Term // assertions and lemmas that the inner solver has yet to see
	asserted    term.Map[bool]
	facts       term.Map[bool] // the assertions

	watched   []term.Term          // terms that every model is judged on
	unwatched []term.Term          // those that the next Lower adds to them
	witnesses term.Map[term.Term]  // by equation of arrays: that they differ at some new index
	spares    map[term.Sort]*spare // by sort of indices
	clashes   term.Map[int32]      // how often an application or a read has had the wrong value

	assumptions, lowered []term.Term // of the last query
	model                *term.Model
}

// Over returns a solver that leaves the other theories to inner. With plainNumbers, equations between
// numbers reach inner as they are, and congruence closure does not see them.
func Over(store *term.Store, inner backend.Solver, plainNumbers bool) *Solver {
	return &Solver{abstraction: newAbstraction(store, plainNumbers), inner: inner, spares: map[term.Sort]*spare{}}
}

// Assert adds a formula for good.
func (s *Solver) Assert(formula term.Term) { s.fresh = append(s.fresh, formula) }

// admit takes in the new assertions. Before the first query, it replaces the variables that they
// define, so that applications to equal terms become one, and reads meet the writes before them.
func (s *Solver) admit() {
	if !s.started {
		s.started, s.fresh = true, s.elimination.Run(s.Store, nil, s.fresh)
	}
	for _, formula := range backend.Conjuncts(s.Store, s.simplify(s.fresh)) {
		s.assertions = append(s.assertions, formula)
		s.facts.Set(formula, true)
		s.learn(formula)
	}
	s.fresh = nil
}

func (s *Solver) simplify(terms []term.Term) []term.Term {
	simplified := make([]term.Term, len(terms))
	for i, t := range terms {
		simplified[i] = s.elimination.Apply(t)
	}
	return simplified
}

// Size returns the number of terms that the solver has met. It keeps the lemmas about all of them.
func (s *Solver) Size() int { return s.size }

// learn passes a formula on, unless that has been done.
func (s *Solver) learn(formula term.Term) {
	if !s.asserted.Get(formula) {
		s.asserted.Set(formula, true)
		s.pending = append(s.pending, formula)
	}
}

// watch has later models judged on a term too.
func (s *Solver) watch(t term.Term) {
	if !slices.Contains(s.watched, t) {
		s.unwatched = append(s.unwatched, t)
	}
}

// Check decides whether the assumptions can hold together with the assertions.
func (s *Solver) Check(b *budget.Budget, assumptions ...term.Term) sat.Status {
	s.assumptions = append(s.assumptions[:0], assumptions...)
	b = b.Sub(budget.Unlimited) // counts from 0
	for g := (guess{}); ; {
		s.lowered = s.Lower(assumptions)
		if status := g.check(b, s.inner, s.lowered); status != sat.Sat {
			return status
		}
		verdict := s.Judge(s.inner.Model(), assumptions)
		if s.model = verdict.Model; s.model != nil {
			return sat.Sat
		}
		if !verdict.Refuted || b.Exhausted() {
			return sat.Unknown
		}
		g.add(s.Store, verdict.trial.ties)
	}
}

// Model returns a model after Check has answered Sat.
func (s *Solver) Model() *term.Model { return s.model }

// Core returns, after Check has answered Unsat, assumptions that contradict the assertions.
func (s *Solver) Core() []term.Term {
	return backend.Preimage(s.assumptions, s.lowered, s.inner.Core())
}

// Lower brings the inner solver up to date, and returns what stands there for some terms that are
// not opaque.
func (s *Solver) Lower(terms []term.Term) []term.Term {
	s.admit()
	terms = s.simplify(terms)
	s.translate(slices.Concat(s.pending, s.unwatched), terms)
	s.watched, s.unwatched = append(s.watched, s.unwatched...), nil
	for _, formula := range s.pending {
		s.inner.Assert(s.image(formula))
	}
	for _, definition := range s.definitions {
		s.inner.Assert(definition)
	}
	s.pending, s.definitions = s.pending[:0], s.definitions[:0]
	lowered := make([]term.Term, len(terms))
	for i, t := range terms {
		lowered[i] = s.image(t)
	}
	return lowered
}

// Verdict is the judgment of a model of the inner solver.
type Verdict struct {
	Model   *term.Model // its extension to functions and arrays, if it has one
	Refuted bool        // it has none, and the next Lower takes a step toward excluding it
	trial   *trial
}

// Judge extends a model of the inner solver to one in which the assertions hold, and the roots, which
// the last Lower was given, keep their values.
func (s *Solver) Judge(inner *term.Model, roots []term.Term) Verdict {
	roots = s.simplify(roots)
	t := newTrial(s, inner, roots)
	t.collect(slices.Concat(s.assertions, s.watched, roots))
	t.checkFunctions()
	t.checkArrays()
	if !t.failed {
		if m := t.extend(); !t.failed {
			s.elimination.Extend(m)
			return Verdict{Model: m, trial: t}
		}
	}
	return Verdict{Refuted: len(s.pending)+len(s.unwatched) > 0, trial: t}
}
