package prove

import (
	"cmp"
	"slices"

	"github.com/pincer/pincer/internal/cfg"
	"github.com/pincer/pincer/internal/fixpoint/loops"
	"github.com/pincer/pincer/internal/solver/budget"
	"github.com/pincer/pincer/internal/solver/smt"
	"github.com/pincer/pincer/internal/transformers/block"
	"github.com/pincer/pincer/internal/tuning"
)

// A decider asks the solver about checks, under what its encoder knows.
type decider struct {
	*settings
	*block.Encoder
	budget *budget.Budget
}

func (d decider) query(o *obligation, limit int) block.Query {
	cond := d.F.At(o.check).Args[0]
	return block.Query{
		Points: []cfg.Point{d.F.Before(o.check)}, Values: []cfg.Value{cond},
		Path: d.Ranges.Of(cond).IsPoint(), Limit: limit,
	}
}

// decide reports whether the check follows from the block formula under the
// invariants. Most need only what is near them.
func (d decider) decide(o *obligation) bool {
	if d.Effort == tuning.Low {
		return false
	}
	for _, limit := range [...]int{d.NearSlice, d.FarSlice} {
		if o.undecided = d.budget.Exhausted(); o.undecided {
			break
		}
		f := d.Slice(d.query(o, limit)).Encode(block.Linear)
		status := d.ask(f, o, tuning.QueryShare())
		if status == smt.Unsat {
			return true
		}
		if o.undecided = status == smt.Unknown; d.inspect(o, f) || o.undecided || o.foreign {
			break
		}
	}
	return false
}

// ask reports whether the formula lets the check fail.
func (d decider) ask(f *block.Formula, o *obligation, share tuning.Share) smt.Status {
	d.budget.Spend(tuning.ValueSteps * int64(len(f.Values)))
	return f.Check(d.budget.Sub(share.Of(o.priority(), d.CheckSteps)), f.Failure(o.check)...)
}

// inspect notes what a check that stays open depends on, and reports whether a
// larger slice would be of no use.
func (d decider) inspect(o *obligation, f *block.Formula) (settled bool) {
	o.params, o.havoc, o.modelled = nil, "", true
	for _, v := range f.Values {
		if in := d.F.At(v); in.Op == cfg.OpParam {
			o.params = append(o.params, v)
		} else if d.F.At(v).Approximates() {
			o.modelled = false
		}
	}
	o.loops, o.products, o.bits = f.Loops(), f.Bounded.Products, f.Bounded.Bits
	roots, path := d.tested(o)
	var complete, wild bool
	o.sources, complete = f.Sources(roots...)
	for _, v := range o.sources {
		if d.F.At(v).Approximates() {
			o.havoc, wild = cmp.Or(o.havoc, d.F.At(v).Note), wild || !d.Ranges.Of(v).FewerThan(tuning.WildRange) && !d.IsGuarded(v, d.F.Before(o.check))
		}
	}
	o.contextFree = !path && o.havoc != "" && (wild || len(o.params) == 0 && !f.Truncated)
	return !f.Truncated || wild && complete && !path
}

// tested returns the conditions that decide a check: its own or, if getting
// there is the failure, those of the last branches before it.
func (d decider) tested(o *obligation) (conditions []cfg.Value, path bool) {
	in := d.F.At(o.check)
	if !d.Ranges.Of(in.Args[0]).IsPoint() {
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

// focus returns, for each outermost loop, the values of the queries that depend on it.
func (d decider) focus(queries []block.Query) loops.Focus {
	type member struct {
		nest *cfg.Loop
		v    cfg.Value
	}
	focus, listed := loops.Focus{}, map[member]bool{}
	for _, q := range queries {
		slice := d.Slice(q)
		for _, loop := range slice.Loops() {
			for _, v := range slice.Values {
				if key := (member{loop.Outermost(), v}); !listed[key] {
					focus[key.nest], listed[key] = append(focus[key.nest], v), true
				}
			}
		}
	}
	return focus
}

// firstFocus stays near the checks, serves the results too, and has every nest.
func (d decider) firstFocus(goals []*obligation) loops.Focus {
	var queries []block.Query
	for _, o := range goals {
		if !o.foreign {
			queries = append(queries, d.query(o, d.NearSlice))
		}
	}
	if exit := d.F.Exit; exit != nil && len(exit.Results) > 0 && d.Ranges.Reaches(exit.Finish()) {
		queries = append(queries, block.Query{Points: []cfg.Point{exit.Finish()}, Values: exit.Results, Limit: d.NearSlice})
	}
	focus := d.focus(queries)
	for _, phi := range d.feeders(queries) {
		if nest := d.F.At(phi).Block.Loop.Outermost(); !slices.Contains(focus[nest], phi) {
			focus[nest] = append(focus[nest], phi)
		}
	}
	for _, loop := range d.F.Loops {
		if focus[loop.Outermost()] == nil {
			focus[loop.Outermost()] = []cfg.Value{}
		}
	}
	return focus
}

// feeders returns the phis of inlined loops that the values of some queries are computed from, however far
// back. They have no names, so no template would take them, and the copy would say less than the callee's summary.
func (d decider) feeders(queries []block.Query) (phis []cfg.Value) {
	var work []cfg.Value
	for _, q := range queries {
		work = append(work, q.Values...)
	}
	seen := make([]bool, len(d.F.Instrs))
	for ; len(work) > 0; work = work[1:] {
		v, in := work[0], d.F.At(work[0])
		if seen[v] || d.Ranges.Of(v).IsPoint() {
			continue
		}
		seen[v], work = true, append(work, in.Args...)
		if in.IsLoopPhi() && !in.Block.LoopPos.IsValid() {
			phis = append(phis, v)
		}
	}
	return phis
}

func (d decider) farFocus(goals []*obligation) loops.Focus {
	queries := make([]block.Query, len(goals))
	for i, o := range goals {
		queries[i] = d.query(o, d.FarSlice)
		queries[i].Carried = o.priority() > tuning.Routine
	}
	return d.focus(queries)
}
