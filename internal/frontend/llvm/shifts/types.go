package shifts

import (
	"slices"
	"strconv"
	"strings"

	"github.com/pincer/pincer/internal/frontend/llvm/ir"
)

// maxDepth bounds the operands in operands that are looked at.
const maxDepth = 64

// A sign is what is known of the type of an operand after the usual conversions.
type sign uint8

// Of two operands of one width, the greater sign is that of the result.
const (
	signed sign = iota
	unknown
	unsigned
)

// signAt returns the sign of a type's values once they are converted for an operation of the given width.
func signAt(bits int, isSigned bool, width int) sign {
	if isSigned || bits < width {
		return signed
	}
	return unsigned
}

func (m *module) isType(e expression) bool {
	_, ok := m.named(e, 0)
	return ok || len(e) > 1 && e[len(e)-1].Text == "*"
}

// named returns the sign of the integer type that some words spell, and whether they do.
func (m *module) named(e expression, width int) (sign, bool) {
	var words []string
	for _, t := range e {
		if !slices.Contains([]string{"const", "volatile", "std", "::", "extern", "static", "inline"}, t.Text) {
			words = append(words, t.Text)
		}
	}
	if len(words) == 0 {
		return unknown, false
	}
	has := func(word string) bool { return slices.Contains(words, word) }
	keywords := []string{"signed", "unsigned", "char", "short", "int", "long", "_Bool", "bool", "__int128"}
	if !slices.ContainsFunc(words, func(word string) bool { return !slices.Contains(keywords, word) }) {
		bits := m.intBits()
		switch {
		case has("char") || has("_Bool") || has("bool"):
			bits = 8
		case has("short"):
			bits = 16
		case has("long") || has("__int128"):
			bits = width
		}
		return signAt(bits, !has("unsigned"), width), true
	}
	if len(words) > 1 {
		return unknown, false
	}
	if bits, isSigned, ok := m.info.Typedef(words[0]).Integer(); ok {
		return signAt(bits, isSigned, width), true
	}
	// The standard's constants, such as UINT32_C(1), act like casts.
	name, isUnsigned := strings.CutPrefix(words[0], "U")
	digits, isConstant := strings.CutSuffix(strings.TrimPrefix(name, "INT"), "_C")
	bits, err := strconv.Atoi(digits)
	return signAt(bits, !isUnsigned, width), isConstant && err == nil
}

func (m *module) intBits() int { return min(32, max(16, m.Layout.PointerBits())) }

func (m *module) literalSign(text string, width int) sign {
	n, suffix := parseNumber(text)
	switch {
	case text[0] == '\'':
		return signed
	case n == nil:
		return unknown
	case n.BitLen() == width:
		return unsigned
	case !strings.Contains(suffix, "u"):
		return signed
	case suffix == "u" && n.BitLen() <= m.intBits():
		return signAt(m.intBits(), false, width)
	}
	return unsigned
}

// signOf returns the sign of v, whose text is e. The IR shows the types of variables and of most
// operations. Only the text shows the suffix of a number, and a cast that changes no width.
func (f *function) signOf(v *ir.Value, e expression, depth int) sign {
	width := v.Type.Bits
	if depth > maxDepth {
		return unknown
	}
	if e = e.unwrapped(); len(e) == 0 {
		return f.signWithoutText(v, depth)
	}
	if at := e.operator(f.isType); at >= 0 {
		return f.signOfOperation(v, e, at, depth)
	}
	if t := e.cast(f.isType); t != nil {
		s, ok := f.named(t, width)
		if !ok {
			return unknown
		}
		return s
	}
	switch first := e[0].Text; {
	case len(e) == 1 && isLiteral(e[0]):
		return f.literalSign(first, width)
	case first == "!":
		return signed
	case first == "sizeof":
		return unsigned
	case first == "+", (first == "-" || first == "~") && v.IsConstant():
		return f.signOf(v, e[1:], depth+1)
	case first == "~" && v.Op == ir.OpXor:
		return f.signOf(v.Args[0], e[1:], depth+1)
	case first == "-" && v.Op == ir.OpSub:
		return f.signOf(v.Args[1], e[1:], depth+1)
	}
	// A name that the IR does not bear out may be a macro that hides a cast.
	s, name := f.declaredSign(v, depth)
	if name == "" || !e.mentions(name) {
		return f.signWithoutText(v, depth)
	}
	return s
}

