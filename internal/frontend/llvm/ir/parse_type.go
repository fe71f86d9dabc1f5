package ir

import "encoding/binary"

type typeTable struct {
	all      []*Type
	words    map[string]*Type // by keyword
	named    map[string]*Type
	shapes   map[string]*Type // by structure
	pointers map[int]*Type
	key      []byte
}

func newTypeTable() typeTable {
	return typeTable{words: map[string]*Type{}, named: map[string]*Type{}, shapes: map[string]*Type{}, pointers: map[int]*Type{}}
}

func (p *parser) newType(t Type) *Type {
	t.id, t.usedAt, t.defined = len(p.types.all), p.tok.pos, true
	p.types.all = append(p.types.all, &t)
	return &t
}

// intern returns the one array, vector, struct or function type with the structure of t.
func (p *parser) intern(t Type) *Type {
	key := p.types.key[:0]
	key = append(key, byte(t.Kind), 0)
	if t.packed || t.scalable || t.Variadic {
		key[1] = 1
	}
	key = binary.AppendVarint(key, t.Len)
	if t.Elem != nil {
		key = binary.AppendVarint(key, int64(t.Elem.id))
	}
	for _, field := range t.Fields {
		key = binary.AppendVarint(key, int64(field.id))
	}
	p.types.key = key
	known := p.types.shapes[string(key)]
	if known == nil {
		known = p.newType(t)
		p.types.shapes[string(key)] = known
	}
	return known
}

func (p *parser) pointerType(space int) *Type {
	t := p.types.pointers[space]
	if t == nil {
		t = p.newType(Type{Kind: Pointer, space: space})
		p.types.pointers[space] = t
	}
	return t
}

// wordType returns the type that a keyword names, or nil.
func (p *parser) wordType(word string) *Type {
	if t := p.types.words[word]; t != nil {
		return t
	}
	t := Type{Kind: Float, name: word}
	switch word {
	case "void":
		t.Kind = Void
	case "metadata":
		t.Kind = Metadata
	case "label", "token", "x86_mmx", "x86_amx", "opaque":
		t.Kind = Other
	case "half", "bfloat":
		t.Bits = 16
	case "float":
		t.Bits = 32
	case "double":
		t.Bits = 64
	case "x86_fp80":
		t.Bits = 80
	case "fp128", "ppc_fp128":
		t.Bits = 128
	default:
		if len(word) < 2 || word[0] != 'i' && word[0] != 'b' || !isDigit(word[1]) {
			return nil
		}
		width, ok := number(word[1:])
		if !ok || width < 1 || width > MaxIntWidth {
			p.failAt(p.tok.pos, "the width of an integer must be from 1 to the limit of %d bits", MaxIntWidth)
		}
		t.Kind, t.Bits = Int, width
	}
	p.types.words[word] = p.newType(t)
	return p.types.words[word]
}

func (p *parser) atType() bool {
	switch p.tok.kind {
	case tokWord:
		return p.tok.text == "ptr" || p.tok.text == "target" || p.wordType(p.tok.text) != nil
	case tokLocal, '[', '{', '<':
		return true
	}
	return false
}

func (p *parser) typ() *Type {
	p.descend()
	t := p.baseType()
	for {
		switch {
		case p.accept('*'):
			t = p.pointerType(0)
		case p.acceptWord("addrspace"):
			p.expect('(')
			space := p.count()
			p.expect(')')
			p.accept('*')
			t = p.pointerType(int(space))
		case p.accept('('):
			t = p.signature(t)
		default:
			p.depth--
			return t
		}
	}
}

func (p *parser) signature(result *Type) *Type {
	t := Type{Kind: Function, Elem: result}
	for i := 0; p.more(i, ')'); i++ {
		if p.acceptWord("...") {
			t.Variadic = true
		} else {
			t.Fields = append(t.Fields, p.typ())
		}
	}
	return p.intern(t)
}

func (p *parser) baseType() *Type {
	switch {
	case p.acceptWord("ptr"):
		return p.pointerType(0)
	case p.acceptWord("target"):
		p.skip(nil)
		return p.wordType("opaque")
	case p.tok.kind == tokWord:
		if t := p.wordType(p.tok.text); t != nil {
			p.next()
			return t
		}
	case p.tok.kind == tokLocal:
		return p.typeNamed()
	case p.accept('['):
		return p.sequence(Type{Kind: Array}, ']')
	case p.accept('{'):
		return p.intern(Type{Kind: Struct, Fields: p.fields()})
	case p.accept('<'):
		if p.accept('{') {
			t := Type{Kind: Struct, Fields: p.fields(), packed: true}
			p.expect('>')
			return p.intern(t)
		}
		t := Type{Kind: Vector, scalable: p.acceptWord("vscale")}
		if t.scalable {
			p.expectWord("x")
		}
		return p.sequence(t, '>')
	}
	p.expected("a type")
	return nil
}

func (p *parser) sequence(t Type, closer tokenKind) *Type {
	t.Len = p.count()
	p.expectWord("x")
	t.Elem = p.typ()
	p.expect(closer)
	return p.intern(t)
}

func (p *parser) fields() (fields []*Type) {
	for i := 0; p.more(i, '}'); i++ {
		fields = append(fields, p.typ())
	}
	return fields
}

func (p *parser) typeNamed() *Type {
	t := p.types.named[p.tok.text]
	if t == nil {
		t = p.newType(Type{name: "%" + p.tok.text})
		t.defined = false
		p.types.named[p.tok.text] = t
	}
	p.next()
	return t
}

func (p *parser) namedType() {
	name := p.tok
	t := p.typeNamed()
	if t.defined {
		p.failAt(name.pos, "type %.80q is defined twice", t.name)
	}
	p.expect('=')
	p.expectWord("type")
	body := p.typ()
	if body.Kind == Struct {
		t.Kind, t.Fields, t.packed = Struct, body.Fields, body.packed
	} else if body.Kind != Other {
		p.types.named[name.text] = body
	}
	t.defined = true
}
