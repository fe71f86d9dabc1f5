package optimize_test

import (
	"bytes"
	"io"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/pincer/pincer/internal/solver/budget"
	"github.com/pincer/pincer/internal/solver/driver"
	"github.com/pincer/pincer/internal/solver/optimize"
	"github.com/pincer/pincer/internal/solver/smt"
	"github.com/pincer/pincer/internal/solver/smtlib"
	"github.com/pincer/pincer/internal/solver/term"
)

// stepLimit ends the work on one file, after some seconds.
const stepLimit = 100_000_000

// scripts reads the .smt2 files in the folder that PINCER_SMT_DIR names.
func scripts(b *testing.B) (texts [][]byte) {
	paths, _ := filepath.Glob(filepath.Join(os.Getenv("PINCER_SMT_DIR"), "*.smt2"))
	if len(paths) == 0 {
		b.Skip("PINCER_SMT_DIR names no folder of .smt2 files")
	}
	for _, path := range paths {
		text, err := os.ReadFile(path)
		if err != nil {
			b.Fatal(err)
		}
		texts = append(texts, text)
	}
	return texts
}

// boxProblem reads a script whose objectives are variables.
func boxProblem(b *testing.B, text []byte) (*smt.Solver, []optimize.Objective) {
	st := term.NewStore()
	script, err := smtlib.Read(st, bytes.NewReader(text))
	if err != nil {
		b.Fatal(err)
	}
	solver, byName := smt.New(st), map[string]term.Term{}
	solver.Assert(st.And(script.Assertions...))
	for _, v := range script.Vars {
		byName[st.Name(v)] = v
	}
	var objectives []optimize.Objective
	for _, match := range regexp.MustCompile(`\((min|max)imize ([^\s()]+)\)`).FindAllSubmatch(text, -1) {
		t := byName[string(match[2])]
		if string(match[1]) == "min" {
			t = st.Neg(t)
		}
		objectives = append(objectives, optimize.Objective{Term: t})
	}
	return solver, objectives
}

// BenchmarkEngines repeats the comparison of the SYMBA paper. Reading the files is not timed.
func BenchmarkEngines(b *testing.B) {
	texts := scripts(b)
	for engine, name := range []string{
		optimize.Symba: "assisted", optimize.SymbaBlackBox: "black-box", optimize.Linear: "linear", optimize.OneAtATime: "one-at-a-time",
	} {
		b.Run(name, func(b *testing.B) {
			var solved, queries, steps float64
			for b.Loop() {
				solved, queries, steps = 0, 0, 0
				for _, text := range texts {
					b.StopTimer()
					solver, objectives := boxProblem(b, text)
					b.StartTimer()
					spent := budget.Steps(stepLimit)
					result := optimize.Box(spent, solver, objectives, optimize.Options{Engine: optimize.Engine(engine)})
					if result.Status != smt.Unknown {
						solved++
					}
					queries, steps = queries+float64(result.Queries), steps+float64(spent.Used())
				}
			}
			b.ReportMetric(solved, "solved")
			b.ReportMetric(queries, "queries")
			b.ReportMetric(steps/1e6, "Msteps")
		})
	}
}

// BenchmarkDontCare runs whole scripts under each order of dropping literals, and under none.
func BenchmarkDontCare(b *testing.B) {
	texts := scripts(b)
	for order, name := range []string{smt.TheoryFirst: "theory", smt.InputOrder: "input", smt.PureFirst: "pure", smt.KeepAll: "off"} {
		b.Run(name, func(b *testing.B) {
			solved := 0.0
			for b.Loop() {
				solved = 0
				for _, text := range texts {
					var out strings.Builder
					config := smtlib.Config{Solver: driver.Options{DontCare: smt.Order(order)}, Stdout: &out, Stderr: io.Discard, Steps: stepLimit}
					_ = smtlib.Run(bytes.NewReader(text), config) // a script goes on after a faulty command
					if replies := "\n" + out.String(); strings.Contains(replies, "sat\n") && !strings.Contains(replies, "\nunknown\n") {
						solved++
					}
				}
			}
			b.ReportMetric(solved, "solved")
		})
	}
}
