package congruence

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/pincer/pincer/internal/solver/sat"
)

// A sample is a graph with the pairs of operands that it was built from.
type sample struct {
	*Graph
	terms, equations []Node
	operands         map[Node][2]Node
}

func newSample(random *rand.Rand) sample {
	s := sample{Graph: New(), operands: map[Node][2]Node{}}
	pair := func() [2]Node { return [2]Node{s.terms[random.IntN(len(s.terms))], s.terms[random.IntN(len(s.terms))]} }
	for range 4 {
		s.terms = append(s.terms, s.Leaf())
	}
	for range 10 {
		p := pair()
		s.terms = append(s.terms, s.Apply(p[0], p[1]))
		s.operands[s.terms[len(s.terms)-1]] = p
	}
	for i := range 30 {
		p := pair()
		s.equations = append(s.equations, s.Equation(p[0], p[1], sat.Lit(2*i+2)))
		s.operands[s.equations[i]] = p
	}
	return s
}

// consistent decides some literals by relabelling until nothing changes.
func (s sample) consistent(lits []sat.Lit) bool {
	class := map[Node]Node{}
	for _, t := range s.terms {
		class[t] = t
	}
	changed := true
	unite := func(a, b Node) {
		from, into := class[a], class[b]
		for t, c := range class {
			if c == from && from != into {
				class[t], changed = into, true
			}
		}
	}
	sides := func(l sat.Lit) [2]Node { return s.operands[s.equations[l.Var()-1]] }
	for _, l := range lits {
		if !l.Negated() {
			unite(sides(l)[0], sides(l)[1])
		}
	}
	for changed {
		changed = false
		for _, a := range s.terms[4:] {
			for _, b := range s.terms[4:] {
				if p, q := s.operands[a], s.operands[b]; class[p[0]] == class[q[0]] && class[p[1]] == class[q[1]] {
					unite(a, b)
				}
			}
		}
	}
	return !slices.ContainsFunc(lits, func(l sat.Lit) bool { return l.Negated() && class[sides(l)[0]] == class[sides(l)[1]] })
}

func TestAgainstNaiveClosure(t *testing.T) {
	conflicts, consequences := 0, 0
	for seed := range uint64(60) {
		random := rand.New(rand.NewPCG(seed, 0))
		s, trail := newSample(random), []sat.Lit(nil)
		s.Close()
		refutes := func(causes []sat.Lit, more ...sat.Lit) bool {
			return !slices.ContainsFunc(causes, func(l sat.Lit) bool { return !slices.Contains(trail, l) }) && !s.consistent(slices.Concat(causes, more))
		}
		for range 40 {
			i := random.IntN(len(s.equations))
			trail = append(trail, sat.Lit(2*i+2+random.IntN(2)))
			s.Push()
			s.Assert(s.equations[i], trail[len(trail)-1])
			decided, ok := s.Close()
			if ok != s.consistent(trail) || !ok && !refutes(s.Conflict()) {
				t.Fatalf("seed %d: wrong about %v", seed, trail)
			}
			if !ok {
				conflicts++
				trail, decided = trail[:random.IntN(len(trail))], nil
				s.PopTo(len(trail))
			}
			for _, e := range decided {
				if consequences++; !refutes(s.Explain(e), s.Literal(e).Not()) {
					t.Fatalf("seed %d: the explanation of %d under %v does not imply it", seed, s.Literal(e), trail)
				}
			}
		}
	}
	if conflicts < 100 || consequences < 1000 {
		t.Errorf("only %d conflicts and %d consequences", conflicts, consequences)
	}
}
