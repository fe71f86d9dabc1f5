package block

import (
	"slices"

	"github.com/pincer/pincer/internal/cfg"
	"github.com/pincer/pincer/internal/solver/num"
	"github.com/pincer/pincer/internal/solver/term"
	"github.com/pincer/pincer/internal/transformers/ranges"
	"github.com/pincer/pincer/internal/tuning"
)

// bitwise writes and, or and xor in terms of the bits that both operands have.
func (z *integers) bitwise(v cfg.Value, a, b operand) term.Term {
	s := z.s
	if a.IsPoint() {
		a, b = b, a
	}
	var both term.Term
	switch {
	case b.IsPoint():
		both = z.mask(a, b.Lo)
	case z.disjoint(a, b) || z.disjoint(b, a):
		both = s.Int64(0)
	case b.FewerThan(3):
		both = z.cases(b, func(k num.Int) term.Term { return z.mask(a, k) })
	case a.FewerThan(3):
		both = z.cases(a, func(k num.Int) term.Term { return z.mask(b, k) })
	default:
		z.Bounded.Bits = true
		both = z.unknown(cfg.OpAnd, min(a.t, b.t), max(a.t, b.t))
		z.know(v, z.within(both, a.And(b.Interval)), z.andLemma(a, b, both), z.andLemma(b, a, both))
	}
	result := both
	switch z.f.At(v).Op {
	case cfg.OpOr:
		result = s.Sub(s.Add(a.t, b.t), both)
	case cfg.OpXor:
		result = s.Sub(s.Add(a.t, b.t), s.Scale(num.R(2), both))
	}
	z.know(v, z.within(result, z.ranges.Unwrapped(v)))
	return result
}

// andLemma bounds a & b by a.
func (z *integers) andLemma(a, b operand, both term.Term) term.Term {
	s := z.s
	positive := func(o operand) term.Term {
		if o.NonNegative() {
			return term.True
		}
		return s.AtLeast(o.t, num.Rat{})
	}
	negative := s.And(s.Le(both, a.t), s.Gt(both, s.Add(a.t, b.t)))
	return s.Ite(positive(a), s.And(s.AtLeast(both, num.Rat{}), s.Le(both, a.t)), s.Or(positive(b), negative))
}

// disjoint reports whether b fits into the low bits that a has clear.
func (z *integers) disjoint(a, b operand) bool {
	return b.NonNegative() && b.Hi.BitLen() <= z.clearBits(a.v, tuning.GuardDepth)
}

// clearBits returns how many of the lowest bits of v are always 0.
func (z *integers) clearBits(v cfg.Value, depth int) int {
	in := z.f.At(v)
	if in.Op == cfg.OpConst && !in.Const.IsZero() {
		return in.Const.TrailingZeros()
	}
	if depth == 0 || !in.Op.IsPure() {
		return 0
	}
	x, y := in.Args[0], in.Args[len(in.Args)-1]
	n := 0
	switch in.Op {
	case cfg.OpConvert:
		n = z.clearBits(x, depth-1)
	case cfg.OpAdd, cfg.OpSub, cfg.OpOr, cfg.OpXor:
		n = min(z.clearBits(x, depth-1), z.clearBits(y, depth-1))
	case cfg.OpAnd, cfg.OpMul:
		n = max(z.clearBits(x, depth-1), z.clearBits(y, depth-1))
	case cfg.OpShl:
		if amount := z.ranges.Of(y); amount.NonNegative() {
			n = cfg.ShiftCount(amount.Lo, int(in.Type.Width))
		}
	}
	return min(n, int(in.Type.Width))
}

// mask returns a & m, as a sum over the runs of ones in m.
func (z *integers) mask(a operand, m num.Int) term.Term {
	s := z.s
	if m.Sign() < 0 {
		return s.Sub(a.t, z.mask(a, m.Not()))
	}
	parts := []term.Term{s.Int64(0)}
	for !m.IsZero() {
		from := m.TrailingZeros()
		to := from + m.Rsh(from).Not().TrailingZeros()
		parts = append(parts, z.modulo(a.t, a.Interval, to))
		if from > 0 {
			parts = append(parts, s.Neg(z.modulo(a.t, a.Interval, from)))
		}
		m = m.Rsh(to).Lsh(to)
	}
	return s.Add(parts...)
}

