// Package codetest builds small packages for tests.
package codetest

import (
	"go/ast"
	"go/parser"
	"go/token"
	"go/types"
	"testing"

	"golang.org/x/tools/go/ssa"

	"github.com/pincer/pincer/internal/frontend/golang/code"
	"github.com/pincer/pincer/internal/frontend/golang/lift"
	"github.com/pincer/pincer/internal/frontend/golang/loader"
)

// A Package is one file in lifted SSA form.
type Package struct {
	*ssa.Package
	Source *loader.Source
	// Functions has those that are declared, methods aside, and their literals.
	Functions []*ssa.Function
}

type onlyUnsafe struct{}

func (onlyUnsafe) Import(string) (*types.Package, error) { return types.Unsafe, nil }

// Build returns the package with the given declarations, which may import unsafe.
func Build(t *testing.T, declarations string) *Package {
	t.Helper()
	source := &loader.Source{Fset: token.NewFileSet(), Sizes: types.SizesFor("gc", "amd64"), Info: &types.Info{
		Types: map[ast.Expr]types.TypeAndValue{}, Defs: map[*ast.Ident]types.Object{}, Uses: map[*ast.Ident]types.Object{},
		Implicits: map[ast.Node]types.Object{}, Instances: map[*ast.Ident]types.Instance{},
		Selections: map[*ast.SelectorExpr]*types.Selection{}, FileVersions: map[*ast.File]string{},
	}}
	file, err := parser.ParseFile(source.Fset, "p.go", "package p; "+declarations, parser.SkipObjectResolution)
	if err != nil {
		t.Fatal(err)
	}
	source.Files = []*ast.File{file}
	if source.Types, err = (&types.Config{Importer: onlyUnsafe{}}).Check("p", source.Fset, source.Files, source.Info); err != nil {
		t.Fatal(err)
	}
	p := &Package{Package: code.Build(source), Source: source}
	for _, name := range source.Types.Scope().Names() {
		if f := p.Func(name); f != nil {
			p.add(t, f)
		}
	}
	return p
}

func (p *Package) add(t *testing.T, f *ssa.Function) {
	if _, err := lift.Function(f, code.OnlyReads); err != nil {
		t.Fatal(err)
	}
	p.Functions = append(p.Functions, f)
	for _, literal := range f.AnonFuncs {
		p.add(t, literal)
	}
}
