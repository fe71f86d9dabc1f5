package format

import (
	"bufio"
	"bytes"
	"cmp"
	"fmt"

	"github.com/pincer/pincer/internal/product/finding"
)

// A Length says how much of a report its text shows.
type Length uint8

// The lengths.
const (
	Full    Length = iota
	Brief          // the faults, the first open checks, and counts
	Fitting        // full if that is about a screen, and else brief
)

const (
	screenLines = 60 // up to which a full text is as quickly read as a brief one
	fullErrors  = 10 // that a brief text shows with their evidence; each further one gets a line
	fullOpen    = 5  // likewise, of the rest
	listedOpen  = 15 // that follow those with a line each
)

// isBrief reports whether the text of the run is to be the brief one.
func (run Run) isBrief() bool {
	if run.Length != Fitting {
		return run.Length == Brief
	}
	var full bytes.Buffer
	out := bufio.NewWriter(&full)
	textWriter{out, run}.full()
	return out.Flush() == nil && bytes.Count(full.Bytes(), []byte("\n")) > screenLines
}

// brief writes what matters most first. It leaves out no error.
func (w textWriter) brief() {
	d := w.run.digest()
	if w.run.Gated && len(w.run.Findings) == 0 {
		return
	}
	errors, open := w.run.titles()
	w.groups(errors+"s", d.errors, fullErrors, len(d.errors))
	w.groups(open, d.open, fullOpen, listedOpen)
	w.table()
	w.line(faint, "--all shows everything, and pincer explain FILE:LINE one line.")
	w.line(faint, notCheckedLine(w.run.Report))
	if w.run.Gated {
		w.line(bold, GateLine(w.run))
	} else {
		w.line(bold, Summary(w.run.Report))
	}
}

// groups writes the first groups in full, some more in a line each, and counts the rest.
func (w textWriter) groups(title string, groups []group, full, listed int) {
	if len(groups) == 0 {
		return
	}
	w.line(bold, fmt.Sprintf("%s (%d)", title, countFindings(groups)))
	fmt.Fprintln(w)
	full = min(full, len(groups))
	listed = min(full+listed, len(groups))
	for _, g := range groups[:full] {
		w.finding(g.brief())
		fmt.Fprintln(w)
	}
	for _, g := range groups[full:listed] {
		f := g.first()
		w.put(bold, f.String()+": ")
		w.put(plain, w.run.gist(f))
		if len(g.findings) > 1 {
			w.put(plain, fmt.Sprintf(" (and %d alike)", len(g.findings)-1))
		}
		w.line(faint, " ["+tag(f)+"]")
	}
	if rest := groups[listed:]; len(rest) > 0 {
		w.line(faint, fmt.Sprintf("and %d more, in %s", countFindings(rest), Plural(len(rest), "group")))
	}
	if listed > full {
		fmt.Fprintln(w)
	}
}

// gist returns the one thing to know of a finding.
func (run Run) gist(f finding.Finding) string {
	switch c := f.Check; {
	case c == nil:
	case f.IsAtCall():
		return f.Callee + " needs " + finding.ConditionText(f.Unmet)
	case c.Counterexample != nil:
		return f.Message + " in " + finding.Shorten(finding.RunText(c.Counterexample), 40)
	case c.Gap != nil:
		return cmp.Or(run.Sources.File(f.File).Expression(f.Line, f.Column), f.Message) + ": " + finding.GapText(c.Gap)
	}
	return f.Message
}

func (w textWriter) table() {
	const row = "%-12v%8v%9v%10v%8v%13v"
	for i, r := range kindRows(w.run.Report) {
		if i == 0 {
			w.line(bold, fmt.Sprintf(row, "kind", "proved", "unknown", "violated", "waived", "conditional"))
		}
		w.line(plain, fmt.Sprintf(row, r.Kind, r.Proved, r.Unknown, r.Violated, r.Waived, r.Conditional))
	}
	fmt.Fprintln(w)
}
