package fixpoint

import (
	"slices"

	"github.com/pincer/pincer/internal/cfg"
	"github.com/pincer/pincer/internal/solver/smt"
	"github.com/pincer/pincer/internal/solver/term"
	"github.com/pincer/pincer/internal/transformers/block"
)

// An obligation is a check that has not been proved, with what the last attempt showed.
type obligation struct {
	check cfg.Value
	site  *cfg.Site

	undecided bool // the solver ran out of steps
	// What the check depends on.
	params         []cfg.Value
	loops          []*cfg.Loop
	havoc          string
	products, bits bool
	// contextFree is set if no caller can make a difference.
	contextFree bool

	explained Check
}

func (u *unit) query(o *obligation, limit int) block.Query {
	cond := u.F.At(o.check).Args[0]
	return block.Query{
		Points: []cfg.Point{u.F.Before(o.check)}, Values: []cfg.Value{cond},
		Path: u.Ranges.Of(cond).IsPoint(), Limit: limit,
	}
}

// failure returns that a run gets to the check and fails it.
func (u *unit) failure(f *block.Formula, o *obligation) []term.Term {
	return []term.Term{f.Reach(u.F.Before(o.check)), f.Store.Not(f.Holds(u.F.At(o.check).Args[0]))}
}

// decideAll closes the obligations that follow from what is known now.
func (u *unit) decideAll(step string) { u.discharge(step, u.decide) }

// discharge closes the obligations that the ranges or the given method prove.
// Once one copy of a check has failed for reasons of its own, the others are not tried.
func (u *unit) discharge(step string, proves func(*obligation) bool) {
	failed := map[*cfg.Site]*obligation{}
	u.open = slices.DeleteFunc(u.open, func(o *obligation) bool {
		proved := u.Ranges.Proves(o.check)
		if other := failed[o.site]; !proved && other != nil && other.contextFree {
			o.contextFree, o.havoc = true, other.havoc
			return false
		}
		if proved || proves(o) {
			u.provedBy[o.site] = step
			return true
		}
		failed[o.site] = o
		return false
	})
}

// decide reports whether the check follows from the block formula under the
// invariants. Most need only what is near them.
func (u *unit) decide(o *obligation) bool {
	if u.Effort == Low {
		return false
	}
	for _, limit := range [...]int{u.nearSlice, u.farSlice} {
		if o.undecided = u.budget.Exhausted(); o.undecided {
			break
		}
		f := u.Slice(u.query(o, limit)).Encode(block.Linear)
		status := u.ask(f, o)
		if status == smt.Unsat {
			return true
		}
		if u.inspect(o, f); status == smt.Unknown || !f.Truncated {
			o.undecided = status == smt.Unknown
			break
		}
	}
	return false
}

// ask reports whether the formula lets the check fail.
func (u *unit) ask(f *block.Formula, o *obligation) smt.Status {
	// Making the formula costs time too.
	u.budget.Spend(200 * int64(len(f.Values)))
	steps := u.checkSteps
	if isClaim(o.site.Kind) {
		steps *= 10
	}
	return f.Check(u.budget.Sub(steps), u.failure(f, o)...)
}

// inspect notes what a check that stays open depends on.
func (u *unit) inspect(o *obligation, f *block.Formula) {
	o.params, o.havoc = nil, ""
	for _, v := range f.Values {
		switch in := u.F.At(v); {
		case in.Op == cfg.OpParam:
			o.params = append(o.params, v)
		case in.Op == cfg.OpHavoc && o.havoc == "":
			o.havoc = in.Note
		}
	}
	o.loops, o.products, o.bits = f.Loops(), f.Bounded.Products, f.Bounded.Bits
	o.contextFree = len(o.params) == 0 && o.havoc != "" && !f.Truncated && !u.query(o, 0).Path
}
