package simplex

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/pincer/pincer/internal/solver/num"
	"github.com/pincer/pincer/internal/solver/sat"
)

const unknowns = 3

// inequality says that a sum is at most a value.
type inequality struct {
	coefs [unknowns]num.Rat
	limit Value
}

// feasible decides inequalities by Fourier–Motzkin elimination.
func feasible(system []inequality) bool {
	for v := range unknowns {
		next := slices.DeleteFunc(slices.Clone(system), func(a inequality) bool { return !a.coefs[v].IsZero() })
		for _, a := range system {
			for _, b := range system {
				if a.coefs[v].Sign() > 0 && b.coefs[v].Sign() < 0 {
					k, sum := a.coefs[v].Quo(b.coefs[v]).Neg(), a
					for i := range sum.coefs {
						sum.coefs[i] = sum.coefs[i].Add(k.Mul(b.coefs[i]))
					}
					sum.limit.addScaled(k, &b.limit)
					next = append(next, sum)
				}
			}
		}
		system = next
	}
	return !slices.ContainsFunc(system, func(a inequality) bool { return a.limit.Cmp(&Value{}) < 0 })
}

func inequalityOf(s *Solver, v Var, side Side, limit Value) (a inequality) {
	sign := num.R(2*int64(side) - 1)
	for _, t := range s.Terms(nil, v) {
		a.coefs[t.Var] = t.Coef.Rat().Mul(sign)
	}
	a.limit.addScaled(sign, &limit)
	return a
}

func randomSolver(r *rand.Rand) *Solver {
	s := New()
	for range unknowns {
		s.AddUnknown(false)
	}
	for range 5 {
		var terms []Term
		for _, v := range r.Perm(unknowns)[:2+r.IntN(2)] {
			coef := num.I([]int64{1, -1, 2, -3, 1<<31 - 1, -1 << 62}[r.IntN(6)])
			terms = append(terms, Term{coef, Var(v)})
		}
		s.AddForm(terms)
	}
	return s
}

// checkTableau verifies that rows and columns agree, and that each row, read as changes from the
// current point, is what the definitions say.
func checkTableau(t *testing.T, s *Solver) {
	for v := range Var(unknowns) {
		r := s.vars[v].row
		if (r != nil) != s.vars[v].basic {
			t.Fatalf("unknown %d: only basic unknowns have rows", v)
		}
		if r == nil || slices.ContainsFunc(s.vars, func(x variable) bool { return x.frozen }) {
			continue
		}
		var sum [unknowns]num.Rat
		for i, e := range r.entries {
			if s.vars[e.v].basic || s.vars[e.v].column[e.slot] != (cell{v, int32(i)}) {
				t.Fatalf("unknown %d: entry %d is not in the column of a non-basic variable", v, i)
			}
			for _, term := range s.Terms(nil, e.v) {
				sum[term.Var] = sum[term.Var].Add(r.rate(i).Mul(term.Coef.Rat()))
			}
		}
		if sum[v] = sum[v].Sub(num.R(1)); slices.ContainsFunc(sum[:], func(c num.Rat) bool { return !c.IsZero() }) {
			t.Fatalf("unknown %d: the row is off by %v", v, sum)
		}
	}
}

func checkPoint(t *testing.T, s *Solver, system []inequality) {
	epsilon := s.Epsilon()
	for _, a := range system {
		var sum num.Rat
		for v, c := range a.coefs {
			sum = sum.Add(c.Mul(s.Value(Var(v)).At(epsilon)))
		}
		if order := sum.Cmp(a.limit.Real); order > 0 || order == 0 && !a.limit.Eps.IsZero() {
			t.Fatalf("the assignment breaks %v", a)
		}
	}
}

func TestAnswersAgreeWithFourierMotzkin(t *testing.T) {
	for seed := range uint64(400) {
		r := rand.New(rand.NewPCG(seed, 0))
		s := randomSolver(r)
		var system []inequality // each is asserted at a level of its own, with its index as the reason
		for range 20 {
			keep := min(len(system), 3+r.IntN(6))
			s.PopTo(keep)
			s.Push()
			v, side := Var(r.IntN(s.Len())), Side(r.IntN(2))
			limit := Value{Real: num.R(r.Int64N(11) - 5), Eps: num.R(r.Int64N(2) * (1 - 2*int64(side)))}
			system = append(system[:keep], inequalityOf(s, v, side, limit))
			s.Watch(v, true)
			if !s.Assert(v, side, &limit, Reason(keep)) || seed%2 == 0 && !s.Propagate(nil) || s.Check(nil) == sat.Unsat {
				var core []inequality
				for _, reason := range s.Explain(nil, s.Conflict()...) {
					core = append(core, system[reason])
				}
				if system = system[:keep]; feasible(core) {
					t.Fatalf("seed %d: the explanation %v has a solution", seed, core)
				}
				continue
			}
			goal := Var(r.IntN(s.Len()))
			beyond := Value{Real: num.Pow2(400).Rat()}
			unbounded := s.Optimize(nil, goal, Upper) == Unbounded
			if !unbounded {
				beyond = *s.Value(goal)
				beyond.Eps = beyond.Eps.Add(num.Frac(num.I(1), num.Pow2(400)))
			}
			if feasible(append(slices.Clip(system), inequalityOf(s, goal, Lower, beyond))) != unbounded {
				t.Fatalf("seed %d: wrong maximum of %d", seed, goal)
			}
			checkPoint(t, s, system)
			checkTableau(t, s)
		}
	}
}

func TestPropagationRoundsIntegersAndDoesNotCreep(t *testing.T) {
	s := New()
	x, y := s.AddUnknown(true), s.AddUnknown(true)
	gap, mix := s.AddForm([]Term{{num.I(1), x}, {num.I(-1), y}}), s.AddForm([]Term{{num.I(1), x}, {num.I(8), y}})
	bound := func(v Var, side Side, c int64) { s.Assert(v, side, &Value{Real: num.R(c)}, 0) }
	bound(x, Lower, 0)
	s.Push()
	bound(mix, Upper, 20)
	if s.Propagate(nil); s.Implied(y, Upper) == 0 || !s.bounds[s.Implied(y, Upper)].value.Real.Is(2) {
		t.Error("x ≥ 0 and x + 8y ≤ 20 must give y ≤ 2")
	}
	s.PopTo(0)
	bound(gap, Upper, -1)
	bound(s.AddForm([]Term{{num.I(-1), x}, {num.I(1), y}}), Upper, -1)
	if s.Propagate(nil); s.Top() > 20 || s.Check(nil) != sat.Unsat {
		t.Errorf("x < y < x took %d bounds, or was not refuted", s.Top())
	}
}
