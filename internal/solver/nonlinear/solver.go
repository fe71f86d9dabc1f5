// Package nonlinear decides formulas with products, quotients and remainders of variables.
//
// Each monomial becomes a variable, which makes the formula linear. Several methods then take turns,
// with ever more steps, until one answers:
//
//   - Lemmas about signs, order, squares and tangent planes exclude the linear models in which a
//     product is wrong. This is the best at refuting. Where they do not close in, algebra substitutes
//     equations and multiplies inequalities.
//   - Case splits over growing ranges of a few variables, guided by minimal models, after Larraz,
//     Oliveras, Rodríguez-Carbonell and Rubio. This is the best at finding integer models.
//   - For a few integers, bit-vectors of growing width. This finds the models of equations that ranges
//     would have to go through point by point.
//   - For reals, branch and prune on intervals, as the black box of abstraction refinement.
//
// Every lemma is valid, and Sat is answered only for a model that satisfies the original formulas.
package nonlinear

import (
	"slices"

	"github.com/pincer/pincer/internal/solver/backend"
	"github.com/pincer/pincer/internal/solver/budget"
	"github.com/pincer/pincer/internal/solver/maxsmt"
	"github.com/pincer/pincer/internal/solver/num"
	"github.com/pincer/pincer/internal/solver/sat"
	"github.com/pincer/pincer/internal/solver/smt"
	"github.com/pincer/pincer/internal/solver/term"
)

const (
	firstTurn = 200_000 // steps
	maxBits   = 512     // a method that has come to longer numbers is running away
)

// Solver is an incremental solver for polynomial arithmetic. It takes no bit-vectors.
type Solver struct {
	purifier    *purifier
	guide       Guide
	splitsFirst bool
	assertions  []term.Term
	pure        []term.Term // the assertions, purified

	lemmas   *lemmaSearch
	splits   *splitSearch
	branches *branchSearch

	model *term.Model
	core  []term.Term
}

// A query is one question to the methods. All of it is purified.
type query struct {
	assumptions []term.Term
	roots       []term.Term // the assertions and the assumptions
	softs       []maxsmt.Soft
	// accept takes a linear model, and reports whether it satisfies the original formulas.
	accept func(*term.Model) bool

	rounds, patience int // of lemmas: how many there have been, and how many more than usual algebra waits for
}

// A method works on a query until its budget is spent. If it answers Unknown sooner, it has given
// up. After Unsat its core is that of its solver.
type method interface {
	run(b *budget.Budget, q *query) sat.Status
	Core() []term.Term
}

// New returns a solver for queries that are expected to be refuted: it starts with the lemmas.
func New(store *term.Store) *Solver {
	p := newPurifier(store)
	return &Solver{purifier: p, lemmas: &lemmaSearch{linear: linear{Solver: smt.New(store)}, purifier: p}}
}

// NewGuided returns a solver that starts with the case splits, and has them follow the guide.
func NewGuided(store *term.Store, guide Guide) *Solver {
	s := New(store)
	s.guide, s.splitsFirst = guide, true
	return s
}

// Assert adds a formula for good.
func (s *Solver) Assert(formula term.Term) {
	s.assertions, s.pure = append(s.assertions, formula), append(s.pure, s.purifier.purify(formula))
}

// Model returns a model after Check has answered Sat.
func (s *Solver) Model() *term.Model { return s.model }

// Core returns, after Check has answered Unsat, assumptions that contradict the assertions.
func (s *Solver) Core() []term.Term { return s.core }

// Check decides whether the assumptions can hold together with the assertions. The problem is
// undecidable: without a limit to the budget, Check may not return.
func (s *Solver) Check(b *budget.Budget, assumptions ...term.Term) sat.Status {
	return s.solve(b, assumptions, nil)
}

// Minimize is MaxSMT over polynomials. The case splits look for the model that breaks the fewest
// bounds, and then the least soft weight; after each true model a lower cost is demanded. When the
// budget ends first, the result has the best model so far.
func (s *Solver) Minimize(b *budget.Budget, softs []maxsmt.Soft, assumptions ...term.Term) maxsmt.Result {
	p := s.purifier
	var result maxsmt.Result
	var cost term.Linear
	pure := slices.Clone(softs)
	for i, soft := range softs {
		pure[i].Formula = p.purify(soft.Formula)
		cost.Monomials = append(cost.Monomials, term.Monomial{Coef: soft.Weight, Term: p.Ite(soft.Formula, p.Int64(0), p.Int64(1))})
		if soft.Weight.Sign() < 0 {
			result.Lower = result.Lower.Add(soft.Weight)
		}
	}
	for better := term.True; ; better = p.Not(p.AtLeast(p.FromLinear(cost), result.Upper)) {
		switch status := s.solve(b, append(slices.Clip(assumptions), better), pure); {
		case status == sat.Unknown:
			return result
		case status == sat.Sat:
			result.Model, result.Upper = s.model, maxsmt.Cost(s.model, softs)
		case result.Model == nil:
			return maxsmt.Result{Status: sat.Unsat, Core: backend.Among(assumptions, s.core)}
		default:
			result.Lower = result.Upper
		}
		if result.Lower.Eq(result.Upper) {
			result.Status = sat.Sat
			return result
		}
	}
}

func (s *Solver) newQuery(assumptions []term.Term, softs []maxsmt.Soft) *query {
	q := &query{softs: softs, accept: func(m *term.Model) bool {
		s.model = m
		return backend.Satisfies(m, assumptions) && backend.Satisfies(m, s.assertions)
	}}
	for _, a := range assumptions {
		q.assumptions = append(q.assumptions, s.purifier.purify(a))
	}
	q.roots = slices.Concat(s.pure, q.assumptions)
	return q
}

func (s *Solver) solve(b *budget.Budget, assumptions []term.Term, softs []maxsmt.Soft) sat.Status {
	q := s.newQuery(assumptions, softs)
	// A method is set up only when its turn comes.
	methods := []func() method{
		func() method { return s.lemmas.update(s) },
		func() method { return s.splitSearch() },
	}
	if s.splitsFirst || len(softs) > 0 {
		slices.Reverse(methods)
	}
	if s.purifier.hasRealProduct {
		methods = slices.Insert(methods, 0, func() method { return s.branchSearch() })
	} else if s.splitsFirst {
		words := &wordSearch{store: s.purifier.Store, formulas: slices.Concat(s.assertions, assumptions), width: firstWidth}
		methods = append(methods, func() method { return words })
	}
	for steps := int64(firstTurn); len(methods) > 0; steps = min(2*steps, budget.Unlimited/2) {
		for i := 0; i < len(methods); i++ {
			m, turn := methods[i](), b.Sub(steps)
			switch status := m.run(turn, q); {
			case status == sat.Unsat:
				s.core = backend.Preimage(assumptions, q.assumptions, m.Core())
				return status
			case status == sat.Sat || b.Exhausted():
				return status
			case !turn.Exhausted():
				methods = slices.Delete(methods, i, i+1)
				i--
			}
		}
	}
	return sat.Unknown
}

// A linear is the solver of one method, with how much of the problem it has been given.
type linear struct {
	backend.Solver
	assertions, definitions int
}

// catchUp asserts what is new.
func (l *linear) catchUp(s *Solver) {
	for ; l.assertions < len(s.pure); l.assertions++ {
		l.Assert(s.pure[l.assertions])
	}
	for ; l.definitions < len(s.purifier.definitions); l.definitions++ {
		l.Assert(s.purifier.definitions[l.definitions])
	}
}

func tooLong(v num.Rat) bool { return v.Num().BitLen()+v.Den().BitLen() > maxBits }
