package requires

import (
	"slices"

	"github.com/pincer/pincer/internal/cfg"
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
		s.posed = g.pose(e, e.Slice(q), IsNamed)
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

// admits reports whether a run may get to the goal under some facts, with objects that fit into memory.
func (s *search) admits(facts []domains.Constraint) bool {
	if s.posed == nil {
		return false
	}
	for _, x := range s.entry {
		if s.e.F.Params[x.index].Ample {
			facts = append(slices.Clip(facts), domains.AtMost(domains.Var(x.index), num.I(1<<tuning.ObjectBits)))
		}
	}
	return s.ask(facts, s.reached) == smt.Sat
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
	for range tuning.RequireRounds {
		status := s.ask(s.facts, s.failure...)
		if status != smt.Sat {
			return status == smt.Unsat
		}
		isWild := func(t term.Term) bool { return !s.Model().Holds(t) }
		if slices.ContainsFunc(s.terms(moderate), isWild) && s.ask(slices.Concat(s.facts, moderate), s.failure...) != smt.Sat {
			moderate = nil
		} else if !s.ruleOut() {
			return false
		}
	}
	return false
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
		isIdle := !IsNamed(s.e.F.Params[dim]) && !slices.Contains(s.Members(), s.e.F.Param(dim))
		if isIdle || s.ask(rest, s.failure...) == smt.Unsat {
			facts = rest
		}
	}
	return facts
}

// picksACase reports whether the facts fix a sum while the code compares some value with several others.
// The default of a switch is avoided by any of its cases, and facts cannot say so.
func (s *search) picksACase(facts []domains.Constraint) bool {
	fixes := func(c domains.Constraint) bool {
		opposite := domains.AtLeast(c.Form, c.Const)
		return slices.ContainsFunc(facts, func(o domains.Constraint) bool { return o.Cmp(opposite) == 0 })
	}
	tests := map[cfg.Value]int{}
	return slices.ContainsFunc(facts, fixes) && slices.ContainsFunc(s.Values, func(v cfg.Value) bool {
		in := s.e.F.At(v)
		if in.Op != cfg.OpEq || s.e.F.At(in.Args[1]).Op != cfg.OpConst {
			return false
		}
		tests[in.Args[0]]++
		return tests[in.Args[0]] > 1
	})
}
