package nonlinear

import (
	"slices"

	"github.com/pincer/pincer/internal/solver/num"
	"github.com/pincer/pincer/internal/solver/term"
)

const (
	maxStretch = 32   // the values that one stretch may add to a range
	maxValues  = 4096 // the cases of one variable
)

// A domain is the values of one variable that have cases: a range of integers, and single values
// that models have asked for and that lie too far away to stretch to.
type domain struct {
	variable  term.Term
	products  []product // with the variable on the left
	values    []num.Rat
	low, high num.Rat
	bounds    interval // the true ones, in the current query
	stretches int64
}

// open takes the true bounds for a query, and returns the new values. The first range is [−1, 1],
// moved inside them.
func (d *domain) open(bounds interval) []num.Rat {
	d.bounds = bounds
	centre := bounds.simplest()
	if d.values != nil {
		return d.addValue(centre)
	}
	d.low, d.high = centre.Floor().Rat(), centre.Floor().Rat()
	return slices.Concat(d.addValue(d.low), d.addValue(centre), d.extend(-1, 1), d.extend(1, 1))
}

func (d *domain) addValue(v num.Rat) []num.Rat {
	if len(d.values) >= maxValues || tooLong(v) || slices.ContainsFunc(d.values, v.Eq) {
		return nil
	}
	d.values = append(d.values, v)
	return []num.Rat{v}
}

func (d *domain) edge(side int) *num.Rat {
	if side < 0 {
		return &d.low
	}
	return &d.high
}

// extend moves one end of the range by up to n, within the true bounds.
func (d *domain) extend(side int, n int64) (added []num.Rat) {
	for edge := d.edge(side); n > 0 && len(d.values) < maxValues; n-- {
		next := edge.Add(num.R(int64(side)))
		if !d.bounds.contains(next) {
			break
		}
		*edge, added = next, append(added, d.addValue(next)...)
	}
	return added
}

// overshoot returns how much further than needed to stretch: the first time to a near true bound,
// and later a little more each time.
func (d *domain) overshoot(side int) int64 {
	d.stretches++
	bound := d.bounds.high
	if side < 0 {
		bound = d.bounds.low
	}
	if bound.IsFinite() && bound.Val.Sub(*d.edge(side)).Abs().Less(num.R(maxStretch/4)) {
		return maxStretch
	}
	return min(d.stretches/2, maxStretch)
}

func (d *domain) stretchTo(side int, v num.Rat) []num.Rat {
	gap, ok := v.Sub(*d.edge(side)).Mul(num.R(int64(side))).Ceil().Int64()
	if !ok || gap > maxStretch || gap < 1 {
		gap = 1
	}
	return append(d.extend(side, gap+d.overshoot(side)), d.addValue(v)...)
}

func (d *domain) stretchBlindly(side int) []num.Rat {
	return d.extend(side, 1+max(d.overshoot(side), min(int64(len(d.values)/2), 8*maxStretch)))
}

// limit returns the formula that keeps the variable from passing one end of the range, other than
// to a single value. A real variable is kept at its values by the upper limit alone.
func (d *domain) limit(s *term.Store, side int) term.Term {
	within := s.AtLeast(d.variable, d.low)
	if side > 0 {
		if s.Sort(d.variable) == term.Real {
			return d.atValue(s, func(num.Rat) bool { return true })
		}
		within = s.AtMost(d.variable, d.high)
	}
	return s.Or(within, d.atValue(s, func(v num.Rat) bool { return v.Cmp(*d.edge(side)) == side }))
}

// atValue returns the formula for the variable having one of the chosen values.
func (d *domain) atValue(s *term.Store, chosen func(num.Rat) bool) term.Term {
	var cases []term.Term
	for _, v := range d.values {
		if chosen(v) {
			cases = append(cases, s.Compare(term.Eq, d.variable, v))
		}
	}
	return s.Or(cases...)
}

// distance returns a variable, and a formula that makes it at least the distance from the range.
func (d *domain) distance(s *term.Store) (distance, definition term.Term) {
	distance = s.Fresh("distance", term.Real)
	return distance, s.And(s.AtLeast(distance, num.Rat{}),
		s.AtLeast(s.Add(d.variable, distance), d.low), s.AtMost(s.Sub(d.variable, distance), d.high))
}
