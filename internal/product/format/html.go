package format

import (
	"cmp"
	"crypto/sha256"
	_ "embed" // for the parts of the page
	"encoding/base64"
	"encoding/json"
	"fmt"
	"html/template"
	"io"
	"maps"
	"slices"

	"github.com/pincer/pincer/internal/product/finding"
	"github.com/pincer/pincer/internal/textio"
	"github.com/pincer/pincer/report"
)

// The page is complete without its scripts, which add the filters and the drawings.
var (
	//go:embed page/page.html
	pageTemplate string
	//go:embed page/page.css
	pageStyle string
	//go:embed page/page.js
	pageScript string
	//go:embed page/graph.js
	graphScript string
	//go:embed page/plot.js
	plotScript string
)

type (
	page struct {
		Policy     string
		Style      template.CSS
		Script     template.JS
		Summary    string
		NotChecked string
		Gate       string
		Errors     []string
		Warnings   []string
		Overview   overview
		Verdicts   []pageFilter
		Kinds      []pageFilter
		Functions  []pageFunction
	}
	pageFilter struct {
		Name  string
		Count int
	}
	pageFunction struct {
		Anchor, Name, Place, Status string
		Worst                       report.Verdict
		Counts                      []pageFilter
		Listings                    []pageListing
		Graph                       string // JSON
		// NewFile is its file, unless the function before it is there too.
		NewFile string
		// Folded is set if there is nothing to say but that all is proved.
		Folded bool
	}
	pageListing struct {
		File  string // empty for the function's own
		Lines []*pageLine
	}
	pageLine struct {
		Number       int
		Text, Anchor string
		AfterGap     bool
		Worst        report.Verdict
		Invariants   []pageInvariant
		Checks       []pageCheck
	}
	pageInvariant struct {
		Label string
		Lines []string
		Best  bool
		Plot  string // JSON; empty with fewer than two variables
	}
	pageCheck struct {
		finding.Finding
		Outcome report.Verdict
		// Brief is set if the verdict says it all.
		Brief bool
	}
)

func writeHTML(w io.Writer, run Run) error {
	script := `"use strict";` + "\n" + graphScript + plotScript + pageScript
	p := page{
		// Should any text escape the template, it could still neither run nor load anything.
		Policy: fmt.Sprintf("default-src 'none'; style-src %s; script-src %s", sourceHash(pageStyle), sourceHash(script)),
		Style:  template.CSS(pageStyle), Script: template.JS(script), Summary: Summary(run.Report), NotChecked: run.Report.NotChecked,
	}
	for _, e := range run.Report.Errors {
		p.Errors = append(p.Errors, LoadErrorText(e))
	}
	for _, w := range run.Report.Warnings {
		p.Warnings = append(p.Warnings, LoadErrorText(w))
	}
	p.Verdicts = verdictCounts(count(run.Report.Functions, report.Kinds()...))
	for _, kind := range report.Kinds() {
		if n := count(run.Report.Functions, kind).total(); n > 0 {
			p.Kinds = append(p.Kinds, pageFilter{string(kind), n})
		}
	}
	needs, findings, links := needsOf(run.Report), findingsByFunction(run.Report), anchors{}
	for i := range run.Report.Functions {
		fn, err := run.pageFunction(i, needs, findings[&run.Report.Functions[i]], links)
		if err != nil {
			return err
		}
		p.Functions = append(p.Functions, fn)
	}
	if p.Overview = run.overview(run.digest(), needs, links); run.Gated {
		p.Gate = verdictLine(run)
	}
	t, err := template.New("page").Funcs(template.FuncMap{"text": textio.Printable}).Parse(pageTemplate)
	if err != nil {
		return err
	}
	return t.Execute(w, p)
}

func sourceHash(text string) string {
	sum := sha256.Sum256([]byte(text))
	return "'sha256-" + base64.StdEncoding.EncodeToString(sum[:]) + "'"
}

func verdictCounts(t tally) []pageFilter {
	var counts []pageFilter
	for _, verdict := range outcomes() {
		if t[verdict] > 0 {
			counts = append(counts, pageFilter{string(verdict), t[verdict]})
		}
	}
	return counts
}

func worse(a, b report.Verdict) report.Verdict {
	order := []report.Verdict{report.Proved, waived, report.Unknown, report.Violated}
	if slices.Index(order, a) < slices.Index(order, b) {
		return b
	}
	return a
}

func functionAnchor(index int) string { return fmt.Sprint("f", index) }

