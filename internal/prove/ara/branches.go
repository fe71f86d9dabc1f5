package ara

import (
	"slices"

	"github.com/pincer/pincer/internal/cfg"
)

// Branches returns the blocks of f, in order, whose branch is the first on a line of the source
// function that has no loop. It leaves out those of inlined callees, and those that exist in
// several copies, since what holds at one copy need not hold at the source's branch.
func Branches(f, source *cfg.Function) []*cfg.Block {
	line := func(p cfg.Pos) cfg.Pos { return cfg.Pos{File: p.File, Line: p.Line} }
	own, copies, taken := map[cfg.Pos]bool{}, map[cfg.Pos]int{}, map[cfg.Pos]bool{}
	for _, b := range source.Blocks {
		own[b.EndPos] = own[b.EndPos] || b.End == cfg.Branch
		taken[line(b.LoopPos)] = true
	}
	var branches []*cfg.Block
	for _, b := range f.Blocks {
		if b.End != cfg.Branch || !b.EndPos.IsValid() || !own[b.EndPos] || continuesSwitch(f, b) {
			continue
		}
		if copies[b.EndPos]++; !taken[line(b.EndPos)] {
			taken[line(b.EndPos)], branches = true, append(branches, b)
		}
	}
	return slices.DeleteFunc(branches, func(b *cfg.Block) bool { return copies[b.EndPos] > 1 })
}

// continuesSwitch reports whether b only goes on with the tests of the branch before it.
func continuesSwitch(f *cfg.Function, b *cfg.Block) bool {
	return len(b.Preds) == 1 && b.Preds[0].End == cfg.Branch && b.Preds[0].EndPos == b.EndPos &&
		!slices.ContainsFunc(b.Instrs, func(v cfg.Value) bool { return f.At(v).Op == cfg.OpBind })
}
