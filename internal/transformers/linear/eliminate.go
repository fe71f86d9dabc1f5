package linear

import (
	"slices"

	"github.com/pincer/pincer/internal/domains"
	"github.com/pincer/pincer/internal/solver/budget"
	"github.com/pincer/pincer/internal/solver/num"
	"github.com/pincer/pincer/internal/tuning"
)

// CancelAll returns the rows with dimension d cancelled by an equation.
func CancelAll(rows []domains.Constraint, by domains.Constraint, d int) []domains.Constraint {
	cancelled := make([]domains.Constraint, len(rows))
	for i, c := range rows {
		cancelled[i] = c.Cancel(by, d)
	}
	return cancelled
}

// Equation returns the equation among the rows in which dimension d has the smallest coefficient.
func Equation(rows []domains.Constraint, d int) (best domains.Constraint, found bool) {
	for _, c := range rows {
		if k := c.Form.Coef(d).Abs(); c.Op == domains.EQ && !k.IsZero() && (!found || k.Less(best.Form.Coef(d).Abs())) {
			best, found = c, true
		}
	}
	return best, found
}

// Sides returns the upper and lower bounds that the rows put on dimension d, and the rows without it.
func Sides(rows []domains.Constraint, d int) (above, below, others []domains.Constraint) {
	for _, row := range rows {
		if row.Form.Coef(d).IsZero() {
			others = append(others, row)
			continue
		}
		for _, c := range row.Inequalities() {
			if c.Form.Coef(d).Sign() > 0 {
				above = append(above, c)
			} else {
				below = append(below, c)
			}
		}
	}
	return above, below, others
}

// Resolve is Fourier and Motzkin's step: it cancels dimension d in each pair of bounds.
func Resolve(above, below []domains.Constraint, d int) (rows []domains.Constraint) {
	for _, a := range above {
		for _, b := range below {
			rows = append(rows, a.Cancel(b, d))
		}
	}
	return rows
}

// Project returns constraints on the first size dimensions that the model meets. They describe a
// part of the projection of the rows, but for the gaps between integers, of which they keep only
// the congruences up to the implicant's Residues. This is model-based projection.
func (m *Implicant) Project(b *budget.Budget, size int) []domains.Constraint {
	rows := m.simplify(m.Rows)
	// Substitution goes first, as it adds no rows and loses nothing.
	for _, substituting := range [...]bool{true, false} {
		for d := len(m.point) - 1; d >= size; d-- {
			var involved []domains.Constraint
			rows = slices.DeleteFunc(rows, func(c domains.Constraint) bool {
				has := !c.Form.Coef(d).IsZero()
				if has {
					involved = append(involved, c)
				}
				return has
			})
			b.Spend(int64(len(rows)/4 + tuning.RowSteps*len(involved)))
			if by, ok := Equation(involved, d); !substituting || ok && by.Form.Coef(d).Abs().Is(1) {
				involved = m.simplify(m.eliminate(m.simplify(involved), d))
			}
			rows = append(rows, involved...)
		}
	}
	return m.simplify(rows)
}

func (m *Implicant) eliminate(rows []domains.Constraint, d int) []domains.Constraint {
	if by, ok := Equation(rows, d); ok {
		k := by.Form.Coef(d)
		return append(CancelAll(rows, by, d), domains.Congruent(by.Form.Sub(domains.Var(d).Scale(k)), by.Const, k.Abs()))
	}
	above, below, others := Sides(rows, d)
	if len(above)*len(below) <= len(above)+len(below) {
		return append(others, Resolve(above, below, d)...)
	}
	// The dimension may as well sit on the lower bound that is nearest in the model.
	slack := func(c domains.Constraint) num.Rat {
		return c.Const.Rat().Sub(c.Form.Eval(m.point)).Quo(c.Form.Coef(d).Abs().Rat())
	}
	nearest := slices.MinFunc(below, func(a, b domains.Constraint) int { return slack(a).Cmp(slack(b)) })
	return append(others, CancelAll(slices.Concat(above, below), nearest, d)...)
}

// simplify rounds the rows to the integers and merges those of one form. They have a model, so they agree.
func (m *Implicant) simplify(rows []domains.Constraint) []domains.Constraint {
	simple, _ := domains.Integers(len(m.point)).Simplify(rows)
	for _, c := range rows {
		if c.Op != domains.Mod {
			continue
		}
		c = c.Normalize()
		known := slices.ContainsFunc(simple, func(other domains.Constraint) bool { return other.Cmp(c) == 0 })
		if !known && !c.IsTrue() && !num.I(m.Residues).Less(c.Modulus) {
			simple = append(simple, c)
		}
	}
	return simple
}
