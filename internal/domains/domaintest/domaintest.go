// Package domaintest tests the laws that every domain of inequalities must obey, against the
// enumeration of points.
package domaintest

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/pincer/pincer/internal/domains"
	"github.com/pincer/pincer/internal/solver/num"
)

// Dense returns the form whose coefficient of dimension d is coefs[d].
func Dense(coefs ...int64) domains.Form {
	terms := make([]domains.Term, len(coefs))
	for d, c := range coefs {
		terms[d] = domains.Term{Dim: d, Coef: num.I(c)}
	}
	return domains.NewForm(terms...)
}

// Constraints returns up to n random equalities and inequalities with small coefficients.
func Constraints(r *rand.Rand, dims, n int) []domains.Constraint {
	cs := make([]domains.Constraint, 1+r.IntN(n))
	for i := range cs {
		coefs := make([]int64, dims)
		for range 1 + r.IntN(3) {
			coefs[r.IntN(dims)] = []int64{-3, -2, -1, -1, -1, 1, 1, 1, 2, 3}[r.IntN(10)]
		}
		op := []domains.Op{domains.LE, domains.LE, domains.LE, domains.LE, domains.LT, domains.LT, domains.EQ}[r.IntN(7)]
		cs[i] = domains.Constraint{Form: Dense(coefs...), Op: op, Const: num.I(r.Int64N(7) - 2)}
	}
	return cs
}

// Points returns the points of a space whose coordinates are within ±radius: the integers, and
// in a real dimension the halves between them.
func Points(space domains.Space, radius int64) []domains.Point {
	points := []domains.Point{nil}
	for _, dim := range space.Dims {
		var longer []domains.Point
		for twice := -2 * radius; twice <= 2*radius; twice++ {
			if x := num.Frac(num.I(twice), num.I(2)); dim.Real || x.IsInt() {
				for _, p := range points {
					longer = append(longer, append(slices.Clone(p), x))
				}
			}
		}
		points = longer
	}
	return points
}

// Holds reports whether p satisfies all of cs.
func Holds(cs []domains.Constraint, p domains.Point) bool {
	return !slices.ContainsFunc(cs, func(c domains.Constraint) bool { return !c.Holds(p) })
}

// Laws checks on random values of top's domain that no operation loses a point, and that tests
// agree with the points and with each other.
func Laws(t *testing.T, top domains.Value, rounds int) {
	t.Helper()
	r := rand.New(rand.NewPCG(4, 4))
	n, points := len(top.Space().Dims), Points(top.Space(), 3)
	for range rounds {
		first, second, probe := Constraints(r, n, 5), Constraints(r, n, 5), Constraints(r, n, 1)[0]
		if r.IntN(4) == 0 && top.Space().Integral(probe.Form) {
			probe = domains.Congruent(probe.Form, probe.Const, num.I(2+r.Int64N(3)))
		}
		a, b := top.Assume(first...), top.Assume(second...)
		join, meet, wide := a.Join(b), a.Meet(b), a.Widen(b, []domains.Constraint{probe})
		require := func(ok bool, law string) {
			if !ok {
				t.Fatalf("%s fails for %v and %v, with %v", law, first, second, probe)
			}
		}
		inA, inB, inJoin, inMeet, inWide := a.Constraints(), b.Constraints(), join.Constraints(), meet.Constraints(), wide.Constraints()
		narrowed, entails, excludes, leq := a.Assume(probe).Constraints(), a.Entails(probe), a.Excludes(probe), a.Leq(b)
		for _, p := range points {
			x, y := Holds(inA, p), Holds(inB, p)
			require(x || !Holds(first, p), "assumption")
			require(Holds(inMeet, p) == (x && y), "meet")
			require(!x && !y || Holds(inJoin, p), "join")
			require(!x && !y || Holds(inWide, p), "widening")
			require(!x || !probe.Holds(p) || Holds(narrowed, p), "further assumption")
			require(!x || (!entails || probe.Holds(p)) && (!excludes || !probe.Holds(p)), "entailment")
			require(!x || !a.IsBottom() && (y || !leq), "inclusion")
		}
		require(a.Leq(a) && a.Leq(top) && top.Bottom().Leq(a), "order")
		if !slices.ContainsFunc(top.Space().Dims, func(d domains.Dim) bool { return !d.Real }) {
			require(a.Leq(join) && b.Leq(join) && join.Leq(wide) && meet.Leq(a) && meet.Leq(b), "bounds")
			require(join.Leq(b.Join(a)) && a.Join(meet).Leq(a) && top.Assume(inA...).Leq(a), "least bounds")
		}
	}
}

// WideningEnds checks that widening by ever larger values comes to rest.
func WideningEnds(t *testing.T, top domains.Value) {
	t.Helper()
	r := rand.New(rand.NewPCG(5, 5))
	n := len(top.Space().Dims)
	for range 20 {
		v, thresholds, changes := top.Bottom(), Constraints(r, n, 4), 0
		for i := range int64(80) {
			p := make(domains.Point, n)
			for d := range p {
				p[d] = num.R(r.Int64N(1 + i*int64(d+1)))
			}
			if next := v.Join(top.Assume(p.Constraints()...)); !next.Leq(v) {
				v, changes = v.Widen(next, thresholds), changes+1
			}
		}
		if changes > 8*n {
			t.Fatalf("widening changed the value %d times", changes)
		}
	}
}