func (f *function) signOfOperation(v *ir.Value, e expression, at, depth int) sign {
	left, right := e[:at], e[at+1:]
	operand := func(i int, text expression) sign {
		if v.IsConstant() {
			return f.signOf(v, text, depth+1)
		}
		return f.signOf(v.Args[i], text, depth+1)
	}
	level := e.precedence(at, f.isType)
	switch s, shown := signShown(v); {
	case v.Op == ir.OpZExt || v.Op == ir.OpSExt, level == 9, level == 4:
		return signed // converted from a narrower type, or a condition
	case level == 3 && (v.Op == ir.OpSelect || v.Op == ir.OpPhi && len(v.Args) == 2):
		if colon := right.operator(f.isType); colon >= 0 && right[colon].Text == ":" {
			return max(operand(len(v.Args)-2, right[:colon]), operand(len(v.Args)-1, right[colon+1:]))
		}
	case level <= 3 || !v.IsConstant() && (v.Op < ir.OpAdd || v.Op > ir.OpXor):
	case shown:
		return s
	case level == shiftLevel:
		return operand(0, left)
	default:
		return max(operand(0, left), operand(1, right))
	}
	return f.signWithoutText(v, depth)
}

// signShown returns the sign of an operation, if its instruction tells.
func signShown(v *ir.Value) (sign, bool) {
	switch v.Op {
	case ir.OpSDiv, ir.OpSRem, ir.OpAShr:
		return signed, true
	case ir.OpUDiv, ir.OpURem, ir.OpLShr:
		return unsigned, true
	}
	return signed, v.Flags&ir.NSW != 0
}

// signWithoutText returns the sign of v as far as the IR tells. An unsigned operand is taken to stay so.
func (f *function) signWithoutText(v *ir.Value, depth int) sign {
	s, _ := f.declaredSign(v, depth)
	if s == signed && f.info.CastsToUnsigned(v.Type.Bits) {
		return unknown
	}
	return s
}

// declaredSign returns the sign that v has unless a cast intervenes, and the name of the variable,
// member or function that it comes from.
func (f *function) declaredSign(v *ir.Value, depth int) (sign, string) {
	if depth > maxDepth {
		return unknown, ""
	}
	operand := func(i int) (sign, string) { return f.declaredSign(v.Args[i], depth+maxDepth/8) }
	switch s, shown := signShown(v); {
	case v.IsConstant():
		return unknown, ""
	case v.Op == ir.OpZExt || v.Op == ir.OpSExt:
		_, name := operand(0)
		return signed, name
	case f.bitField(v) != nil:
		return f.bitFieldSign(v)
	case shown:
		_, name := operand(0)
		return s, name
	case v.Op == ir.OpAdd || v.Op == ir.OpSub || v.Op == ir.OpMul:
		_, name := operand(0)
		return unsigned, name
	case v.Op == ir.OpShl:
		return operand(0)
	case v.Op == ir.OpAnd || v.Op == ir.OpOr || v.Op == ir.OpXor:
		x, _ := operand(0)
		y, _ := operand(1)
		return max(x, y), ""
	}
	t, name := f.types.Of(v)
	if bits, isSigned, ok := t.Integer(); ok && (bits == v.Type.Bits || v.Op == ir.OpTrunc) {
		return signAt(bits, isSigned, v.Type.Bits), name
	}
	if v.Op == ir.OpCall && f.library.ReturnsInt(name) {
		return signed, name
	}
	if !f.isExternal(v) {
		return unknown, name
	}
	if s, ok := f.named(f.unit().Declaration(name), v.Type.Bits); ok {
		return s, name
	}
	return unknown, name
}

// isExternal reports whether v comes straight from a function or a variable that the module only declares.
func (f *function) isExternal(v *ir.Value) bool {
	if v.Op != ir.OpCall && v.Op != ir.OpLoad {
		return false
	}
	from := v.Args[len(v.Args)-1]
	for from.Op == ir.OpGEP && from.Elem.Kind == ir.Array {
		from = from.Args[0]
	}
	return from.Global != nil && !from.Global.Defined()
}

// bitField returns the load that v takes a bit-field from, or nil.
func (f *function) bitField(v *ir.Value) *ir.Value {
	load := v
	for load.Op == ir.OpTrunc || (load.Op == ir.OpAnd || load.Op >= ir.OpShl && load.Op <= ir.OpAShr) && load.Args[1].Op == ir.OpInt {
		if load = load.Args[0]; !f.together(load, v) {
			return nil
		}
	}
	if load.Op != ir.OpLoad {
		return nil
	}
	if len(f.types.BitFields(load)) == 0 {
		return nil
	}
	return load
}

// bitFieldSign tells which bit-field v is by the bits that it takes. One that fits becomes an int.
func (f *function) bitFieldSign(v *ir.Value) (sign, string) {
	load := f.bitField(v)
	low, high := int64(0), int64(load.Type.Bits)
	for step := v; step != load; step = step.Args[0] {
		switch step.Op {
		case ir.OpLShr, ir.OpAShr:
			low += step.Args[1].Int
		case ir.OpShl:
			low -= step.Args[1].Int
		}
	}
	for _, field := range f.types.BitFields(load) {
		if field.Offset == low && !f.Layout.BigEndian || f.Layout.BigEndian && high-field.Offset-field.Bits == low {
			bits, isSigned, _ := field.Type.Integer()
			if int(field.Bits) < f.intBits() {
				bits = int(field.Bits)
			}
			return signAt(bits, isSigned, v.Type.Bits), field.Name
		}
	}
	return unknown, ""
}
