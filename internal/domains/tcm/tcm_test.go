package tcm

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/pincer/pincer/internal/domains"
	"github.com/pincer/pincer/internal/domains/domaintest"
	"github.com/pincer/pincer/internal/domains/lp"
	"github.com/pincer/pincer/internal/solver/num"
)

var three = []int{0, 1, 2}

func TestLaws(t *testing.T) {
	general := append(Zones(three[:2]), domaintest.Dense(1, 2, 0), domaintest.Dense(-1, -1, 3), domaintest.Dense(0, 0, -1))
	for name, rows := range map[string][]domains.Form{"intervals": Intervals(three), "zones": Zones(three), "octagons": Octagons(three), "general": general} {
		for _, space := range []domains.Space{domains.Integers(3), domains.Reals(3), {Dims: []domains.Dim{{}, {Real: true}, {}}}} {
			t.Run(name, func(t *testing.T) {
				domaintest.Laws(t, New(space, rows).Top(), 60)
				domaintest.WideningEnds(t, New(space, rows).Top())
			})
		}
	}
}

func randomBounds(r *rand.Rand, t *Template) ([]num.Ext, []domains.Constraint) {
	var bounds []num.Ext
	var cs []domains.Constraint
	for _, row := range t.Rows() {
		bound := num.Ext{Val: num.R(r.Int64N(5) - 1), Eps: num.R(-r.Int64N(4) / 3)}
		if len(row) > 1 && r.IntN(2) == 0 {
			bound = num.PosInf()
		}
		bounds, cs = append(bounds, bound), append(cs, domains.Bounded(row, bound))
	}
	return bounds, cs
}

func TestClosureIsTightOverIntegers(t *testing.T) {
	r, template := rand.New(rand.NewPCG(6, 6)), New(domains.Integers(3), Octagons(three))
	points := domaintest.Points(domains.Integers(3), 3)
	for range 400 {
		bounds, cs := randomBounds(r, template)
		want := slices.Repeat([]num.Ext{num.NegInf()}, len(bounds))
		for _, p := range points {
			if domaintest.Holds(cs, p) {
				for i, row := range template.Rows() {
					want[i] = domains.MaxExt(want[i], row.Eval(p).Ext())
				}
			}
		}
		if got := template.Value(bounds).Bounds(); !slices.EqualFunc(got, want, num.Ext.Eq) {
			t.Fatalf("closure of %v = %v, want %v", cs, got, want)
		}
	}
}

func TestClosureAgreesWithSimplex(t *testing.T) {
	r, space := rand.New(rand.NewPCG(7, 7)), domains.Reals(3)
	template := New(space, Octagons(three))
	for range 400 {
		bounds, cs := randomBounds(r, template)
		system := lp.New(space, cs)
		for i, got := range template.Value(bounds).Bounds() {
			if row := template.Rows()[i]; !got.Eq(space.Round(row, system.Max(row))) {
				t.Fatalf("under %v the maximum of %v is %v, not %v", cs, row, system.Max(row), got)
			}
		}
	}
}

func TestThresholdsAndCongruences(t *testing.T) {
	x := domains.Var(0)
	from := New(domains.Integers(1), Intervals([]int{0})).Top().Assume(domains.AtLeast(x, num.I(0)))
	upTo := func(k int64) domains.Constraint { return domains.AtMost(x, num.I(k)) }
	wide := from.Assume(upTo(0)).Widen(from.Assume(upTo(2)), []domains.Constraint{upTo(1), upTo(500), upTo(101)})
	if got, want := fmt.Sprint(wide.Assume(domains.Congruent(x, num.I(2), num.I(4))).Constraints()), "[-x0 <= -2 x0 <= 98]"; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}
