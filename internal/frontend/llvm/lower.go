// Package llvm lowers textual LLVM IR to control-flow graphs over integers.
//
// Package ir parses, package memory decides what can be followed through memory, package library
// knows the functions that have no body, and package debuginfo recovers the source's view. This
// package writes out the result: the arithmetic with its checks, and a cell for each integer in
// memory that is followed. docs/llvm.md says what is modelled and what is assumed.
package llvm

import (
	"errors"
	"fmt"
	"maps"

	"github.com/pincer/pincer/internal/cfg"
	"github.com/pincer/pincer/internal/frontend/llvm/debuginfo"
	"github.com/pincer/pincer/internal/frontend/llvm/ir"
	"github.com/pincer/pincer/internal/frontend/llvm/library"
	"github.com/pincer/pincer/internal/frontend/llvm/memory"
	"github.com/pincer/pincer/internal/frontend/llvm/shifts"
	"github.com/pincer/pincer/internal/frontend/llvm/subscripts"
	"github.com/pincer/pincer/internal/solver/num/interval"
	"github.com/pincer/pincer/internal/textio"
)

// A Source is the text of one .ll file, in any encoding that package textio reads.
type Source struct {
	Name string
	Text []byte
}

// Options adjust the lowering.
type Options struct {
	// Entry, if set, names the function where all runs start, with globals at their initial values.
	Entry string
	// Termination says that loops will be judged, so that it matters where a callback may not return.
	Termination bool
	// ReadSource, if set, returns the source file that debug information names, or nil.
	ReadSource func(path string) []byte
}

// program is the state shared by the lowering of all functions.
type program struct {
	*memory.Program
	options    Options
	library    *library.Library
	callbacks  *callbacks
	shifts     map[*ir.Value]shifts.Rule
	subscripts map[subscripts.Use][]subscripts.Subscript
	modules    []*ir.Module
	declarers  map[string][]*ir.Module // by the name of a static variable
	infos      map[*ir.Module]*debuginfo.Info
	functions  map[*memory.Function]*function
	tables     map[tableKey]*cfg.Table
	statics    map[static]interval.Interval
}

// Lower parses the sources, resolves them against each other, and lowers every function. An error
// in the input is a *textio.Error. An internal error in one function marks only that one skipped.
func Lower(sources []Source, opts Options) (*cfg.Program, error) {
	modules, err := load(sources)
	if err != nil {
		return nil, err
	}
	p := newProgram(modules)
	entry, err := p.findEntry(modules, opts.Entry)
	if err != nil {
		return nil, err
	}
	p.options = opts
	p.readSource()
	p.Program = memory.Analyze(modules, p.library, entry)
	return p.lower(), nil
}

func newProgram(modules []*ir.Module) *program {
	p := &program{
		modules: modules, declarers: map[string][]*ir.Module{},
		infos: map[*ir.Module]*debuginfo.Info{}, functions: map[*memory.Function]*function{},
		tables: map[tableKey]*cfg.Table{}, statics: map[static]interval.Interval{},
	}
	p.library = library.New(modules)
	p.callbacks = findCallbacks(modules, p.library)
	for _, m := range modules {
		p.infos[m] = debuginfo.New(m)
	}
	return p
}

// readSource recovers what only unoptimized code, as the compiler wrote it, shows of the source.
func (p *program) readSource() {
	p.shifts, p.subscripts = map[*ir.Value]shifts.Rule{}, map[subscripts.Use][]subscripts.Subscript{}
	input := shifts.Input{Infos: p.infos, Library: p.library, Sources: shifts.NewSources(p.options.ReadSource)}
	for _, m := range p.modules {
		maps.Copy(p.shifts, shifts.Find(m, input))
		for _, g := range m.Globals {
			if g.Func != nil {
				maps.Copy(p.subscripts, subscripts.Of(g.Func))
			}
		}
	}
}

