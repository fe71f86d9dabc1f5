package num

import (
	"math"
	"strings"
)

// Rat is a rational number of any size, in lowest terms.
type Rat struct {
	// lo and hi hold the numerator as in Int, and den1 the denominator less one. If either does
	// not fit, both are in big, hi is the extreme int64 of the sign, and den1 is 0 only for integers.
	lo, hi int64
	den1   uint64
	big    *fraction
}

type fraction struct{ num, den Int }

// R returns v as a Rat.
func R(v int64) Rat { return Rat{lo: v} }

// Rat returns a as a Rat.
func (a Int) Rat() Rat {
	if a.big != nil {
		return Rat{hi: a.hi, big: &fraction{a, I(1)}}
	}
	return Rat{lo: a.lo, hi: a.hi}
}

// Frac returns n / d. It panics if d is 0.
func Frac(n, d Int) Rat {
	if d.IsZero() {
		panic("num: division by zero")
	}
	g := GCD(n, d)
	if d.Sign() < 0 {
		g = g.Neg()
	}
	if g.Is(1) {
		return lowest(n, d)
	}
	return lowest(n.Quo(g), d.Quo(g))
}

// lowest packs coprime n and d > 0.
func lowest(n, d Int) Rat {
	den1, fits := d.Sub(I(1)).Uint64()
	if fits && n.big == nil {
		return Rat{lo: n.lo, hi: n.hi, den1: den1}
	}
	r := Rat{hi: math.MaxInt64, big: &fraction{n, d}}
	if n.Sign() < 0 {
		r.hi = math.MinInt64
	}
	if !d.Is(1) {
		r.den1 = 1
	}
	return r
}

// ParseRat reads an integer, a decimal such as -1.25, or a fraction such as 5/4.
func ParseRat(s string) (Rat, bool) {
	top, bottom, isFraction := strings.Cut(s, "/")
	if !isFraction {
		whole, digits, _ := strings.Cut(s, ".")
		if strings.ContainsAny(digits, "+-") {
			return Rat{}, false
		}
		digits = strings.TrimRight(digits, "0")
		top, bottom = whole+digits, "1"+strings.Repeat("0", len(digits))
	}
	n, okN := ParseInt(top)
	d, okD := ParseInt(bottom)
	if !okN || !okD || d.Sign() <= 0 {
		return Rat{}, false
	}
	return Frac(n, d), true
}

// Num returns the numerator, which carries the sign.
func (a Rat) Num() Int {
	if a.big != nil {
		return a.big.num
	}
	return Int{lo: a.lo, hi: a.hi}
}

// Den returns the denominator, which is positive.
func (a Rat) Den() Int {
	switch {
	case a.big != nil:
		return a.big.den
	case a.den1 == math.MaxUint64:
		return Int{hi: 1}
	}
	return U(a.den1 + 1)
}

// IsInt reports whether a is an integer.
func (a Rat) IsInt() bool { return a.den1 == 0 }

// Int64 returns a and true if it is an integer that fits an int64.
func (a Rat) Int64() (int64, bool) { return a.lo, uint64(a.hi)|a.den1 == 0 }

// Sign returns −1, 0 or 1.
func (a Rat) Sign() int { return sign(a.hi, a.lo) }

// IsZero reports whether a == 0.
func (a Rat) IsZero() bool { return a.lo|a.hi == 0 }

// Is reports whether a == v.
func (a Rat) Is(v int64) bool { return a.lo == v && uint64(a.hi)|a.den1 == 0 }

// words reports whether both are integers that fit an int64.
func words(a, b Rat) bool { return uint64(a.hi|b.hi)|a.den1|b.den1 == 0 }

// tiny reports whether both have parts so short that cross products and their sum fit an int64.
func tiny(a, b Rat) bool {
	return a.hi|b.hi == 0 && halfWords(a.lo, b.lo) && (a.den1|b.den1)>>30 == 0
}

// reduce returns n / d for d > 0.
func reduce(n int64, d uint64) Rat {
	if g := gcd64(abs64(n), d); g != 1 {
		n, d = n/int64(g), d/g
	}
	return Rat{lo: n, den1: d - 1}
}

// integers reports whether both are integers so far from the inline limit that their sum is inline too.
func integers(a, b Rat) bool { return (uint64(a.hi+1<<59)|uint64(b.hi+1<<59))>>60|a.den1|b.den1 == 0 }

// Add returns a + b.
func (a Rat) Add(b Rat) Rat {
	if !integers(a, b) {
		return a.add(b)
	}
	lo := a.lo + b.lo
	overflow := ((lo ^ a.lo) & (lo ^ b.lo)) >> 63
	return Rat{lo: lo, hi: a.hi + b.hi + overflow&(a.lo>>63|1)}
}

func (a Rat) add(b Rat) Rat {
	switch {
	case a.IsZero():
		return b
	case b.IsZero():
		return a
	case a.den1|b.den1 == 0:
		return a.Num().Add(b.Num()).Rat()
	case tiny(a, b):
		p, q := a.den1+1, b.den1+1
		return reduce(a.lo*int64(q)+b.lo*int64(p), p*q)
	}
	// Only a factor that the denominators share can cancel (Knuth, section 4.5.1).
	p, q := a.Den(), b.Den()
	g := GCD(p, q)
	if g.Is(1) {
		return lowest(a.Num().Mul(q).Add(b.Num().Mul(p)), p.Mul(q))
	}
	p = p.Quo(g)
	n := a.Num().Mul(q.Quo(g)).Add(b.Num().Mul(p))
	g = GCD(n, g)
	return lowest(n.Quo(g), p.Mul(q.Quo(g)))
}

