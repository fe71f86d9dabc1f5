// Package polyhedra is the domain of convex polyhedra with exact coefficients and strict
// inequalities.
//
// A polyhedron is kept as constraints, split into factors that share no dimension. Tests use
// linear programming, projection Fourier–Motzkin elimination, and only the hull needs generators.
// Constraints over integer dimensions are tightened one at a time, so a result may hold fewer
// rational points than the exact one, but never fewer integer points.
package polyhedra

import (
	"slices"

	"github.com/pincer/pincer/internal/domains"
	"github.com/pincer/pincer/internal/domains/lp"
	"github.com/pincer/pincer/internal/solver/num"
	"github.com/pincer/pincer/internal/tuning"
)

func unwieldy(c domains.Constraint) bool {
	return slices.ContainsFunc(c.Form, func(t domains.Term) bool { return t.Coef.BitLen() > tuning.CoefBits })
}

// Polyhedron is the set of points that satisfy some linear equalities and inequalities.
type Polyhedron struct {
	space   domains.Space
	factors []*factor
	empty   bool
	minimal *Polyhedron // the result of Minimize, once it is known
}

// factor is a satisfiable, connected set of constraints. Polyhedra share the factors that an
// operation leaves alone.
type factor struct {
	cs      []domains.Constraint // as Space.Simplify returns them
	dims    []int
	system  *lp.System
	minimal bool
}

func (f *factor) program(space domains.Space) *lp.System {
	if f.system == nil {
		f.system = lp.New(space, f.cs)
	}
	return f.system
}

func (f *factor) has(d int) bool {
	_, found := slices.BinarySearch(f.dims, d)
	return found
}

func (f *factor) touches(dims []int) bool { return slices.ContainsFunc(dims, f.has) }

func constraintsOf(factors []*factor) []domains.Constraint {
	var cs []domains.Constraint
	for _, f := range factors {
		cs = append(cs, f.cs...)
	}
	return cs
}

// Top returns the whole space.
func Top(space domains.Space) *Polyhedron { return &Polyhedron{space: space} }

// New returns the polyhedron of the equalities and inequalities among cs.
func New(space domains.Space, cs ...domains.Constraint) *Polyhedron { return build(space, nil, cs) }

func bottom(space domains.Space) *Polyhedron { return &Polyhedron{space: space, empty: true} }

// build returns the product of factors with constraints over other dimensions.
func build(space domains.Space, factors []*factor, cs []domains.Constraint) *Polyhedron {
	cs, ok := space.Simplify(cs)
	if !ok {
		return bottom(space)
	}
	factors = slices.Clone(factors)
	for _, group := range domains.Components(domains.Forms(cs)) {
		f := &factor{cs: domains.Select(cs, group)}
		f.dims = domains.Support(domains.Forms(f.cs)...)
		f.minimal = len(f.dims) == 1 || len(f.cs) == 1
		if !f.minimal && !f.program(space).Feasible() {
			return bottom(space)
		}
		factors = append(factors, f)
	}
	slices.SortFunc(factors, func(a, b *factor) int { return a.dims[0] - b.dims[0] })
	return &Polyhedron{space: space, factors: factors}
}

// split separates the factors that have one of dims from the rest.
func (p *Polyhedron) split(dims []int) (touched, rest []*factor) {
	p.space.Meter.Spend(int64(len(p.factors)))
	for _, f := range p.factors {
		if f.touches(dims) {
			touched = append(touched, f)
		} else {
			rest = append(rest, f)
		}
	}
	return touched, rest
}

// Max returns the supremum of f, rounded down if f takes only integer values.
func (p *Polyhedron) Max(f domains.Form) num.Ext {
	if p.empty {
		return num.NegInf()
	}
	f, scale := f.Primitive()
	var sum num.Ext
	touched, _ := p.split(domains.Support(f))
	left := len(f)
	for _, k := range touched {
		piece := slices.DeleteFunc(slices.Clone(f), func(t domains.Term) bool { return !k.has(t.Dim) })
		sum, left = sum.Add(k.program(p.space).Max(piece)), left-len(piece)
	}
	if left > 0 {
		return num.PosInf()
	}
	return p.space.Round(f, sum).Scale(scale.Rat())
}

