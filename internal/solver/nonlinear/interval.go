package nonlinear

import (
	"math/big"

	"github.com/pincer/pincer/internal/solver/num"
)

// precision is the number of significant bits to which a longer fraction is rounded, outward.
const precision = 28

// An interval is a set of reals. An open end is a value with an ε part of ±1, pointing inward.
type interval struct{ low, high num.Ext }

func everything() interval { return interval{num.NegInf(), num.PosInf()} }

func point(v num.Rat) interval { return interval{v.Ext(), v.Ext()} }

func (a interval) isEmpty() bool { return a.high.Less(a.low) }

func (a interval) isPoint() bool { return a.low.Eq(a.high) }

func (a interval) isBounded() bool { return a.low.IsFinite() && a.high.IsFinite() }

func (a interval) contains(v num.Rat) bool { return !v.Ext().Less(a.low) && !a.high.Less(v.Ext()) }

func (a interval) width() num.Rat { return a.high.Val.Sub(a.low.Val) }

func (a interval) meet(b interval) interval {
	if a.low.Less(b.low) {
		a.low = b.low
	}
	if b.high.Less(a.high) {
		a.high = b.high
	}
	return a
}

func (a interval) join(b interval) interval {
	switch {
	case a.isEmpty():
		return b
	case b.isEmpty():
		return a
	}
	if b.low.Less(a.low) {
		a.low = b.low
	}
	if a.high.Less(b.high) {
		a.high = b.high
	}
	return a
}

func (a interval) add(b interval) interval { return interval{a.low.Add(b.low), a.high.Add(b.high)} }

func (a interval) neg() interval { return interval{a.high.Neg(), a.low.Neg()} }

// scale multiplies by a constant other than 0.
func (a interval) scale(k num.Rat) interval {
	if k.Sign() < 0 {
		return interval{a.high.Scale(k), a.low.Scale(k)}
	}
	return interval{a.low.Scale(k), a.high.Scale(k)}
}

// end returns an endpoint; side is the sign of its ε part if it is open.
func end(v num.Rat, open bool, side int64) num.Ext {
	if open {
		return num.Ext{Val: v, Eps: num.R(side)}
	}
	return v.Ext()
}

func isOpen(e num.Ext) bool { return !e.Eps.IsZero() }

func isZero(e num.Ext) bool { return e.IsFinite() && e.Val.IsZero() }

// signs splits an interval into its positive part and the negation of its negative part.
func (a interval) signs() (positive, negative interval) {
	above := interval{end(num.Rat{}, true, 1), num.PosInf()}
	return a.meet(above), a.neg().meet(above)
}

func (a interval) mul(b interval) interval {
	result := interval{num.PosInf(), num.NegInf()}
	if a.contains(num.Rat{}) || b.contains(num.Rat{}) {
		result = point(num.Rat{})
	}
	plusA, minusA := a.signs()
	plusB, minusB := b.signs()
	result = result.join(plusA.mulPositive(plusB)).join(minusA.mulPositive(minusB))
	return result.join(plusA.mulPositive(minusB).neg()).join(minusA.mulPositive(plusB).neg())
}

// mulPositive multiplies intervals of positive numbers, which may be empty.
func (a interval) mulPositive(b interval) interval {
	if a.isEmpty() || b.isEmpty() {
		return interval{num.PosInf(), num.NegInf()}
	}
	result := interval{end(a.low.Val.Mul(b.low.Val), isOpen(a.low) || isOpen(b.low), 1), num.PosInf()}
	if a.high.IsFinite() && b.high.IsFinite() {
		result.high = end(a.high.Val.Mul(b.high.Val), isOpen(a.high) || isOpen(b.high), -1)
	}
	return result
}

func (a interval) square() interval {
	plus, minus := a.signs()
	result := plus.mulPositive(plus).join(minus.mulPositive(minus))
	if a.contains(num.Rat{}) {
		return result.join(point(num.Rat{}))
	}
	return result
}

// invPositive inverts an interval of positive numbers, which may be empty.
func (a interval) invPositive() interval {
	if a.isEmpty() {
		return a
	}
	result := interval{end(num.Rat{}, true, 1), num.PosInf()}
	if a.high.IsFinite() {
		result.low = end(a.high.Val.Inv(), isOpen(a.high), 1)
	}
	if !isZero(a.low) {
		result.high = end(a.low.Val.Inv(), isOpen(a.low), -1)
	}
	return result
}

// factor narrows x to the values for which x·y can lie in the product.
func (a interval) factor(product, y interval) interval {
	if product.contains(num.Rat{}) && y.contains(num.Rat{}) {
		return a
	}
	plus, minus := y.signs()
	return a.meet(product.mul(plus.invPositive())).join(a.meet(product.mul(minus.invPositive()).neg()))
}

// root narrows x to the values for which x·x can lie in the square, which has no negative numbers.
func (a interval) root(square interval) interval {
	roots := interval{sqrt(square.low, false), num.PosInf()}
	if square.high.IsFinite() {
		roots.high = sqrt(square.high, true)
	}
	return a.meet(roots).join(a.meet(roots.neg()))
}

// sqrt returns the root of an endpoint, exactly if it is rational, and else rounded up or down.
func sqrt(e num.Ext, up bool) num.Ext {
	scaled := e.Val.Num().Mul(e.Val.Den()).Lsh(2 * precision)
	root := num.FromBig(new(big.Int).Sqrt(scaled.Big()))
	if !root.Mul(root).Eq(scaled) {
		e.Eps = num.Rat{}
		if up {
			root = root.Add(num.I(1))
		}
	}
	e.Val = num.Frac(root, e.Val.Den().Lsh(precision))
	return e
}

// rounded returns the integers of an interval, or an interval with short endpoints that contains it.
func (a interval) rounded(integer bool) interval {
	return interval{roundedUp(a.low.Neg(), integer).Neg(), roundedUp(a.high, integer)}
}

func roundedUp(e num.Ext, integer bool) num.Ext {
	switch {
	case !e.IsFinite():
		return e
	case e.Val.Num().BitLen() > maxBits+e.Val.Den().BitLen() && e.Val.Sign() > 0:
		return num.PosInf()
	case e.Val.Num().BitLen() > maxBits+e.Val.Den().BitLen():
		return num.Pow2(maxBits - 1).Neg().Ext()
	case integer:
		return e.Floor().Ext()
	case e.Val.IsInt() || e.Val.Num().BitLen() <= precision && e.Val.Den().BitLen() <= precision:
		return end(e.Val, isOpen(e), -1)
	}
	unit := num.Pow2(min(max(precision-e.Val.Num().BitLen()+e.Val.Den().BitLen(), 0), 4*precision))
	return end(num.Frac(e.Val.Mul(unit.Rat()).Ceil(), unit), isOpen(e), -1)
}

// simplest returns the member of a non-empty interval that has the least denominator, and then the
// least magnitude, by continued fractions.
func (a interval) simplest() num.Rat {
	switch {
	case a.contains(num.Rat{}):
		return num.Rat{}
	case a.high.Less(num.Ext{}):
		return a.neg().simplest().Neg()
	}
	whole := a.low.Neg().Floor().Neg().Rat()
	if a.contains(whole) {
		return whole
	}
	whole = whole.Sub(num.R(1))
	return whole.Add(a.add(point(whole.Neg())).invPositive().simplest().Inv())
}
