package rewrite

import (
	"cmp"
	"slices"

	"github.com/pincer/pincer/internal/frontend/llvm/ir"
	"github.com/pincer/pincer/internal/tuning"
)

// Simplify removes from f what borrowed code leaves behind. It keeps each instruction that has a check, and does not split the
// variables that whole names, by their debug record. A part of another variable gets a record with its offset as a second operand.
func (e *Editor) Simplify(f *ir.Func, whole func(record *ir.Value) bool) {
	for range tuning.SimplifyRounds {
		changed := e.fold(f)
		joinBlocks(f)
		e.sweep(f)
		if !e.improveSlots(f, whole) && !changed {
			return
		}
	}
}

// fold replaces values by simpler ones, and reports whether it has replaced any.
func (e *Editor) fold(f *ir.Func) (changed bool) {
	same := make([]*ir.Value, f.NumValues)
	for v := range f.Instrs {
		substitute(v, same)
		same[v.ID] = simpler(v)
		changed = foldBranch(v) || changed || same[v.ID] != nil
	}
	e.replace(f, same)
	return changed
}

// replace removes the instructions for which same has a value, by ID, and puts that in their uses.
func (e *Editor) replace(f *ir.Func, same []*ir.Value) {
	e.Expand(f, func(_ *Code, v *ir.Value) bool {
		substitute(v, same)
		return same[v.ID] != nil
	})
}

func substitute(v *ir.Value, same []*ir.Value) {
	for i := range v.Args {
		for !v.Args[i].IsConstant() && same[v.Args[i].ID] != nil {
			v.Args[i] = same[v.Args[i].ID]
		}
	}
}

func isNumber(v *ir.Value) bool { return v.Op == ir.OpInt && v.Text == "" && v.Type.Bits <= 64 }

// simpler returns another value that v always has, or nil. It may also change v into a simpler instruction.
func simpler(v *ir.Value) *ir.Value {
	switch {
	case v.Op == ir.OpPhi && len(v.Args) == 1:
		return v.Args[0]
	case v.Op == ir.OpExtract && len(v.Args) == 2:
		for from := v.Args[0]; from.Op == ir.OpInsert && len(from.Args) == 3; from = from.Args[0] {
			if from.Args[2].Int == v.Args[1].Int {
				return from.Args[1]
			}
		}
	case v.Op == ir.OpBitCast && v.Type.Kind == ir.Pointer:
		return v.Args[0]
	case v.Op == ir.OpICmp && v.Pred <= ir.NE && isAddress(v.Args[0]) && isNumber(v.Args[1]) && v.Args[1].Int == 0:
		// Taking the address as a number would let its object escape.
		p := v.Args[0].Args[0]
		v.Args = []*ir.Value{p, {Op: ir.OpZero, ID: -1, Type: p.Type}}
	case v.Op == ir.OpSub && v.Role.Has(ir.Unchecked) && isAddress(v.Args[0]) && isAddress(v.Args[1]):
		v.Flags = 0 // a difference of pointers
	case v.Role.Has(ir.Borrowed) && v.Type.Kind == ir.Int && v.Type.Bits <= 64 && len(v.Args) > 0 && !slices.ContainsFunc(v.Args, func(x *ir.Value) bool { return !isNumber(x) }):
		return evaluate(v)
	}
	return nil
}

func isAddress(v *ir.Value) bool {
	return v.Op == ir.OpPtrToInt && v.Type.Kind == ir.Int && v.Type.Bits == v.Args[0].Type.Bits
}

