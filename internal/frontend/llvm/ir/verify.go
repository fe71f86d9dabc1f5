package ir

import (
	"slices"

	"github.com/pincer/pincer/internal/cfg/dominance"
	"github.com/pincer/pincer/internal/textio"
)

// scalar returns the element type of a vector, and any other type itself.
func scalar(t *Type) *Type {
	if t.Kind == Vector {
		return t.Elem
	}
	return t
}

func isBool(t *Type) bool { return t.Kind == Int && t.Bits == 1 }

const illTyped = "the operands do not fit the operation"

// wellTyped reports whether the operands of an instruction or expression have fitting types.
func wellTyped(v *Value) bool {
	switch n := len(v.Args); {
	case v.Op >= OpAdd && v.Op <= OpXor:
		return n == 2 && scalar(v.Type).Kind == Int && v.Args[0].Type == v.Type && v.Args[1].Type == v.Type
	case v.Op == OpICmp:
		return scalar(v.Args[0].Type).Kind == Int || scalar(v.Args[0].Type).Kind == Pointer
	case v.Op >= OpTrunc && v.Op <= OpBitCast:
		return n == 1 && validCast(v.Op, v.Args[0].Type, v.Type)
	case v.Op == OpSelect:
		return v.Args[2].Type == v.Type && (isBool(v.Args[0].Type) || v.Type.Kind == Vector && isBool(scalar(v.Args[0].Type)))
	case v.Op == OpExtract:
		return n > 1
	case v.Op == OpInsert:
		return n > 2 && v.Args[1].Type == v.Elem
	case v.Op == OpAlloca:
		return n == 0 || n == 1 && v.Args[0].Type.Kind == Int
	case v.Op == OpLoad || v.Op == OpStore:
		return v.Args[n-1].Type.Kind == Pointer
	case v.Op == OpGEP:
		return n > 0 && scalar(v.Type).Kind == Pointer && validGEP(v)
	case v.Op == OpBr:
		return n == 0 || isBool(v.Args[0].Type)
	case v.Op == OpSwitch:
		return v.Args[0].Type.Kind == Int && !slices.ContainsFunc(v.Args[1:], func(c *Value) bool {
			return c.Op != OpInt || c.Type != v.Args[0].Type
		})
	}
	return true
}

func validCast(op Op, from, to *Type) bool {
	if op == OpBitCast {
		return (scalar(from).Kind == Pointer) == (scalar(to).Kind == Pointer) &&
			(from.Kind != Int || to.Kind != Int || from.Bits == to.Bits)
	}
	if from.Len != to.Len {
		return false
	}
	switch from, to = scalar(from), scalar(to); op {
	case OpPtrToInt:
		return from.Kind == Pointer && to.Kind == Int
	case OpIntToPtr:
		return from.Kind == Int && to.Kind == Pointer
	}
	return from.Kind == Int && to.Kind == Int && from.Bits != to.Bits && (op == OpTrunc) == (from.Bits > to.Bits)
}

func validGEP(v *Value) bool {
	t := v.Elem
	for i, index := range v.Args[1:] {
		switch {
		case scalar(index.Type).Kind != Int:
			return false
		case i == 0 || v.Type.Kind == Vector || !t.defined:
		case t.Kind == Array || t.Kind == Vector:
			t = t.Elem
		default:
			if t, _ = t.Member(index.Int); t == nil || index.Op != OpInt {
				return false
			}
		}
	}
	return scalar(v.Args[0].Type).Kind == Pointer && (v.Type.Kind == Vector || v.Args[0].Type.Kind == Pointer)
}

func (p *parser) failIn(v *Value, format string, args ...any) {
	panic(textio.Errorf(p.file, int(v.Line), int(v.Column), format, args...))
}

// verify orders the blocks of f and checks that it is in SSA form.
func (p *parser) verify(f *Func) {
	f.order()
	if entry := f.Blocks[0]; len(entry.Preds) > 0 {
		p.failIn(entry.Preds[0].Terminator(), "a branch leads to the entry block")
	}
	f.findDominators()
	listed := make([]*Value, len(f.Blocks)) // the last phi that named each block
	for _, b := range f.Blocks {
		for i, v := range b.Instrs {
			if v.Type == nil {
				v.Type = p.wordType("opaque")
			}
			if b.Index >= f.Reachable || v.Op == OpBind || v.Op == OpDeclare {
				continue
			}
			if v.Op == OpPhi {
				p.verifyPhi(v, i, listed)
				continue
			}
			for _, arg := range v.Args {
				if d := arg.Block; d != nil && (d == b && arg.ID >= v.ID || !d.Dominates(b)) {
					p.failIn(v, "%.80q is used where it may not be defined yet", "%"+arg.Text)
				}
			}
		}
	}
}

func (p *parser) verifyPhi(v *Value, index int, listed []*Value) {
	if index == 0 && v.Block.Index == 0 || index > 0 && v.Block.Instrs[index-1].Op != OpPhi {
		p.failIn(v, "a phi must stand at the start of a block with predecessors")
	}
	for i, from := range v.Blocks {
		listed[from.Index] = v
		if d := v.Args[i].Block; d != nil && from.Index < p.body.fn.Reachable && !d.Dominates(from) {
			p.failIn(v, "%.80q is used where it may not be defined yet", "%"+v.Args[i].Text)
		}
	}
	for _, pred := range v.Block.Preds {
		if listed[pred.Index] != v {
			p.failIn(v, "the phi has no value for %.80q", "%"+pred.Name)
		}
	}
}

// order sorts the blocks into reverse postorder, unreachable ones last, and finds predecessors.
func (f *Func) order() {
	for _, b := range f.Blocks {
		b.Index = -1
	}
	type frame struct {
		block *Block
		left  int
	}
	sorted := make([]*Block, 0, len(f.Blocks))
	stack := []frame{{f.Blocks[0], len(f.Blocks[0].Succs())}}
	f.Blocks[0].Index = 0
	for len(stack) > 0 {
		top := &stack[len(stack)-1]
		if top.left == 0 {
			sorted, stack = append(sorted, top.block), stack[:len(stack)-1]
			continue
		}
		top.left--
		if next := top.block.Succs()[top.left]; next.Index < 0 {
			next.Index = 0
			stack = append(stack, frame{next, len(next.Succs())})
		}
	}
	slices.Reverse(sorted)
	f.Reachable = len(sorted)
	for _, b := range f.Blocks {
		if b.Index < 0 {
			sorted = append(sorted, b)
		}
	}
	f.Blocks = sorted
	for i, b := range sorted {
		b.Index = i
	}
	for _, b := range sorted[:f.Reachable] {
		for _, succ := range b.Succs() {
			if n := len(succ.Preds); n == 0 || succ.Preds[n-1] != b {
				succ.Preds = append(succ.Preds, b)
			}
		}
	}
}

func (f *Func) findDominators() {
	blocks := f.Blocks[:f.Reachable]
	f.Dominators = dominance.NewTree(blocks, func(b *Block) []*Block { return b.Preds }, func(b *Block) int { return b.Index })
	for _, b := range blocks {
		b.span = f.Dominators.Span(b.Index)
	}
}
