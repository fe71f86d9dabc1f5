package simplex

import "github.com/pincer/pincer/internal/solver/num"

// Value is Real + Eps·ε for a positive infinitesimal ε, with which x < c becomes x ≤ c − ε.
type Value struct{ Real, Eps num.Rat }

// Ext returns v as an extended number.
func (v *Value) Ext() num.Ext { return num.Ext{Val: v.Real, Eps: v.Eps} }

// IsInt reports whether v is an integer.
func (v *Value) IsInt() bool { return v.Real.IsInt() && v.Eps.IsZero() }

// Floor returns the greatest integer that is at most v.
func (v *Value) Floor() num.Int { return v.Ext().Floor() }

// Round returns the nearest integer on one side of v, which is v if it is one.
func (v *Value) Round(side Side) Value {
	whole := v.Floor()
	if side == Upper && !v.IsInt() {
		whole = whole.Add(num.I(1))
	}
	return Value{Real: whole.Rat()}
}

// At returns v with a number in place of ε.
func (v *Value) At(epsilon num.Rat) num.Rat {
	if v.Eps.IsZero() {
		return v.Real
	}
	return v.Real.Add(v.Eps.Mul(epsilon))
}

// Cmp returns −1, 0 or 1 as v is less than, equal to or greater than w.
func (v *Value) Cmp(w *Value) int {
	if c := v.Real.Cmp(w.Real); c != 0 || v.Eps.IsZero() && w.Eps.IsZero() {
		return c
	}
	return v.Eps.Cmp(w.Eps)
}

// addScaled adds k·w to v.
func (v *Value) addScaled(k num.Rat, w *Value) {
	switch {
	case k.Is(1):
		v.Real = v.Real.Add(w.Real)
	case k.Is(-1):
		v.Real = v.Real.Sub(w.Real)
	default:
		v.Real = v.Real.Add(k.Mul(w.Real))
	}
	if !w.Eps.IsZero() {
		v.Eps = v.Eps.Add(k.Mul(w.Eps))
	}
}

func (v *Value) subtract(w *Value) { v.addScaled(num.R(-1), w) }

func (v *Value) divide(k num.Rat) {
	v.Real = v.Real.Quo(k)
	if !v.Eps.IsZero() {
		v.Eps = v.Eps.Quo(k)
	}
}

// Side tells a lower bound from an upper one, and down from up.
type Side uint8

// The sides.
const (
	Lower Side = iota
	Upper
)

// Opposite returns the other side.
func (d Side) Opposite() Side { return d ^ 1 }

// times returns the side that a variable moves to when a multiple of this sign moves to d.
func (d Side) times(negative bool) Side {
	if negative {
		return d ^ 1
	}
	return d
}

// Beyond reports whether v lies strictly on side d of w.
func (d Side) Beyond(v, w *Value) bool { return v.Cmp(w) == 2*int(d)-1 }
