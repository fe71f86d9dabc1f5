package loader

import (
	"go/ast"
	"go/token"
	"slices"
	"strconv"
)

// dropBodies takes the bodies of functions out of a file, and then the imports that nothing else needs. Most
// packages use the run time and the system in their bodies only, and those two have the most to check.
func (p *Package) dropBodies(file *ast.File) {
	used := map[string]bool{".": true}
	ast.Inspect(file, func(n ast.Node) bool {
		switch n := n.(type) {
		case *ast.FuncDecl:
			if n.Body != nil {
				n.Body.List = nil
			}
		case *ast.SelectorExpr:
			if qualifier, ok := n.X.(*ast.Ident); ok {
				used[qualifier.Name] = true
			}
		}
		return true
	})
	isUnused := func(spec *ast.ImportSpec) bool {
		if spec.Name != nil {
			return !used[spec.Name.Name]
		}
		imported := p.imports[pathOf(spec)]
		return imported != nil && imported.listed.Name != "" && !used[imported.listed.Name]
	}
	file.Imports = slices.DeleteFunc(file.Imports, isUnused)
	file.Decls = slices.DeleteFunc(file.Decls, func(decl ast.Decl) bool {
		group, ok := decl.(*ast.GenDecl)
		if !ok || group.Tok != token.IMPORT {
			return false
		}
		group.Specs = slices.DeleteFunc(group.Specs, func(spec ast.Spec) bool { return isUnused(spec.(*ast.ImportSpec)) })
		return len(group.Specs) == 0
	})
}

func pathOf(spec *ast.ImportSpec) string {
	path, _ := strconv.Unquote(spec.Path.Value) // the parser has read it
	return path
}

// importsOf returns the paths that some files import, in order.
func importsOf(files []*ast.File) (paths []string) {
	for _, file := range files {
		for _, spec := range file.Imports {
			paths = append(paths, pathOf(spec))
		}
	}
	slices.Sort(paths)
	return slices.Compact(paths)
}
