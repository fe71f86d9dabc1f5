// Package ranking proves that loops and recursions end, and finds runs that show that they do not.
//
// The paths of one iteration are taken from the block formula one at a time, as
// polyhedra: a candidate ranking function is made for the paths so far, and a
// query either confirms it or gives a path that it fails on. Farkas' lemma turns
// "this function falls on that path" into constraints on its coefficients.
//
// Where that is not enough, a ranking function and a supporting invariant are
// sought together as MaxSMT over polynomials, after Larraz, Oliveras,
// Rodríguez-Carbonell and Rubio.
package ranking

import (
	"slices"

	"github.com/pincer/pincer/internal/cfg"
	"github.com/pincer/pincer/internal/domains"
	"github.com/pincer/pincer/internal/solver/term"
	"github.com/pincer/pincer/internal/transformers/block"
	"github.com/pincer/pincer/internal/transformers/linear"
)

// A Cell is a set of states at one place, on which each component is affine.
type Cell struct {
	Place int
	Guard []domains.Constraint
}

// A Ranking is a tuple of functions of the state that falls lexicographically with
// each step, where a component that is negative counts as 0. Dimensions are those
// of a place's state.
type Ranking struct {
	// Domain and one of the Cells hold wherever a step starts. A step that ends
	// elsewhere is therefore the last, and need not make the tuple fall.
	Domain []domains.Constraint
	Cells  []Cell
	// Components has one function for each cell in each component.
	Components [][]linear.Expr
	// Supports are invariants of the loop that the ranking rests on.
	Supports []domains.Constraint
}

// Falls returns that the ranking falls with a step, in a formula of any encoding.
func (r *Ranking) Falls(f *block.Formula, step Step) term.Term {
	s, dims := f.Store, block.Dims(step.Values())
	next := make([]linear.Expr, len(step.After))
	for i := range next {
		next[i].Form = domains.Var(len(step.Before) + i)
	}
	holds := func(c domains.Constraint) term.Term { return f.Constraint(c, dims) }
	var starts, conditions []term.Term
	for i, from := range r.Cells {
		if from.Place != step.From {
			continue
		}
		inside := f.All(slices.Concat(r.Domain, from.Guard), dims)
		starts = append(starts, inside)
		for j, to := range r.Cells {
			if to.Place != step.To {
				continue
			}
			falls := term.False
			for _, component := range slices.Backward(r.Components) {
				old, now := component[i], component[j].Of(next)
				drops := s.And(holds(old.AtLeast(1)), holds(old.Minus(now).AtLeast(1)))
				falls = s.Or(drops, s.And(s.Or(holds(now.AtMost(0)), holds(old.Minus(now).AtLeast(0))), falls))
			}
			arrives := f.All(slices.Concat(r.Domain, to.Guard), block.Dims(step.After))
			conditions = append(conditions, s.Implies(s.And(inside, arrives), falls))
		}
	}
	return s.And(append(conditions, s.Or(starts...))...)
}

// A Step is a way from one place to the next: an iteration of a loop, or a recursive call.
type Step struct {
	E *block.Encoder
	// At is where the step ends.
	At       cfg.Point
	From, To int
	// Before and After hold the state of those two places.
	Before, After []cfg.Value
}

// Values returns the state before the step, and then that after it.
func (s Step) Values() []cfg.Value { return slices.Concat(s.Before, s.After) }
