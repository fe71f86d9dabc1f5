package preprocess_test

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/pincer/pincer/internal/solver/backend"
	"github.com/pincer/pincer/internal/solver/num"
	"github.com/pincer/pincer/internal/solver/preprocess"
	"github.com/pincer/pincer/internal/solver/term"
)

// puzzle draws ranges for some integers, from an origin, and many disequations between them.
func puzzle(random *rand.Rand, s *term.Store, vars []term.Term, origin term.Term) (formulas []term.Term) {
	for _, v := range vars {
		x, low, high := s.Sub(v, origin), s.Int64(random.Int64N(2)), s.Int64(2+random.Int64N(3))
		if random.IntN(4) == 0 {
			formulas = append(formulas, s.Or(s.Eq(x, low), s.Eq(x, high)))
		} else {
			formulas = append(formulas, s.Le(low, x), s.Le(x, high))
		}
	}
	for range 5 {
		var terms []term.Term
		for _, v := range vars {
			terms = append(terms, s.AddConst(v, num.R(random.Int64N(7)/5*(random.Int64N(9)-4))))
		}
		random.Shuffle(len(terms), func(i, j int) { terms[i], terms[j] = terms[j], terms[i] })
		formulas = append(formulas, s.Args(s.Distinct(append(terms[1:], s.AddConst(terms[1], num.R(4)))...))...)
	}
	return formulas
}

func TestAllDifferentKeepsTheModels(t *testing.T) {
	models, rewritten := 0, 0
	for seed := range uint64(60) {
		random, s := rand.New(rand.NewPCG(seed, 0)), term.NewStore()
		vars := []term.Term{s.Fresh("x", term.Int), s.Fresh("x", term.Int), s.Fresh("x", term.Int), s.Fresh("x", term.Int)}
		z := s.Fresh("z", term.Int)
		origin := []term.Term{z, s.Int64(3)}[seed%2]
		before := puzzle(random, s, vars, origin)
		after := preprocess.AllDifferent(nil, s, before)
		if slices.ContainsFunc(before, func(f term.Term) bool { return s.Kind(f) == term.Not && !slices.Contains(after, f) }) {
			rewritten++
		}
		for point := range int64(6 * 6 * 6 * 6) {
			m, digits := s.NewModel(), point
			m.Set(z, num.R(3))
			for _, v := range vars {
				m.Set(v, num.R(3+digits%6))
				digits /= 6
			}
			holds := backend.Satisfies(m, before)
			if holds != backend.Satisfies(m, after) {
				t.Fatalf("seed %d: point %d was a model: %t", seed, point, holds)
			}
			if holds {
				models++
			}
		}
	}
	if models < 100 || rewritten < 30 {
		t.Errorf("only %d models, and %d puzzles rewritten", models, rewritten)
	}
}
