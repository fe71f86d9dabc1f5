package format

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/pincer/pincer/internal/product/finding"
	"github.com/pincer/pincer/report"
)

// A group is the findings that one look settles, the worst first.
type group struct {
	findings []finding.Finding
	// shared completes "12 findings" with what they have in common.
	shared string
}

func (g group) first() finding.Finding { return g.findings[0] }

func (g group) count() string { return fmt.Sprintf("%d findings %s", len(g.findings), g.shared) }

// A digest is what a person should look at, in order.
type digest struct {
	errors, open []group
}

// digest leaves out what asks nothing of a maintainer: conditional checks and intended panics, unless a gate fails on them.
func (run Run) digest() digest {
	type key struct{ shared, scope string }
	var groups []group
	index := map[key]int{}
	for _, f := range inOrderOfInterest(finding.JoinCalls(run.findings())) {
		if f.Level == finding.Note && !run.Gated {
			continue
		}
		shared, scope := run.kinship(f)
		k := key{shared, scope}
		if _, known := index[k]; !known {
			index[k], groups = len(groups), append(groups, group{shared: shared})
		}
		groups[index[k]].findings = append(groups[index[k]].findings, f)
	}
	errors := slices.IndexFunc(groups, func(g group) bool { return g.first().Level != finding.Error })
	if errors < 0 {
		errors = len(groups)
	}
	return digest{groups[:errors], groups[errors:]}
}

// titles returns what to call one error of the digest, and the rest of it.
func (run Run) titles() (anError, open string) {
	if run.Gated {
		return "error", "warnings and notes"
	}
	return "fault", "open checks, the most suspect first"
}

// inOrderOfInterest puts the warnings about what crashes before those about arithmetic, which mostly needs huge numbers to fail.
func inOrderOfInterest(findings []finding.Finding) []finding.Finding {
	weight := func(f finding.Finding) int {
		isArithmetic := f.Rule == finding.Rule(report.Overflow) || f.Rule == finding.Rule(report.Conversion)
		switch {
		case f.Level == finding.Error:
			return 0
		case f.Level == finding.Note:
			return 3
		case isArithmetic:
			return 2
		}
		return 1
	}
	return slices.SortedStableFunc(slices.Values(finding.WorstFirst(findings)), func(a, b finding.Finding) int { return weight(a) - weight(b) })
}

// kinship returns what a finding may share with others, and the part of the program in which that means the same.
func (run Run) kinship(f finding.Finding) (shared, scope string) {
	c, function := f.Check, f.File+"\x00"+f.Function
	macro := run.Sources.File(f.File).Expansion(f.Line, f.Column)
	switch {
	case c == nil:
		return "", f.Fingerprint
	case f.Level == finding.Error: // each has to be mended
		return "on this line", fmt.Sprint(function, f.Line)
	case macro != "" && c.Kind != report.Assert && c.Kind != report.Contract && !f.IsAtCall():
		return "in uses of " + macro, ""
	case f.IsAtCall():
		return "at calls of " + f.Callee, c.File
	case c.Verdict == report.Violated:
		return "in " + f.Function + " that a caller can make fail", function
	case c.Gap != nil && c.Gap.At != nil:
		return "that need the fact lost at " + c.Gap.At.String(), ""
	case c.Load != nil:
		return "that depend on " + cmp.Or(c.Load.Source, "the load") + " at " + c.Load.String(), ""
	case c.Detail != "":
		return "in " + f.Function + " for the same reason", function + c.Detail
	}
	return "of this kind in " + f.Function, function + string(c.Kind)
}

// rest returns the other lines that a group is on, in order.
func (g group) rest() (lines []report.Position) {
	for _, f := range g.findings {
		if line := lineOf(f.Position); line != lineOf(g.first().Position) {
			lines = append(lines, line)
		}
	}
	slices.SortFunc(lines, report.Position.Compare)
	return slices.Compact(lines)
}

// others says where the rest of a group is, if there is any.
func (g group) others() string {
	const most = 6
	if len(g.findings) == 1 {
		return ""
	}
	var places []string
	for _, f := range g.rest() {
		place := fmt.Sprint(f.Line)
		if f.File != g.first().File {
			place = f.File + ":" + place
		}
		places = append(places, place)
	}
	text := g.count()
	if len(places) > most {
		places = append(places[:most], "...")
	}
	if len(places) > 0 {
		text += "; also at " + strings.Join(places, ", ")
	}
	return text
}

// brief returns the first finding, with the count of the others among its notes.
func (g group) brief() finding.Finding {
	f := g.first()
	if others := g.others(); others != "" {
		f.Notes = append(slices.Clip(f.Notes), "one of "+others)
	}
	return f
}

func countFindings(groups []group) (n int) {
	for _, g := range groups {
		n += len(g.findings)
	}
	return n
}

// A kindRow counts the checks of one kind.
type kindRow struct {
	Kind                                           report.Kind
	Proved, Unknown, Violated, Waived, Conditional int
}

func kindRows(r *report.Report) (rows []kindRow) {
	for _, kind := range report.Kinds() {
		if t := count(r.Functions, kind); t.total() > 0 {
			rows = append(rows, kindRow{kind, t[report.Proved], t[report.Unknown], t[report.Violated], t[waived], t[conditional]})
		}
	}
	return rows
}
