package sat

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/pincer/pincer/internal/solver/budget"
)

func satisfies(clauses [][]Lit, value func(Lit) bool) bool {
	return !slices.ContainsFunc(clauses, func(c []Lit) bool { return !slices.ContainsFunc(c, value) })
}

func bruteForce(vars int, clauses [][]Lit, units []Lit) bool {
	for bits := range 1 << vars {
		value := func(l Lit) bool { return bits>>(l.Var()-1)&1 == 1 != l.Negated() }
		if !slices.ContainsFunc(units, func(l Lit) bool { return !value(l) }) && satisfies(clauses, value) {
			return true
		}
	}
	return false
}

func TestIncrementalQueriesAgreeWithBruteForce(t *testing.T) {
	const vars = 9
	for seed := range uint64(150) {
		r := rand.New(rand.NewPCG(seed, 0))
		draw := func(n int) (lits []Lit) {
			for range n {
				lits = append(lits, Lit(2+r.IntN(2*vars)))
			}
			return lits
		}
		s := New()
		for range vars {
			s.NewVar()
		}
		var clauses [][]Lit
		var assumptions []Lit
		for range 40 {
			clauses = append(clauses, draw(2+r.IntN(3)))
			s.AddClause(clauses[len(clauses)-1]...)
			assumptions = append(assumptions[:r.IntN(len(assumptions)+1)], draw(r.IntN(3))...)
			switch s.Solve(nil, assumptions...) {
			case Sat:
				if !satisfies(clauses, s.Value) || slices.ContainsFunc(assumptions, func(l Lit) bool { return !s.Value(l) }) {
					t.Fatalf("seed %d: wrong model", seed)
				}
			case Unsat:
				foreign := slices.ContainsFunc(s.Core(), func(l Lit) bool { return !slices.Contains(assumptions, l) })
				if foreign || bruteForce(vars, clauses, s.Core()) {
					t.Fatalf("seed %d: %v is no core of %v", seed, s.Core(), assumptions)
				}
			default:
				t.Fatalf("seed %d: unknown without a budget", seed)
			}
		}
	}
}

// pigeons returns the clauses that put n+1 pigeons into n holes.
func pigeons(n int) *Solver {
	s := New()
	holes := make([][]Lit, n)
	for range n + 1 {
		var somewhere []Lit
		for h := range holes {
			l := s.NewVar()
			for _, other := range holes[h] {
				s.AddClause(l.Not(), other.Not())
			}
			holes[h], somewhere = append(holes[h], l), append(somewhere, l)
		}
		s.AddClause(somewhere...)
	}
	return s
}

func TestSearchResumesAfterItsBudget(t *testing.T) {
	s, stops := pigeons(7), 0
	status := Unknown
	for ; status == Unknown; stops++ {
		status = s.Solve(budget.Steps(20000))
	}
	if status != Unsat || stops < 2 || s.Conflicts() < firstReduction {
		t.Fatalf("%v after %d calls and %d conflicts", status, stops, s.Conflicts())
	}
}

func TestPlantedModelSurvivesForgetting(t *testing.T) {
	const vars = 180
	r := rand.New(rand.NewPCG(5, 0))
	s := New()
	for range vars {
		s.NewVar()
	}
	var clauses [][]Lit
	for len(clauses) < 43*vars/10 {
		c := []Lit{Lit(2 + r.IntN(2*vars)), Lit(2 + r.IntN(2*vars)), Lit(2 + r.IntN(2*vars))}
		planted := func(l Lit) bool { return l.Var()%2 == 0 != l.Negated() }
		if slices.ContainsFunc(c, planted) && slices.ContainsFunc(c, func(l Lit) bool { return !planted(l) }) {
			clauses = append(clauses, c)
			s.AddClause(c...)
		}
	}
	s.schedule.reductionInterval = 20
	if status := s.Solve(nil); status != Sat || !satisfies(clauses, s.Value) {
		t.Fatalf("got %v, or a wrong model", status)
	}
}

func BenchmarkPigeons(b *testing.B) {
	for b.Loop() {
		pigeons(8).Solve(nil)
	}
}
