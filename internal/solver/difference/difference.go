// Package difference decides conjunctions of bounds on the differences of variables, incrementally.
//
// It keeps the shortest path between each two variables in a matrix. That costs a square in their
// number, and in return finds every bound that follows from those that are asserted.
package difference

import (
	"math"
	"slices"

	"github.com/pincer/pincer/internal/solver/internal/grow"
	"github.com/pincer/pincer/internal/solver/sat"
)

// The limits within which no path overflows.
const (
	MaxVars   = 1 << 10
	MaxWeight = 1 << 50
)

const unreachable = math.MaxInt64 / 2

// Edge says that To − From ≤ Weight where Lit is true.
type Edge struct {
	From, To int32
	Weight   int64
	Lit      sat.Lit
}

// Consequence is a watched edge that follows from those that were asserted up to some time.
type Consequence struct{ edge, time int32 }

// A change records that an asserted edge shortened a path.
type change struct {
	before         int64
	cell, previous int32 // the path, and its last change before this one
	edge           int32
}

type watch struct {
	Edge
	next int32 // of the same cell
}

// Graph holds a stack of asserted edges without a negative cycle.
type Graph struct {
	n        int32
	distance []int64 // by cell, which is From·n + To
	latest   []int32 // by cell: its last change; 0 if it has none above the lowest level
	watched  []int32 // by cell: its first watch, or 0

	watches []watch
	edges   []Edge
	changes []change
	levels  []struct{ edges, changes int }

	targets      []int32
	consequences []Consequence
	causes       []sat.Lit
	steps        int64
}

// New returns a graph of n variables without edges.
func New(n int) *Graph {
	g := &Graph{
		n: int32(n), distance: slices.Repeat([]int64{unreachable}, n*n), latest: make([]int32, n*n), watched: make([]int32, n*n),
		watches: make([]watch, 1), changes: make([]change, 1), steps: int64(n*n) / 8,
	}
	for v := range n {
		g.distance[v*n+v] = 0
	}
	return g
}

// Watch makes Assert report an edge when it comes to follow. It must precede the first Assert.
func (g *Graph) Watch(e Edge) {
	first := &g.watched[e.From*g.n+e.To]
	g.watches = append(g.watches, watch{e, *first})
	*first = int32(len(g.watches) - 1)
}

// Push opens a level. Edges outside any level are for good, and explanations leave them out.
func (g *Graph) Push() {
	g.levels = append(g.levels, struct{ edges, changes int }{len(g.edges), len(g.changes)})
}

// PopTo retracts the edges of all but the first n levels.
func (g *Graph) PopTo(n int) {
	if n >= len(g.levels) {
		return
	}
	l := g.levels[n]
	for _, c := range slices.Backward(g.changes[l.changes:]) {
		g.distance[c.cell], g.latest[c.cell] = c.before, c.previous
	}
	g.edges, g.changes, g.levels = g.edges[:l.edges], g.changes[:l.changes], g.levels[:n]
}

// Assert adds an edge, and returns the watched ones that now follow, valid until the next call. If
// the edge would close a negative cycle, it returns the literals of that instead.
func (g *Graph) Assert(e Edge) (consequences []Consequence, conflict []sat.Lit) {
	g.steps++
	from, to := g.row(e.From), g.row(e.To)
	if from[e.To] <= e.Weight {
		return nil, nil
	}
	if to[e.From]+e.Weight < 0 {
		g.causes = append(g.causes[:0], e.Lit)
		g.trace(e.To, e.From, int32(len(g.edges)), -e.Weight-1)
		return nil, g.causes
	}
	g.edges, g.targets, g.consequences = append(g.edges, e), g.targets[:0], g.consequences[:0]
	for t, d := range to {
		if d != unreachable && e.Weight+d < from[t] {
			g.targets = append(g.targets, int32(t))
		}
	}
	for start := int32(0); int(start) < len(g.distance); start += g.n {
		if d := g.distance[start+e.From]; d != unreachable && d+e.Weight < g.distance[start+e.To] {
			g.shorten(start, d+e.Weight, to)
		}
	}
	g.steps += int64(g.n) / 4
	return g.consequences, nil
}

func (g *Graph) row(v int32) []int64 { return g.distance[v*g.n:][:g.n] }

// shorten updates the row that begins at start, given its distance to the end of the newest edge and
// the row of that end.
func (g *Graph) shorten(start int32, head int64, tail []int64) {
	g.steps += 1 + int64(len(g.targets))/4
	for _, t := range g.targets {
		cell := start + t
		now, before := head+tail[t], g.distance[cell]
		if now >= before {
			continue
		}
		g.steps++
		g.distance[cell] = now
		if len(g.levels) > 0 {
			g.changes = grow.Push(g.changes, change{before, cell, g.latest[cell], int32(len(g.edges) - 1)})
			g.latest[cell] = int32(len(g.changes) - 1)
		}
		for i := g.watched[cell]; i != 0; i = g.watches[i].next {
			if w := g.watches[i].Weight; now <= w && w < before {
				g.consequences = append(g.consequences, Consequence{i, int32(len(g.edges))})
			}
			g.steps++
		}
	}
}

// Lit returns the literal of a consequence.
func (g *Graph) Lit(c Consequence) sat.Lit { return g.watches[c.edge].Lit }

// Explain returns the literals from which a consequence followed, valid until the next call.
func (g *Graph) Explain(c Consequence) []sat.Lit {
	e := g.watches[c.edge]
	g.causes = g.causes[:0]
	g.trace(e.From, e.To, c.time, e.Weight)
	return g.causes
}

// trace adds to the causes a path no longer than limit, of edges from before a time, and returns its
// length. It takes the oldest that will do, since early causes make for long backjumps.
func (g *Graph) trace(from, to, time int32, limit int64) int64 {
	length, c := g.at(from*g.n+to, time, limit)
	if c == 0 {
		return length
	}
	time = g.changes[c].edge
	e := g.edges[time]
	g.causes = append(g.causes, e.Lit)
	tail, _ := g.at(e.To*g.n+to, time, math.MinInt64)
	head := g.trace(from, e.From, time, limit-e.Weight-tail) + e.Weight
	return head + g.trace(e.To, to, time, limit-head)
}

// at goes back in the history of a cell to before a time, and on for as long as it is within a limit.
func (g *Graph) at(cell, time int32, limit int64) (length int64, change int32) {
	length, change = g.distance[cell], g.latest[cell]
	for ; change != 0 && (g.changes[change].edge >= time || g.changes[change].before <= limit); change = g.changes[change].previous {
		length = g.changes[change].before
		g.steps++
	}
	g.steps += 2
	return length, change
}

// TakeSteps returns the steps since it was last called.
func (g *Graph) TakeSteps() int64 {
	steps := g.steps
	g.steps = 0
	return steps
}
