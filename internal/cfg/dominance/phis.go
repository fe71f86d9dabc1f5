package dominance

import (
	"cmp"
	"slices"
	"sort"
)

// A Variable records the blocks that access something mutable. Its accesses must be told block by
// block, and within a block in the order in which they run.
type Variable struct {
	writers []int32
	readers []int32 // the blocks that read it before they write it
}

// Write notes a write in the given block.
func (v *Variable) Write(block int) {
	if !endsWith(v.writers, block) {
		v.writers = append(v.writers, int32(block))
	}
}

// Read notes a read in the given block.
func (v *Variable) Read(block int) {
	if !endsWith(v.writers, block) && !endsWith(v.readers, block) {
		v.readers = append(v.readers, int32(block))
	}
}

func endsWith(blocks []int32, block int) bool {
	return len(blocks) > 0 && int(blocks[len(blocks)-1]) == block
}

// A Placer places phis by the method of Cytron and others, but only those that some read depends
// on. It never walks a live range, so a variable costs no more in a long function than in a short one.
type Placer struct {
	*Tree
	frontier  [][]int32 // by block: the joins where its dominance ends
	roles     []role    // by block, for the variable at hand
	points    []int32   // the blocks that have a role
	stretches []stretch
}

type role uint8

const (
	writes role = 1 << iota
	joins       // different writes meet at its start
	needed      // and a read depends on that
)

// A stretch says that from enter on, in the walk of the tree, the nearest dominator with a role is point.
type stretch struct{ enter, point int32 }

// NewPlacer returns a placer for the graph of t.
func NewPlacer(t *Tree) *Placer {
	p := &Placer{Tree: t, frontier: make([][]int32, len(t.nodes)), roles: make([]role, len(t.nodes))}
	for join, n := range t.nodes {
		for _, b := range t.preds(int32(join)) {
			for ; b != n.idom && !endsWith(p.frontier[b], join); b = t.nodes[b].idom {
				p.frontier[b] = append(p.frontier[b], int32(join))
			}
		}
	}
	return p
}

// Phis returns the blocks that need a phi for v.
func (p *Placer) Phis(v *Variable) (blocks []int) {
	if len(v.readers) == 0 || len(v.writers) == 0 {
		return nil
	}
	if p.findJoins(v); len(p.points) > len(v.writers) || slices.ContainsFunc(v.writers, p.isJoin) {
		p.findStretches()
		blocks = p.neededBy(v.readers)
	}
	for _, b := range p.points {
		p.roles[b] = 0
	}
	return blocks
}

func (p *Placer) isJoin(block int32) bool { return p.roles[block]&joins != 0 }

// findJoins gives roles to the writers and their iterated frontier.
func (p *Placer) findJoins(v *Variable) {
	p.points = append(p.points[:0], v.writers...)
	for _, b := range v.writers {
		p.roles[b] = writes
	}
	// If one write comes before all reads, as a local's initializer does, no join outside its scope matters.
	scope := slices.Min(v.writers)
	outside := func(b int32) bool { return b == scope || !p.nodes[scope].Dominates(p.nodes[b].Span) }
	scoped := !slices.ContainsFunc(v.readers, outside)
	for i := 0; i < len(p.points); i++ {
		for _, join := range p.frontier[p.points[i]] {
			if scoped && outside(join) {
				continue
			}
			if p.roles[join] == 0 {
				p.points = append(p.points, join)
			}
			p.roles[join] |= joins
		}
	}
}

func (p *Placer) findStretches() {
	slices.SortFunc(p.points, func(a, b int32) int { return cmp.Compare(p.nodes[a].enter, p.nodes[b].enter) })
	p.stretches = append(p.stretches[:0], stretch{0, none})
	open := append(make([]int32, 0, 16), none)
	closeUpTo := func(enter int32) {
		for n := len(open) - 1; n > 0 && p.nodes[open[n]].leave <= enter; n-- {
			p.stretches, open = append(p.stretches, stretch{p.nodes[open[n]].leave, open[n-1]}), open[:n]
		}
	}
	for _, b := range p.points {
		closeUpTo(p.nodes[b].enter)
		p.stretches, open = append(p.stretches, stretch{p.nodes[b].enter, b}), append(open, b)
	}
	closeUpTo(int32(len(p.nodes)))
}

// neededBy returns the joins whose phis the readers see, directly or through other phis.
func (p *Placer) neededBy(readers []int32) (blocks []int) {
	need := func(b int32) {
		if p.roles[b]&needed == 0 {
			p.roles[b], blocks = p.roles[b]|needed, append(blocks, int(b))
		}
	}
	needAtEnd := func(b int32) {
		enter := p.nodes[b].enter
		after := sort.Search(len(p.stretches), func(i int) bool { return p.stretches[i].enter > enter })
		if point := p.stretches[after-1].point; point != none && p.roles[point]&writes == 0 {
			need(point)
		}
	}
	for _, b := range readers {
		if p.isJoin(b) {
			need(b)
		} else if b > 0 {
			needAtEnd(p.nodes[b].idom)
		}
	}
	for i := 0; i < len(blocks); i++ {
		for _, pred := range p.preds(int32(blocks[i])) {
			needAtEnd(pred)
		}
	}
	return blocks
}
