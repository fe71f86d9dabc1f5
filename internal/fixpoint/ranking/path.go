package ranking

import (
	"slices"

	"github.com/pincer/pincer/internal/domains"
	"github.com/pincer/pincer/internal/solver/term"
	"github.com/pincer/pincer/internal/transformers/block"
)

// A path is a polyhedron that includes some of the ways to take a step. Its first
// dimensions are the state before; the others are values computed on the way.
type path struct {
	from, to int // cells, which at first are the places
	size     int // of the state before
	rows     []domains.Constraint
	after    []Affine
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

// An implicant collects the linear constraints that make a formula true around a model.
type implicant struct {
	s       *term.Store
	model   *term.Model
	rows    []domains.Constraint
	visited map[term.Term]bool
	numbers map[term.Term]Affine
	columns int
}

// pathOf returns the path of the formula's last model, in which the terms hold.
func pathOf(f *block.Formula, step Step, terms ...term.Term) path {
	m := &implicant{s: f.Store, model: f.Model(), visited: map[term.Term]bool{}, numbers: map[term.Term]Affine{}, columns: len(step.Before)}
	p := path{from: step.From, to: step.To, size: len(step.Before)}
	for i, v := range step.Before {
		m.equate(m.number(f.Number(v)).minus(Affine{Form: domains.Var(i)}))
	}
	for _, v := range step.After {
		p.after = append(p.after, m.number(f.Number(v)))
	}
	for _, t := range slices.Concat(terms, f.Background) {
		m.justify(t)
	}
	p.rows = slices.DeleteFunc(m.rows, isBeyondHorizon)
	return p.simplified(m.columns)
}

func isBeyondHorizon(c domains.Constraint) bool {
	return c.Op == domains.LE && c.Const.Sign() > 0 && c.Const.BitLen() > horizonBits ||
		slices.ContainsFunc(c.Form, func(t domains.Term) bool { return t.Coef.BitLen() > horizonBits })
}

func (m *implicant) equate(a Affine) { m.rows = append(m.rows, domains.Equal(a.Form, a.Const.Neg())) }

// justify adds rows that give the Boolean t the value that it has in the model.
func (m *implicant) justify(t term.Term) {
	if m.visited[t] {
		return
	}
	m.visited[t] = true
	kind, args, holds := m.s.Kind(t), m.s.Args(t), m.model.Holds(t)
	switch {
	case kind.IsAtom():
		m.atom(t, holds)
	case kind == term.And && !holds, kind == term.Or && holds:
		m.justify(args[slices.IndexFunc(args, func(a term.Term) bool { return m.model.Holds(a) == holds })])
	case kind == term.Ite:
		m.justify(m.chosen(t))
	default:
		for _, a := range args {
			m.justify(a)
		}
	}
}

// chosen returns the arm of an Ite that the model takes.
func (m *implicant) chosen(ite term.Term) term.Term {
	m.justify(m.s.Arg(ite, 0))
	if m.model.Holds(m.s.Arg(ite, 0)) {
		return m.s.Arg(ite, 1)
	}
	return m.s.Arg(ite, 2)
}

// atom adds the side of an integer atom that the model is on.
func (m *implicant) atom(t term.Term, holds bool) {
	form, bound := m.s.Atom(t)
	excess := m.number(form).minus(Affine{Const: bound.Floor()})
	switch side := m.model.Eval(form).Cmp(bound); {
	case side > 0:
		m.rows = append(m.rows, excess.atLeast(1))
	case m.s.Kind(t) == term.Le:
		m.rows = append(m.rows, excess.atMost(0))
	case holds:
		m.equate(excess)
	default:
		m.rows = append(m.rows, excess.atMost(-1))
	}
}

// periodBits is the size of a modulus from which each of its periods is a path.
// Over the rationals, a free quotient would hide whether a value wraps.
const periodBits = 7

func (m *implicant) number(t term.Term) Affine {
	a, ok := m.numbers[t]
	if ok {
		return a
	}
	switch s := m.s; s.Kind(t) {
	case term.Const, term.Sum:
		sum := s.Linear(t)
		a.Const = sum.Const.Num()
		for _, monomial := range sum.Monomials {
			a = a.plus(monomial.Coef.Num(), m.number(monomial.Term))
		}
	case term.Ite:
		a = m.number(m.chosen(t))
	case term.Div:
		a = m.column()
		m.remainder(t, a)
	case term.Mod:
		quotient := s.Div(s.Arg(t, 0), s.Arg(t, 1))
		if m.model.Int(s.Arg(t, 1)).BitLen() > periodBits && m.model.Int(quotient).BitLen() <= 2 {
			a = m.remainder(t, Affine{Const: m.model.Int(quotient)})
		} else {
			a = m.remainder(t, m.number(quotient))
		}
	default:
		a = m.column()
	}
	m.numbers[t] = a
	return a
}

func (m *implicant) column() Affine {
	m.columns++
	return Affine{Form: domains.Var(m.columns - 1)}
}

// remainder returns what is left of a division by a constant, and adds that it is in range.
func (m *implicant) remainder(division term.Term, quotient Affine) Affine {
	divisor := m.model.Int(m.s.Arg(division, 1))
	rest := m.number(m.s.Arg(division, 0)).plus(divisor.Neg(), quotient)
	m.rows = append(m.rows, rest.atLeast(0), rest.minus(Affine{Const: divisor}).atMost(-1))
	return rest
}

// simplified returns a path that includes p, without the dimensions that are cheap to project away.
func (p path) simplified(columns int) path {
	for d := columns - 1; d >= p.size; d-- {
		p.substitute(d)
	}
	p.tighten(columns)
	for d := columns - 1; d >= p.size; d-- {
		if !slices.ContainsFunc(p.after, func(a Affine) bool { return !a.Form.Coef(d).IsZero() }) && p.project(d) {
			p.tighten(columns)
		}
	}
	return p
}

// substitute removes dimension d if an equation gives it an integer value.
func (p *path) substitute(d int) {
	i := slices.IndexFunc(p.rows, func(c domains.Constraint) bool { return c.Op == domains.EQ && c.Form.Coef(d).Abs().Is(1) })
	if i < 0 {
		return
	}
	zero := Affine{p.rows[i].Form, p.rows[i].Const.Neg()}
	without := func(a Affine) Affine { return a.plus(a.Form.Coef(d).Mul(zero.Form.Coef(d)).Neg(), zero) }
	for j, c := range p.rows {
		if !c.Form.Coef(d).IsZero() {
			a := without(Affine{c.Form, c.Const.Neg()})
			p.rows[j].Form, p.rows[j].Const = a.Form, a.Const.Neg()
		}
	}
	for j, a := range p.after {
		p.after[j] = without(a)
	}
}

// tighten rounds the rows to the integers and merges those of one form. A path has a model, so they agree.
func (p *path) tighten(columns int) { p.rows, _ = domains.Integers(columns).Simplify(p.rows) }

// project removes dimension d by Fourier and Motzkin's step, if that adds few rows, and reports whether it did.
func (p *path) project(d int) bool {
	var above, below, others []domains.Constraint
	for _, row := range p.rows {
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
	if n := len(above) + len(below); n == 0 || len(above)*len(below) > n {
		return false
	}
	for _, a := range above {
		for _, b := range below {
			ka, kb := b.Form.Coef(d).Neg(), a.Form.Coef(d)
			others = append(others, domains.AtMost(domains.Combine(ka, a.Form, kb, b.Form), ka.Mul(a.Const).Add(kb.Mul(b.Const))))
		}
	}
	p.rows = others
	return true
}
