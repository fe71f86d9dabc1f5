package llvm

import (
	"cmp"
	"strings"

	"github.com/pincer/pincer/internal/cfg"
	"github.com/pincer/pincer/internal/frontend/llvm/ir"
	"github.com/pincer/pincer/internal/frontend/llvm/library"
)

// result gives the call a value that its rule allows.
func (l *libraryCall) result() {
	v, r := l.v, l.Result
	switch {
	case v.Type.Kind == ir.Pointer && r.Rule > library.Recased:
		l.values[v.ID] = l.pointerResult()
	case r.Rule == library.Length:
		l.values[v.ID] = l.narrowTo(v, l.view(l.buffers[0].length, l.sizeType()))
	case r.Rule == library.Prefix:
		l.values[v.ID] = l.narrowTo(v, l.someUpTo(l.buffers[0].length, l.reason))
	case (r.Rule == library.ByteOrder || r.Rule == library.TextOrder) && v.Type.Bits > 8:
		limit := cmp.Or(l.buffers[0].size, l.b.Const(cfg.Extent(), cfg.Unbounded()))
		order := l.b.Compare(cfg.Signed(v.Type.Bits), l.buffers[0].start, l.buffers[1].start, limit, r.Rule == library.TextOrder, l.reason)
		l.define(v, []cfg.Value{order})
	case !r.Free || r.Rule == library.Parsed && !l.parsesInput():
		l.arbitrary(v, l.reason)
	default:
		var values []cfg.Value
		for _, t := range l.leafTypes(v, l.isSigned()) {
			values = append(values, l.b.Input(t, l.Name))
		}
		l.define(v, values)
	}
	if v.Type.Kind == ir.Int {
		l.restrictResult()
	}
	if l.Terminate {
		l.terminateUnlessFailed()
	}
}

func (l *libraryCall) isSigned() bool {
	kind, _ := strings.CutPrefix(l.Name, "__VERIFIER_nondet_")
	return !l.v.Attrs.Result.Has(ir.ZeroExt) && (kind == l.Name || !strings.HasPrefix(kind, "u") && kind != "size_t")
}

func (l *libraryCall) pointerResult() cfg.Value {
	b, objects := l.b, l.program.objects
	switch l.Result.Rule {
	case library.Classes:
		return b.Address(objects.characterTable(l.Name, 2))
	case library.Cases:
		return b.Address(objects.characterTable(l.Name, 4))
	case library.ErrnoPlace:
		return b.Address(objects.errno())
	case library.First:
		return l.buffers[0].start
	case library.FirstOrNull:
		return b.Select(cfg.Pointer(), b.Input(cfg.Bool(), l.Name), l.buffers[0].start, b.Null())
	case library.Found:
		return l.found(b.Havoc(l.sizeType(), l.reason))
	case library.FoundFirst:
		return l.found(b.Find(l.sizeType(), l.buffers[0].start, l.value(l.v.Args[1]), l.reason))
	}
	p := b.Havoc(cfg.Pointer(), l.reason)
	b.Assume(b.Ne(p, b.Null()))
	return p
}

// found returns what strchr and its kin do if their search stops at some byte.
func (l *libraryCall) found(at cfg.Value) cfg.Value {
	b, in := l.b, l.buffers[0]
	end := in.size
	if in.length != cfg.None {
		// Only the search for a zero byte or for an empty text finds the end.
		end = l.exact(cfg.OpAdd, in.length, l.findsEnd())
	}
	return b.Select(cfg.Pointer(), b.Lt(at, end), b.Element(in.start, at, 1, 0), b.Null())
}

func (l *libraryCall) findsEnd() cfg.Value {
	if wanted := l.v.Args[1]; wanted.Type.Kind == ir.Int {
		return l.b.Eq(l.view(l.value(wanted), cfg.Unsigned(8)), l.number(0))
	}
	return l.b.Eq(l.buffers[1].length, l.number(0))
}

