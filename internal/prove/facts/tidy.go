package facts

import (
	"cmp"
	"slices"
	"strconv"

	"github.com/pincer/pincer/internal/domains"
	"github.com/pincer/pincer/internal/solver/budget"
	"github.com/pincer/pincer/internal/solver/num/interval"
	"github.com/pincer/pincer/internal/solver/smt"
	"github.com/pincer/pincer/internal/solver/term"
	"github.com/pincer/pincer/internal/transformers"
	"github.com/pincer/pincer/internal/transformers/linear"
	"github.com/pincer/pincer/internal/tuning"
)

// Tidy returns a consequence of d that speaks of named dimensions only, with no
// fact that their types or the other facts imply.
func Tidy(b *budget.Budget, d Description) Description {
	all := d.Facts
	d.Facts = d.project(all)
	if slices.ContainsFunc(d.Facts, domains.Constraint.IsFalse) {
		return Description{Unreachable: true}
	}
	m := &minimizer{budget: b, names: d.Names}
	d.Facts = m.minimize(nil, m.withoutCorners(d.Facts))
	cases := d.Cases
	d.Cases = nil
	for _, c := range cases {
		c = d.project(slices.Concat(all, c))
		if m.implies(slices.Concat(d.Facts, c), domains.False()) {
			continue
		}
		if c = m.minimize(d.Facts, c); len(c) == 0 {
			d.Cases = nil
			break
		}
		d.Cases = append(d.Cases, c)
	}
	d.Cases = m.minimizeCases(d.Facts, d.Cases)
	if len(d.Cases) == 1 {
		d.Facts, d.Cases = m.minimize(nil, d.project(slices.Concat(d.Facts, d.Cases[0]))), nil
	}
	return d
}

// project eliminates the dimensions that have no name, and leaves one fact for each form.
func (d Description) project(cs []domains.Constraint) []domains.Constraint {
	for dim, name := range d.Names {
		if name.Text == "" {
			cs = eliminate(cs, dim)
		}
	}
	space := domains.Integers(len(d.Names))
	var kept []domains.Constraint
	for _, c := range cs {
		if c = space.Tighten(c); !c.IsTrue() && !d.isNoise(c) {
			kept = append(kept, c)
		}
	}
	slices.SortFunc(kept, domains.Constraint.Cmp)
	kept = slices.CompactFunc(kept, func(a, b domains.Constraint) bool { return a.Cmp(b) == 0 })
	for i, c := range kept {
		opposite := domains.AtLeast(c.Form, c.Const)
		if c.Op == domains.LE && slices.ContainsFunc(kept[i:], func(o domains.Constraint) bool { return o.Cmp(opposite) == 0 }) {
			kept[i] = domains.Equal(c.Form, c.Const).Normalize()
		}
	}
	return kept
}

// isNoise reports whether c does little more than restate the limits of types.
func (d Description) isNoise(c domains.Constraint) bool {
	if c.Op != domains.LE || c.Const.BitLen() < tuning.NoiseBits {
		return false
	}
	t := c.Form[0]
	limit := d.Names[t.Dim].Values.Mul(interval.Point(t.Coef)).Hi
	return len(c.Form) > 1 || limit.Sub(c.Const).BitLen() < tuning.NoiseBits/2
}

// eliminate removes a dimension by an equality if there is one, or else by Fourier and Motzkin's method.
func eliminate(cs []domains.Constraint, dim int) []domains.Constraint {
	if by, ok := linear.Equation(cs, dim); ok {
		return linear.CancelAll(cs, by, dim)
	}
	upper, lower, rest := linear.Sides(cs, dim)
	for _, u := range upper {
		for _, l := range lower {
			if len(upper)*len(lower) <= tuning.Combinations || len(u.Form) == 1 || len(l.Form) == 1 {
				rest = append(rest, u.Cancel(l, dim))
			}
		}
	}
	return rest
}

// A minimizer removes facts that others imply.
type minimizer struct {
	budget *budget.Budget
	names  []Name
	solver *smt.Solver
	vars   []term.Term
}

