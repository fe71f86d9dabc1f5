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
)

// maxSeenBytes bounds the earlier bytes that a new one is related to.
const maxSeenBytes = 3

// A seenByte says that text[index] is the value, if a condition holds. Two different bytes lie at
// different indexes, so a string that starts with "[" and ends with "]" has room for both.
type seenByte struct {
	text        ssa.Value
	when, index cfg.Value
	value       int64
}

// text relates the bytes that a function finds in strings.
type text struct{ *frame }

// character reads a byte of a string.
func (l *frame) character(data, index cfg.Value) cfg.Value {
	access := cfg.Access{Size: 1, Tag: cfg.Tag{Type: "character", Field: shape.Element, Sealed: true}}
	return l.b.Read(cfg.Unsigned(8), l.b.Element(data, index, 1, fromZero), access)
}

func (l text) see(seen seenByte) {
	earlier := l.passed.bytes
	for _, other := range earlier {
		if other.text == seen.text && other.value != seen.value && (l.varies(other.index) || l.varies(seen.index)) {
			l.assume(l.or(l.b.Not(l.and(other.when, seen.when)), l.b.Ne(other.index, seen.index)))
		}
	}
	l.passed.bytes = append(slices.Clone(earlier[max(0, len(earlier)+1-maxSeenBytes):]), seen)
}

func (l text) varies(v cfg.Value) bool {
	_, constant := l.b.Constant(v)
	return !constant
}

// seeIndex notes the byte c that instr reads, if all that happens to it is one comparison with a constant.
func (l text) seeIndex(instr *ssa.Index, c cfg.Value) {
	users := slices.Collect(code.Users(instr))
	if len(users) != 1 {
		return
	}
	if test, ok := users[0].(*ssa.BinOp); ok && (test.Op == token.EQL || test.Op == token.NEQ) {
		if value := asciiOf(test.Y); len(value) == 1 {
			l.see(seenByte{instr.X, l.b.Eq(c, l.number(int64(value[0]))), l.scalar(instr.Index), int64(value[0])})
		}
	}
}

// seeSearch notes where a function of package strings has found a constant.
func (l text) seeSearch(c *callee, results []cfg.Value) {
	if c.function == nil || len(c.arguments) != 2 {
		return
	}
	text, wanted := c.arguments[0], asciiOf(c.arguments[1])
	name, ok := strings.CutPrefix(c.function.String(), "strings.")
	if !ok || wanted == "" {
		return
	}
	switch name {
	case "HasPrefix":
		l.see(seenByte{text, results[0], l.number(0), int64(wanted[0])})
	case "HasSuffix":
		l.see(seenByte{text, results[0], l.b.Exact(cfg.OpSub, l.part(text, shape.Length), l.number(1)), int64(wanted[len(wanted)-1])})
	case "Index", "IndexByte", "IndexRune", "LastIndex", "LastIndexByte":
		l.see(seenByte{text, l.notNegative(results[0]), results[0], int64(wanted[0])})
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
