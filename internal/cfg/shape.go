package cfg

import (
	"slices"

	"github.com/pincer/pincer/internal/cfg/dominance"
)

// threadJumps sends a block that stores a constant condition straight to where
// the branch on it goes. Compilers build `a && b` that way, and the detour would
// hide that a holds in the body.
func (b *Builder) threadJumps() {
	f := b.f
	uses := make([]int32, len(f.Instrs))
	for i := range f.Instrs {
		for _, a := range f.Instrs[i].Args {
			uses[a]++
		}
	}
	for _, block := range f.Blocks {
		uses[block.Cond]++
	}
	for _, block := range f.Blocks {
		for i, to := range block.Succs {
			if to.End != Branch || to.LoopPos.IsValid() || len(to.Instrs) != 1 || to.Instrs[0] != to.Cond {
				continue
			}
			load := f.At(to.Cond)
			if load.Op != opLoad || uses[to.Cond] != 1 {
				continue
			}
			if stored := f.lastStored(block, load.Index); f.At(stored).Op == OpConst {
				target := to.Succs[0]
				if f.At(stored).Const.IsZero() {
					target = to.Succs[1]
				}
				if !slices.Contains(block.Succs, target) {
					block.Succs[i] = target
				}
			}
		}
	}
}

func (f *Function) lastStored(block *Block, cell int32) Value {
	for _, v := range slices.Backward(block.Instrs) {
		if in := f.At(v); in.Op == opStore && in.Index == cell {
			return in.Args[0]
		}
	}
	return None
}

// shape gives the graph its normal form. It runs before promotion, while edges
// can be moved without regard to phis. It returns the dominator tree.
func (b *Builder) shape() *dominance.Tree {
	f := b.f
	f.orderBlocks()
	tree := f.findDominators()
	if !f.reducible() {
		b.mergeEntries(f.Blocks)
		f.orderBlocks()
		tree = f.findDominators()
	}
	if b.addEntriesAndLatches() {
		f.orderBlocks()
		f.findDominators()
		f.findLoops()
		tree = f.dominatorTree() // the blocks have new numbers
	}
	f.Exit = nil
	if slices.Contains(f.Blocks, b.exit) {
		f.Exit = b.exit
	}
	return tree
}

// orderBlocks keeps the reachable blocks, in reverse postorder.
func (f *Function) orderBlocks() {
	f.setBlocks(dominance.ReversePostorder(f.Blocks, func(b *Block) []*Block { return b.Succs }, func(b *Block) int { return b.Index }))
}

func (f *Function) setBlocks(order []*Block) {
	f.Blocks = order
	for i, b := range order {
		b.Index, b.Preds = i, b.Preds[:0]
	}
	for _, b := range order {
		for _, s := range b.Succs {
			s.Preds = append(s.Preds, b)
		}
	}
}

// reducible reports whether every edge that goes backward goes to a dominator.
func (f *Function) reducible() bool {
	for _, b := range f.Blocks {
		for _, s := range b.Succs {
			if s.Index <= b.Index && !s.Dominates(b) {
				return false
			}
		}
	}
	return true
}

// addEntriesAndLatches leaves each loop head with one jump from outside and one
// from inside, and reports whether there are loops.
func (b *Builder) addEntriesAndLatches() bool {
	found := false
	for _, head := range b.f.Blocks {
		split := slices.IndexFunc(head.Preds, func(p *Block) bool { return p.Index >= head.Index })
		if split >= 0 {
			found = true
			b.funnel(head.Preds[:split], head)
			b.funnel(head.Preds[split:], head)
		}
	}
	return found
}

func (b *Builder) funnel(preds []*Block, to *Block) {
	if len(preds) == 1 && preds[0].End == Jump {
		return
	}
	through := b.NewBlock()
	through.End, through.Succs = Jump, []*Block{to}
	for _, p := range preds {
		p.Succs[slices.Index(p.Succs, to)] = through
	}
}
