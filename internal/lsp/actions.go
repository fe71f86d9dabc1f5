package lsp

import (
	"regexp"
	"slices"
	"strings"

	"go.lsp.dev/protocol"
	"go.lsp.dev/uri"

	"github.com/pincer/pincer/internal/product/finding"
	"github.com/pincer/pincer/report"
)

// actions offers, for each finding on some lines, its condition as a contract and a waiver. On the first line of a
// function it offers the conditions of all its checks.
func (v *view) actions(within protocol.Range) (actions []protocol.CommandOrCodeAction) {
	var titles []string
	offer := func(title string, line int, comments []string, fixes ...protocol.Diagnostic) {
		// A comment would end a macro.
		if line == 0 || comments == nil || slices.Contains(titles, title) || strings.HasSuffix(v.lines.at(line-1), `\`) {
			return
		}
		titles = append(titles, title)
		actions = append(actions, &protocol.CodeAction{Title: title, Kind: new(protocol.CodeActionKindQuickFix), Diagnostics: fixes, Edit: v.insert(line, comments)})
	}
	require := func(fn *report.Function, facts []report.Fact, fixes ...protocol.Diagnostic) {
		facts = slices.DeleteFunc(slices.Clone(facts), func(f report.Fact) bool { return f.PromisedBy != "" })
		offer("Declare that "+fn.Name+" requires "+finding.ConditionText(facts), v.declarationOf(fn), finding.CommentLines(facts), fixes...)
	}
	for _, fn := range v.functions {
		if covers(within, fn.Line) {
			require(fn, conditionOf(fn))
		}
	}
	for _, m := range v.marks {
		f := m.finding
		if f.Check == nil || !covers(within, f.Line) {
			continue
		}
		for _, fn := range v.functions {
			if fn.Name == f.Function && !f.IsAtCall() {
				require(fn, f.Check.Requires, m.Diagnostic)
			}
		}
		kind := string(f.Check.Kind)
		offer("Waive the "+kind+" check on this line", f.Line, []string{"// pincer:ignore " + kind + " TODO: give the reason"}, m.Diagnostic)
	}
	return actions
}

// conditionOf returns what the checks of fn need together. What keeps a conversion's value is seldom meant to bind the callers.
func conditionOf(fn *report.Function) (facts []report.Fact) {
	for _, check := range fn.Checks {
		if check.Waiver == "" && check.Kind != report.Conversion {
			facts, _ = finding.Conjoin(facts, check.Requires) // one that excludes the others is left out
		}
	}
	return facts
}

// lastName matches the unqualified name in that of a function, before any arguments of a template or a call.
var lastName = regexp.MustCompile(`([\pL\pN_$]+)(?:[<\[(].*)?$`)

// declarationOf returns the line on which that of fn starts, or 0 if no contract can stand there, as at a closure or a macro.
func (v *view) declarationOf(fn *report.Function) int {
	qualifier := max(strings.LastIndex(fn.Name, "::"), strings.LastIndex(fn.Name, "."), 0)
	name, line := lastName.FindStringSubmatch(fn.Name[qualifier:]), fn.Line
	if name == nil || !strings.Contains(v.code.at(line), name[1]) {
		return 0
	}
	// In C and C++ the type may have lines of its own.
	for fn.Package == "" && !v.isRust() {
		above := v.code.at(line - 1)
		if above == "" || above[0] == '#' || strings.ContainsAny(above[len(above)-1:], `;{}:\`) || strings.HasSuffix(v.code.at(line-2), `\`) {
			break
		}
		line--
	}
	return line
}

// insert puts comments before a line, indented like it.
func (v *view) insert(line int, comments []string) *protocol.WorkspaceEdit {
	text, end := v.lines.at(line), "\n"
	if strings.Contains(v.text, "\r\n") {
		end = "\r\n"
	}
	indent, at := text[:len(text)-len(strings.TrimLeft(text, " \t"))], v.lines.position(line, 1)
	edit := protocol.TextEdit{Range: protocol.Range{Start: at, End: at}, NewText: indent + strings.Join(comments, end+indent) + end}
	return &protocol.WorkspaceEdit{Changes: map[uri.URI][]protocol.TextEdit{v.uri: {edit}}}
}
