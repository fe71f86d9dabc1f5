package smt

import (
	"slices"

	"github.com/pincer/pincer/internal/solver/budget"
	"github.com/pincer/pincer/internal/solver/num"
	"github.com/pincer/pincer/internal/solver/simplex"
	"github.com/pincer/pincer/internal/solver/term"
)

// solution is what is known about the last query.
type solution struct {
	implicant implicant
	patches   []patch
	model     *term.Model // nil while the simplex and the patches still hold it

	// While the region is open, the simplex has the bounds that the assumptions imply, and above
	// them, from regionStart, a level with those of the implicant.
	regionOpen  bool
	regionStart simplex.Bound
	found       *term.Model // by Check, once the simplex has moved on
}

func (s *Solver) forgetSolution() {
	s.closeRegion()
	s.implicant.valid, s.patches, s.model, s.found = false, s.patches[:0], nil, nil
}

// Model returns, after Sat, a model of the query; after Maximize, the one that it reached.
// Later calls on the solver do not change it.
func (s *Solver) Model() *term.Model {
	if s.model == nil {
		s.model = s.snapshot()
	}
	return s.model
}

// snapshot returns the current assignment. Unknowns outside the implicant may be fractional there,
// and any value will do for them.
func (s *Solver) snapshot() *term.Model {
	epsilon := s.lp.Epsilon()
	values := make([]num.Rat, len(s.slots))
	for i, place := range s.slots {
		switch {
		case place.column == simplex.None:
			if s.sat.Value(place.lit) {
				values[i] = num.R(1)
			}
		case s.lp.IsInt(place.column):
			values[i] = s.lp.Value(place.column).Floor().Rat()
		default:
			values[i] = s.lp.Value(place.column).At(epsilon).Quo(s.unit)
		}
	}
	for _, p := range s.patches {
		if t := s.columns[p.column].term; s.store.Kind(t) == term.Var {
			values[s.layout.Add(t)] = p.value.Quo(s.scaleOf(t))
		}
	}
	if s.equalities != nil {
		s.equalities.classify(values)
	}
	s.budget.Spend(int64(len(values)))
	return s.store.ModelOf(&s.layout, values)
}

// trusted reports whether an assignment that satisfies the encoding needs no further check.
func (s *Solver) trusted() bool { return !s.foreign || s.options.Skeleton }

func (s *Solver) satisfies(m *term.Model) bool {
	return !slices.ContainsFunc(s.asserted[:s.committed], func(t term.Term) bool { return !m.Holds(t) }) &&
		!slices.ContainsFunc(s.query, func(r root) bool { return s.store.Sort(r.formula) == term.Bool && !m.Holds(r.formula) })
}

// Maximum is what Maximize found out about a term.
type Maximum struct {
	// Reached is the term's value in Model, or ∞ if it has no bound. If it has an ε part, models
	// come arbitrarily close, and Model is one near it.
	Reached num.Ext
	// Limit is a value that the term does not exceed within the implicant.
	Limit num.Ext
	// Settled says that Reached is the most that the implicant allows, even if Limit is above it.
	Settled bool
	// Global says that Limit holds for all models of the query.
	Global bool
}

// Maximize takes an observed term as far up as it can within the implicant of the last query, which
// was Sat. Over the integers it may stop short of the maximum there.
func (s *Solver) Maximize(b *budget.Budget, t term.Term) Maximum {
	s.budget = b
	feasible := s.openRegion()
	s.model = s.found
	result := Maximum{Reached: s.found.Eval(t).Ext(), Limit: num.PosInf()}
	g, isConst := s.goalOf(t)
	if isConst {
		return Maximum{Reached: result.Reached, Limit: result.Reached, Settled: true, Global: true}
	}
	if !feasible {
		return result
	}
	switch s.lp.Optimize(b, g.column, g.side) {
	case simplex.Unbounded:
		// A rational ray from an integer point meets integer points again and again.
		if s.trusted() {
			result.Reached = num.PosInf()
		}
	case simplex.Optimal:
		result.Limit = s.reach(g, *s.lp.Value(g.column))
		result.Global = !slices.ContainsFunc(s.lp.Conflict(), func(id simplex.Bound) bool { return id >= s.regionStart })
		s.approach(g, &result)
		result.Settled = result.Settled || result.Reached.Eq(result.Limit)
	}
	return result
}

// goal is a term as scale·column + offset, which rises as the column goes to one side.
type goal struct {
	term          term.Term
	column        simplex.Var
	side          simplex.Side
	scale, offset num.Rat
}

func (s *Solver) goalOf(t term.Term) (g goal, isConst bool) {
	form, scale, offset := s.store.Form(t)
	if form == term.None {
		return goal{offset: offset}, true
	}
	g = goal{t, s.column(form), simplex.Upper, scale.Quo(s.scaleOf(form)), offset}
	if scale.Sign() < 0 {
		g.side = simplex.Lower
	}
	return g, false
}

// reach returns the most that a goal can be if its column does not pass a value.
func (s *Solver) reach(g goal, v simplex.Value) num.Ext {
	if s.lp.IsInt(g.column) {
		v = v.Round(g.side.Opposite())
	}
	return num.Ext{Val: v.Real.Mul(g.scale).Add(g.offset), Eps: num.R(int64(min(v.Eps.Sign()*g.scale.Sign(), 0)))}
}

// approach looks for integer points at or near the rational optimum, where the simplex is.
func (s *Solver) approach(g goal, result *Maximum) {
	if !result.Reached.Less(result.Limit) {
		return
	}
	search := s.quickSearch()
	if search.Fractional() == simplex.None && s.trusted() {
		result.Reached, s.model = result.Limit, nil
		return
	}
	result.Settled = search.Optimize(g.column, g.side, func() {
		m := s.snapshot()
		reached := s.reach(g, *s.lp.Value(g.column))
		if !s.trusted() {
			reached = m.Eval(g.term).Ext()
		}
		if result.Reached.Less(reached) && (s.trusted() || s.satisfies(m)) {
			result.Reached, s.model = reached, m
		}
	})
}

// Ceiling returns, after Sat, a bound on an observed term over all models of the query. It is only
// what propagation has found, and costs next to nothing.
func (s *Solver) Ceiling(t term.Term) num.Ext {
	s.rewind()
	g, isConst := s.goalOf(t)
	if isConst {
		return g.offset.Ext()
	}
	if estimate, ok := s.lp.Estimate(g.column, g.side); ok {
		return s.reach(g, estimate)
	}
	return num.PosInf()
}

// rewind saves the model, and leaves the simplex with only the bounds that the assumptions imply.
func (s *Solver) rewind() {
	if s.found == nil {
		s.found, s.patches = s.Model(), s.patches[:0]
	}
	s.closeRegion()
	s.sat.Assume(s.lits)
}

// openRegion gives the simplex the bounds of the implicant, and reports whether it is within them.
func (s *Solver) openRegion() bool {
	if !s.regionOpen {
		s.rewind()
		s.generalize(s.sat.Value)
		s.regionOpen, s.regionStart = true, s.lp.Top()
		s.lp.Push()
		for _, l := range s.implicant.bounds {
			s.assertBound(l) // cannot fail: the simplex held them all a moment ago
		}
		s.lp.SkipPropagation()
	}
	return s.lp.Check(s.budget) == Sat
}

func (s *Solver) closeRegion() {
	if s.regionOpen {
		s.regionOpen = false
		s.lp.PopTo(s.sat.Level())
	}
}
