package simplex

import (
	"github.com/pincer/pincer/internal/solver/budget"
	"github.com/pincer/pincer/internal/solver/num"
	"github.com/pincer/pincer/internal/solver/sat"
)

// Check moves the assignment inside all bounds. If that is impossible, it sets the conflict.
func (s *Solver) Check(b *budget.Budget) sat.Status {
	s.checks++
	for pivots := 0; ; pivots++ {
		s.reviewSuspects()
		v, side := s.nextViolated()
		if withinBudget := s.charge(b); v == None {
			return sat.Sat
		} else if !withinBudget {
			return sat.Unknown
		}
		r := s.rowOf(v, s.pivotRow)
		i := s.entering(r, side.Opposite(), pivots > s.patience())
		if i < 0 {
			s.blame(r, side.Opposite())
			s.conflict = append(s.conflict, s.vars[v].asserted[side])
			return sat.Unsat
		}
		entering := r.entries[i].v
		change := s.bounds[s.vars[v].asserted[side]].value
		target := change
		change.subtract(&s.vars[v].value)
		change.divide(r.rate(i))
		s.move(entering, &change, true)
		s.vars[v].value = target
		if s.absorbs(entering) {
			continue
		}
		s.pivot(v, r, i)
		s.suspect(entering)
	}
}

// absorbs reports whether a non-basic variable that was just moved can stay non-basic. Sparing the
// pivot keeps the tableau sparse along chains. Allowing it once in each Check keeps that finite.
func (s *Solver) absorbs(v Var) bool {
	if s.vars[v].moved == s.checks {
		return false
	}
	s.vars[v].moved = s.checks
	_, outside := s.violation(v)
	return !outside
}

// patience is the number of pivots after which Bland's rule takes over, which cannot cycle.
func (s *Solver) patience() int { return 100 + len(s.vars) }

func (s *Solver) suspect(v Var) {
	if x := &s.vars[v]; !x.suspect && x.bounded() {
		x.suspect = true
		s.suspects = append(s.suspects, v)
	}
}

// violation returns the side on which v is out of bounds, if any.
func (s *Solver) violation(v Var) (Side, bool) {
	x := &s.vars[v]
	if !x.bounded() {
		return Lower, false
	}
	value := s.Value(v)
	if id := x.asserted[Lower]; id != 0 && value.Cmp(&s.bounds[id].value) < 0 {
		return Lower, true
	}
	id := x.asserted[Upper]
	return Upper, id != 0 && value.Cmp(&s.bounds[id].value) > 0
}

// reviewSuspects moves non-basic variables into their bounds, and queues basic ones that are outside.
func (s *Solver) reviewSuspects() {
	for i := 0; i < len(s.suspects); i++ {
		v := s.suspects[i]
		if x := &s.vars[v]; !x.basic {
			if side, bad := s.violation(v); bad {
				change := s.bounds[x.asserted[side]].value
				change.subtract(&x.value)
				s.move(v, &change, true)
			}
		}
	}
	for _, v := range s.suspects {
		x := &s.vars[v]
		x.suspect = false
		if x.basic && !x.queued {
			if _, x.queued = s.violation(v); x.queued {
				s.violated.push(v)
			}
		}
	}
	s.steps += int64(len(s.suspects))
	s.suspects = s.suspects[:0]
}

// nextViolated returns the first variable that is out of bounds, with its value up to date.
func (s *Solver) nextViolated() (Var, Side) {
	for len(s.violated) > 0 {
		v := s.violated[0]
		if side, bad := s.violation(v); bad {
			return v, side
		}
		s.vars[v].queued = false
		s.violated.pop()
	}
	return None, Lower
}

// move changes a non-basic variable, and with it the basic ones. Unless the caller knows that all
// stay within their bounds, it is risky.
func (s *Solver) move(v Var, change *Value, risky bool) {
	x := &s.vars[v]
	x.value.addScaled(num.R(1), change)
	if risky {
		s.suspectUses(v)
	}
	for _, c := range x.column {
		owner := &s.vars[c.owner]
		owner.value.addScaled(owner.row.rate(int(c.at)), change)
		s.steps += 2 * owner.value.Real.Cost()
		if risky {
			s.suspect(c.owner)
			s.suspectUses(c.owner)
		}
	}
}

func (s *Solver) suspectUses(v Var) {
	for _, u := range s.liveUses(v) {
		if s.vars[u.form].basic {
			s.suspect(u.form)
		}
	}
}

