package golang

import (
	"go/token"
	"go/types"
	"slices"
	"strings"
	"unicode"

	"golang.org/x/tools/go/ssa"

	"github.com/pincer/pincer/internal/cfg"
	"github.com/pincer/pincer/internal/frontend/golang/memory"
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

func (l *function) see(seen seenByte) {
	seen.text = l.memory.Resolve(seen.text)
	earlier := l.passed.bytes
	for _, other := range earlier {
		if other.text == seen.text && other.value != seen.value && (l.varies(other.index) || l.varies(seen.index)) {
			l.assume(l.or(l.b.Not(l.and(other.when, seen.when)), l.b.Ne(other.index, seen.index)))
		}
	}
	l.passed.bytes = append(slices.Clone(earlier[max(0, len(earlier)+1-maxSeenBytes):]), seen)
}

func (l *function) varies(v cfg.Value) bool {
	_, constant := l.b.Constant(v)
	return !constant
}

// seeIndex notes the byte c that instr reads, if all that happens to it is one comparison with a constant.
func (l *function) seeIndex(instr *ssa.Index, c cfg.Value) {
	users := slices.Collect(memory.Users(instr))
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
func (l *function) seeSearch(call *memory.Call, results []cfg.Value) {
	if call.Callee == nil || len(call.Arguments) != 2 {
		return
	}
	text, wanted := call.Arguments[0], asciiOf(call.Arguments[1])
	name, ok := strings.CutPrefix(call.Callee.String(), "strings.")
	if !ok || wanted == "" {
		return
	}
	switch name {
	case "HasPrefix":
		l.see(seenByte{text, results[0], l.number(0), int64(wanted[0])})
	case "HasSuffix":
		l.see(seenByte{text, results[0], l.b.Exact(cfg.OpSub, l.length(text), l.number(1)), int64(wanted[len(wanted)-1])})
	case "Index", "IndexByte", "IndexRune", "LastIndex", "LastIndexByte":
		l.see(seenByte{text, l.notNegative(results[0]), results[0], int64(wanted[0])})
	}
}

// asciiOf returns the text of a constant string or character, if it is all ASCII, or else nothing.
func asciiOf(v ssa.Value) string {
	c, ok := v.(*ssa.Const)
	if !ok || c.Value == nil {
		return ""
	}
	text := ""
	if d := constantDatum(c); d.text != nil {
		text = *d.text
	} else if n, small := d.number.Int64(); small && !d.unknown && shape.Is(c.Type(), types.IsInteger) && n == int64(byte(n)) {
		text = string(rune(n))
	}
	if strings.ContainsFunc(text, func(r rune) bool { return r > unicode.MaxASCII }) {
		return ""
	}
	return text
}
