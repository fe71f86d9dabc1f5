package llvm

import (
	"strings"

	"github.com/pincer/pincer/internal/cfg"
	"github.com/pincer/pincer/internal/frontend/llvm/ir"
	"github.com/pincer/pincer/internal/frontend/llvm/library"
	"github.com/pincer/pincer/internal/solver/num"
)

// print lowers sprintf and snprintf.
func (l *libraryCall) print() {
	b, v, to := l.b, l.v, l.buffers[0]
	length, known := l.printedLength()
	size := l.exact(cfg.OpAdd, length, l.number(1))
	ok := b.Inside(to.start, size)
	if to.size != cfg.None {
		ok, size = b.Or(b.Inside(to.start, to.size), ok), l.extreme(cfg.OpMin, size, to.size)
	}
	b.Check(l.indexSite(known), ok, size)
	l.scrambleFrom(1)
	t := intType(v.Type.Bits, true)
	done := b.Bool(true)
	if !known {
		done = b.Havoc(cfg.Bool(), l.reason)
	}
	l.when(b.Lt(l.number(0), size), func() {
		b.Scramble(to.start, size, notErrno(), l.reason)
		l.when(done, func() { l.terminate(to.start, l.exact(cfg.OpSub, size, l.number(1))) })
	})
	l.values[v.ID] = b.Select(t, b.And(done, b.Fits(t, length)), length, l.number(-1))
}

// printedLength returns the number of bytes that the call prints, and whether it is known that it does not fail.
func (l *libraryCall) printedLength() (length cfg.Value, known bool) {
	if l.Format == nil {
		return l.b.Havoc(l.sizeType(), "the length of what "+l.Name+" prints"), false
	}
	length, known = l.number(l.Format.Literal), true
	for _, d := range l.Format.Directives {
		piece := l.pieceLength(d)
		if piece == cfg.None || d.Width == library.FromArgument {
			piece, known = l.b.Havoc(l.sizeType(), "the length of what "+l.Name+" prints"), false
		}
		if d.Width > 0 && d.Verb != 'n' {
			piece = l.extreme(cfg.OpMax, piece, l.number(d.Width))
		}
		length = l.exact(cfg.OpAdd, length, piece)
	}
	return length, known
}

// pieceLength returns how long a directive's text is before it is padded, or None.
func (l *libraryCall) pieceLength(d library.Directive) cfg.Value {
	some := func(most int64) cfg.Value { return l.someUpTo(l.number(most), "the length of a printed number") }
	switch {
	case d.Verb == 'n':
		return l.number(0)
	case d.Verb == 'm' || strings.ContainsAny(d.Flags, "'I"):
	case d.Verb == 'c' && d.Length == "":
		return l.number(1)
	case d.Verb == 's' && d.Length == "" && d.Precision == 0:
		return l.number(0)
	case d.Verb == 's' && d.Length == "" && l.buffers[d.Arg].length != cfg.None:
		// Some libraries print a null pointer as "(null)".
		buffer := l.buffers[d.Arg]
		if l.v.Args[d.Arg].IsConstant() && l.v.Args[d.Arg].Op != ir.OpZero {
			return buffer.length
		}
		return l.b.Select(l.sizeType(), l.b.Eq(buffer.start, l.b.Null()), some(int64(len("(null)"))), buffer.length)
	case d.Precision == library.FromArgument:
	case d.Verb == 'p':
		return some(max(d.Precision, int64(l.program.layout.PointerBits()/4)) + 3)
	case strings.IndexByte("diuoxX", d.Verb) >= 0 && l.v.Args[d.Arg].Type.Kind == ir.Int:
		return l.numberLength(d)
	case strings.IndexByte("eEgGaA", d.Verb) >= 0:
		const signPointAndExponent, hexadecimalDigits = 10, 28
		if d.Precision == library.Absent && d.Verb|0x20 == 'a' {
			return some(hexadecimalDigits + signPointAndExponent + 2)
		}
		return some(max(d.Precision, 6) + signPointAndExponent + 2*int64(strings.Count("aA", string(d.Verb))) + 1)
	case (d.Verb == 'f' || d.Verb == 'F') && d.Length != "L":
		const digitsOfLargestDouble = 309
		return some(max(d.Precision, 6) + digitsOfLargestDouble + 2)
	}
	return cfg.None
}

// numberLength returns the length of a printed integer.
func (l *libraryCall) numberLength(d library.Directive) cfg.Value {
	b, arg, signed := l.b, l.v.Args[d.Arg], d.Verb == 'd' || d.Verb == 'i'
	width, base := arg.Type.Bits, int64(10)
	if d.Length == "hh" || d.Length == "h" {
		width = 32 >> len(d.Length)
	}
	if d.Verb == 'o' {
		base = 8
	} else if d.Verb|0x20 == 'x' {
		base = 16
	}
	x := l.view(l.as(arg, signed), cfg.Type{Width: int32(width), Signed: signed})
	t, count := b.Type(x), cfg.Unsigned(32)
	negative, digits := b.Lt(x, l.number(0)), b.Convert(count, b.Or(b.Bool(d.Precision != 0), b.Ne(x, l.number(0))))
	if t.Signed {
		x = l.extreme(cfg.OpMax, x, b.Exact(cfg.OpSub, l.number(0), x))
	}
	const widestCounted = 128
	for n, power := int64(2), num.I(base); !t.Max().Add(num.I(1)).Less(power); n, power = n+1, power.Mul(num.I(base)) {
		if t.Width > widestCounted {
			return cfg.None
		}
		digits = b.Select(count, b.Le(b.Const(cfg.Unsigned(power.BitLen()), power), x), l.number(n), digits)
	}
	if d.Precision > 1 {
		digits = l.extreme(cfg.OpMax, digits, l.number(d.Precision))
	}
	switch {
	case signed && strings.ContainsAny(d.Flags, "+ "):
		return l.exact(cfg.OpAdd, digits, l.number(1))
	case signed:
		return l.exact(cfg.OpAdd, digits, negative)
	case strings.Contains(d.Flags, "#"):
		return l.exact(cfg.OpAdd, digits, l.someUpTo(l.number(2), "the length of a printed number"))
	}
	return digits
}
