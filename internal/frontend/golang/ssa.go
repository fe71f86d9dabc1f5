package golang

import (
	"go/ast"
	"go/types"
	"go/version"
	"maps"

	"golang.org/x/tools/go/ssa"

	"github.com/pincer/pincer/internal/frontend/golang/loader"
	"github.com/pincer/pincer/internal/frontend/golang/shape"
)

func buildSSA(source *loader.Source) *ssa.Package {
	program := ssa.NewProgram(source.Fset, ssa.NaiveForm|ssa.GlobalDebug|ssa.BareInits|ssa.BuildSerially)
	for _, imported := range source.Types.Imports() {
		program.CreatePackage(imported, nil, nil, true)
	}
	info := *source.Info // other analyzers may share its maps
	info.Uses = withoutFoldedLengths(source)
	if source.HasExperiment("loopvar") {
		info.FileVersions = withFreshLoopVariables(info.FileVersions)
	}
	pkg := program.CreatePackage(source.Types, source.Files, &info, false)
	pkg.Build()
	return pkg
}

// withoutFoldedLengths hides from go/ssa each len and cap of an array that is not a constant, by a
// built-in function without a name. It would make a constant of it, and of any conversion of
// that, but with the value that it had before.
func withoutFoldedLengths(source *loader.Source) map[*ast.Ident]types.Object {
	info, hidden := source.Info, map[*ast.Ident]types.Object{}
	for e, known := range info.Types {
		call, ok := e.(*ast.CallExpr)
		if !ok || known.Value != nil || len(call.Args) != 1 {
			continue
		}
		name, _ := ast.Unparen(call.Fun).(*ast.Ident)
		builtin, ok := info.Uses[name].(*types.Builtin)
		if !ok || builtin.Name() != "len" && builtin.Name() != "cap" {
			continue
		}
		if _, _, isArray := shape.ArrayLengths(info.TypeOf(call.Args[0])); isArray {
			hidden[name] = new(types.Builtin)
		}
	}
	if len(hidden) == 0 {
		return info.Uses
	}
	uses := maps.Clone(info.Uses)
	maps.Copy(uses, hidden)
	return uses
}

// withFreshLoopVariables raises each file to the version in which every iteration has variables of its own.
func withFreshLoopVariables(versions map[*ast.File]string) map[*ast.File]string {
	const first = "go1.22"
	raised := maps.Clone(versions)
	for file, v := range versions {
		if v != "" && version.Compare(v, first) < 0 {
			raised[file] = first
		}
	}
	return raised
}
