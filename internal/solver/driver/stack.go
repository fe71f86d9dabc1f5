package driver

import (
	"cmp"
	"slices"

	"github.com/pincer/pincer/internal/solver/backend"
	"github.com/pincer/pincer/internal/solver/bitvec"
	"github.com/pincer/pincer/internal/solver/budget"
	"github.com/pincer/pincer/internal/solver/external"
	"github.com/pincer/pincer/internal/solver/functions"
	"github.com/pincer/pincer/internal/solver/maxsmt"
	"github.com/pincer/pincer/internal/solver/nonlinear"
	"github.com/pincer/pincer/internal/solver/refine"
	"github.com/pincer/pincer/internal/solver/sat"
	"github.com/pincer/pincer/internal/solver/smt"
	"github.com/pincer/pincer/internal/solver/term"
)

// Engine is a way to decide and optimize arithmetic.
type Engine uint8

// The engines.
const (
	Auto          Engine = iota // the fastest optimizer
	Symba                       // SYMBA with the assisted push
	SymbaBlackBox               // SYMBA by satisfiability queries alone
	Linear                      // linear search
	Stalmarck                   // the refuter alone, which never finds a model
	Refine                      // abstraction refinement over a solver for conjunctions
)

// Refuter reports whether it could show that a formula has no model.
type Refuter func(store *term.Store, formula term.Term, b *budget.Budget) bool

// Options choose the algorithms. The zero value is the default.
type Options struct {
	Engine   Engine
	MaxSMT   maxsmt.Engine
	Guide    nonlinear.Guide
	DontCare smt.Order
	Refuter  Refuter
	// Outside, if set, answers the queries of black-box SYMBA, or the conjunctions of Refine.
	Outside *external.Command
}

// A stack is the layers of solvers that one problem needs. It is used through the topmost.
type stack struct {
	backend.Solver
	store    *term.Store
	options  Options
	features term.Features // those that have a layer of their own

	functions *functions.Solver // the topmost layer, or nil
	words     *bitvec.Solver    // the next, or nil
	numbers   *recorder         // all that is below them
	outside   *external.Solver
	firstSize int // see cluttered
}

// A recorder remembers the assertions of a solver, whose atoms black-box SYMBA needs.
type recorder struct {
	backend.Solver
	formulas []term.Term
}

func (r *recorder) Assert(formula term.Term) {
	r.formulas = append(r.formulas, formula)
	r.Solver.Assert(formula)
}

func newStack(store *term.Store, options Options, features term.Features) *stack {
	s := &stack{store: store, options: options, features: features}
	var solver backend.Solver
	switch {
	case options.Outside != nil:
		s.outside = external.New(store, *options.Outside)
		solver = s.outside
	case features&term.HasNonlinear != 0:
		solver = nonlinear.NewGuided(store, options.Guide)
	default:
		solver = smt.NewWith(store, smt.Options{DontCare: options.DontCare})
	}
	if options.Engine == Refine {
		solver = refine.New(store, solver, options.DontCare)
	}
	s.numbers = &recorder{Solver: solver}
	s.Solver = s.numbers
	if features&term.HasBitVec != 0 {
		s.words = bitvec.Over(store, s.numbers)
		s.Solver = s.words
	}
	if features&term.HasFunction != 0 {
		// Products are refuted by substituting equations, which must be in plain sight.
		s.functions = functions.Over(store, s.Solver, features&term.HasNonlinear != 0 || options.Outside != nil)
		s.Solver = s.functions
	}
	return s
}

// clutter is how many terms the layer for functions may gain beyond twice those of its first scope.
const clutter = 200

// cluttered reports, when a scope ends, whether to start afresh. Lemmas outlast their scope, and would
// slow every later query down.
func (s *stack) cluttered() bool {
	if s.functions == nil {
		return false
	}
	s.firstSize = cmp.Or(s.firstSize, s.functions.Size())
	return s.functions.Size() > 2*s.firstSize+clutter
}

func (s *stack) close() {
	if s.outside != nil {
		s.outside.Close()
	}
}

// outcome collects the evidence for the answer to the last Check.
func (s *stack) outcome(status sat.Status) Outcome {
	switch status {
	case sat.Sat:
		return Outcome{Status: status, Model: s.Model()}
	case sat.Unsat:
		return Outcome{Status: status, Core: slices.Clone(s.Core())}
	default:
		return Outcome{}
	}
}

// lower translates terms without functions for the layers below the bit-vectors, and reports whether it could.
func (s *stack) lower(b *budget.Budget, terms []term.Term) ([]term.Term, bool) {
	if s.words == nil {
		return terms, true
	}
	return s.words.Lower(b, terms)
}

// lift translates a model of those layers, which may be nil, back.
func (s *stack) lift(m *term.Model) *term.Model {
	if s.words == nil || m == nil {
		return m
	}
	return s.words.Lift(m)
}
