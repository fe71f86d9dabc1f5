package format

import (
	"encoding/json"
	"flag"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/pincer/pincer/internal/product/reportfile"
	"github.com/pincer/pincer/internal/product/source"
	"github.com/pincer/pincer/report"
)

var update = flag.Bool("update", false, "rewrite the expected files")

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// sample returns a run in the folder src of a repository. Its source and its
// report hold markup and terminal escapes. The source starts with prefix.
func sample(t *testing.T, prefix string) Run {
	t.Helper()
	root := t.TempDir()
	if err := os.Mkdir(filepath.Join(root, ".git"), 0o777); err != nil {
		t.Fatal(err)
	}
	sources := source.NewSet(filepath.Join(root, "src"))
	sources.Add("größe 1.c", append([]byte(prefix), must(os.ReadFile("testdata/sample.c"))...))
	r := must(reportfile.Parse("sample.json", must(os.ReadFile("testdata/sample.json"))))
	for i := range r.Functions[0].Checks {
		r.Functions[0].Checks[i].Line += strings.Count(prefix, "\n")
	}
	sources.Annotate(r)
	return Run{Report: r, Sources: sources, Version: "v1.2.3"}
}

func render(t *testing.T, name string, run Run) string {
	t.Helper()
	var out strings.Builder
	if err := Write(&out, name, run); err != nil {
		t.Fatal(err)
	}
	return out.String()
}

func TestExpectedOutput(t *testing.T) {
	for name, path := range map[string]string{Text: "testdata/sample.txt", Markdown: "testdata/sample.md"} {
		got := render(t, name, sample(t, ""))
		if *update {
			if err := os.WriteFile(path, []byte(got), 0o666); err != nil {
				t.Fatal(err)
			}
		}
		if diff := cmp.Diff(string(must(os.ReadFile(path))), got); diff != "" {
			t.Errorf("%s (-want +got):\n%s", name, diff)
		}
	}
}

func TestColorAddsOnlyOurEscapes(t *testing.T) {
	run := sample(t, "")
	want := render(t, Text, run)
	run.Color = true
	colored := render(t, Text, run)
	got := colored
	for _, s := range []style{"0", bold, faint, red, yellow, cyan} {
		got = strings.ReplaceAll(got, "\x1b["+string(s)+"m", "")
	}
	if colored == want || got != want || strings.Contains(got, "\x1b") {
		t.Errorf("with colour:\n%q", colored)
	}
}

func sarifResults(t *testing.T, run Run) []sarifResult {
	t.Helper()
	var log sarifLog
	if err := json.Unmarshal([]byte(render(t, SARIF, run)), &log); err != nil {
		t.Fatal(err)
	}
	for _, result := range log.Runs[0].Results {
		if rule := log.Runs[0].Tool.Driver.Rules[result.RuleIndex]; rule.ID != result.RuleID || rule.Help.Text == "" || rule.Short.Text == "" {
			t.Fatalf("result of %s points at rule %+v", result.RuleID, rule)
		}
	}
	return log.Runs[0].Results
}

func TestSARIFListsInvariantsUnlessGated(t *testing.T) {
	run := sample(t, "")
	fn, got := run.Report.Functions[0], newSARIF(run).Runs[0].Properties.Invariants
	if len(got) < len(fn.Invariants) || got[0].Function != fn.Name || got[0].Line != fn.Invariants[0].Line || len(got[0].Facts) == 0 {
		t.Errorf("got %+v for %+v", got, fn.Invariants)
	}
	if run.Gated = true; strings.Contains(render(t, SARIF, run), `"invariants"`) {
		t.Error("the log of a gate has invariants")
	}
}

