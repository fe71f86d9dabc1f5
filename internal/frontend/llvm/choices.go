package llvm

import (
	"slices"

	"github.com/pincer/pincer/internal/cfg"
	"github.com/pincer/pincer/internal/frontend/llvm/ir"
	"github.com/pincer/pincer/internal/frontend/llvm/memory"
)

// A choice says which of the places in its Among a root is, and the strides of that place.
type choice struct{ which, strides cfg.Value }

func (c choice) values() []cfg.Value { return []cfg.Value{c.which, c.strides} }

// choiceTypes returns the types of the values of a choice.
func (f *function) choiceTypes() []cfg.Type { return []cfg.Type{cfg.Unsigned(4), f.offsetType()} }

func (f *function) isChoice(v *ir.Value) bool { return f.Defines(v) && f.Pointer(v).Root.Among != nil }

// choiceOf returns what a phi or select has chosen if it evaluates to operand.
func (l *lowerer) choiceOf(v, operand *ir.Value) choice {
	return choice{l.number(int64(slices.Index(slices.Collect(l.Choices(v)), operand))), l.strides(operand)}
}

// selectAmong returns the one of the values that belongs to the place that r is.
func (l *lowerer) selectAmong(r *memory.Root, t cfg.Type, values []cfg.Value) cfg.Value {
	x := values[len(values)-1]
	for i, y := range slices.Backward(values[:len(values)-1]) {
		x = l.b.Select(t, l.b.Eq(l.root(r).which, l.number(int64(i))), y, x)
	}
	return x
}

// readChoice reads at each place that the root may be, and selects.
func (l *lowerer) readChoice(at place, t cfg.Type) cfg.Value {
	var values []cfg.Value
	for _, base := range at.Root.Among {
		// Strides are of use only while their unit stays the same.
		switch a := at.From(base); {
		case base.Stride == 0 && a.Stride == at.Stride:
			values = append(values, l.read(place{a, at.strides}, t))
		case at.Stride == 0 && a.Stride == base.Stride:
			values = append(values, l.read(place{a, l.root(at.Root).strides}, t))
		default:
			values = append(values, l.b.Havoc(t, "a load from memory"))
		}
	}
	return l.selectAmong(at.Root, t, values)
}

// flatten returns which place r is, if choices within choices are counted through from first on, and
// the number after the last.
func (l *lowerer) flatten(r *memory.Root, first int64) (c choice, next int64) {
	var which, strides []cfg.Value
	for _, p := range r.Among {
		if p.Root.Among != nil {
			c, first = l.flatten(p.Root, first)
		} else {
			c, first = choice{l.number(first), l.root(r).strides}, first+1
		}
		which, strides = append(which, c.which), append(strides, c.strides)
	}
	types := l.choiceTypes()
	return choice{l.selectAmong(r, types[0], which), l.selectAmong(r, types[1], strides)}, first
}
