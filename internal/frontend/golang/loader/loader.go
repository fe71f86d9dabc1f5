// Package loader finds Go packages as the go command does, and type-checks them one at a time.
//
// Listing reads no source. A package is parsed only when it is checked, against
// the declarations of its imports, which are checked once, without their function
// bodies, and shared. So nothing has to be compiled, and the syntax of a package is
// garbage as soon as its user drops it.
package loader

import (
	"cmp"
	"context"
	"crypto/sha256"
	"errors"
	"fmt"
	"go/token"
	"go/types"
	"os/exec"
	"strings"
	"sync"

	"golang.org/x/tools/go/packages"
)

// A Config says how patterns are read. GOOS, GOARCH, GOFLAGS and the like come from the environment.
type Config struct {
	Dir   string   // where the go command runs; empty for the working directory
	Tags  []string // build tags
	Tests bool     // whether test files belong to their packages
	// Overlay, unless it is empty, adds to that of GOFLAGS. It deletes no file.
	Overlay Overlay
}

// A Package is a node of the import graph. Its methods may be called concurrently.
type Package struct {
	// ID tells a package from its variant that is compiled for a test.
	ID string
	// Path is the import path.
	Path string
	// Matched is set if a pattern names the package, and Imported if another package imports it.
	Matched, Imported bool

	listed      *packages.Package
	imports     map[string]*Package
	fset        *token.FileSet
	environment *environment

	declarations        func() (*types.Package, []Error)
	digest, fingerprint func() [sha256.Size]byte
}

// Packages returns the packages that match the patterns, each after those it imports.
func Packages(ctx context.Context, config Config, patterns ...string) ([]*Package, error) {
	environment, err := readEnvironment(ctx, config.Dir)
	if err != nil {
		return nil, err
	}
	query := &packages.Config{
		Context: ctx,
		Dir:     config.Dir,
		Tests:   config.Tests,
		Mode: packages.NeedName | packages.NeedFiles | packages.NeedCompiledGoFiles | packages.NeedImports |
			packages.NeedDeps | packages.NeedModule | packages.NeedTypesSizes | packages.NeedForTest,
	}
	if len(config.Tags) > 0 {
		query.BuildFlags = []string{"-tags=" + strings.Join(config.Tags, ",")}
	}
	if len(config.Overlay) > 0 {
		if query.Overlay, err = environment.addOverlay(config.Overlay); err != nil {
			return nil, err
		}
	}
	matched, err := packages.Load(query, patterns...)
	if err != nil {
		return nil, commandError(err)
	}
	if len(matched) == 0 {
		return nil, fmt.Errorf("no Go package matches %s", strings.Join(patterns, " "))
	}
	wanted := withoutDuplicates(matched)

	fset := token.NewFileSet()
	nodes := map[*packages.Package]*Package{}
	var roots []*Package
	for listed := range packages.Postorder(matched) {
		p := newPackage(listed, fset, nodes)
		p.environment, nodes[listed] = environment, p
		if p.Matched = wanted[listed]; p.Matched {
			roots = append(roots, p)
		}
	}
	return roots, nil
}

// commandError keeps only what the go command itself said.
func commandError(err error) error {
	if _, missing := exec.LookPath("go"); missing != nil {
		return errors.New("the go command is not on PATH, and Go packages cannot be found without it")
	}
	if _, said, ok := strings.Cut(err.Error(), "stderr: "); ok && strings.TrimSpace(said) != "" {
		return errors.New(strings.TrimSpace(said))
	}
	return err
}

// withoutDuplicates leaves out the generated main package of each test, and each
// package whose files are all in its test variant.
func withoutDuplicates(matched []*packages.Package) map[*packages.Package]bool {
	redundant := map[string]bool{}
	for _, p := range matched {
		if p.ForTest != "" {
			redundant[p.ForTest+".test"] = true
			redundant[p.PkgPath] = true
		}
	}
	wanted := map[*packages.Package]bool{}
	for _, p := range matched {
		wanted[p] = !redundant[p.ID]
	}
	return wanted
}

func newPackage(listed *packages.Package, fset *token.FileSet, nodes map[*packages.Package]*Package) *Package {
	p := &Package{ID: listed.ID, Path: listed.PkgPath, listed: listed, fset: fset, imports: map[string]*Package{}}
	if p.Path == "" {
		p.Path = p.ID
	}
	for path, imported := range listed.Imports {
		if node := nodes[imported]; node != nil {
			p.imports[path], node.Imported = node, true
		}
	}
	p.declarations = sync.OnceValues(p.checkDeclarations)
	p.digest, p.fingerprint = sync.OnceValue(p.hashPlaces), sync.OnceValue(p.hashContents)
	return p
}

// Dependency returns the package with this import path that p imports, directly or not, or nil.
func (p *Package) Dependency(path string) *Package {
	seen := map[*Package]bool{p: true}
	for queue := []*Package{p}; len(queue) > 0; queue = queue[1:] {
		for _, q := range queue[0].imports {
			if q.Path == path {
				return q
			}
			if !seen[q] {
				seen[q] = true
				queue = append(queue, q)
			}
		}
	}
	return nil
}

// goVersion returns the language version, or nothing for the newest.
func (p *Package) goVersion() string {
	if m := p.listed.Module; m != nil {
		return "go" + cmp.Or(m.GoVersion, "1.16") // as the go command assumes
	}
	return ""
}
