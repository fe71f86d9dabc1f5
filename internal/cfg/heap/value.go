package heap

import (
	"github.com/pincer/pincer/internal/cfg"
	"github.com/pincer/pincer/internal/solver/num"
)

// A Shadow is what a [Watcher] keeps beside a number, or beside the offset of a pointer. Zero is none.
type Shadow int32

// A Value is a number, or a pointer N bytes into an instance. Null is the number 0.
type Value struct {
	N      num.Int
	Into   *Instance
	Shadow Shadow
	// Unknown is set, in an exact run, on what depends on something that is not modelled.
	Unknown bool
}

// Number returns n as a value.
func Number(n int64) Value { return Value{N: num.I(n)} }

// Truth returns a condition as a value.
func Truth(holds bool) Value {
	if holds {
		return Number(1)
	}
	return Value{}
}

// Low returns the low 64 bits of n.
func Low(n num.Int) int64 {
	low, small := n.Int64()
	if !small {
		low, _ = n.Wrap(64, true).Int64()
	}
	return low
}

// Plus returns the pointer that lies some bytes after p, without a shadow.
func (p Value) Plus(bytes int64) Value {
	return Value{N: p.N.Add(num.I(bytes)), Into: p.Into, Unknown: p.Unknown}
}

// Address returns the number that p is, or its address.
func (p Value) Address() num.Int {
	if p.Into == nil {
		return p.N
	}
	return p.N.Add(num.I(p.Into.address))
}

// Derive returns the result of an operation on numbers or offsets that has one, with its shadow.
func (m *Machine) Derive(op cfg.Op, t cfg.Type, x, y Value) Value {
	in := cfg.Instr{Op: op, Type: t}
	n, _ := in.Eval(x.N, y.N, num.Int{})
	result := Value{N: n}
	if x.Shadow|y.Shadow != 0 {
		result.Shadow = m.Watcher.Derive(op, t, x, y)
	}
	return result
}

// shadowOf returns the shadow of the number x that some bytes spell.
func (m *Machine) shadowOf(bytes []byteOf, t cfg.Type, x Value) Shadow {
	whole := true
	for k, b := range bytes {
		whole = whole && b.shadow == bytes[0].shadow && int(b.size) == len(bytes) && int(b.place) == m.place(k, len(bytes))
	}
	if x.Shadow = bytes[0].shadow; whole {
		return m.Derive(cfg.OpConvert, t, x, Value{}).Shadow
	}
	word, sum := cfg.Unsigned(64), Value{}
	for k, b := range bytes {
		part := Value{N: num.I(int64(b.bits)), Shadow: b.shadow}
		if b.size > 1 {
			// Only the shadow of a value counts where it has one.
			shifted := m.Derive(cfg.OpShr, word, part, Number(8*int64(b.place)))
			part.Shadow = m.Derive(cfg.OpConvert, cfg.Unsigned(8), Value{N: part.N, Shadow: shifted.Shadow}, Value{}).Shadow
		}
		sum = m.Derive(cfg.OpAdd, word, sum, m.Derive(cfg.OpShl, word, part, Number(8*int64(m.place(k, len(bytes))))))
	}
	return m.Derive(cfg.OpConvert, t, sum, Value{}).Shadow
}
