package ranking

import (
	"slices"

	"github.com/pincer/pincer/internal/domains"
	"github.com/pincer/pincer/internal/solver/term"
	"github.com/pincer/pincer/internal/transformers/block"
	"github.com/pincer/pincer/internal/transformers/linear"
	"github.com/pincer/pincer/internal/tuning"
)

// A path is a polyhedron that includes some of the ways to take a step. Its first
// dimensions are the state before; the others are values computed on the way.
type path struct {
	from, to int // cells, which at first are the places
	size     int // of the state before
	rows     []domains.Constraint
	after    []linear.Expr
}

// with returns the part of p where more rows hold.
func (p path) with(rows ...domains.Constraint) path {
	p.rows = slices.Concat(p.rows, rows)
	return p
}

// isOfState reports whether a form speaks only of the state before.
func (p path) isOfState(form domains.Form) bool {
	return len(form) > 0 && form[len(form)-1].Dim < p.size
}

// pathOf returns the path of the formula's last model, in which the terms hold.
func pathOf(f *block.Formula, step Step, terms ...term.Term) path {
	before := make([]term.Term, len(step.Before))
	for i, v := range step.Before {
		before[i] = f.Number(v)
	}
	m := linear.NewImplicant(f.Store, f.Model(), before)
	p := path{from: step.From, to: step.To, size: len(before)}
	for i, t := range before {
		row := m.Number(t).Minus(linear.Expr{Form: domains.Var(i)}).IsZero()
		m.Rows = append(m.Rows, row)
	}
	for _, v := range step.After {
		p.after = append(p.after, m.Number(f.Number(v)))
	}
	for _, t := range slices.Concat(terms, f.Background) {
		m.Justify(t)
	}
	p.rows = slices.DeleteFunc(m.Rows, isBeyondHorizon)
	return p.simplified(m.Size())
}

func isBeyondHorizon(c domains.Constraint) bool {
	return c.Op == domains.LE && c.Const.Sign() > 0 && c.Const.BitLen() > tuning.HorizonBits ||
		slices.ContainsFunc(c.Form, func(t domains.Term) bool { return t.Coef.BitLen() > tuning.HorizonBits })
}

// simplified returns a path that includes p, without the dimensions that are cheap to project away.
func (p path) simplified(columns int) path {
	for d := columns - 1; d >= p.size; d-- {
		p.substitute(d)
	}
	p.tighten(columns)
	for d := columns - 1; d >= p.size; d-- {
		if !slices.ContainsFunc(p.after, func(a linear.Expr) bool { return !a.Form.Coef(d).IsZero() }) && p.project(d) {
			p.tighten(columns)
		}
	}
	return p
}

// substitute removes dimension d if an equation gives it an integer value.
func (p *path) substitute(d int) {
	by, ok := linear.Equation(p.rows, d)
	if !ok || !by.Form.Coef(d).Abs().Is(1) {
		return
	}
	p.rows = linear.CancelAll(p.rows, by, d)
	for i, a := range p.after {
		p.after[i] = a.Plus(a.Form.Coef(d).Mul(by.Form.Coef(d)).Neg(), linear.Expr{Form: by.Form, Const: by.Const.Neg()})
	}
}

// tighten rounds the rows to the integers and merges those of one form. A path has a model, so they agree.
func (p *path) tighten(columns int) { p.rows, _ = domains.Integers(columns).Simplify(p.rows) }

// project removes dimension d by Fourier and Motzkin's step, if that adds few rows, and reports whether it did.
func (p *path) project(d int) bool {
	above, below, others := linear.Sides(p.rows, d)
	if n := len(above) + len(below); n == 0 || len(above)*len(below) > n {
		return false
	}
	p.rows = slices.Concat(others, linear.Resolve(above, below, d))
	return true
}
