package affine

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/pincer/pincer/internal/domains"
	"github.com/pincer/pincer/internal/solver/num"
)

func integers(values ...int64) (p []num.Int) {
	for _, v := range values {
		p = append(p, num.I(v))
	}
	return p
}

func TestGridConstraints(t *testing.T) {
	for want, points := range map[string][][]int64{
		"[0 <= -1]":                       {},
		"[x0 - 3*x1 == 4]":                {{4, 0}, {7, 1}},
		"[3*x0 - x1 == -4]":               {{0, 4}, {1, 7}},
		"[x0 == 0 (mod 2)]":               {{0}, {6}, {10}},
		"[x0 + x1 - x2 == 0]":             {{0, 0, 0}, {1, 0, 1}, {0, 1, 1}},
		"[x0 == 5 x1 == 1 (mod 4)]":       {{5, 1}, {5, -3}},
		"[x0 - 3*x1 == 1 (mod 65536)]":    {{1, 0}, {4, 1}, {65537, 0}},
		"[x0 - x1 == 0 x1 == 1 (mod 10)]": {{1, 1}, {11, 11}},
	} {
		var g Grid
		for _, p := range points {
			g.AddPoint(integers(p...))
		}
		if got := fmt.Sprint(g.Constraints()); got != want {
			t.Errorf("grid of %v = %s, want %s", points, got, want)
		}
	}
}

func TestGridAgreesWithItsConstraints(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 1))
	random := func() []num.Int { return integers(r.Int64N(7)-3, r.Int64N(7)-3, r.Int64N(7)-3) }
	for range 300 {
		var g Grid
		var added [][]num.Int
		for range 1 + r.IntN(5) {
			p := random()
			if had := g.Contains(p); g.AddPoint(p) == had {
				t.Fatalf("adding %v to %v misreports growth", p, added)
			}
			added = append(added, p)
		}
		cs := g.Constraints()
		for range 100 {
			combination := vector(added[0])
			for _, p := range added {
				combination = combination.minus(num.I(r.Int64N(5)-2), vector(p).minus(num.I(1), added[0]))
			}
			if !g.Contains(combination) {
				t.Fatalf("grid of %v lacks %v", added, combination)
			}
			for _, p := range [][]num.Int{combination, random()} {
				point := domains.Point{p[0].Rat(), p[1].Rat(), p[2].Rat()}
				if slices.ContainsFunc(cs, func(c domains.Constraint) bool { return !c.Holds(point) }) == g.Contains(p) {
					t.Fatalf("grid of %v and %v disagree on %v", added, cs, p)
				}
			}
		}
	}
}

func BenchmarkGrid(b *testing.B) {
	r := rand.New(rand.NewPCG(1, 1))
	for b.Loop() {
		var g Grid
		for range 24 {
			p := make([]num.Int, 20)
			for d := range p {
				p[d] = num.I(r.Int64N(4) * r.Int64N(50))
			}
			g.AddPoint(p)
			g.Constraints()
		}
	}
}
