package ir

import (
	"iter"
	"strconv"
	"strings"
)

// Meta refers to a metadata node by its position in the file. The zero Meta refers to nothing.
type Meta int32

// A Node is a metadata node, still as text. The zero Node has no fields and no elements.
type Node struct {
	Kind string // such as "DILocation"; empty for a tuple
	ID   Meta   // the same for all references to the node

	module *Module
	start  int // of the text between the brackets
}

func (m *Module) nodeNumber(pos int32) (int, bool) {
	end := int(pos) + 1
	for end < len(m.text) && isDigit(m.text[end]) {
		end++
	}
	return number(m.text[pos+1 : end])
}

// Node returns the node that ref refers to.
func (m *Module) Node(ref Meta) Node {
	if ref == 0 {
		return Node{}
	}
	pos := int(ref)
	if n, ok := m.nodeNumber(int32(ref)); ok {
		pos = int(m.nodes.get(n))
	}
	end := pos + 1
	for end < len(m.text) && isNameByte(m.text[end]) {
		end++
	}
	if end == len(m.text) || m.text[end] != '(' && m.text[end] != '{' {
		return Node{}
	}
	return Node{Kind: m.text[pos+1 : end], ID: Meta(pos), module: m, start: end + 1}
}

// Nodes yields the numbered nodes.
func (m *Module) Nodes(yield func(Node) bool) {
	for _, pos := range m.nodes.dense {
		if pos != 0 && !yield(m.Node(Meta(pos))) {
			return
		}
	}
}

// An Item is a field's value or a tuple's element.
type Item struct {
	Text string

	module *Module
	pos    int
}

// Items yields the node's fields with their names, or its elements with empty names.
func (n Node) Items() iter.Seq2[string, Item] {
	return func(yield func(string, Item) bool) {
		for at, more := n.start, n.module != nil; more; {
			var name string
			var item Item
			if name, item, at, more = n.module.itemAt(at); item.Text != "" && !yield(name, item) {
				return
			}
		}
	}
}

// itemAt reads the item that starts at the given position, and says where the next one starts.
func (m *Module) itemAt(at int) (name string, item Item, next int, more bool) {
	text, start, depth := m.text, at, 0
	for ; at < len(text); at++ {
		switch text[at] {
		case ' ', '\n', '\t', '\r':
			if at == start {
				start++
			}
		case '"':
			at += strings.IndexByte(text[at+1:], '"') + 1
		case ':':
			if depth == 0 {
				name, start = text[start:at], at+1
			}
		case '(', '{':
			depth++
		case ')', '}', ',':
			if depth == 0 {
				return name, Item{strings.TrimRight(text[start:at], " \r\n"), m, start}, at + 1, text[at] == ','
			}
			if text[at] != ',' {
				depth--
			}
		}
	}
	return "", Item{}, at, false
}

// Field returns the named field, or the zero Item.
func (n Node) Field(name string) Item {
	for key, item := range n.Items() {
		if key == name {
			return item
		}
	}
	return Item{}
}

// Node returns the node that the item is or refers to.
func (i Item) Node() Node {
	at := strings.IndexByte(i.Text, '!')
	if at < 0 || i.Text[0] == '"' {
		return Node{}
	}
	return i.module.Node(Meta(i.pos + at))
}

// Int returns the item as a number, with or without a type before it.
func (i Item) Int() (int64, bool) {
	if i.Text == "" {
		return 0, false
	}
	n, err := strconv.ParseInt(i.Text[strings.LastIndexByte(i.Text, ' ')+1:], 10, 64)
	return n, err == nil
}

// Unquoted returns the item as a string, or "" if it is not one.
func (i Item) Unquoted() string {
	if len(i.Text) < 2 || i.Text[0] != '"' {
		return ""
	}
	return unescape(i.Text[1 : len(i.Text)-1])
}

// noteMetaUse remembers a reference to a numbered node until the end of the file.
func (p *parser) noteMetaUse(pos int32) {
	if n, ok := p.module.nodeNumber(pos); ok && p.module.nodes.get(n) == 0 {
		p.metaUses = append(p.metaUses, pos)
	}
}

func (p *parser) attachment() (string, Meta) {
	name := p.expect(tokMeta).text
	return name, p.metadata()
}

// metadata steps over a reference, a string or a node.
func (p *parser) metadata() Meta {
	p.acceptWord("distinct")
	if p.tok.kind != tokMeta {
		p.expected("metadata")
	}
	pos := p.tok.pos
	switch c := p.peek(); {
	case c == '(' || c == '{':
		p.skipNode()
	case c == '"':
		p.next()
	case p.tok.text == "" || !isDigit(p.tok.text[0]):
		p.expected("metadata")
	default:
		p.noteMetaUse(pos)
	}
	p.next()
	return Meta(pos)
}

// skipNode steps over a node's brackets without making tokens: nodes are most of a file.
func (p *parser) skipNode() {
	for depth := 0; p.at < len(p.src); {
		switch p.src[p.at] {
		case '"':
			p.quoted()
			continue
		case '!':
			p.noteMetaUse(int32(p.at))
		case '\n':
			p.line++
		case '(', '{':
			depth++
		case ')', '}':
			if depth--; depth == 0 {
				p.at++
				return
			}
		}
		p.at++
	}
	p.failAt(p.tok.pos, "unexpected end of file in a metadata node")
}

func (p *parser) metadataOperand() *Value {
	v := p.constant(OpMeta, p.wordType("metadata"))
	if p.tok.kind == tokMeta || p.isWord("distinct") {
		v.Note = p.metadata()
	} else {
		p.descend()
		v.Args = p.lists.clone(p.typedValue())
		p.depth--
	}
	return v
}

func (p *parser) metadataDefinition() {
	name := p.next()
	p.expect('=')
	node := p.metadata()
	if n, ok := number(name.text); ok {
		if p.module.nodes.get(n) != 0 {
			p.failAt(name.pos, "metadata !%d is defined twice", n)
		}
		p.module.nodes.set(n, int32(node))
	}
}
