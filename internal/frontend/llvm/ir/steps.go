package ir

import "iter"

// far is beyond every offset, and sums of a few such numbers do not overflow.
const far = 1 << 56

// A Step is what one index of a getelementptr adds: Scale*Index, or just Offset if Index is nil.
type Step struct {
	Index         *Value
	Scale, Offset int64
	At            int   // the index's position among the operands
	In            *Type // the array or struct indexed; nil for the first index
}

// Steps yields the steps of a getelementptr. A step that cannot be described has a negative Scale.
func Steps(gep *Value) iter.Seq[Step] {
	return func(yield func(Step) bool) {
		var in *Type
		for i, index := range gep.Args[1:] {
			step, next := Step{At: i + 1, In: in}, gep.Elem
			if in != nil && in.Kind == Struct {
				next, step.Offset = in.Member(index.Int)
			} else if in != nil {
				next = in.Elem
			}
			switch {
			case next == nil || next.Size < 0 || in != nil && in.Kind == Vector && next.Size*8 != int64(next.Bits):
				yield(Step{Scale: -1})
				return
			case in != nil && in.Kind == Struct || next.Size == 0:
			case index.Op == OpInt && index.Text == "" && -limit(gep)/next.Size < index.Int && index.Int < limit(gep)/next.Size:
				step.Offset = index.Int * next.Size
			default:
				step.Index, step.Scale = index, next.Size
			}
			if in = next; !yield(step) {
				return
			}
		}
	}
}

// limit bounds the offsets that do not wrap around.
func limit(gep *Value) int64 { return min(far, int64(1)<<min(62, max(1, gep.Type.Bits)-1)) }

// ConstantOffset returns the bytes that a getelementptr adds, if they are a constant.
func ConstantOffset(gep *Value) (offset int64, constant bool) {
	for step := range Steps(gep) {
		if offset += step.Offset; step.Scale != 0 || offset <= -limit(gep) || offset >= limit(gep) {
			return 0, false
		}
	}
	return offset, true
}

// Origin returns the pointer that v is an offset from.
func (v *Value) Origin() *Value {
	for v.Op == OpGEP || v.Op == OpBitCast {
		v = v.Args[0]
	}
	return v
}

// Forwarder returns a function that only calls callee, and is not part of its module.
func Forwarder(callee *Func) *Func {
	g := *callee.Global
	f := &Func{Global: &g, Result: callee.Result, Reachable: 1, Line: callee.Line, NumValues: len(callee.Params) + 2}
	g.Func, g.Linkage, g.Definition, g.Debug = f, Internal, &g, 0
	block := &Block{}
	call := &Value{Op: OpCall, ID: int32(len(callee.Params)), Type: g.Type.Elem, Block: block, Attrs: &CallAttrs{}}
	for i, t := range g.Type.Fields {
		f.Params = append(f.Params, &Value{Op: OpParam, ID: int32(i), Int: int64(i), Type: t, Attrs: &CallAttrs{Args: make([]Attr, 1)}})
		call.Args, call.Attrs.Args = append(call.Args, f.Params[i]), append(call.Attrs.Args, Attr{})
	}
	call.Args = append(call.Args, callee.Global.Address())
	leave := &Value{Op: OpRet, ID: call.ID + 1, Type: &Type{Kind: Void}, Block: block}
	if call.Type.Kind != Void {
		leave.Args = []*Value{call}
	}
	block.Instrs, f.Blocks = []*Value{call, leave}, []*Block{block}
	return f
}
