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

// isSmall reports whether products of members fit a word.
func (s span) isSmall() bool { return span{math.MinInt32, math.MaxInt32}.includes(s) }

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

// unwrapped returns the exact range of an operation on plain spans, or false if words do not suffice.
func unwrapped(op cfg.Op, x, y span) (span, bool) {
	switch op {
	case cfg.OpConvert:
		return x, true
	case cfg.OpAdd:
		r := span{x.lo + y.lo, x.hi + y.hi}
		return r, (r.lo^x.lo)&(r.lo^y.lo)|(r.hi^x.hi)&(r.hi^y.hi) >= 0
	case cfg.OpSub:
		r := span{x.lo - y.hi, x.hi - y.lo}
		return r, (x.lo^y.hi)&(x.lo^r.lo)|(x.hi^y.lo)&(x.hi^r.hi) >= 0
	case cfg.OpEq:
		return truth(x.isPoint() && x == y, x.meet(y).isEmpty()), true
	case cfg.OpLt:
		return truth(x.hi < y.lo, x.lo >= y.hi), true
	case cfg.OpLe:
		return truth(x.hi <= y.lo, x.lo > y.hi), true
	case cfg.OpNot:
		return span{1 - x.hi, 1 - x.lo}, true
	case cfg.OpMin:
		return span{min(x.lo, y.lo), min(x.hi, y.hi)}, true
	case cfg.OpMax:
		return span{max(x.lo, y.lo), max(x.hi, y.hi)}, true
	case cfg.OpMul:
		p, q, r, s := x.lo*y.lo, x.lo*y.hi, x.hi*y.lo, x.hi*y.hi
		return span{min(p, q, r, s), max(p, q, r, s)}, x.isSmall() && y.isSmall()
	}
	if x.isPoint() && y.isPoint() {
		n, ok := exact(op, x.lo, y.lo)
		return point(n), ok
	}
	bits := span{0, 1}.includes(x.join(y))
	if op == cfg.OpAnd {
		return span{x.lo & y.lo, x.hi & y.hi}, bits
	}
	return span{x.lo | y.lo, x.hi | y.hi}, bits && op == cfg.OpOr
}

func exact(op cfg.Op, x, y int64) (int64, bool) {
	switch {
	case op == cfg.OpAnd:
		return x & y, true
	case op == cfg.OpOr:
		return x | y, true
	case op == cfg.OpXor:
		return x ^ y, true
	case op == cfg.OpDiv && y > 0:
		return x / y, true
	case op == cfg.OpRem && y > 0:
		return x % y, true
	case op == cfg.OpShr && y >= 0:
		return x >> y, true
	case op == cfg.OpShl && y >= 0:
		return x << y, x<<y>>y == x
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
