package ir

import (
	"math/big"
	"strconv"
	"strings"
)

type intKey struct {
	typ *Type
	n   int64
}

// Big returns the value of an OpInt, which is right modulo 2^width.
func (v *Value) Big() *big.Int {
	if v.Text == "" {
		return big.NewInt(v.Int)
	}
	n, _ := new(big.Int).SetString(v.Text, 10)
	return n
}

func (p *parser) newValue(v Value) *Value {
	slot := &p.values.take(1)[0]
	*slot = v
	return slot
}

func (p *parser) constant(op Op, t *Type) *Value { return p.newValue(Value{Op: op, ID: -1, Type: t}) }

// collect pops the operands that were pushed since the stack had the given height.
func (p *parser) collect(height int) []*Value {
	list := p.lists.clone(p.stack[height:]...)
	p.stack = p.stack[:height]
	return list
}

func (p *parser) push(v *Value) { p.stack = append(p.stack, v) }

func (p *parser) typedValue() *Value { return p.value(p.typ()) }

// atConstant reports whether the current word starts a constant rather than an attribute.
func (p *parser) atConstant() bool {
	if p.tok.kind != tokWord {
		return false
	}
	switch word := p.tok.text; word {
	case "true", "false", "null", "none", "undef", "poison", "zeroinitializer", "c", "asm", "splat",
		"blockaddress", "dso_local_equivalent", "no_cfi", "ptrauth", "inf", "nan", "qnan", "snan":
		return true
	default:
		return isNumeric(word) || opNamed(word) != OpUnknown
	}
}

func isNumeric(word string) bool {
	return isDigit(word[0]) || word[0] == '-' || len(word) > 3 && word[1:3] == "0x"
}

func (p *parser) value(t *Type) *Value {
	if t.Kind == Metadata {
		return p.metadataOperand()
	}
	switch p.tok.kind {
	case tokLocal:
		return p.use(p.next(), t)
	case tokGlobal:
		if t.Kind != Pointer {
			p.expected("a value of type " + t.String())
		}
		address := &p.global(p.next()).address
		if address.Type != t {
			address = p.newValue(*address)
			address.Type = t
		}
		return address
	case '[', '{', '<':
		return p.aggregate(t)
	case '+':
		if p.next(); p.tok.kind == tokWord {
			return p.wordValue(t)
		}
	case tokWord:
		return p.wordValue(t)
	}
	p.expected("a value")
	return nil
}

func (p *parser) wordValue(t *Type) *Value {
	word := p.tok.text
	switch {
	case t.Kind == Int && (isNumeric(word) || word == "true" || word == "false"):
		return p.integer(t)
	case t.Kind == Int && p.acceptWord("zeroinitializer"):
		return p.smallInt(t, 0)
	case t.Kind != Int && (p.acceptWord("null") || p.acceptWord("zeroinitializer")):
		return p.constant(OpZero, t)
	case p.acceptWord("undef"), p.acceptWord("poison"):
		return p.constant(OpUndef, t)
	case p.acceptWord("c"):
		text := p.expect(tokString)
		if t.Kind != Array || t.Elem.Bits != 8 || t.Len != int64(len(text.text)) {
			p.failAt(text.pos, "the string does not fit its type")
		}
		return p.newValue(Value{Op: OpData, ID: -1, Type: t, Text: text.text})
	case t.Kind == Vector && p.acceptWord("splat"):
		v := p.constant(OpAggregate, t)
		p.descend()
		p.expect('(')
		v.Args = p.lists.clone(p.typedValue())
		p.expect(')')
		p.depth--
		return v
	case p.acceptWord("asm"):
		for p.tok.kind == tokWord {
			p.next()
		}
		template := p.assembly()
		p.expect(',')
		p.expect(tokString)
		return p.newValue(Value{Op: OpAsm, ID: -1, Type: t, Text: template})
	}
	if op := opNamed(word); op >= OpAdd && op <= OpBitCast && op != OpICmp || op == OpGEP {
		return p.expression(op, t)
	}
	return p.opaqueConstant(t)
}

// opaqueConstant reads a float, or a constant of a form that is not understood.
func (p *parser) opaqueConstant(t *Type) *Value {
	v, height, known, start := p.constant(OpOpaque, t), len(p.stack), p.atConstant(), p.tok
	switch word := p.next().text; word {
	case "dso_local_equivalent", "no_cfi":
		p.push(p.value(t))
	case "icmp", "fcmp":
		p.expect(tokWord)
	}
	if p.tok.kind == '(' {
		p.skip(func(tok token) {
			if tok.kind == tokGlobal {
				p.push(&p.global(tok).address)
			}
		})
	} else if len(p.stack) == height && (!known || t.Kind != Float && t.Kind != Other) {
		p.failAt(start.pos, "expected a value of type %s, found %.40q", t, start.text)
	}
	v.Args = p.collect(height)
	return v
}

