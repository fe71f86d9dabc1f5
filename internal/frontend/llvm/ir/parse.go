package ir

import (
	"strings"

	"github.com/pincer/pincer/internal/textio"
)

type parser struct {
	lexer
	module *Module
	depth  int

	types     typeTable
	globals   map[string]*Global
	mentioned []*Global
	groups    map[string]Attrs
	groupUses []groupUse
	metaUses  []int32 // positions of references to nodes that were not defined yet
	ints      map[intKey]*Value
	body      body
	asm       strings.Builder

	values slab[Value]
	lists  slab[*Value]
	blocks slab[*Block]
	stack  []*Value // operands being collected
}

// Parse reads the module in text. The error, if any, is a *textio.Error that names the file.
func Parse(name string, text []byte) (m *Module, err error) {
	if len(text) > textio.MaxSize {
		return nil, textio.Errorf(name, 1, 1, "the file is larger than the limit of %d MiB", textio.MaxSize>>20)
	}
	p := &parser{
		lexer:   lexer{file: name, src: string(text), line: 1},
		types:   newTypeTable(),
		globals: map[string]*Global{},
		groups:  map[string]Attrs{},
		ints:    map[intKey]*Value{},
	}
	p.module = &Module{Name: name, Layout: defaultLayout(), text: p.src}
	defer func() {
		switch r := recover().(type) {
		case nil:
		case *textio.Error:
			m, err = nil, r
		default:
			panic(r)
		}
	}()
	if strings.HasPrefix(p.src, "BC\xc0\xde") || strings.HasPrefix(p.src, "\xde\xc0\x17\x0b") {
		p.failAt(0, "this is LLVM bitcode, not text; convert it with llvm-dis")
	}
	p.next()
	for p.entity(); p.tok.kind != tokEOF; {
		p.entity()
	}
	p.resolve()
	p.module.Asm = p.asm.String()
	return p.module, nil
}

func (p *parser) entity() {
	switch p.tok.kind {
	case tokLocal:
		p.namedType()
	case tokGlobal:
		p.variable()
	case tokMeta:
		p.metadataDefinition()
	case tokComdat:
		p.next()
		p.expect('=')
		p.expectWord("comdat")
		p.expect(tokWord)
	case '^':
		p.skipLine(nil)
	default:
		p.directive()
	}
}

func (p *parser) directive() {
	switch {
	case p.isWord("define"), p.isWord("declare"):
		p.function()
	case p.acceptWord("attributes"):
		p.attributeGroup()
	case p.acceptWord("source_filename"):
		p.expect('=')
		p.expect(tokString)
	case p.acceptWord("target"):
		key := p.expect(tokWord).text
		p.expect('=')
		value := p.expect(tokString)
		if key == "triple" {
			p.module.Triple = value.text
		}
		for item := range strings.SplitSeq(value.text, "-") {
			if key == "datalayout" && !p.module.Layout.apply(item) {
				p.failAt(value.pos, "malformed data layout item %.40q", item)
			}
		}
	case p.acceptWord("module"):
		p.expectWord("asm")
		p.assembly()
	case p.isWord("uselistorder"), p.isWord("uselistorder_bb"), p.isWord("deplibs"):
		p.skipLine(nil)
	default:
		p.expected("a definition or declaration of LLVM IR")
	}
}

func (p *parser) assembly() string {
	text := p.expect(tokString).text
	p.asm.WriteString(text + "\n")
	return text
}

// resolve checks that everything mentioned is defined, which also catches most truncated files.
func (p *parser) resolve() {
	for _, t := range p.types.all {
		if !t.defined {
			p.failAt(t.usedAt, "type %.80q is not defined", t.name)
		}
		if !p.module.Layout.measure(t, 0) {
			p.failAt(t.usedAt, "the type contains itself, or is nested more than %d deep", MaxNesting)
		}
	}
	for _, g := range p.mentioned {
		if !g.defined {
			p.failAt(g.usedAt, "%.80q is not defined; is the file truncated?", "@"+g.Name)
		}
	}
	for _, use := range p.groupUses {
		attrs, ok := p.groups[use.group.text]
		if !ok {
			p.failAt(use.group.pos, "attribute group #%.20s is not defined; is the file truncated?", use.group.text)
		}
		*use.attrs |= attrs
	}
	for _, pos := range p.metaUses {
		if n, _ := p.module.nodeNumber(pos); p.module.nodes.get(n) == 0 {
			p.failAt(pos, "metadata !%d is not defined; is the file truncated?", n)
		}
	}
}

func (p *parser) global(name token) *Global {
	g := p.globals[name.text]
	if g == nil {
		g = &Global{Name: name.text, Module: p.module, usedAt: name.pos}
		g.Definition = g
		g.address = Value{Op: OpGlobal, ID: -1, Type: p.pointerType(0), Global: g}
		p.globals[name.text] = g
		p.mentioned = append(p.mentioned, g)
	}
	return g
}

func (p *parser) defineGlobal() *Global {
	name := p.expect(tokGlobal)
	g := p.global(name)
	if g.defined {
		p.failAt(name.pos, "%.80q is defined twice", "@"+g.Name)
	}
	g.defined = true
	p.module.Globals = append(p.module.Globals, g)
	return g
}

