package cfg

import (
	"slices"

	"github.com/pincer/pincer/internal/cfg/dominance"
)

// findDominators returns the dominator tree, and records it in the blocks, which must be in reverse postorder.
func (f *Function) findDominators() *dominance.Tree {
	tree := f.dominatorTree()
	f.Blocks[0].Idom, f.Blocks[0].span = nil, tree.Span(0)
	for _, b := range f.Blocks[1:] {
		b.Idom, b.span = f.Blocks[tree.Idom(b.Index)], tree.Span(b.Index)
	}
	return tree
}

func (f *Function) dominatorTree() *dominance.Tree {
	return dominance.NewTree(f.Blocks, func(b *Block) []*Block { return b.Preds }, func(b *Block) int { return b.Index })
}

// findLoops finds the natural loops of a reducible graph, and moves each one's
// blocks together, which gives a weak topological order.
func (f *Function) findLoops() {
	for _, head := range slices.Backward(f.Blocks) {
		if n := len(head.Preds); n > 0 && head.Preds[n-1].Index >= head.Index {
			collectLoop(head, head.Preds[n-1])
		}
	}
	// A loop's members are its own blocks and the heads of the loops just inside it.
	members := map[*Loop][]*Block{}
	for _, b := range f.Blocks {
		around := b.Loop
		if b.IsHead() {
			around = around.Parent
		}
		members[around] = append(members[around], b)
	}
	order := make([]*Block, 0, len(f.Blocks))
	f.Loops = nil
	var place func(*Loop)
	place = func(around *Loop) {
		for _, b := range members[around] {
			order = append(order, b)
			if b.IsHead() {
				b.Loop.Index = len(f.Loops)
				f.Loops = append(f.Loops, b.Loop)
				place(b.Loop)
				b.Loop.Last = order[len(order)-1]
			}
		}
	}
	place(nil)
	f.setBlocks(order)
}

// collectLoop marks the blocks that reach latch without passing head. The loops
// inside must have been collected.
func collectLoop(head, latch *Block) {
	loop := &Loop{Head: head}
	head.Loop = loop
	for work := []*Block{latch}; len(work) > 0; {
		b := work[len(work)-1]
		work = work[:len(work)-1]
		if b.Loop == nil {
			b.Loop = loop
			work = append(work, b.Preds...)
		} else if inner := b.Loop.Outermost(); inner != loop {
			inner.Parent = loop
			work = append(work, inner.Entry())
		}
	}
}

// MeetingPoint returns the first block that the ways from all the given ones pass, or nil.
// After holds, by index, the first later block that all ways from a block pass, or nil.
func MeetingPoint(after []*Block, blocks ...*Block) *Block {
	if len(blocks) == 0 {
		return nil
	}
	a := blocks[0]
	for _, b := range blocks[1:] {
		for a != b {
			switch {
			case a == nil || b == nil:
				return nil
			case a.Index < b.Index:
				a = after[a.Index]
			default:
				b = after[b.Index]
			}
		}
	}
	return a
}
