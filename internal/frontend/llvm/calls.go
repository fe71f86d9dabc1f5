package llvm

import (
	"slices"

	"github.com/pincer/pincer/internal/cfg"
	"github.com/pincer/pincer/internal/checkkind"
	"github.com/pincer/pincer/internal/frontend/llvm/ir"
	"github.com/pincer/pincer/internal/frontend/llvm/library"
	"github.com/pincer/pincer/internal/frontend/llvm/memory"
)

func (l *lowerer) call(v *ir.Value) {
	call := l.Call(v)
	l.checkArguments(v)
	if v.Flags&ir.Invoke != 0 && l.MayUnwind(v) {
		l.unwind(v, call)
	}
	l.perform(v, call)
	if call.Ends() {
		l.setBlock(l.b.NewBlock()) // what follows is unreachable, but its checks are still listed
	}
	l.assumeAttr(v, v.Attrs.Result)
	if v.Flags&ir.Invoke != 0 {
		l.supply(v.Blocks[0])
		l.b.Jump(l.blocks[v.Blocks[0].Index])
	} else if len(v.Blocks) > 0 {
		l.leaveAnywhere(v.Blocks, "inline assembly")
	}
}

// unwind adds the edge to an invoke's handler. It leaves before the call, having had all of the
// call's effects, since a callee that throws does not return in the graph.
func (l *lowerer) unwind(v *ir.Value, call *memory.Call) {
	thrown, normal := l.b.NewBlock(), l.b.NewBlock()
	l.b.Branch(l.b.Input(cfg.Bool(), "whether "+calleeName(call)+" throws"), thrown, normal)
	l.setBlock(thrown)
	l.clobber(l.Thrown(v), "an exception")
	l.supply(v.Blocks[1])
	// Whether the callee can really throw here is not known, so no counterexample comes this way.
	l.b.Branch(l.b.Havoc(cfg.Bool(), "an exception"), l.blocks[v.Blocks[1].Index], l.b.NewBlock())
	l.setBlock(normal)
}

func calleeName(call *memory.Call) string {
	if call.Name == "" {
		return "unknown code"
	}
	return call.Name
}

func (l *lowerer) perform(v *ir.Value, call *memory.Call) {
	switch call.Kind {
	case library.Fail:
		if l.fail(checkkind.Assert, v); call.Callee != nil {
			l.produce(v, call)
			return
		}
	case library.Panic:
		if !library.IsPlaceholder(l.Func) {
			l.fail(checkkind.Panic, v)
		}
	case library.Assert:
		l.b.Check(l.site(checkkind.Assert, v), l.b.Ne(l.value(v.Args[0]), l.number(0)), cfg.None)
	case library.Assume:
		l.leaveIf(l.b.Eq(l.value(v.Args[0]), l.number(0)), l.b.NewBlock())
	case library.Copy:
		l.copyMemory(v)
	case library.Fill:
		l.fillMemory(v)
	case library.Revive:
		l.revive(l.Footprint(v))
	case library.Exit:
	default:
		l.produce(v, call)
		return
	}
	l.arbitrary(v, "the result of "+call.Name)
}

// produce lowers a call whose result may matter.
func (l *lowerer) produce(v *ir.Value, call *memory.Call) {
	switch {
	case call.Kind == library.Compute:
		l.define(v, l.intrinsic(v, call.Name))
	case call.Kind == library.Same && v.Type.Kind == ir.Pointer:
		l.computePointer(v)
	case call.Kind == library.Same:
		l.values[v.ID] = l.value(v.Args[0])
	case call.Kind == library.Allocate:
		l.runOutside(v, call)
		l.allocate(v, call)
	case call.Callee != nil:
		l.callDirect(v, l.program.functions[call.Callee])
	default:
		l.callOutside(v, call)
	}
}

// callDirect passes arguments and takes results in the order that declare gave them.
func (l *lowerer) callDirect(v *ir.Value, callee *function) {
	var args []cfg.Value
	for i, param := range callee.Params {
		if len(callee.passedLeaves(i)) > 0 {
			args = append(args, l.leaves(v.Args[i], callee.out.Params[len(args)].Type.Signed)...)
		}
		if callee.measured(param) {
			args = append(args, l.boundsOf(v.Args[i])...)
		}
	}
	firstInput := len(args)
	for _, port := range callee.Inputs {
		args = append(args, l.read(l.passed(v, port), callee.out.Params[len(args)].Type))
	}
	results := l.b.Call(callee.out, args)
	l.clobber(l.Footprint(v), "a call of "+callee.out.Name)
	if l.Call(v).ReturnsTwice {
		l.b.MayStop("a second return from " + callee.out.Name)
		l.arbitrary(v, "the result of "+callee.out.Name)
		return
	}
	own := len(results) - len(callee.Outputs)
	for i, x := range results[own:] {
		if at := l.passed(v, callee.Outputs[i]); at.Stride == 0 {
			if slot := l.Slot(at.Root, at.Offset, callee.Outputs[i].Bits); slot != nil {
				if input := slices.Index(callee.Inputs, callee.Outputs[i]); input >= 0 && l.Rivals(v, callee.Outputs[i]).Hits(slot.Span) {
					// If this output has not changed, another may have.
					x = l.b.Select(l.b.Type(x), l.b.Eq(x, l.b.Convert(l.b.Type(x), args[firstInput+input])), l.loadSlot(slot), x)
				}
				l.storeSlot(slot, x)
			}
		}
	}
	if callee.Derived != nil && v.Type.Kind == ir.Pointer {
		l.derivePointer(v, *callee.Derived, results)
	} else {
		l.defineWithExtras(v, results[:own])
	}
}

// passed returns the caller's place for a slot of the callee.
func (l *lowerer) passed(v *ir.Value, port *memory.Slot) place {
	at := place{l.Passed(v, port), l.number(0)}
	if at.Stride != 0 {
		at.strides = l.strides(v.Args[port.Root.Def.Int])
	}
	return at
}
