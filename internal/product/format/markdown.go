package format

import (
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/pincer/pincer/internal/product/finding"
	"github.com/pincer/pincer/internal/textio"
	"github.com/pincer/pincer/report"
)

// markdownBudget keeps the page within the 65,536 characters of a pull-request comment.
const markdownBudget = 60_000

// A markdownPage takes items for as long as they fit.
type markdownPage struct{ strings.Builder }

func writeMarkdown(w io.Writer, run Run) {
	var page markdownPage
	title := "Pincer"
	if run.Gated {
		title += ": " + verdictLine(run)
	}
	fmt.Fprintf(&page, "## %s\n\n%s.\n\nNot checked: %s.\n", title, Summary(run.Report), run.Report.NotChecked)
	page.table(run.Report)

	page.messages("Load errors", run.Report.Errors)
	page.messages("Warnings", run.Report.Warnings)
	findings := finding.WorstFirst(run.findings())
	if !run.Gated {
		findings = slices.DeleteFunc(findings, func(f finding.Finding) bool { return f.Rank() == finding.Conditional })
	}
	page.section("Findings", len(findings), func(i int) string { return markdownFinding(run, findings[i]) })
	if !run.Gated {
		page.invariants(run.Report)
	}
	fmt.Fprint(w, page.String())
}

// LoadErrorText returns a load error in the compiler's style.
func LoadErrorText(e report.LoadError) string {
	switch {
	case e.File != "":
		return e.String() + ": " + e.Message
	case e.Package != "":
		return e.Package + ": " + e.Message
	}
	return e.Message
}

func (page *markdownPage) table(r *report.Report) {
	for i, row := range kindRows(r) {
		if i == 0 {
			page.WriteString("\n| Kind | Proved | Unknown | Violated | Waived | Conditional |\n| --- | ---: | ---: | ---: | ---: | ---: |\n")
		}
		fmt.Fprintf(page, "| %s | %d | %d | %d | %d | %d |\n", row.Kind, row.Proved, row.Unknown, row.Violated, row.Waived, row.Conditional)
	}
}

func (page *markdownPage) messages(title string, list []report.LoadError) {
	page.section(title, len(list), func(i int) string { return fenced(strings.Split(LoadErrorText(list[i]), "\n")) })
}

func (page *markdownPage) section(title string, n int, item func(int) string) {
	if n > 0 {
		fmt.Fprintf(page, "\n### %s\n", title)
	}
	for i := range n {
		text := item(i)
		if page.Len()+len(text) > markdownBudget {
			fmt.Fprintf(page, "\n%d more do not fit here. The other formats have them all.\n", n-i)
			return
		}
		page.WriteString("\n" + text)
	}
}

func markdownFinding(run Run, f finding.Finding) string {
	head := fmt.Sprintf("**%s** (%s)", f.Level, tag(f))
	if f.File != "" {
		path, _ := run.Sources.RepositoryPath(f.File)
		head += " at " + codeSpan(report.Position{File: path, Line: f.Line, Column: f.Column}.String())
	}
	if f.Function != "" {
		head += " in " + codeSpan(f.Function)
	}
	lines := []string{f.Message}
	if before, marked, after := run.excerpt(f); marked != "" {
		before = strings.TrimLeft(before, " \t")
		lines = append(lines, "  "+before+marked+after, "  "+blank(before)+strings.Repeat("^", len(blank(marked))))
	}
	return head + "\n" + fenced(append(lines, f.Notes...))
}

func (page *markdownPage) invariants(r *report.Report) {
	types := typeInvariants(r)
	page.section("Types", len(types), func(i int) string {
		inv := types[i]
		return markdownStatements(inv.Name, inv.Position, []statement{{Position: inv.Position, label: "keeps", lines: finding.InvariantLines(inv)}})
	})
	needs := needsOf(r)
	var functions []*report.Function
	for i := range r.Functions {
		if fn := &r.Functions[i]; len(needs.statements(fn)) > 0 {
			functions = append(functions, fn)
		}
	}
	page.section("Invariants", len(functions), func(i int) string {
		return markdownStatements(functions[i].Name, functions[i].Position, needs.statements(functions[i]))
	})
}

func markdownStatements(name string, at report.Position, list []statement) string {
	text := codeSpan(name) + " at " + codeSpan(at.String()) + "\n"
	for _, s := range list {
		label := s.label
		if s.File != at.File {
			label = codeSpan(label)
		}
		if s.best {
			label += " (best)"
		}
		spans := make([]string, len(s.lines))
		for i, line := range s.lines {
			spans[i] = codeSpan(line)
		}
		text += "- " + label + ": " + strings.Join(spans, ", ") + "\n"
	}
	return text
}

// All text from the input goes into code spans or fenced blocks. Only there does
// no markup apply: no HTML, no link, no mention of a user.

func codeSpan(text string) string {
	text = textio.Printable(text)
	ticks := ticksFor(text, 1)
	if text == "" || strings.Contains(text, "`") {
		text = " " + text + " "
	}
	return ticks + text + ticks
}

func fenced(lines []string) string {
	var body strings.Builder
	for _, line := range lines {
		body.WriteString(textio.Printable(line) + "\n")
	}
	ticks := ticksFor(body.String(), 3)
	return ticks + "text\n" + body.String() + ticks + "\n"
}

// ticksFor returns at least n backticks, and more than text has in a row.
func ticksFor(text string, n int) string {
	run := 0
	for _, c := range []byte(text) {
		if run++; c != '`' {
			run = 0
		}
		n = max(n, run+1)
	}
	return strings.Repeat("`", n)
}