// evaluate returns the result of an operation on numbers, for those that conditions are made of, or nil.
func evaluate(v *ir.Value) *ir.Value {
	x, y := v.Args[0].Int, v.Args[len(v.Args)-1].Int
	switch v.Op {
	case ir.OpTrunc:
		return Number(v.Type, x)
	case ir.OpZExt:
		return Number(v.Type, x&(1<<v.Args[0].Type.Bits-1))
	case ir.OpAnd:
		return Number(v.Type, x&y)
	case ir.OpXor:
		return Number(v.Type, x^y)
	case ir.OpICmp:
		order := cmp.Compare(uint64(x), uint64(y))
		if v.Pred >= ir.SLT {
			order = cmp.Compare(x, y)
		}
		holds := [...][]ir.Pred{{ir.NE, ir.ULT, ir.ULE, ir.SLT, ir.SLE}, {ir.EQ, ir.ULE, ir.UGE, ir.SLE, ir.SGE}, {ir.NE, ir.UGT, ir.UGE, ir.SGT, ir.SGE}}
		if slices.Contains(holds[order+1], v.Pred) {
			return Number(v.Type, 1)
		}
		return Number(v.Type, 0)
	}
	return nil
}

// foldBranch makes a jump of a borrowed branch on a constant, and reports whether v is one.
func foldBranch(v *ir.Value) bool {
	if v.Op != ir.OpBr && v.Op != ir.OpSwitch || !v.Role.Has(ir.Borrowed) || len(v.Args) == 0 || !isNumber(v.Args[0]) {
		return false
	}
	taken := 0
	if v.Op == ir.OpSwitch {
		taken = 1 + slices.IndexFunc(v.Args[1:], func(c *ir.Value) bool { return c.Int == v.Args[0].Int })
	} else if v.Args[0].Int == 0 {
		taken = 1
	}
	v.Op, v.Args, v.Blocks = ir.OpBr, nil, []*ir.Block{v.Blocks[taken]}
	return true
}

// joinBlocks appends to a block the one that only it jumps to, and drops the unreachable blocks that have only borrowed code without checks.
func joinBlocks(f *ir.Func) {
	for _, b := range f.Blocks[:f.Reachable] {
		for len(b.Instrs) > 0 {
			last := b.Terminator()
			if last.Op != ir.OpBr || len(last.Blocks) != 1 || len(last.Blocks[0].Preds) != 1 || last.Blocks[0].Instrs[0].Op == ir.OpPhi {
				break
			}
			next := last.Blocks[0]
			b.Instrs, next.Instrs = append(b.Instrs[:len(b.Instrs)-1], next.Instrs...), nil
			redirectPhis(b, next)
		}
	}
	f.Blocks = slices.DeleteFunc(f.Blocks, func(b *ir.Block) bool {
		return len(b.Instrs) == 0 || b.Index >= f.Reachable && !slices.ContainsFunc(b.Instrs, func(v *ir.Value) bool {
			return !v.Role.Has(ir.Borrowed) || v.Role.Has(ir.Panics) && !v.Role.Has(ir.Unchecked)
		})
	})
	f.Rebuild()
}

// sweep removes the instructions on which nothing depends.
func (e *Editor) sweep(f *ir.Func) {
	live := make([]bool, f.NumValues)
	var work []*ir.Value
	for v := range f.Instrs {
		if !isRemovable(v) {
			work = append(work, v)
		}
	}
	for len(work) > 0 {
		v := work[len(work)-1]
		if work = work[:len(work)-1]; !v.IsConstant() && !live[v.ID] {
			live[v.ID], work = true, append(work, v.Args...)
		}
	}
	e.Expand(f, func(_ *Code, v *ir.Value) bool { return !live[v.ID] })
}

func isRemovable(v *ir.Value) bool {
	switch {
	case v.Op >= ir.OpAnd && v.Op <= ir.OpAlloca, v.Op == ir.OpGEP, v.Op == ir.OpPure:
		return true
	case v.Op >= ir.OpAdd && v.Op <= ir.OpAShr, v.Op == ir.OpLoad && isOrdinary(v):
		return v.Role.Has(ir.Unchecked)
	}
	return false
}

func isOrdinary(v *ir.Value) bool { return v.Flags&(ir.Volatile|ir.Atomic) == 0 }
