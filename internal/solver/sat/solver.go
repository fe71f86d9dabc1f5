// Package sat is an incremental conflict-driven clause-learning solver, with assumptions, cores,
// step budgets and a hook for a theory.
package sat

import (
	"slices"

	"github.com/pincer/pincer/internal/solver/budget"
	"github.com/pincer/pincer/internal/solver/internal/grow"
)

// Status is the answer to a query.
type Status uint8

// The answers. Unknown means that the budget ran out or the method is incomplete.
const (
	Unknown Status = iota
	Sat
	Unsat
)

// String returns the answer as SMT-LIB spells it.
func (s Status) String() string { return [...]string{"unknown", "sat", "unsat"}[s] }

// Lit is a variable or its negation: twice the variable's number, plus one if negated.
type Lit uint32

// The literals of the variable that every solver starts with.
const (
	True  Lit = 0
	False Lit = 1
)

// Not returns the negation of l.
func (l Lit) Not() Lit { return l ^ 1 }

// Var returns the number of l's variable.
func (l Lit) Var() int { return int(l >> 1) }

// Negated reports whether l is the negation of its variable.
func (l Lit) Negated() bool { return l&1 != 0 }

// Xor returns l, negated if flip is true.
func (l Lit) Xor(flip bool) Lit {
	if flip {
		return l ^ 1
	}
	return l
}

// reason says why a literal is true: its kind is in the low two bits, and the rest is a clause,
// the one true literal that implies it, or the theory's tag.
type reason uint32

const (
	decided reason = iota
	byClause
	byLiteral
	byTheory
)

func (r reason) kind() reason    { return r & 3 }
func (r reason) payload() uint32 { return uint32(r >> 2) }

type variable struct {
	level    int32
	reason   reason
	mark     mark
	negated  bool // the saved phase
	decision bool
}

// Solver holds clauses and what it has learned from them.
type Solver struct {
	vars   []variable
	values []int8 // by literal: 1 true, −1 false, 0 unassigned
	order  activityHeap
	clauseStore

	trail  []Lit
	levels []int32 // where each decision level starts on the trail
	head   int     // the first literal of the trail that is not propagated

	// Assumption i is decided at level i+1. Those levels outlive a query, for the next to reuse.
	assumptions []Lit
	searching   bool
	refuted     bool
	model       []int8
	core        []Lit

	theory    Theory
	analysis  analysis
	schedule  schedule
	conflicts int64
	steps     int64 // not yet charged to a budget
}

// New returns a solver without clauses.
func New() *Solver {
	s := &Solver{schedule: newSchedule()}
	s.order.increment = 1
	s.assign(s.NewVar(), decided)
	return s
}

// NewVar returns the positive literal of a new variable.
func (s *Solver) NewVar() Lit {
	l := s.NewPassiveVar()
	s.SetDecision(l, true)
	return l
}

// NewPassiveVar is NewVar for a variable that is not decided until SetDecision says so.
func (s *Solver) NewPassiveVar() Lit {
	s.vars = grow.Push(s.vars, variable{negated: true})
	s.values = append(grow.By(s.values, 2), 0, 0)
	s.watches = append(grow.By(s.watches, 2), nil, nil)
	s.trail = grow.By(s.trail, len(s.vars)-len(s.trail))
	s.order.addVar()
	return Lit(len(s.values) - 2)
}

// Conflicts returns the number of conflicts so far.
func (s *Solver) Conflicts() int64 { return s.conflicts }

// SetDecision says whether the search must give l's variable a value. If some need none, Sat
// means only that no clause is false or unit.
func (s *Solver) SetDecision(l Lit, on bool) {
	s.vars[l.Var()].decision = on
	if on && s.values[l] == 0 {
		s.order.insert(int32(l.Var()))
	}
}

// SetPhase makes l the value that is tried first for its variable.
func (s *Solver) SetPhase(l Lit) { s.vars[l.Var()].negated = l.Negated() }

// Value reports whether l is true in the model of the last query that answered Sat.
func (s *Solver) Value(l Lit) bool {
	if positive := int(l &^ 1); positive < len(s.model) {
		return s.model[positive] > 0 != l.Negated()
	}
	return l.Negated()
}

