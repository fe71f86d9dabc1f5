package lsp

import (
	"cmp"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"go.lsp.dev/protocol"
	"go.lsp.dev/uri"

	"github.com/pincer/pincer/internal/product/finding"
	"github.com/pincer/pincer/internal/product/format"
	"github.com/pincer/pincer/internal/product/source"
	"github.com/pincer/pincer/report"
)

// findings are those of one analysis, with the means to tell their files.
type findings struct {
	*report.Report
	all     []finding.Finding
	waivers []source.Waiver
	sources *source.Set
	dir     string
	paths   map[string]string
}

func newFindings(dir string, r *report.Report, sources *source.Set) *findings {
	waivers := sources.Annotate(r)
	return &findings{r, finding.JoinCalls(finding.All(r)), waivers, sources, dir, map[string]string{}}
}

// path returns the canonical one of a file that the report names.
func (f *findings) path(file string) string {
	if f.paths[file] == "" && filepath.IsAbs(file) {
		f.paths[file] = canonical(file)
	} else if f.paths[file] == "" {
		f.paths[file] = canonical(filepath.Join(f.dir, file))
	}
	return f.paths[file]
}

// A view is what an analysis says of one text of a document. It does not change once it is filled.
type view struct {
	version
	lines lines
	// code holds the lines without their comments.
	code       lines
	functions  []*report.Function
	invariants []report.Invariant
	marks      []mark
}

// A mark is a diagnostic, and the finding that it shows if it has one.
type mark struct {
	protocol.Diagnostic
	finding finding.Finding
}

// newView returns that of the text which the compiler is about to read.
func newView(v version) *view {
	if v.isRust() {
		saved, _ := os.ReadFile(v.path) // without it, the analysis says why
		if text := strings.TrimPrefix(string(saved), "\uFEFF"); !slices.Equal(linesOf(text), linesOf(v.text)) {
			v.text = text
		}
	}
	return &view{version: v, lines: linesOf(v.text)}
}

func (v *view) fill(f *findings) {
	f.sources.Add(v.path, []byte(v.text))
	file := f.sources.File(v.path)
	for n := range v.lines {
		v.code = append(v.code, file.Code(n+1))
	}
	for i := range f.Functions {
		fn := &f.Functions[i]
		if f.path(fn.File) == v.path {
			v.functions = append(v.functions, fn)
		}
		for _, inv := range fn.Invariants {
			if inv.Kind != report.Line && f.path(inv.File) == v.path {
				v.invariants = append(v.invariants, inv)
			}
		}
	}
	for _, found := range f.all {
		if f.path(found.File) == v.path {
			v.markFinding(found, f, file)
		}
	}
	for _, w := range f.waivers {
		if w.Problem != "" && f.path(w.File) == v.path {
			v.mark(protocol.Range{Start: v.lines.position(w.Line, w.Column), End: v.lines.end(w.Line)}, protocol.DiagnosticSeverityWarning, "malformed waiver: "+w.Problem)
		}
	}
	v.markErrors(f, file)
}

func (v *view) mark(at protocol.Range, severity protocol.DiagnosticSeverity, message string) *mark {
	message = strings.ToValidUTF8(message, "\uFFFD")
	v.marks = append(v.marks, mark{Diagnostic: protocol.Diagnostic{Range: at, Severity: severity, Source: protocol.NewOptional("pincer"), Message: protocol.String(message)}})
	return &v.marks[len(v.marks)-1]
}

// span returns the range of the operation at a position.
func (v *view) span(at report.Position, file *source.File) protocol.Range {
	start, end := file.Span(at.Line, at.Column)
	return protocol.Range{Start: v.lines.position(at.Line, start), End: v.lines.position(at.Line, end)}
}

func (v *view) markFinding(found finding.Finding, f *findings, file *source.File) {
	at := v.span(found.Position, file)
	if c := found.Check; c != nil && !found.IsAtCall() && c.EndLine > 0 {
		at.End = v.lines.position(c.EndLine, c.EndColumn)
	}
	m := v.mark(at, severity(found), strings.Join(append([]string{found.Message}, found.Notes...), "\n"))
	m.Code, m.finding = protocol.String(found.Rule), found
	if found.Check == nil || found.Check.Counterexample == nil {
		return
	}
	for _, step := range found.Check.Counterexample.Path {
		if line := (protocol.Position{Line: uint32(max(step.Line-1, 0))}); step.Note != "" {
			place := protocol.Location{URI: uri.File(f.path(step.File)), Range: protocol.Range{Start: line, End: line}}
			m.RelatedInformation = append(m.RelatedInformation, protocol.DiagnosticRelatedInformation{Location: place, Message: strings.ToValidUTF8(step.Note, "\uFFFD")})
		}
	}
}

// severity keeps the many checks that are open for want of knowledge from drowning those that look wrong.
func severity(f finding.Finding) protocol.DiagnosticSeverity {
	switch {
	case f.Level == finding.Error:
		return protocol.DiagnosticSeverityError
	case f.Level == finding.Note:
		return protocol.DiagnosticSeverityHint
	case f.Rank() <= finding.UnmetCall || f.Check == nil:
		return protocol.DiagnosticSeverityWarning
	}
	return protocol.DiagnosticSeverityInformation
}

// markErrors shows why the document was not analyzed, even if the cause lies in another file.
func (v *view) markErrors(f *findings, file *source.File) {
	own := 0
	for _, e := range f.Errors {
		if e.File != "" && f.path(e.File) == v.path {
			v.mark(v.span(e.Position, file), protocol.DiagnosticSeverityError, e.Message)
			own++
		}
	}
	top := protocol.Range{End: v.lines.end(1)}
	if own == 0 && len(f.Errors) > 0 && v.functions == nil {
		v.mark(top, protocol.DiagnosticSeverityWarning, "not analyzed: "+format.LoadErrorText(f.Errors[0]))
	}
	if f.CutShort {
		v.mark(top, protocol.DiagnosticSeverityInformation, "the analysis was cut short by its timeout; what it reports still holds")
	}
}

// diagnostics returns each once: the instances of a generic function often have the same.
func (v *view) diagnostics() []protocol.Diagnostic {
	type identity struct {
		at      protocol.Range
		message protocol.InlayHintTooltip
	}
	all, seen := []protocol.Diagnostic{}, map[identity]bool{}
	for _, m := range v.marks {
		if id := (identity{m.Range, m.Message}); !seen[id] {
			all, seen[id] = append(all, m.Diagnostic), true
		}
	}
	slices.SortStableFunc(all, func(a, b protocol.Diagnostic) int { return cmp.Compare(a.Range.Start.Line, b.Range.Start.Line) })
	return all
}
