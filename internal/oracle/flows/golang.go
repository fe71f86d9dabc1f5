package flows

import (
	"context"
	_ "embed"
	"encoding/json"
	"fmt"
	"go/ast"
	"go/token"
	"go/types"
	"os"
	"path/filepath"
	"slices"

	"github.com/pincer/pincer/internal/oracle/splice"
	"github.com/pincer/pincer/internal/oracle/workdir"
	"github.com/pincer/pincer/report"
)

//go:embed runtime/flows.go.txt
var goRuntime string

// A Package is one of Go, with its types.
type Package struct {
	Fset  *token.FileSet
	Files []*ast.File
	Info  *types.Info
}

// ObserveGo runs the tests of a package, and returns the flows of integers in fields, in elements and behind
// pointers. Tests may fail: they count allocations.
func ObserveGo(ctx context.Context, source Package, scratch workdir.Dir) (flows []Flow, err error) {
	w, files, replaced := &wrapper{Package: source}, map[string]string{}, map[string]string{}
	var dir string
	for _, syntax := range source.Files {
		name := source.Fset.File(syntax.Pos()).Name()
		text, err := os.ReadFile(name)
		if err != nil {
			return nil, err
		}
		dir, files[filepath.Base(name)] = filepath.Dir(name), w.wrap(syntax, string(text))
	}
	files["zflows.go"] = "package " + source.Files[0].Name.Name + "\n" + goRuntime
	for name := range files {
		replaced[filepath.Join(dir, name)] = scratch.Path(name)
	}
	overlay, err := json.Marshal(struct{ Replace map[string]string }{replaced})
	if err != nil {
		return nil, err
	}
	files["overlay.json"] = string(overlay)
	if err := scratch.Write(files); err != nil {
		return nil, err
	}
	out, err := workdir.Dir(dir).Run(ctx, "go", "test", "-short", "-v", "-vet=off", "-overlay", scratch.Path("overlay.json"), ".")
	for _, m := range event.FindAllStringSubmatch(out, -1) {
		flows, err = append(flows, Flow{w.positions[number(m[2])], w.positions[number(m[3])]}), nil
	}
	return flows, err
}

// A wrapper has each access pass its address to a hook, along with the number of its position.
type wrapper struct {
	Package
	positions []report.Position
}

func (w *wrapper) wrap(syntax *ast.File, text string) string {
	var edits splice.Edits
	file := w.Fset.File(syntax.Pos())
	ast.PreorderStack(syntax, nil, func(n ast.Node, around []ast.Node) bool {
		e, ok := n.(ast.Expr)
		if !ok {
			return true
		}
		if at, hook := w.accessAt(e), hookFor(e, around[len(around)-1]); at.IsValid() && hook != "" {
			edits.Wrap(file.Offset(e.Pos()), file.Offset(e.End()), fmt.Sprintf("(*%s(%d, &", hook, len(w.positions)), "))")
			p := file.Position(at)
			w.positions = append(w.positions, report.Position{File: p.Filename, Line: p.Line, Column: p.Column})
		}
		return w.Info.Types[e].Value == nil // a constant such as unsafe.Offsetof(x.f) is not evaluated
	})
	return edits.Apply(text, func(_ int, added string) string { return added })
}

// accessAt returns the position of the last step to an integer in memory, if e is one.
func (w *wrapper) accessAt(e ast.Expr) token.Pos {
	known := w.Info.Types[e]
	if !known.Addressable() {
		return token.NoPos
	}
	if basic, ok := known.Type.Underlying().(*types.Basic); !ok || basic.Info()&types.IsInteger == 0 {
		return token.NoPos
	}
	switch e := e.(type) {
	case *ast.SelectorExpr:
		return e.Sel.Pos()
	case *ast.IndexExpr:
		return e.Lbrack
	case *ast.StarExpr:
		return e.Star
	}
	return token.NoPos
}

// hookFor returns nothing where it is not plain that e is read or written.
func hookFor(e ast.Expr, parent ast.Node) string {
	switch parent := parent.(type) {
	case *ast.AssignStmt:
		if slices.Contains(parent.Lhs, e) {
			return "flowsStore"
		}
	case *ast.IncDecStmt:
		return "flowsStore"
	case *ast.UnaryExpr:
		if parent.Op == token.AND {
			return ""
		}
	case *ast.ParenExpr, *ast.SelectorExpr, *ast.RangeStmt:
		return ""
	}
	return "flowsLoad"
}
