package llvm

import (
	"cmp"
	"math/bits"

	"github.com/pincer/pincer/internal/cfg"
	"github.com/pincer/pincer/internal/frontend/llvm/ir"
	"github.com/pincer/pincer/internal/frontend/llvm/library"
	"github.com/pincer/pincer/internal/frontend/llvm/memory"
	"github.com/pincer/pincer/internal/solver/num"
)

// A root holds the numbers that go with a memory.Root.
type root struct {
	choice               // if it has Among
	home      *cfg.Block // where it is defined
	address   cfg.Value  // None until something needs it
	placed    cfg.Value  // the same, where the library chooses it
	low, high cfg.Value  // the ends of the object, in bytes from the root, unless they are constant
	nonNull   bool
	accessed  *ir.Block // a block that reads or writes through it
}

func (l *lowerer) root(r *memory.Root) *root {
	state := l.roots[r]
	if state == nil {
		state = &root{home: l.blocks[0], nonNull: r.Kind == memory.Global && (r.Global.Defined() || r.Global.Linkage != ir.Interposable)}
		l.roots[r] = state
	}
	return state
}

// defineRoot starts a new life of the root that v is. The address may be None.
func (l *lowerer) defineRoot(v *ir.Value, address cfg.Value) {
	r := l.Pointer(v).Root
	l.roots[r] = &root{home: l.b.Block(), address: address, nonNull: r.Kind == memory.Stack}
	if r.Kind == memory.Stack || r.Kind == memory.Heap {
		l.uninitialize(r)
	} else {
		l.forget(r, "a load from memory")
	}
}

func (l *lowerer) setBounds(v *ir.Value, bounds []cfg.Value) {
	r := l.root(l.Pointer(v).Root)
	r.low, r.high = bounds[0], bounds[1]
}

// exact returns x op y without wrapping, unless a long chain has made the operands absurdly wide.
func (l *lowerer) exact(op cfg.Op, x, y cfg.Value) cfg.Value {
	if n, constant := l.b.Constant(y); constant && (op != cfg.OpMul && n.IsZero() || op == cfg.OpMul && n.Is(1)) {
		return x
	}
	if n, constant := l.b.Constant(x); constant && op == cfg.OpAdd && n.IsZero() {
		return y
	}
	return l.view(l.b.Exact(op, x, y), cfg.Signed(4*l.program.Layout.PointerBits()+64))
}

// strides returns the variable part of the offset of the pointer v, in units of its stride.
func (l *lowerer) strides(v *ir.Value) cfg.Value {
	if v.IsConstant() || l.Pointer(v).Stride == 0 {
		return l.number(0)
	}
	return l.values[v.ID]
}

// scaled returns k*stride + offset.
func (l *lowerer) scaled(k cfg.Value, stride, offset int64) cfg.Value {
	if stride == 0 {
		return l.number(offset)
	}
	return l.exact(cfg.OpAdd, l.exact(cfg.OpMul, k, l.number(stride)), l.number(offset))
}

// offset returns the distance in bytes from its root to the pointer v.
func (l *lowerer) offset(v *ir.Value) cfg.Value {
	p := l.Pointer(v)
	return l.scaled(l.strides(v), p.Stride, p.Offset)
}

// stridesIn returns the k for which v is p.Offset + k*p.Stride.
func (l *lowerer) stridesIn(p memory.Pointer, v *ir.Value) cfg.Value {
	switch q := l.Pointer(v); {
	case p.Stride == 0:
		return l.number(0)
	case memory.Undefined(v):
		return l.b.Indeterminate(cfg.Signed(v.Type.Bits), "an uninitialized pointer")
	default:
		return l.wrapStrides(p, v, l.scaled(l.strides(v), q.Stride/p.Stride, (q.Offset-p.Offset)/p.Stride))
	}
}

// wrapStrides reduces k, for a pointer that may wrap around, so that the offset is the one nearest to zero.
func (l *lowerer) wrapStrides(p memory.Pointer, v *ir.Value, k cfg.Value) cfg.Value {
	if !p.Wraps {
		return k
	}
	return l.view(k, cfg.Signed(v.Type.Bits-bits.TrailingZeros64(uint64(p.Stride))))
}

