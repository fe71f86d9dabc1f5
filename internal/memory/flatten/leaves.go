package flatten

import (
	"cmp"
	"math/bits"
	"slices"

	"github.com/pincer/pincer/internal/cfg"
	"github.com/pincer/pincer/internal/memory/linear"
	"github.com/pincer/pincer/internal/memory/origin"
	"github.com/pincer/pincer/internal/memory/span"
)

// maxTerms is the length beyond which a sum becomes one value.
const maxTerms = 6

type leafKey struct {
	pointer cfg.Value
	leaf    Leaf
}

// value returns a leaf of a pointer at the editor's point.
func (fn *function) value(p cfg.Value, leaf Leaf) cfg.Value {
	sum := fn.leaf(p, leaf)
	if sum.IsConst() {
		return fn.Int(leaf.typeFor(cfg.Pointer()), sum.Const)
	}
	return fn.Value(sum)
}

func (fn *function) of(v cfg.Value) linear.Sum { return linear.Of(fn.f, v) }

func (fn *function) leaf(p cfg.Value, leaf Leaf) linear.Sum {
	key := leafKey{p, leaf}
	sum, ok := fn.leaves[key]
	if !ok {
		defer fn.MoveTo(fn.MoveTo(fn.After(p)))
		sum = fn.short(fn.findLeaf(p, leaf))
		fn.leaves[key] = sum
	}
	return sum
}

func (fn *function) short(sum linear.Sum) linear.Sum {
	if len(sum.Terms) > maxTerms {
		return fn.of(fn.Convert(cfg.Extent(), fn.Value(sum)))
	}
	return sum
}

// moved returns a leaf of a pointer that lies some bytes after another.
func moved(from linear.Sum, leaf Leaf, by linear.Sum) linear.Sum {
	switch leaf {
	case Address, Before:
		return from.Plus(by)
	case Room:
		return from.Minus(by)
	}
	return from
}

func (fn *function) findLeaf(p cfg.Value, leaf Leaf) linear.Sum {
	in := *fn.f.At(p)
	switch {
	case origin.IsNothing(&in):
		return fn.ofNothing(&in, leaf)
	case in.Op == cfg.OpOffset:
		return moved(fn.leaf(in.Args[0], leaf), leaf, linear.Step(fn.f, &in))
	case in.Op == cfg.OpAddress || in.Op == cfg.OpAlloc:
		return fn.ofObject(&in, leaf)
	case in.Op == cfg.OpWander:
		return fn.ofWanderer(p, &in, leaf)
	}
	if sum, ok := fn.byRoot(p, leaf); ok {
		return sum
	}
	if sum, ok := fn.byTargets(p, leaf); ok {
		return sum
	}
	t, slot := leaf.typeFor(in.Type), Slot{int(in.Index), leaf}
	switch {
	case origin.IsChoice(&in):
		return fn.of(fn.choice(p, t, func(phi cfg.Value) { fn.leaves[leafKey{p, leaf}] = fn.of(phi) },
			func(a cfg.Value) cfg.Value {
				if leaf == Room && fn.startsNull(p) && a == in.Args[0] {
					return fn.Number(0)
				}
				return fn.value(a, leaf)
			}))
	case in.Op == cfg.OpParam:
		v := fn.AddParam(leafOf(fn.f.Params[in.Index], leaf))
		fn.slots[v] = slot
		return fn.of(fn.promised(v, p, leaf))
	case in.Op == cfg.OpResult && fn.functions[fn.f.At(in.Args[0]).Callee].offers(slot):
		v := fn.Result(in.Args[0], 0, t)
		fn.slots[v] = slot
		return fn.of(v)
	case in.Op == cfg.OpInput && leaf == Null:
		return fn.of(fn.Not(fn.Input(t, in.Note)))
	case in.Op == cfg.OpFromInteger && leaf == Null:
		return fn.of(fn.Eq(fn.Convert(fn.addressType(), in.Args[0]), fn.Number(0)))
	case in.Op == cfg.OpFromInteger && leaf == Address:
		return fn.of(fn.Convert(fn.addressType(), in.Args[0]))
	}
	return fn.of(fn.arbitrary(p, &in, leaf))
}

// startsNull reports whether a pointer enters a loop as null. It is then likely a buffer that grows
// with its capacity, so it has no room at first.
func (fn *function) startsNull(p cfg.Value) bool {
	in := fn.f.At(p)
	return in.IsLoopPhi() && fn.f.At(in.Args[0]).Op == cfg.OpConst
}

func (p *program) addressType() cfg.Type { return cfg.Unsigned(cmp.Or(p.PointerBits, 64)) }

func (fn *function) ofNothing(in *cfg.Instr, leaf Leaf) linear.Sum {
	switch {
	case leaf == Room: // so that no check is to blame for a null pointer
		return fn.of(fn.Const(cfg.Extent(), cfg.Unbounded()))
	case in.Op != cfg.OpConst && leaf == Null:
		return fn.of(fn.Indeterminate(cfg.Bool(), in.Note))
	case in.Op != cfg.OpConst && leaf == Address:
		return fn.of(fn.Indeterminate(fn.addressType(), in.Note))
	case leaf == Null:
		return linear.Const(1)
	}
	return linear.Sum{}
}

