package term

import (
	"cmp"
	"slices"

	"github.com/pincer/pincer/internal/solver/num"
)

// Monomial is Coef·Term.
type Monomial struct {
	Coef num.Rat
	Term Term
}

// Linear is a sum of monomials and a constant.
type Linear struct {
	Monomials []Monomial
	Const     num.Rat
}

// flatLimit is the length up to which a Sum is copied into a Sum that contains it. Longer ones
// stay nested, so that a chain of additions takes linear space.
const flatLimit = 48

// Coefs returns the coefficient of each argument of a Sum, and its constant. An argument may
// itself be a Sum, except in the form of an atom.
func (s *Store) Coefs(sum Term) ([]num.Rat, num.Rat) {
	n := &s.nodes[sum]
	end := n.aux + n.n
	return s.numbers[n.aux:end:end], s.numbers[end]
}

// Linear returns an arithmetic term as a new sum of leaves: distinct terms that are neither sums
// nor constants, in the order of their ids, with coefficients other than 0.
func (s *Store) Linear(t Term) Linear {
	var l Linear
	s.accumulate(&l, num.R(1), t)
	s.flatten(&l)
	return l
}

// accumulate adds k·t to l.
func (s *Store) accumulate(l *Linear, k num.Rat, t Term) {
	switch n := &s.nodes[t]; {
	case n.kind == Const:
		l.Const = l.Const.Add(k.Mul(s.numbers[n.aux]))
	case n.kind == Sum && n.n <= flatLimit:
		s.expand(l, k, t)
	default:
		l.Monomials = append(l.Monomials, Monomial{k, t})
	}
}

func (s *Store) expand(l *Linear, k num.Rat, sum Term) {
	coefs, constant := s.Coefs(sum)
	s.Charge(2 * len(coefs))
	for i, a := range s.Args(sum) {
		l.Monomials = append(l.Monomials, Monomial{s.weigh(k.Mul(coefs[i])), a})
	}
	l.Const = l.Const.Add(k.Mul(constant))
}

// collect sorts the monomials and adds up those of the same term.
func (l *Linear) collect() {
	ms := l.Monomials
	slices.SortFunc(ms, func(a, b Monomial) int { return cmp.Compare(a.Term, b.Term) })
	kept := ms[:0]
	for i := 0; i < len(ms); {
		m := ms[i]
		for i++; i < len(ms) && ms[i].Term == m.Term; i++ {
			m.Coef = m.Coef.Add(ms[i].Coef)
		}
		if !m.Coef.IsZero() {
			kept = append(kept, m)
		}
	}
	l.Monomials = kept
}

// flatten expands nested sums, each once however often it is shared, and collects.
func (s *Store) flatten(l *Linear) {
	if slices.ContainsFunc(l.Monomials, func(m Monomial) bool { return s.Kind(m.Term) == Sum }) {
		s.expandNested(l)
	}
	l.collect()
}

func (s *Store) expandNested(l *Linear) {
	var sums []Term
	var seen Map[bool]
	for _, m := range l.Monomials {
		s.PostOrder(m.Term, func(t Term) bool { return s.Kind(t) != Sum || seen.Get(t) }, func(t Term) {
			seen.Set(t, true)
			sums = append(sums, t)
		})
	}
	var factor Map[num.Rat]
	leaves := 0
	for {
		rest := l.Monomials[leaves:]
		for _, m := range rest {
			if s.Kind(m.Term) == Sum {
				factor.Set(m.Term, factor.Get(m.Term).Add(m.Coef))
			} else {
				l.Monomials[leaves] = m
				leaves++
			}
		}
		l.Monomials = l.Monomials[:leaves]
		if len(sums) == 0 {
			return
		}
		// In reverse post-order, every sum that contains this one has been expanded.
		sum := sums[len(sums)-1]
		sums = sums[:len(sums)-1]
		s.expand(l, factor.Get(sum), sum)
	}
}

func (s *Store) scratch() Linear { return Linear{Monomials: s.monomials[:0]} }

// sum returns the term for l, which came from scratch.
func (s *Store) sum(sort Sort, l Linear) Term {
	s.monomials = l.Monomials
	l.collect()
	return s.collectedSum(sort, l)
}

func (s *Store) collectedSum(sort Sort, l Linear) Term {
	ms := l.Monomials
	switch {
	case len(ms) == 0:
		return s.Const(sort, l.Const)
	case len(ms) == 1 && l.Const.IsZero() && ms[0].Coef.Is(1) && s.Sort(ms[0].Term) == sort:
		return ms[0].Term
	}
	s.terms, s.coefs = s.terms[:0], s.coefs[:0]
	for _, m := range ms {
		s.terms, s.coefs = append(s.terms, m.Term), append(s.coefs, m.Coef)
	}
	s.coefs = append(s.coefs, l.Const)
	return s.intern(Sum, sort, 0, s.terms, s.coefs)
}

// FromLinear returns the term for l, whose monomials may be any arithmetic terms in any order.
// It is an Int if all terms, coefficients and the constant are integers.
func (s *Store) FromLinear(l Linear) Term {
	sort, total := sortOf(l.Const), s.scratch()
	total.Const = l.Const
	for _, m := range l.Monomials {
		sort = max(sort, s.Sort(m.Term), sortOf(m.Coef))
		s.accumulate(&total, m.Coef, m.Term)
	}
	return s.sum(sort, total)
}

func sortOf(v num.Rat) Sort {
	if v.IsInt() {
		return Int
	}
	return Real
}

// Add returns the sum of the arguments.
func (s *Store) Add(args ...Term) Term {
	sort, total := Int, s.scratch()
	for _, a := range args {
		sort = max(sort, s.Sort(a))
		s.accumulate(&total, num.R(1), a)
	}
	return s.sum(sort, total)
}

// AddConst returns a + k.
func (s *Store) AddConst(a Term, k num.Rat) Term {
	return s.FromLinear(Linear{[]Monomial{{num.R(1), a}}, k})
}

// Sub returns a − b.
func (s *Store) Sub(a, b Term) Term {
	return s.FromLinear(Linear{Monomials: []Monomial{{num.R(1), a}, {num.R(-1), b}}})
}

// Neg returns −a.
func (s *Store) Neg(a Term) Term { return s.Scale(num.R(-1), a) }

// Scale returns k·a.
func (s *Store) Scale(k num.Rat, a Term) Term {
	return s.FromLinear(Linear{Monomials: []Monomial{{k, a}}})
}

// ToReal returns a as a Real.
func (s *Store) ToReal(a Term) Term {
	if s.Sort(a) == Real {
		return a
	}
	total := s.scratch()
	s.accumulate(&total, num.R(1), a)
	return s.sum(Real, total)
}
