package num

import (
	"encoding/binary"
	"math/big"
	"math/bits"
)

// wide is a 128-bit word, read as a magnitude or in two's complement.
type wide struct{ hi, lo uint64 }

// signed returns an inline Int in two's complement.
func (a Int) signed() wide { return wide{uint64(a.hi + a.lo>>63), uint64(a.lo)} }

// magnitude returns the absolute value of an inline Int.
func (a Int) magnitude() wide { return a.signed().abs() }

func fromSigned(w wide) Int {
	if m := w.abs(); m.hi>>(inlineBits-64) != 0 {
		return adopt(m.big(int64(w.hi) < 0))
	}
	return Int{lo: int64(w.lo), hi: int64(w.hi + w.lo>>63)}
}

func fromMagnitude(m wide, negative bool) Int {
	if m.hi>>(inlineBits-64) != 0 {
		return adopt(m.big(negative))
	}
	if negative {
		m = wide{}.sub(m)
	}
	return Int{lo: int64(m.lo), hi: int64(m.hi + m.lo>>63)}
}

func (w wide) big(negative bool) *big.Int {
	var bytes [16]byte
	binary.BigEndian.PutUint64(bytes[:], w.hi)
	binary.BigEndian.PutUint64(bytes[8:], w.lo)
	v := new(big.Int).SetBytes(bytes[:])
	if negative {
		v.Neg(v)
	}
	return v
}

func (w wide) abs() wide {
	if int64(w.hi) < 0 {
		return wide{}.sub(w)
	}
	return w
}

func (w wide) add(v wide) wide {
	lo, carry := bits.Add64(w.lo, v.lo, 0)
	return wide{w.hi + v.hi + carry, lo}
}

func (w wide) sub(v wide) wide {
	lo, borrow := bits.Sub64(w.lo, v.lo, 0)
	return wide{w.hi - v.hi - borrow, lo}
}

// mul multiplies magnitudes, and reports whether the product fits.
func (w wide) mul(v wide) (wide, bool) {
	if v.hi != 0 {
		w, v = v, w
	}
	hi, lo := bits.Mul64(w.lo, v.lo)
	over, mid := bits.Mul64(w.hi, v.lo)
	hi, carry := bits.Add64(hi, mid, 0)
	return wide{hi, lo}, v.hi|over|carry == 0
}

// divide returns the quotient and remainder of two magnitudes of at most inlineBits.
func (w wide) divide(v wide) (q, r wide) {
	if v.hi == 0 {
		q.hi = w.hi / v.lo
		q.lo, r.lo = bits.Div64(w.hi%v.lo, w.lo, v.lo)
		return q, r
	}
	// Dividing by the top 64 bits of v gives the quotient or one more.
	drop := uint(bits.Len64(v.hi))
	top := w.shiftRight(drop)
	q.lo, _ = bits.Div64(top.hi, top.lo, v.shiftRight(drop).lo)
	product, _ := v.mul(q)
	if r = w.sub(product); int64(r.hi) < 0 {
		q.lo--
		r = r.add(v)
	}
	return q, r
}

// shiftRight shifts in copies of the top bit.
func (w wide) shiftRight(n uint) wide {
	hi := int64(w.hi)
	if n >= 64 {
		return wide{uint64(hi >> 63), uint64(hi >> (n - 64))}
	}
	return wide{uint64(hi >> n), w.lo>>n | w.hi<<(64-n)}
}

func (w wide) shiftLeft(n uint) wide {
	if n >= 64 {
		return wide{w.lo << (n - 64), 0}
	}
	return wide{w.hi<<n | w.lo>>(64-n), w.lo << n}
}
