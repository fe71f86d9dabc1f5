package domains_test

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/pincer/pincer/internal/domains"
	"github.com/pincer/pincer/internal/domains/affine"
	"github.com/pincer/pincer/internal/domains/domaintest"
	"github.com/pincer/pincer/internal/domains/tcm"
	"github.com/pincer/pincer/internal/solver/num"
	"github.com/pincer/pincer/internal/solver/num/interval"
)

func satisfies(p domains.Predicate, point domains.Point) bool {
	holds := func(cs []domains.Constraint) bool { return domaintest.Holds(cs, point) }
	return holds(p.Facts) && (len(p.Cases) == 0 || slices.ContainsFunc(p.Cases, holds))
}

// bySign returns the empty partition of octagons and grids by the sign of the first of two dimensions.
func bySign(delay int) domains.Partition {
	empty := domains.Product{
		Value:  tcm.New(domains.Integers(2), tcm.Octagons([]int{0, 1})).Bottom(),
		Finite: []domains.Element{affine.GridFactor{Congruences: true}},
	}
	x := domains.Var(0)
	return domains.NewPartition(empty, [][]domains.Constraint{{domains.AtMost(x, num.I(-1))}, {domains.AtLeast(x, num.I(0))}}, delay)
}

func widenBy(p domains.Partition, point domains.Point) domains.Partition {
	next := p
	next.Cells = slices.Clone(p.Cells)
	for i, c := range p.Cells {
		if domaintest.Holds(c.Guard, point) {
			next.Cells[i].Product = c.Include(point)
		}
	}
	return p.Widen(next)
}

func TestWideningAPartitionKeepsAllPointsAndEnds(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 1))
	for range 50 {
		p, changes := bySign(r.IntN(3)), 0
		var points []domains.Point
		for i := range int64(100) {
			points = append(points, domains.Point{num.R(r.Int64N(2*i+1) - i), num.R(3 * r.Int64N(i+1))})
			if !satisfies(p.Predicate(), points[i]) {
				p, changes = widenBy(p, points[i]), changes+1
			}
		}
		for _, point := range points {
			if all := interval.Of(-1000, 1000); !satisfies(p.Predicate(), point) || !p.Predicate().Range(1, all).Contains(point[1].Num()) {
				t.Fatalf("%v has lost %v", p.Predicate(), point)
			}
		}
		if changes > 30 {
			t.Fatalf("the partition changed %d times", changes)
		}
	}
}

func TestEachCellHasItsOwnDelayAndRelations(t *testing.T) {
	p := bySign(1)
	for _, x := range []int64{0, 1, 2, -1, -2} {
		p = widenBy(p, domains.Point{num.R(x), num.R(max(x, -x))})
	}
	for point, want := range map[[2]int64]bool{{50, 50}: true, {50, 49}: false, {-2, 2}: true, {-3, 3}: false, {-1, -1}: false} {
		if got := satisfies(p.Predicate(), domains.Point{num.R(point[0]), num.R(point[1])}); got != want {
			t.Errorf("%v holds of %v: %v", p.Predicate(), point, got)
		}
	}
}
