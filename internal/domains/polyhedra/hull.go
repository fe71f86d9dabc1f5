package polyhedra

import (
	"slices"

	"github.com/pincer/pincer/internal/domains"
	"github.com/pincer/pincer/internal/tuning"
)

// Join implements [domains.Value].
func (p *Polyhedron) Join(w domains.Value) domains.Value {
	hull, _ := p.Hull(w.(*Polyhedron))
	return hull
}

// Hull returns the least polyhedron that holds p and q, and true. Past the size limits it
// returns a larger one, and false.
func (p *Polyhedron) Hull(q *Polyhedron) (*Polyhedron, bool) {
	switch {
	case p.empty:
		return q, true
	case q.empty:
		return p, true
	}
	common, blocks := align(p, q)
	var all block
	for _, b := range blocks {
		all = block{append(all.a, b.a...), append(all.b, b.b...)}
	}
	if cs, ok := span(p.space, all.a, all.b, false); ok {
		return build(p.space, common, cs), true
	}
	cs, _ := span(p.space, equalities(all.a), equalities(all.b), false)
	cs = equalities(cs)
	for _, b := range blocks {
		if len(blocks) > 1 {
			if hull, ok := span(p.space, b.a, b.b, false); ok {
				cs = append(cs, hull...)
				continue
			}
		}
		cs = append(cs, b.weakHull(p, q)...)
	}
	return build(p.space, common, cs), false
}

// block is what two polyhedra say about a set of dimensions that neither relates to any other.
type block struct{ a, b []domains.Constraint }

// align returns the factors that p and q have in common, which are factors of their hull too,
// and the blocks in which both have constraints, but different ones.
func align(p, q *Polyhedron) (common []*factor, blocks []block) {
	factors := slices.Concat(p.factors, q.factors)
	supports := make([]domains.Form, len(factors))
	for i, f := range factors {
		for _, d := range f.dims {
			supports[i] = append(supports[i], domains.Term{Dim: d})
		}
	}
	for _, group := range domains.Components(supports) {
		middle, _ := slices.BinarySearch(group, len(p.factors))
		ours := domains.Select(factors, group[:middle])
		b := block{constraintsOf(ours), constraintsOf(domains.Select(factors, group[middle:]))}
		switch {
		case slices.CompareFunc(b.a, b.b, domains.Constraint.Cmp) == 0:
			common = append(common, ours...)
		case len(b.a) > 0 && len(b.b) > 0:
			blocks = append(blocks, b)
		}
	}
	return common, blocks
}

// weakHull keeps the constraints that both sides state. It moves the others, and the bounds of
// their dimensions, outward until both satisfy them, and adds the exact hull of the neighborhood.
func (b block) weakHull(p, q *Polyhedron) []domains.Constraint {
	var shared, differing []domains.Constraint
	both := slices.SortedFunc(slices.Values(slices.Concat(b.a, b.b)), domains.Constraint.Cmp)
	for i := 0; i < len(both); i++ {
		if i+1 < len(both) && both[i].Cmp(both[i+1]) == 0 {
			shared = append(shared, both[i])
			i++
		} else {
			differing = append(differing, both[i])
		}
	}
	dims := domains.Support(domains.Forms(differing)...)
	var directions []domains.Form
	for _, d := range dims {
		directions = append(directions, domains.Var(d), domains.Var(d).Neg())
	}
	for _, c := range differing[:min(len(differing), tuning.Facets)] {
		directions = append(directions, domains.Forms(c.Inequalities())...)
	}
	slices.SortFunc(directions, domains.Form.Cmp)
	cs := shared
	for _, f := range slices.CompactFunc(directions, func(f, g domains.Form) bool { return f.Cmp(g) == 0 }) {
		if bound := p.Max(f); bound.IsFinite() {
			cs = append(cs, domains.Bounded(f, domains.MaxExt(bound, q.Max(f))))
		}
	}
	if near := (block{within(b.a, dims), within(b.b, dims)}); len(near.a)+len(near.b) < len(both) {
		if hull, ok := span(p.space, near.a, near.b, false); ok {
			cs = append(cs, hull...)
		}
	}
	return cs
}

// within returns the constraints that have only the given dimensions.
func within(cs []domains.Constraint, dims []int) []domains.Constraint {
	return slices.DeleteFunc(slices.Clone(cs), func(c domains.Constraint) bool {
		return slices.ContainsFunc(c.Form, func(t domains.Term) bool {
			_, found := slices.BinarySearch(dims, t.Dim)
			return !found
		})
	})
}

// Sweep returns the least polyhedron that holds p and is unbounded in every direction in which q
// is. Past the size limits it returns p.
func (p *Polyhedron) Sweep(q *Polyhedron) *Polyhedron {
	if p.empty || q.empty {
		return p
	}
	// Moving every boundary of q through the origin leaves just its directions, and no vertices.
	directions, covered := constraintsOf(q.factors), 0
	for i, c := range directions {
		directions[i] = domains.Constraint{Form: c.Form}
		if c.Op == domains.EQ {
			directions[i].Op = domains.EQ
		}
	}
	cone := New(p.space, directions...)
	for _, f := range cone.factors {
		if len(f.dims) == 1 && f.cs[0].Op == domains.EQ {
			covered++
		}
	}
	if covered == len(p.space.Dims) {
		return p
	}
	if cs, ok := span(p.space, constraintsOf(p.factors), constraintsOf(cone.factors), true); ok {
		return New(p.space, cs...).Minimize()
	}
	return p
}

// Widen implements [domains.Value] by Halbwachs's standard widening: it keeps the constraints of
// p that next satisfies, and those of the hull that could stand in for one of p's.
func (p *Polyhedron) Widen(next domains.Value, thresholds []domains.Constraint) domains.Value {
	p, q := p.Minimize(), next.(*Polyhedron)
	if p.empty || q.empty {
		return p.Join(q)
	}
	old := halves(p.Constraints())
	kept := slices.DeleteFunc(slices.Clone(old), func(c domains.Constraint) bool { return !q.Entails(c) })
	for _, c := range halves(thresholds) {
		if p.Entails(c) && q.Entails(c) {
			kept = append(kept, c)
		}
	}
	// A constraint can only have stand-ins where p lies in a plane that the hull leaves.
	if !domains.EntailsAll(q, equalities(p.Constraints())) {
		hull, _ := p.Hull(q)
		kept = append(kept, equalities(hull.Constraints())...)
		for _, c := range halves(hull.Constraints()) {
			if p.hasFacet(c) {
				kept = append(kept, c)
			}
		}
	}
	return New(p.space, kept...).Minimize()
}

// hasFacet reports whether c, within the plane of the minimized p, is one of p's inequalities or
// holds as an equality.
func (p *Polyhedron) hasFacet(c domains.Constraint) bool {
	cs := p.Constraints()
	plane := equalities(cs)
	reduced := func(c domains.Constraint) domains.Constraint {
		return solve(p.space, append(slices.Clone(plane), c))[len(plane)]
	}
	if reduced(domains.Equal(c.Form, c.Const)).IsTrue() {
		return true
	}
	c = p.space.Tighten(reduced(c))
	return slices.ContainsFunc(cs, func(k domains.Constraint) bool {
		return k.Op != domains.EQ && p.space.Tighten(reduced(k)).Cmp(c) == 0
	})
}

func halves(cs []domains.Constraint) []domains.Constraint {
	var all []domains.Constraint
	for _, c := range cs {
		all = append(all, c.Inequalities()...)
	}
	return all
}
