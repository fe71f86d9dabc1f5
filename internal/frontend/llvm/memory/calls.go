package memory

import (
	"slices"
	"strings"

	"github.com/pincer/pincer/internal/cfg"
	"github.com/pincer/pincer/internal/frontend/llvm/ir"
	"github.com/pincer/pincer/internal/frontend/llvm/library"
)

// A Call says what an instruction runs: a function of the program, or else what Model describes.
type Call struct {
	Callee *Function
	library.Model
	NoReturn     bool
	ReturnsTwice bool
}

// Callees returns the functions that f calls directly, once for each call.
func (f *Function) Callees() []*Function { return f.callees }

// Call returns what the reachable call v runs.
func (f *Function) Call(v *ir.Value) *Call { return f.calls[v.ID] }

// resolve follows casts and aliases from v to the global that it certainly names, if any.
func resolve(v *ir.Value) *ir.Global {
	for range ir.MaxNesting {
		switch {
		case v.Op == ir.OpBitCast:
			v = v.Args[0]
		case v.Op != ir.OpGlobal:
			return nil
		case v.Global.Definition.Alias && v.Global.Definition.Linkage != ir.Interposable:
			v = v.Global.Definition.Init
		default:
			return v.Global.Definition
		}
	}
	return nil
}

// Describe works out what the call v runs.
func (p *Program) Describe(v *ir.Value) *Call {
	call, attrs := &Call{Model: library.Anything()}, v.Attrs.Func
	if g := resolve(v.Callee()); g != nil && g.Func != nil {
		attrs |= g.Func.Attrs
		callee := p.functions[g]
		if model, ok := library.Convention(g.Func); ok {
			call.Model = model
		} else if callee == nil {
			if call.Model = library.Describe(v, g.Func); call.Reach == library.System && p.hooked {
				call.Reach, call.Captures = library.Callback, library.Anything().Captures
			}
		} else if callee.Failure == "" && g.Linkage != ir.Interposable && matches(v, g.Func) {
			call.Callee, call.Model = callee, library.Model{Name: g.Name, Unwinds: true}
		}
	} else if asm := v.Callee(); asm.Op == ir.OpAsm {
		call.MayStop = strings.TrimSpace(asm.Text) != ""
	}
	call.Unwinds = call.Unwinds && !attrs.Has(ir.NoUnwind)
	call.NoReturn, call.ReturnsTwice = attrs.Has(ir.NoReturn), returnsTwice(v)
	return call
}

func returnsTwice(call *ir.Value) bool {
	g := resolve(call.Callee())
	if g == nil || g.Func == nil {
		return call.Attrs.Func.Has(ir.ReturnsTwice)
	}
	switch strings.TrimLeft(g.Name, "_") {
	case "setjmp", "sigsetjmp", "setjmpex", "setjmp3", "vfork", "getcontext", "llvm.eh.sjlj.setjmp":
		return true
	}
	return (call.Attrs.Func | g.Func.Attrs).Has(ir.ReturnsTwice)
}

// matches reports whether a call passes and expects what the callee takes and returns.
func matches(call *ir.Value, callee *ir.Func) bool {
	args := call.CallArgs()
	if len(args) < len(callee.Params) || call.Type.Kind != ir.Void && !alike(call.Type, callee.Global.Type.Elem) {
		return false
	}
	for i, param := range callee.Params {
		if !alike(args[i].Type, param.Type) {
			return false
		}
	}
	return true
}

// alike compares types that may belong to different modules.
func alike(a, b *ir.Type) bool {
	if a.Kind != b.Kind || a.Size != b.Size || len(a.Leaves()) != len(b.Leaves()) {
		return false
	}
	for i, x := range a.Leaves() {
		if y := b.Leaves()[i]; x.Offset != y.Offset || x.Type.Kind != y.Type.Kind || x.Type.Bits != y.Type.Bits {
			return false
		}
	}
	return true
}

// bottomUp returns the strongly connected components of the call graph, callees first.
func bottomUp(functions []*Function) [][]*Function {
	groups := cfg.Components(functions, (*Function).Callees)
	for i, group := range groups {
		slices.Reverse(group)
		for _, f := range group {
			f.cycle = i
		}
	}
	return groups
}

func recursive(group []*Function) bool {
	return len(group) > 1 || slices.Contains(group[0].callees, group[0])
}
