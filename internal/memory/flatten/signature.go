package flatten

import (
	"cmp"
	"maps"
	"slices"

	"github.com/pincer/pincer/internal/cfg"
)

// result returns the position of a slot among the results.
func (fn *function) result(slot Slot) int {
	at := slices.Index(fn.Signature.Results, slot)
	if at >= 0 {
		return at
	}
	at = len(fn.Signature.Results)
	fn.Signature.Results, fn.results = append(fn.Signature.Results, slot), append(fn.results, cfg.None)
	if exit := fn.f.Exit; exit != nil {
		fn.later(func() {
			x := fn.slotOf(exit.Results[slot.Index], slot.Leaf, exit.Finish())
			fn.need(x)
			fn.results[at] = x
		})
	}
	return at
}

// offers reports whether the function can return a slot.
func (fn *function) offers(slot Slot) bool {
	return fn.f.HasBody() && !fn.f.Opaque || slices.Contains(fn.Signature.Results, slot)
}

// slotOf returns a leaf of v for use at a point.
func (fn *function) slotOf(v cfg.Value, leaf Leaf, at cfg.Point) cfg.Value {
	if leaf == Number {
		return v
	}
	defer fn.MoveTo(fn.MoveTo(at))
	return fn.Convert(leaf.typeFor(cfg.Pointer()), fn.value(v, leaf))
}

func (c *call) pass(slot Slot) {
	fn, at := c.caller, c.caller.f.Before(c.v)
	var x cfg.Value
	if args := fn.f.At(c.v).Args; slot.Index < len(args) {
		x = fn.slotOf(args[slot.Index], slot.Leaf, at)
	} else {
		fn.MoveTo(at)
		x = fn.Havoc(slot.Leaf.typeFor(c.callee.f.Params[slot.Index].Type), "memory that a call does not pass")
	}
	fn.need(x)
	c.args[slot] = x
}

// declare fixes the order of the parameters: the source's integers, and then all else.
func (fn *function) declare() {
	isSource := func(s Slot) bool { return s.Leaf == Number && s.Index < len(fn.Source.Params) }
	if fn.f.HasBody() {
		fn.Signature.Params = slices.SortedFunc(maps.Keys(fn.params), func(a, b Slot) int {
			if isSource(a) != isSource(b) && isSource(a) {
				return -1
			} else if isSource(a) != isSource(b) {
				return 1
			}
			return cmp.Or(a.Index-b.Index, int(a.Leaf)-int(b.Leaf))
		})
	}
	fn.f.Results = leavesOf(fn.f.Results, fn.Signature.Results)
	if !fn.f.HasBody() || fn.Failure != "" {
		fn.f.Params = leavesOf(fn.f.Params, fn.Signature.Params)
	}
}

func leavesOf(params []cfg.Param, slots []Slot) []cfg.Param {
	leaves := make([]cfg.Param, len(slots))
	for i, slot := range slots {
		leaves[i] = leafOf(params[slot.Index], slot.Leaf)
	}
	return leaves
}

func leafOf(p cfg.Param, leaf Leaf) cfg.Param {
	if leaf == Number {
		return cfg.Param{Name: p.Name, Type: p.Type, Free: p.Free}
	}
	x := cfg.Param{Type: leaf.typeFor(p.Type), Free: p.Free && leaf == Null, Ample: leaf == Before || leaf == Room}
	if x.Ample && p.Name != "" && p.Unit > 0 {
		if x.Measures = p.Name; leaf == Room {
			x.Unit = p.Unit
		}
	}
	return x
}
