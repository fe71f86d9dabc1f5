package prove

import (
	"maps"
	"slices"

	"github.com/pincer/pincer/internal/cfg"
	"github.com/pincer/pincer/internal/checkkind"
	"github.com/pincer/pincer/internal/fixpoint/invariant"
	"github.com/pincer/pincer/internal/prove/pdr"
	"github.com/pincer/pincer/internal/solver/budget"
)

// refineSize is the number of instructions that doubles the allowance for an assertion
// that depends on nothing approximated.
const refineSize = 2000

// A ladder is a series of attempts at stronger invariants for some obligations.
type ladder struct {
	*unit
	open []*obligation
	// Running out of these allowances is the plan, and does not mark the function. That
	// for working backward is apart, as it often succeeds where cases have used up theirs.
	forward, backward *budget.Budget
}

func (u *unit) newLadder(open []*obligation) *ladder {
	var steps int64
	for _, o := range open {
		share := min(o.worth(), 8) * u.refineSteps
		if o.modelled && o.site.Kind.Definition().Claim {
			share = o.worth() * u.refineSteps * (refineSize + int64(len(u.F.Instrs))) / refineSize
		}
		steps = max(steps, share)
	}
	return &ladder{u, open, budget.New(u.ctx, steps), budget.New(u.ctx, steps/2)}
}

// climb makes the attempts, the cheapest first. A domain or a method that the options name is the only one used.
func (l *ladder) climb() {
	s := l.strategy()
	at := func(level invariant.Level, variant int) invariant.Strategy {
		s.Level, s.Variant = level, variant
		return s
	}
	automatic := l.isAutomatic()
	if l.hasContext {
		l.retry(s, "invariants")
	}
	if automatic {
		l.workBackward(func(o *obligation) int64 { return min(o.worth()+1, 6) })
	}
	if l.Domain == invariant.Auto {
		l.retry(at(invariant.Wide, 0), "octagons")
	}
	if automatic && slices.ContainsFunc(l.open, func(o *obligation) bool { return o.products && o.worth() > 1 }) {
		l.retry(at(invariant.Polynomial, 0), "polynomials")
	}
	if l.decideExactly(); !automatic {
		return
	}
	l.retry(at(invariant.Split, 0), "case splits")
	l.open = slices.DeleteFunc(l.open, func(o *obligation) bool { return !l.deservesAll(o) })
	l.workBackward(func(o *obligation) int64 { return 2 * o.worth() })
	polyhedra := at(invariant.Basic, 0)
	polyhedra.Domain = invariant.Polyhedra
	l.retry(polyhedra, "polyhedra")
	l.retry(at(invariant.Peeled, 0), "peeling")
	for variant := 1; variant < invariant.SplitVariants; variant++ {
		l.retry(at(invariant.Split, variant), "case splits")
	}
}

// deservesAll reports whether to make the last attempts too, which on most real code prove nothing.
func (l *ladder) deservesAll(o *obligation) bool {
	return o.worth() > 4 || o.site.Kind == checkkind.Assert || l.Effort == High
}

// retry solves the loops that the obligations depend on with another strategy.
// Cases that prove nothing are forgotten: they would only burden later formulas and the reader.
func (l *ladder) retry(s invariant.Strategy, step string) {
	u := l.unit
	l.open = slices.DeleteFunc(l.open, func(o *obligation) bool { return !slices.Contains(u.open, o) })
	if len(l.open) == 0 || l.forward.Exhausted() {
		return
	}
	known, given, inexact, count := u.Knowledge, maps.Clone(u.given), maps.Clone(u.inexact), len(u.open)
	u.Invariants = slices.Clone(u.Invariants)
	focus, learned, improved := u.focus(l.open, false), map[*cfg.Loop]bool{}, false
	for _, loop := range u.F.Loops {
		if focus[loop] != nil {
			found := invariant.Solve(l.forward.Sub(l.forward.Left()/2), u.Encoder, loop, focus[loop], s)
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

// workBackward seeks, for each obligation, invariants that exclude the states which lead to its
// failure, within so many times the steps for a check. It gives up those that turn out hopeless.
func (l *ladder) workBackward(times func(*obligation) int64) {
	u := l.unit
	u.discharge("backward induction", func(o *obligation) bool {
		if !slices.Contains(l.open, o) || l.backward.Exhausted() {
			return false
		}
		limit := u.farSlice
		if o.worth() > 4 {
			limit *= 2
		}
		found, outcome := pdr.Prove(l.backward.Sub(times(o)*u.checkSteps), u.Encoder, o.check, limit)
		for i, relations := range found {
			for _, r := range relations {
				u.learn([]invariant.Invariant{{Loop: u.F.Loops[i], Relation: r}})
			}
		}
		// The search knows products only by their bounds.
		if polynomial := o.products && (o.modelled || l.deservesAll(o)); outcome == pdr.Hopeless && !polynomial {
			l.open = slices.DeleteFunc(l.open, func(other *obligation) bool { return other == o })
		}
		return outcome == pdr.Proved
	})
}
