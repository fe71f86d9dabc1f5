package smtlib

import (
	"github.com/pincer/pincer/internal/solver/num"
	"github.com/pincer/pincer/internal/solver/pb"
	"github.com/pincer/pincer/internal/solver/term"
)

const (
	maxDistinct = 2048 // arguments of distinct, which makes an atom of each pair
	maxExponent = 1024
)

var coreOperators = []operator{
	{"not", 0, 1, 1, booleans, unary((*term.Store).Not)},
	{"and", 0, 0, many, booleans, variadic((*term.Store).And)},
	{"or", 0, 0, many, booleans, variadic((*term.Store).Or)},
	{"xor", 0, 1, many, booleans, leftAssociative((*term.Store).Xor)},
	{"=>", 0, 2, many, booleans, implies},
	{"implies", 0, 2, many, booleans, implies},
	{"iff", 0, 2, many, booleans, chainable((*term.Store).Iff)},
	{"=", 0, 2, many, alike, chainable((*term.Store).Eq)},
	{"distinct", 0, 1, many, alike, distinct},
	{"ite", 0, 3, 3, branches, ite},
	{"if", 0, 3, 3, branches, ite},
	{"at-most", 1, 0, many, booleans, pseudoBoolean(pb.AtMost, false)},
	{"at-least", 1, 0, many, booleans, pseudoBoolean(pb.AtLeast, false)},
	{"pble", many, 0, many, booleans, pseudoBoolean(pb.AtMost, true)},
	{"pbge", many, 0, many, booleans, pseudoBoolean(pb.AtLeast, true)},
	{"pbeq", many, 0, many, booleans, pseudoBoolean(pb.Exactly, true)},
}

var arithmeticOperators = []operator{
	{"<=", 0, 2, many, numbers, chainable((*term.Store).Le)},
	{"<", 0, 2, many, numbers, chainable((*term.Store).Lt)},
	{">=", 0, 2, many, numbers, chainable((*term.Store).Ge)},
	{">", 0, 2, many, numbers, chainable((*term.Store).Gt)},
	{"+", 0, 1, many, numbers, variadic((*term.Store).Add)},
	{"-", 0, 1, many, numbers, minus},
	{"~", 0, 1, 1, numbers, minus},
	{"*", 0, 1, many, numbers, leftAssociative((*term.Store).Mul)},
	{"^", 0, 2, 2, numbers, power},
	{"/", 0, 2, many, numbers, division(term.Quo)},
	{"div", 0, 2, many, integers, division(term.Div)},
	{"mod", 0, 2, 2, integers, division(term.Mod)},
	{"rem", 0, 2, 2, integers, func(c *call) term.Term { return c.signedLike(c.args[1], division(term.Mod)(c)) }},
	{"abs", 0, 1, 1, numbers, func(c *call) term.Term { return c.signedLike(c.args[0], c.args[0]) }},
	{"divisible", 1, 1, 1, integers, divisible},
	{"to_real", 0, 1, 1, numbers, unary((*term.Store).ToReal)},
	{"to_int", 0, 1, 1, numbers, unary((*term.Store).ToInt)},
	{"is_int", 0, 1, 1, numbers, func(c *call) term.Term { return c.Eq(c.args[0], c.ToInt(c.args[0])) }},
}

func implies(c *call) term.Term {
	for i, premise := range c.args[:len(c.args)-1] {
		c.args[i] = c.Not(premise)
	}
	return c.Or(c.args...)
}

func ite(c *call) term.Term { return c.Ite(c.args[0], c.args[1], c.args[2]) }

func distinct(c *call) term.Term {
	if len(c.args) > maxDistinct {
		c.err = refuse(c.expr, "distinct with more than %d arguments", maxDistinct)
		return term.None
	}
	return c.Distinct(c.args...)
}

// pseudoBoolean reads ((_ op bound weight ...) literal ...).
func pseudoBoolean(encode func(*term.Store, []pb.Addend, num.Int) term.Term, weighted bool) func(*call) term.Term {
	return func(c *call) term.Term {
		if weighted && len(c.indices) != len(c.args)+1 {
			c.err = c.expr.Errorf("expected a bound and %d weights", len(c.args))
			return term.None
		}
		sum := make([]pb.Addend, len(c.args))
		for i, a := range c.args {
			sum[i] = pb.Addend{Literal: a, Weight: num.I(1)}
			if weighted {
				sum[i].Weight = c.indices[i+1]
			}
		}
		return encode(c.Store, sum, c.indices[0])
	}
}

func minus(c *call) term.Term {
	if len(c.args) == 1 {
		return c.Neg(c.args[0])
	}
	return c.Sub(c.args[0], c.Add(c.args[1:]...))
}

func division(kind term.Kind) func(*call) term.Term {
	return func(c *call) term.Term {
		t := c.args[0]
		for _, divisor := range c.args[1:] {
			t = c.divide(kind, t, divisor)
		}
		return t
	}
}

// divide returns a div b, a mod b or a / b.
func (c *call) divide(kind term.Kind, a, b term.Term) term.Term {
	var regular term.Term
	switch kind {
	case term.Div:
		regular = c.Div(a, b)
	case term.Mod:
		regular = c.Mod(a, b)
	default:
		a, regular = c.ToReal(a), c.Quo(a, b)
	}
	byZero := c.Compare(term.Eq, b, num.Rat{})
	if byZero == term.False {
		return regular
	}
	return c.Ite(byZero, c.atZero(kind.String(), a), regular)
}

// signedLike returns t, negated where sign is negative.
func (c *call) signedLike(sign, t term.Term) term.Term {
	return c.Ite(c.AtLeast(sign, num.Rat{}), t, c.Neg(t))
}

func divisible(c *call) term.Term {
	if c.indices[0].Sign() <= 0 {
		c.err = c.expr.Errorf("the index of divisible must be positive")
	}
	return c.Eq(c.Mod(c.args[0], c.Int(c.indices[0])), c.Int64(0))
}

func power(c *call) term.Term {
	base := c.args[0]
	exponent, constant := c.Value(c.args[1])
	n, whole := exponent.Abs().Int64()
	if !constant || !whole || n > maxExponent {
		c.err = refuse(c.expr, "^ with an exponent other than an integer constant from -%d to %[1]d", maxExponent)
		return term.None
	}
	if v, _ := c.Value(base); int64(v.Num().BitLen()+v.Den().BitLen())*n > MaxWidth {
		c.err = refuse(c.expr, "a power of more than %d bits", MaxWidth)
		return term.None
	}
	zero, t := c.Const(c.Sort(base), num.Rat{}), c.Const(c.Sort(base), num.R(1))
	for range n {
		t = c.Mul(t, base)
	}
	switch exponent.Sign() {
	case 0:
		return c.Ite(c.Eq(base, zero), c.atZero("^", zero), t) // Z3 leaves 0^0 open
	case -1:
		return c.Quo(c.Int64(1), t) // which is 0 for 0, as in Z3
	}
	return t
}
