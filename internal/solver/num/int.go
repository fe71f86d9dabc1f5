// Package num has the exact numbers that the solver and the analyzer compute with: integers,
// rationals, and rationals extended by an infinite and an infinitesimal part.
//
// All types are immutable values, safe to copy and to share between goroutines, and their zero
// value is the number 0. Compare them with Eq or Cmp, never with ==. Arithmetic allocates only
// past 126 bits, so the bounds of 64-bit types and sums of them stay in registers.
package num

import (
	"fmt"
	"math"
	"math/big"
	"math/bits"
	"strconv"
)

// Int is an integer of any size.
type Int struct {
	_ [0]func() // forbids ==, which would compare large values by address
	// The value is hi·2^64 + lo with a signed lo, so hi == 0 exactly when it fits an int64.
	// Past inlineBits it is in big instead, lo is 0, and hi is the extreme int64 of its sign.
	lo, hi int64
	big    *big.Int
}

// inlineBits is the longest magnitude kept without allocation. Two such values add up
// without overflowing 128 bits.
const inlineBits = 126

// I returns v as an Int.
func I(v int64) Int { return Int{lo: v} }

// U returns v as an Int.
func U(v uint64) Int { return Int{lo: int64(v), hi: int64(v >> 63)} }

// Pow2 returns 2^n for n ≥ 0.
func Pow2(n int) Int { return I(1).Lsh(n) }

// FromBig returns the value of v, which the caller may go on changing.
func FromBig(v *big.Int) Int {
	if v.BitLen() > inlineBits {
		v = new(big.Int).Set(v)
	}
	return adopt(v)
}

// adopt is FromBig for a value that nobody will change.
func adopt(v *big.Int) Int {
	if v.BitLen() > inlineBits {
		if v.Sign() < 0 {
			return Int{hi: math.MinInt64, big: v}
		}
		return Int{hi: math.MaxInt64, big: v}
	}
	var m [2]uint64
	for i, w := range v.Bits() {
		at := i * bits.UintSize
		m[at/64] |= uint64(w) << (at % 64)
	}
	return fromMagnitude(wide{m[1], m[0]}, v.Sign() < 0)
}

// MaxDigits is the length of the longest number that is read, which takes quadratic time.
const MaxDigits = 300_000

// ParseInt reads a decimal integer of up to MaxDigits characters, with an optional sign.
func ParseInt(s string) (Int, bool) {
	if len(s) > MaxDigits {
		return Int{}, false
	}
	if v, err := strconv.ParseInt(s, 10, 64); err == nil {
		return I(v), true
	}
	v, ok := new(big.Int).SetString(s, 10)
	if !ok {
		return Int{}, false
	}
	return adopt(v), true
}

// Big returns a as a new big.Int.
func (a Int) Big() *big.Int {
	if a.big != nil {
		return new(big.Int).Set(a.big)
	}
	return a.magnitude().big(a.Sign() < 0)
}

// view is Big for callers that only read the result.
func (a Int) view() *big.Int {
	if a.big != nil {
		return a.big
	}
	return a.Big()
}

// Int64 returns a and true if it fits an int64.
func (a Int) Int64() (int64, bool) { return a.lo, a.hi == 0 }

// Uint64 returns a and true if it fits a uint64.
func (a Int) Uint64() (uint64, bool) { return uint64(a.lo), a.hi+a.lo>>63 == 0 }

// Add returns a + b.
func (a Int) Add(b Int) Int {
	if s := a.lo + b.lo; a.hi|b.hi == 0 && (s^a.lo)&(s^b.lo) >= 0 {
		return Int{lo: s}
	}
	if a.big != nil || b.big != nil {
		return adopt(new(big.Int).Add(a.view(), b.view()))
	}
	return fromSigned(a.signed().add(b.signed()))
}

