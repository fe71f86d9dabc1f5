package explore

import (
	"math/bits"
	"slices"

	"github.com/pincer/pincer/internal/tuning"
)

// A store holds the states at loop heads, and the cases of splits. In their
// order they are also the queue of the search.
type store struct {
	nodes  []node
	chunks [][]span // their states
	spare  [][]span // chunks to use again
	stored int      // the memory in use, counted in spans
	heads  []*head  // by loop
	forgot bool     // explored nodes were dropped
}

// A node is a state at the start of a block.
type node struct {
	block, parent int32
	depth         int32 // the number of heads on the way here
	chunk, offset int32
	hash          uint32
	next          int32 // in its bucket; the first node is in none, so 0 ends the list
	isCase        bool  // it comes from a split, not from an edge
}

// A head finds the states of one loop by the single numbers in them.
type head struct {
	// shapes holds, for each kind of state that was stored, the positions of its single numbers.
	shapes  []uint64
	buckets []int32
	count   int
	// seen counts the states ever stored, and forks the visits from the same source as the one before.
	seen, forks int
	source      int32
	growth      []growth // by phi; nil if nothing is widened
}

// A growth is the range that a phi has had so far.
type growth struct {
	span
	times int32 // what the iterations that widened it count together
	depth int32 // the last of them
}

const (
	minChunk, maxChunk = 1 << 8, 1 << 14
	nodeSize           = 2 // in spans
)

func (m *machine) state(n node) []span {
	return m.chunks[n.chunk][n.offset:][:len(m.blocks[n.block].layout)]
}

// enqueue stores the registers as a state at the start of b.
func (m *machine) enqueue(b *piece, isCase bool) []span {
	last := len(m.chunks) - 1
	if last < 0 || cap(m.chunks[last])-len(m.chunks[last]) < len(b.layout) {
		m.chunks = append(m.chunks, m.newChunk(len(b.layout)))
		last++
	}
	n := node{block: int32(b.Index), parent: m.current, chunk: int32(last), offset: int32(len(m.chunks[last])), isCase: isCase}
	if m.current >= 0 {
		n.depth = m.nodes[m.current].depth
	}
	if !isCase {
		n.depth++
	}
	m.chunks[last] = m.save(m.chunks[last], b)
	m.nodes = append(m.nodes, n)
	m.stored += len(b.layout) + nodeSize
	return m.chunks[last][n.offset:]
}

func (m *machine) newChunk(atLeast int) []span {
	for len(m.spare) > 0 {
		chunk := m.spare[len(m.spare)-1]
		if m.spare = m.spare[:len(m.spare)-1]; cap(chunk) >= atLeast {
			return chunk[:0]
		}
	}
	return make([]span, 0, atLeast+min(max(m.stored, minChunk), maxChunk))
}

// forget drops the nodes that have been explored, and reports whether that freed
// enough. It is sound: a state that comes again is merely explored again. In
// loops that count, which are those with the most states, few ever do.
func (m *machine) forget() bool {
	used := m.nodes[m.current].chunk
	m.spare = append(m.spare, m.chunks[:used]...)
	m.chunks = slices.Delete(m.chunks, 0, int(used))
	m.nodes = slices.Delete(m.nodes, 1, int(m.current))
	m.current, m.stored, m.forgot = 1, 0, true
	for _, h := range m.heads {
		if h != nil {
			clear(h.buckets)
			h.count = 0
		}
	}
	for at := int32(1); int(at) < len(m.nodes); at++ {
		n := &m.nodes[at]
		b := &m.blocks[n.block]
		n.chunk -= used
		if m.stored += len(b.layout) + nodeSize; !n.isCase {
			m.heads[b.Loop.Index].count++
			m.link(m.heads[b.Loop.Index], at)
		}
	}
	m.steps += int64(len(m.nodes))
	return m.stored < m.Memory/2
}

