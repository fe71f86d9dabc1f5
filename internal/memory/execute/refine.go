package execute

import (
	"slices"

	"github.com/pincer/pincer/internal/cfg"
	"github.com/pincer/pincer/internal/memory/span"
	"github.com/pincer/pincer/internal/memory/store"
	"github.com/pincer/pincer/internal/solver/num/interval"
	"github.com/pincer/pincer/internal/transformers/ranges"
	"github.com/pincer/pincer/internal/tuning"
)

// A refinement is what a frame has learned from a condition.
type refinement struct {
	trail      []narrowed
	impossible bool
	// below holds while an arm of a select is computed.
	below bound
}

// narrowed is a register as it was before.
type narrowed struct {
	v cfg.Value
	register
}

// A bound says that value < limit.
type bound struct{ value, limit cfg.Value }

// Get is for package ranges. A register that the present state has not set may be any number.
func (r *frame) Get(v cfg.Value) interval.Interval {
	if !r.isSet(v) {
		return ranges.OfType(r.f.At(v).Type)
	}
	return r.value(v).Number
}

// Narrow is for package ranges.
func (r *frame) Narrow(v cfg.Value, to interval.Interval) {
	if !r.isSet(v) {
		return
	}
	r.change(v).Number = to
	if in := r.f.At(v); in.Op.IsComparison() && r.f.At(in.Args[0]).Type.Pointer && r.isSet(in.Args[0]) && r.isSet(in.Args[1]) {
		r.narrowPointers(in, to.Is(1))
	}
}

func (r *frame) change(v cfg.Value) *store.Value {
	r.Steps++
	r.trail = append(r.trail, narrowed{v, r.registers[v]})
	return r.value(v)
}

func (r *frame) narrowPointers(in *cfg.Instr, holds bool) {
	p, q := in.Args[0], in.Args[1]
	if in.Op == cfg.OpEq && r.value(p).IsZero() {
		p, q = q, p
	}
	switch x, y := r.value(p), r.value(q); {
	case in.Op == cfg.OpEq && y.IsZero() && holds:
		*r.change(p) = *y
	case in.Op == cfg.OpEq && y.IsZero():
		*r.change(p) = x.WithoutNull()
	case r.areTogether(x, y):
		a, b := ranges.Compared(in.Op, holds, offsets(x), offsets(y))
		r.narrowOffsets(p, a)
		r.narrowOffsets(q, b)
	}
}

func (r *frame) narrowOffsets(p cfg.Value, to interval.Interval) {
	allowed := span.Scaled(to, 1)
	if at, some := r.value(p).At.Clip(allowed.Lo, allowed.Hi); some && !to.IsEmpty() {
		r.change(p).At = at
	} else {
		r.impossible = true
	}
}

// narrow reports whether a condition may have an outcome, and narrows the registers to where it has.
func (r *frame) narrow(cond cfg.Value, holds bool) bool {
	r.impossible = false
	return ranges.Assume(r.f, r, cond, holds) && !r.impossible
}

// assume keeps the runs in which a condition holds, and reports whether there are any.
func (r *frame) assume(cond cfg.Value) bool {
	possible := r.narrow(cond, true)
	if possible {
		r.writeBack(r.trail)
	}
	r.trail = r.trail[:0]
	return possible
}

// supposing does something with the runs in which a condition has an outcome, if there are any. What
// they show of memory stays there if that is asked for.
func (r *frame) supposing(cond cfg.Value, holds, inMemory bool, do func()) {
	mark := len(r.trail)
	if r.narrow(cond, holds) {
		if inMemory {
			r.writeBack(r.trail[mark:])
		}
		do()
	}
	for _, old := range slices.Backward(r.trail[mark:]) {
		r.registers[old.v] = old.register
	}
	r.trail = r.trail[:mark]
}

// writeBack narrows the places that narrowed registers were read from, if they still hold the same.
func (r *frame) writeBack(changes []narrowed) {
	for _, c := range changes {
		in := r.f.At(c.v)
		if in.Op != cfg.OpRead || c.writes != r.writes || !r.isSet(in.Args[0]) {
			continue
		}
		if p := r.value(in.Args[0]); r.memory.IsOnePlace(p) && (in.Type.Pointer || int64(in.Type.Width) == 8*in.Access.Size) {
			r.memory.Store(p, *r.value(c.v), in.Access.Size)
		}
	}
}

// choose returns the result of a select. Each arm counts only where it is chosen.
func (r *frame) choose(in *cfg.Instr) store.Value {
	if cond := r.value(in.Args[0]).Number; cond.IsPoint() {
		return *r.value(in.Args[2-cond.Lo.Sign()])
	}
	result, found := arbitrary(in.Type), false
	for i, arm := range in.Args[1:] {
		r.supposing(in.Args[0], i == 0, false, func() {
			x := *r.value(arm)
			if test, step := r.f.At(in.Args[0]), r.f.At(arm); i == 0 && test.Op == cfg.OpLt && step.Op == cfg.OpOffset && r.isSet(step.Args[0]) && r.isSet(step.Args[1]) {
				r.below = bound{test.Args[0], test.Args[1]}
				x, r.below = r.moved(step), bound{}
			}
			if found {
				x = store.Join(result, x)
			}
			result, found = x, true
		})
	}
	return result
}

// note keeps a test for the widening.
func (m *machine) note(t store.Test) {
	isSame := func(u store.Test) bool {
		return u.With.Eq(t.With) && u.Range.Lo.Eq(t.Range.Lo) && u.Range.Hi.Eq(t.Range.Hi)
	}
	if m.fixpoints > 0 && len(m.tests) < tuning.TestedBounds && !slices.ContainsFunc(m.tests, isSame) {
		m.tests = append(m.tests, t)
	}
}
