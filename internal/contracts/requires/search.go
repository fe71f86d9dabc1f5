package requires

import (
	"slices"

	"github.com/pincer/pincer/internal/domains"
	"github.com/pincer/pincer/internal/solver/budget"
	"github.com/pincer/pincer/internal/solver/num"
	"github.com/pincer/pincer/internal/solver/num/interval"
	"github.com/pincer/pincer/internal/solver/smt"
	"github.com/pincer/pincer/internal/solver/term"
	"github.com/pincer/pincer/internal/transformers/block"
	"github.com/pincer/pincer/internal/tuning"
)

// A search gathers facts until a goal cannot fail in one formula.
type search struct {
	*posed // nil if the budget was spent
	budget *budget.Budget
	facts  []domains.Constraint
}

func newSearch(b *budget.Budget, e *block.Encoder, g Goal, q block.Query, facts []domains.Constraint) *search {
	s := &search{budget: b, facts: slices.Clone(facts)}
	if !b.Exhausted() {
		s.posed = g.pose(e, e.Slice(q), isNamed)
		b.Spend(tuning.ValueSteps * int64(len(s.Values)))
	}
	return s
}

func (s *search) terms(facts []domains.Constraint) []term.Term {
	terms, params := make([]term.Term, len(facts)), s.e.Params()
	for i, c := range facts {
		terms[i] = s.Constraint(c, params)
	}
	return terms
}

func (s *search) ask(facts []domains.Constraint, more ...term.Term) smt.Status {
	if s.posed == nil || s.budget.Exhausted() {
		return smt.Unknown
	}
	return s.Check(s.budget, append(s.terms(facts), more...)...)
}

// admits reports whether a run may get to the goal under some facts.
func (s *search) admits(facts []domains.Constraint) bool {
	return s.posed != nil && s.ask(facts, s.reached) == smt.Sat
}

// implies reports whether a fact holds in the runs that get to the goal under some others.
func (s *search) implies(facts []domains.Constraint, c domains.Constraint) bool {
	return s.ask(facts, s.reached, s.Store.Not(s.Constraint(c, s.e.Params()))) == smt.Unsat
}

// close adds facts, and reports whether they come to rule out the failure. Failures with moderate
// arguments go first, since what rules those out mostly keeps the arithmetic from wrapping too.
func (s *search) close() bool {
	if s.posed == nil {
		return false
	}
	var moderate []domains.Constraint
	limit := num.I(1 << tuning.ModerateBits)
	for _, x := range s.entry {
		moderate = append(moderate, domains.Within(x.index, interval.Interval{Lo: limit.Neg(), Hi: limit})...)
	}
	for rounds := tuning.RequireRounds; ; {
		switch status := s.ask(slices.Concat(s.facts, moderate), s.failure...); {
		case status == smt.Unsat && moderate == nil:
			return true
		case status == smt.Unsat:
			moderate = nil
		case status == smt.Unknown || rounds == 0 || !s.ruleOut():
			return false
		default:
			rounds--
		}
	}
}

// ruleOut adds the weakest fact that it finds against the last model, and reports whether there is one.
func (s *search) ruleOut() bool {
	direct, indirect := s.project(s.budget, s.terms(s.facts))
	for _, rivals := range [...][]domains.Constraint{direct, indirect} {
		var best []domains.Constraint
		rivals = slices.DeleteFunc(rivals, s.limitsRoom)
		for _, c := range rivals[:min(len(rivals), tuning.RequireRivals)] {
			with := append(slices.Clip(s.facts), c)
			if best == nil && s.leavesChoice(c) || best != nil && s.implies(best, c) && !s.implies(with, best[len(best)-1]) {
				best = with
			}
		}
		if best != nil {
			s.facts = best
			return true
		}
	}
	return false
}

// leavesChoice reports whether runs get to the goal under a further fact, and not just at its bound, as under len(s) <= 0.
func (s *search) leavesChoice(c domains.Constraint) bool {
	if !s.exact {
		c.Const = c.Const.Sub(num.I(1))
	}
	return s.admits(append(slices.Clip(s.facts), c))
}

// limitsRoom reports whether a fact asks for an object to be small.
func (s *search) limitsRoom(c domains.Constraint) bool {
	return slices.ContainsFunc(c.Form, func(t domains.Term) bool { return s.e.F.Params[t.Dim].Ample && t.Coef.Sign() > 0 })
}

// minimal drops those of facts[from:to] that the goal does not need.
func (s *search) minimal(facts []domains.Constraint, from, to int) []domains.Constraint {
	for i := to - 1; i >= from; i-- {
		rest := slices.Concat(facts[:i], facts[i+1:])
		dim := facts[i].Form[0].Dim
		isIdle := !isNamed(s.e.F.Params[dim]) && !slices.Contains(s.Members(), s.e.F.Param(dim))
		if isIdle || s.ask(rest, s.failure...) == smt.Unsat {
			facts = rest
		}
	}
	return facts
}
