package clause

import (
	"slices"
	"strings"
)

// maxLength bounds the text of a clause, and with it the depth of its expression.
const maxLength = 2000

type form uint8

const (
	atom       form = iota // a name or a number
	unary                  // text x
	binary                 // x text y
	choice                 // x ? y : z
	member                 // x.text
	element                // x[y]
	call                   // text(x, ...), or x.text(...)
	conversion             // x as the type text
)

// A node is an expression. Its token is the operator or the name, where errors are reported.
type node struct {
	token
	form    form
	args    []*node
	grouped bool // it stands in parentheses
}

// levels returns the binary operators, the loosest first.
func (l Language) levels() []string {
	switch l {
	case Go:
		return []string{"||", "&&", "== != < <= > >=", "+ - | ^", "* / % << >> & &^"}
	case C:
		return []string{"||", "&&", "|", "^", "&", "== !=", "< <= > >=", "<< >>", "+ -", "* / %"}
	}
	return []string{"||", "&&", "== != < <= > >=", "|", "^", "&", "<< >>", "+ -", "* / %"}
}

// complement returns the operator that flips the bits of an integer.
func (l Language) complement() string { return [...]string{Go: "^", C: "~", Rust: "!"}[l] }

// A parser keeps its first error, and from then on is at the end of its text.
type parser struct {
	*Clause
	next token
	err  error
}

func parse(c *Clause) (*node, error) {
	if len(c.Text) > maxLength {
		return nil, c.Errorf(0, "the clause is longer than %d bytes", maxLength)
	}
	p := &parser{Clause: c, next: scan(c.Text, 0, c.language)}
	root := p.expression()
	if p.next.kind != endToken {
		p.expected("an operator or the end of the clause")
	}
	return root, p.err
}

func (p *parser) take() token {
	t := p.next
	p.next = scan(p.Text, t.offset+len(t.text), p.language)
	return t
}

func (p *parser) accept(text string) bool {
	found := p.next.text == text
	if found {
		p.take()
	}
	return found
}

func (p *parser) expect(text string) {
	if !p.accept(text) {
		p.expected(`"` + text + `"`)
	}
}

func (p *parser) expected(what string) {
	if p.next.kind == endToken {
		p.fail(p.next, "the clause ends where %s should follow", what)
	} else {
		p.fail(p.next, "expected %s, but found %q", what, p.next.text)
	}
}

func (p *parser) fail(at token, format string, args ...any) {
	if p.err == nil {
		p.err = p.Errorf(at.offset, format, args...)
	}
	p.next = token{offset: len(p.Text)}
}

func (p *parser) expression() *node {
	x := p.binary(p.language.levels())
	if p.language != C || p.next.text != "?" {
		return x
	}
	x = &node{token: p.take(), form: choice, args: []*node{x, p.expression()}}
	p.expect(":")
	x.args = append(x.args, p.expression())
	return x
}

// direction is 1 for "<" and "<=", -1 for ">" and ">=", and 0 for all else.
func direction(op string) int {
	switch op {
	case "<", "<=":
		return 1
	case ">", ">=":
		return -1
	}
	return 0
}

func isComparison(op string) bool { return direction(op) != 0 || op == "==" || op == "!=" }

func (p *parser) binary(levels []string) *node {
	if len(levels) == 0 {
		return p.cast()
	}
	x := p.binary(levels[1:])
	var last *node // the operation before, on this level
	for slices.Contains(strings.Fields(levels[0]), p.next.text) {
		next := &node{token: p.take(), form: binary, args: []*node{x, p.binary(levels[1:])}}
		switch {
		case last == nil || !isComparison(next.text):
			x = next
		case direction(next.text) != 0 && direction(next.text) == direction(last.text):
			next.args[0] = last.args[1]
			x = &node{token: token{signToken, "&&", next.offset}, form: binary, args: []*node{x, next}}
		default:
			p.fail(next.token, "%s after %s needs parentheses", next.text, last.text)
		}
		last = next
	}
	return x
}

func (p *parser) cast() *node {
	x := p.unary()
	for p.language == Rust && p.accept("as") {
		x = &node{token: p.name("a type"), form: conversion, args: []*node{x}}
	}
	return x
}

func (p *parser) name(what string) token {
	if p.next.kind != nameToken {
		p.expected(what)
	}
	return p.take()
}

func (p *parser) unary() *node {
	switch p.next.text {
	case "!", "-", "+", "*", p.language.complement():
		return &node{token: p.take(), form: unary, args: []*node{p.unary()}}
	}
	if typ, ok := p.castType(); ok {
		return &node{token: typ, form: conversion, args: []*node{p.unary()}}
	}
	return p.suffixes(p.primary())
}

// castType takes the type of a cast of C: words in parentheses that an operand follows. Before a
// sign, a single word is an operand itself.
func (p *parser) castType() (typ token, ok bool) {
	ahead := *p
	if p.language != C || !ahead.accept("(") {
		return typ, false
	}
	typ = ahead.next
	var words []string
	for ahead.next.kind == nameToken {
		words = append(words, ahead.take().text)
	}
	if words == nil || !ahead.accept(")") || len(words) == 1 && ahead.next.kind != nameToken && ahead.next.kind != numberToken && ahead.next.text != "(" {
		return typ, false
	}
	*p, typ.text = ahead, strings.Join(words, " ")
	return typ, true
}

func (p *parser) primary() *node {
	if p.accept("(") {
		x := p.expression()
		p.expect(")")
		x.grouped = true
		return x
	}
	if p.next.kind != nameToken && p.next.kind != numberToken {
		p.expected("a name or a number")
	}
	x := &node{token: p.take()}
	if _, ok := literal(x.text, p.language); x.kind == numberToken && !ok {
		p.fail(x.token, "%s is not an integer", x.text)
	}
	return x
}

func (p *parser) suffixes(x *node) *node {
	for {
		switch at := p.next; {
		case p.accept(".") || p.language == C && p.accept("->"):
			if p.next.kind != nameToken && p.next.kind != numberToken {
				p.expected("the name of a member")
			}
			x = &node{token: p.take(), form: member, args: []*node{x}}
		case p.accept("["):
			x = &node{token: at, form: element, args: []*node{x, p.expression()}}
			p.expect("]")
		case (x.form == member || x.form == atom && x.kind == nameToken) && !x.grouped && p.accept("("):
			x.form = call
			for more := p.next.text != ")"; more; more = p.accept(",") {
				x.args = append(x.args, p.expression())
			}
			p.expect(")")
		default:
			return x
		}
	}
}
