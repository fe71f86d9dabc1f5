// Package randterm draws random formulas for the solver's tests.
package randterm

import (
	"fmt"
	"math/rand/v2"

	"github.com/pincer/pincer/internal/solver/num"
	"github.com/pincer/pincer/internal/solver/term"
)

// Generator draws terms over a few variables.
type Generator struct {
	*rand.Rand
	Store   *term.Store
	Numbers []term.Term
	Flags   []term.Term
	// Wide makes some constants as large as the moduli of machine integers.
	Wide bool
}

// New returns a generator with two Boolean variables, and so many integers and reals.
func New(seed uint64, ints, reals int) *Generator {
	g := &Generator{Rand: rand.New(rand.NewPCG(seed, 1)), Store: term.NewStore()}
	for i := range ints + reals {
		sort := term.Int
		if i >= ints {
			sort = term.Real
		}
		g.Numbers = append(g.Numbers, g.Store.Var(fmt.Sprint("x", i), sort))
	}
	g.Flags = []term.Term{g.Store.Var("p", term.Bool), g.Store.Var("q", term.Bool)}
	return g
}

func (g *Generator) constant(limit int64) num.Rat {
	v := num.I(g.Int64N(2*limit+1) - limit)
	if g.Wide && g.IntN(6) == 0 {
		v = v.Add(num.Pow2(8 << g.IntN(4)))
	}
	return v.Rat()
}

// Number returns an arithmetic term that nests at most so deep.
func (g *Generator) Number(depth int) term.Term {
	s := g.Store
	if depth > 0 {
		switch a := g.Number(depth - 1); g.IntN(12) {
		case 0, 1:
			return s.Ite(g.Formula(depth-1), a, g.Number(depth-1))
		case 2:
			return s.Div(s.ToInt(a), s.Const(term.Int, g.constant(5)))
		case 3:
			return s.Mod(s.ToInt(a), s.Const(term.Int, g.constant(5)))
		case 4:
			return s.Ite(g.Formula(0), s.Int64(g.Int64N(4)), s.Ite(g.Formula(0), s.Int64(g.Int64N(4)), s.Int64(2)))
		case 5, 6:
			return s.Add(a, g.Number(depth-1))
		}
	}
	sum := term.Linear{Const: g.constant(6)}
	for range 1 + g.IntN(3) {
		sum.Monomials = append(sum.Monomials, term.Monomial{Coef: g.constant(3), Term: g.Numbers[g.IntN(len(g.Numbers))]})
	}
	return s.FromLinear(sum)
}

// Formula returns a Boolean term that nests at most so deep.
func (g *Generator) Formula(depth int) term.Term {
	s := g.Store
	if depth > 0 {
		switch a, b := g.Formula(depth-1), g.Formula(depth-1); g.IntN(9) {
		case 0, 1:
			return s.And(a, b)
		case 2, 3:
			return s.Or(a, b, g.Formula(0))
		case 4:
			return s.Implies(a, b)
		case 5:
			return s.Xor(a, b)
		case 6:
			return s.Ite(g.Formula(depth-1), a, b)
		}
	}
	if g.IntN(8) == 0 {
		return g.Flags[g.IntN(len(g.Flags))]
	}
	relations := []func(a, b term.Term) term.Term{s.Le, s.Lt, s.Ge, s.Gt, s.Eq, s.Ne}
	return relations[g.IntN(len(relations))](g.Number(depth), s.Const(term.Int, g.constant(6)))
}

// Box returns the formula that keeps every number between −radius and radius.
func (g *Generator) Box(radius num.Rat) term.Term {
	var bounds []term.Term
	for _, x := range g.Numbers {
		bounds = append(bounds, g.Store.AtLeast(x, radius.Neg()), g.Store.AtMost(x, radius))
	}
	return g.Store.And(bounds...)
}

// Points returns every model whose numbers are integers between −radius and radius.
func (g *Generator) Points(radius int64) []*term.Model {
	points := []*term.Model{g.Store.NewModel()}
	extend := func(v term.Term, low, high int64) {
		var more []*term.Model
		for _, p := range points {
			for value := low; value <= high; value++ {
				m := p.Clone()
				m.Set(v, num.R(value))
				more = append(more, m)
			}
		}
		points = more
	}
	for _, p := range g.Flags {
		extend(p, 0, 1)
	}
	for _, x := range g.Numbers {
		extend(x, -radius, radius)
	}
	return points
}
