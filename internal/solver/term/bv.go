package term

import "github.com/pincer/pincer/internal/solver/num"

// applyBV returns the term of a bit-vector kind.
func (s *Store) applyBV(kind Kind, sort Sort, index int, args []Term) Term {
	return s.make(kind, sort, index, args...)
}

// evalBV returns the value of t, of a bit-vector kind, given the values of its arguments.
func (s *Store) evalBV(t Term, v []num.Rat) num.Rat {
	if s.Kind(t) != BVEq {
		panic("term: cannot evaluate " + s.Kind(t).String())
	}
	return truth(v[0].Eq(v[1]))
}
