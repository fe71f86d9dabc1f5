package polyhedra

import (
	"slices"

	"github.com/pincer/pincer/internal/domains"
	"github.com/pincer/pincer/internal/domains/lp"
	"github.com/pincer/pincer/internal/tuning"
)

// Minimize returns p with every equality explicit and solved for a dimension that occurs nowhere
// else, and without redundant inequalities. The factors are then as small as they can be.
func (p *Polyhedron) Minimize() *Polyhedron {
	if p.minimal != nil {
		return p.minimal
	}
	q := p
	if slices.ContainsFunc(p.factors, func(f *factor) bool { return !f.minimal }) {
		var done []*factor
		var cs []domains.Constraint
		for _, f := range p.factors {
			if f.minimal {
				done = append(done, f)
			} else {
				cs = append(cs, minimize(p.space, f)...)
			}
		}
		q = build(p.space, done, cs)
		for _, f := range q.factors {
			f.minimal = true
		}
	}
	p.minimal, q.minimal = q, q
	return q
}

func minimize(space domains.Space, f *factor) []domains.Constraint {
	cs, system := f.cs, f.program(space)
	// Substitution lets tightening cut deeper, which can flatten the polyhedron again. Each further
	// round has one more equality.
	for known := -1; ; {
		cs = system.Explicit(cs)
		solved, ok := space.Simplify(solve(space, cs))
		if system = lp.New(space, solved); !ok || !system.Feasible() {
			return []domains.Constraint{domains.False()}
		}
		count := len(equalities(solved))
		if cs = solved; count == 0 || count == known {
			return lp.Irredundant(space, cs)
		}
		known = count
	}
}

func equalities(cs []domains.Constraint) []domains.Constraint {
	return slices.DeleteFunc(slices.Clone(cs), func(c domains.Constraint) bool { return c.Op != domains.EQ })
}

// solve eliminates one dimension of each equality from all other constraints: the first with the
// least coefficient, which keeps integer constraints as tight as they can be.
func solve(space domains.Space, cs []domains.Constraint) []domains.Constraint {
	cs = slices.Clone(cs)
	for i := range cs {
		if cs[i].Op != domains.EQ || len(cs[i].Form) == 0 {
			continue
		}
		pivot := slices.MinFunc(cs[i].Form, func(a, b domains.Term) int { return a.Coef.Abs().Cmp(b.Coef.Abs()) })
		// Each step keeps the set as it is, so a long system may be left half solved.
		if space.Scan(4 * len(cs)); len(cs) > tuning.Facets && space.Meter.Exhausted() {
			break
		}
		for j := range cs {
			if j != i {
				cs[j] = eliminate(pivot.Dim, cs[j], cs[i])
			}
		}
	}
	return cs
}

// eliminate returns the consequence of c and by that lacks dimension d. Either by is an equality,
// or the two bound d from opposite sides.
func eliminate(d int, c, by domains.Constraint) domains.Constraint {
	if c.Form.Coef(d).IsZero() {
		return c
	}
	c = c.Cancel(by, d)
	if by.Op == domains.LT {
		c.Op = domains.LT
	}
	return c.Normalize()
}
