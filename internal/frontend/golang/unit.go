package golang

import (
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/pincer/pincer/internal/cfg"
	"github.com/pincer/pincer/internal/frontend/golang/shape"
)

// A Unit is a lowered package. Its functions have pointers.
type Unit struct {
	Program *cfg.Program
	// Imports are the functions of other packages that it calls.
	Imports []Import
	// Exports are the functions that other packages may call, and Summarized those of them whose results they learn.
	Exports    []*cfg.Function
	Summarized map[*cfg.Function]bool

	clauses map[string][]*Declared
	traits  map[*cfg.Function]Traits
	// generics has the internal functions that have instances. Those get pointers that no call of the
	// function itself shows, so it counts as escaped until memory has been turned into integers.
	generics []*cfg.Function
}

// An Import is the stand-in for a function of the package with the given path.
type Import struct {
	Function *cfg.Function
	Path     string
	*Fact
}

func (p *lowerer) unit() *Unit {
	start := p.graphs[p.pkg.Func("init")]
	u := &Unit{Imports: p.imports, Summarized: map[*cfg.Function]bool{}, traits: map[*cfg.Function]Traits{}, Program: &cfg.Program{
		Entry: p.graphs[p.entry], Objects: p.objects.all, Startup: []*cfg.Function{start},
		PointerBits: 8 * shape.Word, Typed: true, Records: p.listRecords(),
	}}
	u.clauses = p.declarations.exportedClauses()
	for _, f := range p.program.all {
		graph := p.graphs[f]
		u.Program.Functions = append(u.Program.Functions, graph)
		if p.isImportable(f) && !graph.Hidden {
			u.Exports, u.traits[graph] = append(u.Exports, graph), *p.survey.traits[f]
		}
		if origin := p.graphs[f.Origin()]; origin != nil && f.Parent() == nil && origin.Visibility == cfg.Internal {
			origin.Visibility, u.generics = cfg.Escaped, append(u.generics, origin)
		}
	}
	u.Program.Functions = append(u.Program.Functions, p.thunks.graphs...)
	for _, f := range p.chooseSummarized() {
		u.Summarized[p.graphs[f]] = true
	}
	start.Hidden = !p.isWorthReporting(p.pkg.Func("init"))
	return u
}

// isImportable reports whether other packages may call f, and ask for its fact.
func (p *lowerer) isImportable(f *ssa.Function) bool {
	return isExported(f) && !p.isPrivate(f) && !IsOpaque(p.pkg.Pkg.Path()) && p.pkg.Pkg.Name() != "main"
}

// isWorthReporting leaves out an initializer that only copies constants.
func (p *lowerer) isWorthReporting(start *ssa.Function) bool {
	graph := p.graphs[start]
	return graph.Skipped != "" || len(graph.Sites) > 0 || slices.ContainsFunc(graph.Callees(), (*cfg.Function).HasBody)
}

// Integers is a unit in integer form.
type Integers struct {
	Program *cfg.Program

	unit *Unit
	of   func(*cfg.Function) *cfg.Function
}

// Finish is given some or all of the unit's program in integer form, which it changes, and a way to
// find what a function has become, if anything.
func (u *Unit) Finish(program *cfg.Program, of func(*cfg.Function) *cfg.Function) *Integers {
	for _, f := range u.generics {
		if g := of(f); g != nil {
			g.Visibility = cfg.Internal
		}
	}
	u.copyBodies(program, of)
	return &Integers{program, u, of}
}

// Share returns the facts for importers, and the program of the functions that they need summaries
// of. Those that are to be summarized must be in integer form. Proved tells what they may be said to ensure.
func (n *Integers) Share(proved func(*cfg.Clause) bool) (Facts, *cfg.Program) {
	facts := Facts{}
	for symbol, clauses := range n.unit.clauses {
		facts[symbol] = &Fact{Traits: unknownTraits(), Opaque: true, Clauses: clauses} // unless it has a body
	}
	var shared []*cfg.Function
	for _, f := range n.unit.Exports {
		fact := &Fact{Traits: n.unit.traits[f], Summarized: n.unit.Summarized[f] && n.of(f) != nil && roomAfter(n.of(f), maxShared) >= 0}
		fact.Clauses = n.unit.reliable(f, proved)
		if facts[f.Symbol] = fact; !fact.Summarized {
			continue
		}
		if fact.Body = bodyOf(n.of(f)); fact.Body == nil {
			shared = append(shared, n.of(f))
		}
	}
	return facts, withCallees(n.Program, shared)
}

// Promises reports whether a function that other packages may call ensures something.
func (u *Unit) Promises() bool {
	return slices.ContainsFunc(u.Exports, func(f *cfg.Function) bool { return f.Contract != nil && len(f.Contract.Ensures) > 0 })
}

// reliable returns the clauses of f, without those that it may fail to ensure.
func (u *Unit) reliable(f *cfg.Function, proved func(*cfg.Clause) bool) (kept []*Declared) {
	for _, declared := range u.clauses[f.Symbol] {
		copied := *declared
		// With an entry, a proof covers only the runs from there.
		copied.Proved = declared.promise != nil && u.Program.Entry == nil && proved(declared.promise)
		if declared.promise == nil || copied.Proved {
			kept = append(kept, &copied)
		}
	}
	return kept
}

// roomAfter subtracts the instructions of f and of its callees, until there is no room left. A recursion leaves none.
// Calls through pointers make that more than the source shows.
func roomAfter(f *cfg.Function, room int) int {
	room -= 1 + len(f.Instrs)
	for _, callee := range f.Callees() {
		if room >= 0 {
			room = roomAfter(callee, room)
		}
	}
	return room
}

// copyBodies puts the bodies of imported functions in place of their calls.
func (u *Unit) copyBodies(program *cfg.Program, of func(*cfg.Function) *cfg.Function) {
	bodies := map[*cfg.Function]*cfg.Function{}
	for _, imported := range u.Imports {
		if standIn := of(imported.Function); standIn != nil && imported.Body != nil {
			bodies[standIn] = imported.Body.graph(standIn, imported.Path)
		}
	}
	body := func(callee *cfg.Function) *cfg.Function { return bodies[callee] }
	for _, f := range program.Functions {
		if slices.ContainsFunc(f.Callees(), func(callee *cfg.Function) bool { return bodies[callee] != nil }) {
			*f = *cfg.Inline(f, cfg.Expansion{Body: body})
		}
	}
}

// withCallees returns the part of a program that the given functions need.
func withCallees(program *cfg.Program, functions []*cfg.Function) *cfg.Program {
	needed := map[*cfg.Function]bool{}
	for ; len(functions) > 0; functions = functions[1:] {
		if f := functions[0]; !needed[f] {
			needed[f], functions = true, append(append(functions, f.Callees()...), f.Copies...)
		}
	}
	return &cfg.Program{Functions: slices.DeleteFunc(slices.Clone(program.Functions), func(f *cfg.Function) bool { return !needed[f] })}
}
