package llvm

import (
	"cmp"

	"github.com/pincer/pincer/internal/cfg"
	"github.com/pincer/pincer/internal/checkkind"
	"github.com/pincer/pincer/internal/frontend/llvm/ir"
	"github.com/pincer/pincer/internal/frontend/llvm/library"
)

// calls lowers a call up to where it returns or throws.
type calls struct {
	*frame
	numbers *arithmetic
	memory  *accesses
}

// lower writes the call v. It calls throw at the place where an exception may leave, to write the edge to
// the handler after the effects that it is given.
func (l *calls) lower(v *ir.Value, throw func(name string, effects func())) {
	m := l.call(v)
	for i, attr := range v.Attrs.Args {
		if attr.Type != nil && v.Args[i].Type.Kind == ir.Pointer {
			l.memory.checked(v, v.Args[i], attr.Type.Size)
		}
	}
	if m.Kind != library.Assume {
		l.escape(v.Args[len(v.CallArgs()) : len(v.Args)-1]...) // the operands of bundles
	}
	if v.Flags&ir.Invoke == 0 || !l.program.callbacks.mayUnwind(m) {
		throw = func(string, func()) {}
	}
	if v.Role.Has(ir.MayPanic) {
		l.mayPanic(v)
	}
	switch {
	case m.Body != nil || m.Indirect:
		if m.Kind == library.Fail {
			l.fail(checkkind.Assert, v)
		}
		l.run(v, m, throw)
	case m.Kind == library.Fail:
		l.fail(checkkind.Assert, v)
		l.arbitrary(v, "the result of "+m.Name)
	case m.Kind == library.Compute:
		l.define(v, l.numbers.intrinsic(v, m.Name))
	default:
		c := &libraryCall{accesses: l.memory, Model: m, v: v, reason: "a call of " + calleeName(m)}
		// A function that throws need not have got as far as its checks.
		throw(calleeName(m), c.abandon)
		if m.Kind == library.Panic && !library.IsPlaceholder(l.Func) || v.Role.Has(ir.Panics) {
			l.fail(checkkind.Panic, v)
		}
		l.keepingContract(v, c.lower)
	}
	if m.ReturnsTwice {
		// Each later return is a jump back to here, so the run need not end.
		l.b.Interfere(cfg.Everything, "a second return from "+calleeName(m))
		l.b.MayStop("a second return from " + calleeName(m))
		l.arbitrary(v, "a call of "+calleeName(m))
	}
	if m.Ends() {
		l.b.SetBlock(l.b.NewBlock()) // what follows is unreachable, but its checks are still listed
	}
	l.assumeAttr(v, v.Attrs.Result)
}

func calleeName(m *library.Model) string { return cmp.Or(m.Name, "unknown code") }

// run lowers a call of a function of the program, or of a pointer.
func (l *calls) run(v *ir.Value, m *library.Model, throw func(string, func())) {
	args := v.CallArgs()
	var callee *cfg.Function
	if m.Body != nil {
		callee = l.program.functions[m.Body].out
		l.escape(args[len(m.Body.Params):]...)
		args = args[:len(m.Body.Params)]
	}
	var values []cfg.Value
	for _, arg := range args {
		signed := callee == nil || len(values) == len(callee.Params) || callee.Params[len(values)].Type.Signed
		values = append(values, l.leaves(arg, signed)...)
	}
	if callee == nil {
		target := l.pointer(v.Callee())
		throw(calleeName(m), func() { l.b.Abandon(target, values) })
		l.define(v, l.b.CallPointer(target, values, l.leafTypes(v, true), "a call of unknown code"))
		return
	}
	throw(calleeName(m), func() { l.b.Abandon(l.b.FunctionAddress(callee), values) })
	if results := l.b.Call(callee, values); v.Type.Kind != ir.Void {
		l.define(v, results)
	}
}
