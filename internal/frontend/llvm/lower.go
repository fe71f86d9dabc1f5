// Package llvm lowers textual LLVM IR to control-flow graphs with pointers.
//
// Package ir parses and links, package library knows the functions that have no body, and packages
// debuginfo, shifts and subscripts recover the source's view. This package writes out each instruction
// on its own, with its checks. What memory holds is not its concern. docs/llvm.md says what is
// modelled and what is assumed.
package llvm

import (
	"errors"
	"fmt"
	"maps"

	"github.com/pincer/pincer/internal/cfg"
	"github.com/pincer/pincer/internal/frontend/llvm/debuginfo"
	"github.com/pincer/pincer/internal/frontend/llvm/ir"
	"github.com/pincer/pincer/internal/frontend/llvm/library"
	"github.com/pincer/pincer/internal/frontend/llvm/record"
	"github.com/pincer/pincer/internal/frontend/llvm/rust"
	"github.com/pincer/pincer/internal/frontend/llvm/shifts"
	"github.com/pincer/pincer/internal/frontend/llvm/source"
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
	// Libraries keeps the functions of system headers and of other crates as they are, each with its own checks.
	Libraries bool
	// ReadSource, if set, returns the source file that debug information names, or nil.
	ReadSource func(path string) []byte
}

// program is the state shared by the lowering of all functions.
type program struct {
	options   Options
	modules   []*ir.Module
	layout    *ir.Layout
	exact     *Runnable // if the program is lowered to be run
	entry     *ir.Func
	out       *cfg.Program
	library   *library.Library
	callbacks *callbacks
	objects   *objects
	infos     map[*ir.Module]*debuginfo.Info
	declarers map[string][]*ir.Module // by the name of a static variable
	sources   *source.Sources
	// contracted holds, for each function with a contract, what its callers get that from.
	contracted map[*ir.Global]*cfg.Function
	invariants []invariant
	// hasHeaders is set if some access has the role of that name.
	hasHeaders bool
	restated   map[*ir.Func]rust.Function
	records    *record.Set
	shifts     map[*ir.Value]shifts.Rule
	functions  map[*ir.Func]*function
	pending    []*function // those whose bodies are still to be lowered
}

// Lower parses the sources, resolves them against each other, and lowers every function. An error
// in the input is a *textio.Error. An internal error in one function marks only that one skipped.
func Lower(sources []Source, opts Options) (*cfg.Program, error) {
	return lowerSources(sources, opts, nil)
}

func lowerSources(sources []Source, opts Options, exact *Runnable) (*cfg.Program, error) {
	modules, err := load(sources)
	if err != nil {
		return nil, err
	}
	p := newProgram(modules, opts, exact)
	if p.entry, err = p.findEntry(opts.Entry); err != nil {
		return nil, err
	}
	return p.lower()
}

func newProgram(modules []*ir.Module, opts Options, exact *Runnable) *program {
	layout := &modules[0].Layout
	p := &program{
		options: opts, exact: exact, modules: modules, layout: layout, library: library.New(modules),
		out:   &cfg.Program{PointerBits: layout.PointerBits(), BigEndian: layout.BigEndian},
		infos: map[*ir.Module]*debuginfo.Info{}, declarers: map[string][]*ir.Module{},
		sources: source.NewSources(opts.ReadSource), contracted: map[*ir.Global]*cfg.Function{},
		shifts: map[*ir.Value]shifts.Rule{}, functions: map[*ir.Func]*function{},
	}
	for _, m := range modules {
		p.infos[m] = debuginfo.New(m)
	}
	p.restate()
	p.callbacks = newCallbacks(modules, p.library)
	input := shifts.Input{Infos: p.infos, Library: p.library, Sources: p.sources}
	for _, m := range modules {
		maps.Copy(p.shifts, shifts.Find(m, input))
	}
	return p
}

func load(sources []Source) ([]*ir.Module, error) {
	if len(sources) == 0 {
		return nil, errors.New("no LLVM IR to analyze")
	}
	var modules []*ir.Module
	for _, s := range sources {
		text, err := textio.Decode(s.Name, s.Text)
		if err != nil {
			return nil, err
		}
		m, err := ir.Parse(s.Name, text)
		if err != nil {
			return nil, err
		}
		modules = append(modules, m)
	}
	return modules, ir.Link(modules)
}

// findEntry looks for a function by its symbol, and failing that by its name in the source.
func (p *program) findEntry(name string) (*ir.Func, error) {
	if name == "" {
		return nil, nil
	}
	for _, bySymbol := range []bool{true, false} {
		var found []*ir.Global
		for _, m := range p.modules {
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

func (p *program) lower() (*cfg.Program, error) {
	for _, m := range p.modules {
		for _, g := range m.Globals {
			if g.Func != nil && g.Defined() && g.Definition == g {
				p.add(g.Func)
			}
		}
	}
	// Callees come first, as their parameters' signs sway those of the arguments.
	for _, group := range cfg.Components(p.pending, (*function).callees) {
		for _, f := range group {
			f.declare()
		}
	}
	p.objects = newObjects(p)
	p.objects.declare()
	if err := p.readContracts(); err != nil {
		return nil, err
	}
	if err := p.findRecords(); err != nil {
		return nil, err
	}
	p.describeEntries()
	for i := 0; i < len(p.pending); i++ {
		p.pending[i].define()
	}
	for g := range p.contracted {
		p.shareContract(g)
	}
	p.objects.finish()
	return p.out, nil
}
