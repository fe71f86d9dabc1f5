package format

import (
	"strings"
	"testing"

	"github.com/pincer/pincer/report"
)

func bounded(text, name, coefficient, limit string) []report.Fact {
	return []report.Fact{{Text: text, Terms: map[string]string{name: coefficient}, Op: report.LessEqual, Const: limit}}
}

func withFunction(t *testing.T, fn report.Function) Run {
	t.Helper()
	run := sample(t, "")
	fn.Name, fn.Status, fn.Position = "f", report.Complete, report.Position{File: "f.c", Line: 1}
	run.Report = &report.Report{Functions: []report.Function{fn}}
	return run
}

func TestAllFormatsShowContractsAsText(t *testing.T) {
	const markup = "<img src=x>```[a](b)\x1b[2J"
	at := report.Position{File: "f.c", Line: 2}
	run := withFunction(t, report.Function{
		Trusts:     []report.Promise{{Function: "g", Position: at, Text: "trusted" + markup}},
		Invariants: []report.Invariant{{Kind: report.Type, Name: "Ring" + markup, Position: at, Facts: bounded("kept"+markup, "at", "1", "7")}},
		Checks: []report.Check{
			{Kind: report.Index, Position: at, Verdict: report.Unknown, Requires: bounded("needed"+markup, "n", "1", "3")},
			{Kind: report.Shift, Position: at, Verdict: report.Violated, Counterexample: &report.Counterexample{Cause: report.ByInput, Call: "Octal" + markup}},
		},
	})
	for _, name := range []string{Text, Markdown, HTML, SARIF} {
		got := render(t, name, run)
		for _, want := range []string{"trusted", "Ring", "kept", "needed", "Octal", "cause: input"} {
			if !strings.Contains(got, want) {
				t.Errorf("%s lacks %q", name, want)
			}
		}
		if strings.Contains(got, "\x1b") || name == HTML && strings.Contains(got, "<img") {
			t.Errorf("%s has markup from the input:\n%s", name, got)
		}
	}
}

func TestConditionsOfAFunction(t *testing.T) {
	var checks []report.Check
	for i, facts := range [][]report.Fact{
		bounded("1 <= n", "n", "-1", "-1"), bounded("3 <= n", "n", "-1", "-3"), bounded("m <= 9", "m", "1", "9"), bounded("n <= 2", "n", "1", "2"),
	} {
		checks = append(checks, report.Check{Kind: report.Index, Position: report.Position{File: "f.c", Line: i + 2}, Verdict: report.Unknown, Requires: facts})
	}
	// The tightest bound stands for the others, and a comment that no call could meet is never shown.
	want := "f (f.c:1)\n  lines 2, 3, 4 are safe if: // pincer:requires 3 <= n && m <= 9\n  line 5 is safe if: // pincer:requires n <= 2\n\n"
	if got := render(t, Text, withFunction(t, report.Function{Checks: checks})); !strings.HasPrefix(got, want) || !strings.Contains(got, "; 4 conditional") {
		t.Errorf("got\n%s", got)
	}
}

func TestNoLineIsCalledSafeThatHasMoreOpen(t *testing.T) {
	at := func(line, column int) report.Position {
		return report.Position{File: "f.c", Line: line, Column: column}
	}
	needed := bounded("1 <= n", "n", "-1", "-1")
	got := render(t, Text, withFunction(t, report.Function{Checks: []report.Check{
		{Kind: report.Index, Position: at(2, 3), Verdict: report.Unknown, Requires: needed, Calls: []report.Call{{Position: at(5, 1), Caller: "f", Requires: needed}}},
		{Kind: report.Index, Position: at(2, 9), Verdict: report.Unknown},
		{Kind: report.Index, Position: at(3, 3), Verdict: report.Unknown, Requires: needed, Calls: []report.Call{{Position: at(5, 1), Caller: "f"}}},
	}}))
	if !strings.Contains(got, "lines 2:3, 3 are safe if") {
		t.Errorf("got\n%s", got)
	}
}
