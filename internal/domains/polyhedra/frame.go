package polyhedra

import (
	"slices"

	"github.com/pincer/pincer/internal/domains"
	"github.com/pincer/pincer/internal/solver/num"
	"github.com/pincer/pincer/internal/tuning"
)

// frame gives coordinates to the cones that stand for polyhedra. Coordinate 0 is the divisor of a
// point, and 0 in a direction; the dimensions follow. With strict inequalities there is a last
// coordinate ε between 0 and 1: f < k becomes f + ε ≤ k, and the points are those with ε > 0.
type frame struct {
	space  domains.Space
	dims   []int
	strict bool
}

func frameOf(space domains.Space, cs []domains.Constraint) frame {
	strict := slices.ContainsFunc(cs, func(c domains.Constraint) bool { return c.Op == domains.LT })
	return frame{space, domains.Support(domains.Forms(cs)...), strict}
}

func (f frame) size() int {
	if f.strict {
		return len(f.dims) + 2
	}
	return len(f.dims) + 1
}

// generators returns the generators of a non-empty polyhedron, if they are within the limits.
func (f frame) generators(cs []domains.Constraint) (cone, bool) {
	n := f.size()
	if len(f.dims) > tuning.HullDims {
		return cone{}, false
	}
	c := cone{rays: []vector{unit(n, 0)}}
	if f.strict {
		c.rays = []vector{unit(n, n-1), mix(num.I(1), unit(n, 0), num.I(-1), unit(n, n-1))}
	}
	// Relations come before the bounds of single dimensions, whose box alone has 2^n vertices.
	for _, k := range slices.Backward(cs) {
		v := make(vector, n)
		v[0] = k.Const
		for _, t := range k.Form {
			at, _ := slices.BinarySearch(f.dims, t.Dim)
			v[1+at] = t.Coef.Neg()
		}
		if k.Op == domains.LT {
			v[n-1] = num.I(-1)
		}
		if k.Op == domains.EQ {
			c.lines = append(c.lines, v)
		} else {
			c.rays = append(c.rays, v)
		}
	}
	return c.dual(n, f.space.Meter)
}

// constraints returns the constraints of what generators span, if they are within the limits.
func (f frame) constraints(generators cone) ([]domains.Constraint, bool) {
	c, ok := generators.dual(f.size(), f.space.Meter)
	var cs []domains.Constraint
	for i, v := range slices.Concat(c.lines, c.rays) {
		k := domains.Constraint{Const: v[0]}
		for at, d := range f.dims {
			if !v[1+at].IsZero() {
				k.Form = append(k.Form, domains.Term{Dim: d, Coef: v[1+at].Neg()})
			}
		}
		switch {
		case i < len(c.lines):
			k.Op = domains.EQ
		case f.strict && v[len(v)-1].Sign() > 0:
			continue // ε ≥ 0, plus a multiple of the equalities
		case f.strict && v[len(v)-1].Sign() < 0:
			k.Op = domains.LT
		}
		cs = append(cs, k)
	}
	return cs, ok && len(cs) <= tuning.Facets && !slices.ContainsFunc(cs, unwieldy)
}

// span returns the least polyhedron that holds a and b, or with onlyDirections, that holds a and
// is unbounded wherever b is. Neither may be empty. It reports false past the size limits.
func span(space domains.Space, a, b []domains.Constraint, onlyDirections bool) ([]domains.Constraint, bool) {
	f := frameOf(space, slices.Concat(a, b))
	first, ok := f.generators(a)
	if !ok {
		return nil, false
	}
	second, ok := f.generators(b)
	if !ok {
		return nil, false
	}
	if onlyDirections {
		second.rays = slices.DeleteFunc(second.rays, func(v vector) bool { return !v[0].IsZero() })
	}
	return f.constraints(cone{slices.Concat(first.lines, second.lines), slices.Concat(first.rays, second.rays)})
}
