// Package goaudit turns the invariants and proofs of a report on Go packages into run-time
// assertions, and runs the packages' tests with them. The files on disk stay as they are.
package goaudit

import (
	"context"
	"embed"
	"encoding/json"
	"errors"
	"fmt"
	"go/version"
	"io/fs"
	"path"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"golang.org/x/tools/go/packages"

	"github.com/pincer/pincer/internal/oracle/claim"
	"github.com/pincer/pincer/internal/oracle/workdir"
	"github.com/pincer/pincer/report"
)

//go:embed probe/facts.go probe/checks.go
var probeFiles embed.FS

// An Audit is of packages of one module, or of the standard library.
type Audit struct {
	// Dir and Patterns are those of the analysis. That must have included the test files, if tests are run.
	Dir      workdir.Dir
	Patterns []string
	// Command has the arguments of the go command that runs the code, such as "test", "-v", "./...".
	// It must show what the code prints to standard error.
	Command []string
	// Scratch is an empty folder.
	Scratch workdir.Dir
}

var brokenBuild = regexp.MustCompile(`(?m)^# .*\n(?:\S*\.go:\d+.*\n)+|^FAIL\s.*\[(?:build|setup) failed\]$`)

// Run returns the report's claims with what became of them, and the command's output. Tests may fail: they
// count allocations, or compare the output of a child. That costs coverage, but contradicts nothing.
func (a Audit) Run(ctx context.Context, r *report.Report) (*claim.Ledger, string, error) {
	ledger := claim.Open(r)
	flags, err := a.instrument(ctx, r, ledger)
	if err != nil {
		return nil, "", err
	}
	out, err := a.Dir.Run(ctx, "go", slices.Concat(a.Command[:1], flags, a.Command[1:])...)
	if problems := brokenBuild.FindAllString(out, -1); problems != nil {
		return nil, out, fmt.Errorf("the instrumented code does not build:\n%s", strings.Join(problems, "\n"))
	}
	if err != nil && !strings.Contains(out, "audit: ") {
		return nil, out, err
	}
	ledger.Read(out)
	return ledger, out, nil
}

// instrument writes an overlay, and returns the flags with which the go command uses it.
func (a Audit) instrument(ctx context.Context, r *report.Report, ledger *claim.Ledger) ([]string, error) {
	plans, err := a.plan(r, ledger)
	if err != nil {
		return nil, err
	}
	loaded, err := a.load(ctx, plans)
	if err != nil {
		return nil, err
	}
	home, err := a.homeOf(ctx, loaded)
	if err != nil {
		return nil, err
	}
	overlay := map[string]string{}
	for _, p := range loaded {
		kept := findKept(p, plans)
		for _, syntax := range p.Syntax {
			name := p.Fset.File(syntax.Pos()).Name()
			if plan := plans[name]; plan != nil && home.belowProbe[p.PkgPath] {
				plan.omit("the run-time system needs its package")
			} else if plan != nil {
				overlay[name] = newFile(p, syntax, plan, kept).instrument(home.importPath)
			}
			delete(plans, name)
		}
	}
	for _, plan := range plans {
		plan.omit("the compiler does not read its file as it stands")
	}
	if err := addProbe(overlay, home.dir, ledger); err != nil {
		return nil, err
	}
	return append(home.flags, "-overlay", a.Scratch.Path("overlay.json")), a.writeOverlay(overlay)
}

// A home is the place that package probe gets. It is not internal, since parts of crypto may import nothing that is.
type home struct {
	dir, importPath string
	belowProbe      map[string]bool
	flags           []string
}

func (a Audit) homeOf(ctx context.Context, loaded []*packages.Package) (home, error) {
	h := home{importPath: "auditprobe", belowProbe: map[string]bool{}}
	module := loaded[0].Module
	if slices.ContainsFunc(loaded, func(p *packages.Package) bool { return modulePath(p) != modulePath(loaded[0]) }) {
		return h, errors.New("the packages are of several modules")
	}
	if module != nil {
		h.dir, h.importPath = filepath.Join(module.Dir, h.importPath), path.Join(module.Path, h.importPath)
		if version.Compare("go"+module.GoVersion, "go1.21") < 0 {
			// The assertions are generic. Go 1.21 changes the meaning of no older program.
			h.flags = []string{"-gcflags=" + module.Path + "/...=-lang=go1.21"}
		}
		return h, nil
	}
	root, err := a.Dir.Run(ctx, "go", "env", "GOROOT")
	if err != nil {
		return h, err
	}
	h.dir = filepath.Join(strings.TrimSpace(root), "src", h.importPath)
	needed, err := a.Dir.Run(ctx, "go", "list", "-deps", "runtime", "math/bits")
	for name := range strings.FieldsSeq(needed) {
		h.belowProbe[name] = true
	}
	return h, err
}

func modulePath(p *packages.Package) string {
	if p.Module == nil {
		return ""
	}
	return p.Module.Path
}

func addProbe(overlay map[string]string, dir string, ledger *claim.Ledger) error {
	code, starts := ledger.Code()
	overlay[filepath.Join(dir, "table.go")] = fmt.Sprintf(
		"package probe\nvar code = %#v\nvar starts = %#v\nvar visits [%d]uint32\nvar states [%d]state\n", code, starts, len(starts), ledger.IDs())
	names, err := fs.Glob(probeFiles, "probe/*")
	for _, name := range names {
		text, problem := probeFiles.ReadFile(name)
		overlay[filepath.Join(dir, path.Base(name))], err = string(text), errors.Join(err, problem)
	}
	return err
}

func (a Audit) writeOverlay(overlay map[string]string) error {
	files, replaced := map[string]string{}, map[string]string{}
	for name, text := range overlay {
		copied := strings.TrimPrefix(name, filepath.VolumeName(name))
		files[copied], replaced[name] = text, a.Scratch.Path(copied)
	}
	encoded, err := json.Marshal(struct{ Replace map[string]string }{replaced})
	files["overlay.json"] = string(encoded)
	return errors.Join(err, a.Scratch.Write(files))
}
