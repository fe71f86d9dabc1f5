package nonlinear

import (
	"slices"
	"testing"

	"github.com/pincer/pincer/internal/solver/budget"
	"github.com/pincer/pincer/internal/solver/internal/randterm"
	"github.com/pincer/pincer/internal/solver/num"
	"github.com/pincer/pincer/internal/solver/sat"
	"github.com/pincer/pincer/internal/solver/term"
)

// exact returns the point with each monomial at the product of its factors.
func exact(p *purifier, point *term.Model) *term.Model {
	m := point.Clone()
	for _, v := range p.monomials {
		value := num.R(1)
		for _, x := range p.meanings.Get(v).factors {
			value = value.Mul(point.Eval(x))
		}
		m.Set(v, value)
	}
	return m
}

func TestAlgebraOnlyAddsValidLemmas(t *testing.T) {
	refuted := 0
	for seed := range uint64(400) {
		g := randterm.New(seed, 3-int(seed%2), int(seed%2))
		st, vars, points := g.Store, slices.Clone(g.Numbers), g.Points(2)
		pick := func() term.Term { return vars[g.IntN(len(vars))] }
		g.Numbers = append(g.Numbers, st.Mul(pick(), pick()), st.Mul(pick(), pick()), st.Mul(pick(), st.Mul(pick(), pick())))
		s := New(st)
		var literals []term.Term
		for range 5 {
			relation := []func(a, b term.Term) term.Term{st.Eq, st.Le, st.Lt, st.Ne}[g.IntN(4)]
			literals = append(literals, relation(st.AddConst(g.Numbers[g.IntN(6)], num.R(g.Int64N(3)-1)), g.Numbers[g.IntN(6)]))
		}
		q := s.newQuery(literals, nil)
		if s.lemmas.Check(nil, q.assumptions...) != sat.Sat {
			continue
		}
		r := &round{purifier: s.purifier, model: s.lemmas.Model()}
		if r.cone = s.purifier.cone(q.roots, r.model); !r.refute(budget.Steps(1_000_000)) {
			continue
		}
		refuted++
		if slices.ContainsFunc(points, func(m *term.Model) bool { return !exact(s.purifier, m).Holds(r.lemmas[0]) }) {
			t.Fatalf("seed %d: the lemma is not valid", seed)
		}
	}
	if refuted < 30 {
		t.Errorf("only %d models were refuted", refuted)
	}
}
