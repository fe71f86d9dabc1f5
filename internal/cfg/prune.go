package cfg

import "slices"

// prune turns branches on constants into jumps, drops the blocks that are then out of reach, and
// reports whether there were any such branches. The values need new numbers afterwards.
func (f *Function) prune() bool {
	isDecided := func(b *Block) bool { return b.End == Branch && f.At(b.Cond).Op == OpConst }
	if !slices.ContainsFunc(f.Blocks, isDecided) {
		return false
	}
	before := map[*Block][]*Block{}
	for _, b := range f.Blocks {
		if b.Loop = nil; len(f.Phis(b)) > 0 {
			before[b] = slices.Clone(b.Preds)
		}
		if isDecided(b) {
			taken := b.Succs[0]
			if f.At(b.Cond).Const.IsZero() {
				taken = b.Succs[1]
			}
			b.End, b.Cond, b.Succs = Jump, None, []*Block{taken}
		}
	}
	f.orderBlocks()
	f.findDominators()
	f.findLoops()
	for _, b := range f.Blocks {
		was := make(map[*Block]int, len(before[b]))
		for i, pred := range before[b] {
			was[pred] = i
		}
		for _, phi := range f.Phis(b) {
			args := make([]Value, len(b.Preds))
			for i, pred := range b.Preds {
				args[i] = f.At(phi).Args[was[pred]]
			}
			f.At(phi).Args = args
		}
	}
	if !slices.Contains(f.Blocks, f.Exit) {
		f.Exit = nil
	}
	return true
}