// Core returns, after Unsat, assumptions that contradict the clauses. The next query overwrites it.
func (s *Solver) Core() []Lit { return s.core }

// Solve decides whether the clauses have a model in which the assumptions are true.
// It resumes from the assumptions that this query and the last one start with.
func (s *Solver) Solve(b *budget.Budget, assumptions ...Lit) Status {
	s.Assume(assumptions)
	s.core = s.core[:0]
	s.searching = true
	status := s.search(b)
	s.searching = false
	if status == Sat {
		s.model = append(s.model[:0], s.values...)
	}
	return status
}

// Assume undoes every decision but the assumptions that the next query shares with the last.
func (s *Solver) Assume(assumptions []Lit) {
	shared := 0
	for shared < min(len(assumptions), len(s.assumptions)) && assumptions[shared] == s.assumptions[shared] {
		shared++
	}
	s.Backtrack(shared)
	s.assumptions = append(s.assumptions[:shared], assumptions[shared:]...)
}

// AddClause adds the disjunction of the literals. A theory may call it from Final.
func (s *Solver) AddClause(lits ...Lit) {
	if !s.searching {
		s.Backtrack(len(s.assumptions))
	}
	s.analysis.learned = append(s.analysis.learned[:0], lits...)
	clause := s.analysis.learned
	slices.Sort(clause)
	kept := clause[:0]
	for i, l := range clause {
		switch {
		case s.fixed(l) || i > 0 && clause[i-1] == l.Not():
			return
		case !s.fixed(l.Not()) && (i == 0 || clause[i-1] != l):
			kept = append(kept, l)
		}
	}
	s.steps += int64(len(lits))
	switch len(kept) {
	case 0:
		s.refuted = true
	case 1:
		s.Backtrack(0)
		s.assign(kept[0], decided)
	default:
		s.addUnderTrail(kept)
	}
}

// addUnderTrail watches the two literals that stay non-false longest, and backtracks as far as
// it takes for the clause not to have been unit at an earlier level.
func (s *Solver) addUnderTrail(lits []Lit) {
	for i := range 2 {
		for j := i + 1; j < len(lits) && s.values[lits[i]] < 0; j++ {
			if s.values[lits[j]] >= 0 || s.levelOf(lits[j]) > s.levelOf(lits[i]) {
				lits[i], lits[j] = lits[j], lits[i]
			}
		}
	}
	why := s.attach(lits, 0)
	if s.values[lits[1]] >= 0 {
		return
	}
	level := s.levelOf(lits[1])
	if s.values[lits[0]] < 0 && s.levelOf(lits[0]) == level {
		s.Backtrack(level - 1)
		return
	}
	if s.values[lits[0]] <= 0 || s.levelOf(lits[0]) > level {
		s.Backtrack(level)
		s.assign(lits[0], why)
	}
}

func (s *Solver) levelOf(l Lit) int { return int(s.vars[l.Var()].level) }

// fixed reports whether l is known to follow from the clauses alone.
func (s *Solver) fixed(l Lit) bool { return s.values[l] > 0 && s.vars[l.Var()].level == 0 }

func (s *Solver) assign(l Lit, why reason) {
	s.values[l], s.values[l.Not()] = 1, -1
	v := &s.vars[l.Var()]
	v.level, v.reason = int32(len(s.levels)), why
	s.trail = append(s.trail, l)
}

// Backtrack undoes the decision levels above the given one.
func (s *Solver) Backtrack(level int) {
	if level >= len(s.levels) {
		return
	}
	start := int(s.levels[level])
	for _, l := range s.trail[start:] {
		s.values[l], s.values[l.Not()] = 0, 0
		v := &s.vars[l.Var()]
		v.negated = l.Negated()
		if v.decision {
			s.order.insert(int32(l.Var()))
		}
	}
	s.steps += int64(len(s.trail) - start)
	s.trail, s.levels, s.head = s.trail[:start], s.levels[:level], min(s.head, start)
	if s.theory != nil {
		s.theory.Backtrack(level)
	}
}