func (fn *function) ofObject(in *cfg.Instr, leaf Leaf) linear.Sum {
	o := in.Object
	switch {
	case leaf == Object:
		return linear.Const(int64(fn.Points.ID(o)))
	case leaf == Room && in.Op == cfg.OpAlloc:
		return fn.of(in.Args[0])
	case leaf == Room && o.Size >= 0:
		return fn.of(fn.Number(o.Size))
	case leaf == Room:
		return fn.of(fn.Havoc(cfg.Unsigned(int(fn.addressType().Width)-1), "the size of "+o.Name))
	case leaf != Address:
		return linear.Sum{}
	}
	zeros := bits.TrailingZeros64(uint64(max(o.Align, 1)))
	t := cfg.Unsigned(max(1, int(fn.addressType().Width)-zeros))
	x := fn.Binary(cfg.OpMax, t, fn.Havoc(t, "an address"), fn.Number(1))
	return linear.Sum{Terms: []linear.Term{{Index: x, Scale: 1 << zeros, Span: span.Scaled(span.RangeOf(fn.f, x), 1<<zeros)}}}
}

func (fn *function) ofWanderer(p cfg.Value, in *cfg.Instr, leaf Leaf) linear.Sum {
	from, by, t := in.Args[0], fn.of(in.Args[1]), fn.addressType()
	switch leaf {
	case Null:
		if o, ok := fn.tracer.Of(from).Sole(); ok && !fn.tracer.Of(from).Nulls && fn.isWithin(o.Root, o.Add(by.Span()), 0) && origin.IsObject(fn.f.At(o.Root)) {
			return linear.Sum{}
		}
		return fn.of(fn.Eq(fn.value(p, Address), fn.Number(0)))
	case Address:
		return fn.of(fn.Convert(t, fn.Value(fn.leaf(from, Address).Plus(by))))
	case Before:
		return fn.of(fn.Convert(cfg.Signed(int(t.Width)), fn.Value(fn.leaf(from, Before).Plus(by))))
	case Room:
		return fn.leaf(from, Room).Plus(fn.leaf(from, Before)).Minus(fn.leaf(p, Before))
	}
	return fn.leaf(from, leaf)
}

// choice returns an integer that is chosen as the pointer p is. A new phi is announced before its operands are asked for.
func (fn *function) choice(p cfg.Value, t cfg.Type, announce func(phi cfg.Value), operand func(cfg.Value) cfg.Value) cfg.Value {
	in := *fn.f.At(p)
	if in.Op == cfg.OpSelect {
		x := operand(in.Args[1])
		return fn.Select(t, in.Args[0], x, operand(in.Args[2]))
	}
	phi := fn.Phi(in.Block, t)
	announce(phi)
	// A cycle may lead back to a select that is being worked on, so the operands wait.
	fn.unset = append(fn.unset, func() {
		for i, a := range in.Args {
			fn.MoveTo(in.Block.Preds[i].Finish())
			x := fn.Convert(t, operand(a))
			fn.f.At(phi).Args[i] = x
		}
	})
	return phi
}

// soleRoot returns the one root of a pointer, if that is computed on every path to it.
func (fn *function) soleRoot(p cfg.Value) (origin.Origin, bool) {
	o, ok := fn.tracer.Of(p).Sole()
	return o, ok && fn.f.At(o.Root).Block.Dominates(fn.f.At(p).Block)
}

// byRoot returns a leaf of a choice among offsets from one root.
func (fn *function) byRoot(p cfg.Value, leaf Leaf) (linear.Sum, bool) {
	isOther := func(o origin.Origin) bool { return !origin.IsObject(fn.f.At(o.Root)) }
	if trace := fn.tracer.Of(p); leaf == Null && !trace.Nulls && !slices.ContainsFunc(trace.Origins, isOther) {
		return linear.Sum{}, true
	}
	o, ok := fn.soleRoot(p)
	if !ok || o.Root == p {
		return linear.Sum{}, false
	}
	if fn.tracer.Of(p).Nulls && leaf != Object && leaf != Room {
		isStart := leaf == Before && o.Span == span.Span{} && fn.f.At(o.Root).Op == cfg.OpAlloc
		return linear.Sum{}, isStart
	}
	if leaf == Null || leaf == Object {
		return fn.leaf(o.Root, leaf), true
	}
	return moved(fn.leaf(o.Root, leaf), leaf, fn.delta(p, o.Root)), true
}

// delta returns the bytes from its one root to a pointer. They do not matter if that is null.
func (fn *function) delta(p, root cfg.Value) linear.Sum {
	key, in := [2]cfg.Value{p, root}, *fn.f.At(p)
	sum, ok := fn.deltas[key]
	if ok || p == root || origin.IsNothing(&in) {
		return sum
	}
	defer fn.MoveTo(fn.MoveTo(fn.After(p)))
	o, ok := fn.tracer.Of(p).Sole()
	if !ok || o.Root != root {
		o.Span = span.All()
	}
	inSteps := func(steps cfg.Value) linear.Sum {
		return linear.Sum{Terms: []linear.Term{{Index: steps, Scale: o.Stride, Span: o.Add(span.At(-o.Phase))}}, Const: o.Phase}
	}
	switch {
	case in.Op == cfg.OpOffset:
		sum = fn.short(fn.delta(in.Args[0], root).Plus(linear.Step(fn.f, &in)))
	case o.IsPoint():
		sum = linear.Const(o.Lo)
	default:
		t := cfg.Signed(int(fn.addressType().Width))
		sum = inSteps(fn.choice(p, t, func(phi cfg.Value) { fn.deltas[key] = inSteps(phi) }, func(a cfg.Value) cfg.Value {
			if len(fn.tracer.Of(a).Origins) == 0 {
				return fn.Int(t, (min(max(o.Lo, o.Phase), o.Hi)-o.Phase)/o.Stride)
			}
			return fn.Quotient(fn.delta(a, root).Shift(-o.Phase), o.Stride)
		}))
	}
	fn.deltas[key] = sum
	return sum
}