func linkageNamed(word string) Linkage {
	switch word {
	case "internal", "private":
		return Internal
	case "linkonce_odr", "weak_odr", "available_externally":
		return Equivalent
	case "weak", "linkonce", "common", "extern_weak", "appending":
		return Interposable
	}
	return External
}

func (p *parser) variable() {
	g := p.defineGlobal()
	p.expect('=')
	declared, kind := false, ""
	for kind == "" {
		if p.tok.kind != tokWord || p.atType() {
			p.expected("'global', 'constant' or 'alias'")
		}
		switch word := p.next().text; word {
		case "global", "constant", "alias", "ifunc":
			kind = word
		case "externally_initialized":
			g.Foreign = true
		default:
			declared = declared || word == "external" || word == "extern_weak"
			if linkageNamed(word) != External {
				g.Linkage, g.word = linkageNamed(word), word
			}
			if p.tok.kind == '(' {
				p.skip(nil)
			}
		}
	}
	g.Type, g.Constant, g.Alias = p.typ(), kind == "constant", kind == "alias" || kind == "ifunc"
	switch {
	case g.Alias:
		p.expect(',')
		if p.atConstant() {
			g.Init = p.value(p.pointerType(0))
		} else {
			g.Init = p.typedValue()
		}
		if kind == "ifunc" {
			g.Linkage, g.Resolved = Interposable, true
		}
	case !declared:
		g.Init = p.value(g.Type)
	}
	for !p.tok.first {
		switch {
		case p.tok.kind == tokMeta:
			if name, node := p.attachment(); name == "dbg" {
				g.Debug = node
			}
		case p.acceptWord("section"):
			g.Section, g.Foreign = p.expect(tokString).text, g.Foreign || !g.Constant
		case p.acceptWord("align"):
			p.count()
		case p.accept(','):
			if p.tok.kind == tokEOF {
				p.expected("an attribute")
			}
		default:
			p.skip(nil)
		}
	}
}

func (p *parser) function() {
	f := &Func{Line: int(p.line)}
	defines := p.next().text == "define"
	var debug Meta
	for p.tok.kind == tokMeta {
		_, debug = p.attachment()
	}
	linkage := p.tok.text
	f.Result = p.leadingAttrs()
	result := p.typ()
	g := p.defineGlobal()
	g.Func, g.Linkage, g.word, g.Debug, f.Global = f, linkageNamed(linkage), linkage, debug, g
	p.body.reset(f)
	g.Type = p.parameters(f, result)
	for defines && p.tok.kind != '{' || !defines && !p.tok.first {
		switch {
		case p.tok.kind == tokMeta:
			if name, node := p.attachment(); name == "dbg" {
				g.Debug = node
			}
		case p.acceptWord("section"):
			g.Section = p.expect(tokString).text
		case p.acceptWord("personality"), p.acceptWord("prefix"), p.acceptWord("prologue"):
			p.typedValue()
		case p.isWord("define") || p.isWord("declare") || !p.funcAttr(&f.Attrs):
			p.expected("a function attribute or body")
		}
	}
	if defines {
		p.functionBody()
	}
	p.body.fn = nil
}

func (p *parser) parameters(f *Func, result *Type) *Type {
	signature := Type{Kind: Function, Elem: result}
	p.expect('(')
	for i := 0; p.more(i, ')'); i++ {
		if p.acceptWord("...") {
			signature.Variadic = true
			continue
		}
		t := p.typ()
		attrs := &CallAttrs{Args: []Attr{p.paramAttrs()}}
		name := token{pos: p.tok.pos}
		if p.tok.kind == tokLocal {
			name = p.next()
		}
		v := p.define(name, Value{Op: OpParam, Type: t, Int: int64(len(f.Params)), Attrs: attrs, Line: int32(f.Line)})
		f.Params = append(f.Params, v)
		signature.Fields = append(signature.Fields, t)
	}
	return p.intern(signature)
}

// skip steps over one token, or over a bracketed group, calling visit, if not nil, on each token
// before it is consumed. It returns the position of the last token.
func (p *parser) skip(visit func(token)) int32 {
	switch p.tok.kind {
	case tokEOF, ')', ']', '}', '>':
		p.expected("an operand or attribute")
	case tokMeta:
		p.noteMetaUse(p.tok.pos)
	}
	if visit != nil {
		visit(p.tok)
	}
	opener := p.next()
	closer := closerOf(opener.kind)
	if closer == tokEOF {
		return opener.pos
	}
	p.descend()
	for p.tok.kind != closer {
		if p.tok.kind == tokEOF {
			p.expect(closer)
		}
		p.skip(visit)
	}
	p.depth--
	return p.next().pos
}

func (p *parser) skipLine(visit func(token)) {
	for p.skip(visit); !p.atLineEnd(); {
		p.skip(visit)
	}
}

func (p *parser) atLineEnd() bool { return p.tok.first || p.tok.kind == '}' }

func (p *parser) descend() {
	if p.depth++; p.depth > MaxNesting {
		p.failAt(p.tok.pos, "nesting is deeper than the limit of %d", MaxNesting)
	}
}
