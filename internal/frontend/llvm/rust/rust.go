// Package rust restates unoptimized Rust in the terms of its own crates.
//
// The IR of a crate holds instances of the libraries' generic and inline functions. They are copied into the crate's
// functions, at the position of the call, and of their checks only the panics are kept. docs/libraries.md has the
// rules and the assumptions.
package rust

import (
	"slices"
	"strings"

	"github.com/pincer/pincer/internal/cfg"
	"github.com/pincer/pincer/internal/frontend/llvm/debuginfo"
	"github.com/pincer/pincer/internal/frontend/llvm/ir"
	"github.com/pincer/pincer/internal/frontend/llvm/rewrite"
	"github.com/pincer/pincer/internal/frontend/llvm/source"
	"github.com/pincer/pincer/internal/tuning"
)

// A Function is what is known of one beyond its IR.
type Function struct {
	// Name is empty if the function is a library's.
	Name       string
	Visibility cfg.Visibility
}

type pass struct {
	modules     []*ir.Module
	infos       map[*ir.Module]*debuginfo.Info
	editor      *rewrite.Editor
	index       *index
	crates      map[string]bool
	routines    map[*ir.Func]*routine
	toRun       bool
	byteVectors map[*debuginfo.Info]*debuginfo.Type
}

// A routine is a function with a body.
type routine struct {
	*ir.Func
	info *debuginfo.Info
	path []string
	own  bool
	// item is the source of one of the crate, if that is known, and safe is set if it has no unsafe code.
	item *item
	safe bool

	started, done bool
	// matters is set if it may panic or calls the crate.
	matters bool
}

func (r *routine) base() string {
	name, _, _ := strings.Cut(r.path[len(r.path)-1], "<")
	return name
}

// Restate rewrites those of the linked modules that are unoptimized Rust with debug information, and describes their
// functions. It removes the libraries' functions that nothing calls any more. If the code is to be run, it also
// gets stand-ins for the precompiled parts of Vec and str.
func Restate(modules []*ir.Module, infos map[*ir.Module]*debuginfo.Info, sources *source.Sources, toRun bool) map[*ir.Func]Function {
	p := &pass{infos: infos, toRun: toRun, crates: map[string]bool{}, routines: map[*ir.Func]*routine{}, byteVectors: map[*debuginfo.Info]*debuginfo.Type{}}
	for _, m := range modules {
		if infos[m].MainUnit().IsRust() && infos[m].Compilation().Plain {
			p.modules = append(p.modules, m)
		}
	}
	described := map[*ir.Func]Function{}
	if len(p.modules) == 0 {
		return described
	}
	p.editor, p.index = rewrite.NewEditor(modules[0]), newIndex(sources)
	p.findCrates()
	own := p.findRoutines()
	for f, r := range p.routines {
		if described[f] = (Function{Visibility: cfg.Internal}); r.own {
			described[f] = Function{r.name(), p.visibility(r)}
		} else if !isMangled(f.Global.Name) {
			described[f] = Function{Visibility: cfg.Escaped}
		}
	}
	for _, r := range own {
		p.prepare(r)
	}
	p.prune(modules)
	for _, r := range own {
		p.markHiddenPanics(r)
	}
	return described
}

// findRoutines returns those of the crates.
func (p *pass) findRoutines() (own []*routine) {
	for _, m := range p.modules {
		for _, g := range m.Globals {
			if g.Func == nil || !g.Defined() || g.Definition != g {
				continue
			}
			// This catches a panic. Without a body it is unknown code, which may write all that the cleanups do.
			if g.Name == "__rust_try" {
				g.Func.Blocks, g.Func.Reachable = nil, 0
				continue
			}
			r := &routine{Func: g.Func, info: p.infos[m], path: p.infos[m].Path(g.Debug)}
			if p.routines[g.Func], r.own = r, p.isOwn(r.path); len(r.path) == 0 {
				r.path = []string{g.Name}
			}
			if places := r.info.Places(g.Debug); r.own && len(places) > 0 {
				r.item = p.index.at(places[0], r.base())
			}
			if r.item != nil {
				r.item.seen, r.item.generic = true, r.item.generic || r.base() != r.path[len(r.path)-1]
			}
			if r.own {
				own = append(own, r)
			}
		}
	}
	return own
}

