package alpha

import (
	"fmt"
	"math/rand/v2"
	"testing"

	"github.com/pincer/pincer/internal/domains"
	"github.com/pincer/pincer/internal/domains/affine"
	"github.com/pincer/pincer/internal/domains/domaintest"
	"github.com/pincer/pincer/internal/domains/polyhedra"
	"github.com/pincer/pincer/internal/domains/tcm"
	"github.com/pincer/pincer/internal/solver/backend"
	"github.com/pincer/pincer/internal/solver/bitvec"
	"github.com/pincer/pincer/internal/solver/budget"
	"github.com/pincer/pincer/internal/solver/num"
	"github.com/pincer/pincer/internal/solver/smt"
	"github.com/pincer/pincer/internal/solver/term"
	"github.com/pincer/pincer/internal/transformers"
)

var methods = map[Method]string{Auto: "auto", Symba: "symba", Stalmarck: "stalmarck", Bilateral: "bilateral"}

const plenty = 20_000_000

func convexDomains(space domains.Space) []domains.Value {
	both := []int{0, 1}
	return []domains.Value{
		tcm.New(space, tcm.Intervals(both)).Top(),
		tcm.New(space, tcm.Octagons(both)).Top(),
		tcm.New(space, append(tcm.Zones(both), domaintest.Dense(2, -3), domaintest.Dense(1, 2))).Top(),
		polyhedra.Top(space),
	}
}

// generator makes random formulas over three variables.
type generator struct {
	*rand.Rand
	store *term.Store
	vars  []term.Term
}

func newGenerator(seed uint64, sorts ...term.Sort) generator {
	g := generator{Rand: rand.New(rand.NewPCG(seed, 1)), store: term.NewStore()}
	for i, sort := range sorts {
		g.vars = append(g.vars, g.store.Var("xyz"[i:i+1], sort))
	}
	return g
}

func (g generator) formula(depth int, atom func() term.Term) term.Term {
	if depth == 0 {
		if g.IntN(4) == 0 {
			return g.store.Not(atom())
		}
		return atom()
	}
	a, b := g.formula(depth-1, atom), g.formula(depth-1, atom)
	switch g.IntN(8) {
	case 0:
		return g.store.Iff(a, b)
	case 1, 2, 3:
		return g.store.Or(a, b)
	}
	return g.store.And(a, b)
}

func (g generator) linearAtom() term.Term {
	return transformers.Encode(g.store, g.vars, domaintest.Constraints(g.Rand, len(g.vars), 1)...)
}

// integer returns a term as programs make them, with conditionals, quotients and remainders.
func (g generator) integer(depth int) term.Term {
	s := g.store
	if depth == 0 {
		return g.vars[g.IntN(len(g.vars))]
	}
	a, k := g.integer(depth-1), s.Int64(2+g.Int64N(3))
	return []term.Term{a, s.Add(a, k), s.Sub(a, g.integer(depth-1)), s.Div(a, k), s.Mod(a, k), s.Ite(g.linearAtom(), a, g.integer(depth-1))}[g.IntN(6)]
}

// models returns the values of the dimensions in each model whose variables are among points.
func (g generator) models(p *transformers.Problem, points []domains.Point) (found []domains.Point) {
	for _, point := range points {
		m := g.store.NewModel()
		for i, v := range g.vars {
			m.Set(v, point[i])
		}
		if m.Holds(g.store.And(p.Formula...)) {
			var values domains.Point
			for _, t := range p.Dims {
				values = append(values, m.Eval(t))
			}
			found = append(found, values)
		}
	}
	return found
}

func abstraction(top domains.Value, points []domains.Point) domains.Value {
	v := top.Bottom()
	for _, p := range points {
		v = v.Join(top.Assume(p.Constraints()...))
	}
	return v
}

