package pdr

import (
	"cmp"
	"slices"

	"github.com/pincer/pincer/internal/domains"
	"github.com/pincer/pincer/internal/solver/num"
	"github.com/pincer/pincer/internal/solver/smt"
	"github.com/pincer/pincer/internal/transformers/block"
	"github.com/pincer/pincer/internal/transformers/linear"
)

// generalize returns a cube that includes c, and that is excluded at a level as c is.
func (p *prover) generalize(h *head, c cube, level int) cube {
	c = p.shorten(h, c, level)
	for _, l := range slices.Backward(p.lemmas) {
		if l.head != h || !l.cube.isParallel(c) {
			continue
		}
		if core, _, status := p.excludes(h, l.cube.extrapolate(c, len(p.dims)), level); status == smt.Unsat {
			return p.shorten(h, core, level)
		}
		break
	}
	return c
}

// shorten drops the constraints that c can do without. Those with large numbers go first: they
// mostly say that nothing overflows. The others end up in one order for all cubes.
func (p *prover) shorten(h *head, c cube, level int) cube {
	slices.SortFunc(c, func(a, b domains.Constraint) int { return cmp.Or(b.Const.Abs().Cmp(a.Const.Abs()), a.Cmp(b)) })
	for _, constraint := range slices.Clone(c) {
		i := slices.IndexFunc(c, func(other domains.Constraint) bool { return other.Cmp(constraint) == 0 })
		if i < 0 {
			continue
		}
		if core, _, status := p.excludes(h, slices.Concat(c[:i], c[i+1:]), level); status == smt.Unsat {
			c = core
		}
	}
	slices.SortFunc(c, domains.Constraint.Cmp)
	return c
}

func areParallel(a, b domains.Constraint) bool {
	return a.Cmp(b) == 0 || a.Op == domains.LE && b.Op == domains.LE && a.Form.Cmp(b.Form) == 0
}

// isParallel reports whether two sorted cubes differ only in the constants of their inequalities.
func (c cube) isParallel(d cube) bool { return slices.EqualFunc(c, d, areParallel) }

// includes reports whether each constraint of c follows from one of d.
func (c cube) includes(d cube) bool {
	return !slices.ContainsFunc(c, func(a domains.Constraint) bool {
		return !slices.ContainsFunc(d, func(b domains.Constraint) bool { return areParallel(a, b) && !a.Const.Less(b.Const) })
	})
}

// extrapolate returns the union of c, a parallel cube, and all that would follow those in a
// straight line. Lemmas that trail two counters thus become one about their difference.
func (c cube) extrapolate(next cube, dims int) cube {
	rows, distance := slices.Clone(c), domains.Var(dims)
	for i, row := range c {
		rows[i].Form = row.Form.Add(distance.Scale(row.Const.Sub(next[i].Const)))
	}
	above, below, ray := linear.Sides(append(rows, domains.AtLeast(distance, num.Int{})), dims)
	for _, row := range linear.Resolve(above, below, dims) {
		if row = domains.Integers(dims).Tighten(row); len(row.Form) > 0 {
			ray = append(ray, row)
		}
	}
	return ray
}

// complement returns the relation that holds outside c. It has only the dimensions that c speaks of.
func (c cube) complement(dims []block.Dim) block.Relation {
	var p domains.Predicate
	for _, row := range c {
		if row.Op != domains.Mod {
			p.Cases = append(p.Cases, cube{domains.AtLeast(row.Form, row.Const.Add(num.I(1)))})
			continue
		}
		for k := num.I(1); k.Less(row.Modulus); k = k.Add(num.I(1)) {
			p.Cases = append(p.Cases, cube{domains.Congruent(row.Form, row.Const.Add(k), row.Modulus).Normalize()})
		}
	}
	switch len(p.Cases) {
	case 0:
		p.Facts = cube{domains.False()}
	case 1:
		p = domains.Predicate{Facts: p.Cases[0]}
	}
	support := domains.Support(domains.Forms(c)...)
	return block.Relation{Dims: domains.Select(dims, support), Predicate: p.Rename(func(d int) int { return slices.Index(support, d) })}
}
