package generate_test

import (
	"flag"
	"fmt"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/pincer/pincer"
	"github.com/pincer/pincer/internal/oracle/caudit"
	"github.com/pincer/pincer/internal/oracle/claim"
	"github.com/pincer/pincer/internal/oracle/generate"
	"github.com/pincer/pincer/internal/oracle/goaudit"
	"github.com/pincer/pincer/internal/oracle/sanitize"
	"github.com/pincer/pincer/internal/oracle/workdir"
	"github.com/pincer/pincer/internal/testenv"
	"github.com/pincer/pincer/report"
)

var (
	firstSeed = flag.Uint64("seed", 1, "the first seed")
	seeds     = flag.Uint64("seeds", 1, "the number of programs of each sort")
	subjects  = flag.Int("subjects", 12, "the number of subjects in a program")
	keep      = flag.String("keep", "", "a folder in which to keep the programs")
)

func tools(t *testing.T) sanitize.Tools {
	return sanitize.Tools{Clang: testenv.Tool(t, "clang-19"), Symbolizer: testenv.Tool(t, "llvm-symbolizer-19")}
}

func TestGo(t *testing.T)         { trySeeds(t, generate.Go{}, auditGo) }
func TestC(t *testing.T)          { trySeeds(t, generate.C{Tools: tools(t)}, auditC) }
func TestOptimizedC(t *testing.T) { trySeeds(t, generate.C{Tools: tools(t), Optimized: true}, nil) }
func TestHookedC(t *testing.T)    { trySeeds(t, generate.C{Tools: tools(t), Hooks: true}, nil) }

// An auditor runs a program that has been judged once more, with the invariants of a report on it.
type auditor func(*testing.T, *generate.Program, *report.Report) (*claim.Ledger, error)

func auditGo(t *testing.T, program *generate.Program, r *report.Report) (*claim.Ledger, error) {
	audit := goaudit.Audit{Dir: program.Dir, Patterns: program.Inputs, Command: []string{"run", "."}, Scratch: workdir.Dir(t.TempDir())}
	ledger, _, err := audit.Run(t.Context(), r)
	return ledger, err
}

// The audit of C needs a report of its own, on the source with its macros expanded.
func auditC(t *testing.T, program *generate.Program, _ *report.Report) (*claim.Ledger, error) {
	audit := caudit.Audit{Tools: tools(t), Dir: program.Dir, Outside: []string{"driver.c"}}
	input, err := audit.Prepare(t.Context(), "subject.c")
	if err != nil {
		return nil, err
	}
	r, err := pincer.Analyze(t.Context(), []string{input}, pincer.Options{Dir: string(program.Dir)})
	if err != nil {
		return nil, err
	}
	ledger, _, err := audit.Run(t.Context(), r)
	return ledger, err
}

// trySeeds analyzes each program as a library, and from its entry. The auditor may be nil.
func trySeeds(t *testing.T, language generate.Language, audit auditor) {
	for seed := *firstSeed; seed < *firstSeed+*seeds; seed++ {
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			program := generated(t, language, seed, *subjects)
			library := analyze(t, program, "")
			tally := judge(t, program, library, analyze(t, program, generate.Entry))
			for _, fault := range tally.Faults {
				t.Error(fault)
			}
			t.Logf("%d proofs stand against %d native failures, and %d more have no check; %d counterexamples fail natively",
				tally.Proved, tally.Failures, tally.Unchecked, tally.Confirmed)
			if tally.Failures == 0 || tally.Proved == 0 {
				t.Error("nothing was compared")
			}
			if audit != nil {
				ledger, err := audit(t, program, library)
				if err != nil {
					t.Fatal(err)
				}
				expectNoFinding(t, ledger)
			}
		})
	}
}

func expectNoFinding(t *testing.T, ledger *claim.Ledger) {
	var account claim.Account
	account.Add(ledger)
	for _, finding := range account.Findings {
		t.Error(finding)
	}
	t.Logf("the audit exercised %d of %d claims", account.Total.Exercised, account.Total.Reported)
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
			missing := []string{"assert is proved", "index is proved", "division is violated"}
			if name == "go" {
				missing[0] = "panic is proved"
			}
			// Not each small program has an index that fails.
			for seed := uint64(1); seed <= 10 && len(missing) > 0; seed++ {
				program := generated(t, language(t), seed, 5)
				faults := strings.Join(judge(t, program, falsified(analyze(t, program, ""))).Faults, "\n")
				missing = slices.DeleteFunc(missing, func(want string) bool { return strings.Contains(faults, want) })
			}
			if len(missing) > 0 {
				t.Errorf("no fault says %q", missing)
			}
		})
	}
}

func falsified(r *report.Report) *report.Report {
	for _, function := range r.Functions {
		for i := range function.Checks {
			function.Checks[i].Verdict = report.Proved
		}
	}
	r.Functions = append(r.Functions, report.Function{Checks: []report.Check{{
		Kind: report.Division, Verdict: report.Violated, Counterexample: &report.Counterexample{Entry: "Subject0"},
	}}})
	return r
}
