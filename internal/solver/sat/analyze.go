package sat

// mark is what conflict analysis knows about a variable.
type mark uint8

const (
	unmarked  mark = iota
	inClause       // or implied by literals that are
	essential      // not implied by the clause's literals
)

// analysis is the scratch space of conflict analysis.
type analysis struct {
	learned, conflict []Lit
	marked            []Lit
	reasons           []Lit   // a stack of antecedent lists
	levelSeen         []int64 // by level, the stamp at which it was last counted
	stamp             int64
}

// pushAntecedents appends the false literals that made l's variable take its value.
func (s *Solver) pushAntecedents(l Lit) []Lit {
	a := &s.analysis
	start := len(a.reasons)
	switch why := s.vars[l.Var()].reason; why.kind() {
	case byLiteral:
		a.reasons = append(a.reasons, Lit(why.payload()).Not())
	case byClause:
		a.reasons = append(a.reasons, s.literals(why.payload())[1:]...)
	case byTheory:
		for _, cause := range s.theory.Explain(why.payload()) {
			a.reasons = append(a.reasons, cause.Not())
		}
	}
	s.steps += int64(len(a.reasons) - start)
	return a.reasons[start:]
}

func (s *Solver) setMark(l Lit, m mark) {
	s.vars[l.Var()].mark = m
	s.analysis.marked = append(s.analysis.marked, l)
}

func (s *Solver) clearMarks() {
	for _, l := range s.analysis.marked {
		s.vars[l.Var()].mark = unmarked
	}
	s.analysis.marked = s.analysis.marked[:0]
}

// firstUIP resolves a false clause, which has a literal of the current level, until only one is
// left. That one comes first in the result.
func (s *Solver) firstUIP(conflict []Lit) []Lit {
	learned := s.analysis.learned[:0]
	learned = append(learned, False)
	open, at := 0, len(s.trail)
	for {
		for _, l := range conflict {
			v := &s.vars[l.Var()]
			if v.mark != unmarked || v.level == 0 {
				continue
			}
			s.setMark(l, inClause)
			s.order.bump(int32(l.Var()))
			if int(v.level) == len(s.levels) {
				open++
			} else {
				learned = append(learned, l)
			}
		}
		at--
		for s.vars[s.trail[at].Var()].mark == unmarked {
			at--
		}
		pivot := s.trail[at]
		if open--; open == 0 {
			learned[0] = pivot.Not()
			s.analysis.learned = learned
			return learned
		}
		s.noteUse(s.vars[pivot.Var()].reason)
		s.analysis.reasons = s.analysis.reasons[:0]
		conflict = s.pushAntecedents(pivot)
	}
}

// noteUse records that a learned clause took part in a conflict, and lowers its glue if it can.
func (s *Solver) noteUse(why reason) {
	if c := why.payload(); why.kind() == byClause && s.arena[c+glueAt] > coreGlue {
		s.arena[c+usedAt] = Lit(s.conflicts)
		s.arena[c+glueAt] = min(s.arena[c+glueAt], Lit(s.glue(s.literals(c))))
	}
}

// glue counts the decision levels among the literals, those of assumptions as one, and leaves
// each level stamped.
func (s *Solver) glue(lits []Lit) int {
	a := &s.analysis
	for len(a.levelSeen) <= len(s.levels) {
		a.levelSeen = append(a.levelSeen, 0)
	}
	a.stamp++
	count := 0
	for _, l := range lits {
		if level := s.levelOf(l); a.levelSeen[level] != a.stamp {
			a.levelSeen[level] = a.stamp
			if level > len(s.assumptions) {
				count++
			}
		}
	}
	return max(count, 1)
}

// minimize drops the literals that the others imply.
func (s *Solver) minimize(learned []Lit) []Lit {
	s.glue(learned)
	kept := learned[:1]
	for _, l := range learned[1:] {
		if !s.implied(l, 0) {
			kept = append(kept, l)
		}
	}
	return kept
}

func (s *Solver) implied(l Lit, depth int) bool {
	const maxDepth = 200
	a, v := &s.analysis, &s.vars[l.Var()]
	if v.level == 0 || depth > 0 && v.mark == inClause {
		return true
	}
	if v.reason == decided || v.mark == essential || depth > maxDepth || a.levelSeen[v.level] != a.stamp {
		return false
	}
	start, result := len(a.reasons), inClause
	for _, cause := range s.pushAntecedents(l) {
		if !s.implied(cause, depth+1) {
			result = essential
			break
		}
	}
	a.reasons = a.reasons[:start]
	if depth > 0 {
		s.setMark(l, result)
	}
	return result == inClause
}

// learn derives a clause from a false one, backjumps, and asserts it.
func (s *Solver) learn(conflict []Lit) {
	top := 0
	for _, l := range conflict {
		top = max(top, s.levelOf(l))
	}
	if top == 0 {
		s.refuted = true
		return
	}
	s.Backtrack(top) // a theory may notice a conflict late
	learned := s.minimize(s.firstUIP(conflict))
	s.clearMarks()
	glue := s.glue(learned)
	s.schedule.noteConflict(glue)
	s.order.decay()
	if len(learned) == 1 {
		s.Backtrack(0)
		s.assign(learned[0], decided)
		return
	}
	for i := 2; i < len(learned); i++ {
		if s.levelOf(learned[i]) > s.levelOf(learned[1]) {
			learned[1], learned[i] = learned[i], learned[1]
		}
	}
	s.Backtrack(s.levelOf(learned[1]))
	s.assign(learned[0], s.attach(learned, glue))
}

// findCore collects the assumptions from which the negation of a failed one follows.
func (s *Solver) findCore(failed Lit) {
	s.core = append(s.core[:0], failed)
	s.setMark(failed, inClause)
	for i := 0; i < len(s.analysis.marked); i++ {
		l := s.analysis.marked[i]
		switch v := s.vars[l.Var()]; {
		case v.level == 0:
		case v.reason == decided:
			s.core = append(s.core, l.Not())
		default:
			s.analysis.reasons = s.analysis.reasons[:0]
			for _, cause := range s.pushAntecedents(l) {
				if s.vars[cause.Var()].mark == unmarked {
					s.setMark(cause, inClause)
				}
			}
		}
	}
	s.clearMarks()
}
