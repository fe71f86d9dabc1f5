package requires

import (
	"slices"

	"github.com/pincer/pincer/internal/cfg"
	"github.com/pincer/pincer/internal/domains"
	"github.com/pincer/pincer/internal/solver/budget"
	"github.com/pincer/pincer/internal/solver/num"
	"github.com/pincer/pincer/internal/solver/smt"
	"github.com/pincer/pincer/internal/solver/term"
	"github.com/pincer/pincer/internal/tuning"
)

// A Gap is what keeps a check from being proved. At most one of its fields is set.
type Gap struct {
	// OffBy is the most by which the check can be missed, if a guard comes that near.
	OffBy int
	// Unguarded is set if nothing on some way to the check bounds what it tests.
	Unguarded bool
	// LostAt is a havoc that a call or a store left, or a call whose summary says too little.
	LostAt cfg.Value
}

// A Miss is a goal that has no condition.
type Miss struct{ search *search }

// Gap looks at why the goal may fail.
func (m *Miss) Gap(b *budget.Budget) Gap {
	s := m.search
	if s == nil || s.posed == nil {
		return Gap{}
	}
	s.budget = b
	f := s.e.F
	sources, _ := s.Sources(s.tested...)
	if lost := Clobbered(f, sources); lost.LostAt != cfg.None {
		return lost
	}
	if s.ask(s.facts, s.failure...) != smt.Sat {
		return Gap{}
	}
	w := s.way(s.terms(s.facts))
	w.substitute()
	guarded := len(w.broken) == 0 || slices.ContainsFunc(w.broken, w.isGuarded)
	for by := tuning.NearMiss; guarded && !s.exact && s.missesByAtMost(by); by-- {
		if by == 1 || !s.missesByAtMost(by-1) {
			return Gap{OffBy: by}
		}
	}
	if i := slices.IndexFunc(sources, func(v cfg.Value) bool { return f.At(v).Op == cfg.OpResult }); i >= 0 {
		return Gap{LostAt: f.At(sources[i]).Args[0]}
	}
	// What a slice leaves out may hold the guard.
	return Gap{Unguarded: !guarded && !s.Truncated}
}

// Clobbered returns the gap of a check that is computed from what a call or a store has left, if it is.
func Clobbered(f *cfg.Function, sources []cfg.Value) Gap {
	if i := slices.IndexFunc(sources, func(v cfg.Value) bool { return f.At(v).Approximates() && f.At(v).Pos != nil }); i >= 0 {
		return Gap{LostAt: sources[i]}
	}
	return Gap{}
}

// isGuarded reports whether the way bounds a broken row from the side that would mend it.
func (w *way) isGuarded(row domains.Constraint) bool {
	return len(row.Form) == 0 || slices.ContainsFunc(w.path[:w.taken], func(c domains.Constraint) bool {
		return slices.ContainsFunc(row.Form, func(t domains.Term) bool {
			return c.Form.Coef(t.Dim).Sign() == -t.Coef.Sign() && (len(c.Form) > 1 || len(row.Form) == 1 || t.Coef.Sign() < 0)
		})
	})
}

// missesByAtMost reports whether the goal would hold if each of its comparisons allowed so much more.
func (s *search) missesByAtMost(by int) bool {
	var loosen func(t term.Term, want bool) term.Term
	loosen = func(t term.Term, want bool) term.Term {
		var args []term.Term
		switch kind := s.Store.Kind(t); kind {
		case term.Not:
			return s.Store.Not(loosen(s.Store.Arg(t, 0), !want))
		case term.Le:
			form, bound := s.Store.Atom(t)
			slack := num.I(int64(by))
			if !want {
				slack = slack.Neg()
			}
			return s.Store.Le(form, s.Store.Int(bound.Floor().Add(slack)))
		case term.And, term.Or:
			for _, a := range s.Store.Args(t) {
				args = append(args, loosen(a, want))
			}
			if kind == term.And {
				return s.Store.And(args...)
			}
			return s.Store.Or(args...)
		}
		return t
	}
	return s.ask(s.facts, append(slices.Clip(s.failure), s.Store.Not(loosen(s.Store.And(s.wanted...), true)))...) == smt.Unsat
}
