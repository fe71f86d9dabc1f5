package ranking

import (
	"slices"

	"github.com/pincer/pincer/internal/domains"
	"github.com/pincer/pincer/internal/solver/maxsmt"
	"github.com/pincer/pincer/internal/solver/nonlinear"
	"github.com/pincer/pincer/internal/solver/num"
	"github.com/pincer/pincer/internal/solver/term"
	"github.com/pincer/pincer/internal/tuning"
)

// A jointProblem has a component and a supporting invariant as unknowns. As the invariant is a
// premise, Farkas' lemma multiplies its coefficients by further unknowns.
type jointProblem struct {
	farkas
	solver    *nonlinear.Solver
	component []template
	// invariant ≥ 0 holds at the loop's head. It is nil in a recursion.
	invariant template
}

// atLeastUnder is like atLeast, for the part of the path where the invariant holds.
func (j jointProblem) atLeastUnder(p path, t template, least int64) term.Term {
	if j.invariant == nil {
		return j.atLeast(p, t, least)
	}
	multiplier := j.s.Fresh("u", term.Int)
	j.solver.Assert(j.s.And(j.s.AtLeast(multiplier, num.Rat{}), j.s.AtMost(multiplier, num.R(tuning.Multiplier))))
	return j.atLeast(p, j.plus(t, j.s.Neg(multiplier), j.invariant), least)
}

// excludes returns that the invariant holds nowhere on a path.
func (j jointProblem) excludes(p path) term.Term {
	if j.invariant == nil {
		return term.False
	}
	return j.atLeast(p, j.minus(nil, j.invariant), 1)
}

// joint adds a component and an invariant that support each other, and reports whether they
// remove anything. Invariance is hard, and so is that the component does not rise. If soft is
// set, it need only be positive or only fall: such a quasi-ranking function still splits a path,
// and removes a part. Otherwise a whole path has to go.
func (y *synthesis) joint(soft bool) bool {
	s := term.NewStore()
	j := jointProblem{farkas: farkas{s}, solver: nonlinear.New(s)}
	j.component = y.component(j.farkas)
	if len(y.entries) > 0 && len(y.Supports) < tuning.Supports {
		j.invariant = j.unknown(len(y.places[0]))
		for _, p := range y.entries {
			j.solver.Assert(j.atLeast(p, j.after(j.invariant, p), 0))
		}
		for _, p := range y.all {
			j.solver.Assert(s.Or(j.excludes(p), j.atLeastUnder(p, j.after(j.invariant, p), 0)))
		}
	}
	var softs []maxsmt.Soft
	var progress []term.Term
	for _, p := range y.left {
		old := j.component[p.from]
		drop, excluded := j.minus(old, j.after(j.component[p.to], p)), j.excludes(p)
		positive, falls := j.atLeastUnder(p, old, 1), j.atLeastUnder(p, drop, 1)
		j.solver.Assert(s.Or(excluded, falls, j.atLeastUnder(p, drop, 0)))
		whole := s.Or(excluded, s.And(positive, falls))
		if progress = append(progress, whole); !soft {
			continue
		}
		softs = append(softs, maxsmt.Soft{Formula: whole, Weight: num.R(tuning.WholeWeight)},
			maxsmt.Soft{Formula: s.Or(excluded, positive), Weight: num.R(1)}, maxsmt.Soft{Formula: s.Or(excluded, falls), Weight: num.R(1)})
		// That one known point goes keeps a constant, which is positive too, from being the answer.
		if point, _ := y.point(p); point != nil {
			progress = append(progress, s.And(s.AtLeast(j.at(old, point), num.R(1)), s.AtLeast(j.at(drop, point), num.R(1))))
			if j.invariant != nil {
				progress = append(progress, s.AtMost(j.at(j.invariant, point), num.R(-1)))
			}
		}
	}
	j.solver.Assert(s.Or(progress...))
	model := j.solver.Minimize(y.budget.Sub(2*tuning.RankQuerySteps), softs).Model
	if model == nil {
		return false
	}
	if j.invariant != nil {
		y.support(values(model, []template{j.invariant})[0].AtLeast(0))
	}
	y.add(values(model, j.component))
	return true
}

// support takes an invariant as given from now on.
func (y *synthesis) support(invariant domains.Constraint) {
	if invariant.IsTrue() {
		return
	}
	invariant = domains.Integers(len(y.places[0])).Tighten(invariant)
	y.Supports = append(y.Supports, invariant)
	restricted := func(paths []path) []path {
		paths = slices.Clone(paths)
		for i, p := range paths {
			paths[i] = p.with(invariant)
		}
		return y.feasible(paths...)
	}
	y.all, y.left = restricted(y.all), restricted(y.left)
}
