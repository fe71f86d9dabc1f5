package goaudit

import (
	"fmt"
	"go/ast"
	"go/token"
	"go/types"
	"maps"
	"regexp"
	"slices"
	"strings"

	"golang.org/x/tools/go/packages"

	"github.com/pincer/pincer/internal/oracle/claim"
	"github.com/pincer/pincer/report"
)

// kept holds the invariants of a package's types and variables, by what is declared at their positions.
type kept map[types.Object]*claim.Site

// findKept finds those invariants in the plans of a package's files.
func findKept(p *packages.Package, plans map[string]*plan) kept {
	found := kept{}
	for name, object := range p.TypesInfo.Defs {
		at := p.Fset.Position(name.Pos())
		if plan := plans[at.Filename]; plan != nil && object != nil {
			if site := plan.sites[place{string(report.Type), at.Line, at.Column}]; site != nil {
				found[object] = site
			}
		}
	}
	return found
}

// maxPath is the number of fields through which a parameter may lead to an instance.
const maxPath = 3

// boundary has an exported function evaluate the invariants when other code calls it, and again when it
// returns or panics: those of the package's variables, and those of all that its parameters lead to.
func (f *file) boundary(function *ast.FuncDecl) {
	if function.Body == nil || !function.Name.IsExported() || len(f.kept) == 0 {
		return
	}
	start := function.Body.Lbrace
	evaluate := func(site *claim.Site, keep string, spell func(name string) string) {
		values := make([]string, len(site.Names))
		for i, name := range site.Names {
			values[i] = "audit_.Try(func() audit_.Value { return audit_.Of(" + spell(name) + ") })"
			if e, err := f.evaluate(start, spell(name)); err != nil || keep == "" && slices.ContainsFunc(e.variables(), isLocal) {
				return // a parameter hides a name
			}
		}
		look := fmt.Sprintf("audit_.At(%d, %s)", site.ID, strings.Join(values, ", "))
		f.insert(start+1, "if audit_.Due(%d) && audit_.IsFromOutside() { %s%s; defer func() { %[3]s }() }; ", site.ID, keep, look)
		site.Instrument()
	}
	for _, object := range slices.SortedFunc(maps.Keys(f.kept), func(a, b types.Object) int { return int(a.Pos() - b.Pos()) }) {
		if _, isVariable := object.(*types.Var); isVariable && !f.isInTest(start) && !f.isInTest(object.Pos()) {
			evaluate(f.kept[object], "", func(name string) string { return name })
		}
	}
	signature := f.TypesInfo.Defs[function.Name].Type().(*types.Signature)
	for _, v := range append(slices.Collect(signature.Params().Variables()), signature.Recv()) {
		if v == nil || v.Name() == "" || v.Name() == "_" {
			continue
		}
		f.reach(v.Name(), v.Type(), maxPath, func(path string, site *claim.Site) {
			evaluate(site, fmt.Sprintf("%s := %[1]s; ", v.Name()), func(name string) string { return fieldName.ReplaceAllString(name, path+".$1$2") })
		})
	}
}

// isInTest reports whether a position is in a file that importers of the package do not get.
func (f *file) isInTest(pos token.Pos) bool {
	return strings.HasSuffix(f.Fset.File(pos).Name(), "_test.go")
}

var fieldName = regexp.MustCompile(`([\pL\d_]+)(\)?)$`)

func isLocal(v *types.Var) bool { return v.Kind() != types.PackageVar }

// reach calls see with each instance that an expression of type t is or leads to.
func (f *file) reach(path string, t types.Type, depth int, see func(path string, site *claim.Site)) {
	if pointer, ok := types.Unalias(t).(*types.Pointer); ok {
		t = pointer.Elem()
	}
	named, ok := types.Unalias(t).(*types.Named)
	if !ok || named.Obj().Pkg() != f.Types {
		return
	}
	if site := f.kept[named.Origin().Obj()]; site != nil {
		see(path, site)
	}
	if fields, ok := named.Underlying().(*types.Struct); ok && depth > 0 {
		for field := range fields.Fields() {
			if field.Name() != "_" && field.Pkg() == f.Types {
				f.reach(path+"."+field.Name(), field.Type(), depth-1, see)
			}
		}
	}
}
