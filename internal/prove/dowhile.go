package prove

import (
	"github.com/pincer/pincer/internal/cfg"
	"github.com/pincer/pincer/internal/domains"
	"github.com/pincer/pincer/internal/solver/budget"
	"github.com/pincer/pincer/internal/transformers/block"
	"github.com/pincer/pincer/internal/tuning"
)

// closingTest returns the block where the condition starts, if head is that of a do loop.
func closingTest(head *cfg.Block) (start *cfg.Block) {
	if !head.IsHead() || !head.TestPos.IsValid() {
		return nil
	}
	for b := head.Loop.Latch(); b != head; b = b.Idom {
		if b.Pos == head.TestPos {
			start = b
		}
	}
	return start
}

// carryTo bounds the forms of a loop's invariants anew at a later block of the
// loop, over what the same variables hold there.
func (d describer) carryTo(b *cfg.Block, loop *cfg.Loop) (carried []block.Relation) {
	at := d.F.AfterPhis(b)
	if !d.Ranges.Reaches(at) {
		return nil
	}
	for _, r := range d.Invariants[loop.Index] {
		dims, forms := d.carried(r, loop, d.scopes.Bindings(b))
		carried = append(carried, d.boundAt(d.budget.Sub(tuning.DescribeSteps/4), d.Encoder, at, dims, forms))
	}
	return carried
}

// carried returns the forms of a loop's invariant, over what the same variables hold under some later bindings.
func (d describer) carried(r block.Relation, loop *cfg.Loop, later []cfg.Binding) (dims []block.Dim, forms []domains.Form) {
	for _, dim := range r.Dims {
		dims = append(dims, dim.Map(func(v cfg.Value) cfg.Value { return d.heldAt(later, loop, v) }))
	}
	for _, c := range r.Facts {
		for _, side := range c.Inequalities() {
			forms = append(forms, side.Form)
		}
	}
	return dims, forms
}

// boundAt returns the upper bounds of some forms at a point.
func (d describer) boundAt(b *budget.Budget, e *block.Encoder, at cfg.Point, dims []block.Dim, forms []domains.Form) block.Relation {
	r := block.Relation{Dims: dims}
	for i, bound := range d.strategy().Transformer(b).Bound(e, at, dims, forms) {
		if bound.IsFinite() {
			r.Facts = append(r.Facts, domains.AtMost(forms[i], bound.Floor()))
		}
	}
	return r
}

// heldAt returns the later value of the variable that holds v at the loop's head, or else v.
func (d describer) heldAt(later []cfg.Binding, loop *cfg.Loop, v cfg.Value) cfg.Value {
	if variable := d.scopes.At(d.Ranges, loop.Head, 0).Variable(v); variable != nil && loop.Defines(v) {
		for _, binding := range later {
			if binding.Variable == variable {
				return binding.Value
			}
		}
	}
	return v
}
