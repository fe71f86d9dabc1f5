package nonlinear_test

import (
	"bytes"
	"os"
	"path/filepath"
	"testing"

	"github.com/pincer/pincer/internal/solver/budget"
	"github.com/pincer/pincer/internal/solver/nonlinear"
	"github.com/pincer/pincer/internal/solver/sat"
	"github.com/pincer/pincer/internal/solver/smtlib"
	"github.com/pincer/pincer/internal/solver/term"
)

// BenchmarkGuides runs each guide, alone and in turns with the lemmas, on the *.smt2 files in the
// folder $PINCER_QF_NIA, with 20 million steps for each.
func BenchmarkGuides(b *testing.B) {
	paths, _ := filepath.Glob(filepath.Join(os.Getenv("PINCER_QF_NIA"), "*.smt2"))
	if len(paths) == 0 {
		b.Skip("set PINCER_QF_NIA to a folder of QF_NIA scripts")
	}
	for _, mode := range []string{"alone", "with-lemmas"} {
		for guide, name := range [...]string{nonlinear.ByMaxSMT: "maxsmt", nonlinear.ByOMT: "omt", nonlinear.ByCores: "cores"} {
			b.Run(mode+"/"+name, func(b *testing.B) {
				var answers [3]float64
				var steps float64
				for b.Loop() {
					answers, steps = [3]float64{}, 0
					for _, path := range paths {
						limit, solver := budget.Steps(20_000_000), load(b, path, nonlinear.Guide(guide))
						if mode == "alone" {
							answers[solver.CheckBySplits(limit)]++
						} else {
							answers[solver.Check(limit)]++
						}
						steps += float64(limit.Used())
					}
				}
				for status, count := range answers {
					b.ReportMetric(count, sat.Status(status).String())
				}
				b.ReportMetric(steps/1e6, "Msteps")
			})
		}
	}
}

func load(b *testing.B, path string, guide nonlinear.Guide) *nonlinear.Solver {
	text, err := os.ReadFile(path)
	if err != nil {
		b.Fatal(err)
	}
	store := term.NewStore()
	script, err := smtlib.Read(store, bytes.NewReader(text))
	if err != nil {
		b.Fatalf("%s:%v", path, err)
	}
	solver := nonlinear.NewGuided(store, guide)
	for _, formula := range script.Assertions {
		solver.Assert(formula)
	}
	return solver
}
