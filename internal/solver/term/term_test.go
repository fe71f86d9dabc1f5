package term_test

import (
	"strings"
	"testing"

	"github.com/pincer/pincer/internal/solver/internal/randterm"
	"github.com/pincer/pincer/internal/solver/num"
	"github.com/pincer/pincer/internal/solver/term"
)

func randomModel(g *randterm.Generator) *term.Model {
	m := g.Store.NewModel()
	for _, p := range g.Flags {
		m.Set(p, num.R(g.Int64N(2)))
	}
	for _, x := range g.Numbers {
		v := num.R(g.Int64N(13) - 6)
		if g.Store.Sort(x) == term.Real {
			v = v.Quo(num.R(2))
		}
		m.Set(x, v)
	}
	return m
}

func TestSimplificationKeepsTheMeaningOfEachOperator(t *testing.T) {
	for seed := range uint64(3000) {
		g := randterm.New(seed, 2, int(seed%2))
		s, m := g.Store, randomModel(g)
		p, q, r := g.Formula(g.IntN(2)), g.Formula(0), g.Formula(0)
		a, b := g.Number(g.IntN(3)), g.Number(g.IntN(2))
		if g.IntN(3) == 0 {
			b = s.Int64(g.Int64N(9) - 4)
		}
		P, Q, R, x, y := m.Holds(p), m.Holds(q), m.Holds(r), m.Eval(a), m.Eval(b)
		i, j := x.Floor(), y.Floor()
		quo, div, mod := num.R(0), num.I(0), i
		if !y.IsZero() {
			quo = x.Quo(y)
		}
		if !j.IsZero() {
			div, mod = i.Div(j), i.Mod(j)
		}
		for name, right := range map[string]bool{
			"and": m.Holds(s.And(p, q, s.Not(r))) == (P && Q && !R),
			"or":  m.Holds(s.Or(p, q, s.Not(r))) == (P || Q || !R),
			"iff": m.Holds(s.Iff(p, q)) == (P == Q),
			"ite": m.Holds(s.Ite(p, q, r)) == (P && Q || !P && R),
			"<=":  m.Holds(s.Le(a, b)) == !y.Less(x),
			"<":   m.Holds(s.Lt(a, b)) == x.Less(y),
			"=":   m.Holds(s.Eq(a, b)) == x.Eq(y),
			"-":   m.Eval(s.Sub(a, b)).Eq(x.Sub(y)),
			"*":   m.Eval(s.Mul(a, b)).Eq(x.Mul(y)),
			"/":   m.Eval(s.Quo(a, b)).Eq(quo),
			"div": m.Int(s.Div(s.ToInt(a), s.ToInt(b))).Eq(div),
			"mod": m.Int(s.Mod(s.ToInt(a), s.ToInt(b))).Eq(mod),
		} {
			if !right {
				t.Fatalf("seed %d: %s is wrong", seed, name)
			}
		}
	}
}

func TestSubstitutingAModelFoldsToItsValue(t *testing.T) {
	for seed := range uint64(1000) {
		g := randterm.New(seed, 2, 1)
		s, m, f := g.Store, randomModel(g), g.Formula(3)
		values := map[term.Term]term.Term{}
		for _, v := range s.Vars(f) {
			values[v] = s.Const(s.Sort(v), m.Eval(v))
		}
		if got := s.Substitute(f, values); got != s.Bool(m.Holds(f)) {
			t.Fatalf("seed %d: %s became %s", seed, s.String(f), s.String(got))
		}
	}
}

func TestCanonicalForms(t *testing.T) {
	s := term.NewStore()
	x, y, r := s.Var("x", term.Int), s.Var("y y", term.Int), s.Var("r", term.Real)
	twice := s.Add(x, x)
	for want, got := range map[string]term.Term{
		"(<= x 2)":                         s.Lt(twice, s.Int64(6)),
		"(not (<= (+ x (- |y y|)) (- 1)))": s.Le(y, x),
		"false":                            s.Eq(twice, s.Int64(1)),
		"(>= r (/ 1.0 3.0))":               s.Le(s.Int64(1), s.Scale(num.R(3), r)),
		"(+ x (div |y y| 2))":              s.Div(s.Add(twice, y), s.Int64(2)),
		"(mod x 4)":                        s.Mod(s.Mod(x, s.Int64(16)), s.Int64(-4)),
		"(* 2.0 (* (to_real x) r))":        s.Mul(twice, r),
	} {
		if s.String(got) != want {
			t.Errorf("got %s, want %s", s.String(got), want)
		}
	}
}

func TestCloneLeavesTheOriginalAlone(t *testing.T) {
	s := term.NewStore()
	x, y, z := s.Var("x", term.Int), s.Var("y", term.Int), s.Var("z", term.Int)
	m := s.NewModel()
	m.Set(x, num.R(1))
	clone := m.Clone()
	m.Set(y, num.R(10))
	clone.Set(z, num.R(100))
	if sum := s.Add(x, y, z); !m.Eval(sum).Is(11) || !clone.Eval(sum).Is(101) {
		t.Errorf("got %v and %v, want 11 and 101", m.Eval(sum), clone.Eval(sum))
	}
}

func TestDeepAndSharedTermsTakeLinearSpace(t *testing.T) {
	const depth = 20_001
	s := term.NewStore()
	m, p := s.NewModel(), s.Var("p", term.Bool)
	sum, nest := s.Int64(0), s.Var("x", term.Int)
	for range depth {
		v := s.Fresh("v", term.Int)
		m.Set(v, num.R(1))
		sum, nest = s.Add(v, sum), s.Ite(s.Xor(p, s.Le(nest, v)), s.Add(nest, v), v)
	}
	if got := len(s.Linear(sum).Monomials); got != depth || !m.Holds(s.Eq(sum, s.Int64(depth))) {
		t.Errorf("the sum has %d terms and the value %v", got, m.Eval(sum))
	}
	text := s.String(nest)
	if !m.Eval(nest).Is(1) || len(text) > 200*depth || strings.Count(text, "(") != strings.Count(text, ")") {
		t.Errorf("the nest has the value %v and prints as %d bytes", m.Eval(nest), len(text))
	}
}
