package smt

import (
	"github.com/pincer/pincer/internal/solver/budget"
	"github.com/pincer/pincer/internal/solver/num"
	"github.com/pincer/pincer/internal/solver/preprocess"
	"github.com/pincer/pincer/internal/solver/term"
)

const (
	// probeSteps is the effort after which a query counts as hard.
	probeSteps = 1 << 18
	// maxUnitBits bounds the common denominator that real columns are multiplied by.
	maxUnitBits = 48
)

// commitAssertions encodes the permanent assertions that are new.
func (s *Solver) commitAssertions() {
	fresh := s.asserted[s.committed:]
	if len(fresh) == 0 {
		return
	}
	if len(s.columns) == 0 {
		s.chooseUnit(fresh)
	}
	s.committed = len(s.asserted)
	s.encodeForGood(s.setAside(preprocess.AllDifferent(s.budget, s.store, fresh)))
}

// encodeForGood adds formulas beneath all queries.
func (s *Solver) encodeForGood(formulas []term.Term) {
	s.sat.Assume(nil)
	s.deactivate(0)
	for _, t := range preprocess.LiftCases(s.budget, s.store, formulas) {
		l := s.literal(t)
		s.lifted = append(s.lifted, t)
		s.sat.AddClause(l)
		s.permanent = append(s.permanent, l)
		s.activate(l)
	}
}

// chooseUnit finds a common denominator of the real constants. Counting reals in such units keeps the
// simplex on integers, which need no gcd, wherever its rows are integral.
func (s *Solver) chooseUnit(formulas []term.Term) {
	st, unit := s.store, num.I(1)
	var seen term.Map[bool]
	for _, f := range formulas {
		st.PostOrder(f, func(t term.Term) bool { return st.Features(t)&term.HasReal == 0 || seen.Get(t) }, func(t term.Term) {
			seen.Set(t, true)
			if v, isConst := st.Value(t); isConst && unit.BitLen() <= maxUnitBits {
				unit = num.LCM(unit, v.Den())
			}
		})
	}
	if unit.BitLen() <= maxUnitBits {
		s.unit = unit.Rat()
	}
}

// search solves the prepared query. If that turns out to be hard, it applies the Dilemma Rule, for as
// many steps as the search has had. Each attempt on this solver waits twice as long as the last.
func (s *Solver) search() Status {
	whole := s.budget
	for probed := s.options.Skeleton; !probed; s.probeAfter *= 2 {
		s.budget = whole.Sub(s.probeAfter + 64*int64(len(s.activeLits)))
		status := s.sat.Solve(s.budget, s.lits...)
		effort := s.budget.Used()
		if s.budget = whole; status != Unknown || whole.Exhausted() {
			return status
		}
		s.completeGates()
		s.boundChoices()
		probed = s.probe(whole.Sub(effort))
	}
	return s.persist()
}

// completeGates adds the direction of each active gate that the query does not need. It slows an
// easy query down, but lets a hard one propagate and learn more.
func (s *Solver) completeGates() {
	for _, l := range s.activeLits {
		if kind := s.nodes[l.Var()].kind; kind == and || kind == choice {
			s.emit(l.Not(), s.gateInputs(l.Var()))
		}
	}
}

// probe adds what the Dilemma Rule finds within a budget, and reports whether it got through.
func (s *Solver) probe(b *budget.Budget) bool {
	st := s.store
	var premises []term.Term
	for _, r := range s.query {
		if st.Sort(r.formula) == term.Bool {
			premises = append(premises, r.formula)
		}
	}
	lemmas := preprocess.Dilemmas(b, st, append(premises, s.lifted...))
	if len(lemmas) > 0 {
		// As an implication the lemma follows from the assertions alone, so cores stay right.
		l := s.literal(st.Implies(st.And(premises...), st.And(lemmas...)))
		s.sat.AddClause(l)
		s.activate(l)
	}
	return !b.Exhausted()
}
