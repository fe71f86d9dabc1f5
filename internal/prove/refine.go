package prove

import (
	"github.com/pincer/pincer/internal/fixpoint/invariant"
	"github.com/pincer/pincer/internal/solver/smt"
	"github.com/pincer/pincer/internal/transformers/block"
)

// smallSize is the number of instructions up to which any second look is cheap.
const smallSize = 200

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
	u.newLadder(u.hopeful()).climb()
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
	return motion == invariant.Intricate || o.site.Kind.Definition().Claim || u.Effort == High ||
		o.modelled && (motion == invariant.Erratic || len(u.F.Instrs) < smallSize)
}

// hopeful returns the obligations that a stronger invariant might prove. One
// that can fail in the first iteration of its loops is beyond any.
func (u *unit) hopeful() []*obligation {
	var hopeful []*obligation
	for _, o := range u.open {
		// Sorting out plain checks must not cost more than the attempts at them would.
		if u.budget.Exhausted() || o.worth() == 1 && u.budget.Used() > 2*u.refineSteps || o.refuted || !u.invitesRetry(o) {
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
