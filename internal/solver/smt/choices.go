package smt

import (
	"slices"

	"github.com/pincer/pincer/internal/solver/num"
	"github.com/pincer/pincer/internal/solver/term"
)

// A band holds the values of a term: from base + low to base + high.
type band struct {
	base      term.Term
	low, high num.Rat
}

// boundChoices bounds each active Ite whose branches differ by constants. A sum of such, like the load
// of a bin, or a chain, like a counter, is then bounded before their conditions are decided.
func (s *Solver) boundChoices() {
	st := s.store
	var bands term.Map[*band] // of Ites; without a base if there is none but the Ite itself
	done := func(t term.Term) bool { return st.Kind(t) != term.Ite || !st.Sort(t).IsArith() || bands.Get(t) != nil }
	options := func(branch term.Term) []band {
		l := st.Linear(branch)
		own := band{st.FromLinear(term.Linear{Monomials: l.Monomials}), l.Const, l.Const}
		if inner := bands.Get(branch); inner != nil && inner.base != term.None {
			return []band{own, *inner}
		}
		return []band{own}
	}
	visit := func(t term.Term) {
		s.budget.Spend(32)
		bands.Set(t, &band{})
		for _, a := range options(st.Arg(t, 1)) {
			for _, b := range options(st.Arg(t, 2)) {
				if ends := []num.Rat{a.low, a.high, b.low, b.high}; a.base == b.base {
					bands.Set(t, &band{a.base, slices.MinFunc(ends, num.Rat.Cmp), slices.MaxFunc(ends, num.Rat.Cmp)})
				}
			}
		}
	}
	for _, v := range s.activeColumns {
		t := s.columns[v].term
		st.PostOrder(t, done, visit)
		if b := bands.Get(t); b != nil && b.base != term.None {
			offset := st.Sub(t, b.base)
			l := s.literal(st.And(st.AtLeast(offset, b.low), st.AtMost(offset, b.high)))
			s.sat.AddClause(l)
			s.activate(l)
		}
	}
}
