// Package dominance finds the dominators of a flow graph, and where its variables need phis.
//
// It knows blocks only by their numbers, which must be a reverse postorder from block 0, so that
// it serves both package cfg and the graphs of a front end.
package dominance

// A Span is a block's interval in a walk of the dominator tree. The zero Span dominates nothing.
type Span struct{ enter, leave int32 }

// Dominates reports whether every path to the block of t passes that of s.
func (s Span) Dominates(t Span) bool { return s.enter <= t.enter && t.enter < s.leave }

// A Tree is the dominator tree of a graph.
type Tree struct {
	nodes []node
	edges []int32 // the predecessors of all blocks
}

type node struct {
	Span
	idom        int32
	first, last int32 // the block's part of edges
}

const none = -1

// NewTree returns the tree of the given blocks, by the iteration of Cooper, Harvey and Kennedy.
func NewTree[Block any](blocks []Block, preds func(Block) []Block, number func(Block) int) *Tree {
	t := &Tree{nodes: make([]node, len(blocks)), edges: make([]int32, 0, len(blocks)*3/2)}
	for i, b := range blocks {
		first := len(t.edges)
		for _, pred := range preds(b) {
			t.edges = append(t.edges, int32(number(pred)))
		}
		t.nodes[i] = node{idom: none, first: int32(first), last: int32(len(t.edges))}
	}
	for t.improve() {
	}
	t.walk()
	return t
}

// Idom returns the immediate dominator of a block other than the first.
func (t *Tree) Idom(block int) int { return int(t.nodes[block].idom) }

// Span returns the span of a block.
func (t *Tree) Span(block int) Span { return t.nodes[block].Span }

func (t *Tree) preds(block int32) []int32 { return t.edges[t.nodes[block].first:t.nodes[block].last] }

func (t *Tree) improve() (changed bool) {
	passed := make([]int32, len(t.nodes))
	for b := int32(1); int(b) < len(t.nodes); b++ {
		idom := int32(none)
		for _, pred := range t.preds(b) {
			switch {
			case pred > 0 && t.nodes[pred].idom == none:
			case idom == none:
				idom = pred
			default:
				idom = t.common(idom, pred, passed, b)
			}
		}
		changed = changed || idom != t.nodes[b].idom
		t.nodes[b].idom = idom
	}
	return changed
}

// common returns the nearest block that dominates both a and b. It marks the blocks that it climbs
// past, and takes a to dominate those with the mark. So a long chain of early exits is climbed only once.
func (t *Tree) common(a, b int32, passed []int32, mark int32) int32 {
	for a != b && passed[b] != mark {
		if a > b {
			passed[a], a = mark, t.nodes[a].idom
		} else {
			passed[b], b = mark, t.nodes[b].idom
		}
	}
	return a
}

// walk hands out the spans.
func (t *Tree) walk() {
	below := make([]int32, len(t.nodes))
	for b := len(t.nodes) - 1; b > 0; b-- {
		below[t.nodes[b].idom] += below[b] + 1
	}
	// Until all of a block's children have their spans, its leave is where the next one starts.
	t.nodes[0].leave = 1
	for b := 1; b < len(t.nodes); b++ {
		parent := &t.nodes[t.nodes[b].idom]
		t.nodes[b].Span = Span{parent.leave, parent.leave + 1}
		parent.leave += below[b] + 1
	}
}
