package golang

import (
	"go/types"
	"unicode"
	"unicode/utf8"

	"golang.org/x/tools/go/ssa"

	"github.com/pincer/pincer/internal/cfg"
	"github.com/pincer/pincer/internal/frontend/golang/shape"
)

// startRange starts a loop over a string or a map. Of a map, it keeps the length and the version.
func (l *loops) startRange(instr *ssa.Range) {
	if m := (containers{l.storage}); !shape.Is(instr.X.Type(), types.IsString) {
		l.values[instr] = []cfg.Value{m.length(instr, instr.X), m.version(instr.X)}
	}
	l.steps[instr] = l.b.NewCell(l.layout.Int(), nil)
	l.b.Store(l.steps[instr], l.number(0))
}

func (l *loops) next(instr *ssa.Next) []cfg.Value {
	if instr.IsString {
		return l.nextRune(instr)
	}
	return l.nextEntry(instr)
}

// nextEntry visits as many entries as a map has, if it is still the version that the loop started with.
func (l *loops) nextEntry(instr *ssa.Next) []cfg.Value {
	cell, start, b := l.steps[instr.Iter], l.values[instr.Iter], l.b
	m, maps, visited := instr.Iter.(*ssa.Range).X, containers{l.storage}, b.Load(cell)
	steady := b.Eq(maps.version(m), start[1])
	more := b.Select(cfg.Bool(), steady, b.Lt(visited, start[0]), b.Havoc(cfg.Bool(), ofMap))
	b.Store(cell, b.Binary(cfg.OpAdd, l.layout.Int(), visited, l.number(1)))
	return append([]cfg.Value{more}, maps.next(m, instr.Type().(*types.Tuple))...)
}

func (l *loops) nextRune(instr *ssa.Next) []cfg.Value {
	cell, b := l.steps[instr.Iter], l.b
	state := b.Load(cell)
	length := l.part(instr.Iter.(*ssa.Range).X, shape.Length)
	width, decoded := b.Havoc(cfg.Unsigned(3), "the contents of a string"), b.Havoc(cfg.Unsigned(21), "the contents of a string")
	more, end := b.Lt(state, length), b.Exact(cfg.OpAdd, state, width)
	b.Assume(b.And(b.Le(l.number(1), width), b.Le(width, l.number(utf8.UTFMax))))
	b.Assume(b.Or(b.Not(more), b.Le(end, length)))
	b.Store(cell, end)
	results := []cfg.Value{more}
	tuple := instr.Type().(*types.Tuple)
	if shape.Is(tuple.At(1).Type(), types.IsInteger) {
		results = append(results, state)
	}
	if shape.Is(tuple.At(2).Type(), types.IsInteger) {
		ascii := b.Lt(decoded, l.number(utf8.RuneSelf))
		b.Assume(b.Le(decoded, l.number(unicode.MaxRune)))
		b.Assume(b.Or(b.Eq(ascii, b.Eq(width, l.number(1))), b.Eq(decoded, l.number(utf8.RuneError))))
		text{l.storage}.see(seenByte{text: instr.Iter.(*ssa.Range).X, when: l.and(more, ascii), index: state, value: decoded})
		results = append(results, decoded)
	}
	return results
}
