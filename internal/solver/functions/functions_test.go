package functions_test

import (
	"slices"
	"testing"

	"github.com/pincer/pincer/internal/solver/backend"
	"github.com/pincer/pincer/internal/solver/bitvec"
	"github.com/pincer/pincer/internal/solver/budget"
	"github.com/pincer/pincer/internal/solver/functions"
	"github.com/pincer/pincer/internal/solver/num"
	"github.com/pincer/pincer/internal/solver/sat"
	"github.com/pincer/pincer/internal/solver/term"
)

// A builder makes formulas over one sort.
type builder struct {
	*term.Store
	sort term.Sort
	f    term.Function
}

func (b builder) vars(n int) (vars []term.Term) {
	for range n {
		vars = append(vars, b.Fresh("x", b.sort))
	}
	return vars
}

func (b builder) constant(v int) term.Term { return b.Const(b.sort, num.R(int64(v))) }

func (b builder) array() term.Term { return b.Fresh("a", b.ArraySort(b.sort, b.sort)) }

func (b builder) below(x term.Term, limit int) term.Term {
	if b.sort.IsBitVec() {
		return b.BVUlt(x, b.constant(limit))
	}
	return b.And(b.Ge(x, b.constant(0)), b.Lt(x, b.constant(limit)))
}

// Each family has an answer that is known by construction, and a cliff for some simpler method.
var families = map[string]struct {
	want    sat.Status
	numeric bool
	build   func(b builder) []term.Term
}{
	"diamonds": {sat.Unsat, false, func(b builder) (all []term.Term) {
		x := b.vars(41)
		for i := range 40 {
			via := func(y term.Term) term.Term { return b.And(b.Eq(x[i], y), b.Eq(y, x[i+1])) }
			all = append(all, b.Or(via(b.vars(1)[0]), via(b.vars(1)[0])))
		}
		return append(all, b.Ne(b.Apply(b.f, x[0]), b.Apply(b.f, x[40])))
	}},
	"towers": {sat.Unsat, false, func(b builder) []term.Term {
		x := b.vars(3)
		someEqual := b.Or(b.Eq(x[0], x[1]), b.Eq(x[0], x[2]))
		for i := range 3 * 500 {
			x[i%3] = b.Apply(b.f, x[i%3])
		}
		return []term.Term{someEqual, b.Distinct(x...)}
	}},
	"writes commute": {sat.Unsat, false, func(b builder) []term.Term {
		indices, values, forward := b.vars(40), b.vars(40), b.array()
		backward := forward
		for i := range indices {
			forward, backward = b.Write(forward, indices[i], values[i]), b.Write(backward, indices[39-i], values[39-i])
		}
		return []term.Term{b.Distinct(indices...), b.Ne(forward, backward)}
	}},
	"many distinct": {sat.Sat, false, func(b builder) []term.Term {
		x := b.vars(100)
		for i := range x {
			x[i] = b.Apply(b.f, x[i])
		}
		return []term.Term{b.Distinct(x...), b.Not(b.Distinct(append(b.vars(1), x...)...))}
	}},
	"a tie among many": {sat.Unsat, false, func(b builder) []term.Term {
		x := b.vars(70)
		return []term.Term{b.Distinct(x...), b.Or(b.Eq(x[3], x[50]), b.Eq(x[4], x[60]))}
	}},
	"injection": {sat.Sat, true, func(b builder) (all []term.Term) {
		a := b.array()
		for i, x := range b.vars(150) {
			all = append(all, b.below(x, 1000), b.Eq(b.Apply(b.f, x), b.constant(i)), b.Eq(b.Read(a, x), b.constant(i)))
		}
		return all
	}},
	"table": {sat.Unsat, true, func(b builder) (all []term.Term) {
		x, a := b.vars(1)[0], b.array()
		for i := range 300 {
			all, a = append(all, b.Eq(b.Apply(b.f, b.constant(i)), b.constant(i%7))), b.Write(a, b.constant(i), b.constant(7+i%5))
		}
		return append(all, b.below(x, 300), b.Eq(b.Apply(b.f, x), b.Read(a, x)))
	}},
}

func TestFamilies(t *testing.T) {
	for name, family := range families {
		for i := range 3 {
			s := term.NewStore()
			sort := []term.Sort{term.Int, term.BitVec(32), s.NamedSort("U")}[i]
			if family.numeric && sort.IsOpaque() {
				continue
			}
			formulas := family.build(builder{s, sort, s.Declare(term.Declaration{Name: "f", Domain: []term.Sort{sort}, Range: sort})})
			solver, b := functions.Over(s, bitvec.New(s), false), budget.Steps(30_000_000)
			for _, f := range formulas {
				solver.Assert(f)
			}
			if got := solver.Check(b); got != family.want || got == sat.Sat && !backend.Satisfies(solver.Model(), formulas) {
				t.Errorf("%s over %s: got %s after %d steps", name, s.SortName(sort), got, b.Used())
			}
		}
	}
}

func TestCoreHasNoLemma(t *testing.T) {
	s := term.NewStore()
	b := builder{s, term.Int, s.Declare(term.Declaration{Name: "f", Domain: []term.Sort{term.Int}, Range: term.Int})}
	x, solver := b.vars(3), functions.Over(s, bitvec.New(s), false)
	core := []term.Term{s.Le(x[0], x[1]), s.Le(x[1], x[0]), s.Lt(s.Apply(b.f, x[0]), s.Apply(b.f, x[1]))}
	if got := solver.Check(nil, append([]term.Term{s.Lt(x[2], x[0])}, core...)...); got != sat.Unsat || !slices.Equal(solver.Core(), core) {
		t.Errorf("got %s with the core %v, want %v", got, solver.Core(), core)
	}
	if got := solver.Check(nil, core[1:]...); got != sat.Sat || !backend.Satisfies(solver.Model(), core[1:]) {
		t.Errorf("without a part of the core: got %s", got)
	}
}
