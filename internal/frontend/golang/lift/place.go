package lift

import (
	"go/types"
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/pincer/pincer/internal/cfg/dominance"
)

// ReversePostorder returns the blocks of f that its start leads to, in that order.
func ReversePostorder(f *ssa.Function) []*ssa.BasicBlock {
	return dominance.ReversePostorder(f.Blocks,
		func(b *ssa.BasicBlock) []*ssa.BasicBlock { return b.Succs },
		func(b *ssa.BasicBlock) int { return b.Index })
}

// findVariables returns the allocations that can be lifted. The first copy of a loop variable stands for all.
func (l *lifter) findVariables() (allocs []*ssa.Alloc) {
	for _, block := range l.f.Blocks {
		for _, instr := range block.Instrs {
			alloc, ok := instr.(*ssa.Alloc)
			if !ok || l.variables[alloc] != nil {
				continue
			}
			addresses, v := withCopies(alloc), &variable{typ: alloc.Type().Underlying().(*types.Pointer).Elem()}
			if addresses == nil || slices.ContainsFunc(addresses, func(address ssa.Value) bool { return !l.admits(v, address, addresses) }) {
				continue
			}
			for _, address := range addresses {
				l.variables[address] = v
			}
			allocs, l.copies = append(allocs, alloc), append(l.copies, addresses[1:]...)
		}
	}
	return allocs
}

// withCopies returns a variable with its later copies and their phi, or nothing if it is such a copy itself.
func withCopies(alloc *ssa.Alloc) []ssa.Value {
	for _, user := range *alloc.Referrers() {
		if phi, ok := user.(*ssa.Phi); ok && phi.Pos() == alloc.Pos() && len(phi.Edges) == 2 {
			if phi.Block().Dominates(alloc.Block()) {
				return nil
			}
			return []ssa.Value{alloc, phi.Edges[1-slices.Index(phi.Edges, ssa.Value(alloc))], phi}
		}
	}
	return []ssa.Value{alloc}
}

// admits reports whether an address of v is used for nothing but loads, stores and closures that read.
func (l *lifter) admits(v *variable, address ssa.Value, addresses []ssa.Value) bool {
	v.captured = v.captured || len(addresses) > 1
	return !slices.ContainsFunc(*address.Referrers(), func(user ssa.Instruction) bool {
		switch user := user.(type) {
		case *ssa.MakeClosure:
			v.captured = true
			return !l.onlyReads(user, address)
		case *ssa.Phi:
			return !slices.Contains(addresses, ssa.Value(user))
		}
		return !onlyAccesses(user, address)
	})
}

// isVariable leaves in memory the results that are read after a panic, which may come at any point.
func isVariable(address ssa.Value) bool {
	return !slices.ContainsFunc(*address.Referrers(), func(user ssa.Instruction) bool { return !onlyAccesses(user, address) })
}

func onlyAccesses(user ssa.Instruction, address ssa.Value) bool {
	switch user := user.(type) {
	case *ssa.Store:
		return user.Val != address
	case *ssa.UnOp:
		return user.Block() != user.Parent().Recover
	case *ssa.DebugRef:
		return true
	}
	return false
}

// placePhis gives each variable a phi wherever two of its values meet before one is read.
func (l *lifter) placePhis(allocs []*ssa.Alloc) {
	if len(l.f.Blocks) == 1 {
		return
	}
	blocks, numbers := ReversePostorder(l.f), make([]int, len(l.f.Blocks))
	for i, block := range blocks {
		numbers[block.Index] = i
		for _, instr := range block.Instrs {
			if v, writes := l.accessOf(instr); writes {
				v.accesses.Write(i)
			} else if v != nil {
				v.accesses.Read(i)
			}
		}
	}
	placer := dominance.NewPlacer(dominance.NewTree(blocks,
		func(b *ssa.BasicBlock) []*ssa.BasicBlock { return b.Preds },
		func(b *ssa.BasicBlock) int { return numbers[b.Index] }))
	for _, alloc := range allocs {
		v := l.variables[alloc]
		for _, i := range placer.Phis(&v.accesses) {
			join := blocks[i]
			l.phis[join.Index] = append(l.phis[join.Index], &Phi{
				Phi: ssa.Phi{Comment: alloc.Comment, Edges: make([]ssa.Value, len(join.Preds))},
				typ: v.typ, pos: alloc.Pos(), block: join, exits: l.exits, variable: v,
			})
		}
	}
}

// accessOf returns the variable that instr reads or writes, or nil.
func (l *lifter) accessOf(instr ssa.Instruction) (v *variable, writes bool) {
	switch instr := instr.(type) {
	case *ssa.Alloc:
		v = l.variables[instr]
		return v, v != nil
	case *ssa.Store:
		v = l.variables[instr.Addr]
		return v, v != nil
	case *ssa.UnOp:
		return l.variables[instr.X], false
	case *ssa.DebugRef:
		if instr.IsAddr {
			return l.variables[instr.X], false
		}
	}
	return nil, false
}
