package generate_test

import (
	"flag"
	"fmt"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/pincer/pincer"
	"github.com/pincer/pincer/internal/oracle/generate"
	"github.com/pincer/pincer/internal/oracle/sanitize"
	"github.com/pincer/pincer/internal/oracle/workdir"
	"github.com/pincer/pincer/internal/testenv"
	"github.com/pincer/pincer/report"
)

var (
	firstSeed = flag.Uint64("seed", 1, "the first seed")
	seeds     = flag.Uint64("seeds", 0, "the number of programs of each sort")
	subjects  = flag.Int("subjects", 12, "the number of subjects in a program")
	keep      = flag.String("keep", "", "a folder in which to keep the programs")
)

func tools(t *testing.T) sanitize.Tools {
	return sanitize.Tools{Clang: testenv.Tool(t, "clang-19"), Symbolizer: testenv.Tool(t, "llvm-symbolizer-19")}
}

func TestGo(t *testing.T)         { trySeeds(t, generate.Go{}) }
func TestC(t *testing.T)          { trySeeds(t, generate.C{Tools: tools(t)}) }
func TestOptimizedC(t *testing.T) { trySeeds(t, generate.C{Tools: tools(t), Optimized: true}) }
func TestHookedC(t *testing.T)    { trySeeds(t, generate.C{Tools: tools(t), Hooks: true}) }

// trySeeds analyzes each program as a library, and from its entry.
func trySeeds(t *testing.T, language generate.Language) {
	for seed := *firstSeed; seed < *firstSeed+*seeds; seed++ {
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			program := generated(t, language, seed, *subjects)
			tally := judge(t, program, analyze(t, program, ""), analyze(t, program, generate.Entry))
			for _, fault := range tally.Faults {
				t.Error(fault)
			}
			t.Logf("%d proofs stand against %d native failures, and %d more have no check; %d counterexamples fail natively",
				tally.Proved, tally.Failures, tally.Unchecked, tally.Confirmed)
			if tally.Failures == 0 || tally.Proved == 0 {
				t.Error("nothing was compared")
			}
		})
	}
}

func generated(t *testing.T, language generate.Language, seed uint64, subjects int) *generate.Program {
	t.Helper()
	dir := t.TempDir()
	if *keep != "" {
		dir = filepath.Join(*keep, t.Name())
	}
	program, err := generate.New(t.Context(), language, workdir.Dir(dir), seed, subjects)
	if err != nil {
		t.Fatal(err)
	}
	return program
}

func analyze(t *testing.T, program *generate.Program, entry string) *report.Report {
	t.Helper()
	r, err := pincer.Analyze(t.Context(), program.Inputs, pincer.Options{Dir: string(program.Dir), Entry: entry})
	if err != nil {
		t.Fatal(err)
	}
	if len(r.Errors) > 0 {
		t.Fatal(r.Errors)
	}
	return r
}

func judge(t *testing.T, program *generate.Program, reports ...*report.Report) generate.Tally {
	t.Helper()
	tally, err := program.Judge(t.Context(), reports...)
	if err != nil {
		t.Fatal(err)
	}
	return tally
}

// A report that proves everything, and has a counterexample that does not fail, must not pass.
func TestWrongVerdictsAreCaught(t *testing.T) {
	for name, language := range map[string]func(*testing.T) generate.Language{
		"go":        func(*testing.T) generate.Language { return generate.Go{} },
		"c":         func(t *testing.T) generate.Language { return generate.C{Tools: tools(t)} },
		"optimized": func(t *testing.T) generate.Language { return generate.C{Tools: tools(t), Optimized: true} },
	} {
		t.Run(name, func(t *testing.T) {
			program := generated(t, language(t), 1, 4)
			r := analyze(t, program, "")
			for _, function := range r.Functions {
				for i := range function.Checks {
					function.Checks[i].Verdict = report.Proved
				}
			}
			r.Functions = append(r.Functions, report.Function{Checks: []report.Check{{
				Kind: report.Division, Verdict: report.Violated, Counterexample: &report.Counterexample{Entry: "Subject0"},
			}}})
			faults := judge(t, program, r).Faults
			assertion := "assert is proved"
			if name == "go" {
				assertion = "panic is proved"
			}
			for _, want := range []string{assertion, "index is proved", "division is violated"} {
				if !slices.ContainsFunc(faults, func(fault string) bool { return strings.Contains(fault, want) }) {
					t.Errorf("no fault says %q", want)
				}
			}
		})
	}
}
