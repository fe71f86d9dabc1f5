// Package sexp reads the S-expressions that SMT-LIB is written in.
//
// An expression is one flat array of nodes in prefix order, so neither reading nor walking it
// needs recursion, however deeply it nests. Equal spellings share one small number, an [Atom].
package sexp

import (
	"cmp"
	"fmt"
	"iter"
	"strings"
)

// Kind is the lexical class of an expression.
type Kind uint8

// The kinds of expression.
const (
	List    Kind = iota
	Symbol       // x, or |x y|, spelled without the bars
	Keyword      // :named, spelled with the colon
	Numeral      // 42
	Decimal      // 4.2
	Hex          // #x2a, spelled with the prefix
	Binary       // #b101010, spelled with the prefix
	String       // "text", spelled without quotes or escapes
)

// Atom numbers a spelling. A [Reader] gives out the numbers from zero, without gaps.
type Atom int32

// Position is a place in the input. Lines and columns count from 1, columns in bytes.
type Position struct{ Line, Column int32 }

// Error is a fault in the input, with its place.
type Error struct {
	Position
	Cause string
}

func (e *Error) Error() string { return fmt.Sprintf("%d:%d: %s", e.Line, e.Column, e.Cause) }

type node struct {
	kind   Kind
	quoted bool
	atom   Atom
	end    int32 // the index after this expression's last node
	at     Position
}

// Expr is an expression. It is valid until the next call of [Reader.Read].
type Expr struct {
	r *Reader
	i int32
}

// Kind returns the lexical class of e.
func (e Expr) Kind() Kind { return e.r.nodes[e.i].kind }

// Atom returns the number of the spelling of e, which must not be a list.
func (e Expr) Atom() Atom { return e.r.nodes[e.i].atom }

// Text returns the spelling of e, or "" for a list.
func (e Expr) Text() string {
	if e.Kind() == List {
		return ""
	}
	return e.r.spellings[e.Atom()]
}

// Is reports whether e is the given symbol.
func (e Expr) Is(symbol string) bool { return e.Kind() == Symbol && e.Text() == symbol }

// Reserved returns the spelling of e if it is a reserved word, and else "". Between bars, none is.
func (e Expr) Reserved() string {
	if n := &e.r.nodes[e.i]; n.kind != Symbol || n.quoted || !IsReserved(e.Text()) {
		return ""
	}
	return e.Text()
}

// Position returns where e starts.
func (e Expr) Position() Position { return e.r.nodes[e.i].at }

// Errorf returns an [*Error] placed at e.
func (e Expr) Errorf(format string, args ...any) error {
	return &Error{e.Position(), fmt.Sprintf(format, args...)}
}

// Cursor walks the items of a list.
type Cursor struct {
	r      *Reader
	i, end int32
}

// Cursor returns a cursor before the first item of e. Only lists have items.
func (e Expr) Cursor() Cursor { return Cursor{e.r, e.i + 1, e.r.nodes[e.i].end} }

// More reports whether an item is left.
func (c *Cursor) More() bool { return c.i < c.end }

// Next returns the next item, which must exist.
func (c *Cursor) Next() Expr {
	e := Expr{c.r, c.i}
	c.i = c.r.nodes[c.i].end
	return e
}

// All yields the items of e.
func (e Expr) All() iter.Seq[Expr] {
	return func(yield func(Expr) bool) {
		for c := e.Cursor(); c.More(); {
			if !yield(c.Next()) {
				return
			}
		}
	}
}

// Len returns the number of items of e.
func (e Expr) Len() int {
	n := 0
	for c := e.Cursor(); c.More(); c.Next() {
		n++
	}
	return n
}

// Size returns the number of lists and tokens in e.
func (e Expr) Size() int { return int(e.r.nodes[e.i].end - e.i) }

// Items returns the items of e.
func (e Expr) Items() []Expr {
	items := make([]Expr, 0, e.Len())
	for c := e.Cursor(); c.More(); {
		items = append(items, c.Next())
	}
	return items
}

// String returns e on one line, in a form that reads back as e.
func (e Expr) String() string {
	var b strings.Builder
	var open []int32
	for i := e.i; i < e.r.nodes[e.i].end; i++ {
		item := Expr{e.r, i}
		switch item.Kind() {
		case List:
			b.WriteByte('(')
			open = append(open, e.r.nodes[i].end)
			if item.r.nodes[i].end > i+1 {
				continue
			}
		case Symbol:
			b.WriteString(cmp.Or(item.Reserved(), QuoteSymbol(item.Text())))
		case String:
			b.WriteString(QuoteString(item.Text()))
		default:
			b.WriteString(item.Text())
		}
		for len(open) > 0 && open[len(open)-1] == i+1 {
			b.WriteByte(')')
			open = open[:len(open)-1]
		}
		if len(open) > 0 {
			b.WriteByte(' ')
		}
	}
	return b.String()
}

// IsReserved reports whether a word belongs to the syntax of SMT-LIB, as the names of its commands do.
func IsReserved(word string) bool {
	switch word {
	case "_", "!", "as", "let", "exists", "forall", "lambda", "match", "par", "BINARY", "DECIMAL", "HEXADECIMAL", "NUMERAL", "STRING",
		"assert", "check-sat", "check-sat-assuming", "declare-const", "declare-datatype", "declare-datatypes", "declare-fun",
		"declare-sort", "define-fun", "define-fun-rec", "define-funs-rec", "define-sort", "echo", "exit", "get-assertions",
		"get-assignment", "get-info", "get-model", "get-option", "get-proof", "get-unsat-assumptions", "get-unsat-core",
		"get-value", "pop", "push", "reset", "reset-assertions", "set-info", "set-logic", "set-option":
		return true
	}
	return false
}

// QuoteSymbol spells a name as a symbol, between bars if it needs them.
func QuoteSymbol(name string) string {
	plain := name != "" && !isDigit(name[0]) && name[0] != '#' && name[0] != ':' && !IsReserved(name)
	for i := 0; plain && i < len(name); i++ {
		plain = inWord[name[i]] && name[i] < 0x80 && !strings.ContainsRune("#:,[]{}'`\\", rune(name[i]))
	}
	if plain {
		return name
	}
	return "|" + name + "|"
}

// QuoteString spells text as a string literal.
func QuoteString(text string) string { return `"` + strings.ReplaceAll(text, `"`, `""`) + `"` }
