package code

import (
	"go/ast"
	"go/token"
	"go/types"
	"go/version"
	"maps"

	"golang.org/x/tools/go/ssa"

	"github.com/pincer/pincer/internal/frontend/golang/loader"
	"github.com/pincer/pincer/internal/frontend/golang/shape"
)

// Conversion is the name that [Builtin] gives to the conversion of a constant to a type parameter.
const Conversion = "conversion"

// Build returns the naive SSA form of a package, with a body for each instance of its own generic functions.
func Build(source *loader.Source) *ssa.Package {
	program := ssa.NewProgram(source.Fset, ssa.NaiveForm|ssa.GlobalDebug|ssa.BareInits|ssa.BuildSerially|ssa.InstantiateGenerics)
	for _, imported := range source.Types.Imports() {
		program.CreatePackage(imported, nil, nil, true)
	}
	info := *source.Info // other analyzers may share its maps
	hideFromFolding(&info)
	if source.HasExperiment("loopvar") {
		info.FileVersions = withFreshLoopVariables(info.FileVersions)
	}
	pkg := program.CreatePackage(source.Types, source.Files, &info, false)
	pkg.Build()
	return pkg
}

// hideFromFolding keeps go/ssa from making constants of what are none in Go, since it would convert
// them without wrapping or rounding. Each becomes a call of a built-in function that has no name,
// and whose result is named after the operation.
func hideFromFolding(info *types.Info) {
	hidden := map[*ast.CallExpr]string{}
	for e := range info.Types {
		call := unaryCall(info, e)
		if call == nil {
			continue
		}
		if builtin, ok := info.Uses[calledName(call)].(*types.Builtin); ok {
			if _, most, _ := shape.ArrayLengths(info.TypeOf(call.Args[0])); most > 0 && (builtin.Name() == "len" || builtin.Name() == "cap") {
				hidden[call] = builtin.Name()
			}
		} else if inner := unaryCall(info, ast.Unparen(call.Args[0])); inner != nil && info.Types[call.Fun].IsType() &&
			calledName(inner) != nil && info.Types[inner.Fun].IsType() && shape.IsParameter(info.TypeOf(inner)) &&
			shape.MayBe(info.TypeOf(inner), types.IsNumeric) {
			hidden[inner] = Conversion
		}
	}
	maps.DeleteFunc(hidden, func(call *ast.CallExpr, name string) bool {
		return name == Conversion && info.Types[call.Args[0]].Value == nil
	})
	if len(hidden) == 0 {
		return
	}
	info.Uses, info.Types = maps.Clone(info.Uses), maps.Clone(info.Types)
	for call, name := range hidden {
		one := func(name string, e ast.Expr) *types.Tuple {
			return types.NewTuple(types.NewParam(token.NoPos, nil, name, types.Default(info.TypeOf(e))))
		}
		known := types.TypeAndValue{Type: types.NewSignatureType(nil, nil, nil, one("", call.Args[0]), one(name, call), false)}
		info.Uses[calledName(call)], info.Types[call.Fun], info.Types[calledName(call)] = new(types.Builtin), known, known
	}
}

// unaryCall returns e if it is a call or a conversion that has one argument and is no constant.
func unaryCall(info *types.Info, e ast.Expr) *ast.CallExpr {
	if call, ok := e.(*ast.CallExpr); ok && len(call.Args) == 1 && info.Types[call].Value == nil {
		return call
	}
	return nil
}

func calledName(call *ast.CallExpr) *ast.Ident {
	name, _ := ast.Unparen(call.Fun).(*ast.Ident)
	return name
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
