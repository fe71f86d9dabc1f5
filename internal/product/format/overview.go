package format

import (
	"fmt"
	"strings"

	"github.com/pincer/pincer/internal/product/finding"
	"github.com/pincer/pincer/report"
)

// An overview is what the page opens on.
type (
	overview struct {
		Tiles            []pageTile
		Table            []kindRow
		Lists            []pageList
		Types, Contracts []pageEntry
	}
	pageTile struct {
		Tone, Label string
		Count       int
	}
	pageList struct {
		Title    string
		Count    int
		Findings []pageFinding
	}
	pageFinding struct {
		finding.Finding
		pageLink
		// Shared is set if others have its cause.
		Tag, Gist, Shared     string
		Open                  bool
		Before, Marked, After string
		Others                []pageLink
	}
	pageLink struct{ Place, Anchor string }
	// A pageEntry is a type with its invariant, or a function with its contracts.
	pageEntry struct {
		Name string
		pageLink
		Statements []pageInvariant
	}
)

// anchors holds that of each line in the page which has a finding.
type anchors map[report.Position]string

func lineOf(at report.Position) report.Position { return report.Position{File: at.File, Line: at.Line} }

func (a anchors) link(at report.Position) pageLink { return pageLink{at.String(), a[lineOf(at)]} }

func (run Run) overview(d digest, needs needs, a anchors) overview {
	t := count(run.Report.Functions, report.Kinds()...)
	errors, open := run.titles()
	o := overview{Table: kindRows(run.Report), Tiles: []pageTile{
		{"violated", plural(countFindings(d.errors), errors), countFindings(d.errors)},
		{"unknown", "to look at", countFindings(d.open)},
		{"conditional", "safe under a precondition", t[conditional]},
		{"proved", fmt.Sprintf("of %s proved", Plural(t.total(), "check")), t[report.Proved]},
	}}
	if len(d.errors) == 0 {
		o.Tiles[0].Tone = "waived"
	}
	o.Lists = []pageList{run.pageList(errors+"s", d.errors, fullErrors, a), run.pageList(open, d.open, 1, a)}
	for _, inv := range typeInvariants(run.Report) {
		o.Types = append(o.Types, pageEntry{inv.Name, pageLink{Place: inv.String()}, []pageInvariant{{Label: "keeps", Lines: finding.InvariantLines(inv)}}})
	}
	for i := range run.Report.Functions {
		if fn := &run.Report.Functions[i]; len(needs.contracts(fn)) > 0 {
			o.Contracts = append(o.Contracts, pageEntry{fn.Name, pageLink{fn.String(), functionAnchor(i)}, pageContracts(needs, fn)})
		}
	}
	return o
}

// pageList shows the evidence of the first groups at once.
func (run Run) pageList(title string, groups []group, open int, a anchors) pageList {
	list := pageList{Title: title, Count: countFindings(groups)}
	for i, g := range groups {
		f := g.first()
		shown := pageFinding{Finding: f, pageLink: a.link(f.Position), Tag: tag(f), Gist: run.gist(f), Open: i < open}
		shown.Before, shown.Marked, shown.After = run.excerpt(f)
		shown.Before = strings.TrimLeft(shown.Before, " \t")
		if len(g.findings) > 1 {
			shown.Shared = g.count()
		}
		for _, line := range g.rest() {
			shown.Others = append(shown.Others, a.link(line))
		}
		list.Findings = append(list.Findings, shown)
	}
	return list
}

func pageContracts(needs needs, fn *report.Function) (list []pageInvariant) {
	for _, s := range needs.contracts(fn) {
		list = append(list, pageInvariant{Label: s.label, Lines: s.lines})
	}
	return list
}
