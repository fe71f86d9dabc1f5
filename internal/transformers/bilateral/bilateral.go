// Package bilateral closes in on α from both sides, after Thakur, Elder and Reps. It asks whether
// the formula implies one constraint of the lower value: if so the upper value gains it, and if
// not, the model that says so raises the lower value.
package bilateral

import (
	"github.com/pincer/pincer/internal/domains"
	"github.com/pincer/pincer/internal/domains/polyhedra"
	"github.com/pincer/pincer/internal/solver/num"
	"github.com/pincer/pincer/internal/solver/sat"
	"github.com/pincer/pincer/internal/transformers"
)

// Close moves two values that enclose α toward each other, until they meet or the budget is spent.
// With rough, a lower polyhedron takes in the whole region around each model, and so may pass α.
func Close(p *transformers.Problem, lower, upper domains.Value, rough bool) transformers.Result {
	top := upper.Top()
	_, polyhedral := top.(*polyhedra.Polyhedron)
	s := search{Problem: p, lower: p.Metered(lower), exact: true, rough: rough && polyhedral}
	s.upper = s.lower.Top().Assume(upper.Constraints()...)
	s.known = s.lower
	done := false
	for !done && s.pass(&done) {
	}
	result := transformers.Result{Lower: s.known.Project(top), Upper: upper.Meet(s.upper.Project(top))}
	if done && s.exact {
		result.Upper, result.Met = result.Lower, true
	} else if done {
		result.Upper = upper.Meet(s.lower.Project(top))
	}
	return result
}

type search struct {
	*transformers.Problem
	lower, upper domains.Value
	rough        bool
	// A hull past its size limit may take lower beyond α. The search goes on, since the upper
	// value stays sound, and known keeps the last exact lower value.
	exact bool
	known domains.Value
}

// pass settles each constraint that the lower value has now. It sets done if the upper value
// entails them all, and reports false if the solver gave up.
func (s *search) pass(done *bool) bool {
	open := false
	for _, whole := range s.lower.Constraints() {
		sides := whole.Inequalities()
		if whole.Op == domains.Mod {
			sides = append(sides, whole)
		}
		for _, c := range sides {
			if s.upper.Entails(c) {
				continue
			}
			if open = true; s.Budget.Exhausted() || s.lower.Entails(c) && !s.settle(c) {
				return false
			}
		}
	}
	*done = !open
	return true
}

// ask moves one of the two values by asking whether the formula implies c. It returns the
// generalized model that violates c, if the domain is convex and there is one.
func (s *search) ask(c domains.Constraint) (sat.Status, *transformers.Sample) {
	if s.upper.Entails(c) {
		return sat.Unsat, nil
	}
	status := s.Escape(c)
	if status == sat.Unsat {
		s.upper = s.upper.Assume(c)
	}
	if status != sat.Sat {
		return status, nil
	}
	var sample *transformers.Sample
	var raised domains.Value
	exact := !s.rough
	switch {
	case s.rough:
		raised = s.Sample(s.lower.Space()).Cover(s.lower.(*polyhedra.Polyhedron), true)
	case transformers.IsConvex(s.lower):
		sample = s.Sample(s.lower.Space())
		raised, exact = sample.Raise(s.lower)
	default:
		raised = s.lower.Join(s.lower.Top().Assume(s.Point(s.Solver.Model()).Constraints()...))
	}
	if s.Budget.Exhausted() {
		return sat.Unknown, nil
	}
	if s.lower, s.exact = raised, s.exact && exact; s.exact {
		s.known = raised
	}
	return sat.Sat, sample
}

// settle asks about c. If c is an inequality that fails, it goes on until the two values agree on
// the maximum of its form. Asking for just a better model could creep up one integer at a time, so
// it aims for the edge of each model's region, and bisects when that overshoots.
func (s *search) settle(c domains.Constraint) bool {
	if c.Op == domains.Mod || len(c.Form) == 0 || s.rough {
		status, _ := s.ask(c)
		return status != sat.Unknown
	}
	form, low := c.Bound()
	round := func(bound num.Ext) num.Ext { return s.lower.Space().Round(form, bound) }
	high, guess, stride := num.PosInf(), low, num.R(1)
	for low.Less(high) {
		status, sample := s.ask(domains.Bounded(form, guess))
		var edge num.Ext
		switch status {
		case sat.Unknown:
			return false
		case sat.Unsat:
			high, edge = guess, low
		default:
			low, edge = sample.Attained(form), round(sample.Reach(form).Add(num.Ext{Eps: num.R(-1)}))
		}
		creeping := status == sat.Sat && guess.Less(low) && !low.Less(edge)
		switch stride = stride.Add(stride); {
		case status == sat.Sat && low.Less(edge) && edge.Less(high):
			guess = edge
		case high.IsFinite() && (status == sat.Sat || s.lower.Space().Integral(form)):
			guess = domains.MaxExt(low, round(low.Add(high).Scale(num.Frac(num.I(1), num.I(2)))))
		case creeping && num.R(4).Less(stride):
			guess = round(low.Add(stride.Ext()))
		default:
			guess = low
		}
		if !guess.Less(high) {
			guess = low
		}
	}
	return true
}
