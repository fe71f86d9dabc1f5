package term

import (
	"slices"

	"github.com/pincer/pincer/internal/solver/num"
)

// A bit-vector sum is kept in a normal form: a BVAdd of monomials in the order of their leaves,
// then a constant other than 0. A monomial is a leaf, its BVNeg, or the BVMul of a constant and
// the leaf. Any other BVMul has no constant factor, and is a leaf.

// BVLinear returns a bit-vector term as a new sum of leaves modulo 2^width. The coefficients are
// signed values of that width other than 0, and so is the constant, unless it is 0. A leaf is
// itself a sum only if that sum is long.
func (s *Store) BVLinear(t Term) Linear {
	var l Linear
	s.bvAccumulate(&l, num.R(1), t)
	l.reduce(s.Width(t))
	return l
}

// bvAccumulate adds k·t to l.
func (s *Store) bvAccumulate(l *Linear, k num.Rat, t Term) {
	switch kind, args := s.Kind(t), s.Args(t); {
	case kind == Const:
		v, _ := s.Value(t)
		l.Const = l.Const.Add(k.Mul(v))
	case kind == BVNot:
		l.Const = l.Const.Sub(k)
		s.bvAccumulate(l, k.Neg(), args[0])
	case kind == BVAdd && len(args) <= bvFlatLimit:
		for _, a := range args {
			s.bvAccumulate(l, k, a)
		}
	default:
		factor, leaf := s.bvFactor(t)
		l.Monomials = append(l.Monomials, Monomial{k.Mul(factor), leaf})
	}
}

// bvFactor splits a monomial into its coefficient and its leaf.
func (s *Store) bvFactor(t Term) (num.Rat, Term) {
	switch s.Kind(t) {
	case BVNeg:
		return num.R(-1), s.Arg(t, 0)
	case BVMul:
		if k, ok := s.Value(s.Arg(t, 0)); ok {
			return k, s.Arg(t, 1)
		}
	}
	return num.R(1), t
}

// reduce collects l, and takes its numbers to signed values of the width.
func (l *Linear) reduce(width int) {
	l.collect()
	for i, m := range l.Monomials {
		l.Monomials[i].Coef = m.Coef.Num().Wrap(width, true).Rat()
	}
	l.Monomials = slices.DeleteFunc(l.Monomials, func(m Monomial) bool { return m.Coef.IsZero() })
	l.Const = l.Const.Num().Wrap(width, true).Rat()
}

// BVFromLinear returns the term for l modulo 2^width. Its numbers must be integers, and its
// terms may be any bit-vectors of that width.
func (s *Store) BVFromLinear(width int, l Linear) Term {
	total := Linear{Const: l.Const}
	for _, m := range l.Monomials {
		s.bvAccumulate(&total, m.Coef, m.Term)
	}
	return s.bvSum(width, total)
}

// bvSum returns the term for a sum of leaves.
func (s *Store) bvSum(width int, l Linear) Term {
	l.reduce(width)
	sort := BitVec(width)
	if len(l.Monomials) == 1 && l.Monomials[0].Coef.Is(-1) && l.Const.Is(-1) {
		return s.BVNot(l.Monomials[0].Term)
	}
	args := make([]Term, 0, len(l.Monomials)+1)
	for _, m := range l.Monomials {
		switch {
		case m.Coef.Is(1) || width == 1:
			args = append(args, m.Term)
		case m.Coef.Is(-1):
			args = append(args, s.make(BVNeg, sort, 0, m.Term))
		default:
			args = append(args, s.make(BVMul, sort, 0, s.BV(width, m.Coef.Num()), m.Term))
		}
	}
	if !l.Const.IsZero() || len(args) == 0 {
		args = append(args, s.BV(width, l.Const.Num()))
	}
	if len(args) == 1 {
		return args[0]
	}
	return s.make(BVAdd, sort, 0, args...)
}

// BVAdd returns the sum of one or more bit-vectors.
func (s *Store) BVAdd(args ...Term) Term {
	var l Linear
	for _, a := range args {
		s.bvAccumulate(&l, num.R(1), a)
	}
	return s.bvSum(s.Width(args[0]), l)
}

