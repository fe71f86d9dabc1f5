package llvm

import (
	"cmp"
	"slices"

	"github.com/pincer/pincer/internal/cfg"
)

// markDoLoops records where the conditions of do loops start. Clang places such a loop's last branch
// at the end of the body, so its condition is the code that comes later in the source than that branch.
func markDoLoops(f *cfg.Function, testsLast []cfg.Pos) {
	follows := func(p, q cfg.Pos) bool { return p.File == q.File && cmp.Or(p.Line-q.Line, p.Column-q.Column) > 0 }
	for _, loop := range f.Loops {
		if !slices.Contains(testsLast, loop.Head.LoopPos) {
			continue
		}
		last := loop.Latch()
		for last.End == cfg.Jump && len(last.Preds) == 1 {
			last = last.Preds[0]
		}
		if !slices.ContainsFunc(last.Succs, func(b *cfg.Block) bool { return !loop.Contains(b) }) || !follows(last.EndPos, loop.Head.LoopPos) {
			continue
		}
		for b := last; b != loop.Head && !follows(last.EndPos, b.Pos); b = b.Idom {
			if follows(b.Pos, last.EndPos) {
				loop.Head.TestPos = b.Pos
			}
		}
	}
}
