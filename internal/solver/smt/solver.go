// Package smt decides formulas of linear integer and real arithmetic, incrementally, by CDCL over a
// simplex. Congruence closure decides equations between the nodes of [term.Store.Node].
//
// Every clause that the solver adds is a definition or a permanent assertion, so all that it learns
// stays true. What a query is about is a separate matter: its assertions and assumptions activate
// the literals below them, each in the polarity in which it matters. Only active variables are
// decided and only active literals reach the simplex. That makes Pop free, and leftovers of earlier
// queries harmless.
//
// Non-linear and bit-vector terms are taken for variables. Where the values that they get make the
// model wrong, the answer is Unknown.
package smt

import (
	"slices"

	"github.com/pincer/pincer/internal/solver/budget"
	"github.com/pincer/pincer/internal/solver/num"
	"github.com/pincer/pincer/internal/solver/sat"
	"github.com/pincer/pincer/internal/solver/simplex"
	"github.com/pincer/pincer/internal/solver/term"
)

// Status is the answer to a query.
type Status = sat.Status

// The answers.
const (
	Unknown = sat.Unknown
	Sat     = sat.Sat
	Unsat   = sat.Unsat
)

// Options adjust a solver. The zero value is the default.
type Options struct {
	// DontCare is the order in which literals are dropped from a Boolean model.
	DontCare Order

	// Skeleton leaves arithmetic to the caller: atoms are plain Booleans, and Sat means only that
	// Implicant would satisfy the query if its literals can hold together.
	Skeleton bool
}

// Solver holds assertions over the terms of one store. It is not safe for concurrent use.
type Solver struct {
	store   *term.Store
	options Options
	sat     *sat.Solver
	lp      *simplex.Solver
	budget  *budget.Budget // of the call in progress

	encoding
	activation
	arithmetic
	solution
	equalities *equalities // nil until it is needed

	asserted []term.Term // for good
	lifted   []term.Term // those as they were encoded
	scoped   []root      // in open scopes
	scopes   []int       // where each starts in scoped
	query    []root
	lits     []sat.Lit

	probeAfter int64
	aside      [][]term.Term // the terms of asserted Distincts that are not encoded; see checkAside
}

// New returns a solver without assertions.
func New(store *term.Store) *Solver { return NewWith(store, Options{}) }

// NewWith is New with options.
func NewWith(store *term.Store, options Options) *Solver {
	s := &Solver{store: store, options: options, sat: sat.New(), lp: simplex.New()}
	s.nodes = append(s.nodes, node{term: term.True, kind: constant})
	s.flags = append(s.flags, 0, 0)
	s.unit, s.subproblems, s.probeAfter = num.R(1), firstSubproblems, probeSteps
	if !options.Skeleton {
		s.sat.SetTheory((*theory)(s))
	}
	return s
}

// Store returns the store that the solver's terms belong to.
func (s *Solver) Store() *term.Store { return s.store }

// Assert adds a formula until the innermost open scope is popped. Asserting outside any scope lets
// the solver simplify more.
func (s *Solver) Assert(t term.Term) {
	if len(s.scopes) > 0 {
		s.scoped = s.appendConjuncts(s.scoped, t, term.None)
	} else {
		s.asserted = append(s.asserted, t)
	}
}

// Assertions returns formulas whose conjunction is what is asserted now.
func (s *Solver) Assertions() []term.Term {
	all := slices.Clone(s.asserted)
	for _, r := range s.scoped {
		if s.store.Sort(r.formula) == term.Bool {
			all = append(all, r.formula)
		}
	}
	return all
}

// Observe makes later queries account for an arithmetic term, which Maximize requires.
// It is undone like an assertion.
func (s *Solver) Observe(t term.Term) {
	if form, _, _ := s.store.Form(t); form != term.None {
		s.scoped = append(s.scoped, root{formula: form})
	}
}

// Push opens a scope.
func (s *Solver) Push() { s.scopes = append(s.scopes, len(s.scoped)) }

// Pop closes the innermost scope, and retracts what was asserted and observed in it.
func (s *Solver) Pop() {
	last := len(s.scopes) - 1
	s.scoped, s.scopes = s.scoped[:s.scopes[last]], s.scopes[:last]
}

// appendConjuncts appends t as one root, or if it is a conjunction, as one for each argument.
func (s *Solver) appendConjuncts(roots []root, t, assumption term.Term) []root {
	if s.store.Kind(t) != term.And {
		return append(roots, root{formula: t, assumption: assumption})
	}
	for _, a := range s.store.Args(t) {
		roots = append(roots, root{formula: a, assumption: assumption})
	}
	return roots
}

// Check decides whether the assertions and the assumptions have a model. It answers Unknown once the
// budget is spent, and a later call takes up the work. Assumptions that rarely change should come first.
func (s *Solver) Check(b *budget.Budget, assumptions ...term.Term) Status {
	s.budget = b
	s.forgetSolution()
	s.commitAssertions()
	if len(s.aside) > 0 {
		return s.checkAside(assumptions)
	}
	return s.decide(assumptions)
}

// decide is Check for what has been encoded.
func (s *Solver) decide(assumptions []term.Term) Status {
	s.forgetSolution()
	s.eagerFrom = s.sat.Conflicts() + lazyConflicts
	s.query = append(s.query[:0], s.scoped...)
	for _, a := range assumptions {
		s.query = s.appendConjuncts(s.query, a, a)
	}
	s.prepareQuery()
	status := s.search()
	if status == Sat && !s.trusted() && !s.satisfies(s.Model()) {
		return Unknown
	}
	return status
}

// Core returns, after Unsat, some of the assumptions that contradict the assertions.
func (s *Solver) Core() []term.Term {
	failed := make(map[sat.Lit]bool, len(s.sat.Core()))
	for _, l := range s.sat.Core() {
		failed[l] = true
	}
	var core []term.Term
	for _, r := range s.query {
		if !failed[r.lit] {
			continue
		}
		delete(failed, r.lit)
		if r.assumption != term.None && (len(core) == 0 || core[len(core)-1] != r.assumption) {
			core = append(core, r.assumption)
		}
	}
	return core
}
