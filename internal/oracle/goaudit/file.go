package goaudit

import (
	"fmt"
	"go/ast"
	"go/parser"
	"go/token"
	"go/types"
	"maps"
	"regexp"
	"slices"

	"golang.org/x/tools/go/packages"

	"github.com/pincer/pincer/internal/oracle/claim"
	"github.com/pincer/pincer/internal/oracle/splice"
	"github.com/pincer/pincer/report"
)

// A file is one that is being instrumented. What it gets has no line breaks, so its lines keep their numbers.
// In that text, package probe is called audit_.
type file struct {
	*packages.Package
	*plan
	syntax *ast.File
	kept   kept
	edits  splice.Edits
	// appendix has further declarations.
	appendix string
}

func newFile(p *packages.Package, syntax *ast.File, plan *plan, kept kept) *file {
	return &file{Package: p, plan: plan, syntax: syntax, kept: kept, appendix: "\nvar _ audit_.Value\n"}
}

// restricted matches the directives of functions that may not grow the stack or call just anything.
var restricted = regexp.MustCompile(`^//go:(nosplit|norace|systemstack|nowritebarrier|cgo_unsafe_args|uintptrkeepalive)`)

func (f *file) instrument(probePath string) string {
	f.insert(f.syntax.Name.End(), "; import audit_ %q", probePath)
	ast.PreorderStack(f.syntax, nil, func(node ast.Node, around []ast.Node) bool {
		switch node := node.(type) {
		case *ast.FuncDecl:
			if node.Doc != nil && slices.ContainsFunc(node.Doc.List, func(c *ast.Comment) bool { return restricted.MatchString(c.Text) }) {
				part := f.within(node)
				part.omit("a directive restricts its function")
				maps.DeleteFunc(f.sites, func(at place, _ *claim.Site) bool { return part.sites[at] != nil })
				return false
			}
			f.exit(f.take(report.Exit, node.Name.Pos()), node.Type, node.Body)
			f.boundary(node)
		case *ast.FuncLit:
			f.exit(f.take(report.Exit, node.Pos()), node.Type, node.Body)
		case *ast.ForStmt:
			f.forLoop(f.take(report.Loop, node.Pos()), node)
		case *ast.RangeStmt:
			if body := f.take(report.Exit, node.Range); body != nil {
				body.Omit("it is of the body of a loop over a function")
			}
			f.rangeLoop(f.take(report.Loop, node.Pos()), node, around)
		case ast.Expr:
			if f.isConstant(node) {
				return false
			}
		}
		f.check(node)
		return true
	})
	for _, declaration := range f.syntax.Decls {
		for _, site := range f.within(declaration).sites {
			if site.Kind == report.Loop && hasGoto(declaration, func(*ast.BranchStmt) bool { return true }) {
				site.Omit("the loop may be made of goto")
			} else if site.Kind == report.Loop {
				site.Misplace("no loop starts here")
			}
		}
	}
	return f.edits.Apply(f.source, func(_ int, text string) string { return text }) + f.appendix
}

// take removes a site from the plan, and returns it or nil.
func (f *file) take(kind report.InvariantKind, pos token.Pos) *claim.Site {
	at := f.place(string(kind), pos)
	defer delete(f.sites, at)
	return f.sites[at]
}

// within returns the part of the plan that lies on the lines of a node.
func (f *file) within(node ast.Node) *plan {
	first, last := f.Fset.Position(node.Pos()).Line, f.Fset.Position(node.End()).Line
	return &plan{sites: onLines(f.sites, first, last), checks: onLines(f.checks, first, last)}
}

func onLines[V any](all map[place]V, first, last int) map[place]V {
	some := map[place]V{}
	for at, v := range all {
		if first <= at.line && at.line <= last {
			some[at] = v
		}
	}
	return some
}

func (f *file) place(kind string, pos token.Pos) place {
	at := f.Fset.Position(pos)
	return place{kind, at.Line, at.Column}
}

func (f *file) offset(pos token.Pos) int { return f.Fset.File(pos).Offset(pos) }

func (f *file) insert(pos token.Pos, format string, args ...any) {
	f.edits.Insert(f.offset(pos), fmt.Sprintf(format, args...))
}

func (f *file) wrap(node ast.Node, before, after string) {
	f.edits.Wrap(f.offset(node.Pos()), f.offset(node.End()), before, after)
}

func (f *file) isConstant(e ast.Expr) bool { return f.TypesInfo.Types[e].Value != nil }

// An expression is text that was type-checked at some position.
type expression struct {
	syntax ast.Expr
	info   *types.Info
}

func (f *file) evaluate(pos token.Pos, text string) (expression, error) {
	syntax, err := parser.ParseExprFrom(f.Fset, "", text, parser.SkipObjectResolution)
	if err != nil {
		return expression{}, err
	}
	e := expression{syntax, &types.Info{Types: map[ast.Expr]types.TypeAndValue{}, Uses: map[*ast.Ident]types.Object{}}}
	return e, types.CheckExpr(f.Fset, f.Types, pos, syntax, e.info)
}

// variables returns those that e mentions, in order and without fields.
func (e expression) variables() (found []*types.Var) {
	for node := range ast.Preorder(e.syntax) {
		name, _ := node.(*ast.Ident)
		if v, ok := e.info.Uses[name].(*types.Var); ok && !v.IsField() {
			found = append(found, v)
		}
	}
	return found
}

// always reports whether t is a basic type of some class, for a type parameter in each instance.
func always(t types.Type, class types.BasicInfo) bool {
	switch t := t.Underlying().(type) {
	case *types.Basic:
		return t.Info()&class != 0
	case *types.Interface:
		return slices.ContainsFunc(slices.Collect(t.EmbeddedTypes()), func(part types.Type) bool { return always(part, class) })
	case *types.Union:
		return !slices.ContainsFunc(slices.Collect(t.Terms()), func(term *types.Term) bool { return !always(term.Type(), class) })
	}
	return false
}

// pointee returns the underlying type of t, or of what it points to.
func pointee(t types.Type) types.Type {
	if pointer, ok := t.Underlying().(*types.Pointer); ok {
		t = pointer.Elem()
	}
	return t.Underlying()
}
