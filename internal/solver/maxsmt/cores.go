package maxsmt

import (
	"slices"

	"github.com/pincer/pincer/internal/solver/backend"
	"github.com/pincer/pincer/internal/solver/num"
	"github.com/pincer/pincer/internal/solver/sat"
	"github.com/pincer/pincer/internal/solver/term"
)

const (
	smallCore    = 3 // members
	maxOrders    = 12
	shrinkSteps  = 50_000 // for one attempt at a smaller core
	shrinkReward = 16     // further attempts that each dropped member earns; each core earns one
)

// coreGuided raises Lower by cores. It assumes the heavy constraints first, and lighter ones only
// once those hold together, which avoids splitting large weights into many small ones.
func (s *search) coreGuided(engine Engine) {
	threshold, _ := s.nextStratum(nil)
	for s.open() {
		s.harden()
		cores, status := s.disjointCores(threshold)
		for _, c := range cores {
			if engine == FuMalik {
				s.relax(c)
			} else {
				s.resolve(c)
			}
		}
		s.softs = slices.DeleteFunc(s.softs, func(soft Soft) bool { return soft.Weight.IsZero() })
		switch {
		case status == sat.Unknown:
			return
		case status == sat.Unsat:
			s.Lower = s.Upper // what the engine required rules out only models that are no better
		case len(cores) == 0:
			var lighter bool
			if threshold, lighter = s.nextStratum(&threshold); !lighter {
				s.Lower = s.Upper
			}
		case engine == MaxRes && s.open():
			s.dualStep(len(cores[len(cores)-1].members))
		}
	}
}

// nextStratum returns half the greatest weight below a threshold, and whether there is one.
func (s *search) nextStratum(threshold *num.Rat) (num.Rat, bool) {
	var heaviest num.Rat
	for _, soft := range s.softs {
		if heaviest.Less(soft.Weight) && (threshold == nil || soft.Weight.Less(*threshold)) {
			heaviest = soft.Weight
		}
	}
	return heaviest.Quo(num.R(2)), !heaviest.IsZero()
}

// harden requires each constraint that no better model can afford to break.
func (s *search) harden() {
	gap := s.Upper.Sub(s.Lower)
	s.softs = slices.DeleteFunc(s.softs, func(soft Soft) bool {
		if soft.Weight.Less(gap) {
			return false
		}
		s.hard = append(s.hard, soft.Formula)
		return true
	})
}

// A core is a set of soft constraints of which one must break, with the weight that was paid for it.
type core struct {
	members []term.Term
	weight  num.Rat
}

// disjointCores pays for cores until the constraints that still weigh enough have a model. Unsat
// means that the hard constraints have none.
func (s *search) disjointCores(threshold num.Rat) (cores []core, status sat.Status) {
	for s.open() {
		var assumed []term.Term
		for _, soft := range s.softs {
			if !soft.Weight.Less(threshold) {
				assumed = append(assumed, soft.Formula)
			}
		}
		if status = s.check(assumed...); status != sat.Unsat {
			return cores, status
		}
		members := s.shrink(s.smallestCore(assumed))
		if len(members) == 0 {
			return cores, sat.Unsat
		}
		weight := s.withdraw(members)
		s.Lower = s.Lower.Add(weight)
		cores = append(cores, core{members, weight})
	}
	return cores, sat.Sat
}

// smallestCore returns the last core, or a smaller one that another order of the assumptions gives
// with little effort. Small cores leave room for more disjoint ones, and have fewer resolvents.
func (s *search) smallestCore(assumed []term.Term) []term.Term {
	best, order := backend.Among(assumed, s.solver.Core()), slices.Clone(assumed)
	for try := 0; try < min(len(best)-smallCore, maxOrders); try++ {
		s.random.Shuffle(len(order), func(i, j int) { order[i], order[j] = order[j], order[i] })
		if s.solver.Check(s.budget.Sub(shrinkSteps), slices.Concat(s.hard, order)...) != sat.Unsat {
			break
		}
		if other := backend.Among(assumed, s.solver.Core()); len(other) < len(best) {
			best = other
		}
	}
	return best
}

// shrink drops members that a core is quickly seen not to need. An attempt that fails costs a whole
// model, so where cores come minimal already, few are made.
func (s *search) shrink(members []term.Term) []term.Term {
	s.attempts++
	for i := len(members) - 1; i >= 0 && len(members) > 2 && s.attempts > 0 && !s.budget.Exhausted(); i = min(i, len(members)) - 1 {
		s.attempts--
		others := slices.Delete(slices.Clone(members), i, i+1)
		if s.solver.Check(s.budget.Sub(shrinkSteps), slices.Concat(s.hard, others)...) == sat.Unsat {
			members = backend.Among(others, s.solver.Core())
			s.attempts += shrinkReward
		}
	}
	return members
}

// withdraw takes the least weight among the members from each of them, and returns it.
func (s *search) withdraw(members []term.Term) num.Rat {
	var pending term.Map[bool]
	for _, m := range members {
		pending.Set(m, true)
	}
	var found []*Soft
	for i := range s.softs {
		if soft := &s.softs[i]; pending.Get(soft.Formula) && !soft.Weight.IsZero() {
			pending.Set(soft.Formula, false) // a formula may be listed twice
			found = append(found, soft)
		}
	}
	least := slices.MinFunc(found, func(a, b *Soft) int { return a.Weight.Cmp(b.Weight) }).Weight
	for _, soft := range found {
		soft.Weight = soft.Weight.Sub(least)
	}
	return least
}

// resolve is the MaxRes step. Of F₂ ∨ F₁, F₃ ∨ (F₁ ∧ F₂), ... one fewer breaks than of the core.
func (s *search) resolve(c core) {
	all := c.members[0]
	for _, f := range c.members[1:] {
		s.softs = append(s.softs, Soft{s.store.Or(f, all), c.weight})
		all = s.store.And(f, all)
	}
}

// dualStep applies dual MaxRes to the constraints that the best model breaks, if they are fewer than
// limit. A better model satisfies one of them, and then breaks as many of them as it does of
// F₂ ∧ F₁, F₃ ∧ (F₁ ∨ F₂), ...
func (s *search) dualStep(limit int) {
	var broken []term.Term
	for _, soft := range s.softs {
		if !s.Model.Holds(soft.Formula) {
			broken = append(broken, soft.Formula)
		}
	}
	slices.Sort(broken)
	broken = slices.Compact(broken)
	// A best model that the hard constraints exclude may seem cheaper than it is.
	if len(broken) == 0 || len(broken) >= limit || s.Lower.Add(Cost(s.Model, s.softs)).Less(s.Upper) {
		return
	}
	weight, some := s.withdraw(broken), broken[0]
	for _, f := range broken[1:] {
		s.softs = append(s.softs, Soft{s.store.And(f, some), weight})
		some = s.store.Or(f, some)
	}
	s.hard = append(s.hard, some)
}

// relax is the Fu–Malik step: each member gets an excuse, and at most one excuse may be used.
func (s *search) relax(c core) {
	st, earlier := s.store, term.False
	if len(c.members) == 1 {
		return
	}
	for _, f := range c.members {
		excuse := st.Fresh("excuse", term.Bool)
		s.softs = append(s.softs, Soft{st.Or(f, excuse), c.weight})
		s.solver.Assert(st.Not(st.And(earlier, excuse)))
		earlier = st.Or(earlier, excuse)
	}
}