// Sub returns a − b.
func (a Rat) Sub(b Rat) Rat {
	if !integers(a, b) {
		return a.add(b.Neg())
	}
	lo := a.lo - b.lo
	overflow := ((a.lo ^ b.lo) & (lo ^ a.lo)) >> 63
	return Rat{lo: lo, hi: a.hi - b.hi + overflow&(a.lo>>63|1)}
}

// Neg returns −a.
func (a Rat) Neg() Rat {
	switch {
	case a.big != nil:
		return lowest(a.Num().Neg(), a.Den())
	case a.lo == math.MinInt64:
		return Rat{lo: a.lo, hi: 1 - a.hi, den1: a.den1}
	}
	return Rat{lo: -a.lo, hi: -a.hi, den1: a.den1}
}

// Abs returns |a|.
func (a Rat) Abs() Rat {
	if a.Sign() < 0 {
		return a.Neg()
	}
	return a
}

// Mul returns a·b.
func (a Rat) Mul(b Rat) Rat {
	if words(a, b) {
		lo, hi := mulWords(a.lo, b.lo)
		if product := (Rat{lo: lo, hi: hi}); integers(product, product) {
			return product
		}
	}
	return a.mul(b)
}

func (a Rat) mul(b Rat) Rat {
	switch {
	case a.IsZero() || b.Is(1):
		return a
	case b.IsZero() || a.Is(1):
		return b
	case a.den1|b.den1 == 0:
		return a.Num().Mul(b.Num()).Rat()
	case tiny(a, b):
		return reduce(a.lo*b.lo, (a.den1+1)*(b.den1+1))
	}
	m, q := cancel(a.Num(), b.Den())
	n, p := cancel(b.Num(), a.Den())
	return lowest(m.Mul(n), p.Mul(q))
}

func cancel(n, d Int) (Int, Int) {
	if !d.Is(1) {
		if g := GCD(n, d); !g.Is(1) {
			return n.Quo(g), d.Quo(g)
		}
	}
	return n, d
}

// Inv returns 1 / a. It panics if a is 0.
func (a Rat) Inv() Rat {
	switch a.Sign() {
	case 0:
		panic("num: division by zero")
	case -1:
		return lowest(a.Den().Neg(), a.Num().Neg())
	}
	return lowest(a.Den(), a.Num())
}

// Quo returns a / b. It panics if b is 0.
func (a Rat) Quo(b Rat) Rat {
	switch {
	case b.Is(1):
		return a
	case b.Is(-1):
		return a.Neg()
	case a.den1|b.den1 == 0:
		if q, r := a.Num().QuoRem(b.Num()); r.IsZero() {
			return q.Rat()
		}
	}
	return a.Mul(b.Inv())
}

// Floor returns the greatest integer that is at most a.
func (a Rat) Floor() Int {
	if a.IsInt() {
		return a.Num()
	}
	return a.Num().FloorDiv(a.Den())
}

// Ceil returns the least integer that is at least a.
func (a Rat) Ceil() Int {
	if a.IsInt() {
		return a.Num()
	}
	return a.Num().CeilDiv(a.Den())
}

// Cmp returns −1, 0 or 1 as a is less than, equal to or greater than b.
func (a Rat) Cmp(b Rat) int {
	switch {
	case !integers(a, b):
		return a.cmp(b)
	case a.hi != b.hi:
		return compare64(a.hi, b.hi)
	}
	return compare64(a.lo, b.lo)
}

func compare64(a, b int64) int {
	switch {
	case a < b:
		return -1
	case a > b:
		return 1
	}
	return 0
}

func (a Rat) cmp(b Rat) int {
	switch {
	case a.den1|b.den1 == 0:
		return a.Num().Cmp(b.Num())
	case tiny(a, b):
		return compare64(a.lo*int64(b.den1+1), b.lo*int64(a.den1+1))
	case a.Sign() != b.Sign():
		return compare64(int64(a.Sign()), int64(b.Sign()))
	}
	return a.Num().Mul(b.Den()).Cmp(b.Num().Mul(a.Den()))
}

// Eq reports whether a == b.
func (a Rat) Eq(b Rat) bool {
	return a == b || a.big != nil && b.big != nil && a.big.equal(b.big)
}

func (f *fraction) equal(g *fraction) bool { return f.num.Eq(g.num) && f.den.Eq(g.den) }

// Less reports whether a < b.
func (a Rat) Less(b Rat) bool { return a.Cmp(b) < 0 }

// IsLong reports whether a is too long to be kept without allocation.
func (a Rat) IsLong() bool { return a.big != nil }

// Cost estimates the work of one operation on a, where that on a machine word is 1.
func (a Rat) Cost() int64 {
	if a.big == nil {
		return 1 + 4*int64(min(a.den1, 1))
	}
	words := int64(a.big.num.BitLen()+a.big.den.BitLen()) / 64
	return 32 + 8*words + words*words/4
}

// Hash returns a hash of the value.
func (a Rat) Hash() uint64 {
	if a.big != nil {
		return mix(a.big.num.Hash(), a.big.den.Hash())
	}
	return mix(uint64(a.hi)+a.den1*0x2545f4914f6cdd1d, uint64(a.lo))
}

// String returns a as "n" or "n/d".
func (a Rat) String() string {
	if a.IsInt() {
		return a.Num().String()
	}
	return a.Num().String() + "/" + a.Den().String()
}
