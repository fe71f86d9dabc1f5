package llvm

import (
	"strings"

	"github.com/pincer/pincer/internal/cfg"
	"github.com/pincer/pincer/internal/frontend/llvm/ir"
	"github.com/pincer/pincer/internal/frontend/llvm/library"
	"github.com/pincer/pincer/internal/frontend/llvm/memory"
)

// runOutside applies the effects of a call of code that is not in the program.
func (l *lowerer) runOutside(v *ir.Value, call *memory.Call) {
	reason := "a call of " + calleeName(call)
	if call.MayStop || l.program.callbacks.mayNotReturn(v, &call.Model, l.program.options.Termination) {
		l.b.MayStop(reason)
	}
	l.clobber(l.Footprint(v), reason)
}

// callOutside lowers a call of code that is not in the program.
func (l *lowerer) callOutside(v *ir.Value, call *memory.Call) {
	l.runOutside(v, call)
	if call.ReadsString() {
		if length, ok := l.constantLength(l.Pointer(v.Args[0])); ok {
			l.values[v.ID] = l.b.Int(cfg.Unsigned(v.Type.Bits), length)
			return
		}
	}
	if !call.Result.Free || call.ReturnsTwice || call.Result.Rule == library.Parsed && !parsesInput(l.Func, v, l.program.library) {
		l.arbitrary(v, "a call of "+calleeName(call))
	} else {
		var values []cfg.Value
		for _, leaf := range v.Type.Leaves() {
			values = append(values, l.b.Input(leafType(leaf.Type, l.signs.signed(v, signedResult(v, call))), call.Name))
		}
		l.define(v, values)
	}
	if call.ReturnsTwice {
		// Each later return is a jump back to here, so the run need not end.
		l.b.MayStop("a second return from " + calleeName(call))
	}
	if v.Type.Kind == ir.Int {
		l.restrictResult(v, call)
	} else if call.Result.Rule == library.NotNull || call.Result.Rule == library.First || call.Result.Rule == library.ErrnoPlace {
		l.assumeAttr(v, ir.Attr{Attrs: ir.NoUndef | ir.NonNull})
	}
	if call.Terminate || call.Kind == library.CopyString || call.Kind == library.AppendString {
		l.terminate(v, call)
	}
}

// parsesInput reports whether the call v reads a number from text that may be any: that of an outside
// caller, or what the library has returned or read. No other call may read the same number.
func parsesInput(f *ir.Func, v *ir.Value, lib *library.Library) bool {
	const longestNumber = len("-9223372036854775808")
	text, read := origin(v.Args[0]), false
	for _, b := range f.Blocks[:f.Reachable] {
		for _, other := range b.Instrs {
			if other.Op != ir.OpCall || other == v {
				continue
			}
			for i, arg := range other.CallArgs() {
				if !sameOrigin(origin(arg), text) {
					continue
				}
				m := lib.Describe(other)
				if m.Result.Rule == library.Parsed {
					return false
				}
				read = read || m.Result.Free && m.Param(i).Writes
			}
		}
	}
	switch text.Op {
	case ir.OpAlloca:
		return read && text.Elem.Size > int64(min(longestNumber, 3*v.Type.Bits/8))
	case ir.OpCall:
		return lib.Describe(text).Result.Free && lib.Describe(text).Kind == library.Plain
	case ir.OpLoad:
		text = origin(text.Args[0]) // as of argv[1]
	}
	return text.Op == ir.OpParam && f.Global.Linkage != ir.Internal
}

// origin returns the pointer that v is an offset from.
func origin(v *ir.Value) *ir.Value {
	for v.Op == ir.OpGEP || v.Op == ir.OpBitCast {
		v = v.Args[0]
	}
	return v
}

// sameOrigin reports whether two origins are one, or are loaded from one place.
func sameOrigin(x, y *ir.Value) bool {
	if x == y || x.Op != y.Op || x.Op != ir.OpLoad && x.Op != ir.OpGEP {
		return x == y
	}
	differ := func(i int) bool {
		return x.Args[i].Op == ir.OpInt && y.Args[i].Op == ir.OpInt && x.Args[i] != y.Args[i]
	}
	return sameOrigin(x.Args[0], y.Args[0]) && (len(x.Args) < 2 || len(y.Args) < 2 || !differ(1))
}

func signedResult(v *ir.Value, call *memory.Call) bool {
	kind, _ := strings.CutPrefix(call.Name, "__VERIFIER_nondet_")
	return !v.Attrs.Result.Has(ir.ZeroExt) && (kind == call.Name || !strings.HasPrefix(kind, "u") && kind != "size_t")
}

// restrictResult assumes what the C standard promises of a function's result.
func (l *lowerer) restrictResult(v *ir.Value, call *memory.Call) {
	b := l.b
	switch r := call.Result; r.Rule {
	case library.Within:
		b.Assume(l.within(l.as(v, true), r.Low, r.High))
	case library.UpTo:
		x := l.as(v, r.Low < 0)
		b.Assume(b.And(b.Le(l.number(r.Low), x), b.Le(x, l.as(v.Args[r.Bound], false))))
	case library.Digit:
		l.assumeDigit(l.as(v.Args[0], true), l.value(v))
	case library.Recased:
		b.Assume(b.Or(b.Not(l.within(l.as(v.Args[0], true), 0, 255)), l.within(l.as(v, true), 0, 255)))
	case library.Prefix:
		l.boundByTerminator(v.Args[0], l.as(v, false))
	case library.Length:
		x := l.as(v, false)
		if l.boundByTerminator(v.Args[0], x); r.Bound > 0 {
			b.Assume(b.Le(x, l.as(v.Args[r.Bound], false)))
		} else if t := cfg.Signed(v.Type.Bits); v.Type.Bits == v.Args[0].Type.Bits {
			b.Assume(b.Le(x, b.Const(t, t.Max()))) // no object is longer
		}
	}
}

// restrictClasses assumes, if v loads an entry of glibc's table of character classes, that it marks
// just the decimal digits as digits. That holds in every locale, and is what the macro isdigit tests.
func (l *lowerer) restrictClasses(v *ir.Value, at place) {
	table := at.Root.Def
	if v.Type.Kind != ir.Int || v.Type.Bits != 16 || at.Offset != 0 || at.Stride != 2 || table == nil || table.Op != ir.OpLoad {
		return
	}
	if call := table.Args[0]; call.Op != ir.OpCall || l.Call(call).Result.Rule != library.Classes {
		return
	}
	bit := int64(11)
	if l.program.Layout.BigEndian {
		bit = 3
	}
	l.assumeDigit(at.strides, l.b.Binary(cfg.OpAnd, cfg.Unsigned(16), l.as(v, false), l.number(1<<bit)))
}

// assumeDigit says that mark is not zero just if c is a decimal digit, as long as c is a character at all.
func (l *lowerer) assumeDigit(c, mark cfg.Value) {
	b := l.b
	b.Assume(b.Or(b.Not(l.within(c, -128, 255)), b.Eq(b.Ne(mark, l.number(0)), l.within(c, '0', '9'))))
}
