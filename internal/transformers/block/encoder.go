package block

import (
	"slices"

	"github.com/pincer/pincer/internal/cfg"
	"github.com/pincer/pincer/internal/domains"
	"github.com/pincer/pincer/internal/solver/num/interval"
	"github.com/pincer/pincer/internal/transformers/ranges"
)

// A Summary is what holds whenever a function returns, for any arguments. It can be stored as JSON.
type Summary struct {
	Params  int
	Returns bool
	Results []interval.Interval
	// The predicate's dimensions are the parameters, the results, and then these products of parameters.
	domains.Predicate
	Products [][]int `json:",omitempty"`
	Best     bool    `json:"-"`
}

// Over returns the summary as a relation, given the dimensions of the parameters and then the results.
func (s *Summary) Over(ports []Dim) Relation {
	for _, factors := range s.Products {
		ports = append(ports, Product(ValuesOf(domains.Select(ports, factors))...))
	}
	return Relation{Dims: ports, Predicate: s.Predicate}
}

// Summaries returns the summary of a function, or nil. It may be nil itself.
type Summaries func(*cfg.Function) *Summary

// Of returns the summary of f, or nil.
func (all Summaries) Of(f *cfg.Function) *Summary {
	if all == nil {
		return nil
	}
	return all(f)
}

// Ranges returns those of the results of f, or nil if they are not known, and whether f may return.
func (all Summaries) Ranges(f *cfg.Function) (results []interval.Interval, returns bool) {
	if s := all.Of(f); s != nil {
		return s.Results, s.Returns
	}
	return nil, true
}

// An Encoder makes the formulas of one function, which take as given what has been proved of
// it so far. That never changes: to learn more is to make another encoder.
type Encoder struct {
	F      *cfg.Function
	Ranges *ranges.Ranges
	// Entry holds on entry. Its dimensions are the parameters.
	Entry domains.Predicate
	// Invariants holds those of each loop, by its index.
	Invariants [][]Relation
	Callees    Summaries

	*index
}

// NewEncoder returns an encoder of f that knows only the given ranges.
func NewEncoder(f *cfg.Function, r *ranges.Ranges) *Encoder {
	return &Encoder{F: f, Ranges: r, Invariants: make([][]Relation, len(f.Loops)), index: &index{}}
}

// Analyze returns an encoder of f that knows its callees, and the ranges that follow from them and from those of some parameters.
func Analyze(f *cfg.Function, callees Summaries, params map[cfg.Value]interval.Interval) *Encoder {
	e := NewEncoder(f, ranges.Analyze(f, ranges.Givens{Values: params, Callee: callees.Ranges}))
	e.Callees = callees
	return e
}

// Calling returns an encoder that goes by other summaries, and has the same ranges.
func (e *Encoder) Calling(callees Summaries) *Encoder {
	other := *e
	other.Callees, other.index = callees, &index{}
	return &other
}

// Given returns an encoder that has other entry facts, and the same ranges.
func (e *Encoder) Given(entry domains.Predicate) *Encoder {
	other := *e
	other.Entry = entry
	return &other
}

// With returns an encoder that knows further invariants, by loop, and has the same ranges.
func (e *Encoder) With(invariants [][]Relation) *Encoder {
	more := *e
	more.Invariants = slices.Clone(e.Invariants)
	for i, relations := range invariants {
		more.Invariants[i] = append(slices.Clip(e.Invariants[i]), relations...)
	}
	return &more
}

// Tighten is like Refresh, but returns e itself if the entry facts and invariants narrow no range.
func (e *Encoder) Tighten() *Encoder {
	for v, r := range e.bounds() {
		if !r.Includes(e.Ranges.Of(v)) {
			return e.Refresh()
		}
	}
	return e
}

// Refresh returns an encoder whose ranges are computed anew from all that e knows. They only ever
// narrow, though widening is not monotone. So what was proved under earlier ones follows from the last.
func (e *Encoder) Refresh() *Encoder {
	other := *e
	other.Ranges = ranges.Analyze(e.F, ranges.Givens{Values: e.bounds(), Callee: e.Callees.Ranges})
	return &other
}

// bounds returns what is known of the ranges of the parameters and of the loops' phis.
func (e *Encoder) bounds() map[cfg.Value]interval.Interval {
	bounds := map[cfg.Value]interval.Interval{}
	for i := range e.F.Params {
		bounds[e.F.Param(i)] = e.Entry.Range(i, e.Ranges.Of(e.F.Param(i)))
	}
	for _, loop := range e.F.Loops {
		for _, phi := range e.F.Phis(loop.Head) {
			bounds[phi] = e.Ranges.Of(phi)
			for _, r := range e.Invariants[loop.Index] {
				if d := slices.Index(r.Dims, Dim{Value: phi}); d >= 0 {
					bounds[phi] = r.Range(d, bounds[phi])
				}
			}
		}
	}
	return bounds
}

// Params returns the dimensions of the function's parameters.
func (e *Encoder) Params() []Dim {
	dims := make([]Dim, len(e.F.Params))
	for i := range dims {
		dims[i].Value = e.F.Param(i)
	}
	return dims
}

func (e *Encoder) entryRelation() Relation { return Relation{Dims: e.Params(), Predicate: e.Entry} }

// Ports returns the dimensions of the parameters and then the results, at the function's exit.
func (e *Encoder) Ports() []Dim { return append(e.Params(), Dims(e.F.Exit.Results)...) }
