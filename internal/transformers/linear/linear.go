// Package linear turns the path that a model takes through an integer formula
// into linear constraints, and projects those.
package linear

import (
	"github.com/pincer/pincer/internal/domains"
	"github.com/pincer/pincer/internal/solver/num"
)

// An Expr is a linear form plus a constant.
type Expr struct {
	Form  domains.Form
	Const num.Int
}

// Plus returns a + k·b.
func (a Expr) Plus(k num.Int, b Expr) Expr {
	return Expr{domains.Combine(num.I(1), a.Form, k, b.Form), a.Const.Add(k.Mul(b.Const))}
}

// Minus returns a − b.
func (a Expr) Minus(b Expr) Expr { return a.Plus(num.I(-1), b) }

// AtMost returns a ≤ k.
func (a Expr) AtMost(k int64) domains.Constraint {
	return domains.AtMost(a.Form, num.I(k).Sub(a.Const))
}

// AtLeast returns a ≥ k.
func (a Expr) AtLeast(k int64) domains.Constraint {
	return domains.AtLeast(a.Form, num.I(k).Sub(a.Const))
}

// IsZero returns a = 0.
func (a Expr) IsZero() domains.Constraint { return domains.Equal(a.Form, a.Const.Neg()) }

// Of returns a with each dimension replaced by its expression in values.
func (a Expr) Of(values []Expr) Expr {
	result := Expr{Const: a.Const}
	for _, t := range a.Form {
		result = result.Plus(t.Coef, values[t.Dim])
	}
	return result
}

// Substitute returns c with each dimension replaced by its expression in values.
func Substitute(c domains.Constraint, values []Expr) domains.Constraint {
	a := Expr{Form: c.Form}.Of(values)
	c.Form, c.Const = a.Form, c.Const.Sub(a.Const)
	return c
}
