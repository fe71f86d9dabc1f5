package format

import (
	"fmt"
	"strings"
	"testing"

	"github.com/pincer/pincer/internal/product/source"
	"github.com/pincer/pincer/report"
)

// large returns a run of 100 functions. Each has a use of one macro, the last a near miss, and each eighth a fault.
func large(t *testing.T) Run {
	t.Helper()
	r, sources := &report.Report{}, source.NewSet(t.TempDir())
	sources.Add("a.c", []byte(strings.Repeat("PUSH(x); a[i] = 1 / d;\n", 100)))
	for line := 1; line <= 100; line++ {
		at := func(column int) report.Position { return report.Position{File: "a.c", Line: line, Column: column} }
		fn := report.Function{Name: fmt.Sprint("f", line), Position: at(0), Status: report.Complete}
		fn.Checks = []report.Check{{Kind: report.Index, Position: at(1), Verdict: report.Unknown}}
		if line%8 == 0 {
			run := &report.Counterexample{Entry: fn.Name, Cause: report.Always}
			fn.Checks = append(fn.Checks, report.Check{Kind: report.Division, Position: at(19), Verdict: report.Violated, Counterexample: run})
		} else if line == 100 {
			fn.Checks = append(fn.Checks, report.Check{Kind: report.Index, Position: at(10), Verdict: report.Unknown, Gap: &report.Gap{Kind: report.NearMiss, By: 1}})
		}
		r.Functions = append(r.Functions, fn)
	}
	return Run{Report: r, Sources: sources, Length: Fitting}
}

func TestBriefLeadsToWhatMatters(t *testing.T) {
	text := render(t, Text, large(t))
	rest := text
	for _, want := range []string{
		"faults (12)\n", "a.c:8:19: error: division by zero", "a.c:96:19: division by zero in a run of f96",
		"the most suspect first (101)\n", "a.c:100:10: warning", "a.c:1:1: warning",
		"one of 100 findings in uses of PUSH; also at 2, 3, 4, 5, 6, 7, ...\n",
		"index              0      101         0", "--all", "100 functions, 113 checks",
	} {
		var found bool
		if _, rest, found = strings.Cut(rest, want); !found {
			t.Fatalf("%q is missing, or out of order:\n%s", want, text)
		}
	}
	if n := strings.Count(text, "warning:"); n != 2 {
		t.Errorf("%d warnings, want one for the near miss and one for the macro:\n%s", n, text)
	}
}

func TestWhatFitsAScreenIsWhole(t *testing.T) {
	run := sample(t, "")
	want := render(t, Text, run)
	if run.Length = Fitting; render(t, Text, run) != want {
		t.Error("a short report was cut")
	}
}

func TestInstancesThatReadAlikeShareAnEntry(t *testing.T) {
	run := sample(t, "")
	twin := run.Report.Functions[0]
	twin.Name = "twin"
	run.Report.Functions = append([]report.Function{twin}, run.Report.Functions...)
	if text := render(t, Text, run); !strings.HasPrefix(text, "twin and 1 other instance (") || strings.Count(text, "loop at line 3") != 1 {
		t.Error(text)
	}
}