// Sub returns a − b.
func (a Int) Sub(b Int) Int {
	if s := a.lo - b.lo; a.hi|b.hi == 0 && (a.lo^b.lo)&(s^a.lo) >= 0 {
		return Int{lo: s}
	}
	if a.big != nil || b.big != nil {
		return adopt(new(big.Int).Sub(a.view(), b.view()))
	}
	return fromSigned(a.signed().sub(b.signed()))
}

// Neg returns −a.
func (a Int) Neg() Int { return Int{}.Sub(a) }

// Abs returns |a|.
func (a Int) Abs() Int {
	if a.Sign() < 0 {
		return a.Neg()
	}
	return a
}

// Mul returns a·b.
func (a Int) Mul(b Int) Int {
	if a.hi|b.hi == 0 {
		if lo, hi := mulWords(a.lo, b.lo); hi < 1<<(inlineBits-65) && hi > -1<<(inlineBits-65) {
			return Int{lo: lo, hi: hi}
		}
	}
	if a.big == nil && b.big == nil {
		if p, ok := a.magnitude().mul(b.magnitude()); ok {
			return fromMagnitude(p, a.Sign()*b.Sign() < 0)
		}
	}
	return adopt(new(big.Int).Mul(a.view(), b.view()))
}

// mulWords returns a·b as hi·2^64 + lo.
func mulWords(a, b int64) (lo, hi int64) {
	h, l := bits.Mul64(uint64(a), uint64(b))
	return int64(l), int64(h+l>>63) - a>>63&b - b>>63&a
}

// halfWords reports whether both fit 32 bits, so that their product fits 64.
func halfWords(a, b int64) bool { return (uint64(a+1<<31)|uint64(b+1<<31))>>32 == 0 }

// QuoRem returns the quotient rounded toward zero, and the remainder, which has the sign of a.
// Like all division here, it panics if b is 0.
func (a Int) QuoRem(b Int) (q, r Int) {
	if a.hi|b.hi == 0 && a.lo != math.MinInt64 {
		return Int{lo: a.lo / b.lo}, Int{lo: a.lo % b.lo}
	}
	if a.big != nil || b.big != nil {
		q, r := new(big.Int).QuoRem(a.view(), b.view(), new(big.Int))
		return adopt(q), adopt(r)
	}
	mq, mr := a.magnitude().divide(b.magnitude())
	return fromMagnitude(mq, a.Sign()*b.Sign() < 0), fromMagnitude(mr, a.Sign() < 0)
}

// Quo returns a / b rounded toward zero.
func (a Int) Quo(b Int) Int {
	q, _ := a.QuoRem(b)
	return q
}

// Rem returns a − b·Quo(a, b).
func (a Int) Rem(b Int) Int {
	_, r := a.QuoRem(b)
	return r
}

// FloorDiv returns a / b rounded down.
func (a Int) FloorDiv(b Int) Int {
	q, r := a.QuoRem(b)
	if r.Sign()*b.Sign() < 0 {
		return q.Sub(I(1))
	}
	return q
}

// CeilDiv returns a / b rounded up.
func (a Int) CeilDiv(b Int) Int {
	q, r := a.QuoRem(b)
	if r.Sign()*b.Sign() > 0 {
		return q.Add(I(1))
	}
	return q
}

// Div returns the Euclidean quotient: a == b·Div(a, b) + Mod(a, b).
func (a Int) Div(b Int) Int {
	if b.Sign() < 0 {
		return a.CeilDiv(b)
	}
	return a.FloorDiv(b)
}

// Mod returns the Euclidean remainder, which lies in [0, |b|).
func (a Int) Mod(b Int) Int {
	r := a.Rem(b)
	if r.Sign() < 0 {
		return r.Add(b.Abs())
	}
	return r
}

// Cmp returns −1, 0 or 1 as a is less than, equal to or greater than b.
func (a Int) Cmp(b Int) int {
	switch {
	case a.hi < b.hi:
		return -1
	case a.hi > b.hi:
		return 1
	case a.lo < b.lo:
		return -1
	case a.lo > b.lo:
		return 1
	case a.big != nil:
		return a.big.Cmp(b.big)
	}
	return 0
}

