package library

import (
	"slices"
	"strings"

	"github.com/pincer/pincer/internal/frontend/llvm/ir"
)

// A Library describes the calls of one linked program.
type Library struct {
	functions map[string]*entry
	standard  map[string]bool
	hooks     hooks
	target    target
}

// New returns the library as the linked modules have set it up.
func New(modules []*ir.Module) *Library {
	l := &Library{functions: map[string]*entry{}, standard: map[string]bool{}, target: newTarget(modules[0])}
	target := l.target
	for _, e := range slices.Concat(control(), allocation(target), memoryAndStrings(target), characters(), numbers(target),
		formatted(), streams(), system()) {
		for name := range strings.FieldsSeq(e.names) {
			l.functions[name] = &e
		}
	}
	for name := range strings.FieldsSeq(standardNames) {
		l.standard[name] = true
	}
	for _, m := range modules {
		for _, g := range m.Globals {
			l.hooks |= hooksOf(g)
		}
	}
	return l
}

// Describe works out what a call runs.
func (l *Library) Describe(call *ir.Value) Model {
	m, attrs := anything(), call.Attrs.Func
	if g := call.Callee().Target(); g != nil && g.Func != nil {
		m, attrs = l.describeDirect(call, g.Func), attrs|g.Func.Attrs
	} else if asm := call.Callee(); asm.Op == ir.OpAsm {
		m.MayStop = strings.TrimSpace(asm.Text) != ""
	} else {
		m.Indirect = true
	}
	m.Unwinds = m.Unwinds && !attrs.Has(ir.NoUnwind)
	m.NoReturn, m.ReturnsTwice = attrs.Has(ir.NoReturn), ReturnsTwice(call)
	return m
}

func (l *Library) describeDirect(call *ir.Value, callee *ir.Func) Model {
	name := symbol(callee.Global.Name)
	kind, fails := failure(callee)
	switch {
	case fails && (!callee.Global.Defined() || OnlyFails(callee)):
		if kind == Panic { // unwinding runs the panic hook, which may be any code
			return Model{Kind: Panic, Name: name, Reach: Callback, Rest: Param{Kept: true}, Unwinds: true}
		}
		return Model{Kind: kind, Name: name}
	case !callee.Global.Defined():
		return l.describeDeclared(call, callee, name)
	case callee.Global.Linkage != ir.Interposable && matches(call, callee):
		return Model{Kind: kind, Name: name, Body: callee, Unwinds: true}
	case fails:
		return Model{Kind: kind, Name: name}
	}
	return anything()
}

func (l *Library) describeDeclared(call *ir.Value, callee *ir.Func, name string) Model {
	var m Model
	known := false
	if intrinsic, ok := strings.CutPrefix(name, "llvm."); ok {
		m, known = describeIntrinsic(intrinsic, call)
	} else if strings.HasPrefix(name, "__VERIFIER_nondet_") && name != "__VERIFIER_nondet_memory" {
		m, known = Model{Rest: Param{Writes: true}, Result: Result{Free: true}}, true
	} else if e := l.functions[PlainName(name)]; e != nil && e.fits(call) {
		m, known = l.instantiate(e, call), true
	}
	if !known {
		m = byAttributes(call, callee)
		// A function without effects gives the same result each time, so that is no free choice.
		m.Result.Free = !l.isImplementation(name) && !(callee.Attrs | call.Attrs.Func).Has(ir.ReadOnly)
	}
	if m.Name == "" {
		m.Name = name
	}
	return m
}

