package symba

import (
	"math/rand/v2"
	"slices"

	"github.com/pincer/pincer/internal/domains"
	"github.com/pincer/pincer/internal/solver/num"
	"github.com/pincer/pincer/internal/solver/sat"
	"github.com/pincer/pincer/internal/solver/term"
	"github.com/pincer/pincer/internal/transformers"
	"github.com/pincer/pincer/internal/tuning"
)

// Affine joins models to an affine relation until none lies outside. If it is cut short, the
// upper value is top.
func Affine(p *transformers.Problem, lower domains.Value) transformers.Result {
	lower = guess(p, lower)
	for {
		switch p.Escape(lower.Constraints()...) {
		case sat.Unsat:
			return transformers.Result{Lower: lower, Upper: lower, Met: true}
		case sat.Unknown:
			return transformers.Result{Lower: lower, Upper: lower.Top()}
		}
		lower, _ = join(p, lower, p.Solver.Model())
	}
}

// join returns v with the point of a model, and whether that is new.
func join(p *transformers.Problem, v domains.Value, model *term.Model) (domains.Value, bool) {
	p.Budget.Spend(int64(len(p.Dims) * (8 + len(p.Dims))))
	point := v.Top().Assume(p.Point(model).Constraints()...)
	if point.Leq(v) {
		return v, false
	}
	return v.Join(point), true
}

// guess joins the models that it finds among pseudo-random assignments. Those are in general
// position, so a few of them go further than many of the solver's, which differ in single bits.
func guess(p *transformers.Problem, v domains.Value) domains.Value {
	formula, random := p.Store.And(slices.Concat(p.Formula, p.Asserted)...), rand.New(rand.NewPCG(1, 1))
	var vars []term.Term
	size := int64(0)
	p.Store.Walk(func(t term.Term) {
		if size++; p.Store.Kind(t) == term.Var {
			vars = append(vars, t)
		}
	}, append([]term.Term{formula}, p.Dims...)...)
	for idle := 0; idle < tuning.IdleGuesses && p.Budget.Spend(8*size); idle++ {
		model := p.Store.NewModel()
		for _, x := range vars {
			value := num.I(int64(random.Uint64()) >> (idle % 2 * random.IntN(64)))
			if sort := p.Store.Sort(x); sort.IsBitVec() {
				value = value.Wrap(sort.Width(), false)
			} else if sort == term.Bool {
				value = value.Wrap(1, false)
			}
			model.Set(x, value.Rat())
		}
		if grew := false; model.Holds(formula) {
			if v, grew = join(p, v, model); grew {
				idle = -1
			}
		}
	}
	return v
}
