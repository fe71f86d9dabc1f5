// Package pb turns cardinality and pseudo-Boolean constraints into formulas.
//
// Each formula is equivalent to its constraint and has no new variables, so it may stand under
// any connective. Equal weights give a sorting network and others a decision diagram, in both of
// which unit propagation finds every consequence. A diagram that grows too large gives way to
// binary adders.
package pb

import (
	"slices"

	"github.com/pincer/pincer/internal/solver/num"
	"github.com/pincer/pincer/internal/solver/term"
)

// Addend is worth Weight where Literal, which may be any formula, holds, and else 0.
type Addend struct {
	Literal term.Term
	Weight  num.Int
}

// AtMost returns the formula for sum ≤ bound.
func AtMost(s *term.Store, sum []Addend, bound num.Int) term.Term {
	return s.Not(AtLeast(s, sum, bound.Add(num.I(1))))
}

// Exactly returns the formula for sum = bound.
func Exactly(s *term.Store, sum []Addend, bound num.Int) term.Term {
	return s.And(AtLeast(s, sum, bound), AtMost(s, sum, bound))
}

// AtLeast returns the formula for sum ≥ bound.
func AtLeast(s *term.Store, sum []Addend, bound num.Int) term.Term {
	sum, bound, total := positive(s, sum, bound)
	switch {
	case bound.Sign() <= 0:
		return term.True
	case total.Less(bound):
		return term.False
	}
	// The circuits grow with the bound, so count the false literals if that takes a smaller one.
	if slack := total.Sub(bound).Add(num.I(1)); slack.Less(bound) {
		for i := range sum {
			sum[i].Literal = s.Not(sum[i].Literal)
		}
		return s.Not(reaches(s, sum, slack))
	}
	return reaches(s, sum, bound)
}

// positive returns an equivalent constraint with positive weights, heaviest first, and their total.
func positive(s *term.Store, sum []Addend, bound num.Int) (kept []Addend, shifted, total num.Int) {
	for _, a := range sum {
		if a.Weight.Sign() < 0 {
			a = Addend{s.Not(a.Literal), a.Weight.Neg()}
			bound = bound.Add(a.Weight)
		}
		switch {
		case a.Literal == term.True:
			bound = bound.Sub(a.Weight)
		case a.Literal != term.False && !a.Weight.IsZero():
			kept, total = append(kept, a), total.Add(a.Weight)
		}
	}
	slices.SortStableFunc(kept, func(a, b Addend) int { return b.Weight.Cmp(a.Weight) })
	return kept, bound, total
}

// reaches encodes a constraint from positive whose bound lies between 1 and the total.
func reaches(s *term.Store, sum []Addend, bound num.Int) term.Term {
	if weight := sum[len(sum)-1].Weight; num.Min(sum[0].Weight, bound).Cmp(weight) <= 0 {
		literals := make([]term.Term, len(sum))
		for i, a := range sum {
			literals[i] = a.Literal
		}
		count, _ := bound.CeilDiv(weight).Int64()
		return sorted(s, literals, int(count))[count-1]
	}
	if t, ok := decisionDiagram(s, sum, bound); ok {
		return t
	}
	return adders(s, sum, bound)
}

// adders compares the sum as a bit-vector that is too wide to wrap.
func adders(s *term.Store, sum []Addend, bound num.Int) term.Term {
	var total num.Int
	for _, a := range sum {
		total = total.Add(a.Weight)
	}
	width := total.BitLen()
	words := make([]term.Term, len(sum))
	for i, a := range sum {
		words[i] = s.Ite(a.Literal, s.BV(width, a.Weight), s.BV(width, num.Int{}))
	}
	return s.BVUle(s.BV(width, bound), s.BVAdd(words...))
}