// visit stores the current state at a loop's head, unless one that is there includes it.
func (m *machine) visit(b *piece) {
	m.buffer = m.save(m.buffer[:0], b)
	h, live := m.head(b), m.buffer[:b.live]
	if h.seen > 0 && h.source == m.current {
		h.forks++
	}
	h.source = m.current
	if m.isCovered(h, live) || m.widen(h, b, live) && m.isCovered(h, live) {
		return
	}
	h.seen++
	copy(m.enqueue(b, false), live)
	shape := shapeOf(live)
	if len(h.shapes) < tuning.StateShapes && !slices.Contains(h.shapes, shape) {
		h.shapes = append(h.shapes, shape)
	}
	if h.count++; h.count > len(h.buckets) {
		m.rehash(h)
	}
	at := int32(len(m.nodes) - 1)
	m.nodes[at].hash = hash(live, shape)
	m.link(h, at)
}

func (m *machine) head(b *piece) *head {
	h := m.heads[b.Loop.Index]
	if h == nil {
		h = &head{buckets: make([]int32, 8)}
		if !IsShort(m.f, m.given, b.Loop, m.Trips) {
			h.growth = make([]growth, b.phis)
		}
		m.heads[b.Loop.Index] = h
	}
	return h
}

func (m *machine) link(h *head, at int32) {
	n := &m.nodes[at]
	bucket := &h.buckets[int(n.hash)&(len(h.buckets)-1)]
	n.next, *bucket = *bucket, at
}

func (m *machine) rehash(h *head) {
	old := h.buckets
	h.buckets = make([]int32, 4*len(old))
	for _, at := range old {
		for at != 0 {
			next := m.nodes[at].next
			m.link(h, at)
			at = next
		}
	}
}

// shapeOf returns which of the first 64 ranges are single numbers.
func shapeOf(state []span) (shape uint64) {
	for i, s := range state {
		if s.isPoint() {
			shape |= 1 << i
		}
	}
	return shape
}

func hash(state []span, shape uint64) uint32 {
	const odd = 0x9e3779b97f4a7c15
	h := shape * odd
	for ; shape != 0; shape &= shape - 1 {
		h = (bits.RotateLeft64(h, 23) ^ uint64(state[bits.TrailingZeros64(shape)].lo)) * odd
	}
	return uint32(h >> 33)
}

// isCovered reports whether a stored state includes this one. It must have the same numbers where it has any.
func (m *machine) isCovered(h *head, state []span) bool {
	own := shapeOf(state)
	for _, shape := range h.shapes {
		if shape&^own == 0 && m.find(h, state, shape) {
			return true
		}
	}
	return len(h.shapes) == tuning.StateShapes && m.find(h, state, own)
}

func (m *machine) find(h *head, state []span, shape uint64) bool {
	key := hash(state, shape)
	m.steps += int64(len(state) + 8)
next:
	for at := h.buckets[int(key)&(len(h.buckets)-1)]; at != 0; at = m.nodes[at].next {
		m.steps += 2
		if n := m.nodes[at]; n.hash == key {
			for i, s := range m.state(n)[:len(state)] {
				if !s.includes(state[i]) {
					continue next
				}
			}
			return true
		}
	}
	return false
}

// widen lets a phi that keeps growing have all values beyond those it had, and
// reports whether it did. The states within stay as precise as they are.
func (m *machine) widen(h *head, b *piece, state []span) (widened bool) {
	depth, cost := m.nodes[m.current].depth+1, int32(1)
	if h.forks > h.seen/8 {
		cost = tuning.ForkCost
	}
	for i := range h.growth {
		g, s, limit := &h.growth[i], &state[i], m.registers[b.layout[i]].limit
		switch {
		case h.seen == 0:
			*g = growth{span: *s, depth: depth}
		case g.includes(*s):
		case g.times < m.Patience:
			if g.span = g.join(*s); g.depth != depth {
				g.times, g.depth = g.times+cost, depth
			}
		default:
			if s.hi > g.hi {
				*s = span{min(s.lo, g.hi+1), limit.hi}
			}
			if s.lo < g.lo {
				*s = span{limit.lo, max(s.hi, g.lo-1)}
			}
			widened, m.coarse = true, true
		}
	}
	return widened
}
