package transformers

import (
	"slices"

	"github.com/pincer/pincer/internal/domains"
	"github.com/pincer/pincer/internal/solver/num"
	"github.com/pincer/pincer/internal/solver/term"
)

// Sum returns the arithmetic term of a form whose dimension d stands for dims[d].
func Sum(store *term.Store, dims []term.Term, f domains.Form) term.Term {
	l := term.Linear{Monomials: make([]term.Monomial, len(f))}
	for i, t := range f {
		l.Monomials[i] = term.Monomial{Coef: t.Coef.Rat(), Term: dims[t.Dim]}
		if store.Sort(dims[t.Dim]).IsBitVec() {
			l.Monomials[i].Term = store.BVToInt(dims[t.Dim])
		}
	}
	return store.FromLinear(l)
}

// Encode returns the formula of a conjunction whose dimension d stands for dims[d].
func Encode(store *term.Store, dims []term.Term, cs ...domains.Constraint) term.Term {
	parts := make([]term.Term, len(cs))
	for i, c := range cs {
		if len(c.Form) > 0 && !slices.ContainsFunc(c.Form, func(t domains.Term) bool { return store.Sort(dims[t.Dim]).IsArith() }) {
			parts[i] = encodeWords(store, dims, c)
			continue
		}
		sum, k := Sum(store, dims, c.Form), c.Const.Rat()
		switch c.Op {
		case domains.LE:
			parts[i] = store.AtMost(sum, k)
		case domains.LT:
			parts[i] = store.Not(store.AtLeast(sum, k))
		case domains.EQ:
			parts[i] = store.Compare(term.Eq, sum, k)
		default:
			parts[i] = store.Compare(term.Eq, store.Mod(sum, store.Int(c.Modulus)), c.Const.Mod(c.Modulus).Rat())
		}
	}
	return store.And(parts...)
}

// encodeWords encodes a constraint over bit-vectors as left op right, with negative terms moved
// across, at a width where neither side wraps, or where wrapping is what the modulus means.
func encodeWords(store *term.Store, dims []term.Term, c domains.Constraint) term.Term {
	wraps := c.Op == domains.Mod && c.Modulus.OnesCount() == 1
	width := max(c.Modulus.TrailingZeros(), 1)
	if !wraps {
		reach := c.Const.Abs().Add(c.Modulus)
		for _, t := range c.Form {
			reach = reach.Add(t.Coef.Abs().Mul(num.Pow2(store.Width(dims[t.Dim])).Sub(num.I(1))))
		}
		width = reach.BitLen()
	} else if c.Modulus.Is(1) {
		return term.True
	}
	var sides [2]term.Linear
	sides[(1+c.Const.Sign())/2].Const = c.Const.Abs().Rat()
	for _, t := range c.Form {
		side := &sides[(1-t.Coef.Sign())/2]
		side.Monomials = append(side.Monomials, term.Monomial{Coef: t.Coef.Abs().Rat(), Term: store.BVResize(dims[t.Dim], width, false)})
	}
	left, right := store.BVFromLinear(width, sides[0]), store.BVFromLinear(width, sides[1])
	switch {
	case c.Op == domains.LE:
		return store.BVUle(left, right)
	case c.Op == domains.LT:
		return store.BVUlt(left, right)
	case c.Op == domains.Mod && !wraps:
		modulus := store.BV(width, c.Modulus)
		return store.Eq(store.BVUrem(left, modulus), store.BVUrem(right, modulus))
	}
	return store.Eq(left, right)
}
