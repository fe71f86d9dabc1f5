// Package symba computes α from below: it raises a value by models until none lies outside.
// Templates are filled in by SYMBA's optimization, polyhedra are hulls of generalized models, and
// affine relations are joins of models.
package symba

import (
	"slices"

	"github.com/pincer/pincer/internal/domains"
	"github.com/pincer/pincer/internal/domains/polyhedra"
	"github.com/pincer/pincer/internal/domains/tcm"
	"github.com/pincer/pincer/internal/solver/optimize"
	"github.com/pincer/pincer/internal/solver/sat"
	"github.com/pincer/pincer/internal/solver/smt"
	"github.com/pincer/pincer/internal/transformers"
)

// Templates maximizes all rows of a template together, starting from the bounds of lower.
// Rows whose maximum is found before the budget runs out keep it.
func Templates(p *transformers.Problem, solver *smt.Solver, lower *tcm.Value) transformers.Result {
	template, lows := lower.Template(), lower.Bounds()
	var objectives []optimize.Objective
	var open []int
	for i, row := range template.Rows() {
		if floor, ceiling := lows[i], template.Ceiling(i); floor.Less(ceiling) {
			objectives = append(objectives, optimize.Objective{Term: transformers.Sum(p.Store, p.Dims, row), Floor: &floor, Ceiling: &ceiling})
			open = append(open, i)
		}
	}
	unchanged := transformers.Result{Lower: lower, Upper: lower, Met: true}
	if len(open) == 0 && !lower.IsBottom() {
		return unchanged
	}
	box, highs := optimize.Box(p.Budget, solver, objectives, optimize.Options{Assumptions: p.Formula}), slices.Clone(lows)
	for n, i := range open {
		lows[i], highs[i] = box.Bounds[n].Lower, box.Bounds[n].Upper
	}
	switch best := template.Abstract(highs); {
	case box.Status == sat.Unsat:
		return unchanged
	case box.Status == sat.Sat:
		return transformers.Result{Lower: best, Upper: best, Met: true}
	case !box.Feasible:
		return transformers.Result{Lower: lower, Upper: template.Value(highs)}
	}
	return transformers.Result{Lower: template.Abstract(lows), Upper: template.Value(highs)}
}

// Polyhedra takes the hull of the regions around models. Over the reals that is α. Over the
// integers a region has corners that are no models, so the hull is only an upper value, and the
// lower one is made of the models themselves; if rough is set, it is not raised at all.
func Polyhedra(p *transformers.Problem, lower *polyhedra.Polyhedron, rough bool) transformers.Result {
	top := lower.Top()
	result := transformers.Result{Lower: lower, Upper: top}
	cover := p.Metered(lower).(*polyhedra.Polyhedron)
	core, space := domains.Value(cover), cover.Space()
	for !p.Budget.Exhausted() {
		status := p.Escape(cover.Constraints()...)
		if status == sat.Unsat {
			result.Upper = cover.Project(top)
		}
		if status != sat.Sat {
			break
		}
		sample := p.Sample(space)
		if cover = sample.Cover(cover, rough); !rough {
			if raised, exact := sample.Raise(core); exact && !p.Budget.Exhausted() {
				core = raised
			}
		}
	}
	result.Lower = core.Project(top)
	result.Met = result.Upper.Leq(result.Lower)
	return result
}