// BVSub returns a − b.
func (s *Store) BVSub(a, b Term) Term {
	return s.BVFromLinear(s.Width(a), Linear{Monomials: []Monomial{{num.R(1), a}, {num.R(-1), b}}})
}

// BVNeg returns −a.
func (s *Store) BVNeg(a Term) Term { return s.BVScale(num.I(-1), a) }

// BVScale returns k·a.
func (s *Store) BVScale(k num.Int, a Term) Term {
	return s.BVFromLinear(s.Width(a), Linear{Monomials: []Monomial{{k.Rat(), a}}})
}

// BVMul returns the product of one or more bit-vectors. Sums are not multiplied out.
func (s *Store) BVMul(args ...Term) Term {
	width, k := s.Width(args[0]), num.I(1)
	var factors []Term
	for _, a := range args {
		if v, ok := s.bvValue(a); ok {
			k = k.Mul(v).Wrap(width, true)
			continue
		}
		coef, leaf := s.bvFactor(a)
		k = k.Mul(coef.Num()).Wrap(width, true)
		factors = s.appendOperands(factors, BVMul, leaf)
	}
	switch slices.Sort(factors); len(factors) {
	case 0:
		return s.BV(width, k)
	case 1:
		return s.BVScale(k, factors[0])
	}
	return s.BVScale(k, s.make(BVMul, BitVec(width), 0, factors...))
}

// appendOperands appends the arguments of t if it is a short operation of the kind, and else t.
func (s *Store) appendOperands(list []Term, kind Kind, t Term) []Term {
	if s.Kind(t) == kind && len(s.Args(t)) <= bvFlatLimit {
		return append(list, s.Args(t)...)
	}
	return append(list, t)
}

// bvLog2 returns n and true if t is the constant 2^n.
func (s *Store) bvLog2(t Term) (int, bool) {
	v, ok := s.bvValue(t)
	return v.TrailingZeros(), ok && v.OnesCount() == 1
}

// BVUdiv returns the unsigned quotient, which is all ones where b is 0.
func (s *Store) BVUdiv(a, b Term) Term {
	switch n, power := s.bvLog2(b); {
	case power:
		return s.BVLshr(a, s.bvLike(a, int64(n)))
	case s.bvIs(b, 0):
		return s.bvLike(a, -1)
	case a == b:
		return s.Ite(s.bvEq(a, s.bvLike(a, 0)), s.bvLike(a, -1), s.bvLike(a, 1))
	}
	return s.fold(BVUdiv, s.Sort(a), a, b)
}

// BVUrem returns the unsigned remainder, which is a where b is 0.
func (s *Store) BVUrem(a, b Term) Term {
	switch n, power := s.bvLog2(b); {
	case a == b || s.bvIs(b, 1):
		return s.bvLike(a, 0)
	case power:
		return s.BVZeroExtend(s.BVExtract(a, n-1, 0), s.Width(a))
	case s.bvIs(b, 0) || s.bvIs(a, 0):
		return a
	}
	return s.fold(BVUrem, s.Sort(a), a, b)
}

// BVSdiv returns the signed quotient, rounded toward zero.
func (s *Store) BVSdiv(a, b Term) Term {
	return s.negatedIf(s.Xor(s.BVSign(a), s.BVSign(b)), s.BVUdiv(s.bvAbs(a), s.bvAbs(b)))
}

// BVSrem returns the signed remainder that has the sign of a.
func (s *Store) BVSrem(a, b Term) Term {
	return s.negatedIf(s.BVSign(a), s.BVUrem(s.bvAbs(a), s.bvAbs(b)))
}

// BVSmod returns the signed remainder that has the sign of b.
func (s *Store) BVSmod(a, b Term) Term {
	r := s.BVSrem(a, b)
	return s.Ite(s.Or(s.bvEq(r, s.bvLike(r, 0)), s.Iff(s.BVSign(a), s.BVSign(b))), r, s.BVAdd(r, b))
}

func (s *Store) bvAbs(a Term) Term { return s.negatedIf(s.BVSign(a), a) }

func (s *Store) negatedIf(condition, a Term) Term { return s.Ite(condition, s.BVNeg(a), a) }
