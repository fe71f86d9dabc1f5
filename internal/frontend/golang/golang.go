// Package golang lowers a type-checked Go package, by way of x/tools SSA, to control-flow graphs.
//
// Package lift puts local variables into registers, package shape says which integers stand
// for a value, and package memory which parts of memory are kept in cells. What is left here
// is Go's operations and their checks, the shapes of its loops, the source's names, and who
// may call a function.
//
// Packages are lowered one at a time. What one knows of another is a [Fact] for each function.
package golang

import (
	"cmp"
	"fmt"
	"go/ast"
	"go/token"
	"go/types"
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/pincer/pincer/internal/cfg"
	"github.com/pincer/pincer/internal/frontend/golang/lift"
	"github.com/pincer/pincer/internal/frontend/golang/loader"
	"github.com/pincer/pincer/internal/frontend/golang/memory"
	"github.com/pincer/pincer/internal/frontend/golang/shape"
)

// Options say what to lower.
type Options struct {
	// Facts returns those of an imported package. It may be nil, and may return nil.
	Facts func(path string) Facts
	// Entry names the function at which all runs start, if the package has it.
	Entry string
	// OnlyShared leaves out all that importers do not need.
	OnlyShared bool
}

// A Unit is a lowered package.
type Unit struct {
	// Program has all functions, unless Options.OnlyShared is set.
	Program *cfg.Program
	// Shared has the functions whose summaries importers use, and all that those call.
	Shared *cfg.Program
	Facts  Facts
	// Imports are the paths of the packages whose summaries the programs use.
	Imports []string
}

// A lowerer holds what the functions of one package have in common.
type lowerer struct {
	source  *loader.Source
	options Options
	pkg     *ssa.Package
	layout  *shape.Layout
	memory  *memory.Package
	scopes  *scopes

	// functions are those of the source, in order.
	functions []*ssa.Function
	// unfaithful has those of them whose SSA form does not do what the source does.
	unfaithful map[*ssa.Function]error
	uses       *uses
	constants  *constants
	entry      *ssa.Function

	graphs   map[*ssa.Function]*cfg.Function
	syntaxes map[*ssa.Function]*syntax
	imports  []string
}

// Lower lowers one package. A fault in one function marks that function as skipped.
func Lower(source *loader.Source, options Options) (unit *Unit, err error) {
	defer func() {
		if fault := recover(); fault != nil {
			unit, err = nil, fmt.Errorf("internal error in package %s: %v", source.Types.Path(), fault)
		}
	}()
	p := &lowerer{
		source: source, options: options, pkg: buildSSA(source), layout: shape.NewLayout(source.Sizes), scopes: newScopes(source.Types),
		graphs: map[*ssa.Function]*cfg.Function{}, syntaxes: map[*ssa.Function]*syntax{}, unfaithful: map[*ssa.Function]error{},
	}
	var glue []*ssa.Function
	p.functions, glue = p.findFunctions()
	for _, f := range slices.Concat(p.functions, glue) {
		if err := lift.Function(f); err != nil {
			p.unfaithful[f] = err
		}
	}
	faithful := slices.DeleteFunc(slices.Clone(p.functions), isIntrinsic)
	p.memory = memory.Analyze(faithful, p.layout, p.foreignFootprint, func(global string) bool { return p.uses.sealed[global] })
	p.uses = p.findUses(glue)
	p.constants = p.findConstants()
	p.entry = p.findEntry()

	summarized := p.chooseSummarized()
	needed := p.withCallees(summarized)
	p.lowerAll(func(f *ssa.Function) bool { return !options.OnlyShared || needed[f] })

	facts := p.facts(summarized)
	shared := p.withCallees(slices.DeleteFunc(summarized, func(f *ssa.Function) bool { return facts[f.String()].Body != nil }))
	unit = &Unit{Shared: p.program(func(f *ssa.Function) bool { return shared[f] }), Facts: facts}
	if !options.OnlyShared {
		unit.Program = p.program(p.isReported)
		unit.Program.Entry = p.graphs[p.entry]
	}
	slices.Sort(p.imports)
	unit.Imports = slices.Compact(p.imports)
	return unit, nil
}

// findFunctions returns the functions that have a body, apart from those that cgo made up.
func (p *lowerer) findFunctions() (functions, glue []*ssa.Function) {
	var add func(list *[]*ssa.Function, f *ssa.Function)
	add = func(list *[]*ssa.Function, f *ssa.Function) {
		if f != nil && f.Blocks != nil {
			*list = append(*list, f)
			for _, literal := range f.AnonFuncs {
				add(list, literal)
			}
		}
	}
	add(&functions, p.pkg.Func("init"))
	for _, file := range p.source.Files {
		list := &functions
		if isCgoGlue(file) {
			list = &glue
		}
		for _, decl := range file.Decls {
			if decl, ok := decl.(*ast.FuncDecl); ok {
				add(list, p.pkg.Prog.FuncValue(p.source.Info.Defs[decl.Name].(*types.Func)))
			}
		}
	}
	return functions, glue
}

// lowerAll plans all functions before it builds any, since a call needs the ports of its callee.
func (p *lowerer) lowerAll(wanted func(*ssa.Function) bool) {
	var planned []*function
	for _, f := range p.memory.CalleesFirst() {
		if wanted(f) {
			l := &function{lowerer: p, f: f}
			p.graphs[f] = &cfg.Function{Name: f.RelString(p.pkg.Pkg), Symbol: f.String(), Pos: p.position(p.positionOf(f))}
			l.graph = p.graphs[f]
			l.guard(l.prepare)
			planned = append(planned, l)
		}
	}
	for i, l := range planned {
		if l.graph.Skipped == "" {
			l.guard(l.build)
		}
		planned[i] = nil
	}
}

func (p *lowerer) program(wanted func(*ssa.Function) bool) *cfg.Program {
	program := &cfg.Program{}
	for _, f := range p.functions {
		if graph := p.graphs[f]; graph != nil && wanted(f) {
			program.Functions = append(program.Functions, graph)
		}
	}
	return program
}

// isReported leaves out an initializer that only copies constants.
func (p *lowerer) isReported(f *ssa.Function) bool {
	graph := p.graphs[f]
	return f != p.pkg.Func("init") || graph.Skipped != "" || len(graph.Sites)+len(graph.Callees()) > 0
}

func (p *lowerer) positionOf(f *ssa.Function) token.Pos {
	for _, file := range p.source.Files {
		if !isCgoGlue(file) {
			return cmp.Or(f.Pos(), file.Package)
		}
	}
	return f.Pos()
}

func (p *lowerer) position(pos token.Pos) cfg.Pos {
	at := p.source.Fset.Position(pos)
	return cfg.Pos{File: at.Filename, Line: int32(at.Line), Column: int32(at.Column)}
}
