// Package memory decides which parts of a program's memory can be followed as integers, and what
// each store and call may do to them.
//
// Every pointer is an offset from a [Root]: an object, a parameter, or a pointer of unknown origin.
// A [Slot] is an integer at a fixed offset from a root. Roots may overlap, and a write through one
// invalidates the slots of all that it may overlap, whatever their types. Because each function
// allows for every overlap among its own parameters and the globals, the contents of their slots can
// be passed into a call and back out of it with no condition on the caller.
//
// The one assumption is that a pointer stays inside the object that it was derived from.
package memory

import (
	"fmt"
	"math/big"
	"slices"

	"github.com/pincer/pincer/internal/frontend/llvm/ir"
	"github.com/pincer/pincer/internal/frontend/llvm/library"
)

// A Program is the analysis of a set of linked modules.
type Program struct {
	Layout    *ir.Layout
	Functions []*Function // those with a body, in source order
	BottomUp  []*Function // those that did not fail, callees first
	Entry     *Function   // nil unless runs start at one function
	// Constructors is set if code may run before the entry.
	Constructors bool

	modules   []*ir.Module
	functions map[*ir.Global]*Function
	objects   map[*ir.Global]*Root
	globals   []*Root
	groups    [][]*Function // BottomUp, split into the sets that call each other
	null      *Root
	open      bool // code outside the modules may run, or supply pointers
	library   *library.Library
	reentrant big.Int // the globals that callbacks may write
	shared    big.Int // the globals that pointers from elsewhere may point to
	current   *Function
}

// A Function is the analysis of one function.
type Function struct {
	*ir.Func
	// Failure is the internal error that kept the function from being analyzed, if any. It then
	// counts as having no body, and all that it mentions as escaped.
	Failure      string
	AddressTaken bool // it has callers that are not seen
	Called       bool // it has callers that are seen
	concurrent   bool // it may run in another thread than the entry
	Slots        []*Slot
	Strings      []*Root // the objects in which the place of a zero byte is followed
	Regions      []*Region
	Inputs       []*Slot // the slots whose contents a call passes in
	Outputs      []*Slot // those that it passes back
	Returned     *Root   // stands for the pointer that the function returns
	// Derived is that pointer if it is an offset from an argument. Alternatives lists what it may be
	// if it is a choice among arguments and globals.
	Derived      *Pointer
	Alternatives []Pointer

	program  *Program
	pointers []Pointer // by value
	roots    []*Root   // by the value that defines them
	calls    []*Call   // by value
	callees  []*Function
	cycle    int // shared by functions that call each other
	// interests is the set of the globals that the function or its callers may know something of.
	interests   big.Int
	scanned     bool
	effects     effects
	unavailable map[*ir.Value][]*Slot
	tracked     map[*Root]*contents
	shared      []*Root // the tracked roots that writes through other roots may reach
}

// Analyze analyzes linked modules, whose functions it rewrites so that they use less memory. The
// entry may be nil.
func Analyze(modules []*ir.Module, lib *library.Library, entry *ir.Func) *Program {
	failures, forwarded := map[*ir.Func]string{}, false
	for {
		p := &Program{
			Layout: &modules[0].Layout, modules: modules, library: lib, null: &Root{Kind: Null}, open: entry == nil,
			functions: map[*ir.Global]*Function{}, objects: map[*ir.Global]*Root{},
		}
		p.declare(entry, failures)
		if p.guard(failures, p.findEffects) {
			continue
		}
		// Pointers that forwarding shows to be the same change what is known of everything else.
		if changed := false; !forwarded {
			failed := p.guard(failures, func() { changed = p.forwardLoads() })
			if forwarded = !failed; failed || changed {
				continue
			}
		}
		if !p.guard(failures, p.plan) {
			return p
		}
	}
}

func (p *Program) declare(entry *ir.Func, failures map[*ir.Func]string) {
	for _, m := range p.modules {
		for _, g := range m.Globals {
			if g.Definition == g {
				p.objects[g] = newObject(g, len(p.globals))
				p.globals = append(p.globals, p.objects[g])
				p.open = p.open || g.Func == nil && !g.Defined() && !library.IsStream(g.Name)
			}
			if g.Func == nil || !g.Defined() || g.Definition != g {
				continue
			}
			f := &Function{Func: g.Func, Failure: failures[g.Func], program: p}
			p.Functions, p.functions[g] = append(p.Functions, f), f
			if f.Func == entry {
				p.Entry = f
				p.open = p.open || g.Name != "main" && slices.ContainsFunc(f.Params, func(v *ir.Value) bool { return v.Type.Kind != ir.Int })
			}
		}
	}
}

