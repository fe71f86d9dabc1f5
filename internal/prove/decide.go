package prove

import (
	"cmp"
	"slices"

	"github.com/pincer/pincer/internal/cfg"
	"github.com/pincer/pincer/internal/checkkind"
	"github.com/pincer/pincer/internal/solver/smt"
	"github.com/pincer/pincer/internal/transformers/block"
)

// An obligation is a check that has not been proved, with what the last attempt showed.
type obligation struct {
	check cfg.Value
	site  *cfg.Site

	refuted   bool // a run fails it, or another copy
	undecided bool // the solver ran out of steps
	// What the check depends on, through its operands or through conditions.
	params         []cfg.Value
	loops          []*cfg.Loop
	products, bits bool
	modelled       bool // it depends on nothing that is approximated
	// What its operands are computed from.
	sources []cfg.Value
	havoc   string
	// contextFree is set if no caller can make a difference.
	contextFree bool
	// frozen is set if the obligation also stands for inlined copies, which what
	// the remaining calls pass says nothing about.
	frozen bool

	explained Check
}

// worth is how many times the usual effort the obligation deserves. Someone
// wrote an assertion to have it proved, and what is modelled exactly can be.
func (o *obligation) worth() int64 {
	switch claim := o.site.Kind.Definition().Claim; {
	case claim && o.havoc == "" && (o.modelled || o.site.Kind == checkkind.Assert):
		return 40
	case claim || o.modelled:
		return 4
	}
	return 1
}

func (u *unit) query(o *obligation, limit int) block.Query {
	cond := u.F.At(o.check).Args[0]
	return block.Query{
		Points: []cfg.Point{u.F.Before(o.check)}, Values: []cfg.Value{cond},
		Path: u.Ranges.Of(cond).IsPoint(), Limit: limit,
	}
}

// decideAll closes the obligations that follow from what is known now.
func (u *unit) decideAll(step string) { u.discharge(step, u.decide) }

// discharge closes the obligations that the ranges or the given method prove.
// Once one copy of a check has failed for reasons of its own, the others are not tried.
func (u *unit) discharge(step string, proves func(*obligation) bool) {
	failed := map[*cfg.Site]*obligation{}
	u.open = slices.DeleteFunc(u.open, func(o *obligation) bool {
		if o.frozen {
			return false
		}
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
		status := u.ask(f, o, u.checkSteps*o.worth())
		if status == smt.Unsat {
			return true
		}
		if o.undecided = status == smt.Unknown; u.inspect(o, f) || o.undecided {
			break
		}
	}
	return false
}

// ask reports whether the formula lets the check fail.
func (u *unit) ask(f *block.Formula, o *obligation, steps int64) smt.Status {
	// Making the formula costs time too.
	u.budget.Spend(200 * int64(len(f.Values)))
	return f.Check(u.budget.Sub(steps), f.Failure(o.check)...)
}

// inspect notes what a check that stays open depends on, and reports whether a
// larger slice would be of no use.
func (u *unit) inspect(o *obligation, f *block.Formula) (settled bool) {
	o.params, o.havoc, o.modelled = nil, "", true
	for _, v := range f.Values {
		if in := u.F.At(v); in.Op == cfg.OpParam {
			o.params = append(o.params, v)
		} else if u.approximates(v) {
			o.modelled = false
		}
	}
	o.loops, o.products, o.bits = f.Loops(), f.Bounded.Products, f.Bounded.Bits
	roots, path := u.tested(o)
	var complete, wild bool
	o.sources, complete = f.Sources(roots...)
	for _, v := range o.sources {
		if u.approximates(v) {
			o.havoc, wild = cmp.Or(o.havoc, u.F.At(v).Note), wild || !u.Ranges.Of(v).FewerThan(1<<20) && !u.IsGuarded(v, u.F.Before(o.check))
		}
	}
	o.contextFree = !path && o.havoc != "" && (wild || len(o.params) == 0 && !f.Truncated)
	return !f.Truncated || wild && complete && !path
}

// approximates reports whether v stands in for something that is not modelled.
func (u *unit) approximates(v cfg.Value) bool { return u.F.At(v).Approximates() }

// tested returns the conditions that decide a check: its own or, if getting
// there is the failure, those of the last branches before it.
func (u *unit) tested(o *obligation) (conditions []cfg.Value, path bool) {
	in := u.F.At(o.check)
	if !u.Ranges.Of(in.Args[0]).IsPoint() {
		return in.Args[:1], false
	}
	b := in.Block
	for len(b.Preds) == 1 && b.Preds[0].End == cfg.Jump {
		b = b.Preds[0]
	}
	for _, pred := range b.Preds {
		conditions = append(conditions, pred.Cond)
	}
	return conditions, true
}