// encloses checks that each method keeps best between its two values wherever it is stopped, and
// that those with a solver reach it.
func encloses(t *testing.T, p transformers.Problem, top, best domains.Value, newSolver func() backend.Checker) {
	t.Helper()
	for method, name := range methods {
		for i, steps := range []int64{0, 100, 1000, 3000, 10_000, 30_000, plenty} {
			p.Solver, p.Budget = newSolver(), budget.Steps(steps)
			r := Compute(&p, top, Options{Method: method, K: i % 3})
			if !r.Lower.Leq(best) || !best.Leq(r.Upper) || r.Met && !r.Upper.Leq(best) || !r.Met && steps == plenty && method != Stalmarck {
				t.Fatalf("%s in %T with %d steps on %s for %s:\nlower %v\nbest  %v\nupper %v\nmet %v", name, top, steps,
					p.Store.String(p.Store.And(p.Formula...)), describe(&p), r.Lower.Constraints(), best.Constraints(), r.Upper.Constraints(), r.Met)
			}
		}
	}
}

func describe(p *transformers.Problem) (text string) {
	for _, t := range p.Dims {
		text += p.Store.String(t) + " "
	}
	return text
}

func TestIntegersAgainstEnumeration(t *testing.T) {
	points := domaintest.Points(domains.Integers(3), 3)
	for seed := range uint64(rounds) {
		g := newGenerator(seed, term.Int, term.Int, term.Int)
		p := transformers.Problem{Store: g.store, Formula: []term.Term{g.formula(2, g.linearAtom)}, Dims: []term.Term{g.integer(2), g.integer(1)}}
		for _, v := range g.vars {
			p.Formula = append(p.Formula, g.store.AtLeast(v, num.R(-3)), g.store.AtMost(v, num.R(3)))
		}
		models := g.models(&p, points)
		words := affine.Top(domains.Space{Dims: []domains.Dim{{Width: 3}, {Width: 2}}})
		for _, top := range append(convexDomains(domains.Integers(2)), words) {
			encloses(t, p, top, abstraction(top, models), func() backend.Checker { return smt.New(g.store) })
		}
	}
}

// Over the reals there is no enumeration. The deepest splitting uses no solver, so it is an
// independent way to α.
func TestLargeKReachesAlphaOverReals(t *testing.T) {
	points := domaintest.Points(domains.Reals(3), 2)
	for seed := range uint64(rounds) {
		g := newGenerator(seed, term.Real, term.Real, term.Real)
		p := transformers.Problem{Store: g.store, Formula: []term.Term{g.formula(2, g.linearAtom), g.formula(1, g.linearAtom)}, Dims: g.vars[:2]}
		for _, top := range convexDomains(domains.Reals(2)) {
			best := Compute(&p, top, Options{Method: Stalmarck, K: 100}).Upper
			for _, model := range g.models(&p, points) {
				if !domaintest.Holds(best.Constraints(), model) {
					t.Fatalf("seed %d: %v lacks the model %v", seed, best.Constraints(), model)
				}
			}
			encloses(t, p, top, best, func() backend.Checker { return smt.New(g.store) })
		}
	}
}

func TestMethodsAgreeOnUnboundedIntegers(t *testing.T) {
	for seed := range uint64(rounds) {
		g := newGenerator(seed, term.Int, term.Int, []term.Sort{term.Int, term.Real}[seed%2])
		p := transformers.Problem{Store: g.store, Formula: []term.Term{g.formula(2, g.linearAtom), g.formula(1, g.linearAtom)}, Dims: g.vars[1:]}
		for _, top := range convexDomains(domains.Space{Dims: []domains.Dim{{}, {Real: seed%2 == 1}}}) {
			p.Solver, p.Budget = smt.New(g.store), budget.Steps(plenty)
			encloses(t, p, top, Compute(&p, top, Options{Method: Symba}).Upper, func() backend.Checker { return smt.New(g.store) })
		}
	}
}