// Eq reports whether a == b.
func (a Int) Eq(b Int) bool {
	return a.lo == b.lo && a.hi == b.hi && (a.big == nil || a.big.Cmp(b.big) == 0)
}

// Less reports whether a < b.
func (a Int) Less(b Int) bool { return a.Cmp(b) < 0 }

// Sign returns −1, 0 or 1.
func (a Int) Sign() int { return sign(a.hi, a.lo) }

func sign(hi, lo int64) int {
	if hi != 0 {
		lo = hi
	}
	return int(lo>>63) | int(uint64(-lo)>>63)
}

// IsZero reports whether a == 0.
func (a Int) IsZero() bool { return a.lo|a.hi == 0 }

// Is reports whether a == v.
func (a Int) Is(v int64) bool { return a.lo == v && a.hi == 0 }

// Min returns the lesser of a and b.
func Min(a, b Int) Int {
	if b.Less(a) {
		return b
	}
	return a
}

// Max returns the greater of a and b.
func Max(a, b Int) Int {
	if a.Less(b) {
		return b
	}
	return a
}

// GCD returns the greatest common divisor of |a| and |b|, which is 0 only if both are.
func GCD(a, b Int) Int {
	if a.big != nil && b.big != nil {
		return adopt(new(big.Int).GCD(nil, nil, a.big, b.big))
	}
	for a.hi|b.hi != 0 {
		if b.IsZero() {
			return a.Abs()
		}
		a, b = b, a.Rem(b)
	}
	return U(gcd64(abs64(a.lo), abs64(b.lo)))
}

// LCM returns the least common multiple of |a| and |b|.
func LCM(a, b Int) Int {
	if a.IsZero() || b.IsZero() {
		return Int{}
	}
	return a.Quo(GCD(a, b)).Mul(b).Abs()
}

// Bezout returns g = GCD(a, b) and x, y with a·x + b·y == g.
func Bezout(a, b Int) (g, x, y Int) {
	x, y = I(1), I(0)
	u, v := I(0), I(1)
	for !b.IsZero() {
		q, r := a.QuoRem(b)
		a, b = b, r
		x, u = u, x.Sub(q.Mul(u))
		y, v = v, y.Sub(q.Mul(v))
	}
	if a.Sign() < 0 {
		return a.Neg(), x.Neg(), y.Neg()
	}
	return a, x, y
}

func abs64(v int64) uint64 {
	if v < 0 {
		return -uint64(v)
	}
	return uint64(v)
}

func gcd64(a, b uint64) uint64 {
	switch {
	case a == 0 || b == 0:
		return a | b
	case a == 1 || b == 1:
		return 1
	}
	twos := bits.TrailingZeros64(a | b)
	a >>= bits.TrailingZeros64(a)
	b >>= bits.TrailingZeros64(b)
	a, b = min(a, b), max(a, b)
	for b %= a; b != 0; b -= a {
		b >>= bits.TrailingZeros64(b)
		a, b = min(a, b), max(a, b)
	}
	return a << twos
}

// Hash returns a hash of the value.
func (a Int) Hash() uint64 {
	h := mix(uint64(a.hi), uint64(a.lo))
	if a.big != nil {
		for _, w := range a.big.Bits() {
			h = mix(h, uint64(w))
		}
	}
	return h
}

func mix(h, v uint64) uint64 {
	h = (h*0xff51afd7ed558ccd ^ v) * 0x9e3779b97f4a7c15
	return h ^ h>>32
}

// String returns a in decimal.
func (a Int) String() string {
	if a.hi == 0 {
		return strconv.FormatInt(a.lo, 10)
	}
	return a.view().String()
}

// MarshalText returns a in decimal.
func (a Int) MarshalText() ([]byte, error) { return []byte(a.String()), nil }

// UnmarshalText reads what MarshalText wrote.
func (a *Int) UnmarshalText(text []byte) error {
	v, ok := ParseInt(string(text))
	if !ok {
		return fmt.Errorf("%q is not an integer", text)
	}
	*a = v
	return nil
}
