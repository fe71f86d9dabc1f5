package prove_test

import (
	"os"
	"path/filepath"
	"slices"
	"testing"

	"github.com/pincer/pincer/internal/cfg"
	"github.com/pincer/pincer/internal/domains"
	"github.com/pincer/pincer/internal/domains/polyhedra"
	"github.com/pincer/pincer/internal/domains/tcm"
	"github.com/pincer/pincer/internal/frontend/llvm"
	"github.com/pincer/pincer/internal/memory"
	"github.com/pincer/pincer/internal/prove/ara"
	"github.com/pincer/pincer/internal/solver/budget"
	"github.com/pincer/pincer/internal/transformers"
	"github.com/pincer/pincer/internal/transformers/alpha"
	"github.com/pincer/pincer/internal/transformers/block"
	"github.com/pincer/pincer/internal/transformers/ranges"
)

var methodNames = []string{alpha.Symba: "symba", alpha.Stalmarck: "stalmarck", alpha.Bilateral: "bilateral"}

// corpus returns the functions of the files that match the pattern in PINCER_BENCH_INPUTS.
func corpus(b *testing.B) (encoders []*block.Encoder) {
	files, _ := filepath.Glob(os.Getenv("PINCER_BENCH_INPUTS"))
	if len(files) == 0 {
		b.Skip("set PINCER_BENCH_INPUTS to a pattern such as 'ir/*.ll'")
	}
	for _, file := range files {
		text, err := os.ReadFile(file)
		if err != nil {
			b.Fatal(err)
		}
		program, err := llvm.Lower([]llvm.Source{{Name: file, Text: text}}, llvm.Options{})
		if err != nil {
			b.Fatal(err)
		}
		for _, f := range memory.Lower(program, memory.Options{}).Program.Functions {
			if f.HasBody() {
				encoders = append(encoders, block.NewEncoder(f, ranges.Analyze(f, ranges.Givens{})))
			}
		}
	}
	return encoders
}

// compare times each method on the same questions, and reports the share of them on which its
// answer is strictly tighter, or strictly looser, than that of the first method.
func compare(b *testing.B, methods []alpha.Method, answer func(*budget.Budget, alpha.Method) (values []domains.Value, best int)) {
	var reference []domains.Value
	for _, method := range methods {
		b.Run(methodNames[method], func(b *testing.B) {
			var values []domains.Value
			var steps *budget.Budget
			best := 0
			for b.Loop() {
				steps = budget.Steps(budget.Unlimited)
				values, best = answer(steps, method)
			}
			if reference == nil {
				reference = values
			}
			outcomes := map[[2]bool]int{}
			for i, v := range values {
				outcomes[[2]bool{v.Leq(reference[i]), reference[i].Leq(v)}]++
			}
			share := func(n int) float64 { return 100 * float64(n) / float64(len(values)) }
			b.ReportMetric(float64(len(values)), "points")
			b.ReportMetric(float64(steps.Used())/1e6, "Msteps")
			b.ReportMetric(share(best), "%best")
			b.ReportMetric(share(outcomes[[2]bool{true, false}]), "%tighter")
			b.ReportMetric(share(outcomes[[2]bool{false, true}]), "%looser")
			b.ReportMetric(share(outcomes[[2]bool{false, false}]), "%incomparable")
		})
	}
}

// BenchmarkMethods abstracts the body of each loop, as a relation between the values of up to two
// of its variables before and after an iteration.
func BenchmarkMethods(b *testing.B) {
	encoders, space, all := corpus(b), domains.Integers(4), []int{0, 1, 2, 3}
	for i, top := range []domains.Value{tcm.New(space, tcm.Intervals(all)).Top(), tcm.New(space, tcm.Octagons(all)).Top(), polyhedra.Top(space)} {
		b.Run([]string{"interval", "octagon", "polyhedra"}[i], func(b *testing.B) {
			compare(b, []alpha.Method{alpha.Symba, alpha.Stalmarck, alpha.Bilateral}, func(steps *budget.Budget, method alpha.Method) (values []domains.Value, best int) {
				for _, e := range encoders {
					for _, loop := range e.F.Loops {
						if p := iteration(e, loop, steps); p != nil {
							r := alpha.Compute(p, top, alpha.Options{Method: method})
							if values = append(values, r.Upper); r.Met {
								best++
							}
						}
					}
				}
				return values, best
			})
		})
	}
}

func iteration(e *block.Encoder, loop *cfg.Loop, steps *budget.Budget) *transformers.Problem {
	latch, phis := loop.Latch().Finish(), e.F.Phis(loop.Head)
	if len(phis) == 0 || !e.Ranges.Reaches(latch) {
		return nil
	}
	first, last := phis[0], phis[len(phis)-1]
	values := []cfg.Value{first, last, e.F.At(first).Args[1], e.F.At(last).Args[1]}
	f := e.Slice(block.Query{Points: []cfg.Point{latch}, Values: values, Limit: 60}).Encode(block.Linear)
	p := &transformers.Problem{Store: f.Store, Budget: steps.Sub(1_000_000)}
	for _, v := range values {
		p.Dims = append(p.Dims, f.Number(v))
	}
	reach := f.Reach(latch)
	p.Formula, p.Solver = append(slices.Clone(f.Background), reach), f.Solver()
	return p
}

// BenchmarkAffine runs affine-relation analysis on each function by itself, and compares the
// relations between the source's variables at its branches.
func BenchmarkAffine(b *testing.B) {
	encoders := corpus(b)
	compare(b, []alpha.Method{alpha.Symba, alpha.Stalmarck}, func(steps *budget.Budget, method alpha.Method) (values []domains.Value, best int) {
		for _, e := range encoders {
			branches := ara.Branches(e.F, e.F)
			a := ara.New(steps.Sub(100_000*int64(len(e.F.Blocks))), e, branches, alpha.Options{Method: method})
			if a = a.Solve(steps, e); a.Best() {
				best += len(branches)
			}
			for _, at := range branches {
				values = append(values, a.BranchValue(at))
			}
		}
		return values, best
	})
}