// restrictResult assumes what the standards promise of a number that the call returns.
func (l *libraryCall) restrictResult() {
	b, v := l.b, l.v
	switch r := l.Result; r.Rule {
	case library.Within:
		b.Assume(l.within(l.as(v, true), r.Low, r.High))
	case library.UpTo:
		x := l.as(v, r.Low < 0)
		b.Assume(b.And(b.Le(l.number(r.Low), x), b.Le(x, l.as(v.Args[r.Bound], false))))
	case library.Digit:
		l.assumeDigit(l.as(v.Args[0], true), l.value(v))
	case library.Recased:
		b.Assume(b.Or(b.Not(l.within(l.as(v.Args[0], true), 0, 255)), l.within(l.as(v, true), 0, 255)))
	}
}

// restrictClasses assumes, if v loads an entry of glibc's table of character classes, that it marks
// just the decimal digits as digits. That holds in every locale, and is what the macro isdigit tests.
func (l *accesses) restrictClasses(v *ir.Value) {
	entry := v.Args[0]
	if v.Type.Kind != ir.Int || v.Type.Bits != 16 || entry.Op != ir.OpGEP || len(entry.Args) != 2 || entry.Elem.Size != 2 {
		return
	}
	table := entry.Args[0]
	if table.Op != ir.OpLoad || table.Args[0].Op != ir.OpCall || l.call(table.Args[0]).Result.Rule != library.Classes {
		return
	}
	bit := int64(11)
	if l.program.layout.BigEndian {
		bit = 3
	}
	l.assumeDigit(l.as(entry.Args[1], true), l.b.Binary(cfg.OpAnd, cfg.Unsigned(16), l.as(v, false), l.number(1<<bit)))
}

// assumeDigit says that mark is not zero just if c is a decimal digit, as long as c is a character at all.
func (l *frame) assumeDigit(c, mark cfg.Value) {
	b := l.b
	b.Assume(b.Or(b.Not(l.within(c, -128, 255)), b.Eq(b.Ne(mark, l.number(0)), l.within(c, '0', '9'))))
}

// parsesInput reports whether the call reads a number from text that may be any: that of an outside
// caller, or what the library has returned or read. No other call may read the same number.
func (l *libraryCall) parsesInput() bool {
	const longestNumber = len("-9223372036854775808")
	text, read := l.origin(l.v.Args[0]), false
	for other := range l.Instrs {
		if other.Op != ir.OpCall || other == l.v {
			continue
		}
		for i, arg := range other.CallArgs() {
			if !l.sameOrigin(l.origin(arg), text) {
				continue
			}
			m := l.call(other)
			if m.Result.Rule == library.Parsed {
				return false
			}
			read = read || m.Result.Free && m.Param(i).Writes
		}
	}
	switch text.Op {
	case ir.OpAlloca:
		return read && text.Elem.Size > int64(min(longestNumber, 3*l.v.Type.Bits/8))
	case ir.OpCall:
		return l.call(text).Result.Free && l.call(text).Kind == library.Plain
	case ir.OpLoad:
		text = l.origin(text.Args[0]) // as of argv[1]
	}
	return text.Op == ir.OpParam && l.Global.Linkage != ir.Internal
}

// origin returns the pointer that v is an offset from, also by way of a local.
func (l *libraryCall) origin(v *ir.Value) *ir.Value { return l.locals.source(v.Origin()).Origin() }

// sameOrigin reports whether two origins are one, or may be loaded from one place.
func (l *libraryCall) sameOrigin(x, y *ir.Value) bool {
	if x == y || x.Op != ir.OpLoad || y.Op != ir.OpLoad {
		return x == y
	}
	x, y = x.Args[0], y.Args[0]
	if x.Op == ir.OpGEP && y.Op == ir.OpGEP {
		i, known := ir.ConstantOffset(x)
		if j, alsoKnown := ir.ConstantOffset(y); known && alsoKnown && i != j {
			return false
		}
	}
	return l.origin(x) == l.origin(y)
}
