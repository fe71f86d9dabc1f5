package lsp

import (
	"cmp"
	"maps"
	"slices"
	"strings"

	"go.lsp.dev/protocol"

	"github.com/pincer/pincer/internal/product/finding"
	"github.com/pincer/pincer/internal/tuning"
	"github.com/pincer/pincer/report"
)

// hints puts each invariant at the end of its line.
func (v *view) hints(within protocol.Range) (hints []protocol.InlayHint) {
	type place struct {
		report.Position
		label string
	}
	facts := map[place][]string{}
	add := func(at place, lines []string) {
		// The instances of a generic function share a place, and only what holds of all holds there.
		if known, seen := facts[at]; seen {
			lines = slices.DeleteFunc(lines, func(line string) bool { return !slices.Contains(known, line) })
		}
		facts[at] = lines
	}
	for _, inv := range v.invariants {
		if covers(within, inv.Line) {
			add(place{inv.Position, labelOf(inv)}, finding.InvariantLines(inv))
		}
	}
	for _, fn := range v.functions {
		if !slices.ContainsFunc(fn.Invariants, func(inv report.Invariant) bool { return inv.Kind == report.Exit }) {
			add(place{fn.Position, labelOf(report.Invariant{Kind: report.Exit})}, nil)
		}
	}
	inOrder := func(a, b place) int { return cmp.Or(a.Compare(b.Position), cmp.Compare(a.label, b.label)) }
	for _, at := range slices.SortedFunc(maps.Keys(facts), inOrder) {
		if all := facts[at]; len(all) > 0 {
			hints = append(hints, protocol.InlayHint{
				Position: v.lines.end(at.Line), PaddingLeft: new(true),
				Label: protocol.String(at.label + abridge(all)), Tooltip: protocol.String(strings.Join(all, "\n")),
			})
		}
	}
	return hints
}

func labelOf(inv report.Invariant) string {
	switch inv.Kind {
	case report.Exit:
		return "on return: "
	case report.Type:
		return inv.Name + " keeps: "
	}
	return "invariant: "
}

// abridge returns the first facts, whole.
func abridge(facts []string) string {
	text := facts[0]
	for _, fact := range facts[1:] {
		if len(text)+len(fact) > tuning.HintWidth {
			return text + ", …"
		}
		text += ", " + fact
	}
	return text
}
