package smt

import (
	"github.com/pincer/pincer/internal/solver/sat"
	"github.com/pincer/pincer/internal/solver/simplex"
	"github.com/pincer/pincer/internal/solver/term"
)

// Order says which literals of a Boolean model are dropped first, while every clause keeps a true
// one (Bauer, Leucker, Schallhart and Tautschnig, "Don't care in SMT").
type Order uint8

// The orders. Ties go by input order.
const (
	TheoryFirst Order = iota // arithmetic goes before Boolean variables
	InputOrder               // earlier terms go before later ones
	PureFirst                // literals whose negation does not occur go first
	KeepAll                  // nothing is dropped, and the simplex sees every atom
)

// implicant is a part of a Boolean model that is enough to satisfy the query.
type implicant struct {
	valid  bool
	bounds []sat.Lit
	inputs []sat.Lit
	ints   []simplex.Var // the integer unknowns of bounds and of observed forms

	kept    []sat.Lit // every literal that is marked as needed
	choices []sat.Lit // disjunctions with several true inputs
	stamp   uint32
}

// Implicant returns, after Sat, literals that hold in the model and together imply the query: atoms,
// Boolean variables, and their negations. Equations appear as two inequalities. If an Ite, Div, Mod
// or ToInt occurs in them or is observed, the literals that fix its value are included, so that a
// caller may take it for a variable.
func (s *Solver) Implicant() []term.Term {
	s.generalize(s.sat.Value)
	literals := make([]term.Term, 0, len(s.implicant.inputs)+len(s.implicant.bounds))
	for _, list := range [][]sat.Lit{s.implicant.inputs, s.implicant.bounds} {
		for _, l := range list {
			t := s.nodes[l.Var()].term
			if l.Negated() {
				t = s.store.Not(t)
			}
			literals = append(literals, t)
		}
	}
	return literals
}

// generalize finds the implicant of an assignment, from the roots down. A literal that alone
// satisfies a clause stays. Only then does each clause that is still open keep the literal that the
// order would drop last.
func (s *Solver) generalize(isTrue func(sat.Lit) bool) {
	m := &s.implicant
	if m.valid {
		return
	}
	m.valid, m.bounds, m.inputs, m.ints, m.kept, m.choices = true, m.bounds[:0], m.inputs[:0], m.ints[:0], m.kept[:0], m.choices[:0]
	m.stamp++
	s.keepRoots(isTrue)
	for next, open := 0, 0; next < len(m.kept) || open < len(m.choices); {
		if next < len(m.kept) {
			s.justify(m.kept[next], isTrue)
			next++
		} else {
			s.choose(m.choices[open], isTrue)
			open++
		}
	}
	for _, l := range m.kept {
		s.flags[l] &^= needed
	}
	s.budget.Spend(int64(2 * len(m.kept)))
}

func (s *Solver) keepRoots(isTrue func(sat.Lit) bool) {
	for _, l := range s.permanent {
		s.keep(l)
	}
	for _, r := range s.query {
		if s.keep(r.lit); s.store.Sort(r.formula) != term.Bool {
			s.keepColumn(s.column(r.formula))
		}
	}
	if s.options.DontCare == KeepAll {
		for _, l := range s.activeLits {
			if isTrue(l) {
				s.keep(l)
			}
		}
	}
}

func (s *Solver) keep(l sat.Lit) {
	if s.flags[l]&needed == 0 {
		s.flags[l] |= needed
		s.implicant.kept = append(s.implicant.kept, l)
	}
}

func (s *Solver) keepColumn(v simplex.Var) {
	c := &s.columns[v]
	if c.mark == s.implicant.stamp {
		return
	}
	c.mark = s.implicant.stamp
	if s.store.Kind(c.term) == term.Sum {
		for _, leaf := range s.store.Args(c.term) {
			s.keepColumn(s.column(leaf))
		}
		return
	}
	s.keep(c.definition)
	if c.integer {
		s.implicant.ints = append(s.implicant.ints, v)
	}
}

// justify keeps what a true literal cannot do without.
func (s *Solver) justify(l sat.Lit, isTrue func(sat.Lit) bool) {
	m := &s.implicant
	switch n := &s.nodes[l.Var()]; {
	case n.kind == input:
		m.inputs = append(m.inputs, l)
	case n.kind == bound:
		m.bounds = append(m.bounds, l)
		s.keepColumn(n.column)
	case n.kind == choice:
		in := s.gateInputs(l.Var())
		taken := in[2]
		if isTrue(in[0]) {
			taken = in[1]
		}
		s.keep(in[0].Xor(!isTrue(in[0])))
		s.keep(taken.Xor(l.Negated()))
	case n.kind == and && !l.Negated():
		for _, a := range s.gateInputs(l.Var()) {
			s.keep(a)
		}
	case n.kind == and:
		s.justifyDisjunction(l, isTrue)
	}
}

func (s *Solver) justifyDisjunction(l sat.Lit, isTrue func(sat.Lit) bool) {
	only, count := sat.True, 0
	for _, a := range s.gateInputs(l.Var()) {
		if isTrue(a.Not()) {
			only, count = a.Not(), count+1
		}
	}
	if count == 1 {
		s.keep(only)
	} else {
		s.implicant.choices = append(s.implicant.choices, l)
	}
}

// choose keeps one true input of a disjunction, unless one is kept already.
func (s *Solver) choose(l sat.Lit, isTrue func(sat.Lit) bool) {
	best, latest := sat.True, uint64(0)
	for _, a := range s.gateInputs(l.Var()) {
		if a = a.Not(); s.flags[a]&needed != 0 {
			return
		}
		if turn := s.dropTurn(a); isTrue(a) && turn > latest {
			best, latest = a, turn
		}
	}
	s.keep(best)
}

// dropTurn ranks a literal by how late the order drops it.
func (s *Solver) dropTurn(l sat.Lit) uint64 {
	n := &s.nodes[l.Var()]
	var spared bool
	switch s.options.DontCare {
	case TheoryFirst:
		spared = s.store.Features(n.term) == 0
	case PureFirst:
		spared = s.flags[l.Not()]&active != 0
	}
	if spared {
		return 1<<32 | uint64(n.term)
	}
	return uint64(n.term)
}
