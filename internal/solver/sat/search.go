package sat

import "github.com/pincer/pincer/internal/solver/budget"

func (s *Solver) search(b *budget.Budget) Status {
	for !s.refuted {
		conflict, ok := s.propagate()
		if !ok {
			s.resolve(conflict)
		}
		if steps := s.takeSteps(); !b.Spend(steps) && !s.refuted {
			return Unknown
		}
		switch {
		case !ok:
		case len(s.levels) < len(s.assumptions):
			next := s.assumptions[len(s.levels)]
			if s.values[next] < 0 {
				s.findCore(next)
				return Unsat
			}
			s.decide(next)
		case !s.maintain() && !s.branch() && s.accepted():
			return Sat
		}
	}
	return Unsat
}

func (s *Solver) takeSteps() int64 {
	steps := s.steps + 1
	s.steps = 0
	return steps
}

func (s *Solver) resolve(conflict []Lit) {
	s.conflicts++
	s.learn(conflict)
}

// propagate runs the clauses and the theory to a fixpoint, or to a false clause.
func (s *Solver) propagate() (conflict []Lit, ok bool) {
	for {
		if conflict := s.propagateClauses(); conflict != nil {
			return conflict, false
		}
		if s.theory == nil {
			return nil, true
		}
		// The last assumption is the one most likely to change, so the level below it is worth completing.
		thorough := len(s.levels) == 0 || len(s.levels) >= len(s.assumptions)-1
		if causes, ok := s.theory.Propagate(thorough); !ok {
			return s.negate(causes), false
		}
		if s.head == len(s.trail) {
			return nil, true
		}
	}
}

func (s *Solver) negate(causes []Lit) []Lit {
	s.analysis.conflict = s.analysis.conflict[:0]
	for _, l := range causes {
		s.analysis.conflict = append(s.analysis.conflict, l.Not())
	}
	return s.analysis.conflict
}

// decide opens a level, in which l is true.
func (s *Solver) decide(l Lit) {
	s.levels = append(s.levels, int32(len(s.trail)))
	if s.theory != nil {
		s.theory.NewLevel()
	}
	if s.values[l] == 0 {
		s.assign(l, decided)
	}
}

// branch decides the most active variable, and reports whether there was one.
func (s *Solver) branch() bool {
	for len(s.order.heap) > 0 {
		v := s.order.pop()
		s.steps += 2
		if l := Lit(2 * v); s.values[l] == 0 && s.vars[v].decision {
			l = l.Xor(s.vars[v].negated)
			if s.theory != nil {
				l = s.theory.Phase(l)
			}
			s.decide(l)
			return true
		}
	}
	return false
}

// accepted lets the theory judge a complete assignment.
func (s *Solver) accepted() bool {
	if s.theory == nil {
		return true
	}
	status, causes := s.theory.Final()
	if status == Unsat {
		s.resolve(s.negate(causes))
	}
	return status == Sat
}

// maintain forgets clauses and restarts when they are due, and reports whether it restarted.
func (s *Solver) maintain() bool {
	if recent, due := s.schedule.reductionDue(); due {
		s.reduce(recent)
	}
	if !s.schedule.restartDue() {
		return false
	}
	s.Backtrack(len(s.assumptions))
	return true
}
