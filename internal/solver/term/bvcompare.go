package term

import "github.com/pincer/pincer/internal/solver/num"

// equationDepth is how many operators an equation with a constant is pushed through.
const equationDepth = 4

func (s *Store) bvEq(a, b Term) Term { return s.bvEquate(a, b, equationDepth) }

func (s *Store) bvEquate(a, b Term, depth int) Term {
	if s.Kind(a) == Const {
		a, b = b, a
	}
	if a == b || s.Kind(a) == Const {
		return s.Bool(a == b)
	}
	if depth > 0 {
		if t := s.splitEquation(a, b, depth-1); t != None {
			return t
		}
		if t := s.balanceEquation(a, b, depth-1); t != None {
			return t
		}
	}
	switch {
	case s.Width(a) == 1 && s.bvIs(b, 0):
		return s.Not(s.make(BVEq, Bool, 0, a, s.bvLike(a, 1)))
	case s.Kind(b) != Const:
		a, b = min(a, b), max(a, b)
	}
	return s.make(BVEq, Bool, 0, a, b)
}

// splitEquation turns a = b into equations between smaller terms, or returns None.
func (s *Store) splitEquation(a, b Term, depth int) Term {
	kind, args, constant := s.Kind(a), s.Args(a), s.Kind(b) == Const
	switch {
	case kind == BVConcat && (constant || s.Kind(b) == BVConcat):
		equations, low := make([]Term, len(args)), s.Width(a)
		for i, part := range args {
			low -= s.Width(part)
			equations[i] = s.bvEquate(part, s.extract(b, low, s.Width(part), 1), depth)
		}
		return s.And(equations...)
	case kind == BVSignExtend && (constant || s.Kind(b) == kind && s.Sort(s.Arg(b, 0)) == s.Sort(args[0])):
		narrow := s.extract(b, 0, s.Width(args[0]), 1)
		if s.BVSignExtend(narrow, s.Width(b)) != b {
			return False
		}
		return s.bvEquate(args[0], narrow, depth)
	case kind == Ite && constant && (s.Kind(args[1]) == Const || s.Kind(args[2]) == Const):
		return s.Ite(args[0], s.bvEquate(args[1], b, depth), s.bvEquate(args[2], b, depth))
	case kind == BVXor && constant && len(args) == 2 && (s.bvIs(b, 0) || s.Kind(args[1]) == Const):
		return s.bvEquate(args[0], s.BVXor(args[1], b), depth)
	}
	return None
}

// balanceEquation simplifies a = b through the difference of its sides, or returns None. Where
// nothing cancels the sides stay as they are, since other terms may share their circuits.
func (s *Store) balanceEquation(a, b Term, depth int) Term {
	width := s.Width(a)
	var l Linear
	s.bvAccumulate(&l, num.R(1), a)
	s.bvAccumulate(&l, num.R(-1), b)
	before := len(l.Monomials)
	l.reduce(width)
	if simpler, ok := s.bvSimplifyPolynomial(width, l); ok {
		l = simpler
	}
	switch ms := l.Monomials; {
	case len(ms) == 0:
		return s.Bool(l.Const.IsZero())
	case l.unsolvable():
		return False
	case len(ms) == 1 && (ms[0].Term != a || s.Kind(b) != Const):
		return s.solveMonomial(ms[0], l.Const.Num().Neg(), depth)
	case len(ms) == before:
		return None
	}
	left, right := Linear{}, Linear{Const: l.Const.Neg()}
	for _, m := range l.Monomials {
		if m.Coef.Sign() > 0 {
			left.Monomials = append(left.Monomials, m)
		} else {
			right.Monomials = append(right.Monomials, Monomial{m.Coef.Neg(), m.Term})
		}
	}
	return s.bvEquate(s.bvSum(width, left), s.bvSum(width, right), 0)
}

// unsolvable reports whether some power of two divides every coefficient but not the constant.
func (l *Linear) unsolvable() bool {
	for _, m := range l.Monomials {
		if m.Coef.Num().TrailingZeros() <= l.Const.Num().TrailingZeros() {
			return false
		}
	}
	return !l.Const.IsZero()
}

// solveMonomial returns m = k, which has a solution. An even coefficient leaves the top bits free.
func (s *Store) solveMonomial(m Monomial, k num.Int, depth int) Term {
	twos := m.Coef.Num().TrailingZeros()
	width := s.Width(m.Term) - twos
	s.Charge(m.Coef.Num().BitLen() * (width / 256))
	_, inverse, _ := num.Bezout(m.Coef.Num().Rsh(twos), num.Pow2(width))
	return s.bvEquate(s.extract(m.Term, 0, width, 1), s.BV(width, k.Rsh(twos).Mul(inverse)), depth)
}

// BVUlt returns a < b for unsigned values.
func (s *Store) BVUlt(a, b Term) Term {
	switch {
	case a == b || s.bvIs(b, 0) || s.bvIs(a, -1):
		return False
	case s.bvIs(a, 0) || s.bvIs(b, -1):
		return s.Not(s.bvEq(a, b))
	case s.bvIs(b, 1):
		return s.bvEq(a, s.bvLike(a, 0))
	case s.Kind(a) == BVUrem && s.Arg(a, 1) == b:
		return s.Not(s.bvEq(b, s.bvLike(b, 0)))
	case s.Kind(b) == BVUrem && s.Arg(b, 0) == a:
		return False
	}
	return s.fold(BVUlt, Bool, a, b)
}

// BVUle returns a ≤ b for unsigned values.
func (s *Store) BVUle(a, b Term) Term { return s.Not(s.BVUlt(b, a)) }

// BVSlt returns a < b for signed values.
func (s *Store) BVSlt(a, b Term) Term {
	switch {
	case a == b:
		return False
	case s.bvIs(b, 0):
		return s.BVSign(a)
	case s.bvIs(a, -1):
		return s.Not(s.BVSign(b))
	}
	return s.fold(BVSlt, Bool, a, b)
}

// BVSle returns a ≤ b for signed values.
func (s *Store) BVSle(a, b Term) Term { return s.Not(s.BVSlt(b, a)) }