func (p *parser) integer(t *Type) *Value {
	word := p.tok.text
	n, err := strconv.ParseInt(word, 10, 64)
	switch {
	case word == "true":
		n = 1
	case word == "false":
		n = 0
	case err != nil:
		digits, base := word, 10
		if strings.HasPrefix(word, "u0x") || strings.HasPrefix(word, "s0x") {
			digits, base = word[3:], 16
		}
		wide, ok := new(big.Int), len(digits) < MaxIntWidth
		if ok {
			_, ok = wide.SetString(digits, base)
		}
		if !ok {
			p.expected("an integer")
		}
		if t.Bits > 64 {
			p.next()
			return p.newValue(Value{Op: OpInt, ID: -1, Type: t, Text: wide.String()})
		}
		n = int64(wide.And(wide, new(big.Int).SetUint64(1<<64-1)).Uint64())
	}
	p.next()
	return p.smallInt(t, n)
}

func (p *parser) smallInt(t *Type, n int64) *Value {
	if t.Bits < 64 {
		n = n << (64 - t.Bits) >> (64 - t.Bits)
	}
	v := p.ints[intKey{t, n}]
	if v == nil {
		v = &Value{Op: OpInt, ID: -1, Type: t, Int: n}
		if len(p.ints) < 1<<14 {
			p.ints[intKey{t, n}] = v
		}
	}
	return v
}

func (p *parser) aggregate(t *Type) *Value {
	p.descend()
	opener := p.next()
	closer := closerOf(opener.kind)
	packed := opener.kind == '<' && t.Kind == Struct
	if packed {
		closer = closerOf(p.expect('{').kind)
	}
	v, height := p.constant(OpAggregate, t), len(p.stack)
	for i := 0; p.more(i, closer); i++ {
		pos := p.tok.pos
		element := p.typedValue()
		if want, _ := t.Member(int64(i)); t.Kind != Vector && want != element.Type || !element.IsConstant() {
			p.failAt(pos, "the element does not fit the type of its aggregate")
		}
		p.push(element)
	}
	if packed {
		p.expect('>')
	}
	if int64(len(p.stack)-height) != t.Len+int64(len(t.Fields)) || t.Kind < Array || t.Kind > Struct {
		p.failAt(opener.pos, "the aggregate does not fit its type")
	}
	if data, ok := packInts(t, p.stack[height:]); ok {
		v.Op, v.Text, p.stack = OpData, data, p.stack[:height]
	}
	v.Args = p.collect(height)
	p.depth--
	return v
}

func packInts(t *Type, elements []*Value) (string, bool) {
	if t.Kind != Array || t.Elem.Kind != Int || t.Elem.Bits > 64 || t.Elem.Bits%8 != 0 {
		return "", false
	}
	data := make([]byte, 0, len(elements)*t.Elem.Bits/8)
	for _, element := range elements {
		if element.Op != OpInt {
			return "", false
		}
		for shift := 0; shift < t.Elem.Bits; shift += 8 {
			data = append(data, byte(element.Int>>shift))
		}
	}
	return string(data), true
}

// expression reads a constant expression: an instruction with its operands in parentheses.
func (p *parser) expression(op Op, t *Type) *Value {
	p.descend()
	start := p.next()
	v, height := p.constant(op, t), len(p.stack)
	v.Flags = p.flags()
	p.expect('(')
	if op == OpGEP {
		v.Elem = p.typ()
		p.expect(',')
	}
	for i := 0; p.more(i, ')'); i++ {
		p.acceptWord("inrange")
		p.push(p.typedValue())
		if !p.acceptWord("to") {
			continue
		}
		if to := p.typ(); to != t && (to.Kind != Pointer || t.Kind != Pointer) {
			p.failAt(start.pos, "the expression is not of type %s", t)
		}
	}
	v.Args = p.collect(height)
	for _, arg := range v.Args {
		if !arg.IsConstant() {
			p.failAt(start.pos, "a constant expression uses a local value")
		}
	}
	if !wellTyped(v) {
		p.failAt(start.pos, illTyped)
	}
	p.depth--
	return v
}

func (p *parser) flags() (flags Flags) {
	for p.tok.kind == tokWord && !p.atType() {
		if _, ok := predNamed(p.tok.text); ok {
			break
		}
		switch p.next().text {
		case "nsw":
			flags |= NSW
		case "nuw":
			flags |= NUW
		case "exact":
			flags |= Exact
		case "nneg":
			flags |= NonNeg
		case "disjoint":
			flags |= Disjoint
		case "samesign":
			flags |= SameSign
		case "inbounds":
			flags |= InBounds
		case "volatile":
			flags |= Volatile
		case "atomic":
			flags |= Atomic
		case "inrange":
			p.skip(nil)
		default:
			flags |= Strange
		}
	}
	return flags
}

func predNamed(word string) (Pred, bool) {
	for i, name := range [...]string{"eq", "ne", "ult", "ule", "ugt", "uge", "slt", "sle", "sgt", "sge"} {
		if word == name {
			return Pred(i), true
		}
	}
	return 0, false
}
