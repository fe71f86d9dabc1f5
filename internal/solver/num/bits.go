package num

import (
	"math/big"
	"math/bits"
)

// Lsh returns a·2^n for n ≥ 0.
func (a Int) Lsh(n int) Int {
	if a.BitLen()+n <= inlineBits {
		return fromSigned(a.signed().shiftLeft(uint(n)))
	}
	return adopt(new(big.Int).Lsh(a.view(), uint(n)))
}

// Rsh returns a / 2^n rounded down, for n ≥ 0.
func (a Int) Rsh(n int) Int {
	if a.big != nil {
		return adopt(new(big.Int).Rsh(a.big, uint(n)))
	}
	return fromSigned(a.signed().shiftRight(uint(n)))
}

// And returns a & b in two's complement.
func (a Int) And(b Int) Int {
	if a.big != nil || b.big != nil {
		return adopt(new(big.Int).And(a.view(), b.view()))
	}
	x, y := a.signed(), b.signed()
	return fromSigned(wide{x.hi & y.hi, x.lo & y.lo})
}

// Or returns a | b in two's complement.
func (a Int) Or(b Int) Int { return a.Add(b).Sub(a.And(b)) }

// Xor returns a ^ b in two's complement.
func (a Int) Xor(b Int) Int {
	both := a.And(b)
	return a.Sub(both).Add(b.Sub(both))
}

// Not returns −a − 1.
func (a Int) Not() Int { return I(-1).Sub(a) }

// Wrap returns the value of a machine integer of the given width that equals a modulo 2^width.
func (a Int) Wrap(width int, signed bool) Int {
	switch drop := uint(64 - width); {
	case width == 0:
		return Int{}
	case width <= 64 && a.big == nil && signed:
		return I(a.lo << drop >> drop)
	case width <= 64 && a.big == nil:
		return U(uint64(a.lo) << drop >> drop)
	case a.BitLen() < width && (signed || a.Sign() >= 0):
		return a
	}
	modulus := Pow2(width)
	low := a.And(modulus.Sub(I(1)))
	if signed && low.Bit(width-1) == 1 {
		return low.Sub(modulus)
	}
	return low
}

// BitLen returns the length of |a| in bits; that of 0 is 0.
func (a Int) BitLen() int {
	if a.big != nil {
		return a.big.BitLen()
	}
	m := a.magnitude()
	if m.hi != 0 {
		return 64 + bits.Len64(m.hi)
	}
	return bits.Len64(m.lo)
}

// Bit returns bit i of a in two's complement.
func (a Int) Bit(i int) uint {
	if a.big != nil {
		return a.big.Bit(i)
	}
	return uint(a.signed().shiftRight(uint(i)).lo & 1)
}

// TrailingZeros returns the exponent of the greatest power of two that divides a, and 0 for 0.
func (a Int) TrailingZeros() int {
	switch {
	case a.big != nil:
		return int(a.big.TrailingZeroBits())
	case a.lo != 0:
		return bits.TrailingZeros64(uint64(a.lo))
	case a.hi != 0:
		return 64 + bits.TrailingZeros64(uint64(a.hi))
	}
	return 0
}

// OnesCount returns the number of one bits in |a|.
func (a Int) OnesCount() int {
	if a.big == nil {
		m := a.magnitude()
		return bits.OnesCount64(m.hi) + bits.OnesCount64(m.lo)
	}
	n := 0
	for _, w := range a.big.Bits() {
		n += bits.OnesCount(uint(w))
	}
	return n
}
