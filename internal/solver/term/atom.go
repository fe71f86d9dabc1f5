package term

import "github.com/pincer/pincer/internal/solver/num"

// Le returns a ≤ b.
func (s *Store) Le(a, b Term) Term { return s.compare(Le, a, b) }

// Ge returns a ≥ b.
func (s *Store) Ge(a, b Term) Term { return s.compare(Ge, a, b) }

// Lt returns a < b.
func (s *Store) Lt(a, b Term) Term { return s.Not(s.compare(Ge, a, b)) }

// Gt returns a > b.
func (s *Store) Gt(a, b Term) Term { return s.Not(s.compare(Le, a, b)) }

// AtMost returns a ≤ k.
func (s *Store) AtMost(a Term, k num.Rat) Term { return s.Compare(Le, a, k) }

// AtLeast returns a ≥ k.
func (s *Store) AtLeast(a Term, k num.Rat) Term { return s.Compare(Ge, a, k) }

// Exceeds returns a > k, where a value just below k.Val counts as equal to a k with a negative ε
// part, and one just above as equal to a k with a positive one.
func (s *Store) Exceeds(a Term, k num.Ext) Term {
	switch {
	case !k.IsFinite():
		return s.Bool(k.Inf < 0)
	case k.Eps.Sign() < 0:
		return s.AtLeast(a, k.Val)
	}
	return s.Not(s.AtMost(a, k.Val))
}

// Compare returns a ≤ k, a ≥ k or a = k, as the relation is Le, Ge or Eq.
func (s *Store) Compare(relation Kind, a Term, k num.Rat) Term {
	if s.isForm(a) {
		return s.bound(relation, a, k)
	}
	l := s.scratch()
	s.accumulate(&l, num.R(1), a)
	l.Const = l.Const.Sub(k)
	return s.relate(relation, l)
}

func (s *Store) compare(relation Kind, a, b Term) Term {
	l := s.scratch()
	s.accumulate(&l, num.R(1), a)
	s.accumulate(&l, num.R(-1), b)
	return s.relate(relation, l)
}

// Atom returns the two sides of an Le, Ge or Eq.
//
// A form is a leaf, or a flat Sum without a constant whose coefficients are coprime integers,
// the first of them positive. It is an Int, and then so is the bound, if all its leaves are.
// Atoms that bound the same direction thus share their form.
func (s *Store) Atom(atom Term) (form Term, bound num.Rat) {
	return s.Arg(atom, 0), s.numbers[s.nodes[s.Arg(atom, 1)].aux]
}

// Form splits an arithmetic term into scale·form + offset, where form is as in Atom. For a
// constant, form is None and scale is 0.
func (s *Store) Form(t Term) (form Term, scale, offset num.Rat) {
	if s.isForm(t) {
		return t, num.R(1), num.Rat{}
	}
	l := s.scratch()
	s.accumulate(&l, num.R(1), t)
	return s.form(l)
}

// isForm spares the solver, which bounds the same forms again and again, from normalizing them.
func (s *Store) isForm(t Term) bool {
	n := &s.nodes[t]
	return n.isForm || n.kind != Sum && n.kind != Const
}

func (s *Store) form(l Linear) (form Term, scale, offset num.Rat) {
	s.flatten(&l)
	s.monomials = l.Monomials
	if len(l.Monomials) == 0 {
		return None, num.Rat{}, l.Const
	}
	scale = l.content()
	sort := Int
	for i, m := range l.Monomials {
		l.Monomials[i].Coef = m.Coef.Quo(scale)
		sort = max(sort, s.Sort(m.Term))
	}
	form = s.collectedSum(sort, Linear{Monomials: l.Monomials})
	s.nodes[form].isForm = true
	return form, scale, l.Const
}

// content returns the factor that leaves coprime integer coefficients, the first one positive.
func (l *Linear) content() num.Rat {
	first := l.Monomials[0].Coef
	top, bottom := first.Num().Abs(), first.Den()
	for _, m := range l.Monomials[1:] {
		if !top.Is(1) {
			top = num.GCD(top, m.Coef.Num())
		}
		if !m.Coef.IsInt() {
			bottom = num.LCM(bottom, m.Coef.Den())
		}
	}
	if first.Sign() < 0 {
		top = top.Neg()
	}
	if bottom.Is(1) {
		return top.Rat()
	}
	return num.Frac(top, bottom)
}

// relate returns the literal that compares l with 0.
func (s *Store) relate(relation Kind, l Linear) Term {
	form, scale, offset := s.form(l)
	if form == None {
		return s.Bool(relation.Holds(offset.Sign()))
	}
	if scale.Sign() < 0 && relation != Eq {
		relation = Le + Ge - relation
	}
	return s.bound(relation, form, offset.Neg().Quo(scale))
}

// bound returns the literal that compares a form with a constant.
func (s *Store) bound(relation Kind, form Term, bound num.Rat) Term {
	switch {
	case s.Sort(form) == Real:
		return s.make(relation, Bool, 0, form, s.Real(bound))
	case relation == Ge:
		return s.Not(s.make(Le, Bool, 0, form, s.Int(bound.Ceil().Sub(num.I(1)))))
	case relation == Eq && !bound.IsInt():
		return False
	}
	return s.make(relation, Bool, 0, form, s.Int(bound.Floor()))
}

// Holds reports whether two numbers whose Cmp is order stand in the relation Le, Ge or Eq.
func (k Kind) Holds(order int) bool {
	return order == 0 || k == Le && order < 0 || k == Ge && order > 0
}
