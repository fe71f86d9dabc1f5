package dominance

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"
)

// A graph lists the predecessors of each block.
type graph [][]int

// randomGraph returns a graph in which each block has an earlier predecessor. It may be irreducible.
func randomGraph(random *rand.Rand) graph {
	g := make(graph, 1+random.IntN(12))
	for b := 1; b < len(g); b++ {
		g[b] = []int{max(0, b-1-random.IntN(3))}
		for random.IntN(3) == 0 {
			g[b] = append(g[b], random.IntN(len(g)))
		}
		slices.Sort(g[b])
		g[b] = slices.Compact(g[b])
	}
	return g
}

func (g graph) tree() *Tree {
	blocks := make([]int, len(g))
	for b := range blocks {
		blocks[b] = b
	}
	return NewTree(blocks, func(b int) []int { return g[b] }, func(b int) int { return b })
}

// leadingTo returns the blocks from whose end the start of b is reached without passing a barrier.
func (g graph) leadingTo(b int, barrier func(int) bool) []int {
	found := slices.Clone(g[b])
	for i := 0; i < len(found); i++ {
		for _, pred := range g[found[i]] {
			if !barrier(found[i]) && !slices.Contains(found, pred) {
				found = append(found, pred)
			}
		}
	}
	return found
}

func (g graph) dominates(a, b int) bool {
	return a == b || a == 0 || b != 0 && !slices.Contains(g.leadingTo(b, func(c int) bool { return c == a }), 0)
}

func TestDominatorsAgainstPaths(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 0))
	for range 2000 {
		g := randomGraph(random)
		tree := g.tree()
		for a := range g {
			for b := range g {
				if got := tree.Span(a).Dominates(tree.Span(b)); got != g.dominates(a, b) {
					t.Fatalf("%v: %d dominates %d: got %v", g, a, b, got)
				}
			}
		}
	}
}

// phis returns, by the definitions, the iterated frontier of the writers where the variable is live.
func (g graph) phis(writers, readers []int) (blocks []int) {
	var frontier []int
	for work := slices.Clone(writers); len(work) > 0; work = work[1:] {
		for join, preds := range g {
			if (join == work[0] || !g.dominates(work[0], join)) && !slices.Contains(frontier, join) &&
				slices.ContainsFunc(preds, func(pred int) bool { return g.dominates(work[0], pred) }) {
				frontier, work = append(frontier, join), append(work, join)
			}
		}
	}
	writes := func(b int) bool { return slices.Contains(writers, b) }
	for b := range g {
		sees := func(reader int) bool {
			return reader == b || !writes(b) && slices.Contains(g.leadingTo(reader, writes), b)
		}
		if slices.Contains(frontier, b) && slices.ContainsFunc(readers, sees) {
			blocks = append(blocks, b)
		}
	}
	return blocks
}

func TestPhisAgainstLiveness(t *testing.T) {
	random := rand.New(rand.NewPCG(2, 0))
	for range 2000 {
		g := randomGraph(random)
		placer := NewPlacer(g.tree())
		for range 4 {
			var v Variable
			var writers, readers []int
			for b := range g {
				if random.IntN(4) == 0 {
					v.Read(b)
					readers = append(readers, b)
				}
				if random.IntN(4) == 0 {
					v.Write(b)
					v.Read(b)
					writers = append(writers, b)
				}
			}
			if got, want := slices.Sorted(slices.Values(placer.Phis(&v))), g.phis(writers, readers); !slices.Equal(got, want) {
				t.Fatalf("%v with writers %v and readers %v: got %v, want %v", g, writers, readers, got, want)
			}
		}
	}
}

// Each block of a chain may leave for the last one, directly or by way of a block of its own, and has a
// variable that the next block reads.
func BenchmarkEarlyExits(b *testing.B) {
	for _, n := range []int{1000, 10000} {
		g := make(graph, 2*n)
		for block := 1; block < n; block++ {
			g[block], g[2*n-1-block] = []int{block - 1}, []int{block}
		}
		for block := 1; block < 2*n-1; block++ {
			g[2*n-1] = append(g[2*n-1], block)
		}
		b.Run(fmt.Sprint(n), func(b *testing.B) {
			for b.Loop() {
				placer := NewPlacer(g.tree())
				for block := range int32(n - 1) {
					placer.Phis(&Variable{writers: []int32{block}, readers: []int32{block + 1}})
				}
			}
		})
	}
}
