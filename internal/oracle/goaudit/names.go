package goaudit

import (
	"errors"
	"fmt"
	"go/ast"
	"go/token"
	"go/types"
	"regexp"
	"slices"
	"strings"

	"golang.org/x/tools/go/packages"

	"github.com/pincer/pincer/internal/oracle/claim"
)

const unknownValue = "audit_.Value{}"

// A reading is code that gives the value of a name, and the variables that it mentions.
type reading struct {
	code      string
	variables []*types.Var
}

// read resolves Names[i] of a site, which is spelled as text, in the scope at pos.
func (f *file) read(site *claim.Site, i int, text string, pos token.Pos) reading {
	text = qualified.ReplaceAllStringFunc(text, func(name string) string { return f.unhide(name, pos) })
	e, err := f.evaluate(pos, text)
	if err != nil {
		if reason := f.obstacle(e, pos); reason != "" {
			site.OmitName(i, reason)
		} else {
			site.Misname(i, message(err))
		}
		return reading{code: unknownValue}
	}
	r := reading{unknownValue, e.variables()}
	t := e.info.TypeOf(e.syntax)
	_, isParameter := types.Unalias(t).(*types.TypeParam)
	switch {
	case always(t, types.IsInteger):
		r.code = "audit_.Of(" + text + ")"
	case always(t, types.IsBoolean):
		r.code = "audit_.Truth(" + text + ")"
	case isParameter:
		site.OmitName(i, notInteger)
	default:
		site.Misname(i, "it is of type "+t.String())
	}
	if strings.ContainsAny(text, ".[*") {
		r.code = "audit_.Try(func() audit_.Value { return " + r.code + " })"
	}
	return r
}

var qualified = regexp.MustCompile(`\.?\w+\.\w+`)

// unhide returns code for a variable of the package that a report qualifies because its name is
// declared again. It returns any other name as it is.
func (f *file) unhide(name string, pos token.Pos) string {
	qualifier, bare, _ := strings.Cut(name, ".")
	global, isVariable := f.Types.Scope().Lookup(bare).(*types.Var)
	_, declared := f.Types.Scope().Innermost(pos).LookupParent(qualifier, pos)
	if qualifier != f.Name || !isVariable || declared != nil {
		return name
	}
	// The position tells this file's pointer from those of the others.
	pointer := types.NewVar(token.NoPos, f.Types, fmt.Sprintf("audit_%s_%d", bare, f.syntax.Pos()), types.NewPointer(global.Type()))
	if f.Types.Scope().Lookup(pointer.Name()) == nil {
		f.Types.Scope().Insert(pointer)
		f.appendix += fmt.Sprintf("var %s = &%s\n", pointer.Name(), bare)
	}
	return "(*" + pointer.Name() + ")"
}

func message(err error) string {
	if problem, ok := errors.AsType[types.Error](err); ok {
		return problem.Msg
	}
	return err.Error()
}

// obstacle says why a name that a reader would understand does not compile, if that is so.
func (f *file) obstacle(e expression, pos token.Pos) string {
	if e.syntax == nil {
		return ""
	}
	for node := range ast.Preorder(e.syntax) {
		switch node := node.(type) {
		case *ast.CallExpr:
			if name, ok := node.Fun.(*ast.Ident); ok && f.isRedeclared(name.Name, pos) {
				return redeclared
			}
		case *ast.SelectorExpr:
			if holder := e.info.TypeOf(node.X); holder != nil && f.hasForeignField(holder, node.Sel.Name) {
				return "a field is private to another package"
			}
			if qualifier, ok := node.X.(*ast.Ident); ok && f.reachesGlobal(qualifier.Name, node.Sel.Name) {
				return "a variable is private to another package, or that is not imported"
			}
		}
	}
	return ""
}

const redeclared = "len or cap is redeclared"

func (f *file) isRedeclared(builtin string, pos token.Pos) bool {
	_, object := f.Types.Scope().Innermost(pos).LookupParent(builtin, pos)
	return object != types.Universe.Lookup(builtin)
}

func (f *file) hasForeignField(holder types.Type, name string) bool {
	structure, ok := pointee(holder).(*types.Struct)
	return ok && slices.ContainsFunc(slices.Collect(structure.Fields()), func(field *types.Var) bool {
		return field.Name() == name && !field.Exported() && field.Pkg() != f.Types
	})
}

// reachesGlobal reports whether a package that this one depends on has a given name and a given variable.
func (f *file) reachesGlobal(packageName, variable string) bool {
	for p := range packages.Postorder([]*packages.Package{f.Package}) {
		if _, ok := p.Types.Scope().Lookup(variable).(*types.Var); ok && p != f.Package && p.Name == packageName {
			return true
		}
	}
	return false
}
