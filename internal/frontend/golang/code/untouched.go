package code

import (
	"slices"

	"golang.org/x/tools/go/ssa"
)

// Untouched returns a test for whether a new slice still has its first elements at an instruction: it
// has if nothing but reads can have been done with it since it was made. If deep is set, its elements
// are slices that count too. Reads tells the calls that only read their arguments, and keep none.
func Untouched(slice *ssa.Call, deep bool, reads func(*ssa.CallCommon) bool) func(ssa.Instruction) bool {
	// first has the position in each block from which the slice may have changed.
	first, home := map[*ssa.BasicBlock]int{}, slice.Block()
	var touch func(block *ssa.BasicBlock, at int)
	touch = func(block *ssa.BasicBlock, at int) {
		before, seen := first[block]
		if first[block] = at; seen {
			first[block] = min(at, before)
			return
		}
		for _, succ := range block.Succs {
			if succ != home {
				touch(succ, 0)
			}
		}
	}
	for _, user := range writers(slice, deep, reads) {
		touch(user.Block(), slices.Index(user.Block().Instrs, user))
	}
	return func(instr ssa.Instruction) bool {
		at, touched := first[instr.Block()]
		return !touched || slices.Index(instr.Block().Instrs, instr) < at
	}
}

// writers returns the instructions that write an element of a slice, or let other code do so.
func writers(slice ssa.Value, deep bool, reads func(*ssa.CallCommon) bool) (found []ssa.Instruction) {
	for user := range Users(slice) {
		switch user := user.(type) {
		case *ssa.BinOp:
		case *ssa.Slice:
			found = append(found, writers(user, deep, reads)...)
		case *ssa.IndexAddr:
			for access := range Users(user) {
				if load, ok := access.(*ssa.UnOp); !ok {
					found = append(found, access)
				} else if deep {
					found = append(found, writers(load, false, reads)...)
				}
			}
		case *ssa.Call:
			if Builtin(user.Common()) != "len" && !reads(user.Common()) {
				found = append(found, user)
			}
		default:
			found = append(found, user)
		}
	}
	return found
}
