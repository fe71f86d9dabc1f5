package explore

import (
	"math"

	"github.com/pincer/pincer/internal/cfg"
	"github.com/pincer/pincer/internal/solver/num"
	"github.com/pincer/pincer/internal/solver/num/interval"
)

// A span is a range in machine words. Its register says how to read it.
type span struct{ lo, hi int64 }

func point(n int64) span { return span{n, n} }

func (s span) isPoint() bool        { return s.lo == s.hi }
func (s span) isEmpty() bool        { return s.lo > s.hi }
func (s span) includes(t span) bool { return s.lo <= t.lo && t.hi <= s.hi }
func (s span) meet(t span) span     { return span{max(s.lo, t.lo), min(s.hi, t.hi)} }
func (s span) join(t span) span     { return span{min(s.lo, t.lo), max(s.hi, t.hi)} }

// isOpen reports whether s touches an end of the words.
func (s span) isOpen() bool { return s.lo == math.MinInt64 || s.hi == math.MaxInt64 }

// adjoins reports whether the union of s and t has no gap.
func (s span) adjoins(t span) bool {
	gap := s.meet(t)
	return !gap.isEmpty() || gap.lo-1 == gap.hi
}

func truth(always, never bool) span {
	switch {
	case always:
		return point(1)
	case never:
		return point(0)
	}
	return span{0, 1}
}

// An encoding is the way in which words stand for numbers. Each keeps their order.
type encoding uint8

const (
	plain   encoding = iota // a word is the number
	clamped                 // likewise, but an open end stands for that of the given range
	shifted                 // a word is the number less an offset
)

// A register holds the range of one value.
type register struct {
	value    cfg.Value
	encoding encoding
	limit    span // the given range
	given    interval.Interval
	offset   num.Int
	// The op that writes it, if any, and where that is.
	op    *op
	block *piece
	// feeds is set if a value that outlives its block is computed from this one.
	feeds bool
}

func (r *register) isDerived() bool { return r.op != nil && r.op.code != cfg.OpHavoc }

func newRegister(v cfg.Value, given interval.Interval) register {
	r := register{value: v, given: given}
	switch {
	case interval.Of(math.MinInt64, math.MaxInt64).Includes(given):
	case given.Hi.Sub(given.Lo).BitLen() <= 64:
		r.encoding, r.offset = shifted, given.Lo.Sub(num.I(math.MinInt64))
	default:
		r.encoding = clamped
	}
	r.limit = r.encode(given)
	return r
}

// encode returns a span that includes what the given range allows of x.
func (r *register) encode(x interval.Interval) span {
	if x = x.Meet(r.given); x.IsEmpty() {
		return span{1, 0}
	}
	return span{clamp(x.Lo.Sub(r.offset)), clamp(x.Hi.Sub(r.offset))}
}

func (r *register) decode(s span) interval.Interval {
	x := interval.Of(s.lo, s.hi)
	switch r.encoding {
	case shifted:
		return x.Add(interval.Point(r.offset))
	case clamped:
		if s.lo == math.MinInt64 {
			x.Lo = r.given.Lo
		}
		if s.hi == math.MaxInt64 {
			x.Hi = r.given.Hi
		}
	}
	return x
}

func clamp(n num.Int) int64 {
	if word, ok := n.Int64(); ok {
		return word
	} else if n.Sign() < 0 {
		return math.MinInt64
	}
	return math.MaxInt64
}

// outcome returns the range of a comparison of plain spans.
func outcome(op cfg.Op, x, y span) span {
	switch op {
	case cfg.OpEq:
		return truth(x.isPoint() && x == y, x.meet(y).isEmpty())
	case cfg.OpLt:
		return truth(x.hi < y.lo, x.lo >= y.hi)
	}
	return truth(x.hi <= y.lo, x.lo > y.hi)
}

// exact returns the result of an operation on numbers, or false if words do not suffice.
// Most states are numbers, as small ranges are split; the others take interval arithmetic.
func exact(op cfg.Op, x, y int64) (int64, bool) {
	switch op {
	case cfg.OpConvert:
		return x, true
	case cfg.OpAdd:
		return x + y, ((x+y)^x)&((x+y)^y) >= 0
	case cfg.OpSub:
		return x - y, (x^y)&(x^(x-y)) >= 0
	case cfg.OpMul:
		return x * y, x == int64(int32(x)) && y == int64(int32(y))
	case cfg.OpNot:
		return 1 - x, true
	case cfg.OpAnd:
		return x & y, true
	case cfg.OpOr:
		return x | y, true
	case cfg.OpXor:
		return x ^ y, true
	case cfg.OpDiv:
		return x / max(y, 1), y > 0
	case cfg.OpRem:
		return x % max(y, 1), y > 0
	case cfg.OpShr:
		return x >> uint64(y), y >= 0
	case cfg.OpShl:
		return x << uint64(y), y >= 0 && x<<y>>y == x
	}
	return 0, false
}

// wrap returns the value of t, which is narrower than a word, that is congruent to n.
func wrap(t cfg.Type, n int64) int64 {
	if t.Signed {
		return n << (64 - t.Width) >> (64 - t.Width)
	}
	return n & (1<<t.Width - 1)
}

// compared returns what is left of the operands of a comparison that may have either outcome.
func compared(op cfg.Op, holds bool, x, y span) (span, span) {
	switch {
	case op == cfg.OpEq && holds:
		return x.meet(y), x.meet(y)
	case op == cfg.OpEq:
		return x.without(y), y.without(x)
	}
	var gap int64
	if (op == cfg.OpLt) == holds {
		gap = 1
	}
	if holds {
		return span{x.lo, min(x.hi, y.hi-gap)}, span{max(y.lo, x.lo+gap), y.hi}
	}
	return span{max(x.lo, y.lo+gap), x.hi}, span{y.lo, min(y.hi, x.hi-gap)}
}

// without returns s, less t if that is just one of its ends.
func (s span) without(t span) span {
	switch t {
	case point(s.lo):
		s.lo++
	case point(s.hi):
		s.hi--
	}
	return s
}
