package span

import (
	"math/rand/v2"
	"testing"

	"github.com/pincer/pincer/internal/solver/num/interval"
)

const window = 40

// random returns a span and those of its members that lie in the window, which it is built from.
func random(r *rand.Rand) (Span, []int64) {
	first, stride := r.Int64N(21)-10, 1+r.Int64N(6)
	s, members := At(first), []int64{first}
	for range r.IntN(4) {
		first += stride
		s, members = s.Join(At(first)), append(members, first)
	}
	if r.IntN(4) == 0 {
		for s = s.Widen(At(first + stride)); first < window; first += stride {
			members = append(members, first+stride)
		}
	}
	return s, members
}

func TestOperationsAgainstMembers(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	for range 5000 {
		s, xs := random(r)
		u, ys := random(r)
		size, other := 1+r.Int64N(8), 1+r.Int64N(8)
		overlap, partial := false, false
		for _, x := range xs {
			for _, y := range ys {
				if !s.Add(u).Contains(x+y) || !s.Join(u).Contains(y) || !s.Widen(u).Contains(y) || !s.Neg().Contains(-x) {
					t.Fatalf("%v and %v lose %d or %d", s, u, x, y)
				}
				overlap, partial = overlap || x < y+other && y < x+size, partial || x != y && x < y+size && y < x+size
			}
		}
		exact := s.IsPoint() && u.Hi < Far
		if meets := s.Meets(size, u, other); overlap && !meets || exact && meets != overlap {
			t.Fatalf("%d bytes at %v meet %d at %v: %v", size, s, other, u, meets)
		}
		if partial && s.InStep(size, u) {
			t.Fatalf("%v and %v are not in step for %d bytes", s, u, size)
		}
		if s.Hi < Far && s.Count() != int64(len(xs)) {
			t.Fatalf("%v has %d members, not %d", s, len(xs), s.Count())
		}
	}
}

func TestHugeOffsetsSaturate(t *testing.T) {
	s := Scaled(interval.Machine(64, true), 1<<20).Add(At(1 << 62))
	if !s.Contains(1<<62) || !s.Contains(-1<<62) || !At(1<<50).Meets(1, At(1<<50), 1) || At(1<<50).Meets(1, At(0), 8) {
		t.Errorf("got %v and %v", s, At(1<<50))
	}
}
