package cfg

import (
	"errors"
	"fmt"
)

// Verify returns an error if f is not in normal form, or uses a value that is
// not defined there or has the wrong type.
func (f *Function) Verify() error {
	for i, b := range f.Blocks {
		if err := f.verifyBlock(i, b); err != nil {
			return fmt.Errorf("%s: b%d: %w", f.Name, i, err)
		}
		for _, v := range b.Instrs {
			if err := f.verifyInstr(v); err != nil {
				return fmt.Errorf("%s: %s: %w", f.Name, f.Describe(v), err)
			}
		}
	}
	return nil
}

func (f *Function) verifyBlock(index int, b *Block) error {
	if b.Index != index || len(b.Succs) != [...]int{Jump: 1, Branch: 2, Return: 0}[b.End] {
		return errors.New("wrong index or number of successors")
	}
	for _, s := range b.Succs {
		backward := s.Index <= b.Index
		if s.Preds[s.PredIndex(b)] != b || backward != (s.IsHead() && s.Loop.Latch() == b) {
			return fmt.Errorf("the edge to b%d is out of order", s.Index)
		}
	}
	if b.IsHead() && (len(b.Preds) != 2 || b.Preds[0].End != Jump || b.Preds[1].End != Jump) {
		return errors.New("a loop head needs one entry and one latch")
	}
	if b.Loop != nil && (!b.Loop.Contains(b) || !b.Loop.Head.Dominates(b)) {
		return errors.New("outside its loop")
	}
	if b.End == Branch {
		return f.verifyUse(b.Cond, b, b.Limit, Bool())
	}
	for i, r := range b.Results {
		if err := f.verifyUse(r, b, b.Limit, f.Results[i].Type); err != nil {
			return err
		}
	}
	return nil
}

func (f *Function) verifyInstr(v Value) error {
	in := f.At(v)
	if in.Op == opInvalid || in.Op >= opLoad || v < in.Block.First || v >= in.Block.Limit {
		return errors.New("not an instruction of its block")
	}
	if in.Op == OpPhi && len(in.Args) != len(in.Block.Preds) {
		return errors.New("a phi needs one operand for each predecessor")
	}
	for i, a := range in.Args {
		if in.Op == OpResult || in.Op == OpBind && a == None {
			continue
		}
		block, before, want := in.Block, v, f.At(a).Type
		switch {
		case in.Op == OpPhi:
			block, before, want = block.Preds[i], block.Preds[i].Limit, in.Type
		case in.Op == OpCall:
			want = in.Callee.Params[i].Type
		case in.Op.IsMemory():
			if pointer, either := in.Op.takesPointer(i); !either && pointer != want.Pointer {
				return fmt.Errorf("v%d is %s", a, want)
			}
		case in.Op.IsComparison():
			want.Pointer = f.At(in.Args[0]).Type.Pointer
		case in.Op == OpSelect && i > 0:
			want = in.Type
		case in.Op == OpSelect, in.Op == OpNot, in.Op == OpAssume, in.Op == OpCheck && i == 0:
			want = Bool()
		case in.Op.IsPure():
			want.Pointer = false
		}
		if err := f.verifyUse(a, block, before, want); err != nil {
			return err
		}
	}
	return nil
}

func (f *Function) verifyUse(v Value, block *Block, before Value, want Type) error {
	in := f.At(v)
	if in.Type.Width == 0 || v >= before || !in.Block.Dominates(block) {
		return fmt.Errorf("v%d is not defined here", v)
	}
	if !want.Includes(in.Type) {
		return fmt.Errorf("v%d is %s, where %s is needed", v, in.Type, want)
	}
	return nil
}

// takesPointer reports whether operand i of a memory operation is a pointer, or may be either.
func (op Op) takesPointer(i int) (pointer, either bool) {
	switch op {
	case OpFromInteger, OpAlloc:
		return false, false
	case OpDistance, OpCopy, OpCompare:
		return i < 2, false
	case OpUnordered, OpMark, OpContract:
		return false, true
	case OpWrite, OpCallPointer, OpAbandon, OpPostpone:
		return true, i > 0
	}
	return i == 0, false
}
