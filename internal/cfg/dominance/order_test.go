package dominance

import (
	"math/rand/v2"
	"slices"
	"testing"
)

func TestOnlyEdgesOfCyclesGoBackward(t *testing.T) {
	random := rand.New(rand.NewPCG(2, 0))
	for range 2000 {
		g := randomGraph(random)
		blocks, succs := make([]int, len(g)), make([][]int, len(g))
		for b, preds := range g {
			blocks[b] = b
			for _, pred := range preds {
				succs[pred] = append(succs[pred], b)
			}
		}
		order := ReversePostorder(blocks, func(b int) []int { return succs[b] }, func(b int) int { return b })
		if order[0] != 0 || !slices.Equal(slices.Sorted(slices.Values(order)), blocks) {
			t.Fatalf("%v: the order is %v", g, order)
		}
		for b, preds := range g {
			for _, pred := range preds {
				inCycle := slices.Contains(g.leadingTo(pred, func(int) bool { return false }), b)
				if slices.Index(order, b) <= slices.Index(order, pred) && !inCycle {
					t.Fatalf("%v: %d comes before %d in %v", g, b, pred, order)
				}
			}
		}
	}
}
