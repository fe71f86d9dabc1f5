package llvm

import (
	"slices"

	"github.com/pincer/pincer/internal/frontend/llvm/ir"
	"github.com/pincer/pincer/internal/frontend/llvm/library"
)

// callbacks finds out whether outside code that calls back into the program is sure to come back.
type callbacks struct {
	library *library.Library
	endless map[*ir.Func]bool
	// anyEndless is set if some function that outside code may be handed is endless.
	anyEndless bool
}

func findCallbacks(modules []*ir.Module, lib *library.Library) *callbacks {
	c := &callbacks{library: lib, endless: map[*ir.Func]bool{}}
	inAssembly := ir.AssemblyNames(modules)
	for _, m := range modules {
		for _, g := range m.Globals {
			if g.Func != nil && (library.IsHook(g) || inAssembly[g.Name]) {
				c.anyEndless = c.anyEndless || c.isEndless(g.Definition.Func)
			}
			if g.Init != nil && g.Name != "llvm.global_ctors" {
				c.mention(g.Init)
			}
			if g.Func != nil {
				c.scan(g.Func)
			}
		}
	}
	return c
}

func (c *callbacks) scan(f *ir.Func) {
	for _, b := range f.Blocks[:f.Reachable] {
		for _, v := range b.Instrs {
			for i, arg := range v.Args {
				if arg.IsConstant() && (v.Op != ir.OpCall || i < len(v.Args)-1) {
					c.mention(arg)
				}
			}
		}
	}
}

func (c *callbacks) mention(constant *ir.Value) {
	if g := constant.Global; g != nil && !c.anyEndless {
		c.anyEndless = c.isEndless(g.Definition.Func)
	}
	for _, arg := range constant.Args {
		c.mention(arg)
	}
}

// isEndless reports whether f, which may be nil, has a loop or a recursion, or may get to one.
func (c *callbacks) isEndless(f *ir.Func) bool {
	if f == nil {
		return false
	}
	if endless, seen := c.endless[f]; seen {
		return endless
	}
	c.endless[f] = true
	c.endless[f] = slices.ContainsFunc(f.Blocks[:f.Reachable], func(b *ir.Block) bool {
		return slices.ContainsFunc(b.Succs(), func(next *ir.Block) bool { return next.Index <= b.Index }) ||
			slices.ContainsFunc(b.Instrs, c.mayStay)
	})
	return c.endless[f]
}

func (c *callbacks) mayStay(v *ir.Value) bool {
	if v.Op != ir.OpCall {
		return v.Op == ir.OpUnknown && v.Flags&ir.Atomic == 0
	}
	m := c.library.Describe(v)
	return m.MayStop || m.ReturnsTwice || m.Reach == library.Callback || m.Ends() || c.isEndless(m.Body)
}

// mayNotReturn reports whether a call of outside code may stay in a callback, or leave by one. That
// any unknown function may call back is of interest only for termination, since it may as well not.
func (c *callbacks) mayNotReturn(call *ir.Value, m *library.Model, termination bool) bool {
	if m.Kind == library.Sort || m.Kind == library.Search {
		if g := call.Args[len(m.Params)-1].Target(); g != nil && g.Linkage != ir.Interposable {
			return c.isEndless(g.Func)
		}
		return true
	}
	return c.anyEndless && (m.CallsBack || termination && m.Reach == library.Callback)
}
