package format

import (
	"cmp"
	"fmt"
	"net/url"
	"slices"
	"strings"
	"unicode/utf16"

	"github.com/pincer/pincer/internal/product/finding"
	"github.com/pincer/pincer/internal/textio"
	"github.com/pincer/pincer/report"
)

// The limits of GitHub code scanning.
const (
	maxResults   = 25_000
	maxFlowSteps = 1_000
)

func newSARIF(run Run) sarifLog {
	out := sarifRun{ColumnKind: "utf16CodeUnits", Results: []sarifResult{}}
	out.Tool.Driver = sarifDriver{Name: "Pincer", Version: run.Version, InformationURI: "https://github.com/pincer/pincer"}
	rules := finding.Rules()
	for _, rule := range rules {
		out.Tool.Driver.Rules = append(out.Tool.Driver.Rules, newSARIFRule(rule))
	}

	invocation := sarifInvocation{Successful: len(run.Report.Errors) == 0 && !run.Report.CutShort}
	notify := func(level finding.Level, text string) {
		invocation.Notifications = append(invocation.Notifications, sarifNotification{level, sarifMessage(text)})
	}
	for _, e := range run.Report.Errors {
		notify(finding.Error, LoadErrorText(e))
	}
	for _, w := range run.Report.Warnings {
		notify(finding.Warning, LoadErrorText(w))
	}
	if provisos := Provisos(run.Report); provisos != "" {
		notify(finding.Warning, provisos)
	}
	for _, p := range trusts(run.Report) {
		notify(finding.Note, "trusted: "+trustText(p))
	}
	out.Properties.NotChecked = run.Report.NotChecked
	if run.Report.CutShort {
		notify(finding.Error, "the run was cut short")
	}
	// Code scanning refuses a result that has no file.
	findings := slices.DeleteFunc(finding.WorstFirst(run.findings()), func(f finding.Finding) bool { return f.File == "" })
	if len(findings) > maxResults {
		notify(finding.Warning, fmt.Sprintf("the %d least severe of %d results are left out", len(findings)-maxResults, len(findings)))
		findings = findings[:maxResults]
	}
	for _, f := range findings {
		result := run.sarifResult(f)
		result.RuleIndex = slices.Index(rules, f.Rule)
		out.Results = append(out.Results, result)
	}
	if !run.Gated {
		out.Properties.Invariants = run.sarifInvariants()
	}
	out.Invocations = []sarifInvocation{invocation}
	return sarifLog{"https://json.schemastore.org/sarif-2.1.0.json", "2.1.0", []sarifRun{out}}
}

// sarifInvariants lists the invariants for the run's properties. As results, each would become an alert.
func (run Run) sarifInvariants() []sarifInvariant {
	var all []sarifInvariant
	for _, fn := range run.Report.Functions {
		for _, inv := range fn.Invariants {
			if inv.File != "" && len(all) < maxResults {
				uri := run.sarifLocation(finding.Finding{Position: inv.Position}).Physical.Artifact.URI
				all = append(all, sarifInvariant{cmp.Or(inv.Name, fn.Name), inv.Kind, uri, inv.Line, finding.InvariantLines(inv)})
			}
		}
	}
	return all
}

func newSARIFRule(rule finding.Rule) sarifRule {
	help := rule.Help()
	r := sarifRule{
		ID: rule, Short: sarifText{Text: help.Title}, Full: sarifText{Text: help.Description},
		Help: sarifText{Text: help.Description + " " + help.Advice, Markdown: help.Description + "\n\n" + help.Advice},
	}
	r.Default.Level = finding.Warning
	r.Properties.Tags = []string{"correctness"}
	return r
}

