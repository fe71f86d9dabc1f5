package difference_test

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/pincer/pincer/internal/solver/difference"
	"github.com/pincer/pincer/internal/solver/sat"
)

const vars = 6

// feasible is Bellman and Ford's algorithm.
func feasible(edges ...difference.Edge) bool {
	var value [vars]int64
	for range vars + 1 {
		before := value
		for _, e := range edges {
			value[e.To] = min(value[e.To], value[e.From]+e.Weight)
		}
		if value == before {
			return true
		}
	}
	return false
}

func implies(edges []difference.Edge, e difference.Edge) bool {
	return !feasible(append(slices.Clip(edges), difference.Edge{From: e.To, To: e.From, Weight: -e.Weight - 1})...)
}

func TestAgainstBellmanFord(t *testing.T) {
	conflicts, explained := 0, 0
	for seed := range uint64(300) {
		random, g, all := rand.New(rand.NewPCG(seed, 0)), difference.New(vars), make([]difference.Edge, 40)
		for i := range all {
			from := random.Int32N(vars)
			all[i] = difference.Edge{From: from, To: (from + 1 + random.Int32N(vars-1)) % vars, Weight: random.Int64N(12) - 4, Lit: sat.Lit(i)}
			g.Watch(all[i])
		}
		// The first edge is for good, and each other has a level of its own.
		stack, found := all[:1:1], make([][]difference.Consequence, 1)
		g.Assert(all[0])
		edgesOf := func(lits []sat.Lit, from []difference.Edge) []difference.Edge {
			return slices.DeleteFunc(slices.Clone(from), func(e difference.Edge) bool { return e != all[0] && !slices.Contains(lits, e.Lit) })
		}
		for range 30 {
			e := all[random.IntN(len(all))]
			g.Push()
			consequences, conflict := g.Assert(e)
			if stack, found = append(stack, e), append(found, slices.Clone(consequences)); conflict != nil {
				if conflicts++; feasible(edgesOf(conflict, stack)...) {
					t.Fatalf("seed %d: the conflict %v is none", seed, conflict)
				}
				n := 1 + random.IntN(len(stack)-1)
				g.PopTo(n - 1)
				stack, found = stack[:n], found[:n]
				continue
			}
			for _, w := range all {
				reported := slices.ContainsFunc(consequences, func(c difference.Consequence) bool { return g.Lit(c) == w.Lit })
				if news := implies(stack, w) && !implies(stack[:len(stack)-1], w); !feasible(stack...) || reported != news {
					t.Fatalf("seed %d: %v is reported: %t", seed, w, reported)
				}
			}
			// An old consequence is explained by the edges that there were then.
			level := random.IntN(len(found))
			for _, c := range found[level] {
				if explained++; !implies(edgesOf(g.Explain(c), stack[:level+1]), all[g.Lit(c)]) {
					t.Fatalf("seed %d: wrong explanation of %v", seed, all[g.Lit(c)])
				}
			}
		}
	}
	if conflicts < 500 || explained < 500 {
		t.Errorf("only %d conflicts and %d explanations", conflicts, explained)
	}
}
