package linear

import (
	"slices"

	"github.com/pincer/pincer/internal/domains"
	"github.com/pincer/pincer/internal/solver/num"
	"github.com/pincer/pincer/internal/solver/term"
	"github.com/pincer/pincer/internal/tuning"
)

// An Implicant collects the linear constraints that make a formula true around a model.
// It has a dimension for each variable and each quotient that it meets.
type Implicant struct {
	Rows []domains.Constraint
	// Residues is the modulus up to which a remainder keeps the value that it has in the model.
	Residues int64

	s       *term.Store
	model   *term.Model
	point   domains.Point // the model, by dimension
	visited map[term.Term]bool
	numbers map[term.Term]Expr
}

// NewImplicant returns an implicant without rows, whose first dimensions have the values of the given terms.
func NewImplicant(s *term.Store, model *term.Model, dims []term.Term) *Implicant {
	m := &Implicant{s: s, model: model, visited: map[term.Term]bool{}, numbers: map[term.Term]Expr{}}
	for _, t := range dims {
		m.dimension(t)
	}
	return m
}

// Size returns the number of dimensions so far.
func (m *Implicant) Size() int { return len(m.point) }

func (m *Implicant) dimension(t term.Term) Expr {
	m.point = append(m.point, m.model.Eval(t))
	return Expr{Form: domains.Var(len(m.point) - 1)}
}

// Bind makes dimension d stand for a term that is not a sum, whose definition is then not looked
// into. For a Boolean variable it is 0 or 1.
func (m *Implicant) Bind(t term.Term, d int) { m.numbers[t] = Expr{Form: domains.Var(d)} }

// BindAtLeast makes a Boolean term stand for dimension d being k or more.
func (m *Implicant) BindAtLeast(t term.Term, d int, k num.Int) {
	m.numbers[t] = Expr{domains.Var(d), num.I(1).Sub(k)}
}

// Skip leaves out what would justify the conjuncts of t.
func (m *Implicant) Skip(t term.Term) {
	if !m.visited[t] && m.s.Kind(t) == term.And {
		for _, a := range m.s.Args(t) {
			m.Skip(a)
		}
	}
	m.visited[t] = true
}

// Needs reports whether the value of the Boolean t is among the reasons so far.
func (m *Implicant) Needs(t term.Term) bool { return m.visited[t] }

// Justify adds rows that give the Boolean t the value that it has in the model.
func (m *Implicant) Justify(t term.Term) {
	if m.visited[t] {
		return
	}
	m.visited[t] = true
	kind, args, holds := m.s.Kind(t), m.s.Args(t), m.model.Holds(t)
	bound, isBound := m.numbers[t]
	switch {
	case isBound && holds:
		m.Rows = append(m.Rows, bound.AtLeast(1))
	case isBound:
		m.Rows = append(m.Rows, bound.AtMost(0))
	case kind.IsAtom():
		m.atom(t, holds)
	case kind == term.And && !holds, kind == term.Or && holds:
		m.Justify(args[slices.IndexFunc(args, func(a term.Term) bool { return m.model.Holds(a) == holds })])
	case kind == term.Ite:
		m.Justify(m.chosen(t))
	default:
		for _, a := range args {
			m.Justify(a)
		}
	}
}

// chosen returns the arm of an Ite that the model takes.
func (m *Implicant) chosen(ite term.Term) term.Term {
	m.Justify(m.s.Arg(ite, 0))
	if m.model.Holds(m.s.Arg(ite, 0)) {
		return m.s.Arg(ite, 1)
	}
	return m.s.Arg(ite, 2)
}

// atom adds the side of an integer atom that the model is on.
func (m *Implicant) atom(t term.Term, holds bool) {
	form, bound := m.s.Atom(t)
	excess := m.Number(form).Minus(Expr{Const: bound.Floor()})
	switch side := m.model.Eval(form).Cmp(bound); {
	case side > 0:
		m.Rows = append(m.Rows, excess.AtLeast(1))
	case m.s.Kind(t) == term.Le:
		m.Rows = append(m.Rows, excess.AtMost(0))
	case holds:
		m.Rows = append(m.Rows, excess.IsZero())
	default:
		m.Rows = append(m.Rows, excess.AtMost(-1))
	}
}

// Number returns what an integer term is on the model's path.
func (m *Implicant) Number(t term.Term) Expr {
	a, ok := m.numbers[t]
	if ok {
		return a
	}
	switch s := m.s; s.Kind(t) {
	case term.Const, term.Sum:
		sum := s.Linear(t)
		a.Const = sum.Const.Num()
		for _, monomial := range sum.Monomials {
			a = a.Plus(monomial.Coef.Num(), m.Number(monomial.Term))
		}
	case term.Ite:
		a = m.Number(m.chosen(t))
	case term.Div:
		a = m.dimension(t)
		m.remainder(t, a)
	case term.Mod:
		a = m.modulo(t)
	default:
		a = m.dimension(t)
	}
	m.numbers[t] = a
	return a
}

func (m *Implicant) modulo(t term.Term) Expr {
	modulus, quotient := m.model.Int(m.s.Arg(t, 1)), m.s.Div(m.s.Arg(t, 0), m.s.Arg(t, 1))
	if modulus.BitLen() > tuning.PeriodBits && m.model.Int(quotient).BitLen() <= 2 {
		return m.remainder(t, Expr{Const: m.model.Int(quotient)})
	}
	rest := m.remainder(t, m.Number(quotient))
	if !num.I(m.Residues).Less(modulus) {
		m.Rows = append(m.Rows, rest.Minus(Expr{Const: m.model.Int(t)}).IsZero())
	}
	return rest
}

// remainder returns what is left of a division by a constant, and adds that it is in range.
func (m *Implicant) remainder(division term.Term, quotient Expr) Expr {
	divisor := m.model.Int(m.s.Arg(division, 1))
	rest := m.Number(m.s.Arg(division, 0)).Plus(divisor.Neg(), quotient)
	m.Rows = append(m.Rows, rest.AtLeast(0), rest.Minus(Expr{Const: divisor}).AtMost(-1))
	return rest
}
