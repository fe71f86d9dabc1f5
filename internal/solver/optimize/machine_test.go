package optimize

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/pincer/pincer/internal/solver/budget"
	"github.com/pincer/pincer/internal/solver/num"
	"github.com/pincer/pincer/internal/solver/smt"
	"github.com/pincer/pincer/internal/solver/term"
)

// machineBlock returns the formula of a random loop-free program on unsigned words, with wrap-around,
// division and masks, and the rows of an octagon over some of its results.
func machineBlock(seed uint64, length int) (*term.Store, term.Term, []Objective) {
	r, st := rand.New(rand.NewPCG(seed, 2)), term.NewStore()
	modulus := st.Int(num.Pow2(32 << r.IntN(2)))
	var values, facts []term.Term
	for range 3 {
		x := st.Fresh("x", term.Int)
		values, facts = append(values, x), append(facts, st.AtLeast(x, num.R(0)), st.Lt(x, modulus))
	}
	pick := func() term.Term { return values[r.IntN(len(values))] }
	small := func() term.Term { return st.Int64([]int64{2, 3, 4, 8, 10, 16, 64, 255, 256, 1000, 4096}[r.IntN(11)]) }
	for range length {
		a, b := pick(), pick()
		values = append(values, []term.Term{
			st.Mod(st.Add(a, b), modulus), st.Mod(st.Sub(a, b), modulus), st.Mod(st.Add(a, small()), modulus),
			st.Mod(st.Mul(a, small()), modulus), st.Div(a, small()), st.Mod(a, small()),
			st.Ite(st.Lt(a, b), pick(), pick()), st.Ite(st.Eq(a, small()), b, small()),
		}[r.IntN(8)])
		if r.IntN(5) == 0 {
			facts = append(facts, st.Le(pick(), pick()))
		}
	}
	var objectives []Objective
	results := values[len(values)-4:]
	for i, x := range results {
		rows := []term.Term{x}
		for _, y := range results[:i] {
			rows = append(rows, st.Add(x, y), st.Sub(x, y))
		}
		for _, row := range rows {
			objectives = append(objectives, Objective{Term: row}, Objective{Term: st.Neg(row)})
		}
	}
	return st, st.And(facts...), objectives
}

// TestMachineArithmeticIsNotCountedThrough would need some 2^32 steps if a search crept by ones.
func TestMachineArithmeticIsNotCountedThrough(t *testing.T) {
	var steps []int64
	for seed := range *seeds / 2 {
		st, formula, objectives := machineBlock(seed, 10)
		s, b := smt.New(st), budget.Steps(2e7)
		s.Assert(formula)
		result := Box(b, s, objectives, Options{Witnesses: true})
		if steps = append(steps, b.Used()); result.Status == smt.Unknown {
			t.Errorf("seed %d: unfinished after %d queries", seed, result.Queries)
			continue
		}
		for i := int(seed % 8); i < len(objectives) && result.Feasible; i += 8 {
			if fault := verify(st, formula, objectives[i].Term, result.Bounds[i]); fault != "" {
				t.Errorf("seed %d: the maximum of objective %d is %s", seed, i, fault)
			}
		}
	}
	slices.Sort(steps)
	t.Logf("steps: median %d, 90th percentile %d, most %d", steps[len(steps)/2], steps[len(steps)*9/10], steps[len(steps)-1])
}

func BenchmarkMachineBlocks(b *testing.B) {
	steps := int64(0)
	for b.Loop() {
		for seed := range uint64(100) {
			st, formula, objectives := machineBlock(seed, 10)
			s, spent := smt.New(st), budget.Steps(2e7)
			s.Assert(formula)
			Box(spent, s, objectives, Options{})
			steps += spent.Used()
		}
	}
	b.ReportMetric(float64(steps)/float64(b.N), "steps/op")
}