// withoutCorners leaves out the facts that only shave a corner off what the bounds allow, as
// x + y <= 1997 does where both are below 1000.
func (m *minimizer) withoutCorners(cs []domains.Constraint) []domains.Constraint {
	return slices.DeleteFunc(slices.Clone(cs), func(c domains.Constraint) bool {
		shaved := m.box(cs, c.Form).Hi.Sub(c.Const)
		return c.Op == domains.LE && len(c.Form) > 1 && shaved.Lsh(tuning.CornerBits).Less(c.Const)
	})
}

// minimize keeps equalities rather than inequalities, and simple facts rather than complex ones.
func (m *minimizer) minimize(given, cs []domains.Constraint) []domains.Constraint {
	rank := func(c domains.Constraint) int {
		return [...]int{domains.EQ: 0, domains.LE: 1, domains.LT: 1, domains.Mod: 2}[c.Op]
	}
	slices.SortStableFunc(cs, func(a, b domains.Constraint) int {
		return cmp.Or(rank(a)-rank(b), len(a.Form)-len(b.Form), a.Const.Abs().Cmp(b.Const.Abs()))
	})
	for i := len(cs) - 1; i >= 0; i-- {
		if m.implies(slices.Concat(given, cs[:i], cs[i+1:]), cs[i]) {
			cs = slices.Delete(cs, i, i+1)
		}
	}
	slices.SortStableFunc(cs, func(a, b domains.Constraint) int {
		return cmp.Or(rank(a)-rank(b), a.Form[0].Dim-b.Form[0].Dim, a.Form[0].Coef.Sign()-b.Form[0].Coef.Sign())
	})
	return cs
}

// minimizeCases drops the cases that others include, and all of them if they say nothing.
func (m *minimizer) minimizeCases(given []domains.Constraint, cases [][]domains.Constraint) [][]domains.Constraint {
	for i := len(cases) - 1; i >= 0 && len(cases) > 1; i-- {
		if m.covers(slices.Concat(given, cases[i]), slices.Concat(cases[:i], cases[i+1:])...) {
			cases = slices.Delete(cases, i, i+1)
		}
	}
	if len(cases) > tuning.ShownCases || len(cases) > 0 && m.covers(given, cases...) {
		return nil
	}
	return cases
}

func (m *minimizer) implies(given []domains.Constraint, c domains.Constraint) bool {
	if c.Op == domains.LE && !c.IsFalse() && !c.Const.Less(m.box(given, c.Form).Hi) {
		return true
	}
	// Bounds alone imply no more than their box does.
	if c.Op == domains.LE && !c.IsFalse() && !slices.ContainsFunc(given, func(g domains.Constraint) bool { return len(g.Form) > 1 || g.Op == domains.Mod }) {
		return false
	}
	return m.covers(given, []domains.Constraint{c})
}

// covers reports whether each point of given lies in one of the cases.
func (m *minimizer) covers(given []domains.Constraint, cases ...[]domains.Constraint) bool {
	if m.solver == nil {
		store := term.NewStore()
		m.solver = smt.New(store)
		for i := range m.names {
			m.vars = append(m.vars, store.Var("x"+strconv.Itoa(i), term.Int))
		}
		for i, name := range m.names {
			m.solver.Assert(transformers.Encode(store, m.vars, domains.Within(i, name.Values)...))
		}
	}
	store := m.solver.Store()
	assumptions := make([]term.Term, 0, len(given)+1)
	for _, g := range given {
		assumptions = append(assumptions, transformers.Encode(store, m.vars, g))
	}
	for _, c := range cases {
		assumptions = append(assumptions, store.Not(transformers.Encode(store, m.vars, c...)))
	}
	return m.solver.Check(m.budget.Sub(tuning.ImpliedSteps), assumptions...) == smt.Unsat
}

// box returns the range of a form under the types and the bounds among given.
func (m *minimizer) box(given []domains.Constraint, form domains.Form) interval.Interval {
	return form.Range(func(d int) interval.Interval { return domains.Predicate{Facts: given}.Range(d, m.names[d].Values) })
}
