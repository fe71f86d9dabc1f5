package functions

import (
	"slices"

	"github.com/pincer/pincer/internal/solver/term"
)

// arrayGraph has a vertex for each class of arrays, and an edge for each write. Arrays that a path
// joins agree at every index that is not written on it.
type arrayGraph struct {
	vertices   []vertex
	byClass    map[value]int32
	components []*component
	equations  term.Map[[]term.Term] // by array: the true equations and the Ites that it is part of
	reads      term.Map[[]term.Term] // by array
	cut        int32                 // numbers the calls of checkIndex
}

type vertex struct {
	arrays    []term.Term
	writes    []term.Term // its edges
	component *component

	// Its place in a spanning tree.
	parent  int32
	write   term.Term // the edge to the parent; None at the root
	index   value     // of that write
	element term.Term // what the vertex has at that index, or None if anything will do

	// A union-find structure over what is left of the graph without the writes to one index.
	cut    int32
	leader int32
	last   access // the latest one to the set that it leads
}

// A component is a connected part of the graph.
type component struct {
	sort     term.Sort
	vertices []int32     // parents first
	chords   []term.Term // the writes that are not in the tree
	fills    []term.Term
	groups   []*group
	byIndex  map[value]*group
	fill     term.Term // what it has at the indices without a group, or None if anything will do
}

// A group is what is read and written at one value of the index.
type group struct {
	index    term.Term
	accesses []access
	atRoot   term.Term // the element there of the component's root, or None
}

// An access says that an array has an element at an index, by a Read, a Write or a Fill.
type access struct{ array, index, element, by term.Term }

func (t *trial) vertexOf(array term.Term) int32 { return t.arrays.byClass[t.value(array)] }

func (t *trial) checkArrays() {
	t.buildGraph()
	for _, u := range t.relevant {
		switch args := t.Args(u); t.Kind(u) {
		case term.Write:
			t.note(access{u, args[1], args[2], u})
		case term.Fill:
			c := t.arrays.vertices[t.vertexOf(u)].component
			c.fills = append(c.fills, u)
		}
	}
	for _, u := range t.relevant {
		if args := t.Args(u); t.Kind(u) == term.Read {
			t.note(access{args[0], args[1], u, u})
			*t.arrays.reads.At(args[0]) = append(t.arrays.reads.Get(args[0]), u)
		}
	}
	for _, c := range t.arrays.components {
		rest := t.coverRest(c)
		for _, g := range c.groups {
			t.checkIndex(c, g)
		}
		if rest != nil {
			c.fill = rest.atRoot
		}
	}
}

func (t *trial) buildGraph() {
	g := &t.arrays
	g.byClass = map[value]int32{}
	join := func(by term.Term, arrays ...term.Term) {
		for _, a := range arrays {
			*g.equations.At(a) = append(g.equations.Get(a), by)
		}
	}
	for _, u := range t.relevant {
		if t.Kind(u) == term.Same && t.Sort(t.Arg(u, 0)).IsArray() && t.holds(u) {
			join(u, t.Args(u)...)
		}
		if !t.Sort(u).IsArray() {
			continue
		}
		if _, known := g.byClass[t.value(u)]; !known {
			g.byClass[t.value(u)], g.vertices = int32(len(g.vertices)), append(g.vertices, vertex{})
		}
		v := &g.vertices[t.vertexOf(u)]
		switch v.arrays = append(v.arrays, u); t.Kind(u) {
		case term.Ite:
			join(u, u, t.taken(u))
		case term.Write:
			v.writes = append(v.writes, u)
			if base := &g.vertices[t.vertexOf(t.Arg(u, 0))]; base != v {
				base.writes = append(base.writes, u)
			}
		}
	}
	// Rooted at an array that is no write, a chain of writes costs nothing to cut.
	isWrite := func(u term.Term) bool { return t.Kind(u) == term.Write }
	for _, anyRoot := range []bool{false, true} {
		for i := range g.vertices {
			if v := &g.vertices[i]; v.component == nil && (anyRoot || !slices.ContainsFunc(v.arrays, isWrite)) {
				t.span(int32(i))
			}
		}
	}
}

