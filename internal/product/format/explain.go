package format

import (
	"bufio"
	"fmt"
	"io"
	"slices"

	"github.com/pincer/pincer/internal/product/finding"
	"github.com/pincer/pincer/report"
)

// Explain writes all that a report has about a line: what holds there, why each check has its verdict,
// and what would prove it. It fails if no function has code there.
func Explain(to io.Writer, run Run, line report.Position) error {
	w := textWriter{bufio.NewWriter(to), run}
	onLine := func(p report.Position) bool { return p.File == line.File && p.Line == line.Line }
	findings, found := findingsByFunction(run.Report), false
	for i := range run.Report.Functions {
		fn := &run.Report.Functions[i]
		holds := slices.IndexFunc(fn.Invariants, func(inv report.Invariant) bool { return inv.Kind == report.Line })
		calls := slices.DeleteFunc(findings[fn], func(f finding.Finding) bool { return !f.IsAtCall() || !onLine(f.Position) })
		hasCheck := slices.ContainsFunc(fn.Checks, func(c report.Check) bool { return onLine(c.Position) })
		if holds < 0 && len(calls) == 0 && !hasCheck && !onLine(fn.Position) {
			continue
		}
		if found {
			fmt.Fprintln(w)
		}
		found = true
		w.heading(fn.Name, fn.Position)
		w.status(fn)
		w.quote(line)
		w.context(fn, holds, onLine(fn.Position))
		w.explainChecks(fn, onLine)
		for _, f := range calls {
			fmt.Fprintln(w)
			f.Notes = append(f.Notes, "to prove it: a test of that condition before the call, or a pincer:requires comment on "+fn.Name)
			w.finding(f)
		}
		if !hasCheck && len(calls) == 0 {
			w.line(faint, "  no check on this line")
		}
	}
	if !found {
		return fmt.Errorf("no function of the input has code at %s", line)
	}
	return w.Flush()
}

// quote writes a line of source, if it can be read.
func (w textWriter) quote(at report.Position) {
	at.Column = 0
	if before, marked, after := w.run.excerpt(finding.Finding{Position: at}); marked != "" {
		w.put(faint, fmt.Sprintf("%5d | ", at.Line))
		w.line(plain, before+marked+after)
	}
}

// context writes what fn takes as given and its invariant number holds, if any. On the function's first line, all is of interest.
func (w textWriter) context(fn *report.Function, holds int, whole bool) {
	list := promises(fn)
	if whole {
		list = needsOf(w.run.Report).statements(fn)
	}
	if holds >= 0 {
		lines := finding.InvariantLines(fn.Invariants[holds])
		if len(lines) == 0 && !whole {
			lines = []string{"nothing that the types do not say"}
		}
		list = append(list, statement{label: "holds here", lines: lines})
	}
	for _, s := range list {
		w.statement(s)
	}
}

// explainChecks gives each proof on a line one line of text, and then each other check all that it needs.
func (w textWriter) explainChecks(fn *report.Function, onLine func(report.Position) bool) {
	var open []*report.Check
	for i := range fn.Checks {
		switch check := &fn.Checks[i]; {
		case !onLine(check.Position):
		case check.Verdict == report.Proved:
			f := describeWhole(check)
			w.statement(statement{label: fmt.Sprintf("%s at column %d is proved", check.Kind, check.Column), lines: append([]string{f.Message}, f.Notes...)})
		default:
			open = append(open, check)
		}
	}
	for _, check := range open {
		w.explainOpen(fn, check)
	}
}

func (w textWriter) explainOpen(fn *report.Function, check *report.Check) {
	f := describeWhole(check)
	if check.Waiver == "" {
		for i, remedy := range finding.Remedies(check, fn.Name) {
			f.Notes = append(f.Notes, []string{"to prove it: ", "or: "}[min(i, 1)]+remedy)
		}
	}
	fmt.Fprintln(w)
	w.finding(f)
	var places []report.Position
	if check.Load != nil {
		places = append(places, check.Load.Position)
	}
	if check.Gap != nil && check.Gap.At != nil {
		places = append(places, *check.Gap.At)
	}
	for _, at := range slices.CompactFunc(places, func(a, b report.Position) bool { return a.Line == b.Line }) {
		if at.File == check.File && at.Line != check.Line {
			w.quote(at)
		}
	}
}

// describeWhole words a check with all that the report has on it.
func describeWhole(check *report.Check) finding.Finding {
	f := finding.Describe(check)
	for _, call := range check.Calls {
		if len(call.Requires) == 0 {
			f.Notes = append(f.Notes, fmt.Sprintf("may be broken by the call of %s at %s, in %s", call.Callee, call.Position, call.Caller))
		}
	}
	if check.Waiver != "" {
		f.Notes = append(f.Notes, "waived: "+check.Waiver)
	}
	if check.ProvedBy != "" {
		f.Message += " (by " + check.ProvedBy + ")"
	}
	return f
}