func (l *lowerer) computePointer(v *ir.Value) {
	p := l.Pointer(v)
	switch {
	case v.Op == ir.OpIntToPtr:
		l.defineRoot(v, l.b.Convert(cfg.Unsigned(v.Type.Bits), l.as(v.Args[0], false)))
	case l.Defines(v):
		if l.defineRoot(v, cfg.None); v.Op == ir.OpAlloca && p.Root.Size < 0 && p.Root.Bounded() {
			size := l.scaled(l.as(v.Args[0], false), v.Elem.Size, 0)
			l.b.Assume(l.fitsObject(size))
			l.setBounds(v, []cfg.Value{l.number(0), size})
		}
	case p.Stride != 0:
		base := v.Args[0]
		k := l.scaled(l.strides(base), l.Pointer(base).Stride/p.Stride, 0)
		if v.Op == ir.OpGEP {
			for step := range memory.Steps(v) {
				if step.Index != nil {
					index := l.view(l.as(step.Index, true), cfg.Signed(v.Type.Bits))
					k = l.exact(cfg.OpAdd, k, l.scaled(index, step.Scale/p.Stride, 0))
				}
			}
		}
		l.values[v.ID] = l.wrapStrides(p, v, k)
	}
}

// derivePointer defines the result of a call that returns an offset from an argument, given the
// strides that the callee has added.
func (l *lowerer) derivePointer(v *ir.Value, derived memory.Pointer, results []cfg.Value) {
	switch base := v.Args[derived.Root.Def.Int]; {
	case l.Defines(v):
		l.defineRoot(v, cfg.None)
	case l.Pointer(v).Stride != 0:
		p := l.Pointer(v)
		k := l.scaled(l.strides(base), l.Pointer(base).Stride/p.Stride, 0)
		if derived.Stride != 0 {
			k = l.exact(cfg.OpAdd, k, l.scaled(results[0], derived.Stride/p.Stride, 0))
		}
		l.values[v.ID] = l.wrapStrides(p, v, k)
	}
}

// address returns the pointer v as a number.
func (l *lowerer) address(v *ir.Value) cfg.Value {
	p, t := l.Pointer(v), cfg.Unsigned(v.Type.Bits)
	base := l.rootAddress(p.Root, t)
	if p.Offset == 0 && p.Stride == 0 {
		return base
	}
	return l.b.Binary(cfg.OpAdd, t, base, l.offset(v))
}

// isPlacedByLibrary reports whether r is the result of a function of the C library that may fail.
func (l *lowerer) isPlacedByLibrary(r *memory.Root) bool {
	if r.Def == nil || r.Def.Op != ir.OpCall {
		return false
	}
	call := l.Call(r.Def)
	return call.Result.Free && call.Reach < library.Callback && len(call.Params) > 0 || r.Kind == memory.Heap
}

// toInteger returns the pointer v as the program sees it after a cast.
func (l *lowerer) toInteger(v *ir.Value) cfg.Value {
	r, t := l.Pointer(v).Root, cfg.Unsigned(v.Type.Bits)
	if !l.isPlacedByLibrary(r) {
		return l.address(v)
	}
	// Only whether it is null was chosen.
	state := l.root(r)
	if state.placed == cfg.None {
		here := l.b.Block()
		l.b.SetBlock(state.home)
		unit := l.alignment(r.Def)
		places := l.b.Binary(cfg.OpMin, t, l.b.Havoc(t, "the address of an allocation"), l.b.Const(t, t.Max().Quo(num.I(unit))))
		placed := l.b.Binary(cfg.OpMul, t, l.b.Binary(cfg.OpMax, t, places, l.number(1)), l.number(unit))
		state.placed = l.b.Select(t, l.b.Eq(state.address, l.number(0)), l.number(0), placed)
		l.b.SetBlock(here)
	}
	return l.b.Binary(cfg.OpAdd, t, state.placed, l.offset(v))
}

// alignment returns a number that the address of what the call v allocates is a multiple of.
func (l *lowerer) alignment(v *ir.Value) int64 {
	if at := l.Call(v).Block.Alignment; at > 0 && v.Args[at-1].Op == ir.OpInt && bits.OnesCount64(uint64(v.Args[at-1].Int)) == 1 {
		return max(1, v.Args[at-1].Int)
	}
	return 1
}

func (l *lowerer) rootAddress(r *memory.Root, t cfg.Type) cfg.Value {
	switch {
	case r.Kind == memory.Null:
		return l.b.Int(t, 0)
	case r.Def != nil && r.Def.Op == ir.OpIntToPtr && r.Def.IsConstant():
		return l.b.Convert(t, l.as(r.Def.Args[0], false))
	case r.Def != nil && r.Def.IsConstant():
		return l.b.Havoc(t, "an address")
	}
	state := l.root(r)
	if state.address == cfg.None {
		here := l.b.Block()
		l.b.SetBlock(state.home)
		if state.address = l.b.Havoc(t, "an address"); state.nonNull {
			state.address = l.b.Binary(cfg.OpMax, t, state.address, l.number(1))
		}
		l.b.SetBlock(here)
	}
	return state.address
}

