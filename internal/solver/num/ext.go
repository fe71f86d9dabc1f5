package num

// Ext is the value Inf·∞ + Val + Eps·ε, where ∞ exceeds every rational and ε is positive and
// below every positive rational. Optima have this form: the maximum of x under x < 3 is 3 − ε.
type Ext struct {
	Inf      int // −1, 0 or 1; an infinite value has no other part
	Val, Eps Rat
}

// PosInf returns ∞.
func PosInf() Ext { return Ext{Inf: 1} }

// NegInf returns −∞.
func NegInf() Ext { return Ext{Inf: -1} }

// Ext returns a as an Ext.
func (a Rat) Ext() Ext { return Ext{Val: a} }

// Ext returns a as an Ext.
func (a Int) Ext() Ext { return Ext{Val: a.Rat()} }

// IsFinite reports whether a has no infinite part.
func (a Ext) IsFinite() bool { return a.Inf == 0 }

// Add returns a + b. If they are opposite infinities, it returns a.
func (a Ext) Add(b Ext) Ext {
	switch {
	case a.Inf != 0:
		return a
	case b.Inf != 0:
		return b
	}
	return Ext{Val: a.Val.Add(b.Val), Eps: a.Eps.Add(b.Eps)}
}

// Neg returns −a.
func (a Ext) Neg() Ext { return Ext{-a.Inf, a.Val.Neg(), a.Eps.Neg()} }

// Scale returns k·a.
func (a Ext) Scale(k Rat) Ext { return Ext{a.Inf * k.Sign(), a.Val.Mul(k), a.Eps.Mul(k)} }

// Cmp returns −1, 0 or 1 as a is less than, equal to or greater than b.
func (a Ext) Cmp(b Ext) int {
	if a.Inf|b.Inf != 0 {
		return compare64(int64(a.Inf), int64(b.Inf))
	}
	if c := a.Val.Cmp(b.Val); c != 0 {
		return c
	}
	return a.Eps.Cmp(b.Eps)
}

// Eq reports whether a == b.
func (a Ext) Eq(b Ext) bool { return a.Cmp(b) == 0 }

// Less reports whether a < b.
func (a Ext) Less(b Ext) bool { return a.Cmp(b) < 0 }

// Floor returns the greatest integer that is at most a, which must be finite.
func (a Ext) Floor() Int {
	if a.Val.IsInt() && a.Eps.Sign() < 0 {
		return a.Val.Num().Sub(I(1))
	}
	return a.Val.Floor()
}

// String returns a as "oo", "-oo", "3/2", "3-e" or "3+2e".
func (a Ext) String() string {
	switch {
	case a.Inf > 0:
		return "oo"
	case a.Inf < 0:
		return "-oo"
	case a.Eps.IsZero():
		return a.Val.String()
	}
	text := a.Val.String() + "+"
	if a.Eps.Sign() < 0 {
		text = a.Val.String() + "-"
	}
	if k := a.Eps.Abs(); !k.Is(1) {
		text += k.String()
	}
	return text + "e"
}
