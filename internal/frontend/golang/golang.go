// Package golang lowers a type-checked Go package, by way of x/tools SSA, to control-flow graphs with pointers.
//
// Package lift puts local variables into registers, and package shape says which integers and pointers
// stand for a value. What is left here is Go's operations and their checks, what its types promise
// of each access to memory, the shapes of its loops, the source's names, and who may call a function.
//
// Packages are lowered one at a time. What one knows of another is a [Fact] for each function.
package golang

import (
	"cmp"
	"fmt"
	"go/token"
	"path/filepath"
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/pincer/pincer/internal/cfg"
	"github.com/pincer/pincer/internal/frontend/golang/code"
	"github.com/pincer/pincer/internal/frontend/golang/loader"
	"github.com/pincer/pincer/internal/frontend/golang/record"
	"github.com/pincer/pincer/internal/frontend/golang/seal"
	"github.com/pincer/pincer/internal/frontend/golang/shape"
)

// Options say what to lower.
type Options struct {
	// Facts returns those of an imported package. It may be nil, and may return nil.
	Facts func(path string) Facts
	// Entry names the function at which all runs start, if the package has it.
	Entry string
}

// A lowerer holds what the functions of one package have in common.
type lowerer struct {
	source  *loader.Source
	options Options
	pkg     *ssa.Package
	layout  *shape.Layout
	scopes  *scopes

	program  *program
	survey   *survey
	uses     *uses
	reach    *seal.Reach
	patterns *patterns
	sealed   map[string]bool
	records  *record.Set
	entry    *ssa.Function

	declarations *declarations
	objects      *objects
	statics      *statics
	thunks       *thunks

	graphs   map[*ssa.Function]*cfg.Function
	syntaxes map[*ssa.Function]*syntax
	// sites has the checks of the generic functions.
	sites   map[*ssa.Function]sites
	imports []Import
}

// Lower lowers one package. A fault in one function marks that function as skipped. Declared contracts
// that cannot be read give a *textio.Error each, joined.
func Lower(source *loader.Source, options Options) (unit *Unit, err error) {
	defer func() {
		if fault := recover(); fault != nil {
			unit, err = nil, fmt.Errorf("internal error in package %s: %v", source.Types.Path(), fault)
		}
	}()
	p := &lowerer{
		source: source, options: options, layout: shape.NewLayout(source.Sizes), scopes: newScopes(source.Types),
		graphs: map[*ssa.Function]*cfg.Function{}, syntaxes: map[*ssa.Function]*syntax{}, sites: map[*ssa.Function]sites{},
	}
	p.program = newProgram(source, p.layout)
	p.pkg = p.program.pkg
	p.reach, p.patterns = seal.Find(source.Types, source.Info, p.program.all, p.layout, p.program.isOrdered), &patterns{lowerer: p}
	p.uses, p.entry = p.findUses(), p.findEntry()
	p.survey = newSurvey(p.program, p.fact, p.callsOf)
	if !slices.ContainsFunc(source.OtherFiles, func(name string) bool { return filepath.Ext(name) == ".s" }) {
		p.sealed = p.reach.Fields()
	}
	p.declarations = p.readDeclarations()
	p.records = p.findRecords()
	for _, f := range p.program.all {
		p.graphs[f] = p.newGraph(f)
	}
	p.objects = newObjects(p.layout, p.isPublicVariable, p.position)
	p.declareInvariants()
	if err := p.declarations.attach(); err != nil {
		return nil, err
	}
	p.thunks = p.newThunks(p.program.dispatched)
	p.statics = p.findStatics()
	for _, f := range p.program.all {
		p.lower(f)
	}
	p.thunks.buildAll()
	return p.unit(), nil
}

// newGraph returns that of f, with all that callers have to know.
func (p *lowerer) newGraph(f *ssa.Function) *cfg.Function {
	graph := &cfg.Function{
		Name: f.RelString(p.pkg.Pkg), Symbol: f.String(), Pos: p.position(p.positionOf(f)),
		Visibility: p.visibility(f), Opaque: p.survey.recovers(f), Hidden: p.program.members[f].hidden, Spell: p.spelling(f),
	}
	if origin := code.Declared(f); origin != f {
		graph.Copies = []*cfg.Function{p.graphs[origin]}
	}
	p.declare(graph, f)
	return graph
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
