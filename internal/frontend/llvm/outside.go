package llvm

import (
	"strings"

	"github.com/pincer/pincer/internal/cfg"
	"github.com/pincer/pincer/internal/frontend/llvm/ir"
	"github.com/pincer/pincer/internal/frontend/llvm/library"
	"github.com/pincer/pincer/internal/frontend/llvm/memory"
)

// callOutside lowers a call of code that is not in the program.
func (l *lowerer) callOutside(v *ir.Value, call *memory.Call) {
	reason := "a call of " + calleeName(call)
	if call.MayStop {
		l.b.MayStop(reason)
	}
	l.clobber(l.Footprint(v), reason)
	if call.ReadsString() {
		if length, ok := l.constantLength(l.Pointer(v.Args[0])); ok {
			l.values[v.ID] = l.b.Int(cfg.Unsigned(v.Type.Bits), length)
			return
		}
	}
	if !call.Result.Free() || call.ReturnsTwice {
		l.arbitrary(v, reason)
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
	}
	if call.Terminates {
		l.terminate(v, call)
	}
}

func signedResult(v *ir.Value, call *memory.Call) bool {
	kind, _ := strings.CutPrefix(call.Name, "__VERIFIER_nondet_")
	return !v.Attrs.Result.Has(ir.ZeroExt) && (kind == call.Name || !strings.HasPrefix(kind, "u") && kind != "size_t")
}

// restrictResult assumes what the C standard promises of a function's result.
func (l *lowerer) restrictResult(v *ir.Value, call *memory.Call) {
	b := l.b
	switch call.Result {
	case library.NonNegative:
		b.Assume(b.Le(l.number(0), l.as(v, true)))
	case library.Character:
		b.Assume(l.within(l.as(v, true), -1, 255))
	case library.Digit:
		l.assumeDigit(l.as(v.Args[0], true), l.value(v))
	case library.Recased:
		b.Assume(b.Or(b.Not(l.within(l.as(v.Args[0], true), 0, 255)), l.within(l.as(v, true), 0, 255)))
	case library.Transferred:
		b.Assume(b.And(b.Le(l.number(-1), l.as(v, true)), b.Le(l.as(v, true), l.as(v.Args[call.Bound], false))))
	case library.Prefix:
		l.boundByTerminator(v.Args[0], l.as(v, false))
	case library.Count, library.Length:
		x := l.as(v, false)
		if call.Result == library.Length {
			l.boundByTerminator(v.Args[0], x)
		}
		if call.Bound > 0 {
			b.Assume(b.Le(x, l.as(v.Args[call.Bound], false)))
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
	if call := table.Args[0]; call.Op != ir.OpCall || l.Call(call).Result != library.Classes {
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
