// Package format writes the outcome of a run as text, JSON, SARIF, Markdown or HTML.
//
// Names, messages and source lines come from the input. Each format escapes them
// so that they stay text.
package format

import (
	"bufio"
	"encoding/json"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/pincer/pincer/internal/product/finding"
	"github.com/pincer/pincer/internal/product/source"
	"github.com/pincer/pincer/report"
)

// The names of the formats.
const (
	Text     = "text"
	JSON     = "json"
	SARIF    = "sarif"
	HTML     = "html"
	Markdown = "markdown"
)

// Names returns the names of all formats.
func Names() []string { return []string{Text, JSON, SARIF, HTML, Markdown} }

// A Run is everything that a format may show.
type Run struct {
	Report  *report.Report
	Sources *source.Set
	// Gated is set by "pincer check", whose output is only its Findings.
	Gated    bool
	Findings []finding.Finding
	// Version is the release of Pincer.
	Version string
	// Color allows terminal escapes in text.
	Color bool
	// Length is that of text.
	Length Length
}

// Write writes run in the named format.
func Write(w io.Writer, name string, run Run) error {
	out := bufio.NewWriterSize(w, 64<<10) // keeps the first error for Flush
	var err error
	switch name {
	case Text:
		writeText(out, run)
	case Markdown:
		writeMarkdown(out, run)
	case JSON:
		err = writeReportJSON(out, run)
	case SARIF:
		err = WriteJSON(out, newSARIF(run))
	case HTML:
		err = writeHTML(out, run)
	default:
		err = fmt.Errorf("there is no format %q", name)
	}
	if err != nil {
		return err
	}
	return out.Flush()
}

// WriteJSON writes a value as indented JSON in which "<=" stays readable.
func WriteJSON[T any](w io.Writer, value T) error {
	encoder := json.NewEncoder(w)
	encoder.SetEscapeHTML(false)
	encoder.SetIndent("", "  ")
	return encoder.Encode(value)
}

// writeReportJSON writes the report; of a gated run, only the checks that have findings, and the findings.
func writeReportJSON(w io.Writer, run Run) error {
	if !run.Gated {
		return WriteJSON(w, run.Report)
	}
	found := map[*report.Check]bool{}
	for _, f := range run.Findings {
		found[f.Check] = true
	}
	gated := struct {
		report.Report
		Findings []finding.Finding `json:"findings"`
	}{*run.Report, append([]finding.Finding{}, run.Findings...)}
	gated.Functions = []report.Function{}
	for _, fn := range run.Report.Functions {
		var checks []report.Check
		for i := range fn.Checks {
			if found[&fn.Checks[i]] {
				checks = append(checks, fn.Checks[i])
			}
		}
		if fn.Checks = checks; len(checks) > 0 {
			gated.Functions = append(gated.Functions, fn)
		}
	}
	return WriteJSON(w, gated)
}

// findings returns what the run has to show.
func (run Run) findings() []finding.Finding {
	if run.Gated {
		return run.Findings
	}
	return finding.All(run.Report)
}

// waived stands beside the verdicts wherever checks are counted or filtered.
const waived report.Verdict = "waived"

// conditional counts the unknown and violated checks that have a precondition.
const conditional report.Verdict = "conditional"

// outcomes returns the values of [outcome], from good to bad, and then the waived.
func outcomes() []report.Verdict {
	return []report.Verdict{report.Proved, report.Unknown, report.Violated, waived}
}

func outcome(check *report.Check) report.Verdict {
	if check.Waiver != "" {
		return waived
	}
	return check.Verdict
}

// A tally counts checks by their outcome.
type tally map[report.Verdict]int

// count tallies the checks of the given kinds.
func count(functions []report.Function, kinds ...report.Kind) tally {
	t := tally{}
	for _, fn := range functions {
		for i := range fn.Checks {
			check := &fn.Checks[i]
			if !slices.Contains(kinds, check.Kind) {
				continue
			}
			if t[outcome(check)]++; len(check.Requires) > 0 && check.Waiver == "" {
				t[conditional]++
			}
		}
	}
	return t
}

