package affine

import (
	"fmt"
	"maps"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/pincer/pincer/internal/domains"
	"github.com/pincer/pincer/internal/domains/domaintest"
	"github.com/pincer/pincer/internal/solver/num"
)

// A word triple is a point of a three-dimensional space of small widths.
type triple [3]int64

func (p triple) point() domains.Point { return domains.Point{num.R(p[0]), num.R(p[1]), num.R(p[2])} }

func spaceOf(widths ...int) (s domains.Space) {
	for _, w := range widths {
		s.Dims = append(s.Dims, domains.Dim{Width: w})
	}
	return s
}

func members(v domains.Value) map[triple]bool {
	set, dims, cs := map[triple]bool{}, v.Space().Dims, v.Constraints()
	for i := range int64(1) << (dims[0].Width + dims[1].Width + dims[2].Width) {
		p := triple{i, i >> dims[0].Width, i >> (dims[0].Width + dims[1].Width)}.wrapped(v.Space())
		if !slices.ContainsFunc(cs, func(c domains.Constraint) bool { return !c.Holds(p.point()) }) {
			set[p] = true
		}
	}
	return set
}

func (p triple) wrapped(s domains.Space) triple {
	for d := range p {
		p[d] &= 1<<s.Dims[d].Width - 1
	}
	return p
}

// affineClosure adds p + q − origin to the set until nothing is new.
func affineClosure(s domains.Space, points []triple) map[triple]bool {
	set := map[triple]bool{}
	for work := slices.Clone(points); len(work) > 0; work = work[1:] {
		if p := work[0]; !set[p] {
			set[p] = true
			for _, q := range points {
				o := points[0]
				work = append(work, triple{p[0] + q[0] - o[0], p[1] + q[1] - o[1], p[2] + q[2] - o[2]}.wrapped(s))
			}
		}
	}
	return set
}

func randomRelation(r *rand.Rand, s domains.Space) (domains.Value, []triple) {
	v, points := Top(s).Bottom(), make([]triple, r.IntN(4))
	for i := range points {
		points[i] = triple{r.Int64(), r.Int64(), r.Int64()}.wrapped(s)
		v = v.Join(v.Top().Assume(points[i].point().Constraints()...))
	}
	return v, points
}

func TestRelationAgainstEnumeration(t *testing.T) {
	r := rand.New(rand.NewPCG(2, 2))
	for range 400 {
		s := spaceOf(1+r.IntN(3), 1+r.IntN(3), 1+r.IntN(3))
		a, aPoints := randomRelation(r, s)
		b, bPoints := randomRelation(r, s)
		inA, inB := members(a), members(b)
		expect := func(op string, got domains.Value, want map[triple]bool) {
			if !maps.Equal(members(got), want) || got.IsBottom() != (len(want) == 0) {
				t.Fatalf("%s of %v and %v over %v = %v", op, aPoints, bPoints, s.Dims, got.Constraints())
			}
		}
		expect("join", a.Join(b), affineClosure(s, slices.Concat(aPoints, bPoints)))
		both, shadow := map[triple]bool{}, map[triple]bool{}
		for p := range inA {
			if inB[p] {
				both[p] = true
			}
			for x := range int64(8) {
				shadow[triple{p[0], x, p[2]}.wrapped(s)] = true
			}
		}
		expect("meet", a.Meet(b), both)
		expect("assumption", a.Assume(b.Constraints()...), both)
		expect("projection", a.(*Relation).Map(s, func(d int) int { return []int{0, -1, 2}[d] }), shadow)
		if want := len(both) == len(inA); a.Leq(b) != want || domains.EntailsAll(a, b.Constraints()) != want {
			t.Fatalf("inclusion of %v in %v is not %v", aPoints, bPoints, want)
		}
		if x, y := fmt.Sprint(a.Join(b).Constraints()), fmt.Sprint(b.Join(a).Constraints()); x != y {
			t.Fatalf("one set has two forms: %s and %s", x, y)
		}
	}
}

func TestComposeAgainstEnumeration(t *testing.T) {
	r := rand.New(rand.NewPCG(3, 3))
	for range 200 {
		// (u0, u1, v) followed by (v, w0, w1), of which w1 is then dropped.
		a, _ := randomRelation(r, spaceOf(2, 3, 3))
		b, _ := randomRelation(r, spaceOf(3, 2, 1))
		want, inB := map[triple]bool{}, members(b)
		for p := range members(a) {
			for q := range inB {
				if p[2] == q[0] {
					want[triple{p[0], p[1], q[1]}] = true
				}
			}
		}
		got := a.(*Relation).Compose(b.(*Relation), 1).Project(Top(spaceOf(2, 3, 2)))
		if !maps.Equal(members(got), want) {
			t.Fatalf("%v then %v = %v", a.Constraints(), b.Constraints(), got.Constraints())
		}
	}
}

func TestRelationDoesNotHalve(t *testing.T) {
	word := num.Pow2(32)
	v := Top(spaceOf(32, 32)).Assume(domains.Congruent(domaintest.Dense(2, -2), num.I(0), word))
	if got, want := fmt.Sprint(v.Constraints()), "[x0 - x1 == 0 (mod 2147483648)]"; got != want {
		t.Errorf("2x == 2y gives %s, want %s", got, want)
	}
	if v.Entails(domains.Congruent(domaintest.Dense(1, -1), num.I(0), word)) {
		t.Error("2x == 2y entails x == y")
	}
}
