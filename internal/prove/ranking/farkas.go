package ranking

import (
	"maps"
	"slices"

	"github.com/pincer/pincer/internal/domains"
	"github.com/pincer/pincer/internal/solver/num"
	"github.com/pincer/pincer/internal/solver/term"
	"github.com/pincer/pincer/internal/transformers/linear"
)

// A template is an affine function whose coefficients are terms over unknowns.
// It maps each dimension to its coefficient, and constant to the constant.
type template map[int]term.Term

const constant = -1

// A farkas writes constraints on templates.
type farkas struct{ s *term.Store }

// unknown returns a template over a state of some size, with a new unknown in each position.
func (k farkas) unknown(size int) template {
	t := template{}
	for d := constant; d < size; d++ {
		t[d] = k.s.Fresh("c", term.Real)
	}
	return t
}

// dims returns the positions of t in order, so that terms are always built in the same one.
func (t template) dims() []int { return slices.Sorted(maps.Keys(t)) }

func (k farkas) accumulate(t template, d int, x term.Term) {
	if old, ok := t[d]; ok {
		x = k.s.Add(old, x)
	}
	t[d] = x
}

// plus returns t + factor·u, where the factor may be an unknown.
func (k farkas) plus(t template, factor term.Term, u template) template {
	sum := template{}
	maps.Copy(sum, t)
	for _, d := range u.dims() {
		k.accumulate(sum, d, k.s.Mul(factor, u[d]))
	}
	return sum
}

func (k farkas) minus(t, u template) template { return k.plus(t, k.s.Int64(-1), u) }

// after returns t of the state that a path ends in.
func (k farkas) after(t template, p path) template {
	result := template{constant: t[constant]}
	for i, a := range p.after {
		k.accumulate(result, constant, k.s.Scale(a.Const.Rat(), t[i]))
		for _, x := range a.Form {
			k.accumulate(result, x.Dim, k.s.Scale(x.Coef.Rat(), t[i]))
		}
	}
	return result
}

// at returns the value of t at a point.
func (k farkas) at(t template, point domains.Point) term.Term {
	sum := []term.Term{t[constant]}
	for _, d := range t.dims()[1:] {
		sum = append(sum, k.s.Scale(point[d], t[d]))
	}
	return k.s.Add(sum...)
}

// atLeast returns a constraint under which t ≥ least all over a path: that t, plus some
// multiples of the path's rows, is a constant of at least that.
func (k farkas) atLeast(p path, t template, least int64) term.Term {
	s, sum := k.s, maps.Clone(t)
	var all []term.Term
	for _, row := range p.rows {
		multiplier := s.Fresh("m", term.Real)
		if row.Op != domains.EQ {
			all = append(all, s.AtLeast(multiplier, num.Rat{}))
		}
		k.accumulate(sum, constant, s.Scale(row.Const.Neg().Rat(), multiplier))
		for _, x := range row.Form {
			k.accumulate(sum, x.Dim, s.Scale(x.Coef.Rat(), multiplier))
		}
	}
	for _, d := range sum.dims()[1:] {
		all = append(all, s.Compare(term.Eq, sum[d], num.Rat{}))
	}
	return s.And(append(all, s.AtLeast(sum[constant], num.R(least)))...)
}

// denominator returns the least factor that makes the values of the terms whole.
func denominator(model *term.Model, terms []term.Term) num.Int {
	factor := num.I(1)
	for _, t := range terms {
		factor = num.LCM(factor, model.Eval(t).Den())
	}
	return factor
}

// unknowns returns the coefficients of the templates, and apart from them their constants.
func unknowns(templates []template) (coefficients, constants []term.Term) {
	for _, t := range templates {
		constants = append(constants, t[constant])
		for _, d := range t.dims()[1:] {
			coefficients = append(coefficients, t[d])
		}
	}
	return coefficients, constants
}

// values returns the templates in a model, all scaled by one factor to whole numbers.
func values(model *term.Model, templates []template) []linear.Expr {
	factor := denominator(model, slices.Concat(unknowns(templates))).Rat()
	functions := make([]linear.Expr, len(templates))
	for i, t := range templates {
		var terms []domains.Term
		for _, d := range t.dims()[1:] {
			terms = append(terms, domains.Term{Dim: d, Coef: model.Eval(t[d]).Mul(factor).Num()})
		}
		functions[i] = linear.Expr{Form: domains.NewForm(terms...), Const: model.Eval(t[constant]).Mul(factor).Num()}
	}
	return functions
}

// reduced returns a component with smaller numbers that orders the states in the same
// way, and is positive in the same ones.
func reduced(component []linear.Expr) []linear.Expr {
	var g num.Int
	for _, a := range component {
		for _, t := range a.Form {
			g = num.GCD(g, t.Coef)
		}
		g = num.GCD(g, a.Const.Sub(component[0].Const))
	}
	if g.IsZero() {
		g = num.Max(component[0].Const, num.I(1))
	}
	smaller := make([]linear.Expr, len(component))
	for i, a := range component {
		smaller[i] = linear.Expr{Form: slices.Clone(a.Form), Const: a.Const.CeilDiv(g)}
		for j, t := range a.Form {
			smaller[i].Form[j].Coef = t.Coef.Quo(g)
		}
	}
	return smaller
}
