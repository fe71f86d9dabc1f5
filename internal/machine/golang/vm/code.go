package vm

import (
	"go/ast"
	"go/token"
	"go/types"
	"maps"
	"slices"
	"strconv"

	"golang.org/x/tools/go/ssa"

	"github.com/pincer/pincer/internal/frontend/golang/loader"
	"github.com/pincer/pincer/internal/tuning"
)

// A Code is the SSA form of one package. Machines share it, and do not change it. Each has types
// of its own, so they are linked by name.
type Code struct {
	pkg   *ssa.Package
	sizes types.Sizes
	// The starters initialize the package, in order.
	starters []starter
}

// A starter is an init function, or the initializer of some variables.
type starter struct {
	*ssa.Function
	variables []*types.Var
	// lazy is set if it makes no difference when it runs.
	lazy bool
}

// Types returns the package's declarations.
func (c *Code) Types() *types.Package { return c.pkg.Pkg }

// Build returns the code of a package, or nil if there is none to be had.
func Build(source *loader.Source) (code *Code) {
	defer func() {
		if recover() != nil {
			code = nil
		}
	}()
	if source.HasExperiment("loopvar") {
		return nil
	}
	program := ssa.NewProgram(source.Fset, ssa.BareInits|ssa.BuildSerially)
	for _, imported := range source.Types.Imports() {
		program.CreatePackage(imported, nil, nil, true)
	}
	info := *source.Info // other analyzers may share its maps
	info.Defs, info.FileVersions, info.InitOrder = maps.Clone(info.Defs), map[*ast.File]string{}, nil
	var files []*ast.File
	for _, file := range source.Files {
		files = append(files, withoutGiants(file))
		info.FileVersions[files[len(files)-1]] = source.Info.FileVersions[file]
	}
	initializers := initializerFile(source, &info)
	info.FileVersions[initializers] = source.Types.GoVersion()
	code = &Code{pkg: program.CreatePackage(source.Types, append(files, initializers), &info, false), sizes: source.Sizes}
	code.pkg.Build()

	hasInit := code.pkg.Func("init#1") != nil
	for i, in := range source.Info.InitOrder {
		code.starters = append(code.starters, starter{code.pkg.Func(initializerName(i)), in.Lhs, canWait(source, in, hasInit)})
	}
	for i := 1; code.pkg.Func("init#"+strconv.Itoa(i)) != nil; i++ {
		code.starters = append(code.starters, starter{Function: code.pkg.Func("init#" + strconv.Itoa(i))})
	}
	return code
}

// withoutGiants leaves out the bodies on which go/ssa would take quadratic time.
func withoutGiants(file *ast.File) *ast.File {
	short := *file
	short.Decls = slices.Clone(file.Decls)
	for i, decl := range file.Decls {
		if f, ok := decl.(*ast.FuncDecl); ok && f.End()-f.Pos() > tuning.GiantFunction {
			short.Decls[i] = &ast.FuncDecl{Recv: f.Recv, Name: f.Name, Type: f.Type}
		}
	}
	return &short
}

func initializerName(i int) string { return "var#" + strconv.Itoa(i) }

// initializerFile makes a function of each initializer, so that those which a run needs can run alone.
func initializerFile(source *loader.Source, info *types.Info) *ast.File {
	names := map[types.Object]*ast.Ident{}
	for _, file := range source.Files {
		for _, decl := range file.Decls {
			if decl, ok := decl.(*ast.GenDecl); ok && decl.Tok == token.VAR {
				for _, spec := range decl.Specs {
					for _, name := range spec.(*ast.ValueSpec).Names {
						names[info.Defs[name]] = name
					}
				}
			}
		}
	}
	file := &ast.File{Name: ast.NewIdent(source.Types.Name())}
	for i, in := range source.Info.InitOrder {
		assign := &ast.AssignStmt{Tok: token.ASSIGN, Rhs: []ast.Expr{in.Rhs}}
		for _, v := range in.Lhs {
			assign.Lhs = append(assign.Lhs, names[v])
		}
		name := ast.NewIdent(initializerName(i))
		info.Defs[name] = types.NewFunc(token.NoPos, source.Types, name.Name, types.NewSignatureType(nil, nil, nil, nil, nil, false))
		file.Decls = append(file.Decls, &ast.FuncDecl{
			Name: name, Type: &ast.FuncType{Params: &ast.FieldList{}}, Body: &ast.BlockStmt{List: []ast.Stmt{assign}},
		})
	}
	return file
}

// canWait reports whether an initializer calls none of the package's code, and reads nothing that an init function may write.
func canWait(source *loader.Source, in *types.Initializer, hasInit bool) bool {
	waits := true
	ast.Inspect(in.Rhs, func(node ast.Node) bool {
		switch node := node.(type) {
		case *ast.FuncLit:
			return false
		case *ast.CallExpr:
			callee := source.Info.Types[node.Fun]
			selector, _ := node.Fun.(*ast.SelectorExpr)
			isImported := selector != nil && source.Info.Selections[selector] == nil
			waits = waits && (callee.IsType() || callee.IsBuiltin() || isImported)
		case *ast.Ident:
			v, ok := source.Info.Uses[node].(*types.Var)
			waits = waits && (!ok || !hasInit || v.Parent() != source.Types.Scope())
		}
		return waits
	})
	return waits
}

// declared returns the function, or the method of a named type, with a name.
func (c *Code) declared(receiver, name string) *ssa.Function {
	if receiver == "" {
		return c.pkg.Func(name)
	}
	if t := c.pkg.Type(receiver); t != nil {
		if named, ok := t.Type().(*types.Named); ok {
			for method := range named.Methods() {
				if method.Name() == name {
					return c.pkg.Prog.FuncValue(method)
				}
			}
		}
	}
	return nil
}