func (t tally) total() int {
	return t[report.Proved] + t[report.Unknown] + t[report.Violated] + t[waived]
}

// Summary returns the one line that sums up a report.
func Summary(r *report.Report) string {
	t := count(r.Functions, report.Kinds()...)
	line := fmt.Sprintf("%s, %s: %d proved, %d unknown, %d violated", Plural(len(r.Functions), "function"),
		Plural(t.total(), "check"), t[report.Proved], t[report.Unknown], t[report.Violated])
	if t[waived] > 0 {
		line += fmt.Sprintf(", %d waived", t[waived])
	}
	statuses := map[report.Status]int{}
	for _, fn := range r.Functions {
		statuses[fn.Status]++
	}
	parts := append([]string{line}, contractCounts(r)...)
	if provisos := Provisos(r); provisos != "" {
		parts = append(parts, provisos)
	}
	if n := statuses[report.Budget]; n > 0 {
		parts = append(parts, Plural(n, "function")+" out of budget")
	}
	if n := statuses[report.Skipped]; n > 0 {
		parts = append(parts, Plural(n, "function")+" skipped")
	}
	if len(r.Errors) > 0 {
		parts = append(parts, Plural(len(r.Errors), "load error"))
	}
	if r.Shard != nil {
		parts = append(parts, fmt.Sprintf("shard %d/%d", r.Shard.Index, r.Shard.Count))
	}
	if r.CutShort {
		parts = append(parts, "the run was cut short")
	}
	return strings.Join(parts, "; ")
}

// Provisos says how many proofs rest on checks that the run left out, if any do.
func Provisos(r *report.Report) string {
	var kinds []report.Kind
	n := 0
	for i := range r.Functions {
		for _, check := range provisional(&r.Functions[i]) {
			kinds, n = append(kinds, check.Assumes...), n+1
		}
	}
	if n == 0 {
		return ""
	}
	slices.Sort(kinds)
	verb := "hold"
	if n == 1 {
		verb = "holds"
	}
	return fmt.Sprintf("%s %s unless %s fails, which --checks left out", Plural(n, "proof"), verb, finding.SomeCheck(slices.Compact(kinds)))
}

// provisional returns the proved checks of fn that rest on checks that the run left out.
func provisional(fn *report.Function) (checks []*report.Check) {
	for i := range fn.Checks {
		if check := &fn.Checks[i]; check.Verdict == report.Proved && len(check.Assumes) > 0 {
			checks = append(checks, check)
		}
	}
	return checks
}

func notCheckedLine(r *report.Report) string { return "not checked: " + r.NotChecked }

// GateLine sums up a gated run.
func GateLine(run Run) string { return verdictLine(run) + " (" + Summary(run.Report) + ")" }

// verdictLine sums up the findings of a gated run.
func verdictLine(run Run) string {
	levels := map[finding.Level]int{}
	for _, f := range run.Findings {
		levels[f.Level]++
	}
	levels[finding.Error] += len(run.Report.Errors)
	line := "check passed"
	if levels[finding.Error] > 0 {
		line = "check failed: " + Plural(levels[finding.Error], "error")
	}
	if levels[finding.Warning] > 0 {
		line += ", " + Plural(levels[finding.Warning], "warning")
	}
	if levels[finding.Note] > 0 {
		line += ", " + Plural(levels[finding.Note], "note")
	}
	return line
}

// Plural returns "1 loop" or "2 loops".
func Plural(n int, noun string) string { return fmt.Sprintf("%d %s", n, plural(n, noun)) }

func plural(n int, noun string) string {
	if n != 1 {
		return noun + "s"
	}
	return noun
}

// tag returns the rule of a finding, and the verdict if it is about a check.
func tag(f finding.Finding) string {
	if f.Check != nil {
		return fmt.Sprintf("%s %s", f.Rule, f.Check.Verdict)
	}
	return string(f.Rule)
}
