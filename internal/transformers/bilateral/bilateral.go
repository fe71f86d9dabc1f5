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
	if p.Budget.Canceled() {
		return transformers.Result{Lower: lower, Upper: upper}
	}
	top := upper.Top()
	_, polyhedral := top.(*polyhedra.Polyhedron)
	s := search{Problem: p, lower: p.Metered(lower), exact: true, rough: rough && polyhedral}
	s.upper = s.lower.Top().Assume(upper.Constraints()...)
	s.known = s.lower
	done := s.run()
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

// run settles the constraints of the lower value until the upper value entails them all. It
// reports false if the solver gave up.
func (s *search) run() bool {
	for open := true; open; {
		open = false
		for _, c := range consequences(s.lower) {
			if s.upper.Entails(c) {
				continue
			}
			if open = true; s.Budget.Exhausted() || s.lower.Entails(c) && !s.settle(c) {
				return false
			}
		}
	}
	return true
}

// consequences returns the constraints of v, with each equality as two inequalities.
func consequences(v domains.Value) (cs []domains.Constraint) {
	for _, c := range v.Constraints() {
		if cs = append(cs, c.Inequalities()...); c.Op == domains.Mod {
			cs = append(cs, c)
		}
	}
	return cs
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
	b := bracket{space: s.lower.Space(), form: form, low: low, high: num.PosInf(), stride: num.R(1)}
	for guess := low; b.low.Less(b.high); {
		switch status, sample := s.ask(domains.Bounded(form, guess)); status {
		case sat.Unknown:
			return false
		case sat.Unsat:
			guess = b.holds(guess)
		default:
			guess = b.fails(sample)
		}
	}
	return true
}

// bracket encloses the maximum of a form, and proposes the next bound to ask about, from low up
// to but not including high.
type bracket struct {
	space     domains.Space
	form      domains.Form
	low, high num.Ext
	stride    num.Rat // doubles with each model that shows no way up
}

// holds records a bound that the formula implies. Over the reals, bisection alone would not end.
func (b *bracket) holds(bound num.Ext) num.Ext {
	if b.high = bound; b.space.Integral(b.form) {
		return b.middle()
	}
	return b.low
}

// fails records a model beyond the last bound.
func (b *bracket) fails(sample *transformers.Sample) num.Ext {
	b.low = sample.Attained(b.form)
	if edge := b.space.Round(b.form, sample.Reach(b.form).Add(num.Ext{Eps: num.R(-1)})); b.low.Less(edge) && edge.Less(b.high) {
		return edge
	}
	if b.high.IsFinite() {
		return b.middle()
	}
	if b.stride = b.stride.Add(b.stride); num.R(4).Less(b.stride) {
		return b.space.Round(b.form, b.low.Add(b.stride.Ext()))
	}
	return b.low
}

func (b *bracket) middle() num.Ext {
	middle := b.space.Round(b.form, b.low.Add(b.high).Scale(num.Frac(num.I(1), num.I(2))))
	if b.low.Less(middle) && middle.Less(b.high) {
		return middle
	}
	return b.low
}
