package pb

import (
	"math/rand/v2"
	"testing"

	"github.com/pincer/pincer/internal/solver/num"
	"github.com/pincer/pincer/internal/solver/term"
)

func TestEncodingsAgreeWithCounting(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 4))
	for round := range 400 {
		s := term.NewStore()
		sum := make([]Addend, random.IntN(10))
		for i := range sum {
			sum[i] = Addend{s.Fresh("p", term.Bool), num.I([]int64{2, random.Int64N(19) - 6}[round%2])}
		}
		bound := num.I(random.Int64N(22) - 3)
		atLeast, atMost, exactly := AtLeast(s, sum, bound), AtMost(s, sum, bound), Exactly(s, sum, bound)
		byAdders := atLeast
		if kept, shifted, total := positive(s, sum, bound); shifted.Sign() > 0 && !total.Less(shifted) {
			byAdders = adders(s, kept, shifted)
		}
		for assignment := range 1 << len(sum) {
			m, total := s.NewModel(), num.Int{}
			for i, a := range sum {
				if assignment>>i&1 != 0 {
					m.Set(a.Literal, num.R(1))
					total = total.Add(a.Weight)
				}
			}
			order := total.Cmp(bound)
			got := [...]bool{m.Holds(atLeast), m.Holds(byAdders), m.Holds(atMost), m.Holds(exactly)}
			if want := [...]bool{order >= 0, order >= 0, order <= 0, order == 0}; got != want {
				t.Fatalf("%v against %s at %b: got %v, want %v", sum, bound, assignment, got, want)
			}
		}
	}
}

func TestLargeDiagramGivesWayToAdders(t *testing.T) {
	s, random := term.NewStore(), rand.New(rand.NewPCG(5, 6))
	sum := make([]Addend, 80)
	for i := range sum {
		sum[i] = Addend{s.Fresh("p", term.Bool), num.I(random.Int64N(1 << 40))}
	}
	if formula := AtLeast(s, sum, num.Pow2(44)); s.Features(formula)&term.HasBitVec == 0 {
		t.Error("the formula has no adders")
	}
}