func TestSARIF(t *testing.T) {
	results := sarifResults(t, sample(t, ""))
	var got []string
	for _, r := range results {
		at := r.Locations[0].Physical
		got = append(got, fmt.Sprint(r.Level, " ", r.RuleID, " ", at.Artifact.URI, " ", at.Region))
	}
	want := []string{ // the worst first, the waived shift left out, columns in UTF-16
		"error division src/gr%C3%B6%C3%9Fe%201.c {7 15 7 18}",
		"warning index src/gr%C3%B6%C3%9Fe%201.c {4 22 4 30}",
		"warning skipped src/missing.go {3 1 3 2}",
		"warning panic src/missing.go {4 1 4 2}",
	}
	if diff := cmp.Diff(want, got); diff != "" {
		t.Fatalf("-want +got:\n%s", diff)
	}
	var flow []string
	for _, step := range results[0].CodeFlows[0].ThreadFlows[0].Locations {
		flow = append(flow, fmt.Sprint(step.Location.Physical.Region.StartLine, " ", step.Location.Message.Text))
	}
	if diff := cmp.Diff([]string{"2 start of a run of sum with n = 2, d = 0", "3 2 iterations", "7 division by zero"}, flow); diff != "" {
		t.Errorf("code flow, -want +got:\n%s", diff)
	}
	if text := results[1].Message.Text; !strings.Contains(text, `\[here\](http://x) {{0}}`) {
		t.Errorf("a link or a placeholder is live in %q", text)
	}
}

func TestFingerprintsSurviveAMove(t *testing.T) {
	before, after := sarifResults(t, sample(t, "")), sarifResults(t, sample(t, "// one\n// two\n"))
	seen := map[string]bool{}
	for i := range before {
		if !cmp.Equal(before[i].Fingerprints, after[i].Fingerprints) {
			t.Errorf("the fingerprint of %s changed", before[i].RuleID)
		}
		seen[fmt.Sprint(before[i].Fingerprints)] = true
	}
	if len(seen) != len(before) {
		t.Error("two results share a fingerprint")
	}
}

func TestLargeReportsKeepTheWorst(t *testing.T) {
	fn := report.Function{Name: "f", Position: report.Position{File: "f.c", Line: 1}, Status: report.Complete}
	for line := range maxResults + 10 {
		fn.Checks = append(fn.Checks, report.Check{Kind: report.Index, Position: report.Position{File: "f.c", Line: line + 1}, Verdict: report.Unknown})
	}
	last := &fn.Checks[len(fn.Checks)-1]
	last.Verdict, last.Counterexample = report.Violated, &report.Counterexample{Entry: "f"}
	for line := range 2 * maxFlowSteps {
		last.Counterexample.Path = append(last.Counterexample.Path, report.Step{Position: report.Position{File: "f.c", Line: line + 1}})
	}
	run := Run{Report: &report.Report{Functions: []report.Function{fn}}, Sources: source.NewSet(t.TempDir())}

	results := sarifResults(t, run)
	if len(results) != maxResults || results[0].Level != "error" {
		t.Fatalf("%d results, the first of level %s", len(results), results[0].Level)
	}
	if steps := len(results[0].CodeFlows[0].ThreadFlows[0].Locations); steps != maxFlowSteps {
		t.Errorf("%d steps", steps)
	}
	page := render(t, Markdown, run)
	if len(page) > 65_536 || !strings.Contains(page, "index violated") || !strings.Contains(page, "more do not fit") {
		t.Errorf("a page of %d bytes that starts %q", len(page), page[:400])
	}
}

func TestPositionsOutsideTheSource(t *testing.T) {
	for _, at := range []report.Position{{}, {File: "größe 1.c", Line: 99, Column: 3}, {File: "größe 1.c", Line: 5, Column: 99}, {File: "größe 1.c", Line: -1, Column: -1}} {
		run := sample(t, "")
		for i := range run.Report.Functions[0].Checks {
			run.Report.Functions[0].Checks[i].Position = at
		}
		for _, name := range Names() {
			if out := render(t, name, run); !strings.Contains(out, "missing.go") {
				t.Errorf("%s at %v: the other functions are missing", name, at)
			}
		}
	}
}
