package llvm

import (
	"slices"

	"github.com/pincer/pincer/internal/cfg"
	"github.com/pincer/pincer/internal/frontend/llvm/ir"
	"github.com/pincer/pincer/internal/frontend/llvm/memory"
)

// A root that is a choice among a few places goes with a number that says which of them it is.

func whichType() cfg.Type { return cfg.Unsigned(4) }

func (f *function) isChoice(v *ir.Value) bool { return f.Defines(v) && f.Pointer(v).Root.Among != nil }

// which returns the number of one choice of a phi or select.
func (l *lowerer) which(v, choice *ir.Value) cfg.Value {
	return l.number(int64(slices.Index(slices.Collect(l.Choices(v)), choice)))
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
		// The strides are void if the alternative makes the address wrap, which may change their unit.
		if a := at.From(base); a.Stride == at.Stride {
			values = append(values, l.read(place{a, at.strides}, t))
		} else {
			values = append(values, l.b.Havoc(t, "a load from memory"))
		}
	}
	return l.selectAmong(at.Root, t, values)
}

// alternative returns which place r is, if choices within choices are counted through from first on,
// and the number after the last.
func (l *lowerer) alternative(r *memory.Root, first int64) (which cfg.Value, next int64) {
	if r.Among == nil {
		return l.number(first), first + 1
	}
	values := make([]cfg.Value, len(r.Among))
	for i, p := range r.Among {
		values[i], first = l.alternative(p.Root, first)
	}
	return l.selectAmong(r, whichType(), values), first
}
