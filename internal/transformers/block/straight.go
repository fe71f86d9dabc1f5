package block

import (
	"github.com/pincer/pincer/internal/cfg"
	"github.com/pincer/pincer/internal/solver/term"
)

// Straight returns the formula, in Bits, in which just the given pure values keep their
// definitions. It has no paths: it is for code that runs straight through.
func (e *Encoder) Straight(values []cfg.Value) *Formula {
	s := &Slice{Values: values, encoder: e, roles: make(map[cfg.Value]role, len(values))}
	for _, v := range values {
		s.roles[v] = defined
	}
	return s.Encode(Bits)
}

// Word returns v modulo 2^width, in Bits.
func (f *Formula) Word(v cfg.Value, width int) term.Term { return f.theory.(*bits).low(v, width) }
