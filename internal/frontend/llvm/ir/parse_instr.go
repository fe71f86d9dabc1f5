package ir

import "strings"

func opNamed(word string) Op {
	switch word {
	case "add":
		return OpAdd
	case "sub":
		return OpSub
	case "mul":
		return OpMul
	case "udiv":
		return OpUDiv
	case "sdiv":
		return OpSDiv
	case "urem":
		return OpURem
	case "srem":
		return OpSRem
	case "shl":
		return OpShl
	case "lshr":
		return OpLShr
	case "ashr":
		return OpAShr
	case "and":
		return OpAnd
	case "or":
		return OpOr
	case "xor":
		return OpXor
	case "icmp":
		return OpICmp
	case "trunc":
		return OpTrunc
	case "zext":
		return OpZExt
	case "sext":
		return OpSExt
	case "ptrtoint":
		return OpPtrToInt
	case "inttoptr":
		return OpIntToPtr
	case "bitcast":
		return OpBitCast
	case "select":
		return OpSelect
	case "freeze":
		return OpFreeze
	case "phi":
		return OpPhi
	case "extractvalue":
		return OpExtract
	case "insertvalue":
		return OpInsert
	case "alloca":
		return OpAlloca
	case "load":
		return OpLoad
	case "store":
		return OpStore
	case "getelementptr":
		return OpGEP
	case "call", "tail", "musttail", "notail", "invoke", "callbr":
		return OpCall
	case "ret":
		return OpRet
	case "br":
		return OpBr
	case "switch":
		return OpSwitch
	case "unreachable":
		return OpUnreachable
	case "resume":
		return OpUnwind
	case "fadd", "fsub", "fmul", "fdiv", "frem", "fneg", "fcmp", "fptrunc", "fpext", "fptoui", "fptosi", "uitofp",
		"sitofp", "addrspacecast", "ptrtoaddr", "extractelement", "insertelement", "shufflevector", "landingpad":
		return OpPure
	}
	return OpUnknown
}

func (p *parser) instruction() *Value {
	start := p.tok.pos
	v := Value{Line: p.line, Column: start - p.lineStart + 1}
	name := token{pos: start}
	if p.tok.kind == tokLocal {
		name = p.next()
		p.expect('=')
	}
	height := len(p.stack)
	switch {
	case p.tok.kind == tokHash:
		p.debugRecord(&v)
	case p.tok.kind != tokWord || isNumeric(p.tok.text) || p.isWord("define") || p.isWord("declare"):
		p.expected("an instruction")
	default:
		word := p.next().text
		v.Op = opNamed(word)
		p.operands(&v, word)
	}
	for p.tok.kind == tokMeta && !p.tok.first || p.accept(',') {
		p.trailer(&v)
	}
	v.Args = p.collect(height)
	if v.Op == OpCall {
		p.debugIntrinsic(&v)
	}
	if !wellTyped(&v) {
		p.failAt(start, illTyped)
	}
	return p.define(name, v)
}

// trailer reads what may follow the operands after a comma.
func (p *parser) trailer(v *Value) {
	switch {
	case p.tok.kind == tokMeta:
		switch name, node := p.attachment(); name {
		case "dbg":
			v.Debug = node
		case "llvm.loop", "range":
			v.Note = node
		case "noundef":
			v.Flags |= Defined
		}
	case p.acceptWord("align"):
		p.count()
	case p.acceptWord("addrspace"):
		p.expect('(')
		v.Type = p.pointerType(int(p.count()))
		p.expect(')')
	case v.Op == OpAlloca:
		p.push(p.typedValue())
	case v.Op == OpGEP:
		p.push(p.typedValue())
		if index := p.stack[len(p.stack)-1].Type; index.Kind == Vector && v.Type.Kind == Pointer {
			v.Type = p.intern(Type{Kind: Vector, Len: index.Len, Elem: v.Type, scalable: index.scalable})
		}
	case v.Op == OpPhi:
		p.incoming(v)
	case v.Op == OpExtract || v.Op == OpInsert:
		pos := p.tok.pos
		index := p.count()
		if v.Elem, _ = v.Elem.Member(index); v.Elem == nil {
			p.failAt(pos, "the aggregate has no such member")
		}
		p.push(p.smallInt(p.wordType("i64"), index))
		if v.Op == OpExtract {
			v.Type = v.Elem
		}
	default:
		p.expected("an alignment or metadata")
	}
}

