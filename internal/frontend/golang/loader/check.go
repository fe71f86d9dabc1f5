package loader

import (
	"errors"
	"fmt"
	"go/ast"
	"go/parser"
	"go/scanner"
	"go/token"
	"go/types"
	"strconv"
	"strings"
)

// maxErrors is the number of errors in one package after which the compiler, too, stops.
const maxErrors = 10

// A Source is a package that compiles, with its syntax and types.
type Source struct {
	Fset  *token.FileSet
	Files []*ast.File
	Types *types.Package
	Info  *types.Info
	Sizes types.Sizes
	// OtherFiles are the paths of the files that are not Go, such as assembly.
	OtherFiles []string
	Overlay    Overlay
	// Experiments is the value of GOEXPERIMENT, and Arch that of GOARCH.
	Experiments, Arch string
}

// An Error says why a package does not compile. Its position may be missing.
type Error struct {
	Position token.Position
	Message  string
	// inherited is set if the fault is in an imported package.
	inherited bool
}

// Check parses and type-checks p, anew on each call. It returns a source or errors, never both.
func (p *Package) Check() (*Source, []Error) {
	source := &Source{
		Fset: p.fset, Sizes: p.listed.TypesSizes, OtherFiles: p.listed.OtherFiles,
		Overlay: p.environment.overlay, Experiments: p.environment.GOEXPERIMENT, Arch: p.environment.GOARCH,
		Info: &types.Info{
			Types:        map[ast.Expr]types.TypeAndValue{},
			Defs:         map[*ast.Ident]types.Object{},
			Uses:         map[*ast.Ident]types.Object{},
			Implicits:    map[ast.Node]types.Object{},
			Instances:    map[*ast.Ident]types.Instance{},
			Selections:   map[*ast.SelectorExpr]*types.Selection{},
			FileVersions: map[*ast.File]string{},
		},
	}
	var errs []Error
	if source.Types, source.Files, errs = p.check(source.Info); errs != nil {
		return nil, errs
	}
	return source, nil
}

func (p *Package) checkDeclarations() (*types.Package, []Error) {
	pkg, _, errs := p.check(nil)
	return pkg, errs
}

// check skips function bodies if there is no info to fill.
func (p *Package) check(info *types.Info) (*types.Package, []*ast.File, []Error) {
	if p.Path == "unsafe" {
		return types.Unsafe, nil, nil
	}
	files, errs := p.parse(info != nil)
	if errs == nil {
		errs = p.listErrors()
	}
	if errs == nil {
		errs = p.importErrors(files)
	}
	if errs != nil {
		return nil, nil, errs[:min(len(errs), maxErrors)]
	}
	config := types.Config{
		IgnoreFuncBodies: info == nil,
		GoVersion:        p.goVersion(),
		Sizes:            p.listed.TypesSizes,
		Importer:         importer{p},
		Error:            func(err error) { errs = appendTypeError(errs, err) },
	}
	pkg, _ := config.Check(p.Path, p.fset, files, info) // config.Error has seen every error
	if errs != nil {
		return nil, nil, errs[:min(len(errs), maxErrors)]
	}
	return pkg, files, nil
}

func (p *Package) parse(whole bool) (files []*ast.File, errs []Error) {
	mode := parser.SkipObjectResolution
	if whole {
		mode |= parser.ParseComments
	}
	for _, name := range p.listed.CompiledGoFiles {
		text, err := p.environment.overlay.ReadFile(name)
		if err != nil {
			errs = append(errs, Error{Message: err.Error()})
			continue
		}
		file, err := parser.ParseFile(p.fset, name, text, mode)
		var list scanner.ErrorList
		switch {
		case errors.As(err, &list):
			for _, e := range list {
				errs = append(errs, Error{Position: e.Pos, Message: "syntax error: " + e.Msg})
			}
		case err != nil:
			errs = append(errs, Error{Message: err.Error()})
		case whole:
			files = append(files, file)
		default:
			p.dropBodies(file)
			files = append(files, file)
		}
	}
	return files, errs
}

func (p *Package) listErrors() (errs []Error) {
	for _, e := range p.listed.Errors {
		errs = append(errs, Error{Position: parsePosition(e.Pos), Message: strings.TrimSpace(e.Msg)})
	}
	return errs
}

// importErrors returns the first error of the first import whose declarations are broken.
func (p *Package) importErrors(files []*ast.File) []Error {
	for _, path := range importsOf(files) {
		if p.imports[path] == nil {
			continue // the type checker says so
		}
		if _, errs := p.imports[path].declarations(); errs != nil {
			first := errs[0]
			if !first.inherited {
				first.Message, first.inherited = "could not import "+path+": "+first.Message, true
			}
			return []Error{first}
		}
	}
	return nil
}

// appendTypeError joins a continuation, which go/types starts with a tab, to the error before it.
func appendTypeError(errs []Error, err error) []Error {
	var e types.Error
	if !errors.As(err, &e) {
		return append(errs, Error{Message: err.Error()})
	}
	position := e.Fset.Position(e.Pos)
	if note, ok := strings.CutPrefix(e.Msg, "\t"); ok && len(errs) > 0 {
		errs[len(errs)-1].Message += fmt.Sprintf(" (%s: %s)", position, note)
		return errs
	}
	return append(errs, Error{Position: position, Message: e.Msg})
}

// parsePosition reads "file:line:column", "file:line" or "file".
func parsePosition(text string) token.Position {
	position := token.Position{Filename: text}
	for range 2 {
		colon := strings.LastIndexByte(position.Filename, ':')
		n, err := strconv.Atoi(position.Filename[colon+1:])
		if colon < 0 || err != nil {
			break
		}
		position = token.Position{Filename: position.Filename[:colon], Line: n, Column: position.Line}
	}
	return position
}

type importer struct{ from *Package }

func (i importer) Import(path string) (*types.Package, error) {
	if path == "unsafe" {
		return types.Unsafe, nil
	}
	if imported := i.from.imports[path]; imported != nil {
		if pkg, _ := imported.declarations(); pkg != nil {
			return pkg, nil
		}
	}
	return nil, errors.New("the go command does not list it")
}
