package golang

import (
	"go/token"
	"go/types"
	"slices"
	"strings"
	"unicode"

	"golang.org/x/tools/go/ssa"

	"github.com/pincer/pincer/internal/cfg"
	"github.com/pincer/pincer/internal/frontend/golang/code"
	"github.com/pincer/pincer/internal/frontend/golang/shape"
	"github.com/pincer/pincer/internal/tuning"
)

// A seenByte says that text[index] is the value, if a condition holds. Two different bytes lie at
// different indexes, so a string that starts with "[" and ends with "]" has room for both.
type seenByte struct {
	text               ssa.Value
	when, index, value cfg.Value
	// sought is the one constant that the byte is compared with, or empty.
	sought string
	// atEnd is set if the index is at a fixed distance from the start or the end, where a difference bounds the other index.
	atEnd bool
}

// text relates the bytes that a function finds in strings and slices.
type text struct{ *storage }

// character reads a byte of a string.
func (l *frame) character(data, index cfg.Value) cfg.Value {
	access := cfg.Access{Size: 1, Tag: cfg.Tag{Type: "character", Field: shape.Element, Sealed: true}}
	return l.b.Read(cfg.Unsigned(8), l.b.Element(data, index, 1, fromZero), access)
}

func (l text) see(seen seenByte) {
	mutable := isSlice(seen.text.Type())
	for _, other := range l.passed.bytes {
		differs := other.sought != seen.sought && other.sought != "" && seen.sought != ""
		if other.text != seen.text || !other.atEnd && !differs || !l.varies(other.index) && !l.varies(seen.index) {
			continue
		}
		if element := elementType(seen.text.Type()); mutable {
			other.value = l.read(l.element(l.elementsOf(seen.text), other.index, element), element)[0] // it may have been written since
		}
		l.assume(l.or(l.b.Not(l.and(other.when, seen.when)), l.or(l.b.Ne(other.index, seen.index), l.b.Eq(other.value, seen.value))))
	}
	if !seen.atEnd && (mutable || seen.sought == "") {
		return
	}
	kept := append(slices.Clone(l.passed.bytes), seen)
	if len(kept) > tuning.RelatedBytes {
		oldest := max(0, slices.IndexFunc(kept[:len(kept)-1], func(s seenByte) bool { return !s.atEnd }))
		kept = slices.Delete(kept, oldest, oldest+1)
	}
	l.passed.bytes = kept
}

func (l text) varies(v cfg.Value) bool {
	_, constant := l.b.Constant(v)
	return !constant
}

// seeElement notes the byte c that access reads from a text, if that is compared with a constant.
func (l text) seeElement(access, text, index ssa.Value, c cfg.Value) {
	users := slices.Collect(code.Users(access))
	if !slices.ContainsFunc(users, func(user ssa.Instruction) bool { return soughtBy(user) != "" }) {
		return
	}
	seen := seenByte{text: text, when: l.b.Bool(true), index: l.scalar(index), value: c, atEnd: isAtEnd(index)}
	if len(users) == 1 {
		seen.sought = soughtBy(users[0])
	}
	l.see(seen)
}

// seeLoad is [text.seeElement] for a slice of bytes.
func (l text) seeLoad(load *ssa.UnOp, values []cfg.Value) {
	if address, ok := load.X.(*ssa.IndexAddr); ok && isBytes(address.X.Type()) && len(values) == 1 {
		l.seeElement(load, address.X, address.Index, values[0])
	}
}

// soughtBy returns the character that instr compares something with, or nothing.
func soughtBy(instr ssa.Instruction) string {
	if test, ok := instr.(*ssa.BinOp); ok && (test.Op == token.EQL || test.Op == token.NEQ) {
		return asciiOf(test.Y)
	}
	return ""
}

func isAtEnd(index ssa.Value) bool {
	if last, ok := index.(*ssa.BinOp); ok && last.Op == token.SUB {
		if length, ok := last.X.(*ssa.Call); ok && code.Builtin(length.Common()) == "len" {
			index = last.Y
		}
	}
	_, constant := index.(*ssa.Const)
	return constant
}

// seeSearch notes where a function of package strings or bytes has found a constant.
func (l text) seeSearch(c *callee, results []cfg.Value) {
	if c.function == nil || len(c.arguments) != 2 {
		return
	}
	text, wanted := c.arguments[0], asciiOf(c.arguments[1])
	path, name := libraryName(c.function)
	if path != "strings" && path != "bytes" || wanted == "" {
		return
	}
	found := func(when, index cfg.Value, at int, atEnd bool) {
		l.see(seenByte{text, when, index, l.number(int64(wanted[at])), wanted[at : at+1], atEnd})
	}
	switch name {
	case "HasPrefix":
		found(results[0], l.number(0), 0, true)
	case "HasSuffix":
		found(results[0], l.b.Exact(cfg.OpSub, l.part(text, shape.Length), l.number(1)), len(wanted)-1, true)
	case "Index", "IndexByte", "IndexRune", "LastIndex", "LastIndexByte":
		found(l.notNegative(results[0]), results[0], 0, false)
	}
}

// asciiOf returns the text of a constant string or character, if it is all ASCII, or else nothing.
func asciiOf(v ssa.Value) string {
	text, isText := code.Text(v)
	if n, ok := smallNumber(v); !isText && ok && shape.Is(v.Type(), types.IsInteger) && n == int64(byte(n)) {
		text = string(rune(n))
	}
	if strings.ContainsFunc(text, func(r rune) bool { return r > unicode.MaxASCII }) {
		return ""
	}
	return text
}
