// Package vet offers Pincer as an analyzer for the drivers of go/analysis: go vet,
// golangci-lint and Bazel's nogo.
//
// It reports what "pincer check" does without a baseline, and honours the same waivers.
// Summaries and side effects of exported functions reach importers as facts.
package vet

import (
	"context"
	"fmt"
	"go/token"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"golang.org/x/tools/go/analysis"

	"github.com/pincer/pincer"
	"github.com/pincer/pincer/internal/checkkind"
	"github.com/pincer/pincer/internal/product/baseline"
	"github.com/pincer/pincer/internal/product/finding"
	"github.com/pincer/pincer/internal/product/gate"
	"github.com/pincer/pincer/internal/product/source"
	"github.com/pincer/pincer/internal/textio"
	"github.com/pincer/pincer/report"
)

const doc = `prove that indexes, divisions, shifts, conversions and panics are safe

By default only failures are reported that were replayed and need no
particular arguments. -gate=faults reports those that take no particular
argument or only data. -fail-on=violated adds all other failures, and
-fail-on=unknown every check that is not proved.`

// Analyzer is Pincer. Its flags are -gate, -fail-on, -checks, -domain and -effort.
var Analyzer = newAnalyzer(isDependency)

// exports carries what importers need to know of a package.
type exports struct{ Encoded []byte }

func (*exports) AFact() {}

func (*exports) String() string { return "summaries" }

// A checker holds the flags of an analyzer.
type checker struct {
	mode, failOn, checks, domain, effort string
	// onlyFacts tells the packages whose diagnostics nobody will see.
	onlyFacts func(*analysis.Pass) bool
}

func newAnalyzer(onlyFacts func(*analysis.Pass) bool) *analysis.Analyzer {
	c := &checker{onlyFacts: onlyFacts}
	a := &analysis.Analyzer{
		Name: "pincer", Doc: doc, URL: "https://github.com/pincer/pincer/blob/main/docs/go.md",
		Run: c.run, FactTypes: []analysis.Fact{new(exports)},
	}
	a.Flags.StringVar(&c.mode, "gate", gate.Regressions, "what to report: "+strings.Join(gate.Modes(), " or "))
	a.Flags.StringVar(&c.failOn, "fail-on", "", "also report these, separated by commas: "+strings.Join(gate.Conditions(), ", "))
	a.Flags.StringVar(&c.checks, "checks", "", "kinds of check, separated by commas (default all but termination)")
	a.Flags.StringVar(&c.domain, "domain", "auto", "auto, interval, zone, octagon, tcm, polyhedra or affine")
	a.Flags.StringVar(&c.effort, "effort", "normal", "low, normal or high")
	return a
}

// isDependency recognizes the standard library and the modules that the main one requires.
// Drivers run an analyzer on those too, for their facts, and do not say so.
func isDependency(pass *analysis.Pass) bool {
	if pass.Module != nil && pass.Module.Version != "" || len(pass.Files) == 0 {
		return true
	}
	dir := filepath.Dir(pass.Fset.Position(pass.Files[0].Package).Filename)
	root, ok := strings.CutSuffix(filepath.ToSlash(dir), "/src/"+pass.Pkg.Path())
	if !ok {
		return false
	}
	_, err := os.Stat(filepath.Join(root, "src", "builtin", "builtin.go"))
	return err == nil
}

