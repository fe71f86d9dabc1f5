package smt

import (
	"sort"

	"github.com/pincer/pincer/internal/solver/sat"
	"github.com/pincer/pincer/internal/solver/simplex"
)

// lazyConflicts is how many conflicts a query has before the simplex derives bounds for it. Most
// queries of a program analysis end sooner, and deriving would be half of their cost.
const lazyConflicts = 4

// theory is the solver in its role as the SAT solver's theory.
type theory Solver

// lateLiteral is a bound that was activated when it was already true. It enters the simplex at a
// later level than its own, and so has to enter again when that level is undone.
type lateLiteral struct {
	lit   sat.Lit
	level int
}

// arithmetic keeps the simplex in step with the trail. Their levels correspond, and the reason of a
// bound is its literal.
type arithmetic struct {
	trailHead int           // the first literal that the simplex has not seen
	boundHead simplex.Bound // the first bound whose atoms have not been implied
	late      []lateLiteral
	lateHead  int
	newAtoms  []sat.Lit // activated since atoms were last implied

	eagerFrom   int64 // the number of conflicts from which bounds are derived
	subproblems int   // the size of the next attempt at a hard integer problem

	reasons []simplex.Reason
	causes  []sat.Lit
}

func (s *Solver) dropInactiveLate() {
	kept, head := s.late[:0], 0
	for i, l := range s.late {
		if s.flags[l.lit]&active != 0 && s.sat.IsTrue(l.lit) && (i >= s.lateHead || l.level > 0) {
			kept = append(kept, l)
			if i < s.lateHead {
				head++
			}
		}
	}
	s.late, s.lateHead = kept, head
}

func (t *theory) NewLevel() { t.lp.Push() }

func (t *theory) Backtrack(level int) {
	t.lp.PopTo(level)
	t.trailHead, t.boundHead = min(t.trailHead, len(t.sat.Trail())), min(t.boundHead, t.lp.Top())
	for t.lateHead > 0 && t.late[t.lateHead-1].level > level {
		t.lateHead--
	}
}

func (t *theory) Propagate(thorough bool) (conflict []sat.Lit, ok bool) {
	s := (*Solver)(t)
	eager := thorough && s.sat.Conflicts() >= s.eagerFrom
	if !s.assertNewBounds() || eager && !s.lp.Propagate(s.budget) {
		return s.explain(s.lp.Conflict()...), false
	}
	if !s.implyAtoms() && thorough && s.lp.Check(s.budget) == Unsat {
		return s.explain(s.lp.Conflict()...), false
	}
	return nil, true
}

func (s *Solver) assertNewBounds() bool {
	for ; s.lateHead < len(s.late); s.lateHead++ {
		l := &s.late[s.lateHead]
		if l.level = s.sat.Level(); s.sat.IsTrue(l.lit) && !s.assertBound(l.lit) {
			return false
		}
	}
	for trail := s.sat.Trail(); s.trailHead < len(trail); s.trailHead++ {
		if l := trail[s.trailHead]; s.flags[l]&active != 0 && s.nodes[l.Var()].kind == bound && !s.assertBound(l) {
			return false
		}
	}
	return true
}

func (s *Solver) assertBound(l sat.Lit) bool {
	side, value := s.limit(l)
	return s.lp.Assert(s.nodes[l.Var()].column, side, &value, simplex.Reason(l))
}

// implyAtoms assigns the atoms that are decided by new bounds, or are new and decided by old ones.
// It reports whether there were any.
func (s *Solver) implyAtoms() bool {
	before := len(s.sat.Trail())
	for s.boundHead = max(s.boundHead, 1); s.boundHead < s.lp.Top(); s.boundHead++ {
		v, side, _ := s.lp.Describe(s.boundHead)
		atoms := s.columns[v].atoms
		if previous, tightens := s.lp.Tightens(s.boundHead); tightens && len(atoms) > 0 {
			s.imply(s.decided(atoms, s.boundHead, previous), side, s.boundHead)
		}
	}
	for i, l := range s.newAtoms {
		for side := range simplex.Upper + 1 {
			if id := s.lp.Implied(s.nodes[l.Var()].column, side); id != 0 {
				s.imply(s.decided(s.newAtoms[i:i+1], id, 0), side, id)
			}
		}
	}
	s.newAtoms = s.newAtoms[:0]
	return len(s.sat.Trail()) > before
}

func (s *Solver) imply(atoms []sat.Lit, side simplex.Side, because simplex.Bound) {
	for _, l := range atoms {
		if !s.sat.IsAssigned(l) {
			s.sat.Imply(l.Xor(side == simplex.Lower), uint32(because))
		}
	}
}

// decided returns those of a column's atoms that a bound decides. It may leave out those that a
// weaker bound on the same side does.
func (s *Solver) decided(atoms []sat.Lit, id, weaker simplex.Bound) []sat.Lit {
	const few = 8
	if len(atoms) <= 2 && s.sat.IsAssigned(atoms[0]) && s.sat.IsAssigned(atoms[len(atoms)-1]) {
		return nil
	}
	_, side, _ := s.lp.Describe(id)
	below := s.countBelow(atoms, id)
	if side == simplex.Lower {
		if atoms = atoms[:below]; weaker != 0 && len(atoms) > few {
			return atoms[s.countBelow(atoms, weaker):]
		}
	} else if atoms = atoms[below:]; weaker != 0 && len(atoms) > few {
		return atoms[:s.countBelow(atoms, weaker)]
	}
	return atoms
}

// countBelow returns how many of a column's atoms have a limit below the value of a bound.
func (s *Solver) countBelow(atoms []sat.Lit, id simplex.Bound) int {
	_, _, value := s.lp.Describe(id)
	return sort.Search(len(atoms), func(i int) bool {
		n := &s.nodes[atoms[i].Var()]
		if order := s.limits[n.first].Cmp(value.Real); order != 0 {
			return order > 0
		}
		eps := value.Eps.Sign()
		return eps < 0 || eps == 0 && !n.strict
	})
}

func (t *theory) Explain(tag uint32) []sat.Lit { return (*Solver)(t).explain(simplex.Bound(tag)) }

func (s *Solver) explain(bounds ...simplex.Bound) []sat.Lit {
	s.reasons = s.lp.Explain(s.reasons[:0], bounds...)
	return s.blame(s.reasons)
}

func (s *Solver) blame(reasons []simplex.Reason) []sat.Lit {
	s.causes = s.causes[:0]
	for _, r := range reasons {
		s.nodes[sat.Lit(r).Var()].blamed = true
		s.causes = append(s.causes, sat.Lit(r))
	}
	return s.causes
}

// Phase gives an atom the value that it has under the simplex's assignment, which costs no pivot.
func (t *theory) Phase(saved sat.Lit) sat.Lit {
	s := (*Solver)(t)
	n := &s.nodes[saved.Var()]
	if n.kind != bound {
		return saved
	}
	side, limit := s.limit(saved)
	return saved.Xor(side.Beyond(s.lp.Value(n.column), &limit))
}

func (t *theory) Final() (sat.Status, []sat.Lit) {
	s := (*Solver)(t)
	switch status := s.lp.Check(s.budget); status {
	case Unsat:
		return Unsat, s.explain(s.lp.Conflict()...)
	case Unknown:
		return Unknown, nil
	}
	return s.checkIntegers()
}
