// Package transformers has what the ways to compute α share. α(φ) is the least value of a domain
// that includes every model of φ; the best transformer of a block of code is α of its formula.
//
// The methods are in the packages symba, stalmarck and bilateral, and alpha chooses among them.
package transformers

import (
	"slices"

	"github.com/pincer/pincer/internal/domains"
	"github.com/pincer/pincer/internal/solver/backend"
	"github.com/pincer/pincer/internal/solver/budget"
	"github.com/pincer/pincer/internal/solver/sat"
	"github.com/pincer/pincer/internal/solver/term"
)

// Problem asks for α of a formula.
type Problem struct {
	Store *term.Store
	// Solver gets Formula as assumptions, so it can serve many problems.
	Solver backend.Checker
	// The formula is the conjunction of these, and of what the solver has asserted.
	Formula, Asserted []term.Term
	Dims              []term.Term // the number or bit-vector that each dimension stands for
	Budget            *budget.Budget
}

// Result encloses α.
type Result struct {
	// Lower is included in α. It is not a sound answer unless Met is set.
	Lower domains.Value
	// Upper includes α, wherever the work stopped.
	Upper domains.Value
	// Met reports that the two are equal, so that Upper is known to be α itself.
	Met bool
}

// Features returns what occurs in the formula or the dimensions.
func (p *Problem) Features() term.Features {
	var features term.Features
	for _, t := range slices.Concat(p.Formula, p.Dims) {
		features |= p.Store.Features(t)
	}
	return features
}

// Space returns the space that the sorts of the dimensions call for.
func (p *Problem) Space() domains.Space {
	space := domains.Space{Dims: make([]domains.Dim, len(p.Dims))}
	for d, t := range p.Dims {
		space.Dims[d] = DimOf(p.Store.Sort(t))
	}
	return space
}

// Within returns the same problem with a budget of at most so many of its steps.
func (p Problem) Within(steps int64) *Problem {
	p.Budget = p.Budget.Sub(steps)
	return &p
}

// Escape looks for a model that violates one of cs. Unsat means that the formula implies them.
func (p *Problem) Escape(cs ...domains.Constraint) sat.Status {
	outside := p.Store.Not(Encode(p.Store, p.Dims, cs...))
	switch {
	case outside == term.False:
		return sat.Unsat
	case p.Budget.Exhausted():
		return sat.Unknown
	}
	return p.Solver.Check(p.Budget, append(slices.Clip(p.Formula), outside)...)
}

// Metered returns v in a copy of its domain whose operations count against the budget.
func (p *Problem) Metered(v domains.Value) domains.Value {
	return v.Extend(domains.Space{Dims: v.Space().Dims, Meter: p.Budget}, nil)
}
