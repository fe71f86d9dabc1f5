package fixpoint

import (
	"maps"
	"slices"

	"github.com/pincer/pincer/internal/cfg"
	"github.com/pincer/pincer/internal/fixpoint/invariant"
	"github.com/pincer/pincer/internal/fixpoint/pdr"
	"github.com/pincer/pincer/internal/solver/budget"
	"github.com/pincer/pincer/internal/solver/smt"
	"github.com/pincer/pincer/internal/transformers/alpha"
	"github.com/pincer/pincer/internal/transformers/block"
)

const (
	smallSize  = 200  // instructions up to which any second look is cheap
	refineSize = 2000 // instructions that double the allowance for an assertion
)

// refine is the last pass. It spends effort only where a check is open, the cheapest step first.
func (u *unit) refine() {
	if !u.matters() {
		return
	}
	u.fund()
	if u.Effort != Low {
		u.strengthen()
	}
	u.explain()
}

func (u *unit) strengthen() {
	if u.relations != nil {
		if u.hasContext {
			u.relate(true)
			u.decideAll("invariants")
		}
		u.decideExactly()
		return
	}
	hopeful, worth := u.hopeful(), int64(0)
	for _, o := range hopeful {
		worth = max(worth, o.worth())
	}
	// Running out of this allowance is the plan, and does not mark the function.
	steps := worth * u.refineSteps
	if slices.ContainsFunc(hopeful, func(o *obligation) bool { return isClaim(o.site.Kind) }) {
		steps += steps * int64(len(u.F.Instrs)) / refineSize
	}
	ladder := &ladder{unit: u, open: hopeful, allowance: budget.New(u.ctx, steps), backward: budget.New(u.ctx, steps/2)}
	s := u.strategy()
	if u.hasContext {
		ladder.retry(s, "invariants")
	}
	if s.Level = invariant.Wide; u.Domain == invariant.Auto {
		ladder.retry(s, "octagons")
	}
	automatic := u.Domain == invariant.Auto && u.Method == alpha.Auto
	if s.Level = invariant.Polynomial; automatic && slices.ContainsFunc(ladder.open, func(o *obligation) bool { return o.products && o.worth() > 1 }) {
		ladder.retry(s, "polynomials")
	}
	if u.decideExactly(); !automatic {
		return
	}
	s.Level = invariant.Split
	ladder.retry(s, "case splits")
	ladder.workBackward()
	ladder.open = slices.DeleteFunc(ladder.open, func(o *obligation) bool { return o.worth() == 1 && u.Effort != High })
	polyhedra := u.strategy()
	polyhedra.Domain = invariant.Polyhedra
	ladder.retry(polyhedra, "polyhedra")
	s.Level = invariant.Peeled
	ladder.retry(s, "peeling")
	for s.Level, s.Variant = invariant.Split, 1; s.Variant < invariant.SplitVariants; s.Variant++ {
		ladder.retry(s, "case splits")
	}
}

// invitesRetry reports whether the loops that o depends on may hold more than their
// first invariants say. Those that only count or load seldom do.
func (u *unit) invitesRetry(o *obligation) bool {
	if len(o.loops) == 0 || o.contextFree {
		return false
	}
	motion := invariant.Plain
	for _, v := range o.sources {
		motion = max(motion, invariant.MotionOf(u.Encoder, v))
	}
	return motion == invariant.Intricate || isClaim(o.site.Kind) || u.Effort == High ||
		o.modelled && (motion == invariant.Erratic || len(u.F.Instrs) < smallSize)
}

// hopeful returns the obligations that a stronger invariant might prove. One
// that can fail in the first iteration of its loops is beyond any.
func (u *unit) hopeful() []*obligation {
	var hopeful []*obligation
	for _, o := range u.open {
		if u.budget.Exhausted() || o.refuted || !u.invitesRetry(o) {
			continue
		}
		q := u.query(o, u.farSlice)
		if q.FirstPass = true; o.worth() == 1 {
			q.Limit = 2 * u.nearSlice
		}
		if f := u.Slice(q).Encode(block.Linear); u.ask(f, o, u.checkSteps*o.worth()) == smt.Unsat || f.Bounded.Products && o.modelled {
			hopeful = append(hopeful, o)
		}
	}
	return hopeful
}

// A ladder is a series of attempts on some obligations.
type ladder struct {
	*unit
	open      []*obligation
	allowance *budget.Budget
	// backward is apart, as it often succeeds where cases have used up the allowance.
	backward *budget.Budget
}

// retry solves the loops that the obligations depend on with another strategy.
// Cases that prove nothing are forgotten: they would only burden later formulas and the reader.
func (l *ladder) retry(s invariant.Strategy, step string) {
	u := l.unit
	l.open = slices.DeleteFunc(l.open, func(o *obligation) bool { return !slices.Contains(u.open, o) })
	if len(l.open) == 0 || l.allowance.Exhausted() {
		return
	}
	known, given, inexact, count := u.Knowledge, maps.Clone(u.given), maps.Clone(u.inexact), len(u.open)
	u.Invariants = slices.Clone(u.Invariants)
	focus, learned, improved := u.focus(l.open, false), map[*cfg.Loop]bool{}, false
	for _, loop := range u.F.Loops {
		if focus[loop] != nil {
			found := invariant.Solve(l.allowance.Sub(l.allowance.Left()/2), u.Encoder, loop, focus[loop], s)
			learned[loop], improved = len(found) > 0, u.learn(found) || improved
		}
	}
	if improved {
		u.updateRanges()
	}
	u.discharge(step, func(o *obligation) bool {
		news := slices.ContainsFunc(o.loops, func(l *cfg.Loop) bool { return learned[l.Outermost()] })
		return news && slices.Contains(l.open, o) && u.decide(o)
	})
	if len(u.open) == count && (s.Level == invariant.Split || s.Level == invariant.Peeled || s.Domain != u.Domain) {
		u.Knowledge, u.given, u.inexact = known, given, inexact
	}
}

// workBackward seeks, for each obligation, invariants that exclude the states which lead to its failure.
func (l *ladder) workBackward() {
	u := l.unit
	u.discharge("backward induction", func(o *obligation) bool {
		if !slices.Contains(l.open, o) || l.backward.Exhausted() {
			return false
		}
		// A proof without much effort needs a small system, and finds its lemmas at once.
		limit := u.farSlice / 2
		if o.worth() > 4 {
			limit = 2 * u.farSlice
		}
		found, ok := pdr.Prove(l.backward.Sub(2*u.checkSteps*o.worth()), u.Encoder, o.check, limit)
		for i, relations := range found {
			for _, r := range relations {
				u.learn([]invariant.Invariant{{Loop: u.F.Loops[i], Relation: r}})
			}
		}
		return ok
	})
}

// decideExactly tries again the checks whose formulas only bounded an operation.
func (u *unit) decideExactly() {
	exactly := func(o *obligation, encoding block.Encoding) bool {
		if o.refuted || o.contextFree || u.budget.Exhausted() {
			return false
		}
		limit, steps := u.nearSlice, u.checkSteps/4
		if o.worth() > 1 {
			limit, steps = u.farSlice, u.checkSteps*o.worth()
		}
		return u.ask(u.Slice(u.query(o, limit)).Encode(encoding), o, steps) == smt.Unsat
	}
	u.discharge("non-linear arithmetic", func(o *obligation) bool { return o.products && exactly(o, block.Nonlinear) })
	u.discharge("bit-vectors", func(o *obligation) bool { return (o.bits || o.undecided) && exactly(o, block.Bits) })
}
