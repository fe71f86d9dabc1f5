// Package optimize finds the least upper bounds of many linear terms over one formula, each on its own.
//
// The engines are those of Li, Albarghouthi, Kincaid, Gurfinkel and Chechik, "Symbolic Optimization
// with SMT Solvers". All keep, for each objective, a lower bound that models attain and an upper
// bound that none exceeds, so that they can stop at any time.
package optimize

import (
	"slices"

	"github.com/pincer/pincer/internal/solver/backend"
	"github.com/pincer/pincer/internal/solver/budget"
	"github.com/pincer/pincer/internal/solver/num"
	"github.com/pincer/pincer/internal/solver/smt"
	"github.com/pincer/pincer/internal/solver/term"
)

// Engine is an algorithm for box optimization.
type Engine uint8

// The engines.
const (
	// Symba alternates global pushes with pursuing single objectives, and has the simplex maximize
	// within the implicant of each model.
	Symba Engine = iota
	// SymbaBlackBox asks nothing but satisfiability queries.
	SymbaBlackBox
	// Linear maximizes all objectives within an implicant, demands that one be better, and repeats.
	Linear
	// OneAtATime is linear search on each objective in turn, sharing nothing but the solver.
	OneAtATime
)

// balance is the greatest share of its steps, in percent, that SYMBA spends on pursuing single
// objectives. It is the paper's best.
const balance = 40

// Objective is an Int or Real term to maximize.
type Objective struct {
	Term term.Term
	// Floor, if set, is a value that the caller has already. Only greater ones are sought, and both
	// bounds come out as at least this.
	Floor *num.Ext
	// Ceiling, if set, is a value that is enough: one that the caller knows no model exceeds, or above
	// which it does not care. The search ends on reaching it. Upper does not rest on it.
	Ceiling *num.Ext
}

// Options adjust a search.
type Options struct {
	Engine      Engine
	Assumptions []term.Term
	Witnesses   bool // keep a model for each lower bound
}

// Bound encloses the least upper bound of an objective.
type Bound struct {
	Lower, Upper num.Ext
	// Witness, if asked for, is a model in which the objective is Lower; if that is ∞ or has an ε
	// part, it is one on the way there. It is nil if no model exceeded the objective's Floor.
	Witness *term.Model
}

// Result is the outcome of a search. Its bounds hold whatever the status.
type Result struct {
	// Status is Sat if every bound is exact or has reached its ceiling,
	// Unsat if there is no model, and else Unknown.
	Status   smt.Status
	Feasible bool    // a model was seen
	Bounds   []Bound // by objective
	Queries  int
}

// Box maximizes each objective over the assertions of a solver, which stays usable.
func Box(b *budget.Budget, solver *smt.Solver, objectives []Objective, options Options) Result {
	if options.Engine == SymbaBlackBox {
		return BlackBox(b, solver.Store(), solver, solver.Assertions(), objectives, options)
	}
	solver.Push()
	defer solver.Pop()
	for _, o := range objectives {
		solver.Observe(o.Term)
	}
	a := assisted{search: newSearch(b, solver.Store(), solver, objectives, options), solver: solver}
	return a.run(a.start, a.finish)
}

// BlackBox runs black-box SYMBA over an oracle for the conjunction of the formulas. For the balance to
// work, the oracle should count its effort against the budget.
func BlackBox(b *budget.Budget, store *term.Store, oracle backend.Checker, formulas []term.Term, objectives []Objective, options Options) Result {
	x := blackBox{search: newSearch(b, store, oracle, objectives, options)}
	x.partition(slices.Concat(formulas, options.Assumptions))
	return x.run(x.absorb, func() { x.symba(x.push, x.pursue) })
}