// pageFunction adds to links the lines that a finding may point to.
func (run Run) pageFunction(index int, needs needs, findings []finding.Finding, links anchors) (pageFunction, error) {
	fn := &run.Report.Functions[index]
	out := pageFunction{
		Anchor: functionAnchor(index), Name: fn.Name, Place: fn.String(),
		Counts: verdictCounts(count(run.Report.Functions[index:index+1], report.Kinds()...)),
		Folded: len(needs.statements(fn))+len(findings) == 0 && fn.Status == report.Complete,
	}
	if index == 0 || run.Report.Functions[index-1].File != fn.File {
		out.NewFile = fn.File
	}
	if fn.Status != report.Complete {
		out.Status = fmt.Sprintf("%s: %s", fn.Status, fn.Reason)
	}
	if fn.Graph != nil {
		graph, err := json.Marshal(fn.Graph.Blocks)
		if err != nil {
			return out, err
		}
		out.Graph = string(graph)
	}

	lines := listing{}
	file := run.Sources.File(fn.File)
	end := file.BlockEnd(fn.Line)
	for n := fn.Line; 0 < n && n <= min(end, file.Len()); n++ {
		lines.at(fn.File, n)
	}
	// linked returns a line that gets an anchor, unless another function has shown it.
	linked := func(at report.Position) *pageLine {
		line := lines.at(at.File, at.Line)
		if links[lineOf(at)] == "" {
			line.Anchor = fmt.Sprint("l", len(links))
			links[lineOf(at)] = line.Anchor
		}
		return line
	}
	linked(fn.Position).Invariants = pageContracts(needs, fn)
	for _, inv := range fn.Invariants {
		shown, err := newPageInvariant(inv)
		if err != nil {
			return out, err
		}
		if inv.Kind == report.Exit {
			inv.File, inv.Line = fn.File, end
		}
		if len(shown.Lines) > 0 && inv.Kind != report.Type || inv.Kind == report.Loop {
			line := linked(inv.Position)
			line.Invariants = append(line.Invariants, shown)
		}
	}
	var checks []pageCheck
	for i := range fn.Checks {
		checks = append(checks, newPageCheck(&fn.Checks[i]))
	}
	for _, f := range findings {
		if f.IsAtCall() {
			checks = append(checks, pageCheck{Finding: f, Outcome: report.Unknown})
		}
	}
	for _, check := range checks {
		line := linked(check.Position)
		line.Checks = append(line.Checks, check)
		line.Worst, out.Worst = worse(line.Worst, check.Outcome), worse(out.Worst, check.Outcome)
	}
	out.Listings = lines.sorted(run, fn.File)
	return out, nil
}

func newPageCheck(check *report.Check) pageCheck {
	f := describeWhole(check)
	return pageCheck{f, outcome(check), check.Verdict == report.Proved && len(f.Notes)+len(check.Assumes) == 0}
}

func newPageInvariant(inv report.Invariant) (pageInvariant, error) {
	shown := pageInvariant{Label: string(inv.Kind), Lines: finding.InvariantLines(inv), Best: inv.Best}
	// The plot shows the union of the cases of the first disjunction, each within the plain facts.
	cases := [][]report.Fact{inv.Facts}
	if len(inv.Disjunctions) > 0 {
		cases = nil
		for _, facts := range inv.Disjunctions[0].Cases {
			cases = append(cases, slices.Concat(inv.Facts, facts))
		}
	}
	names := map[string]string{}
	for _, fact := range slices.Concat(cases...) {
		maps.Copy(names, fact.Terms)
	}
	if len(names) < 2 || len(shown.Lines) == 0 {
		return shown, nil
	}
	plot, err := json.Marshal(struct {
		Cases [][]report.Fact         `json:"cases"`
		Types map[string]report.Range `json:"types,omitempty"`
	}{cases, inv.Types})
	shown.Plot = string(plot)
	return shown, err
}

// A listing holds the lines that a function shows, by file and number.
type listing map[string]map[int]*pageLine

func (l listing) at(file string, n int) *pageLine {
	if l[file] == nil {
		l[file] = map[int]*pageLine{}
	}
	if l[file][n] == nil {
		l[file][n] = &pageLine{Number: n}
	}
	return l[file][n]
}

// sorted fills in the text, and returns the file home before those that code was inlined from.
func (l listing) sorted(run Run, home string) []pageListing {
	const longestLine = 1000
	var listings []pageListing
	for name, lines := range l {
		var out pageListing
		if name != home {
			out.File = name
		}
		for i, n := range slices.Sorted(maps.Keys(lines)) {
			line, text := lines[n], run.Sources.File(name).Line(n)
			if line.Text = text; len(text) > longestLine {
				line.Text = text[:longestLine] + "..."
			}
			line.AfterGap = i > 0 && lines[n-1] == nil
			out.Lines = append(out.Lines, line)
		}
		listings = append(listings, out)
	}
	slices.SortFunc(listings, func(a, b pageListing) int {
		return cmp.Or(cmp.Compare(a.File, b.File), cmp.Compare(a.Lines[0].Number, b.Lines[0].Number))
	})
	return listings
}
