package tcm

import (
	"slices"

	"github.com/pincer/pincer/internal/domains"
	"github.com/pincer/pincer/internal/solver/num"
)

// The operations of this file take bounds as they stand, and close nothing. That is sound, and
// loses little: a solver finds each bound under all the others.

// Facts implements [domains.Element].
func (v *Value) Facts() (facts []domains.Constraint) {
	for i, bound := range v.Bounds() {
		if bound.Inf <= 0 {
			facts = append(facts, domains.Bounded(v.template.rows[i], bound))
		}
	}
	return facts
}

// Include implements [domains.Element]. It returns v itself if that has the point.
func (v *Value) Include(p domains.Point) domains.Element {
	bounds, grew := v.Bounds(), v.IsBottom()
	for i, row := range v.template.rows {
		if at := row.Eval(p).Ext(); bounds[i].Less(at) {
			bounds[i], grew = at, true
		}
	}
	if !grew {
		return v
	}
	return v.template.Abstract(bounds)
}

// Widen implements [domains.Value]. A row that grew takes its least threshold that still holds.
// Closing the result could bring back a bound that was dropped, again and again.
func (v *Value) Widen(next domains.Value, thresholds []domains.Constraint) domains.Value {
	if v.IsBottom() || next.IsBottom() {
		return v.Join(next)
	}
	bounds := v.Bounds()
	for i, grown := range next.(*Value).Bounds() {
		if !bounds[i].Less(grown) {
			continue
		}
		bounds[i] = num.PosInf()
		for _, c := range thresholds {
			if limit := c.Const.Ext(); c.Form.Cmp(v.template.rows[i]) == 0 && !limit.Less(grown) {
				bounds[i] = domains.MinExt(bounds[i], limit)
			}
		}
	}
	return v.template.Abstract(bounds)
}

// Narrow lowers each wanted bound of an inductive value that is above the one in since. The new
// bound is the most that the row has at the entry, or gets by an iteration that raises it. That is
// inductive too, since other iterations keep any bound; plain narrowing would be stuck on them.
// Raised returns that maximum, which matters only from floor up to ceiling.
func (v *Value) Narrow(since, entry *Value, raised func(row domains.Form, floor, ceiling num.Ext) num.Ext) *Value {
	t, bounds, before, floors := v.template, v.Bounds(), since.Bounds(), entry.Bounds()
	for i, row := range t.rows {
		ceiling := domains.MinExt(bounds[i], t.hints[i].Ceiling)
		if !t.hints[i].Wanted || !before[i].Less(bounds[i]) || !floors[i].Less(ceiling) {
			continue
		}
		if found := raised(row, floors[i], ceiling); found.IsFinite() && found.Less(ceiling) {
			bounds[i] = found
		}
	}
	if slices.EqualFunc(bounds, v.Bounds(), num.Ext.Eq) {
		return v
	}
	return t.Abstract(bounds)
}
