package simplex

import (
	"github.com/pincer/pincer/internal/solver/budget"
	"github.com/pincer/pincer/internal/solver/num"
)

// Outcome says how an optimization ended.
type Outcome uint8

// The outcomes. After each, the assignment is within all bounds.
const (
	Stopped   Outcome = iota // the budget ran out
	Optimal                  // Conflict returns the bounds that allow no better value
	Unbounded                // the variable can go on for ever
)

// Optimize takes v as far as it can go to one side, by the primal simplex. The assignment must be
// within all bounds.
func (s *Solver) Optimize(b *budget.Budget, v Var, side Side) Outcome {
	s.express(v, s.goal)
	for stalled := 0; s.charge(b); {
		i := s.entering(s.goal, side, stalled > 30)
		if i < 0 {
			s.blame(s.goal, side)
			return Optimal
		}
		entering := s.goal.entries[i].v
		leaving, change := s.ratioTest(entering, side.times(s.goal.entries[i].coef < 0))
		if leaving == None {
			return Unbounded
		}
		if change.Real.IsZero() && change.Eps.IsZero() {
			stalled++
		} else {
			stalled = 0
			s.move(entering, &change, false)
		}
		if leaving != entering {
			s.Value(leaving)
			r := s.rowOf(leaving, s.pivotRow)
			s.pivot(leaving, r, r.find(entering))
			s.substitute(s.goal, i, r)
		}
	}
	return Stopped
}

// ratioTest returns the variable that first meets a bound as a non-basic one moves to one side, and
// the change of the latter at which it does. Ties go to the moving variable, then to the least.
func (s *Solver) ratioTest(v Var, side Side) (first Var, change Value) {
	first = None
	s.collectRates(v)
	for i, u := range s.moving {
		s.position[u] = 0
		rate := s.rates[i]
		id := s.vars[u].asserted[side.times(rate.Sign() < 0)]
		if id == 0 || rate.IsZero() {
			continue
		}
		room := s.bounds[id].value
		room.subtract(s.Value(u))
		room.divide(rate)
		s.steps += 3 * room.Real.Cost()
		if first == None || side.Beyond(&change, &room) || first != v && u < first && room.Cmp(&change) == 0 {
			first, change = u, room
		}
	}
	return first, change
}

// collectRates lists a non-basic variable and the bounded ones that move with it, and how fast.
// The caller clears their positions.
func (s *Solver) collectRates(v Var) {
	s.moving, s.rates = append(s.moving[:0], v), append(s.rates[:0], num.R(1))
	s.spreadRate(v, num.R(1))
	for _, c := range s.vars[v].column {
		rate := s.vars[c.owner].row.rate(int(c.at))
		s.moving, s.rates = append(s.moving, c.owner), append(s.rates, rate)
		s.spreadRate(c.owner, rate)
	}
}

func (s *Solver) spreadRate(unknown Var, rate num.Rat) {
	s.steps++
	for _, u := range s.liveUses(unknown) {
		f := &s.vars[u.form]
		if !f.basic || !f.bounded() {
			continue
		}
		s.steps++
		part := f.def[u.at].coef.Mul(rate)
		if at := s.position[u.form]; at != 0 {
			s.rates[at-1] = s.rates[at-1].Add(part)
		} else {
			s.moving, s.rates = append(s.moving, u.form), append(s.rates, part)
			s.position[u.form] = int32(len(s.moving))
		}
	}
}
