package transformers

import (
	"slices"

	"github.com/pincer/pincer/internal/domains"
	"github.com/pincer/pincer/internal/domains/lp"
	"github.com/pincer/pincer/internal/domains/polyhedra"
	"github.com/pincer/pincer/internal/domains/tcm"
	"github.com/pincer/pincer/internal/solver/num"
	"github.com/pincer/pincer/internal/solver/smt"
	"github.com/pincer/pincer/internal/solver/term"
)

// Point returns the values of the dimensions in a model.
func (p *Problem) Point(model *term.Model) domains.Point {
	point := make(domains.Point, len(p.Dims))
	for d, t := range p.Dims {
		point[d] = model.Eval(t)
	}
	return point
}

// Sample is a model, generalized to a convex region around it. Every point of the region whose
// integer dimensions have integer values is a model.
//
// Two parts of the region lie within α for any convex domain: the slice in which the integer
// dimensions keep the model's values, and every direction in which the region is unbounded, since
// integer points recur along it.
type Sample struct {
	space         domains.Space // the problem's dimensions, and those of other terms
	dims          int           // the number of the problem's own
	region, slice []domains.Constraint
	programs      [2]*lp.System // of the region and the slice
}

// Sample generalizes the solver's model, by the literals that make the formula true. Outside
// linear arithmetic the region is the model alone.
func (p *Problem) Sample(space domains.Space) *Sample {
	solver, ok := p.Solver.(*smt.Solver)
	if !ok {
		point := p.Point(p.Solver.Model()).Constraints()
		return &Sample{space: space, dims: len(p.Dims), region: point, slice: point}
	}
	v, model := NewVocabulary(p.Store, p.Dims, space), solver.Model()
	s := &Sample{dims: len(p.Dims)}
	for _, literal := range solver.Implicant() {
		if c, ok := v.literal(literal, model); ok {
			s.region = append(s.region, c)
		}
	}
	for fact := range v.Facts() {
		if fact.Guard == term.True { // the implicant has the case that each conditional takes
			s.region = append(s.region, fact.Constraint)
		}
	}
	s.space, s.slice = v.Space(p.Budget), slices.Clone(s.region)
	for d, t := range v.terms {
		if !s.space.Dims[d].Real {
			s.slice = append(s.slice, domains.Equal(domains.Var(d), model.Int(t)))
		}
	}
	s.region, _ = s.space.Simplify(s.region)
	return s
}

// literal returns a constraint that holds in the model and implies the literal.
func (v *Vocabulary) literal(t term.Term, model *term.Model) (domains.Constraint, bool) {
	atom, negated := v.store.Unsigned(t)
	c, ok := v.Constraint(atom)
	switch {
	case !ok || !negated:
		return c, ok
	case c.Op != domains.EQ:
		return c.Negate(), true
	}
	if form, bound := v.store.Atom(atom); model.Eval(form).Less(bound) {
		return domains.Below(c.Form, c.Const), true
	}
	return domains.Below(c.Form.Neg(), c.Const.Neg()), true
}

// Reach returns the supremum of the primitive form f on the region. No model there exceeds it,
// but over the integers none need attain it.
func (s *Sample) Reach(f domains.Form) num.Ext {
	if s.programs[0] == nil {
		s.programs = [2]*lp.System{lp.New(s.space, s.region), lp.New(s.space, s.slice)}
	}
	return s.space.Round(f, s.programs[0].Max(f))
}

// Attained returns a value of the primitive form f that models attain or approach.
func (s *Sample) Attained(f domains.Form) num.Ext {
	if reach := s.Reach(f); !reach.IsFinite() {
		return reach
	}
	return s.space.Round(f, s.programs[1].Max(f))
}

// Cover returns a polyhedron that includes hull and the whole region, or with rough, a larger one
// that has only small numbers.
func (s *Sample) Cover(hull *polyhedra.Polyhedron, rough bool) *polyhedra.Polyhedron {
	region, _ := s.project(hull.Space(), s.region)
	if !rough {
		return hull.Join(region).(*polyhedra.Polyhedron)
	}
	return hull.Join(region.Rough()).(*polyhedra.Polyhedron).Rough()
}

// project drops the dimensions that are not the problem's, and reports whether that was exact.
func (s *Sample) project(space domains.Space, cs []domains.Constraint) (*polyhedra.Polyhedron, bool) {
	cs, exact := polyhedra.Eliminate(s.space, cs, func(d int) bool { return d >= s.dims })
	return polyhedra.New(space, cs...), exact
}

// Raise joins to lower the parts of the region that lie within α. It reports false if a size
// limit made the result larger than that. The result means nothing once the budget is spent.
func (s *Sample) Raise(lower domains.Value) (domains.Value, bool) {
	if v, ok := lower.(*tcm.Value); ok {
		maxima := make([]num.Ext, len(v.Template().Rows()))
		for i, row := range v.Template().Rows() {
			maxima[i] = s.Attained(row)
		}
		return v.Join(v.Template().Abstract(maxima)), true
	}
	cover, exactCover := s.project(lower.Space(), s.region)
	slice, exactSlice := s.project(lower.Space(), s.slice)
	hull, exactHull := lower.(*polyhedra.Polyhedron).Hull(slice.Sweep(cover))
	return hull, exactCover && exactSlice && exactHull
}

// IsConvex reports whether v belongs to a domain of inequalities, which a Sample can raise.
func IsConvex(v domains.Value) bool {
	switch v.(type) {
	case *tcm.Value, *polyhedra.Polyhedron:
		return true
	}
	return false
}