func (run Run) sarifResult(f finding.Finding) sarifResult {
	location := run.sarifLocation(f)
	if f.Function != "" {
		location.Logical = []sarifLogical{{Name: f.Function, Kind: "function"}}
	}
	result := sarifResult{
		RuleID: f.Rule, Level: f.Level, Locations: []sarifLocation{location},
		Message: sarifMessage(append([]string{f.Message}, f.Notes...)...),
		// Code scanning tracks an alert by this key alone.
		Fingerprints: map[string]string{"primaryLocationLineHash": finding.Fingerprint(location.Physical.Artifact.URI, f.Fingerprint) + ":1"},
	}
	if f.Check != nil {
		result.Properties = &sarifVerdict{Verdict: f.Check.Verdict, Requires: finding.ConditionText(f.Check.Requires)}
		if gap := f.Check.Gap; gap != nil {
			result.Properties.Gap = gap.Kind
		}
		if c := f.Check.Counterexample; c != nil {
			result.Properties.Cause, result.CodeFlows = c.Cause, []sarifCodeFlow{run.sarifCodeFlow(f)}
		}
	}
	if f.IsAtCall() {
		result.Related = []sarifLocation{run.sarifLocation(finding.Describe(f.Check))}
	}
	return result
}

// sarifCodeFlow returns the path of a counterexample; of a long one, its start and its end.
func (run Run) sarifCodeFlow(f finding.Finding) sarifCodeFlow {
	counterexample := f.Check.Counterexample
	path := slices.DeleteFunc(slices.Clone(counterexample.Path), func(s report.Step) bool { return s.File == "" })
	if n := len(path); n > 1 && path[n-1].Position == f.Position {
		path = path[:n-1] // the finding itself ends the flow
	}
	if len(path) >= maxFlowSteps {
		path = slices.Delete(path, 1, len(path)-maxFlowSteps+2)
	}
	var thread sarifThreadFlow
	add := func(at finding.Finding, note string) {
		location, message := run.sarifLocation(at), sarifMessage(note)
		location.Message = &message
		thread.Locations = append(thread.Locations, sarifFlowStep{location})
	}
	for i, step := range path {
		note := step.Note
		if note == "" {
			note = "the run passes here"
		}
		if i == 0 {
			note = "start of " + finding.RunText(counterexample)
		}
		add(finding.Finding{Position: step.Position}, note)
	}
	add(f, f.Message)
	return sarifCodeFlow{sarifMessage(finding.RunText(counterexample)), []sarifThreadFlow{thread}}
}

func (run Run) sarifLocation(f finding.Finding) sarifLocation {
	var physical sarifPhysical
	if path, inside := run.Sources.RepositoryPath(f.File); inside {
		physical.Artifact = sarifArtifact{URI: (&url.URL{Path: path}).String(), Base: "%SRCROOT%"}
	} else {
		physical.Artifact.URI = (&url.URL{Scheme: "file", Path: "/" + strings.TrimPrefix(path, "/")}).String()
	}
	file, line := run.Sources.File(f.File), max(f.Line, 1)
	start, end := run.span(f)
	endLine := line
	if f.Check != nil && !f.IsAtCall() && f.Check.EndLine > line {
		endLine, end = f.Check.EndLine, max(f.Check.EndColumn, 1)
	}
	physical.Region = sarifRegion{line, utf16Column(file.Line(line), start), endLine, utf16Column(file.Line(endLine), end)}
	return sarifLocation{Physical: physical}
}

// utf16Column converts a column that counts bytes.
func utf16Column(line string, column int) int {
	prefix := line[:min(column-1, len(line))]
	return column - len(prefix) + len(utf16.Encode([]rune(prefix)))
}

// sarifMessage escapes what SARIF would read as a link or a placeholder.
func sarifMessage(lines ...string) sarifText {
	var b strings.Builder
	for i, line := range lines {
		if i > 0 {
			b.WriteByte('\n')
		}
		for _, r := range textio.Printable(line) {
			switch r {
			case '[', ']', '\\':
				b.WriteByte('\\')
			case '{', '}':
				b.WriteRune(r)
			}
			b.WriteRune(r)
		}
	}
	return sarifText{Text: b.String()}
}
