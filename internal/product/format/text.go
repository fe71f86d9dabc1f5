package format

import (
	"bufio"
	"cmp"
	"fmt"
	"reflect"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/pincer/pincer/internal/product/finding"
	"github.com/pincer/pincer/internal/textio"
	"github.com/pincer/pincer/report"
)

// A style is the parameter of a terminal's escape sequence.
type style string

const (
	plain  style = ""
	bold   style = "1"
	faint  style = "2"
	red    style = "1;31"
	yellow style = "1;33"
	cyan   style = "36"
)

type textWriter struct {
	*bufio.Writer
	run Run
}

func writeText(out *bufio.Writer, run Run) {
	if w := (textWriter{out, run}); run.isBrief() {
		w.brief()
	} else {
		w.full()
	}
}

// full writes all findings of a gated run, and of any other all that there is to say, by function.
func (w textWriter) full() {
	run := w.run
	if run.Gated {
		for _, f := range finding.WorstFirst(run.Findings) {
			w.finding(f)
		}
		if len(run.Findings) > 0 {
			w.line(faint, notCheckedLine(run.Report))
			w.line(bold, GateLine(run))
		}
		return
	}
	for _, inv := range typeInvariants(run.Report) {
		w.heading(inv.Name, inv.Position)
		w.statement(statement{label: "keeps", lines: finding.InvariantLines(inv)})
		fmt.Fprintln(w)
	}
	needs, findings := needsOf(run.Report), findingsByFunction(run.Report)
	var all []finding.Finding
	var entries []entry
	for i := range run.Report.Functions {
		fn := &run.Report.Functions[i]
		e := entry{fn, needs.statements(fn), findings[fn], 1}
		if last := len(entries) - 1; last >= 0 && entries[last].readsLike(e) {
			entries[last].instances++
		} else {
			entries, all = append(entries, e), append(all, e.findings...)
		}
	}
	for _, e := range entries {
		w.function(e)
	}
	w.suspects(all)
	w.line(faint, notCheckedLine(run.Report))
	w.line(bold, Summary(run.Report))
}

// findingsByFunction leaves out the checks that a function's condition says all about.
func findingsByFunction(r *report.Report) map[*report.Function][]finding.Finding {
	all, d := map[*report.Function][]finding.Finding{}, newDirectory(r)
	for i := range r.Functions {
		fn := &r.Functions[i]
		for _, f := range finding.OfChecks(fn) {
			home := fn
			if f.IsAtCall() {
				home = cmp.Or(d.caller(fn, f.Function, f.File), fn)
			}
			if !finding.IsConditional(f.Check) {
				all[home] = append(all[home], f)
			}
		}
	}
	for fn, list := range all {
		slices.SortStableFunc(list, func(a, b finding.Finding) int { return a.Compare(b.Position) })
		all[fn] = finding.JoinCalls(list)
	}
	return all
}

// suspects ends a long report with the findings to start from.
func (w textWriter) suspects(all []finding.Finding) {
	const most = 10
	if len(all) <= most {
		return
	}
	all = slices.DeleteFunc(finding.WorstFirst(all), func(f finding.Finding) bool { return f.Rank() > finding.Unguarded })
	for i, f := range all[:min(len(all), most)] {
		if i == 0 {
			w.line(bold, "look first at")
		}
		why := f.Message
		if f.Check.Gap != nil {
			why = finding.GapText(f.Check.Gap)
		}
		w.line(plain, fmt.Sprintf("  %s in %s [%s]: %s", f.Position, f.Function, tag(f), why))
	}
	if len(all) > 0 {
		fmt.Fprintln(w)
	}
}

// put is the only way by which text reaches the terminal.
func (w textWriter) put(s style, text string) {
	text = textio.Printable(text)
	if w.run.Color && s != plain {
		text = "\x1b[" + string(s) + "m" + text + "\x1b[0m"
	}
	fmt.Fprint(w, text)
}

func (w textWriter) line(s style, text string) {
	w.put(s, text)
	fmt.Fprintln(w)
}

// An entry is what the text says of a function, or of several instances of a template.
type entry struct {
	*report.Function
	established []statement
	findings    []finding.Finding
	instances   int
}

