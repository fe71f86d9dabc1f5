package prove

import (
	"slices"

	"github.com/pincer/pincer/internal/cfg"
	"github.com/pincer/pincer/internal/domains"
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
		moved := block.Relation{Dims: slices.Clone(r.Dims)}
		for i, dim := range r.Dims {
			moved.Dims[i] = dim.Map(func(v cfg.Value) cfg.Value { return d.heldAt(b, loop, v) })
		}
		var forms []domains.Form
		for _, c := range r.Facts {
			for _, side := range c.Inequalities() {
				forms = append(forms, side.Form)
			}
		}
		for i, bound := range d.strategy().Transformer(d.budget.Sub(tuning.DescribeSteps/4)).Bound(d.Encoder, at, moved.Dims, forms) {
			if bound.IsFinite() {
				moved.Facts = append(moved.Facts, domains.AtMost(forms[i], bound.Floor()))
			}
		}
		carried = append(carried, moved)
	}
	return carried
}

// heldAt returns the value at b of the variable that holds v at the loop's head, or else v.
func (d describer) heldAt(b *cfg.Block, loop *cfg.Loop, v cfg.Value) cfg.Value {
	if variable := d.scopes.At(d.Ranges, loop.Head, 0).Variable(v); variable != nil && loop.Defines(v) {
		for _, binding := range d.scopes.Bindings(b) {
			if binding.Variable == variable {
				return binding.Value
			}
		}
	}
	return v
}
