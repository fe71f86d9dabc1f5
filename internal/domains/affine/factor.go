package affine

import (
	"slices"

	"github.com/pincer/pincer/internal/domains"
	"github.com/pincer/pincer/internal/solver/num"
	"github.com/pincer/pincer/internal/tuning"
)

// A GridFactor is a grid as a [domains.Element]. It states all of the grid's equalities, and
// those congruences that are asked for, as they are hard on a solver.
type GridFactor struct {
	// Congruences asks for those between dimensions, and Strided for those of particular forms.
	Congruences bool
	Strided     []domains.Form

	grid  Grid
	facts []domains.Constraint
}

// Facts implements [domains.Element].
func (f GridFactor) Facts() []domains.Constraint { return f.facts }

// Include implements [domains.Element].
func (f GridFactor) Include(p domains.Point) domains.Element {
	point := make([]num.Int, len(p))
	for d, x := range p {
		point[d] = x.Num()
	}
	if f.grid.steps = slices.Clone(f.grid.steps); !f.grid.AddPoint(point) {
		return f
	}
	useful := func(m num.Int) bool {
		return num.I(1).Less(m) && (m.Less(num.I(tuning.Modulus)) || f.Congruences && m.OnesCount() == 1)
	}
	if f.Congruences {
		f.facts = slices.DeleteFunc(f.grid.Constraints(), func(c domains.Constraint) bool {
			return c.Op == domains.Mod && (len(c.Form) == 1 || !useful(c.Modulus))
		})
	} else {
		f.facts = f.grid.Equalities()
	}
	for _, form := range f.Strided {
		if offset, stride := f.grid.Stride(form); useful(stride) {
			f.facts = append(f.facts, domains.Congruent(form, offset, stride))
		}
	}
	return f
}

// Solutions returns the least relation that has all integer solutions of the equalities among
// the facts of a grid. That says more than the same equations do modulo a power of two.
func Solutions(space domains.Space, facts []domains.Constraint) domains.Value {
	top, g := Top(space), wholeGrid(len(space.Dims))
	for _, c := range facts {
		if c.IsFalse() {
			return top.Bottom()
		} else if c.Op == domains.EQ {
			g.restrict(c)
		}
	}
	all := top.Bottom()
	for _, step := range append(g.steps, make(vector, len(g.origin))) {
		var point domains.Point
		for d := range step {
			point = append(point, g.origin[d].Add(step[d]).Rat())
		}
		if step != nil {
			all = all.Join(top.Assume(point.Constraints()...))
		}
	}
	return all
}