func (l *lowerer) comparePointers(v *ir.Value) cfg.Value {
	x, y := v.Args[0], v.Args[1]
	p, q := l.Pointer(x), l.Pointer(y)
	if p.Root == q.Root && !p.Wraps && !q.Wraps && v.Pred < ir.SLT {
		if stride := max(p.Stride, q.Stride); stride > 0 && p.Stride%stride == 0 && q.Stride%stride == 0 && (p.Offset-q.Offset)%stride == 0 {
			return l.compare(v.Pred, l.strides(x), l.scaled(l.strides(y), 1, (q.Offset-p.Offset)/stride))
		}
		return l.compare(v.Pred, l.offset(x), l.offset(y))
	}
	if v.Pred <= ir.NE {
		if equal := cmp.Or(l.equal(p, q), l.equal(q, p)); equal != cfg.None {
			return l.compare(v.Pred, equal, l.b.Bool(true))
		}
	}
	t := cfg.Type{Width: int32(x.Type.Bits), Signed: v.Pred >= ir.SLT}
	result := l.compare(v.Pred, l.view(l.address(x), t), l.view(l.address(y), t))
	if l.isPlacedByLibrary(p.Root) && q.Root.Kind != memory.Null || l.isPlacedByLibrary(q.Root) && p.Root.Kind != memory.Null {
		// A counterexample may choose whether an allocation fails, but not where it lies.
		return l.b.Havoc(cfg.Bool(), "the address of an allocation")
	}
	return result
}

// equal returns the condition that p is q, if that can be told without their addresses, and else None.
func (l *lowerer) equal(p, q memory.Pointer) cfg.Value {
	switch {
	case l.differ(p, q):
		return l.b.Bool(false)
	case !q.IsNull():
		return cfg.None
	case p.IsNull():
		return l.b.Bool(true)
	case p.Root.Among == nil || p.Offset != 0 || p.Stride != 0:
		return cfg.None
	}
	var null []cfg.Value
	for _, alternative := range p.Root.Among {
		if null = append(null, l.equal(alternative, q)); null[len(null)-1] == cfg.None {
			return cfg.None
		}
	}
	return l.selectAmong(p.Root, cfg.Bool(), null)
}

// differ reports whether p is certainly not equal to q.
func (l *lowerer) differ(p, q memory.Pointer) bool {
	if q.IsNull() {
		return p.Root.Kind != memory.Null && l.root(p.Root).nonNull && (!p.Wraps || p.Offset == 0 && p.Stride == 0)
	}
	// Equal constants may be merged, and after optimization variables may share a place on the stack.
	inside := func(p memory.Pointer) bool {
		return p.Stride == 0 && 0 <= p.Offset && p.Offset < p.Root.Size &&
			(p.Root.Kind == memory.Stack && l.Attrs.Has(ir.OptNone) || p.Root.Kind == memory.Global && !p.Root.Global.Constant)
	}
	return p.Root != q.Root && inside(p) && inside(q)
}

// difference lowers the subtraction of two pointers that have one root.
func (l *lowerer) difference(v *ir.Value) cfg.Value {
	if v.Flags&(ir.NSW|ir.NUW) != 0 {
		return l.arithmetic(v, cfg.OpSub)
	}
	t := intType(v.Type.Bits, l.signs.signed(v, true))
	return l.b.Binary(cfg.OpSub, t, l.offset(v.Args[0].Args[0]), l.offset(v.Args[1].Args[0]))
}

// boundsOf returns the ends of the object that v points into, in bytes from v.
func (l *lowerer) boundsOf(v *ir.Value) []cfg.Value {
	r, t := l.Pointer(v).Root, l.boundType()
	if !r.Bounded() { // null or undefined: no index is to blame for what an access does
		half := cfg.Signed(int(t.Width) - 2)
		return []cfg.Value{l.b.Const(half, half.Min()), l.b.Const(half, half.Max())}
	}
	low, high := l.ends(r)
	offset := l.offset(v)
	return []cfg.Value{l.view(l.exact(cfg.OpSub, low, offset), t), l.view(l.exact(cfg.OpSub, high, offset), t)}
}

func (l *lowerer) ends(r *memory.Root) (low, high cfg.Value) {
	if r.Size >= 0 {
		return l.number(0), l.number(r.Size)
	}
	return l.roots[r].low, l.roots[r].high
}