// Space implements [domains.Value].
func (p *Polyhedron) Space() domains.Space { return p.space }

// Top implements [domains.Value].
func (p *Polyhedron) Top() domains.Value { return Top(p.space) }

// Bottom implements [domains.Value].
func (p *Polyhedron) Bottom() domains.Value { return bottom(p.space) }

// IsBottom implements [domains.Value].
func (p *Polyhedron) IsBottom() bool { return p.empty }

// Entails implements [domains.Value].
func (p *Polyhedron) Entails(c domains.Constraint) bool {
	p.space.Scan(len(p.factors))
	states := func(f *factor) bool {
		return len(c.Form) > 0 && f.has(c.Form[0].Dim) && slices.ContainsFunc(f.cs, func(k domains.Constraint) bool { return k.Cmp(c) == 0 })
	}
	return p.empty || slices.ContainsFunc(p.factors, states) || domains.Satisfies(p.Max, c)
}

// Excludes implements [domains.Value].
func (p *Polyhedron) Excludes(c domains.Constraint) bool {
	return p.empty || domains.Violates(p.Max, c)
}

// Leq implements [domains.Value].
func (p *Polyhedron) Leq(w domains.Value) bool {
	q := w.(*Polyhedron)
	if p.empty || q.empty {
		return p.Minimize().empty
	}
	return !slices.ContainsFunc(q.factors, func(f *factor) bool {
		p.space.Scan(len(p.factors))
		return !slices.Contains(p.factors, f) && !domains.EntailsAll(p, f.cs)
	})
}

// Assume implements [domains.Value]. A congruence rounds the bounds of its form.
func (p *Polyhedron) Assume(cs ...domains.Constraint) domains.Value {
	if p.empty || len(cs) == 0 {
		return p
	}
	touched, rest := p.split(domains.Support(domains.Forms(cs)...))
	q := build(p.space, rest, append(constraintsOf(touched), cs...))
	for _, c := range cs {
		if c = c.Normalize(); c.Op == domains.Mod && !q.empty {
			form, _ := c.Form.Primitive()
			round := func(f domains.Form) domains.Constraint { return domains.Bounded(f, domains.Align(f, q.Max(f), c)) }
			q = q.Assume(round(form), round(form.Neg())).(*Polyhedron)
		}
	}
	return q
}

// Meet implements [domains.Value].
func (p *Polyhedron) Meet(w domains.Value) domains.Value {
	q := w.(*Polyhedron)
	if q.empty {
		return q
	}
	others := slices.DeleteFunc(slices.Clone(q.factors), func(f *factor) bool { return slices.Contains(p.factors, f) })
	return p.Assume(constraintsOf(others)...)
}

// Rough returns p without the inequalities that have large numbers. In a program those come from the
// limits of types: they say little, and each adds vertices to every later hull.
func (p *Polyhedron) Rough() *Polyhedron {
	cs := constraintsOf(p.factors)
	all := len(cs)
	cs = slices.DeleteFunc(cs, func(c domains.Constraint) bool {
		return c.Op != domains.EQ && (c.Const.BitLen() > tuning.RoughConstBits ||
			slices.ContainsFunc(c.Form, func(t domains.Term) bool { return t.Coef.BitLen() > tuning.RoughCoefBits }))
	})
	if len(cs) == all {
		return p
	}
	return New(p.space, cs...)
}

// Extend implements [domains.Value].
func (p *Polyhedron) Extend(wider domains.Space, _ []domains.Form) domains.Value {
	return New(wider, p.Constraints()...)
}

// Constraints implements [domains.Value]. They are those of the minimized polyhedron.
func (p *Polyhedron) Constraints() []domains.Constraint {
	if p = p.Minimize(); p.empty {
		return []domains.Constraint{domains.False()}
	}
	return constraintsOf(p.factors)
}
