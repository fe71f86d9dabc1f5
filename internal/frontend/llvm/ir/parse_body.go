package ir

import "strconv"

// body holds the names of the function being read.
type body struct {
	fn      *Func
	numbers numbered[local]
	names   map[string]local
	next    int // the number that the next unnamed value or block gets
	forward []forwardUse
	labels  []*Block
}

// A local is what a name inside a function stands for.
type local struct {
	value *Value
	block *Block
}

type forwardUse struct {
	value *Value
	name  token
}

func (b *body) reset(f *Func) {
	*b = body{fn: f, numbers: numbered[local]{dense: b.numbers.dense[:0]}, forward: b.forward[:0], labels: b.labels[:0]}
}

func (b *body) lookup(name string) local {
	if n, ok := number(name); ok {
		return b.numbers.get(n)
	}
	return b.names[name]
}

func (b *body) bind(name string, l local) {
	if n, ok := number(name); ok {
		b.numbers.set(n, l)
		return
	}
	if b.names == nil {
		b.names = map[string]local{}
	}
	b.names[name] = l
}

// claim returns the name of a definition, which is the next number if none is written.
func (b *body) claim(name string) string {
	if name == "" {
		name = strconv.Itoa(b.next)
	}
	if n, ok := number(name); ok {
		b.next = n + 1
	}
	return name
}

// use returns the local value with the given name. A nil type stands for any.
func (p *parser) use(name token, t *Type) *Value {
	if p.body.fn == nil {
		p.failAt(name.pos, "a local name is used outside a function")
	}
	l := p.body.lookup(name.text)
	if l.block != nil {
		p.failAt(name.pos, "%.80q is a label, not a value", "%"+name.text)
	}
	v := l.value
	if v == nil {
		v = p.newValue(Value{})
		p.body.bind(name.text, local{value: v})
		p.body.forward = append(p.body.forward, forwardUse{v, name})
	}
	v.Type = p.agree(name, v.Type, t)
	return v
}

func (p *parser) agree(name token, a, b *Type) *Type {
	if a == nil {
		return b
	}
	if b != nil && a != b {
		p.failAt(name.pos, "%.80q is both %s and %s", "%"+name.text, a, b)
	}
	return a
}

// define gives a parameter or instruction its name and ID.
func (p *parser) define(name token, v Value) *Value {
	v.ID = int32(p.body.fn.NumValues)
	p.body.fn.NumValues++
	if name.text == "" && (v.Type == nil || v.Type.Kind == Void) {
		return p.newValue(v)
	}
	if v.Type != nil && v.Type.Kind == Void {
		p.failAt(name.pos, "an instruction without a result cannot have a name")
	}
	v.Text = p.body.claim(name.text)
	switch l := p.body.lookup(v.Text); {
	case l == local{}:
		defined := p.newValue(v)
		p.body.bind(v.Text, local{value: defined})
		return defined
	case l.value != nil && l.value.Op == opForward:
		v.Type = p.agree(name, l.value.Type, v.Type)
		*l.value = v
		return l.value
	}
	p.failAt(name.pos, "%.80q is defined twice", "%"+v.Text)
	return nil
}

func (p *parser) blockNamed(name token) *Block {
	l := p.body.lookup(name.text)
	if l.value != nil {
		p.failAt(name.pos, "%.80q is a value, not a label", "%"+name.text)
	}
	if l.block == nil {
		l.block = &Block{Name: name.text, usedAt: name.pos}
		p.body.bind(name.text, l)
		p.body.labels = append(p.body.labels, l.block)
	}
	return l.block
}

func (p *parser) label() *Block {
	p.expectWord("label")
	return p.blockNamed(p.expect(tokLocal))
}

func (p *parser) functionBody() {
	p.expect('{')
	for p.block(); p.tok.kind != '}'; {
		if p.isWord("uselistorder") {
			p.skipLine(nil)
		} else {
			p.block()
		}
	}
	for _, use := range p.body.forward {
		if use.value.Op == opForward {
			p.failAt(use.name.pos, "%.80q is not defined", "%"+use.name.text)
		}
	}
	for _, b := range p.body.labels {
		if !b.defined {
			p.failAt(b.usedAt, "label %.80q is not defined", "%"+b.Name)
		}
	}
	p.next()
	p.verify(p.body.fn)
}

func (p *parser) block() {
	name := token{pos: p.tok.pos}
	if p.tok.kind == tokLabel {
		name = p.next()
	}
	name.text = p.body.claim(name.text)
	b := p.blockNamed(name)
	if b.defined {
		p.failAt(name.pos, "label %.80q is defined twice", "%"+b.Name)
	}
	b.defined = true
	p.body.fn.Blocks = append(p.body.fn.Blocks, b)
	height := len(p.stack)
	for {
		v := p.instruction()
		v.Block = b
		p.push(v)
		atEnd := p.tok.kind == tokLabel || p.tok.kind == '}'
		if v.Op >= OpRet || v.Op != OpPhi && len(v.Blocks) > 0 || v.Op == OpUnknown && atEnd {
			break
		}
		if atEnd {
			p.expected("a branch or return at the end of the block")
		}
	}
	b.Instrs = p.collect(height)
}
