package sat

import (
	"cmp"
	"slices"

	"github.com/pincer/pincer/internal/solver/internal/grow"
)

// A clause of three or more literals is a run of the arena: a header, then the literals, of which
// the first two are watched. Binary clauses exist only as watches.
const (
	sizeAt   = 0
	glueAt   = 1 // 0 for an original clause; else the number of decision levels in it
	usedAt   = 2 // the conflict in which it last took part
	searchAt = 3 // where the last search for a new watch ended
	header   = 4

	deleted = ^Lit(0) // as a glue
	binary  = ^uint32(0)
)

// watch is an entry in the list of a literal, visited when that literal becomes false.
type watch struct {
	blocker Lit // another literal of the clause; while it is true, the clause need not be read
	clause  uint32
}

type clauseStore struct {
	arena   []Lit
	watches [][]watch
	spare   []watch // cut up into the first few entries of each list
	learned []uint32
}

func (c *clauseStore) literals(clause uint32) []Lit {
	return c.arena[clause+header : clause+header+uint32(c.arena[clause+sizeAt])]
}

func (c *clauseStore) watch(l Lit, w watch) {
	const initial = 2
	if c.watches[l] == nil {
		if len(c.spare) < initial {
			c.spare = make([]watch, min(len(c.watches), 1024))
		}
		c.watches[l], c.spare = c.spare[:0:initial], c.spare[initial:]
	}
	c.watches[l] = append(c.watches[l], w)
}

// attach stores a clause of two or more literals, and returns it as a reason for the first.
func (s *Solver) attach(lits []Lit, glue int) reason {
	clause, why := binary, reason(lits[1].Not())<<2|byLiteral
	if len(lits) > 2 {
		clause = uint32(len(s.arena))
		why = reason(clause)<<2 | byClause
		s.arena = append(append(grow.By(s.arena, header+len(lits)), Lit(len(lits)), Lit(glue), Lit(s.conflicts), 2), lits...)
		if glue > 0 {
			s.learned = append(s.learned, clause)
		}
	}
	s.watch(lits[0], watch{lits[1], clause})
	s.watch(lits[1], watch{lits[0], clause})
	return why
}

// propagateClauses assigns what unit clauses imply, and returns a false clause if it meets one.
func (s *Solver) propagateClauses() []Lit {
	for s.head < len(s.trail) {
		s.head++
		if conflict := s.visitWatches(s.trail[s.head-1].Not()); conflict != nil {
			return conflict
		}
	}
	return nil
}

func (s *Solver) visitWatches(falsified Lit) (conflict []Lit) {
	list, values, arena := s.watches[falsified], s.values, s.arena
	s.steps += 1 + int64(len(list))/2
	kept, next := 0, 0
	for next < len(list) && conflict == nil {
		w := list[next]
		next++
		list[kept] = w
		kept++
		if values[w.blocker] > 0 {
			continue
		}
		if w.clause == binary {
			if values[w.blocker] == 0 {
				s.assign(w.blocker, reason(falsified.Not())<<2|byLiteral)
			} else {
				s.analysis.conflict = append(s.analysis.conflict[:0], falsified, w.blocker)
				conflict = s.analysis.conflict
			}
			continue
		}
		s.steps++
		lits := arena[w.clause+header : w.clause+header+uint32(arena[w.clause+sizeAt])]
		other := lits[0] ^ lits[1] ^ falsified
		list[kept-1].blocker = other
		if values[other] > 0 {
			continue
		}
		lits[0], lits[1] = other, falsified
		if i := nonFalse(lits, int(arena[w.clause+searchAt]), values); i != 0 {
			arena[w.clause+searchAt] = Lit(i)
			lits[1], lits[i] = lits[i], falsified
			s.watch(lits[1], watch{other, w.clause})
			kept--
		} else if values[other] == 0 {
			s.assign(other, reason(w.clause)<<2|byClause)
		} else {
			conflict = lits
		}
	}
	if kept != next {
		s.watches[falsified] = list[:kept+copy(list[kept:], list[next:])]
	}
	return conflict
}

// nonFalse returns the position of an unwatched literal that is not false, or 0. Resuming where the
// last search ended keeps long clauses from taking quadratic time.
func nonFalse(lits []Lit, from int, values []int8) int {
	for i := from; i < len(lits); i++ {
		if values[lits[i]] >= 0 {
			return i
		}
	}
	for i := 2; i < from; i++ {
		if values[lits[i]] >= 0 {
			return i
		}
	}
	return 0
}

// Learned clauses up to coreGlue are kept for good, and those up to usefulGlue while they are used.
const (
	coreGlue   = 2
	usefulGlue = 6
)

// reduce forgets the less useful half of the learned clauses. Recent is the conflict since which a
// clause counts as used.
func (s *Solver) reduce(recent int64) {
	var candidates []uint32
	for _, c := range s.learned {
		glue, used := s.arena[c+glueAt], int32(s.arena[c+usedAt]-Lit(recent)) >= 0
		if glue > coreGlue && (glue > usefulGlue || !used) && !s.isReason(c) {
			candidates = append(candidates, c)
		}
	}
	slices.SortFunc(candidates, func(a, b uint32) int {
		return cmp.Or(cmp.Compare(s.arena[a+usedAt], s.arena[b+usedAt]), cmp.Compare(a, b))
	})
	for _, c := range candidates[:len(candidates)/2] {
		s.arena[c+glueAt] = deleted
	}
	s.compact()
}

func (s *Solver) isReason(clause uint32) bool {
	first := s.arena[clause+header]
	return s.values[first] > 0 && s.vars[first.Var()].reason == reason(clause)<<2|byClause
}

// compact drops deleted and satisfied clauses from the arena, and rebuilds the watches.
func (s *Solver) compact() {
	for l, list := range s.watches {
		s.watches[l] = slices.DeleteFunc(list, func(w watch) bool { return w.clause != binary || s.fixed(w.blocker) })
	}
	s.steps += int64(len(s.arena)+len(s.watches)) / 2
	s.learned = s.learned[:0]
	to := uint32(0)
	for from := uint32(0); int(from) < len(s.arena); {
		lits := s.literals(from)
		end := from + header + uint32(len(lits))
		if glue := s.arena[from+glueAt]; glue != deleted && !slices.ContainsFunc(lits, s.fixed) {
			if s.isReason(from) {
				s.vars[lits[0].Var()].reason = reason(to)<<2 | byClause
			}
			if glue > 0 {
				s.learned = append(s.learned, to)
			}
			s.watch(lits[0], watch{lits[1], to})
			s.watch(lits[1], watch{lits[0], to})
			to += uint32(copy(s.arena[to:], s.arena[from:end]))
		}
		from = end
	}
	s.arena = s.arena[:to]
}