// span finds the component of a vertex, breadth first.
func (t *trial) span(root int32) {
	vertices := t.arrays.vertices
	c := &component{sort: t.Sort(vertices[root].arrays[0]), vertices: []int32{root}, byIndex: map[value]*group{}}
	t.arrays.components, vertices[root].component = append(t.arrays.components, c), c
	for i := 0; i < len(c.vertices); i++ {
		at := c.vertices[i]
		for _, w := range vertices[at].writes {
			top := t.vertexOf(w)
			next := top + t.vertexOf(t.Arg(w, 0)) - at
			switch v := &vertices[next]; {
			case v.component == nil:
				v.component, v.parent, v.write, v.index = c, at, w, t.value(t.Arg(w, 1))
				c.vertices = append(c.vertices, next)
			case at == top && w != vertices[at].write && w != v.write:
				c.chords = append(c.chords, w)
			}
		}
	}
}

func (t *trial) note(a access) {
	g := t.groupAt(t.arrays.vertices[t.vertexOf(a.array)].component, a.index)
	g.accesses = append(g.accesses, a)
}

func (t *trial) groupAt(c *component, index term.Term) *group {
	g := c.byIndex[t.value(index)]
	if g == nil {
		g = &group{index: index}
		c.byIndex[t.value(index)], c.groups = g, append(c.groups, g)
	}
	return g
}

// piece returns the leader of the vertices that are joined to one without a write to an index.
func (t *trial) piece(at int32, index value) *vertex {
	g := &t.arrays
	leader := at
	for {
		v := &g.vertices[leader]
		if v.cut != g.cut {
			if v.cut, v.leader, v.last = g.cut, leader, (access{}); v.write != term.None && v.index != index {
				v.leader = v.parent
			}
			t.Charge(1)
		}
		if v.leader == leader {
			break
		}
		leader = v.leader
	}
	for at != leader {
		at, g.vertices[at].leader = g.vertices[at].leader, leader
	}
	return &g.vertices[leader]
}

// checkIndex compares the accesses of a group that no write separates, and notes the elements that
// they fix. A read is compared with a write or a fill if there is one, and else with the last read.
func (t *trial) checkIndex(c *component, g *group) {
	index := t.value(g.index)
	piece := func(array term.Term) *vertex { return t.piece(t.vertexOf(array), index) }
	t.arrays.cut++
	for _, w := range c.chords {
		if t.value(t.Arg(w, 1)) != index {
			joined := piece(t.Arg(w, 0)).leader
			piece(w).leader = joined
		}
	}
	var fills []access
	for _, fill := range c.fills {
		fills = append(fills, access{fill, g.index, t.Arg(fill, 0), fill})
	}
	for _, a := range slices.Concat(g.accesses[:t.countWrites(g)], fills, g.accesses[t.countWrites(g):]) {
		p := piece(a.array)
		if p.last.by != term.None && t.value(p.last.element) != t.value(a.element) {
			t.reconcile(a, p.last)
		}
		if p.last.by == term.None || t.Kind(p.last.by) == term.Read {
			p.last = a
		}
	}
	g.atRoot = t.piece(c.vertices[0], index).last.element
	for _, a := range g.accesses[:t.countWrites(g)] {
		for _, end := range []term.Term{a.array, t.Arg(a.array, 0)} {
			if v := &t.arrays.vertices[t.vertexOf(end)]; v.write == a.array {
				v.element = piece(end).last.element
			}
		}
	}
}

// countWrites returns the number of writes in a group. They come first.
func (t *trial) countWrites(g *group) (n int) {
	for n < len(g.accesses) && t.Kind(g.accesses[n].by) == term.Write {
		n++
	}
	return n
}