// shift returns the exact result of a shift, or None if it is only bounded.
func (z *integers) shift(v cfg.Value, a, b operand) term.Term {
	s, in := z.s, z.f.At(v)
	limit := int(in.Type.Width)
	if in.Op == cfg.OpShr {
		limit = max(a.Lo.BitLen(), a.Hi.BitLen()) + 1
	}
	by := func(amount num.Int) term.Term {
		power := num.Pow2(cfg.ShiftCount(amount, limit))
		if in.Op == cfg.OpShl {
			return s.Scale(power.Rat(), a.t)
		}
		return s.Div(a.t, s.Int(power))
	}
	if b.NonNegative() {
		// All amounts from the limit on give the same result.
		b.Interval = b.AtMost(num.Max(b.Lo, num.I(int64(limit))))
		if b.FewerThan(tuning.ShiftCases+1) || a.IsPoint() && b.FewerThan(tuning.TableCases+2) {
			return z.cases(b, by)
		}
	}
	z.Bounded.Bits = true
	r, zero := z.variable(v), s.Int64(0)
	if in.Op == cfg.OpShl {
		z.know(v, s.Implies(s.AtLeast(b.t, num.R(int64(limit))), s.Eq(r, zero)))
	}
	if !ranges.OfType(in.Type).Includes(a.Interval) {
		return term.None
	}
	z.know(v, s.Implies(s.Eq(b.t, zero), s.Eq(r, a.t)))
	moved := s.And(s.Gt(b.t, zero), s.Ge(a.t, zero))
	if in.Op == cfg.OpShr {
		z.know(v, s.Implies(moved, s.And(s.Ge(r, zero), s.Le(s.Scale(num.R(2), r), a.t))))
	} else if b.NonNegative() && ranges.OfType(in.Type).Includes(z.ranges.Unwrapped(v)) {
		z.know(v, s.Implies(moved, s.Ge(r, s.Scale(num.R(2), a.t))))
	}
	return term.None
}

// hasFewRuns reports whether the entries at an index fall into few runs of equal ones, as the classes of characters do.
func hasFewRuns(table *cfg.Table, index operand) bool {
	if !index.FewerThan(tuning.ScannedEntries + 1) {
		return false
	}
	lo, _ := index.Lo.Int64()
	hi, _ := index.Hi.Int64()
	return len(slices.CompactFunc(slices.Clone(table.Entries[lo:hi+1]), num.Int.Eq)) <= tuning.TableRuns
}

// tabulate returns a bit count or a table's entry, or None if it is only bounded.
func (z *integers) tabulate(v cfg.Value, a operand) term.Term {
	s, in := z.s, z.f.At(v)
	defined := ranges.Defined(in, a.Interval, a.Interval)
	switch {
	case defined && (a.FewerThan(tuning.TableCases+1) || in.Op == cfg.OpLookup && hasFewRuns(in.Table, a)):
		return z.cases(a, func(k num.Int) term.Term {
			exact := cfg.Instr{Op: in.Op, Type: cfg.Unsigned(32), Table: in.Table}
			n, _ := exact.Eval(k, k, k)
			return s.Int(n)
		})
	case defined && in.Op == cfg.OpBitLen && a.Hi.BitLen() <= tuning.TableCases:
		result := s.Int64(int64(a.Hi.BitLen()))
		for n := a.Hi.BitLen() - 1; n >= a.Lo.BitLen(); n-- {
			result = s.Ite(s.Lt(a.t, s.Int(num.Pow2(n))), s.Int64(int64(n)), result)
		}
		return result
	}
	z.Bounded.Bits = true
	return term.None
}
