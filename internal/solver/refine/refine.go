// Package refine decides formulas by abstraction refinement, after Bauer, Leucker, Schallhart and
// Tautschnig, "Don't care in SMT".
//
// A SAT solver finds a model of the Boolean skeleton, from which the literals that do not matter
// are dropped. A black box decides the conjunction of the rest, and one that it refutes is blocked.
// The black box needs neither Boolean reasoning, nor backtracking, nor cores.
package refine

import (
	"slices"

	"github.com/pincer/pincer/internal/solver/backend"
	"github.com/pincer/pincer/internal/solver/budget"
	"github.com/pincer/pincer/internal/solver/sat"
	"github.com/pincer/pincer/internal/solver/smt"
	"github.com/pincer/pincer/internal/solver/term"
)

// Solver is an incremental solver for the formulas whose conjunctions its black box decides.
type Solver struct {
	store    *term.Store
	skeleton *smt.Solver
	box      backend.Checker
	lifter   *term.Rewriter

	assumptions, lifted []term.Term // of the last query
	model               *term.Model
}

// New returns a solver over a black box. The box is given arithmetic literals without any Ite, as
// assumptions. If it has a method Core, as in [backend.Solver], only the core is blocked.
func New(store *term.Store, box backend.Checker, order smt.Order) *Solver {
	s := &Solver{store: store, box: box, skeleton: smt.NewWith(store, smt.Options{DontCare: order, Skeleton: true})}
	s.lifter = store.NewRewriter(s.liftIte)
	return s
}

// liftIte names an arithmetic Ite, so that its condition becomes part of the skeleton.
func (s *Solver) liftIte(t term.Term) term.Term {
	st := s.store
	if st.Kind(t) != term.Ite || !st.Sort(t).IsArith() {
		return t
	}
	v, args := st.Fresh("ite", st.Sort(t)), st.Args(t)
	s.skeleton.Assert(st.Ite(args[0], st.Eq(v, args[1]), st.Eq(v, args[2])))
	return v
}

// Assert adds a formula for good.
func (s *Solver) Assert(formula term.Term) { s.skeleton.Assert(s.lifter.Rewrite(formula)) }

// Check decides whether the assumptions can hold together with the assertions. A conjunction that
// the black box cannot decide is set aside for this query, which then cannot answer Unsat.
func (s *Solver) Check(b *budget.Budget, assumptions ...term.Term) sat.Status {
	s.assumptions, s.lifted = slices.Clone(assumptions), nil
	for _, a := range assumptions {
		s.lifted = append(s.lifted, s.lifter.Rewrite(a))
	}
	for query := slices.Clone(s.lifted); ; {
		status := s.skeleton.Check(b, query...)
		if status != sat.Sat {
			if len(query) > len(s.lifted) {
				return sat.Unknown
			}
			return status
		}
		atoms, booleans := s.split(s.skeleton.Implicant())
		b.Spend(int64(len(atoms)))
		switch s.box.Check(b, atoms...) {
		case sat.Sat:
			s.complete(s.box.Model(), booleans)
			return sat.Sat
		case sat.Unsat:
			if box, ok := s.box.(interface{ Core() []term.Term }); ok {
				atoms = box.Core()
			}
			s.skeleton.Assert(s.excluding(atoms))
		default:
			if box, ok := s.box.(interface{ Err() error }); b.Exhausted() || ok && box.Err() != nil {
				return sat.Unknown
			}
			query = append(query, s.excluding(atoms))
		}
	}
}

func (s *Solver) split(literals []term.Term) (atoms, booleans []term.Term) {
	for _, l := range literals {
		if v, _ := s.store.Unsigned(l); s.store.Kind(v) == term.Var {
			booleans = append(booleans, l)
		} else {
			atoms = append(atoms, l)
		}
	}
	return atoms, booleans
}

func (s *Solver) excluding(literals []term.Term) term.Term {
	return s.store.Not(s.store.And(literals...))
}

// complete adds the Boolean variables to a model of the atoms.
func (s *Solver) complete(m *term.Model, booleans []term.Term) {
	s.model = m.Clone()
	for _, l := range booleans {
		v, negated := s.store.Unsigned(l)
		value, _ := s.store.Value(s.store.Bool(!negated))
		s.model.Set(v, value)
	}
}

// Model returns a model after Check has answered Sat.
func (s *Solver) Model() *term.Model { return s.model }

// Core returns, after Check has answered Unsat, assumptions that contradict the assertions.
func (s *Solver) Core() []term.Term {
	return backend.Preimage(s.assumptions, s.lifted, s.skeleton.Core())
}
