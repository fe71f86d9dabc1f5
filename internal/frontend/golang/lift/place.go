package lift

import (
	"go/types"
	"slices"

	"golang.org/x/tools/go/ssa"
)

// placePhis finds the variables, and gives each a phi wherever two of its values may meet.
func (l *lifter) placePhis() {
	frontiers := dominanceFrontiers(l.f)
	for _, block := range l.f.Blocks {
		for _, instr := range block.Instrs {
			if alloc, ok := instr.(*ssa.Alloc); ok && isVariable(alloc) {
				l.place(alloc, frontiers)
			}
		}
	}
}

// isVariable leaves in memory the results that are read after a panic, which may come at any point.
func isVariable(alloc *ssa.Alloc) bool {
	return !slices.ContainsFunc(*alloc.Referrers(), func(user ssa.Instruction) bool {
		switch user := user.(type) {
		case *ssa.Store:
			return user.Val == alloc
		case *ssa.UnOp:
			return user.Block() == alloc.Parent().Recover
		case *ssa.DebugRef:
			return false
		}
		return true
	})
}

func (l *lifter) place(alloc *ssa.Alloc, frontiers [][]*ssa.BasicBlock) {
	v := &variable{typ: alloc.Type().Underlying().(*types.Pointer).Elem()}
	l.variables[alloc] = v
	var work []*ssa.BasicBlock
	for _, user := range *alloc.Referrers() {
		if _, ok := user.(*ssa.Store); ok && user.Block() != alloc.Block() {
			work = append(work, user.Block())
		}
	}
	for ; len(work) > 0; work = work[1:] {
		for _, join := range frontiers[work[0].Index] {
			phis := l.phis[join.Index]
			if join == alloc.Block() || !alloc.Block().Dominates(join) || len(phis) > 0 && phis[len(phis)-1].variable == v {
				continue
			}
			l.phis[join.Index] = append(phis, &Phi{
				Phi: ssa.Phi{Comment: alloc.Comment, Edges: make([]ssa.Value, len(join.Preds))},
				typ: v.typ, pos: alloc.Pos(), block: join, exits: l.exits, variable: v,
			})
			work = append(work, join)
		}
	}
}

// dominanceFrontiers lists for each block the joins at which its dominance ends, each once.
func dominanceFrontiers(f *ssa.Function) [][]*ssa.BasicBlock {
	frontiers := make([][]*ssa.BasicBlock, len(f.Blocks))
	for _, join := range f.Blocks {
		for _, block := range join.Preds {
			for ; block != join.Idom(); block = block.Idom() {
				known := frontiers[block.Index]
				if len(known) > 0 && known[len(known)-1] == join {
					break
				}
				frontiers[block.Index] = append(known, join)
			}
		}
	}
	return frontiers
}