// rowOf returns v in terms of non-basic variables: its row in the tableau, or else one built in scratch.
func (s *Solver) rowOf(v Var, scratch *row) *row {
	if r := s.vars[v].row; r != nil {
		return r
	}
	s.express(v, scratch)
	return scratch
}

// express writes v in terms of non-basic variables into r.
func (s *Solver) express(v Var, r *row) {
	r.reset()
	x := &s.vars[v]
	if x.def == nil || !x.basic {
		s.add(r, v, 1)
	} else {
		for i := range x.def {
			if d := &x.def[i]; s.vars[d.v].basic || !s.vars[d.v].frozen {
				s.add(r, d.v, 0)
				r.setCoef(len(r.entries)-1, d.coef.Num())
			}
		}
	}
	// A substitution only appends non-basic variables, and only moves entries down from the end.
	for i := len(r.entries) - 1; i >= 0; i = min(i, len(r.entries)) - 1 {
		for i < len(r.entries) && s.vars[r.entries[i].v].row != nil {
			s.substitute(r, i, s.vars[r.entries[i].v].row)
		}
	}
}

// canMove reports whether a non-basic variable has room on one side.
func (s *Solver) canMove(x *variable, side Side) bool {
	id := x.asserted[side]
	return id == 0 || x.value.Cmp(&s.bounds[id].value) != 0
}

// entering picks an entry whose variable can take r's to one side, or returns −1. It prefers
// those that disturb few others, and those that keep the tableau integral.
func (s *Solver) entering(r *row, side Side, bland bool) int {
	best, least := -1, int64(0)
	s.steps += int64(len(r.entries))
	for i, e := range r.entries {
		x := &s.vars[e.v]
		price := int64(e.v)
		if !bland {
			weight := len(x.column) + len(x.uses)
			if x.moved == s.checks {
				weight += 4
			}
			if x.bounded() {
				weight++
			}
			if x.isInt && (r.isWide || e.coef != 1 && e.coef != -1) {
				weight += r.coef(i).BitLen() << 8
			}
			price += int64(weight) << 32
		}
		if (best < 0 || price < least) && s.canMove(x, side.times(e.coef < 0)) {
			best, least = i, price
		}
	}
	return best
}

// blame sets the conflict to the bounds that keep r's variable from moving to one side.
func (s *Solver) blame(r *row, side Side) {
	s.conflict = s.conflict[:0]
	for _, e := range r.entries {
		s.conflict = append(s.conflict, s.vars[e.v].asserted[side.times(e.coef < 0)])
	}
}

// pivot exchanges leaving, whose row is r, for the variable of entry i. Afterwards r is the row of
// that variable, and stays valid until the next pivot or use of the scratch row.
func (s *Solver) pivot(leaving Var, r *row, i int) {
	s.steps += 8 + int64(len(r.entries))
	entering := r.entries[i].v
	in, out := &s.vars[entering], &s.vars[leaving]
	if out.row != nil {
		s.unlink(r)
		out.row = nil
		s.spareRows = append(s.spareRows, s.pivotRow)
		s.pivotRow = r
	}
	in.basic, out.basic = true, false
	r.solveFor(i, leaving)
	if out.frozen {
		s.remove(r, i)
	}
	for len(in.column) > 0 {
		c := in.column[len(in.column)-1]
		s.substitute(s.vars[c.owner].row, int(c.at), r)
	}
	if in.def == nil {
		in.row = r
		s.link(r, entering)
		if n := len(s.spareRows) - 1; n >= 0 {
			s.pivotRow, s.spareRows = s.spareRows[n], s.spareRows[:n]
		} else {
			s.pivotRow = &row{}
		}
	}
}

// varHeap yields the least variable first.
type varHeap []Var

func (h *varHeap) push(v Var) {
	*h = append(*h, v)
	heap := *h
	for i := len(heap) - 1; i > 0 && heap[(i-1)/2] > v; i = (i - 1) / 2 {
		heap[i], heap[(i-1)/2] = heap[(i-1)/2], v
	}
}

func (h *varHeap) pop() {
	heap := (*h)[:len(*h)-1]
	v, i := (*h)[len(heap)], 0
	for child := 1; child < len(heap); i, child = child, 2*child+1 {
		if child+1 < len(heap) && heap[child+1] < heap[child] {
			child++
		}
		if v <= heap[child] {
			break
		}
		heap[i] = heap[child]
	}
	(*h)[i] = v
	*h = heap
}
