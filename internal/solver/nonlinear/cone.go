package nonlinear

import (
	"slices"

	"github.com/pincer/pincer/internal/solver/num"
	"github.com/pincer/pincer/internal/solver/term"
)

// A cone is what some purified formulas depend on.
type cone struct {
	products  []product // of monomials; a model in which these hold is a true model
	compounds []product
	literals  []term.Term // with a model: arithmetic literals that it satisfies, and that imply the formulas
	size      int64
}

// cone collects what the roots depend on. Given a model of them, it follows only what makes them true.
func (p *purifier) cone(roots []term.Term, model *term.Model) *cone {
	c := &cone{}
	var seen term.Map[bool]
	for stack := slices.Clone(roots); len(stack) > 0; {
		t := stack[len(stack)-1]
		if stack = stack[:len(stack)-1]; seen.Get(t) {
			continue
		}
		seen.Set(t, true)
		c.size++
		switch m := p.meanings.Get(t); {
		case m != nil && m.definition != term.None:
			stack = append(stack, m.definition)
		case m != nil:
			products := m.products
			if model == nil {
				products = products[:1] // one fixes the monomial; the others only give more lemmas
			}
			c.products, c.compounds = append(c.products, products...), append(c.compounds, m.compounds...)
			for _, product := range products {
				stack = append(stack, product.left, product.right)
			}
		case model == nil:
			stack = append(stack, p.Args(t)...)
		default:
			stack = append(stack, c.justify(p.Store, t, model, &seen)...)
		}
	}
	return c
}

// justify returns the arguments that fix the value of t, and notes the literals that say how.
func (c *cone) justify(s *term.Store, t term.Term, model *term.Model, seen *term.Map[bool]) []term.Term {
	switch kind, args := s.Kind(t), s.Args(t); {
	case kind.IsAtom():
		c.literals = append(c.literals, s.Iff(t, s.Bool(model.Holds(t))))
	case kind == term.Ite:
		branch := args[2]
		if model.Holds(args[0]) {
			branch = args[1]
		}
		if s.Sort(t).IsArith() {
			c.literals = append(c.literals, s.Eq(t, branch))
		}
		return []term.Term{args[0], branch}
	case kind == term.And && !model.Holds(t) || kind == term.Or && model.Holds(t):
		decides := func(a term.Term) bool { return model.Holds(a) == (kind == term.Or) }
		if slices.ContainsFunc(args, func(a term.Term) bool { return seen.Get(a) && decides(a) }) {
			return nil
		}
		return args[slices.IndexFunc(args, decides):][:1]
	case kind == term.Div || kind == term.Mod:
		k, _ := s.Value(args[1])
		quotient, remainder := s.Div(args[0], args[1]), s.Mod(args[0], args[1])
		c.literals = append(c.literals, s.Eq(args[0], s.Add(s.Scale(k, quotient), remainder)),
			s.AtLeast(remainder, num.Rat{}), s.Lt(remainder, args[1]))
	}
	return s.Args(t)
}

// broken returns the products that do not hold.
func broken(products []product, model *term.Model) []product {
	return slices.DeleteFunc(slices.Clone(products), func(p product) bool { return p.holds(model) })
}
