package rewrite

import (
	"slices"

	"github.com/pincer/pincer/internal/frontend/llvm/ir"
)

// CanInline reports whether a call of a function with a body can give way to a copy of that.
func CanInline(call *ir.Value) bool {
	callee := call.Called()
	if len(call.Blocks) > 0 || callee.Global.Type.Variadic || callee.Global.Linkage == ir.Interposable ||
		len(call.Args) != len(callee.Params)+1 || !alike(call.Type, callee.Global.Type.Elem) {
		return false
	}
	for i, param := range callee.Params {
		if param.Attrs.Args[0].Has(ir.ByValue) || !alike(param.Type, call.Args[i].Type) {
			return false
		}
	}
	for v := range callee.Instrs {
		if v.Op == ir.OpAlloca && !isSlot(v) || v.Op == ir.OpUnwind {
			return false
		}
	}
	return true
}

// alike compares types that may belong to different modules.
func alike(a, b *ir.Type) bool {
	return a.Kind == b.Kind && a.Bits == b.Bits && a.StoreSize() == b.StoreSize() && slices.EqualFunc(a.Fields, b.Fields, alike)
}

// Inline replaces the calls in f that pick accepts, among those that [CanInline], by copies of their callees, which must not be f.
// A copy has no variables, and the position of the call. Each of its instructions is shown to adopt.
func (e *Editor) Inline(f *ir.Func, pick func(call *ir.Value) bool, adopt func(call, copied *ir.Value)) {
	in := inliner{Editor: e, f: f, adopt: adopt}
	for _, b := range slices.Clone(f.Blocks[:f.Reachable]) {
		first, instrs := b, b.Instrs
		b.Instrs = nil
		for _, v := range instrs {
			if callee := v.Called(); callee != nil && callee.Global.Defined() && CanInline(v) && pick(v) {
				b = in.copyCallee(b, v)
			} else {
				b.Instrs = append(b.Instrs, v)
			}
		}
		redirectPhis(b, first)
	}
	f.Blocks[0].Instrs = slices.Concat(in.slots, f.Blocks[0].Instrs)
	f.Rebuild()
}

// redirectPhis tells the successors of b that it has taken over the edges of old.
func redirectPhis(b, old *ir.Block) {
	for _, next := range b.Succs() {
		for _, phi := range next.Instrs {
			if phi.Op != ir.OpPhi {
				break
			}
			for i, from := range phi.Blocks {
				if from == old {
					phi.Blocks[i] = b
				}
			}
		}
	}
}

type inliner struct {
	*Editor
	f     *ir.Func
	adopt func(call, copied *ir.Value)
	slots []*ir.Value
}

// copyCallee ends b with a jump into the copy, and returns the block that follows it. The call becomes the phi of the results there.
func (in *inliner) copyCallee(b *ir.Block, call *ir.Value) *ir.Block {
	callee, after := call.Called(), &ir.Block{}
	values, blocks := make([]*ir.Value, callee.NumValues), make([]*ir.Block, callee.Reachable)
	copy(values, call.CallArgs())
	for i := range blocks {
		blocks[i] = &ir.Block{}
	}
	for v := range callee.Instrs {
		values[v.ID] = new(ir.Value)
	}
	result := ir.Value{Op: ir.OpPhi, Type: call.Type, Debug: call.Debug, Role: ir.Borrowed}
	for v := range callee.Instrs {
		if v.Op == ir.OpDeclare || v.Op == ir.OpBind {
			continue
		}
		copied, block := values[v.ID], blocks[v.Block.Index]
		*copied = *v
		copied.Debug, copied.Note, copied.Args, copied.Blocks = call.Debug, 0, slices.Clone(v.Args), slices.Clone(v.Blocks)
		for i, arg := range v.Args {
			if !arg.IsConstant() {
				copied.Args[i] = values[arg.ID]
			}
		}
		for i, to := range v.Blocks {
			copied.Blocks[i] = blocks[to.Index]
		}
		if v.Op == ir.OpRet {
			result.Args, result.Blocks = append(result.Args, copied.Args...), append(result.Blocks, block)
			copied.Op, copied.Args, copied.Blocks = ir.OpBr, nil, []*ir.Block{after}
		}
		if in.adopt(call, copied); v.Op == ir.OpAlloca {
			copied.Debug, in.slots = 0, append(in.slots, copied)
		} else {
			block.Instrs = append(block.Instrs, copied)
		}
	}
	b.Instrs = append(b.Instrs, &ir.Value{Op: ir.OpBr, Type: in.nothing, Blocks: []*ir.Block{blocks[0]}, Debug: call.Debug, Role: call.Role})
	in.f.Blocks = append(append(in.f.Blocks, blocks...), after)
	if call.Type.Kind != ir.Void {
		*call, after.Instrs = result, []*ir.Value{call}
	}
	return after
}