func load(sources []Source) ([]*ir.Module, error) {
	if len(sources) == 0 {
		return nil, errors.New("no LLVM IR to analyze")
	}
	var modules []*ir.Module
	for _, source := range sources {
		text, err := textio.Decode(source.Name, source.Text)
		if err != nil {
			return nil, err
		}
		m, err := ir.Parse(source.Name, text)
		if err != nil {
			return nil, err
		}
		modules = append(modules, m)
	}
	return modules, ir.Link(modules)
}

// findEntry looks for a function by its symbol, and failing that by its name in the source.
func (p *program) findEntry(modules []*ir.Module, name string) (*ir.Func, error) {
	if name == "" {
		return nil, nil
	}
	for _, bySymbol := range []bool{true, false} {
		var found []*ir.Global
		for _, m := range modules {
			for _, g := range m.Globals {
				if g.Func != nil && g.Defined() && g.Definition == g &&
					(bySymbol && g.Name == name || !bySymbol && p.infos[m].FunctionName(g.Debug) == name) {
					found = append(found, g)
				}
			}
		}
		if len(found) > 1 {
			return nil, fmt.Errorf("the entry %q is ambiguous: it may be %q in %s or %q in %s",
				name, found[0].Name, found[0].Module.Name, found[1].Name, found[1].Module.Name)
		}
		if len(found) == 1 {
			return found[0].Func, nil
		}
	}
	return nil, fmt.Errorf("the entry %q is not a function with a body in the input", name)
}

func (p *program) lower() *cfg.Program {
	out := &cfg.Program{}
	for _, source := range p.Functions {
		f := p.newFunction(source)
		p.functions[source], out.Functions = f, append(out.Functions, f.out)
		if source == p.Entry {
			out.Entry = f.out
		}
	}
	for _, source := range p.BottomUp {
		f := p.functions[source]
		f.guard(f.declare)
	}
	for _, source := range p.Functions {
		f := p.functions[source]
		f.guard(func() { lowerBody(f) })
		if f.out.Skipped != "" {
			f.skip()
		}
	}
	return out
}

// A function is what is known of a function before its body is lowered.
type function struct {
	*memory.Function
	program *program
	info    *debuginfo.Info
	out     *cfg.Function
	names   names
	signs   signs
}

func (p *program) newFunction(source *memory.Function) *function {
	g := source.Global
	f := &function{Function: source, program: p, info: p.infos[g.Module]}
	f.out = &cfg.Function{Name: f.info.FunctionName(g.Debug), Symbol: g.Name, Pos: f.info.Position(g.Debug), Skipped: source.Failure}
	if f.out.Name == "" {
		f.out.Name = g.Name
	}
	if !f.out.Pos.IsValid() || f.out.Pos.File == "" {
		f.out.Pos = cfg.Pos{File: g.Module.Name, Line: int32(source.Line)}
	}
	conventional := library.OnlyFails(g.Func)
	switch {
	case source.AddressTaken && (g.Linkage == ir.Internal || p.Entry != nil && source != p.Entry):
		f.out.Visibility = cfg.Escaped
	case source == p.Entry, !source.Closed() && (!conventional || source.AddressTaken):
		f.out.Visibility = cfg.Exported
	default:
		f.out.Visibility = cfg.Internal
	}
	return f
}

// guard runs a step of the lowering, unless an earlier one failed.
func (f *function) guard(step func()) {
	if f.out.Skipped != "" {
		return
	}
	defer func() {
		if r := recover(); r != nil {
			f.out.Skipped = fmt.Sprint(r)
		}
	}()
	step()
}

// skip leaves the function without a body, but with its checks. What it calls may get any arguments.
func (f *function) skip() {
	f.out.Skipped = "internal error in the LLVM front end: " + f.out.Skipped
	f.out.Instrs, f.out.Blocks, f.out.Loops, f.out.Exit = nil, nil, nil, nil
	f.out.Sites = f.sitesIn(f.Blocks)
	for _, callee := range f.Callees() {
		if out := f.program.functions[callee].out; out.Visibility == cfg.Internal {
			out.Visibility = cfg.Escaped
		}
	}
}