// instantiate adapts an entry to the call's arguments, and to what the program has hooked.
func (l *Library) instantiate(e *entry, call *ir.Value) Model {
	m := e.Model
	m.Params, m.Unwinds = e.params, m.Block.Certain || m.Reach >= System || m.Kind == Sort || m.Kind == Search
	if e.format != noFormat {
		l.applyFormat(&m, e, call)
	}
	if e.flags > 0 && !staysInBuffer(call.Args[e.flags]) {
		m.Result = Result{}
	}
	runs := e.runs
	if m.Reach >= System {
		runs |= allocator | streamHooks
	}
	switch hooked := runs & l.hooks; {
	case hooked == 0:
		return m
	case hooked&(allocator|operators) != 0 && (m.Kind == Allocate || m.Kind == Duplicate):
		m = anything() // the block is one of the program's own objects
		m.MayStop, m.Name = false, call.Callee().Target().Name
	case hooked != newHandler:
		m.Params = slices.Clone(m.Params)
		for i := range m.Params {
			m.Params[i].Kept = true
		}
		m.Rest.Kept, m.Format = true, nil
	}
	m.Reach, m.CallsBack, m.Unwinds = Callback, true, true
	return m
}

// staysInBuffer reports whether recv, with these flags, counts only the bytes that it stores.
// With Linux's MSG_TRUNC it returns the length of the whole datagram.
func staysInBuffer(flags *ir.Value) bool {
	const truncate = 0x20
	return flags.Op == ir.OpInt && flags.Int&truncate == 0
}

func byAttributes(call *ir.Value, callee *ir.Func) Model {
	m, attrs := Model{Reach: Callback, Unwinds: true}, callee.Attrs|call.Attrs.Func
	if attrs.Has(ir.ReadOnly | ir.ArgMemOnly) {
		m.Reach = Nothing
	}
	for i, arg := range call.Attrs.Args {
		if i < len(callee.Params) {
			arg.Attrs |= callee.Params[i].Attrs.Args[0].Attrs
		}
		if t := call.Args[i].Type; t.Kind == ir.Vector && t.Elem.Kind == ir.Pointer && !attrs.Has(ir.ReadOnly) {
			m.Reach = max(m.Reach, Exposed)
		}
		m.Params = append(m.Params, Param{
			Writes: !arg.Has(ir.ReadOnly|ir.ByValue) && !attrs.Has(ir.ReadOnly), Kept: !arg.Has(ir.NoCapture | ir.ByValue), Reveals: true,
		})
	}
	return m
}

// ReturnsTwice reports whether control may come back from a call again, after it has returned.
func ReturnsTwice(call *ir.Value) bool {
	g := call.Callee().Target()
	if g == nil || g.Func == nil {
		return call.Attrs.Func.Has(ir.ReturnsTwice)
	}
	switch strings.TrimLeft(symbol(g.Name), "_") {
	case "setjmp", "sigsetjmp", "setjmpex", "setjmp3", "intrinsic_setjmp", "intrinsic_setjmpex", "setjmp_syscall", "qsetjmp",
		"sigsetjmp_cancel", "setjmp14", "sigsetjmp14", "savectx", "vfork", "vfork14", "getcontext", "getcontextx", "swapcontext",
		"libucontext_getcontext", "libucontext_swapcontext", "RtlCaptureContext", "llvm.eh.sjlj.setjmp", "ITM_beginTransaction":
		if !g.Defined() {
			return true
		}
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

// ReturnsInt reports whether the function of this name is one of the C library's that return a signed integer.
func (l *Library) ReturnsInt(name string) bool {
	e := l.functions[PlainName(symbol(name))]
	return e != nil && e.result == ir.Int && (e.Result.Low < 0 || e.signed)
}

// CanForward reports whether a call of f, which has no body, through a pointer can be described as a direct one
// is: if it has a model that needs no check.
func (l *Library) CanForward(f *ir.Func) bool {
	e := l.functions[PlainName(symbol(f.Global.Name))]
	return e != nil && !f.Global.Type.Variadic && (e.Kind == Plain || e.Kind == Allocate || e.Kind == Exit) &&
		!slices.ContainsFunc(e.params, func(p Param) bool { return p.Measure != NoBuffer })
}

// Knows reports whether the tables describe a function of this name.
func (l *Library) Knows(name string) bool { return l.functions[PlainName(name)] != nil }
