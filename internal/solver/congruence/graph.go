// Package congruence is congruence closure with explanations and backtracking, after Nieuwenhuis
// and Oliveras, "Fast congruence closure and extensions".
//
// Applications are curried, so each has two operands. An equation is a node too, which joins the
// class of truth or of falsity. So congruence also finds the equations that must be false.
package congruence

import "github.com/pincer/pincer/internal/solver/sat"

// Node is a term of a graph.
type Node int32

// The nodes that every graph has. They stay the roots of their classes.
const (
	none Node = iota
	truth
	falsity
)

type node struct {
	root, next  Node // next goes round the class
	size        int32
	left, right Node    // of an application or an equation
	lit         sat.Lit // of an equation; else sat.True
	parents     []Node  // of a root: one for each signature that has its class as an operand

	proof            Node // the next node toward the root of its proof tree
	why              reason
	passed, reported uint32 // stamps of explanations
}

// A reason says why two nodes were merged.
type reason struct {
	kind reasonKind
	lit  sat.Lit
}

type reasonKind uint8

const (
	asserted  reasonKind = iota
	congruent            // their operands are equal
	crosswise            // likewise, for equations, with the sides exchanged
	reflexive            // one is truth, and the other an equation whose sides are equal
)

type merge struct {
	a, b Node
	why  reason
}

// A union is what it takes to undo a merge.
type union struct {
	a, b, absorbed   Node
	parents, entries int32 // how many the root and the table had
}

// Graph holds classes of equal nodes. Nodes are added only while no level is open.
type Graph struct {
	nodes   []node
	table   map[uint64]Node // by signature. Stale ones stay: no lookup asks for a node that is no root.
	entries []uint64
	pending []merge
	unions  []union
	levels  []int
	decided []Node
	steps   int64
	explainer
}

// New returns a graph without terms.
func New() *Graph {
	g := &Graph{table: map[uint64]Node{}}
	for range falsity + 1 {
		g.Leaf()
	}
	return g
}

// Leaf adds a constant or a function.
func (g *Graph) Leaf() Node {
	n := Node(len(g.nodes))
	g.nodes = append(g.nodes, node{root: n, next: n, size: 1})
	return n
}

// Apply adds the application of a function to its next argument.
func (g *Graph) Apply(function, argument Node) Node { return g.add(function, argument, sat.True) }

// Equation adds the equation that a literal stands for.
func (g *Graph) Equation(a, b Node, lit sat.Lit) Node { return g.add(a, b, lit) }

func (g *Graph) add(left, right Node, lit sat.Lit) Node {
	n := g.Leaf()
	g.nodes[n].left, g.nodes[n].right, g.nodes[n].lit = left, right, lit
	if g.enter(n) {
		for _, root := range []Node{g.Root(left), g.Root(right)} {
			g.nodes[root].parents = append(g.nodes[root].parents, n)
		}
	}
	return n
}

// Root returns the node that stands for the class of n.
func (g *Graph) Root(n Node) Node { return g.nodes[n].root }

// enter puts a node into the table and reports true, or else schedules the merge that makes it redundant.
func (g *Graph) enter(n Node) bool {
	p := &g.nodes[n]
	left, right := g.Root(p.left), g.Root(p.right)
	key := uint64(left)<<32 | uint64(right)
	if p.lit != sat.True {
		if left == right {
			g.pending = append(g.pending, merge{n, truth, reason{kind: reflexive}})
			return false
		}
		key = 1<<63 | uint64(min(left, right))<<32 | uint64(max(left, right))
	}
	other, found := g.table[key]
	switch {
	case !found:
		g.table[key], g.entries = n, append(g.entries, key)
	case g.Root(other) == p.root:
	case g.Root(g.nodes[other].left) == left:
		g.pending = append(g.pending, merge{n, other, reason{kind: congruent}})
	default:
		g.pending = append(g.pending, merge{n, other, reason{kind: crosswise}})
	}
	return !found
}

// Assert notes that the literal of an equation, or its negation, is true. Close draws the consequences.
func (g *Graph) Assert(equation Node, lit sat.Lit) {
	m := merge{equation, falsity, reason{asserted, lit}}
	if e := &g.nodes[equation]; lit == e.lit {
		m.a, m.b = e.left, e.right
	}
	g.pending = append(g.pending, m)
}

// Close merges all that must be equal, and returns the equations that this decides. If it reports
// false, the assertions contradict each other, and the last level must be undone.
func (g *Graph) Close() (decided []Node, ok bool) {
	g.decided = g.decided[:0]
	for i := 0; i < len(g.pending) && g.Root(falsity) == falsity; i++ {
		g.unite(g.pending[i])
	}
	g.pending = g.pending[:0]
	return g.decided, g.Root(falsity) == falsity
}

// Literal returns the true literal of an equation that is decided.
func (g *Graph) Literal(equation Node) sat.Lit {
	return g.nodes[equation].lit.Xor(g.Root(equation) == falsity)
}

func (g *Graph) unite(m merge) {
	from, into := g.Root(m.a), g.Root(m.b)
	if from == into {
		return
	}
	if from == truth || into > falsity && (from == falsity || g.nodes[from].size > g.nodes[into].size) {
		m.a, m.b, from, into = m.b, m.a, into, from
	}
	root := &g.nodes[into]
	g.unions = append(g.unions, union{m.a, m.b, from, int32(len(root.parents)), int32(len(g.entries))})
	g.link(m)
	g.relabel(from, into)
	for n := g.nodes[from].next; into <= falsity; n = g.nodes[n].next {
		if g.decided = append(g.decided, n); n == from {
			break
		}
	}
	root.next, g.nodes[from].next = g.nodes[from].next, root.next
	root.size += g.nodes[from].size
	g.steps += 4 * int64(1+len(g.nodes[from].parents))
	for _, p := range g.nodes[from].parents {
		if g.enter(p) {
			root.parents = append(root.parents, p)
		}
	}
}

func (g *Graph) relabel(member, root Node) {
	g.nodes[member].root = root
	for n := g.nodes[member].next; n != member; n = g.nodes[n].next {
		g.nodes[n].root = root
		g.steps++
	}
}

// Push opens a level. Close must have come after the last change.
func (g *Graph) Push() { g.levels = append(g.levels, len(g.unions)) }

// PopTo undoes all but so many levels.
func (g *Graph) PopTo(level int) {
	if level >= len(g.levels) {
		return
	}
	for len(g.unions) > g.levels[level] {
		u := g.unions[len(g.unions)-1]
		for _, key := range g.entries[u.entries:] {
			delete(g.table, key)
		}
		absorbed := &g.nodes[u.absorbed]
		root := &g.nodes[absorbed.root]
		root.next, absorbed.next = absorbed.next, root.next
		root.size, root.parents = root.size-absorbed.size, root.parents[:u.parents]
		g.relabel(u.absorbed, u.absorbed)
		g.unlink(u.a, u.b)
		g.unions, g.entries = g.unions[:len(g.unions)-1], g.entries[:u.entries]
	}
	g.levels, g.pending = g.levels[:level], g.pending[:0]
}

// TakeSteps returns the work done since it was last called.
func (g *Graph) TakeSteps() (steps int64) {
	steps, g.steps = g.steps, 0
	return steps
}
