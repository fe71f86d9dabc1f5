package linear_test

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/pincer/pincer/internal/domains"
	"github.com/pincer/pincer/internal/solver/num"
	"github.com/pincer/pincer/internal/solver/smt"
	"github.com/pincer/pincer/internal/solver/term"
	"github.com/pincer/pincer/internal/transformers/linear"
)

// formula returns random conditions on x and y, which stay, and z, which has unit coefficients outside remainders.
func formula(r *rand.Rand, s *term.Store, x, y, z term.Term) term.Term {
	small := func() term.Term { return s.Int64(r.Int64N(7) - 3) }
	atom := func() term.Term {
		sum := s.Add(s.Mul(small(), x), s.Mul(small(), y), s.Scale(num.R(r.Int64N(3)-1), z))
		switch r.IntN(4) {
		case 0:
			return s.Eq(sum, small())
		case 1:
			return s.Le(s.Mod(s.Add(x, s.Mul(small(), y)), s.Int64(3)), s.Int64(r.Int64N(2)))
		}
		return s.Le(s.Ite(s.Le(x, small()), sum, z), small())
	}
	return s.And(s.Or(atom(), atom()), s.Or(atom(), s.Not(atom())), atom(), atom(), atom(), atom(), atom())
}

// The projection holds the model, and each of its points is part of a model.
func TestProjectionLiesInsideTheFormula(t *testing.T) {
	points := 0
	for seed := range uint64(300) {
		s := term.NewStore()
		x, y := s.Var("x", term.Int), s.Var("y", term.Int)
		f, solver := formula(rand.New(rand.NewPCG(seed, 0)), s, x, y, s.Var("z", term.Int)), smt.New(s)
		if solver.Assert(f); solver.Check(nil) != smt.Sat {
			continue
		}
		model := solver.Model()
		m := linear.NewImplicant(s, model, []term.Term{x, y})
		m.Residues = 3
		m.Bind(x, 0)
		m.Bind(y, 1)
		m.Justify(f)
		rows := m.Project(nil, 2)
		holds := func(p ...num.Rat) bool {
			return !slices.ContainsFunc(rows, func(c domains.Constraint) bool { return !c.Holds(p) })
		}
		if !holds(model.Eval(x), model.Eval(y)) {
			t.Fatalf("seed %d: %v misses the model", seed, rows)
		}
		for i := range int64(81) {
			if a, b := i/9-4, i%9-4; holds(num.R(a), num.R(b)) {
				if points++; solver.Check(nil, s.Eq(x, s.Int64(a)), s.Eq(y, s.Int64(b))) != smt.Sat {
					t.Fatalf("seed %d: %v has (%d, %d), outside %s", seed, rows, a, b, s.String(f))
				}
			}
		}
	}
	if points < 300 {
		t.Errorf("the projections have only %d points", points)
	}
}
