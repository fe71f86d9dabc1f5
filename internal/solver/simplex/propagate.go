package simplex

import (
	"github.com/pincer/pincer/internal/solver/budget"
)

const (
	// maxPropagatedTerms is the length of the longest definition that bounds are drawn from.
	maxPropagatedTerms = 12
	// maxDerivations is how often one call may tighten a variable. Without a limit, x < y and
	// y < x would creep through the whole range of both.
	maxDerivations = 4
)

// Watch says whether Propagate should derive bounds on a form.
func (s *Solver) Watch(v Var, on bool) {
	s.vars[v].watched = on
	if on {
		s.enlist(v)
	}
}

// Propagate pushes the bounds that follow from new ones by interval arithmetic on the definitions.
// It returns false, and sets the conflict, if two bounds cross.
func (s *Solver) Propagate(b *budget.Budget) bool {
	s.round++
	ok := true
	for ok && int(s.propagated) < len(s.bounds) {
		id := Bound(s.propagated)
		s.propagated++
		ok = s.propagateBound(id)
	}
	s.charge(b)
	return ok
}

// SkipPropagation makes Propagate ignore the bounds so far.
func (s *Solver) SkipPropagation() { s.propagated = int32(len(s.bounds)) }

func (s *Solver) propagateBound(id Bound) bool {
	v, side := s.bounds[id].v, s.bounds[id].side
	x := &s.vars[v]
	if x.implied[side] != id {
		return true
	}
	if x.def != nil {
		return x.asserted[side] != id || s.propagateForm(v, side.Opposite(), None)
	}
	for _, u := range s.liveUses(v) {
		if !s.propagateForm(u.form, side.times(u.negative), v) {
			return false
		}
	}
	return true
}

// Estimate returns a bound on one side of v from the bounds known for it and for its unknowns.
func (s *Solver) Estimate(v Var, side Side) (estimate Value, ok bool) {
	x := &s.vars[v]
	ok = x.def != nil
	for _, d := range x.def {
		id := s.vars[d.v].implied[side.times(d.coef.Sign() < 0)]
		estimate.addScaled(d.coef, &s.bounds[id].value)
		ok = ok && id != 0
	}
	if own := x.implied[side]; own != 0 && (!ok || side.Beyond(&estimate, &s.bounds[own].value)) {
		return s.bounds[own].value, true
	}
	return estimate, ok
}

// propagateForm adds up the extremes of a form's terms on one side. That bounds the form on this
// side, and with the form's bound on the other side, it bounds each term but that of source.
func (s *Solver) propagateForm(form Var, side Side, source Var) bool {
	f := &s.vars[form]
	limit := f.asserted[side.Opposite()]
	if len(f.def) > maxPropagatedTerms || limit == 0 && !f.watched {
		return true
	}
	var extremes [maxPropagatedTerms]Bound
	open := -1 // the one term that has no extreme
	for i := range f.def {
		d := &f.def[i]
		if extremes[i] = s.vars[d.v].implied[side.times(d.coef.Sign() < 0)]; extremes[i] == 0 {
			if open >= 0 || limit == 0 {
				return true
			}
			open = i
		}
	}
	s.steps += 3 * int64(len(f.def))
	premises := extremes[:len(f.def)]
	var sum Value
	for i, id := range premises {
		if id != 0 {
			sum.addScaled(f.def[i].coef, &s.bounds[id].value)
		}
	}
	if open < 0 && !s.derive(form, side, &sum, premises) {
		return false
	}
	if limit == 0 {
		return true
	}
	room := s.bounds[limit].value
	room.subtract(&sum)
	for i, own := range premises {
		d := &f.def[i]
		if open >= 0 && i != open || d.v == source {
			continue
		}
		value, news := s.termBound(d, side, &room, own)
		if !news {
			continue
		}
		premises[i] = limit
		if !s.derive(d.v, side.Opposite().times(d.coef.Sign() < 0), &value, premises) {
			return false
		}
		premises[i] = own
	}
	return true
}

// termBound returns how far an unknown can go from its extreme, if it has one, before its term has
// used up the room. It reports false if that is no closer than the bound that the unknown has.
func (s *Solver) termBound(d *summand, side Side, room *Value, extreme Bound) (value Value, news bool) {
	value = *room
	if extreme != 0 {
		value.addScaled(d.coef, &s.bounds[extreme].value)
	}
	x, far := &s.vars[d.v], side.Opposite().times(d.coef.Sign() < 0)
	if old := x.implied[far]; old != 0 {
		var reached Value
		if reached.addScaled(d.coef, &s.bounds[old].value); !side.Beyond(&value, &reached) {
			return value, false
		}
	}
	value.divide(d.coef)
	return value, true
}

// derive records a consequence if it is news. A bound that rounding made stronger than the
// rationals justify is binding, and so acts as a cut.
func (s *Solver) derive(v Var, side Side, exact *Value, premises []Bound) bool {
	x := &s.vars[v]
	value, rounded := exact, x.isInt && !exact.IsInt()
	if rounded {
		whole := exact.Round(side.Opposite())
		value = &whole
	}
	if old := x.implied[side]; old != 0 && !side.Beyond(&s.bounds[old].value, value) {
		return true
	}
	if x.round != s.round {
		x.round, x.derivations = s.round, 0
	}
	if x.derivations == maxDerivations || !value.Real.IsInt() && value.Real.Den().BitLen() > 60 {
		return true
	}
	x.derivations++
	s.steps += 4
	first := len(s.premises)
	s.premises = append(s.premises, premises...)
	return s.record(v, side, value, derived, first, rounded)
}