func (e entry) readsLike(other entry) bool {
	return e.Position == other.Position && e.Status == other.Status && reflect.DeepEqual(e.established, other.established) &&
		slices.EqualFunc(e.findings, other.findings, func(a, b finding.Finding) bool {
			return a.Position == b.Position && a.Message == b.Message && slices.Equal(a.Notes, b.Notes)
		})
}

// function writes nothing if there is nothing to say but that all is proved.
func (w textWriter) function(e entry) {
	if len(e.established)+len(e.findings) == 0 && e.Status == report.Complete {
		return
	}
	name := e.Name
	if e.instances > 1 {
		name += " and " + Plural(e.instances-1, "other instance")
	}
	w.heading(name, e.Position)
	w.status(e.Function)
	for _, s := range e.established {
		w.statement(s)
	}
	for _, f := range e.findings {
		w.finding(f)
	}
	fmt.Fprintln(w)
}

func (w textWriter) status(fn *report.Function) {
	if fn.Status != report.Complete {
		w.line(yellow, strings.TrimSuffix(fmt.Sprintf("  %s: %s", fn.Status, fn.Reason), ": "))
	}
}

func (w textWriter) heading(name string, at report.Position) {
	w.put(bold, name)
	w.line(faint, " ("+at.String()+")")
}

func (w textWriter) statement(s statement) {
	label := "  " + s.label + ": "
	if s.best {
		label = "  " + s.label + " (best): "
	}
	for _, line := range s.lines {
		w.put(plain, label)
		w.line(cyan, line)
		label = blank(label)
	}
}

func (w textWriter) finding(f finding.Finding) {
	color := map[finding.Level]style{finding.Error: red, finding.Warning: yellow, finding.Note: cyan}[f.Level]
	if f.File != "" {
		w.put(bold, f.String()+": ")
	}
	w.put(color, string(f.Level)+": ")
	w.put(plain, f.Message)
	w.line(faint, " ["+tag(f)+"]")

	gutter := fmt.Sprintf("%5d", f.Line)
	if before, marked, after := w.run.excerpt(f); marked != "" {
		w.put(faint, gutter+" | ")
		w.line(plain, before+marked+after)
		w.put(faint, blank(gutter)+" | ")
		w.put(plain, blank(before))
		w.line(color, "^"+strings.Repeat("~", max(0, len(blank(marked))-1)))
	}
	for _, note := range f.Notes {
		w.put(faint, blank(gutter)+" = ")
		w.line(plain, note)
	}
}

// excerpt returns the source line of a finding, split around the part that it is
// about, and shortened if it is long. Without a line, marked is empty.
func (run Run) excerpt(f finding.Finding) (before, marked, after string) {
	const context = 100
	line := run.Sources.File(f.File).Line(f.Line)
	start, end := run.span(f)
	if start > len(line) {
		return "", "", ""
	}
	end = min(end, len(line)+1)
	before, marked, after = line[:start-1], line[start-1:end-1], line[end-1:]
	if len(before) > context {
		before = "..." + strings.ToValidUTF8(before[len(before)-context:], "")
	}
	if len(marked) > context {
		marked, after = strings.ToValidUTF8(marked[:context], ""), "..."
	}
	if len(after) > context {
		after = strings.ToValidUTF8(after[:context], "") + "..."
	}
	return before, marked, strings.TrimRight(after, " \t")
}

// span returns the columns from which and before which a finding's first line is meant: 1 <= start < end.
func (run Run) span(f finding.Finding) (start, end int) {
	file := run.Sources.File(f.File)
	start, end = file.Span(f.Line, f.Column)
	switch c := f.Check; {
	case f.IsAtCall():
	case c == nil && f.Rule != finding.WeakerInvariant, c != nil && c.EndLine > c.Line:
		end = len(file.Line(f.Line)) + 1
	case c != nil && c.EndLine == c.Line:
		end = c.EndColumn
	}
	return start, max(end, start+1)
}

// blank returns white space that is as wide on a terminal as s.
func blank(s string) string {
	var b strings.Builder
	for _, r := range textio.Printable(s) {
		switch {
		case r == '\t':
			b.WriteByte('\t')
		case r < utf8.RuneSelf:
			b.WriteByte(' ')
		case unicode.Is(unicode.Mn, r):
		case unicode.In(r, unicode.Han, unicode.Hangul, unicode.Hiragana, unicode.Katakana):
			b.WriteString("  ")
		default:
			b.WriteByte(' ')
		}
	}
	return b.String()
}
