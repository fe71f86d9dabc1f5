package llvm

import (
	"slices"

	"github.com/pincer/pincer/internal/frontend/llvm/ir"
	"github.com/pincer/pincer/internal/frontend/llvm/library"
)

// callbacks finds out whether a call is sure to come back, as far as other functions of the program decide that.
type callbacks struct {
	modules           []*ir.Module
	library           *library.Library
	endless, throwing map[*ir.Func]bool
	// anyEndless is set, once scanned is, if some function that outside code may be handed is endless.
	anyEndless, scanned bool
}

func newCallbacks(modules []*ir.Module, lib *library.Library) *callbacks {
	return &callbacks{modules: modules, library: lib, endless: map[*ir.Func]bool{}, throwing: map[*ir.Func]bool{}}
}

func (c *callbacks) someEndless() bool {
	if c.scanned {
		return c.anyEndless
	}
	c.scanned = true
	inAssembly := ir.AssemblyNames(c.modules)
	for _, m := range c.modules {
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
	return c.anyEndless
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
func (c *callbacks) mayNotReturn(m *library.Model, termination bool) bool {
	return m.MayStop || (m.CallsBack || termination && m.Reach == library.Callback) && c.someEndless()
}

// mayUnwind reports whether a call may end by an exception or a panic.
func (c *callbacks) mayUnwind(m *library.Model) bool {
	if !m.Unwinds || m.Body == nil {
		return m.Unwinds
	}
	if throwing, seen := c.throwing[m.Body]; seen {
		return throwing
	}
	c.throwing[m.Body] = true
	for v := range m.Body.Instrs {
		if v.Op == ir.OpUnwind || v.Op == ir.OpUnknown && v.Flags&ir.Atomic == 0 {
			return true
		}
		if v.Op != ir.OpCall {
			continue
		}
		if inner := c.library.Describe(v); c.mayUnwind(&inner) {
			return true
		}
	}
	c.throwing[m.Body] = false
	return false
}