func (p *parser) operand() *Type {
	t := p.typ()
	p.push(p.value(t))
	return t
}

func (p *parser) operands(v *Value, word string) {
	switch {
	case v.Op == OpCall:
		p.call(v, word)
	case v.Op == OpPure || v.Op == OpUnknown:
		p.looseOperands(v, word)
	case v.Op >= OpRet:
		p.terminator(v)
	default:
		v.Flags = p.flags()
		p.computation(v)
	}
}

func (p *parser) computation(v *Value) {
	switch v.Op {
	case OpTrunc, OpZExt, OpSExt, OpPtrToInt, OpIntToPtr, OpBitCast:
		p.operand()
		p.expectWord("to")
		v.Type = p.typ()
	case OpSelect:
		p.operand()
		p.expect(',')
		v.Type = p.operand()
		p.expect(',')
		p.operand()
	case OpFreeze:
		v.Type = p.operand()
	case OpPhi:
		if v.Type = p.typ(); p.tok.kind == '[' {
			p.incoming(v)
		}
	case OpExtract, OpInsert:
		v.Type = p.operand()
		if v.Elem = v.Type; v.Op == OpInsert {
			p.expect(',')
			p.operand()
		}
	case OpAlloca:
		v.Type, v.Elem = p.pointerType(0), p.typ()
	case OpLoad, OpStore:
		p.access(v)
	case OpGEP:
		v.Elem = p.typ()
		p.expect(',')
		v.Type = p.operand()
	default:
		p.binary(v)
	}
}

func (p *parser) binary(v *Value) {
	if v.Op == OpICmp {
		var ok bool
		if v.Pred, ok = predNamed(p.tok.text); !ok {
			p.expected("a predicate")
		}
		p.next()
	}
	t := p.operand()
	p.expect(',')
	p.push(p.value(t))
	if v.Type = t; v.Op == OpICmp {
		if v.Type = p.wordType("i1"); t.Kind == Vector {
			v.Type = p.intern(Type{Kind: Vector, Len: t.Len, Elem: v.Type, scalable: t.scalable})
		}
	}
}

func (p *parser) access(v *Value) {
	if v.Op == OpLoad {
		v.Type = p.typ()
	} else {
		v.Type = p.wordType("void")
		p.operand()
	}
	p.expect(',')
	p.operand()
	for v.Flags&Atomic != 0 && p.tok.kind != ',' && !p.atLineEnd() {
		p.skip(nil)
	}
}

func (p *parser) incoming(v *Value) {
	p.expect('[')
	p.push(p.value(v.Type))
	p.expect(',')
	v.Blocks = append(v.Blocks, p.blockNamed(p.expect(tokLocal)))
	p.expect(']')
}

func (p *parser) terminator(v *Value) {
	v.Type = p.wordType("void")
	switch v.Op {
	case OpRet:
		pos := p.tok.pos
		t := p.typ()
		if want := p.body.fn.Global.Type.Elem; t != want {
			p.failAt(pos, "the function returns %s, not %s", want, t)
		}
		if t.Kind != Void {
			p.push(p.value(t))
		}
	case OpUnwind:
		p.operand()
	case OpBr:
		if p.isWord("label") {
			v.Blocks = p.blocks.clone(p.label())
			return
		}
		p.operand()
		p.expect(',')
		yes := p.label()
		p.expect(',')
		v.Blocks = p.blocks.clone(yes, p.label())
	case OpSwitch:
		p.operand()
		p.expect(',')
		v.Blocks = append(v.Blocks, p.label())
		for p.expect('['); !p.accept(']'); {
			p.operand()
			p.expect(',')
			v.Blocks = append(v.Blocks, p.label())
		}
	}
}

