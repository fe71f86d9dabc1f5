package term

import "github.com/pincer/pincer/internal/solver/num"

// Mul returns a·b. Constant factors move out of a product, but sums are not multiplied out.
func (s *Store) Mul(a, b Term) Term {
	sort := max(s.Sort(a), s.Sort(b))
	j, a := s.factor(a)
	k, b := s.factor(b)
	product := max(a, b)
	switch {
	case product == None:
		return s.Const(sort, j.Mul(k))
	case a != None && b != None:
		product = s.make(Mul, max(s.Sort(a), s.Sort(b)), 0, min(a, b), max(a, b))
	}
	total := s.scratch()
	s.accumulate(&total, j.Mul(k), product)
	return s.sum(sort, total)
}

// factor splits t into a constant and the rest, which is None if t is that constant.
func (s *Store) factor(t Term) (num.Rat, Term) {
	if v, ok := s.Value(t); ok {
		return v, None
	}
	if s.Kind(t) == Sum && len(s.Args(t)) == 1 {
		if coefs, constant := s.Coefs(t); constant.IsZero() {
			return coefs[0], s.Arg(t, 0)
		}
	}
	return num.R(1), t
}

// Div returns the Euclidean quotient of two integers, as SMT-LIB's div. It is 0 where b is 0.
func (s *Store) Div(a, b Term) Term {
	k, ok := s.Value(b)
	switch {
	case !ok:
		return s.make(Div, Int, 0, a, b)
	case k.IsZero():
		return b
	case k.Sign() < 0:
		return s.Neg(s.Div(a, s.Const(Int, k.Neg())))
	}
	whole, rest := s.splitMultiples(a, k.Num())
	if s.Kind(rest) == Const {
		return whole
	}
	return s.Add(whole, s.make(Div, Int, 0, rest, b))
}

// Mod returns the Euclidean remainder of two integers, as SMT-LIB's mod. It is a where b is 0.
func (s *Store) Mod(a, b Term) Term {
	k, ok := s.Value(b)
	switch {
	case !ok:
		return s.make(Mod, Int, 0, a, b)
	case k.IsZero():
		return a
	}
	modulus := k.Num().Abs()
	for s.Kind(a) == Mod {
		inner, ok := s.Value(s.Arg(a, 1))
		if !ok || !inner.Num().Rem(modulus).IsZero() {
			break
		}
		a = s.Arg(a, 0)
	}
	_, rest := s.splitMultiples(a, modulus)
	if s.Kind(rest) == Const {
		return rest
	}
	return s.make(Mod, Int, 0, rest, s.Int(modulus))
}

// splitMultiples writes a as k·whole + rest for k > 0. The constant of rest lies in [0, k).
func (s *Store) splitMultiples(a Term, k num.Int) (whole, rest Term) {
	var l, w, r Linear
	s.accumulate(&l, num.R(1), a)
	for _, m := range l.Monomials {
		if q, remainder := m.Coef.Num().QuoRem(k); remainder.IsZero() {
			w.Monomials = append(w.Monomials, Monomial{q.Rat(), m.Term})
		} else {
			r.Monomials = append(r.Monomials, m)
		}
	}
	w.Const, r.Const = l.Const.Num().FloorDiv(k).Rat(), l.Const.Num().Mod(k).Rat()
	return s.FromLinear(w), s.FromLinear(r)
}

// Quo returns the real quotient a / b. It is 0 where b is 0.
func (s *Store) Quo(a, b Term) Term {
	k, ok := s.Value(b)
	switch {
	case !ok:
		return s.make(Quo, Real, 0, s.ToReal(a), s.ToReal(b))
	case k.IsZero():
		return s.Real(k)
	}
	return s.ToReal(s.Scale(k.Inv(), a))
}

// ToInt returns the floor of a.
func (s *Store) ToInt(a Term) Term {
	if s.Sort(a) == Int {
		return a
	}
	if v, ok := s.Value(a); ok {
		return s.Int(v.Floor())
	}
	if t := s.FromLinear(s.Linear(a)); s.Sort(t) == Int {
		return t
	}
	return s.make(ToInt, Int, 0, a)
}