func TestLargeBoundsTakeFewSteps(t *testing.T) {
	s := term.NewStore()
	x := s.Var("x", term.Int)
	wrapped := s.Mod(s.Scale(num.R(6), x), s.Int(num.Pow2(40)))
	for _, top := range convexDomains(domains.Integers(2))[:2] {
		for _, method := range []Method{Symba, Bilateral} {
			p := &transformers.Problem{Store: s, Solver: smt.New(s), Dims: []term.Term{x, wrapped}, Budget: budget.Steps(500_000),
				Formula: []term.Term{s.AtLeast(x, num.R(0)), s.AtMost(x, num.R(1<<40))}}
			r := Compute(p, top, Options{Method: method})
			if got := r.Upper.(*tcm.Value).Max(domains.Var(1)); !r.Met || fmt.Sprint(got) != fmt.Sprint(1<<40-2) {
				t.Errorf("%s: the maximum is %v, met = %v", methods[method], got, r.Met)
			}
		}
	}
}

// word returns a random bit-vector term of the given width.
func (g generator) word(depth, width int) term.Term {
	s := g.store
	if depth == 0 {
		if g.IntN(4) == 0 {
			return s.BV(width, num.I(g.Int64()))
		}
		return s.BVResize(g.vars[g.IntN(len(g.vars))], width, g.IntN(2) == 0)
	}
	a, b, k := g.word(depth-1, width), g.word(depth-1, width), s.BV(width, num.I(g.Int64()))
	return []term.Term{
		s.BVAdd(a, b), s.BVSub(a, b), s.BVMul(a, k), s.BVMul(a, b), s.BVNot(a), s.BVAnd(a, b), s.BVAnd(a, k), s.BVOr(a, k), s.BVXor(a, b),
		s.BVLshr(a, b), s.Ite(g.wordAtom(depth-1), a, b), s.BVResize(g.word(depth-1, 1+g.IntN(4)), width, g.IntN(2) == 0),
	}[g.IntN(12)]
}

func (g generator) wordAtom(depth int) term.Term {
	a, b := g.word(depth, 3), g.word(depth, 3)
	return []term.Term{g.store.Eq(a, b), g.store.Eq(a, b), g.store.BVUlt(a, b), g.store.BVSlt(a, b)}[g.IntN(4)]
}

func TestWordsAgainstEnumeration(t *testing.T) {
	var points []domains.Point
	for i := range int64(256) {
		points = append(points, domains.Point{num.R(i & 7), num.R(i >> 3 & 7), num.R(i >> 6)})
	}
	for seed := range uint64(rounds) {
		g := newGenerator(seed, term.BitVec(3), term.BitVec(3), term.BitVec(2))
		p := transformers.Problem{Store: g.store, Formula: []term.Term{g.formula(1, func() term.Term { return g.wordAtom(1) })}, Dims: []term.Term{g.word(2, 4), g.vars[0], g.word(1, 3), g.vars[2]}}
		models := g.models(&p, points)
		for _, top := range []domains.Value{affine.Top(p.Space()), tcm.New(p.Space(), tcm.Zones([]int{0, 1, 2})).Top()} {
			encloses(t, p, top, abstraction(top, models), func() backend.Checker { return bitvec.New(g.store) })
		}
	}
}

// From above, a negated equation says nothing, so three of them do not single out the fourth value.
func TestAffineFromAboveIsIncomplete(t *testing.T) {
	s := term.NewStore()
	x := s.Var("x", term.BitVec(2))
	p := &transformers.Problem{Store: s, Solver: bitvec.New(s), Dims: []term.Term{x}}
	for v := range int64(3) {
		p.Formula = append(p.Formula, s.Ne(x, s.BV(2, num.I(v))))
	}
	for method, want := range map[Method]string{Stalmarck: "[]", Symba: "[x0 == 3 (mod 4)]", Bilateral: "[x0 == 3 (mod 4)]"} {
		if got := fmt.Sprint(Compute(p, affine.Top(p.Space()), Options{Method: method}).Upper.Constraints()); got != want {
			t.Errorf("%s gives %s, want %s", methods[method], got, want)
		}
	}
}

const rounds = 16
