package lsp

import (
	"math/big"
	"regexp"
	"slices"
	"strings"

	"go.lsp.dev/protocol"

	"github.com/pincer/pincer/report"
)

// selection matches a name, with the members that are selected from it.
var selection = regexp.MustCompile(`[\pL\pN_]+(?:(?:\.|->|::)[\pL\pN_]+)*`)

// hover gives the range of the variable at a position, or of its length, just before its line runs.
func (v *view) hover(at protocol.Position) *protocol.Hover {
	line := int(at.Line) + 1
	start, end := nameAt(v.lines.at(line), v.lines.offset(at))
	name, states := v.lines.at(line)[start:end], v.statesBefore(line)
	if name == "" || states == nil {
		return nil
	}
	states = slices.DeleteFunc(states, func(inv report.Invariant) bool { return inv.Unreachable })
	text := "no run gets to this line"
	if len(states) > 0 {
		var known []string
		for _, subject := range [...]string{name, "len(" + name + ")", name + ".len()"} {
			if low, high := rangeOf(subject, states); low != nil && low.Cmp(high) == 0 {
				known = append(known, subject+" == "+low.String())
			} else if low != nil {
				known = append(known, low.String()+" <= "+subject+" <= "+high.String())
			}
		}
		if known == nil {
			return nil
		}
		text = "before this line: " + strings.Join(known, ", ")
	}
	return &protocol.Hover{
		Contents: &protocol.MarkupContent{Kind: protocol.MarkupKindPlainText, Value: text},
		Range:    &protocol.Range{Start: v.lines.position(line, start+1), End: v.lines.position(line, end+1)},
	}
}

// nameAt returns the bounds of the selection that ends with the word at an offset. A member of anything but a name has none.
func nameAt(text string, offset int) (start, end int) {
	for _, m := range selection.FindAllStringIndex(text, -1) {
		before := text[:m[0]]
		if m[0] > offset || offset >= m[1] || strings.HasSuffix(before, ".") && !strings.HasSuffix(before, "..") || strings.HasSuffix(before, "->") {
			continue
		}
		if i := strings.IndexAny(text[offset:m[1]], ".-:"); i >= 0 {
			return m[0], offset + i
		}
		return m[0], m[1]
	}
	return 0, 0
}

// statesBefore returns the ranges before a line, for each instance of the last function to start that has the line.
func (v *view) statesBefore(line int) (states []report.Invariant) {
	start := 0
	for _, fn := range v.functions { // in the order of their lines
		for _, inv := range fn.Invariants {
			if inv.Kind != report.Line || inv.Line != line {
				continue
			}
			if fn.Line > start {
				start, states = fn.Line, nil
			}
			states = append(states, inv)
		}
	}
	return states
}

// rangeOf returns the least range that holds a name in all states, or nil if one does not have the name.
func rangeOf(name string, states []report.Invariant) (low, high *big.Int) {
	for _, state := range states {
		all, named := state.Types[name]
		if !named {
			return nil, nil
		}
		least, most := number(all.Min), number(all.Max)
		for _, f := range state.Facts {
			switch {
			case f.Terms[name] == "":
			case f.Op == report.Equal:
				least, most = number(f.Const), number(f.Const)
			case f.Terms[name] == "1":
				most = number(f.Const)
			default:
				least.Neg(number(f.Const))
			}
		}
		if low == nil || least.Cmp(low) < 0 {
			low = least
		}
		if high == nil || most.Cmp(high) > 0 {
			high = most
		}
	}
	return low, high
}

func number(digits string) *big.Int {
	n, _ := new(big.Int).SetString(digits, 10)
	return n
}
