package invariant

import (
	"github.com/pincer/pincer/internal/domains"
	"github.com/pincer/pincer/internal/solver/budget"
	"github.com/pincer/pincer/internal/solver/num"
	"github.com/pincer/pincer/internal/solver/optimize"
	"github.com/pincer/pincer/internal/solver/smt"
	"github.com/pincer/pincer/internal/solver/term"
	"github.com/pincer/pincer/internal/transformers/block"
)

// An edge is a set of paths into a cut point.
type edge struct {
	f      *block.Formula
	budget *budget.Budget
	// patience is the number of steps for one query.
	patience int64
	// given says that one of the paths is taken, under the invariants supposed so far.
	given []term.Term
	// dims are the template's dimensions as the paths deliver them.
	dims []block.Dim
	// back is set if the states depend on those of the cut point itself, so that they need widening.
	back bool
}

// A state is what is supposed to hold at a cut point, while that is being sought.
type state interface {
	predicate() block.Predicate
	// absorb grows the state toward what the edge delivers, and reports whether
	// it did. If not, the state includes all of that.
	absorb(e edge) bool
	// narrow shrinks an inductive state to one that still is, and reports whether
	// it did. Stale says that the entry may deliver less than it used to.
	narrow(entry, latch edge, stale bool) bool
	// best reports whether each transformer so far is known to have been the best one.
	best() bool
}

// also returns the edge, restricted by more conditions.
func (e edge) also(conditions ...term.Term) edge {
	e.given = append(e.given[:len(e.given):len(e.given)], conditions...)
	return e
}

func (e edge) check() smt.Status { return e.f.Check(e.budget.Sub(e.patience), e.given...) }

// escape looks for a state that the edge delivers and that breaks p.
func (e edge) escape(p block.Predicate) smt.Status {
	return e.also(e.f.Store.Not(e.f.Relation(block.Relation{Dims: e.dims, Predicate: p}))).check()
}

// point returns the state of the last model.
func (e edge) point() []num.Int {
	model := e.f.Model()
	point := make([]num.Int, len(e.dims))
	for i := range point {
		point[i] = model.Int(e.f.Dim(e.dims[i]))
	}
	return point
}

// A goal is a form whose maximum matters only between floor and ceiling.
type goal struct {
	form           domains.Form
	floor, ceiling num.Ext
}

// maximize returns for each goal an upper bound that is no less than its floor,
// or else its ceiling or more; and whether they are all the least ones.
func (e edge) maximize(goals []goal) (bounds []num.Ext, exact bool) {
	objectives := make([]optimize.Objective, len(goals))
	for i := range goals {
		g := &goals[i]
		objectives[i] = optimize.Objective{Term: e.f.Form(g.form, e.dims), Floor: &g.floor, Ceiling: &g.ceiling}
	}
	result := optimize.Box(e.budget.Sub(4*e.patience), e.f.Solver(), objectives, optimize.Options{Assumptions: e.given})
	for i, g := range goals {
		bound := g.floor
		if result.Status != smt.Unsat && bound.Less(result.Bounds[i].Upper) {
			bound = result.Bounds[i].Upper
		}
		bounds = append(bounds, bound)
	}
	return bounds, result.Status != smt.Unknown
}
