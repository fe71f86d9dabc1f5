package format

import (
	"fmt"
	"slices"

	"github.com/pincer/pincer/internal/product/finding"
	"github.com/pincer/pincer/report"
)

// A statement is something established about a place in a function: a contract, an invariant, the end of
// a loop, or a proof with a proviso.
type statement struct {
	report.Position
	label string
	lines []string
	best  bool
}

// statements returns the contracts and invariants of fn, each loop's followed by its proof of termination.
func (all needs) statements(fn *report.Function) []statement {
	var list, exits []statement
	for _, inv := range fn.Invariants {
		s := statement{inv.Position, string(inv.Kind) + " at " + placeIn(fn, inv.Position), finding.InvariantLines(inv), inv.Best}
		switch {
		case len(s.lines) == 0 && inv.Kind != report.Loop, inv.Kind == report.Type, inv.Kind == report.Line:
		case inv.Kind == report.Exit:
			s.label = "on exit"
			exits = append(exits, s)
		case len(s.lines) == 0:
			s.lines = []string{"true"}
			fallthrough
		default:
			list = append(list, s)
		}
	}
	for i := range fn.Checks {
		check := &fn.Checks[i]
		s := statement{Position: check.Position, label: "ends at " + placeIn(fn, check.Position)}
		switch proof := finding.Describe(check); {
		case check.Verdict != report.Proved:
		case len(check.Assumes) > 0 && check.Kind == report.Termination:
			s.lines = append([]string{"ends, " + finding.Proviso(check.Assumes)}, proof.Notes...)
		case len(check.Assumes) > 0:
			s.label, s.lines = fmt.Sprintf("%s at %s", check.Kind, placeIn(fn, check.Position)), []string{"proved, " + finding.Proviso(check.Assumes)}
		default:
			s.lines = proof.Notes
		}
		if len(s.lines) > 0 {
			list = append(list, s)
		}
	}
	slices.SortStableFunc(list, func(a, b statement) int {
		a.Column, b.Column = 0, 0
		return a.Compare(b.Position)
	})
	return slices.Concat(all.contracts(fn), list, exits)
}

func placeIn(fn *report.Function, at report.Position) string {
	if at.File == fn.File {
		return fmt.Sprint("line ", at.Line)
	}
	return fmt.Sprintf("%s:%d", at.File, at.Line)
}