func (p *parser) call(v *Value, word string) {
	if strings.HasSuffix(word, "tail") {
		p.expectWord("call")
	}
	v.Attrs = &CallAttrs{Result: p.leadingAttrs()}
	if v.Type = p.typ(); v.Type.Kind == Function {
		v.Type = v.Type.Elem
	}
	callee := p.calleeOperand()
	p.expect('(')
	for i := 0; p.more(i, ')'); i++ {
		if !p.acceptWord("...") {
			t := p.typ()
			var attr Attr
			if t.Kind != Metadata {
				attr = p.paramAttrs()
			}
			v.Attrs.Args = append(v.Attrs.Args, attr)
			p.push(p.value(t))
		}
	}
	for more := true; more && !p.tok.first && !p.isWord("to"); {
		more = p.funcAttr(&v.Attrs.Func)
	}
	if p.tok.kind == '[' {
		p.skip(p.mention(v))
	}
	p.push(callee)
	if word != "invoke" && word != "callbr" {
		return
	}
	p.expectWord("to")
	v.Blocks = append(v.Blocks, p.label())
	if word == "invoke" {
		p.expectWord("unwind")
		v.Blocks, v.Flags = append(v.Blocks, p.label()), Invoke
		return
	}
	p.expect('[')
	for i := 0; p.more(i, ']'); i++ {
		v.Blocks = append(v.Blocks, p.label())
	}
}

// calleeOperand reads the called value, whose address space is not written next to it.
func (p *parser) calleeOperand() *Value {
	if p.tok.kind == tokLocal {
		return p.use(p.next(), nil)
	}
	return p.value(p.pointerType(0))
}

// mention returns a visitor of tokens that adds the values and labels among them to v.
func (p *parser) mention(v *Value) func(token) {
	afterLabel := false
	return func(tok token) {
		switch {
		case tok.kind == tokGlobal:
			p.push(&p.global(tok).address)
		case tok.kind == tokLocal && afterLabel:
			v.Blocks = append(v.Blocks, p.blockNamed(tok))
		case tok.kind == tokLocal:
			if l := p.body.lookup(tok.text); l.block == nil && (l.value != nil || p.types.named[tok.text] == nil) {
				p.push(p.use(tok, nil))
			}
		}
		afterLabel = tok.kind == tokWord && tok.text == "label"
	}
}

// looseOperands reads an instruction without knowing its syntax. Its type comes from its uses.
func (p *parser) looseOperands(v *Value, word string) {
	if word == "atomicrmw" || word == "cmpxchg" || word == "fence" {
		v.Flags = Atomic
	}
	visit := p.mention(v)
	for commas := 0; p.tok.kind != tokMeta; {
		if v.Flags == Atomic && commas == 1 && v.Elem == nil && p.atType() {
			v.Elem = p.typ() // of the operand that follows the address
		}
		if p.tok.kind == ',' {
			commas++
		}
		continues := word == "landingpad" && (p.isWord("cleanup") || p.isWord("catch") || p.isWord("filter")) ||
			p.isWord("to") || p.isWord("unwind")
		if p.atLineEnd() && !continues {
			return
		}
		p.skip(visit)
	}
}

func (p *parser) debugRecord(v *Value) {
	kind := strings.TrimPrefix(p.next().text, "dbg_")
	var operands [8]*Value
	p.expect('(')
	n := 0
	for ; p.more(n, ')'); n++ {
		operands[min(n, len(operands)-1)] = p.metadataOperand()
	}
	if p.describeVariable(v, kind, operands[:min(n, len(operands))]) {
		v.Debug = operands[min(n, len(operands))-1].Note
	}
	for _, arg := range v.Args {
		p.push(arg)
	}
}

// debugIntrinsic turns a call of llvm.dbg.* into the record that newer versions of LLVM write.
func (p *parser) debugIntrinsic(v *Value) {
	if g := v.Callee().Global; g != nil && len(v.Blocks) == 0 {
		if kind, ok := strings.CutPrefix(g.Name, "llvm.dbg."); ok {
			p.describeVariable(v, kind, v.CallArgs())
		}
	}
}

func (p *parser) describeVariable(v *Value, kind string, operands []*Value) bool {
	v.Op, v.Type, v.Args = OpPure, p.wordType("void"), nil
	if len(operands) < 3 || kind != "declare" && kind != "value" && kind != "assign" {
		return false
	}
	v.Op, v.Note, v.Int = OpBind, operands[1].Note, int64(operands[2].Note)
	if v.Args = operands[0].Args; kind == "declare" && len(v.Args) == 1 {
		v.Op = OpDeclare
	}
	return true
}
