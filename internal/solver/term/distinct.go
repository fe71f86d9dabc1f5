package term

import (
	"slices"

	"github.com/pincer/pincer/internal/solver/num"
)

// manyTerms is the number of arithmetic or uninterpreted terms from which their pairs, which a solver
// may never need, are not written out.
const manyTerms = 64

// Distinct returns the formula for no two of the arguments being equal.
func (s *Store) Distinct(args ...Term) Term {
	if len(args) < manyTerms || !s.Sort(args[0]).IsArith() && !s.Sort(args[0]).IsUninterpreted() {
		return s.Pairwise(args)
	}
	sorted := slices.Compact(slices.Sorted(slices.Values(args)))
	if len(sorted) < len(args) {
		return False
	}
	if !slices.ContainsFunc(sorted, func(a Term) bool { return s.Kind(a) != Const }) {
		return s.Pairwise(sorted)
	}
	return s.make(Distinct, Bool, 0, sorted...)
}

// Pairwise is Distinct as a conjunction with a disequation for each pair.
func (s *Store) Pairwise(args []Term) Term {
	var pairs []Term
	for i, a := range args {
		for _, b := range args[:i] {
			pairs = append(pairs, s.Ne(b, a))
		}
	}
	return s.And(pairs...)
}

// allDiffer sorts the values, and reports whether no two are equal.
func allDiffer(values []num.Rat) bool {
	slices.SortFunc(values, num.Rat.Cmp)
	return len(slices.CompactFunc(values, num.Rat.Eq)) == len(values)
}
