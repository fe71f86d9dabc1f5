package fixpoint

import (
	"slices"

	"github.com/pincer/pincer/internal/cfg"
	"github.com/pincer/pincer/internal/fixpoint/invariant"
	"github.com/pincer/pincer/internal/solver/smt"
	"github.com/pincer/pincer/internal/transformers/alpha"
	"github.com/pincer/pincer/internal/transformers/block"
)

// splitVariants is the number of different partitions that are tried.
const splitVariants = 3

// refine is the third pass. It spends effort only where a check is open, the cheapest step first.
func (u *unit) refine() {
	relevant := u.isWanted() || slices.ContainsFunc(u.open, func(o *obligation) bool { return u.owner[o.site].isWanted() })
	if !relevant {
		return
	}
	var extra int64
	if slices.ContainsFunc(u.open, func(o *obligation) bool { return isClaim(o.site.Kind) }) {
		extra = u.claimSteps
	}
	u.fund(extra)
	if u.Effort != Low {
		u.strengthen()
	}
	u.explain()
}

func (u *unit) strengthen() {
	if u.relations != nil {
		if u.hasContext {
			u.relate()
			u.decideAll("invariants")
		}
		u.decideExactly()
		return
	}
	hopeful := u.hopeful()
	s := u.strategy()
	if u.hasContext {
		hopeful = u.retry(hopeful, s, "invariants")
	}
	if u.Domain != invariant.Auto {
		u.decideExactly()
		return
	}
	s.Level = invariant.Wide
	hopeful = u.retry(hopeful, s, "octagons")
	u.decideExactly()
	if u.Method != alpha.Auto {
		return
	}
	s.Level = invariant.Peeled
	hopeful = u.retry(hopeful, s, "peeling")
	for s.Level = invariant.Split; s.Variant < splitVariants; s.Variant++ {
		hopeful = u.retry(hopeful, s, "case splits")
	}
	s.Domain, s.Level = invariant.Polyhedra, invariant.Basic
	u.retry(hopeful, s, "polyhedra")
}

// hopeful returns the obligations that a stronger invariant might prove. One
// that can fail in the first iteration of its loops is beyond any.
func (u *unit) hopeful() []*obligation {
	var hopeful []*obligation
	for _, o := range u.open {
		if len(o.loops) == 0 || u.budget.Exhausted() {
			continue
		}
		q := u.query(o, u.farSlice)
		q.FirstPass = true
		if f := u.Slice(q).Encode(block.Linear); u.ask(f, o) == smt.Unsat || f.Bounded.Products {
			hopeful = append(hopeful, o)
		}
	}
	return hopeful
}

// retry solves the loops that the obligations depend on with another strategy,
// and returns the obligations that are still open.
func (u *unit) retry(obligations []*obligation, s invariant.Strategy, step string) []*obligation {
	isClosed := func(o *obligation) bool { return !slices.Contains(u.open, o) }
	if obligations = slices.DeleteFunc(obligations, isClosed); len(obligations) == 0 || u.budget.Exhausted() {
		return obligations
	}
	focus, learned, improved := u.focus(obligations, false), map[*cfg.Loop]bool{}, false
	for _, loop := range u.F.Loops {
		if focus[loop] != nil {
			before := u.countInvariants()
			improved = u.solve(loop, focus[loop], s) || improved
			learned[loop] = u.countInvariants() > before
		}
	}
	if improved {
		u.updateRanges()
	}
	u.discharge(step, func(o *obligation) bool {
		news := slices.ContainsFunc(o.loops, func(l *cfg.Loop) bool { return learned[l.Outermost()] })
		return news && slices.Contains(obligations, o) && u.decide(o)
	})
	return obligations
}

func (u *unit) countInvariants() int {
	n := 0
	for _, relations := range u.Invariants {
		n += len(relations)
	}
	return n
}

// decideExactly tries again the checks whose formulas only bounded an operation.
func (u *unit) decideExactly() {
	exactly := func(o *obligation, encoding block.Encoding) bool {
		return !u.budget.Exhausted() && u.ask(u.Slice(u.query(o, u.farSlice)).Encode(encoding), o) == smt.Unsat
	}
	u.discharge("non-linear arithmetic", func(o *obligation) bool { return o.products && exactly(o, block.Nonlinear) })
	u.discharge("bit-vectors", func(o *obligation) bool { return (o.bits || o.undecided) && exactly(o, block.Bits) })
}
