// Package bitvec decides formulas over bit-vectors, alone or mixed with other theories.
//
// The term store has already rewritten them at the word level. Here, variables that the assertions
// define are eliminated, arithmetic on nothing but the values of bit-vectors becomes theirs, and what is
// left is blasted: each bit becomes a Boolean term, so equal gates are shared by construction. Another
// solver decides the result.
package bitvec

import (
	"github.com/pincer/pincer/internal/solver/backend"
	"github.com/pincer/pincer/internal/solver/budget"
	"github.com/pincer/pincer/internal/solver/sat"
	"github.com/pincer/pincer/internal/solver/smt"
	"github.com/pincer/pincer/internal/solver/term"
)

// Solver is an incremental solver for formulas with bit-vectors.
type Solver struct {
	store       *term.Store
	inner       backend.Solver
	blaster     blaster
	elimination Elimination
	numbers     numbers
	started     bool        // variables are eliminated only before the first query
	pending     []term.Term // assertions that the inner solver has yet to see

	assumptions, lowered []term.Term // of the last query
}

// New returns a solver for bit-vectors with linear arithmetic.
func New(store *term.Store) *Solver { return Over(store, smt.New(store)) }

// Over returns a solver that leaves everything but bit-vectors to inner.
func Over(store *term.Store, inner backend.Solver) *Solver {
	return &Solver{store: store, inner: inner, numbers: numbers{Store: store}, blaster: blaster{circuits: circuits{Store: store}}}
}

// Assert adds a formula for good.
func (s *Solver) Assert(formula term.Term) { s.pending = append(s.pending, formula) }

// Check decides whether the assumptions can hold together with the assertions.
func (s *Solver) Check(b *budget.Budget, assumptions ...term.Term) sat.Status {
	lowered, ok := s.Lower(b, assumptions)
	if !ok {
		return sat.Unknown
	}
	s.assumptions, s.lowered = append(s.assumptions[:0], assumptions...), lowered
	if len(s.blaster.hard) > max(s.blaster.compared, 1) {
		first := b.Sub(easySteps)
		if status := s.inner.Check(first, lowered...); status != sat.Unknown || b.Exhausted() {
			return status
		}
		for _, lemma := range s.blaster.congruence() {
			s.inner.Assert(lemma)
		}
	}
	return s.inner.Check(b, lowered...)
}

// Model returns a model after Check has answered Sat.
func (s *Solver) Model() *term.Model { return s.Lift(s.inner.Model()) }

// Core returns, after Check has answered Unsat, assumptions that contradict the assertions.
func (s *Solver) Core() []term.Term {
	return backend.Preimage(s.assumptions, s.lowered, s.inner.Core())
}

// Lower brings the inner solver up to date, and returns what stands there for some Boolean or
// arithmetic terms. It reports false if the budget ran out or the circuits grew too large.
func (s *Solver) Lower(b *budget.Budget, terms []term.Term) ([]term.Term, bool) {
	if !s.started {
		s.started = true
		s.pending = s.elimination.Run(s.store, b, s.pending)
	}
	before := s.blaster.gates
	for all, looked := s.pending, false; len(s.pending) > 0; s.pending = s.pending[1:] {
		if !looked && s.blaster.gates-before > manyGates {
			looked = true
			if s.plainlyFalse(b, all) {
				s.pending = []term.Term{term.False}
			}
		}
		t, ok := s.blaster.lower(b, s.simplify(s.pending[0]))
		if !ok {
			return nil, false
		}
		s.inner.Assert(t)
	}
	lowered := make([]term.Term, len(terms))
	for i, t := range terms {
		var ok bool
		if lowered[i], ok = s.blaster.lower(b, s.simplify(t)); !ok {
			return nil, false
		}
	}
	s.blaster.restate()
	for _, link := range s.blaster.links {
		s.inner.Assert(link)
	}
	s.blaster.links = nil
	return lowered, true
}

// manyGates is the size of circuit from which on it pays to ask whether the rest is needed.
const manyGates = 1 << 15

// plainlyFalse reports whether formulas are quickly seen to contradict each other, whatever their atoms mean.
func (s *Solver) plainlyFalse(b *budget.Budget, formulas []term.Term) bool {
	return smt.NewWith(s.store, smt.Options{Skeleton: true}).Check(b.Sub(manyGates), formulas...) == sat.Unsat
}

func (s *Solver) simplify(t term.Term) term.Term { return s.numbers.rewrite(s.elimination.Apply(t)) }

// Word returns, after Lower, a bit-vector whose signed value is an arithmetic term. That takes a term
// whose only unknowns are the values of bit-vectors; for any other it returns None.
func (s *Solver) Word(t term.Term) term.Term {
	x := s.numbers.of(s.simplify(t))
	if !x.fromWord {
		return term.None
	}
	return s.numbers.resize(x, x.width()+1)
}

// Mixed reports whether Lower has tied integers to bits.
func (s *Solver) Mixed() bool { return len(s.blaster.values.leaves) > 0 }

// Lift turns a model of the inner solver into one of the original formulas.
func (s *Solver) Lift(inner *term.Model) *term.Model {
	m := s.blaster.lift(inner)
	s.elimination.Extend(m)
	return m
}