func (c *checker) run(pass *analysis.Pass) (any, error) {
	options := pincer.Options{Domain: c.domain, Effort: c.effort}
	for _, kind := range list(c.checks) {
		options.Checks = append(options.Checks, report.Kind(kind))
	}
	if !slices.Contains(gate.Modes(), c.mode) {
		return nil, fmt.Errorf("unknown gate %q: it is one of %s", c.mode, strings.Join(gate.Modes(), ", "))
	}
	for _, condition := range list(c.failOn) {
		if !slices.Contains(gate.Conditions(), condition) {
			return nil, fmt.Errorf("unknown condition %q: it is one of %s", condition, strings.Join(gate.Conditions(), ", "))
		}
	}
	facts := map[string][]byte{}
	for _, fact := range pass.AllPackageFacts() {
		facts[fact.Package.Path()] = fact.Fact.(*exports).Encoded
	}
	r, encoded, err := pincer.AnalyzePackage(context.Background(), pincer.Package{
		Fset: pass.Fset, Files: pass.Files, Info: pass.TypesInfo, Types: pass.Pkg, Sizes: pass.TypesSizes,
		OtherFiles: pass.OtherFiles, OnlyFacts: c.onlyFacts(pass),
		Facts: func(path string) []byte { return facts[path] },
	}, options)
	if err != nil {
		return nil, reportErrors(pass, err)
	}
	pass.ExportPackageFact(&exports{encoded})
	if r != nil {
		err = c.diagnose(pass, r, options.Checks)
	}
	return nil, err
}

// reportErrors turns errors in declared contracts into diagnostics, and returns any other.
func reportErrors(pass *analysis.Pass, err error) error {
	positions := newLocator(pass, "")
	for _, e := range textio.Errors(err) {
		if e.File == "" {
			return err
		}
		at := positions.find(report.Position{File: e.File, Line: e.Line, Column: e.Column})
		pass.Report(analysis.Diagnostic{Pos: at, Category: string(checkkind.Contract), Message: textio.Printable(e.Err.Error())})
	}
	return nil
}

func list(text string) []string {
	return strings.FieldsFunc(text, func(r rune) bool { return r == ',' || r == ' ' })
}

func (c *checker) diagnose(pass *analysis.Pass, r *report.Report, kinds []report.Kind) error {
	dir, err := filepath.Abs("")
	if err != nil {
		return err
	}
	waivers := source.NewSet(dir).Annotate(r)
	current := baseline.New(r, "", func(file string) string { return file })
	judge := gate.Gate{Mode: c.mode, FailOn: list(c.failOn), Baseline: baseline.None(), Searched: checkkind.Decided(kinds)}
	var positions *locator
	for _, f := range judge.Judge(r, current, waivers) {
		if f.Level != finding.Error {
			continue
		}
		if positions == nil {
			positions = newLocator(pass, dir)
		}
		var message strings.Builder
		fmt.Fprint(textio.NewLogWriter(&message), textio.Printable(strings.Join(slices.Concat([]string{f.Message}, f.Notes), "; ")))
		pass.Report(analysis.Diagnostic{Pos: positions.find(f.Position), Category: string(f.Rule), Message: message.String()})
	}
	return nil
}

// A locator turns a report's positions back into those of the pass, through any line directives.
type locator struct {
	pass  *analysis.Pass
	dir   string
	lines map[report.Position]token.Pos // the start of each line
}

func newLocator(pass *analysis.Pass, dir string) *locator {
	l := &locator{pass, dir, map[report.Position]token.Pos{}}
	for _, syntax := range pass.Files {
		file := pass.Fset.File(syntax.Package)
		for line := range file.LineCount() {
			start := file.LineStart(line + 1)
			at := file.Position(start)
			l.lines[l.line(at.Filename, at.Line)] = start
		}
	}
	return l
}

func (l *locator) line(file string, line int) report.Position {
	if !filepath.IsAbs(file) {
		file = filepath.Join(l.dir, file)
	}
	return report.Position{File: filepath.Clean(file), Line: line}
}

func (l *locator) find(at report.Position) token.Pos {
	start, ok := l.lines[l.line(at.File, at.Line)]
	if !ok {
		return l.pass.Files[0].Package
	}
	file := l.pass.Fset.File(start)
	// The column may be meaningless in generated code.
	if pos := file.Pos(file.Offset(start) + max(at.Column-1, 0)); file.Line(pos) == file.Line(start) {
		return pos
	}
	return start
}
