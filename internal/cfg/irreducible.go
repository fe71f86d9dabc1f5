package cfg

import "slices"

// mergeEntries makes the cycles among blocks reducible. A cycle with several
// entries gets one new head, which dispatches on a cell. The edges from outside
// pass it, and so do those back to the first entry. Whatever dominated a use
// still does, since no value of the cycle is live at an entry.
func (b *Builder) mergeEntries(blocks []*Block) {
	for _, cycle := range cycles(blocks) {
		inside := map[*Block]bool{}
		for _, block := range cycle {
			inside[block] = true
		}
		var entries []*Block
		for _, block := range cycle {
			if slices.ContainsFunc(block.Preds, func(p *Block) bool { return !inside[p] }) {
				entries = append(entries, block)
			}
		}
		if len(entries) > 1 {
			b.dispatch(entries, inside)
		}
		cycle = slices.DeleteFunc(cycle, func(block *Block) bool { return block == entries[0] })
		b.mergeEntries(cycle)
	}
}

func (b *Builder) dispatch(entries []*Block, inside map[*Block]bool) {
	t := Unsigned(32)
	target := b.NewCell(t, nil)
	head := b.NewBlock()
	for i, entry := range entries {
		var kept []*Block
		for _, p := range entry.Preds {
			if i > 0 && inside[p] {
				kept = append(kept, p)
				continue
			}
			b.SetBlock(b.NewBlock())
			b.Store(target, b.Int(t, int64(i)))
			b.Jump(head)
			p.Succs[slices.Index(p.Succs, entry)] = b.block
		}
		entry.Preds = kept
	}
	b.SetBlock(head)
	b.pos = Pos{}
	chosen := b.Load(target)
	for i, entry := range entries {
		entry.Preds = append(entry.Preds, b.block)
		if i == len(entries)-1 {
			b.Jump(entry)
			break
		}
		next := b.NewBlock()
		b.Branch(b.Eq(chosen, b.Int(t, int64(i))), entry, next)
		b.SetBlock(next)
	}
}

// cycles returns the strongly connected components among blocks that have more
// than one block, each in block order.
func cycles(blocks []*Block) [][]*Block {
	var found [][]*Block
	for _, component := range Components(blocks, func(b *Block) []*Block { return b.Succs }) {
		if len(component) > 1 {
			slices.SortFunc(component, func(a, b *Block) int { return a.Index - b.Index })
			found = append(found, component)
		}
	}
	return found
}

// Components returns the strongly connected components of the graph on nodes,
// each after all that it has an edge to. Edges to other nodes are ignored.
func Components[N comparable](nodes []N, succs func(N) []N) [][]N {
	const unseen, done = -1, -2
	position := make(map[N]int, len(nodes)) // on the stack
	for _, n := range nodes {
		position[n] = unseen
	}
	var stack []N
	var components [][]N
	var visit func(N) int
	visit = func(n N) int {
		own := len(stack)
		position[n], stack = own, append(stack, n)
		low := own
		for _, s := range succs(n) {
			switch at, known := position[s]; {
			case !known || at == done:
			case at == unseen:
				low = min(low, visit(s))
			default:
				low = min(low, at)
			}
		}
		if low == own {
			components = append(components, slices.Clone(stack[own:]))
			for _, member := range stack[own:] {
				position[member] = done
			}
			stack = stack[:own]
		}
		return low
	}
	for _, n := range nodes {
		if position[n] == unseen {
			visit(n)
		}
	}
	return components
}
