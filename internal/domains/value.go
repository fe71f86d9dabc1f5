// Package domains has what the abstract domains share: linear constraints over numbered
// dimensions, and the operations of a lattice of them. It knows nothing of programs.
//
// Forms, constraints and values are immutable, and results may share memory with operands.
// A value may cache work, so it belongs to one goroutine; its constraints can go anywhere.
package domains

import (
	"slices"

	"github.com/pincer/pincer/internal/solver/budget"
	"github.com/pincer/pincer/internal/solver/num"
)

// Value is an element of an abstract domain: a set of points of its space.
// The operands of a binary operation must descend from the same top value.
type Value interface {
	Space() Space
	// Top returns the value of this domain that holds every point.
	Top() Value
	// Bottom returns the value of this domain that holds none.
	Bottom() Value
	// IsBottom reports whether the value is known to hold no point.
	IsBottom() bool
	// Leq reports whether the value is known to be included in w.
	Leq(w Value) bool
	// Entails reports whether every point is known to satisfy c.
	Entails(c Constraint) bool
	// Excludes reports whether every point is known to violate c.
	Excludes(c Constraint) bool
	// Join returns a value that includes both operands.
	Join(w Value) Value
	// Meet returns the intersection.
	Meet(w Value) Value
	// Assume returns a value that includes the points that satisfy all of cs.
	Assume(cs ...Constraint) Value
	// Widen returns a value that includes both operands, such that repeated widening ends.
	// It keeps the thresholds that both satisfy, as far as the domain can express them.
	Widen(next Value, thresholds []Constraint) Value
	// Extend returns the same set in a space that has further dimensions, which are free. The
	// result starts a new descent, in a domain that can bound the given forms if this one's kind can.
	Extend(wider Space, forms []Form) Value
	// Project undoes Extend: it drops the further dimensions, and returns a value of top's domain.
	Project(top Value) Value
	// Constraints returns a conjunction that describes the value: none for top, False for bottom.
	Constraints() []Constraint
}

// Dim describes the values of one dimension. The zero Dim is a mathematical integer.
type Dim struct {
	Real  bool
	Width int // the bits of a machine integer, or 0; the affine domain knows it modulo 2^Width
}

// Space lists the dimensions that values range over.
type Space struct {
	Dims []Dim
	// Meter, if set, counts the steps of operations on values. Once it is exhausted they may
	// return larger values, and tests may answer false.
	Meter *budget.Budget
}

// Integers returns the space of n mathematical integers.
func Integers(n int) Space { return Space{Dims: make([]Dim, n)} }

// Reals returns the space of n real numbers.
func Reals(n int) Space { return Space{Dims: slices.Repeat([]Dim{{Real: true}}, n)} }

// Scan counts a quick pass over n items. Only a long one is worth a step.
func (s Space) Scan(n int) {
	if n >= 64 {
		s.Meter.Spend(int64(n / 4))
	}
}

// Integral reports whether f takes only integer values.
func (s Space) Integral(f Form) bool {
	return !slices.ContainsFunc(f, func(t Term) bool { return s.Dims[t.Dim].Real })
}

// Tighten returns c normalized and, if its form is integral, with the bound rounded to an
// integer that the form can take. The result is then never strict.
func (s Space) Tighten(c Constraint) Constraint {
	if c.Op == Mod || len(c.Form) == 0 || !s.Integral(c.Form) {
		return c.Normalize()
	}
	form, g := c.Form.Primitive()
	switch {
	case c.Op == LT:
		return AtMost(form, c.Const.Sub(num.I(1)).FloorDiv(g))
	case c.Op == LE:
		return AtMost(form, c.Const.FloorDiv(g))
	case !c.Const.Mod(g).IsZero():
		return False()
	}
	return c.Normalize()
}

// Round returns the tightest bound on the primitive form f that is equivalent to f ≤ bound.
// Its infinitesimal part is 0 or −ε.
func (s Space) Round(f Form, bound num.Ext) num.Ext {
	switch {
	case !bound.IsFinite():
		return bound
	case s.Integral(f):
		return bound.Floor().Ext()
	case bound.Eps.Sign() < 0:
		return num.Ext{Val: bound.Val, Eps: num.R(-1)}
	}
	return bound.Val.Ext()
}

// Point gives a value to each dimension.
type Point []num.Rat

// Constraints returns the equalities that only p satisfies.
func (p Point) Constraints() []Constraint {
	cs := make([]Constraint, len(p))
	for d, v := range p {
		cs[d] = Equal(Form{{d, v.Den()}}, v.Num())
	}
	return cs
}

// EntailsAll reports whether v entails each of cs.
func EntailsAll(v Value, cs []Constraint) bool {
	return !slices.ContainsFunc(cs, func(c Constraint) bool { return !v.Entails(c) })
}