// prepare rewrites a function, after the library functions that it calls.
func (p *pass) prepare(r *routine) {
	if r.started {
		return
	}
	r.started, r.safe = true, p.index.isSafe(r.item)
	p.editor.Expand(r.Func, dropUnwinding)
	p.assignRoles(r)
	p.editor.Expand(r.Func, p.promisesIn(r))
	p.editor.Expand(r.Func, func(c *rewrite.Code, v *ir.Value) bool { return v.Op == ir.OpCall && p.model(c, r, v) })
	for v := range r.Instrs {
		if callee := p.library(v); callee != nil {
			p.prepare(callee)
		}
	}
	p.inline(r, func(callee *routine) bool { return !callee.isPrecondition() })
	p.editor.Expand(r.Func, func(_ *rewrite.Code, v *ir.Value) bool { return r.trusts(p.library(v)) })
	if r.own {
		p.inline(r, (*routine).isPrecondition)
	}
	p.editor.Simplify(r.Func, func(record *ir.Value) bool {
		return !debuginfo.Plain(r.Global.Module.Node(ir.Meta(record.Int))) || p.holdsOwn(r.info.Variable(record.Note).Type, 0)
	})
	for v := range r.Instrs {
		callee := p.routines[v.Called()]
		r.matters = r.matters || isOpenPanic(v) || callee != nil && (callee.own || callee.matters && !v.Role.Has(ir.Unchecked))
	}
	r.done = true
}

// library returns the library function with a body that v calls, or nil.
func (p *pass) library(v *ir.Value) *routine {
	if r := p.routines[v.Called()]; r != nil && !r.own {
		return r
	}
	return nil
}

// dropUnwinding makes a plain call of an invoke. The cleanups only drop values, on the way out of the run.
func dropUnwinding(c *rewrite.Code, v *ir.Value) bool {
	if v.Flags&ir.Invoke != 0 {
		next := v.Blocks[0]
		v.Flags, v.Blocks = v.Flags&^ir.Invoke, nil
		c.Keep()
		c.Jump(next)
	}
	return false
}

func (p *pass) inline(r *routine, wanted func(callee *routine) bool) {
	room := tuning.LibraryGrowth
	pick := func(call *ir.Value) bool {
		callee := p.library(call)
		if callee == nil || !callee.done || !wanted(callee) || call.Role.Has(ir.Panics) || callee.staysApart() {
			return false
		}
		size := callee.NumValues
		if size > room || size > tuning.PanicInlineSize || size > tuning.LibraryInlineSize && !callee.matters {
			return false
		}
		if room -= size; !call.Role.Has(ir.Borrowed) {
			call.Text = callee.base()
		}
		return true
	}
	p.editor.Inline(r.Func, pick, func(call, copied *ir.Value) {
		if copied.Role |= call.Role & ir.Unchecked; copied.Op == ir.OpCall || copied.Op == ir.OpIndex {
			copied.Text = call.Text
		}
	})
}

// prune removes the library functions that no other function and no variable leads to, and prepares the others.
func (p *pass) prune(modules []*ir.Module) {
	used := map[*ir.Global]bool{}
	var use func(g *ir.Global)
	var mention func(c *ir.Value)
	mention = func(c *ir.Value) {
		if c.Global != nil {
			use(c.Global.Definition)
		}
		for _, arg := range c.Args {
			if arg.IsConstant() {
				mention(arg)
			}
		}
	}
	use = func(g *ir.Global) {
		if used[g] {
			return
		}
		if used[g] = true; g.Init != nil {
			mention(g.Init)
		}
		if r := p.routines[g.Func]; r != nil {
			p.prepare(r)
		}
		if g.Func != nil {
			for v := range g.Func.Instrs {
				mention(v)
			}
		}
	}
	isSpare := func(g *ir.Global) bool {
		r := p.routines[g.Func]
		return r != nil && !r.own && isMangled(g.Name)
	}
	for _, m := range modules {
		for _, g := range m.Globals {
			if !isSpare(g) {
				use(g)
			}
		}
	}
	for _, m := range p.modules {
		m.Globals = slices.DeleteFunc(m.Globals, func(g *ir.Global) bool { return !used[g] })
	}
}
