package polyhedra

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/pincer/pincer/internal/domains"
	"github.com/pincer/pincer/internal/domains/domaintest"
	"github.com/pincer/pincer/internal/domains/lp"
	"github.com/pincer/pincer/internal/solver/budget"
	"github.com/pincer/pincer/internal/solver/num"
)

func TestLaws(t *testing.T) {
	for _, space := range []domains.Space{domains.Integers(3), domains.Reals(3), {Dims: []domains.Dim{{}, {Real: true}, {}}}} {
		domaintest.Laws(t, Top(space), 200)
		domaintest.WideningEnds(t, Top(space))
	}
}

func TestLawsHoldWhenTheMeterIsSpent(t *testing.T) {
	r, space := rand.New(rand.NewPCG(8, 8)), domains.Integers(3)
	points := domaintest.Points(space, 3)
	for steps := range int64(400) {
		space.Meter = budget.Steps(2 * steps)
		a, b := domaintest.Constraints(r, 3, 5), domaintest.Constraints(r, 3, 5)
		hull := New(space, a...).Join(New(space, b...))
		joined, shadow := hull.Constraints(), hull.Project(Top(domains.Integers(2))).Constraints()
		for _, p := range points {
			if (domaintest.Holds(a, p) || domaintest.Holds(b, p)) && !domaintest.Holds(slices.Concat(joined, shadow), p) {
				t.Fatalf("%v is lost from the hull of %v and %v", p, a, b)
			}
		}
	}
}

// A hull is least if in every direction it reaches just as far as one of its operands.
func TestHullAndProjectionAreLeast(t *testing.T) {
	r, space := rand.New(rand.NewPCG(9, 9)), domains.Reals(4)
	for range 300 {
		a, b := domaintest.Constraints(r, 4, 9), domaintest.Constraints(r, 4, 9)
		p, q := lp.New(space, a), lp.New(space, b)
		hull, exact := New(space, a...).Hull(New(space, b...))
		shadow := New(space, a...).Project(Top(domains.Reals(2))).(*Polyhedron)
		for _, f := range domains.Forms(slices.Concat(a, b, hull.Constraints(), domaintest.Constraints(r, 4, 20))) {
			f, _ = f.Primitive()
			if want := space.Round(f, domains.MaxExt(p.Max(f), q.Max(f))); !exact || !hull.Max(f).Eq(want) {
				t.Fatalf("hull of %v and %v has %v up to %v, want %v", a, b, f, hull.Max(f), want)
			}
		}
		for _, f := range domains.Forms(slices.Concat(shadow.Constraints(), domaintest.Constraints(r, 2, 20))) {
			f, _ = f.Primitive()
			if want := space.Round(f, p.Max(f)); !shadow.Max(f).Eq(want) {
				t.Fatalf("projection of %v has %v up to %v, want %v", a, f, shadow.Max(f), want)
			}
		}
		cs := hull.Constraints()
		for i, c := range cs {
			if New(space, slices.Delete(slices.Clone(cs), i, i+1)...).Entails(c) {
				t.Fatalf("%v is redundant in %v", c, cs)
			}
		}
	}
}

func point(space domains.Space, coordinates ...int64) *Polyhedron {
	var p domains.Point
	for _, x := range coordinates {
		p = append(p, num.R(x))
	}
	return New(space, p.Constraints()...)
}

func TestKnownResults(t *testing.T) {
	plane, ints := domains.Reals(2), domains.Integers(2)
	x, y := domains.Var(0), domains.Var(1)
	quadrant := New(plane, domains.Below(x.Neg(), num.I(0)), domains.Below(y.Neg(), num.I(0)))
	wedge := point(ints, 1, 1).Join(point(ints, 1, 4))
	for want, v := range map[string]domains.Value{
		"[-x0 <= 0 -x1 <= 0 -x0 - x1 < 0]": New(plane, domains.Equal(x, num.I(0)), quadrant.Constraints()[1]).Join(
			New(plane, domains.Equal(y, num.I(0)), quadrant.Constraints()[0])),
		"[-x1 <= 0 x0 - 3*x1 == 4]":         point(ints, 4, 0).Widen(point(ints, 7, 1), nil),
		"[-x1 <= 0 x1 <= 9 x0 - 3*x1 == 4]": point(ints, 4, 0).Widen(point(ints, 7, 1), []domains.Constraint{domains.AtMost(y, num.I(9))}),
		"[x0 - x1 <= 0 -4*x0 + x1 <= 0]":    point(ints, 0, 0).Widen(wedge, nil),
		"[x0 + x1 <= 1]":                    New(ints, domains.Below(domaintest.Dense(2, 2), num.I(4))),
		"[0 <= -1]":                         New(ints, domains.Equal(domaintest.Dense(1, -3), num.I(0)), domains.AtLeast(x, num.I(1)), domains.AtMost(x, num.I(2))),
		"[-x1 <= -2 x0 - x1 == -1]":         point(plane, 1, 2).Sweep(New(plane, domains.Equal(x.Sub(y), num.I(7)), domains.AtLeast(x, num.I(50)))),
	} {
		if got := fmt.Sprint(v.Constraints()); got != want {
			t.Errorf("got %s, want %s", got, want)
		}
	}
}

func box(space domains.Space, low, high int64) (cs []domains.Constraint) {
	for d := range space.Dims {
		cs = append(cs, domains.AtLeast(domains.Var(d), num.I(low)), domains.AtMost(domains.Var(d), num.I(high)))
	}
	return cs
}

func TestUnrelatedDimensionsStayOutOfTheHull(t *testing.T) {
	space := domains.Integers(200)
	cube := New(space, box(space, 0, 9)...)
	hull, exact := cube.Assume(point(space, 0, 0).Constraints()...).(*Polyhedron).Hull(cube.Assume(point(space, 2, 4).Constraints()...).(*Polyhedron))
	if !exact || !hull.Entails(domains.Equal(domaintest.Dense(2, -1), num.I(0))) || !hull.Leq(cube) {
		t.Errorf("hull = %v, exact = %v", hull.Constraints(), exact)
	}
}

func TestHullWeakensPastTheLimit(t *testing.T) {
	space := domains.Integers(24)
	a, b := New(space, box(space, 0, 1)...), New(space, box(space, 2, 5)...)
	hull, exact := a.Hull(b)
	if exact || !a.Leq(hull) || !b.Leq(hull) || !hull.Leq(New(space, box(space, 0, 5)...)) {
		t.Errorf("hull = %v, exact = %v", hull.Constraints(), exact)
	}
}
