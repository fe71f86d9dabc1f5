// Package maxsmt finds a model that breaks soft constraints of the least total weight.
//
// It works over any incremental solver, and asserts nothing there but definitions of fresh
// variables, so the solver can be used again afterward.
package maxsmt

import (
	"math/rand/v2"
	"slices"

	"github.com/pincer/pincer/internal/solver/backend"
	"github.com/pincer/pincer/internal/solver/budget"
	"github.com/pincer/pincer/internal/solver/num"
	"github.com/pincer/pincer/internal/solver/sat"
	"github.com/pincer/pincer/internal/solver/term"
)

// Engine is a MaxSMT algorithm.
type Engine uint8

// The engines.
const (
	// MaxRes resolves cores, and takes the dual step on a correction set when that is smaller.
	MaxRes Engine = iota
	// FuMalik relaxes one member of each core.
	FuMalik
	// BranchAndBound demands ever lower cost, and prunes the search by the weight accumulated so far.
	BranchAndBound
)

// Soft is a formula that costs Weight where it is false. The weight may be negative.
type Soft struct {
	Formula term.Term
	Weight  num.Rat
}

// Result is what is known when the search ends.
type Result struct {
	// Status is Sat if Model is optimal, and Unsat if there is no model.
	Status sat.Status
	// Model is the best model found, or nil. Its cost is Upper.
	Model *term.Model
	// Lower is at most the least cost.
	Lower, Upper num.Rat
	// Core holds, with Unsat, assumptions that contradict the assertions.
	Core []term.Term
}

// Cost returns the total weight of the constraints that the model breaks.
func Cost(m *term.Model, softs []Soft) num.Rat {
	var cost num.Rat
	for _, soft := range softs {
		if !m.Holds(soft.Formula) {
			cost = cost.Add(soft.Weight)
		}
	}
	return cost
}

// A search is the state that the engines share.
type search struct {
	Result
	store    *term.Store
	solver   backend.Solver
	budget   *budget.Budget
	original []Soft
	hard     []term.Term // the caller's assumptions, then what the engine requires
	softs    []Soft      // with positive weights; an optimum costs Lower plus what it breaks of these
	attempts int         // at shrinking a core, that may still be made
	random   *rand.Rand  // with a fixed seed
}

// Solve minimizes the cost over the models of the solver's assertions and the assumptions.
func Solve(b *budget.Budget, store *term.Store, solver backend.Solver, engine Engine, softs []Soft, assumptions ...term.Term) Result {
	s := &search{store: store, solver: solver, budget: b, original: softs, hard: slices.Clone(assumptions), attempts: 4 * shrinkReward}
	s.random = rand.New(rand.NewPCG(0, 0))
	s.normalize()
	switch s.check() {
	case sat.Unsat:
		return Result{Status: sat.Unsat, Core: slices.Clone(solver.Core())}
	case sat.Unknown:
		return s.Result
	}
	if engine == BranchAndBound {
		s.branchAndBound()
	} else {
		s.coreGuided(engine)
	}
	if !s.open() {
		s.Status, s.Lower = sat.Sat, s.Upper
	}
	return s.Result
}

// normalize makes the weights positive and the formulas distinct.
func (s *search) normalize() {
	var position term.Map[int]
	for _, soft := range s.original {
		if soft.Weight.Sign() < 0 {
			s.Lower = s.Lower.Add(soft.Weight)
			soft = Soft{s.store.Not(soft.Formula), soft.Weight.Neg()}
		}
		switch i := position.Get(soft.Formula); {
		case soft.Weight.IsZero():
		case i > 0:
			s.softs[i-1].Weight = s.softs[i-1].Weight.Add(soft.Weight)
		default:
			s.softs = append(s.softs, soft)
			position.Set(soft.Formula, len(s.softs))
		}
	}
}

// open reports whether a better model may exist.
func (s *search) open() bool { return s.Lower.Less(s.Upper) }

// check looks for a model of the hard constraints and some more, and keeps it if it is the best.
func (s *search) check(more ...term.Term) sat.Status {
	s.budget.Spend(int64(len(s.softs)))
	status := s.solver.Check(s.budget, slices.Concat(s.hard, more)...)
	if status == sat.Sat {
		m := s.solver.Model()
		if cost := Cost(m, s.original); s.Model == nil || cost.Less(s.Upper) {
			s.Model, s.Upper = m, cost
		}
	}
	return status
}

// branchAndBound charges each broken constraint to a variable of its own. Their sum is one row of
// the simplex, which follows the Boolean search and ends a branch when it reaches the best cost.
func (s *search) branchAndBound() {
	st := s.store
	cost := term.Linear{Const: s.Lower}
	for _, soft := range s.softs {
		charge := st.Fresh("charge", term.Real)
		s.solver.Assert(st.And(st.AtLeast(charge, num.R(0)), st.Or(soft.Formula, st.AtLeast(charge, num.R(1)))))
		cost.Monomials = append(cost.Monomials, term.Monomial{Coef: soft.Weight, Term: charge})
	}
	for total := st.FromLinear(cost); s.open(); {
		switch s.check(st.Not(st.AtLeast(total, s.Upper))) {
		case sat.Unsat:
			s.Lower = s.Upper
		case sat.Unknown:
			return
		}
	}
}
