package smt

import (
	"slices"

	"github.com/pincer/pincer/internal/solver/internal/grow"
	"github.com/pincer/pincer/internal/solver/sat"
	"github.com/pincer/pincer/internal/solver/simplex"
	"github.com/pincer/pincer/internal/solver/term"
)

// root is a formula that one query assumes, or a form that it observes.
type root struct {
	formula    term.Term
	assumption term.Term // the caller's assumption that it is part of, if any
	lit        sat.Lit   // True for a form
}

// litFlags is the state of one literal.
type litFlags uint8

const (
	active  litFlags = 1 << iota // the query may need it to be true
	emitted                      // the clauses that give it its meaning exist
	needed                       // scratch, while an implicant is built
)

// frame records what one root activated, as the heights of the stacks before it.
type frame struct {
	formula       term.Term
	lits, columns int
}

// activation tracks the part of the encoding that the current query depends on. It is a stack: first
// what the permanent assertions need, then a frame for each root, then one for the search's branches.
type activation struct {
	flags         []litFlags // by literal
	activeLits    []sat.Lit
	activeColumns []simplex.Var
	frames        []frame
	permanent     []sat.Lit // of the assertions that are committed
	committed     int       // how many of Solver.asserted are
	work          []sat.Lit
}

// prepareQuery activates the roots of the query, reusing the frames of the last, and lists their literals.
func (s *Solver) prepareQuery() {
	s.lits = s.lits[:0]
	shared := 0
	for i := range s.query {
		r := &s.query[i]
		if shared == i && i < len(s.frames) && s.frames[i].formula == r.formula {
			shared++
		}
		if s.store.Sort(r.formula) == term.Bool {
			r.lit = s.literal(r.formula)
			s.lits = append(s.lits, r.lit)
		}
	}
	s.budget.Spend(int64(len(s.query)))
	s.sat.Assume(s.lits)
	s.deactivate(shared)
	for _, r := range s.query[shared:] {
		s.openFrame(r.formula)
		if s.store.Sort(r.formula) != term.Bool {
			s.activateColumn(s.column(r.formula))
		}
		s.activate(r.lit)
	}
	s.openFrame(term.None)
}

func (s *Solver) openFrame(formula term.Term) {
	s.frames = append(s.frames, frame{formula, len(s.activeLits), len(s.activeColumns)})
}

// activate activates a literal and all that it rests on.
func (s *Solver) activate(l sat.Lit) {
	s.work = append(s.work, l)
	steps := int64(0)
	for len(s.work) > 0 {
		l := s.work[len(s.work)-1]
		s.work = s.work[:len(s.work)-1]
		if steps++; s.flags[l]&active != 0 || l.Var() == 0 {
			continue
		}
		s.flags[l] |= active
		s.activeLits = grow.Push(s.activeLits, l)
		s.sat.SetDecision(l, true)
		if s.options.DontCare == KeepAll {
			s.work = append(s.work, l.Not())
		}
		switch s.nodes[l.Var()].kind {
		case bound:
			s.activateBound(l)
		case and, choice:
			s.activateGate(l)
		}
	}
	s.budget.Spend(2 * steps)
}

func (s *Solver) activateGate(l sat.Lit) {
	in := s.gateInputs(l.Var())
	s.emit(l, in)
	for _, a := range slices.Backward(in) {
		s.work = append(s.work, a.Xor(l.Negated()))
	}
	if s.nodes[l.Var()].kind == choice {
		s.work = append(s.work, in[0].Xor(!l.Negated()))
	}
}

func (s *Solver) activateBound(l sat.Lit) {
	n := &s.nodes[l.Var()]
	if !n.listed {
		n.listed = true
		c := &s.columns[n.column]
		at, _ := slices.BinarySearchFunc(c.atoms, l, s.compareAtoms)
		s.store.Charge((len(c.atoms) - at) / 128)
		c.atoms = slices.Insert(c.atoms, at, l&^1)
	}
	switch {
	case s.options.Skeleton:
	case s.sat.IsTrue(l):
		s.late = append(s.late, lateLiteral{lit: l})
	default:
		s.newAtoms = append(s.newAtoms, l&^1)
	}
	s.activateColumn(n.column)
	s.lp.Watch(s.nodes[l.Var()].column, true)
}

// compareAtoms orders the bounds of one column, so that each implies those after it.
func (s *Solver) compareAtoms(a, b sat.Lit) int {
	m, n := &s.nodes[a.Var()], &s.nodes[b.Var()]
	switch order := s.limits[m.first].Cmp(s.limits[n.first]); {
	case order != 0 || m.strict == n.strict:
		return order
	case m.strict:
		return -1
	}
	return 1
}

// activateColumn leaves the definitions that the column needs on the work list.
func (s *Solver) activateColumn(v simplex.Var) {
	if s.columns[v].active {
		return
	}
	s.columns[v].active = true
	s.activeColumns = append(s.activeColumns, v)
	t := s.columns[v].term
	if s.store.Kind(t) == term.Sum {
		for _, leaf := range s.store.Args(t) {
			s.activateColumn(s.column(leaf))
		}
		return
	}
	if !s.columns[v].defined && s.definable(t) {
		l := s.literal(s.definition(t))
		s.sat.AddClause(l)
		s.columns[v].definition, s.columns[v].defined = l, true
	}
	s.work = append(s.work, s.columns[v].definition)
}

// deactivate undoes all but the first n frames.
func (s *Solver) deactivate(n int) {
	if n >= len(s.frames) {
		return
	}
	f := s.frames[n]
	for _, l := range s.activeLits[f.lits:] {
		s.flags[l] &^= active
		if s.flags[l.Not()]&active != 0 {
			continue
		}
		s.sat.SetDecision(l, false)
		if n := &s.nodes[l.Var()]; n.listed && !n.blamed {
			n.listed = false
			c := &s.columns[n.column]
			at, _ := slices.BinarySearchFunc(c.atoms, l, s.compareAtoms)
			c.atoms = slices.Delete(c.atoms, at, at+1)
			s.lp.Watch(n.column, len(c.atoms) > 0)
		}
	}
	for _, v := range s.activeColumns[f.columns:] {
		s.columns[v].active = false
		s.lp.Watch(v, false)
	}
	s.activeLits, s.activeColumns, s.frames = s.activeLits[:f.lits], s.activeColumns[:f.columns], s.frames[:n]
	s.dropInactiveLate()
}