// guard runs a stage, and reports whether it had to add a function to failures.
func (p *Program) guard(failures map[*ir.Func]string, stage func()) (failed bool) {
	defer func() {
		if failed = p.current != nil; failed {
			failures[p.current.Func] = fmt.Sprint(recover())
		}
	}()
	stage()
	return false
}

func (p *Program) findEffects() {
	sound := slices.DeleteFunc(slices.Clone(p.Functions), func(f *Function) bool { return f.Failure != "" })
	p.each(sound, (*Function).prepare)
	p.exposeMentioned()
	p.groups = bottomUp(sound)
	for _, group := range p.groups {
		p.BottomUp = append(p.BottomUp, group...)
		if p.each(group, (*Function).findPointers); !recursive(group) {
			p.each(group, (*Function).findResult)
		}
		for changed := true; changed; {
			changed = false
			p.each(group, func(f *Function) { changed = f.scan() && recursive(group) || changed })
		}
	}
	p.settleGlobals()
}

// plan decides what is followed.
func (p *Program) plan() {
	p.findExtents()
	spreadInterests(p.groups)
	for _, group := range p.groups {
		p.each(group, (*Function).chooseSlots)
		if recursive(group) {
			p.each(group, (*Function).chooseSlots)
		}
	}
}

func (p *Program) each(functions []*Function, step func(*Function)) {
	for _, p.current = range functions {
		step(p.current)
	}
	p.current = nil
}

// Instrs yields the reachable instructions, definitions before their uses outside phis.
func (f *Function) Instrs(yield func(*ir.Value) bool) {
	for _, b := range f.Blocks[:f.Reachable] {
		for _, v := range b.Instrs {
			if !yield(v) {
				return
			}
		}
	}
}

func (f *Function) prepare() {
	promote(f.Func)
	f.calls = make([]*Call, f.NumValues)
	for v := range f.Instrs {
		if v.Op != ir.OpCall {
			continue
		}
		call := f.program.Describe(v)
		f.calls[v.ID] = call
		if call.Callee != nil {
			call.Callee.Called = true
			f.callees = append(f.callees, call.Callee)
		} else if call.Reach == library.Callback {
			f.program.open = true
		}
	}
	f.effects.params = make([]paramEffect, len(f.Params))
}

// exposeMentioned lets escape what initializers, aliases, assembly and failed functions mention.
func (p *Program) exposeMentioned() {
	inAssembly := ir.AssemblyNames(p.modules)
	for _, m := range p.modules {
		for _, g := range m.Globals {
			if g.Init != nil {
				p.exposeConstant(g.Init)
			}
			if g.Foreign || inAssembly[g.Name] || library.IsHook(g) || g.Func != nil && g.RunsAtStartup() {
				p.expose(g.Definition)
			}
			// Assembly may define the name as another for any object.
			g.Foreign = g.Foreign || inAssembly[g.Name] && g.Func == nil && !g.Defined()
		}
		p.Constructors = p.Constructors || m.RunsCodeFirst()
	}
	for _, f := range p.Functions {
		if f.Failure != "" {
			for v := range f.Instrs {
				for _, arg := range v.Args {
					p.exposeConstant(arg)
				}
			}
		}
	}
}

func (p *Program) exposeConstant(c *ir.Value) {
	if c.Op == ir.OpGlobal {
		p.expose(c.Global.Definition)
	} else if c.IsConstant() {
		for _, arg := range c.Args {
			p.exposeConstant(arg)
		}
	}
}

func (p *Program) expose(g *ir.Global) {
	p.objects[g].Escaped = true
	if f := p.functions[g]; f != nil {
		f.AddressTaken = true
	} else if g.Func != nil {
		p.open = true
	}
}

// settleGlobals works out, once all uses are known, who can reach and change each global.
func (p *Program) settleGlobals() {
	var written big.Int
	for _, f := range p.Functions {
		written.Or(&written, &f.effects.globals)
		if f.AddressTaken || p.open && f.Global.Linkage != ir.Internal && f != p.Entry {
			p.reentrant.Or(&p.reentrant, &f.effects.globals)
		}
	}
	for _, group := range slices.Backward(p.groups) {
		if slices.ContainsFunc(group, func(f *Function) bool { return f.AddressTaken || f.concurrent }) {
			for _, f := range group {
				f.concurrent = true
				for _, callee := range f.callees {
					callee.concurrent = true
				}
			}
		}
	}
	for _, r := range p.globals {
		g := r.Global
		r.visible = g.Linkage != ir.Internal && (p.open || !g.Defined())
		r.Immutable = g.Constant || !r.Escaped && !r.visible && written.Bit(r.index) == 0
		if !r.Immutable && (r.Escaped || r.visible || r.lent) {
			p.shared.SetBit(&p.shared, r.index, 1)
		}
	}
}
