package cfg

import "slices"

// findDominators computes the dominator tree by the iteration of Cooper, Harvey
// and Kennedy. The blocks must be in reverse postorder.
func (f *Function) findDominators() {
	for _, b := range f.Blocks {
		b.Idom = nil
	}
	for changed := true; changed; {
		changed = false
		for _, b := range f.Blocks[1:] {
			var idom *Block
			// Backward, so that a long chain of early exits is climbed only once.
			for _, p := range slices.Backward(b.Preds) {
				switch {
				case p.Index > 0 && p.Idom == nil:
				case idom == nil:
					idom = p
				default:
					idom = commonDominator(idom, p)
				}
			}
			changed = changed || idom != b.Idom
			b.Idom = idom
		}
	}
	size := make([]int32, len(f.Blocks))
	for _, b := range slices.Backward(f.Blocks[1:]) {
		size[b.Idom.Index] += size[b.Index] + 1
	}
	// While spans are handed out, leave is where the next child's starts.
	f.Blocks[0].enter, f.Blocks[0].leave = 0, 1
	for _, b := range f.Blocks[1:] {
		b.enter = b.Idom.leave
		b.leave = b.enter + 1
		b.Idom.leave += size[b.Index] + 1
	}
}

func commonDominator(a, b *Block) *Block {
	for a != b {
		if a.Index > b.Index {
			a = a.Idom
		} else {
			b = b.Idom
		}
	}
	return a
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

// frontiers returns, for each block, the joins where its dominance ends.
func (f *Function) frontiers() [][]*Block {
	frontier := make([][]*Block, len(f.Blocks))
	for _, join := range f.Blocks {
		if len(join.Preds) < 2 {
			continue
		}
		for _, b := range join.Preds {
			for ; b != join.Idom; b = b.Idom {
				list := frontier[b.Index]
				if len(list) > 0 && list[len(list)-1] == join {
					break
				}
				frontier[b.Index] = append(list, join)
			}
		}
	}
	return frontier
}
