package integer

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/pincer/pincer/internal/solver/budget"
	"github.com/pincer/pincer/internal/solver/num"
	"github.com/pincer/pincer/internal/solver/sat"
	"github.com/pincer/pincer/internal/solver/simplex"
)

// slab keeps a sum over three integers between two values.
type slab struct {
	coefs     [3]int64
	low, high int64
}

func (s slab) terms() (terms []simplex.Term) {
	for v, c := range s.coefs {
		if c != 0 {
			terms = append(terms, simplex.Term{Coef: num.I(c), Var: simplex.Var(v)})
		}
	}
	return terms
}

func (s slab) contains(point []num.Rat) bool {
	var sum num.Rat
	for v, c := range s.coefs {
		sum = sum.Add(num.R(c).Mul(point[v]))
	}
	return !sum.Less(num.R(s.low)) && !num.R(s.high).Less(sum)
}

func inside(slabs []slab, point []num.Rat) bool {
	return !slices.ContainsFunc(point[:3], func(v num.Rat) bool { return !v.IsInt() }) &&
		!slices.ContainsFunc(slabs, func(s slab) bool { return !s.contains(point) })
}

func problemOf(slabs []slab) *Problem {
	p := &Problem{}
	for range 3 {
		p.AddUnknown(true)
	}
	for i, s := range slabs {
		p.Add(s.terms(), simplex.Lower, simplex.Value{Real: num.R(s.low)}, simplex.Reason(i))
		p.Add(s.terms(), simplex.Upper, simplex.Value{Real: num.R(s.high)}, simplex.Reason(i))
	}
	return p
}

func cube(radius int64) []slab {
	return []slab{{[3]int64{1, 0, 0}, -radius, radius}, {[3]int64{0, 1, 0}, -radius, radius}, {[3]int64{0, 0, 1}, -radius, radius}}
}

func TestEachMethodAgreesWithEnumeration(t *testing.T) {
	const radius, side = 4, 9
	methods := map[string]func(*Problem) Result{
		"all":      func(p *Problem) Result { return p.Solve(nil, 1000) },
		"branches": func(p *Problem) Result { return searchOnly(p, Search{Nodes: 1e6}) },
		"cuts":     func(p *Problem) Result { return searchOnly(p, Search{Nodes: 1e6, Cuts: true}) },
		"lattice":  func(p *Problem) Result { return p.lenstra(new(1000)) },
	}
	for seed := range uint64(400) {
		r, slabs := rand.New(rand.NewPCG(seed, 0)), cube(radius)
		for range 2 + r.IntN(2) {
			low := r.Int64N(60) - 30
			slabs = append(slabs, slab{[3]int64{1 + r.Int64N(20), r.Int64N(41) - 20, r.Int64N(41) - 20}, low, low + r.Int64N(16)})
		}
		for name, solve := range methods {
			result, core := solve(problemOf(slabs)), cube(radius)
			for _, reason := range result.Reasons {
				core = append(core, slabs[reason])
			}
			right := result.Status == sat.Unsat || result.Status == sat.Sat && inside(slabs, result.Values)
			for i := int64(0); i < side*side*side && result.Status == sat.Unsat; i++ {
				right = right && !inside(core, []num.Rat{num.R(i%side - radius), num.R(i/side%side - radius), num.R(i/side/side - radius)})
			}
			if !right {
				t.Fatalf("seed %d, %s: %+v is wrong for %v", seed, name, result, slabs)
			}
		}
	}
}

func searchOnly(p *Problem, search Search) Result {
	if !p.tidy() {
		return p.refuted()
	}
	return p.relax().solve(search)
}

func TestLongThinPolyhedraTakeFewSteps(t *testing.T) {
	for name, c := range map[string]struct {
		slabs []slab
		want  sat.Status
	}{
		"odd and even":   {[]slab{{[3]int64{1, -2, 0}, 0, 0}, {[3]int64{1, 0, -2}, 1, 1}}, sat.Unsat},
		"two remainders": {[]slab{{[3]int64{1, -8, 0}, 1, 3}, {[3]int64{1, 0, -4}, 0, 0}}, sat.Unsat},
		"two slabs":      {[]slab{{[3]int64{1, -1 << 20, 0}, 0, 5}, {[3]int64{1, 0, -1 << 21}, 9, 900}}, sat.Unsat},
		"an inverse":     {[]slab{{[3]int64{1664525, -1 << 32, 0}, 1, 2}, {[3]int64{1, 0, -1000}, 5, 6}}, sat.Sat},
	} {
		slabs := append(cube(1<<60), c.slabs...)
		result := problemOf(slabs).Solve(budget.Steps(100_000), 10)
		if result.Status != c.want || c.want == sat.Sat && !inside(slabs, result.Values) {
			t.Errorf("%s: got %+v, want %v", name, result, c.want)
		}
	}
}
