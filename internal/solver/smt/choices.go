package smt

import (
	"slices"

	"github.com/pincer/pincer/internal/solver/num"
	"github.com/pincer/pincer/internal/solver/term"
)

// boundChoices gives its range to each active Ite that chooses among constants. A sum of such,
// like the load of a bin, is then bounded before their conditions are decided.
func (s *Solver) boundChoices() {
	st := s.store
	var ranges term.Map[[]num.Rat] // the least and the greatest value; empty if a branch is no constant
	done := func(t term.Term) bool { return !st.Sort(t).IsArith() || ranges.Get(t) != nil }
	visit := func(t term.Term) {
		s.budget.Spend(2)
		ranges.Set(t, []num.Rat{})
		if v, isConst := st.Value(t); isConst {
			ranges.Set(t, []num.Rat{v, v})
		} else if st.Kind(t) == term.Ite {
			if a, b := ranges.Get(st.Arg(t, 1)), ranges.Get(st.Arg(t, 2)); len(a) > 0 && len(b) > 0 {
				ends := slices.Concat(a, b)
				ranges.Set(t, []num.Rat{slices.MinFunc(ends, num.Rat.Cmp), slices.MaxFunc(ends, num.Rat.Cmp)})
			}
		}
	}
	for _, v := range s.activeColumns {
		t := s.columns[v].term
		if st.Kind(t) != term.Ite {
			continue
		}
		st.PostOrder(t, done, visit)
		if ends := ranges.Get(t); len(ends) > 0 {
			l := s.literal(st.And(st.AtLeast(t, ends[0]), st.AtMost(t, ends[1])))
			s.sat.AddClause(l)
			s.activate(l)
		}
	}
}
