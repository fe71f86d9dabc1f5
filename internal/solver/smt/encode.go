package smt

import (
	"github.com/pincer/pincer/internal/solver/internal/grow"
	"github.com/pincer/pincer/internal/solver/num"
	"github.com/pincer/pincer/internal/solver/sat"
	"github.com/pincer/pincer/internal/solver/simplex"
	"github.com/pincer/pincer/internal/solver/term"
)

type nodeKind uint8

const (
	constant nodeKind = iota
	input             // a Boolean variable, or an atom of another theory
	bound             // column ≤ limit
	and
	choice // if the first input then the second, else the third
)

// node is the meaning of a variable of the SAT solver.
type node struct {
	term     term.Term // equivalent to the positive literal; for a disjunction, to the negative one
	kind     nodeKind
	strict   bool // of a bound: column < limit
	listed   bool // of a bound: among the atoms of its column
	blamed   bool // of a bound: it has been in an explanation, so learned clauses may need it
	column   simplex.Var
	first, n int32 // of a gate, once expanded: its inputs; of a bound: first is its limit
}

// column is the meaning of a variable of the simplex.
type column struct {
	term       term.Term
	definition sat.Lit // what a leaf other than a variable stands for; True if nothing
	defined    bool
	integer    bool // it is an unknown, and an integer
	active     bool
	mark       uint32
	atoms      []sat.Lit // bounds worth propagating, by rising limit
}

// slot is where a model finds the value of a variable.
type slot struct {
	lit    sat.Lit
	column simplex.Var // None for a Boolean
}

// encoding maps terms to variables. A gate's inputs are encoded only when it is first activated.
type encoding struct {
	litOf    term.Map[sat.Lit]
	columnOf term.Map[simplex.Var] // one more than the variable
	nodes    []node
	inputs   []sat.Lit
	limits   []num.Rat
	columns  []column
	unit     num.Rat // a real column is this integer times its term

	layout  term.Layout
	slots   []slot
	foreign bool // some term of another theory was taken for a variable

	clause []sat.Lit
	terms  []simplex.Term
}

// maxGateInputs is the size up to which a conjunction takes in the conjunctions below it.
const maxGateInputs = 24

// literal returns the literal of a Boolean term.
func (s *Solver) literal(t term.Term) sat.Lit {
	t, negated := s.store.Unsigned(t)
	if t <= term.True {
		return sat.True.Xor(t == term.False)
	}
	l := s.litOf.Get(t)
	if l == sat.True {
		l = s.newLiteral(t)
		s.litOf.Set(t, l)
	}
	return l.Xor(negated)
}

func (s *Solver) newLiteral(t term.Term) sat.Lit {
	l, n := s.sat.NewPassiveVar(), node{term: t, kind: and}
	kind := s.store.Kind(t)
	switch kind {
	case term.And, term.Or, term.Eq, term.Distinct:
	case term.Ite, term.Iff:
		n.kind = choice
	case term.Le, term.Ge:
		form, limit := s.store.Atom(t)
		n.kind, n.column, n.first = bound, s.column(form), int32(len(s.limits))
		s.limits = grow.Push(s.limits, limit.Mul(s.scaleOf(form)))
		if n.strict = kind == term.Ge; n.strict {
			n.term = s.store.Not(t)
		}
	default:
		n.kind = input
		if kind == term.Same && !s.options.Skeleton {
			s.addEquation(t, l)
		} else {
			s.addSlot(t, slot{lit: l, column: simplex.None})
		}
	}
	s.nodes, s.flags = grow.Push(s.nodes, n), append(grow.By(s.flags, 2), 0, 0)
	s.budget.Spend(8)
	if kind == term.Or {
		s.sat.SetPhase(l)
	}
	return l.Xor(kind == term.Or || kind == term.Ge)
}

func (s *Solver) addSlot(t term.Term, place slot) {
	if s.store.Kind(t) != term.Var {
		s.foreign = true
		return
	}
	s.layout.Add(t)
	s.slots = append(s.slots, place)
}

// column returns the variable of the simplex for a form.
func (s *Solver) column(form term.Term) simplex.Var {
	if v := s.columnOf.Get(form); v != 0 {
		return v - 1
	}
	var v simplex.Var
	if s.store.Kind(form) == term.Sum {
		coefs, _ := s.store.Coefs(form)
		s.terms = s.terms[:0]
		for i, leaf := range s.store.Args(form) {
			s.terms = append(s.terms, simplex.Term{Coef: coefs[i].Mul(s.scaleOf(form).Quo(s.scaleOf(leaf))).Num(), Var: s.column(leaf)})
		}
		v = s.lp.AddForm(s.terms)
	} else {
		v = s.newUnknown(form)
	}
	s.columns = grow.Push(s.columns, column{term: form, integer: s.store.Kind(form) != term.Sum && s.lp.IsInt(v)})
	s.columnOf.Set(form, v+1)
	s.budget.Spend(16)
	return v
}

// scaleOf returns the factor by which the column of a form exceeds it.
func (s *Solver) scaleOf(form term.Term) num.Rat {
	if s.store.Sort(form) == term.Real {
		return s.unit
	}
	return num.R(1)
}

func (s *Solver) newUnknown(leaf term.Term) simplex.Var {
	v := s.lp.AddUnknown(s.store.Sort(leaf) == term.Int)
	if !s.definable(leaf) {
		s.addSlot(leaf, slot{column: v})
	}
	return v
}

// definable reports whether linear constraints can say what a leaf is.
func (s *Solver) definable(leaf term.Term) bool {
	switch s.store.Kind(leaf) {
	case term.Ite, term.ToInt:
		return true
	case term.Div, term.Mod:
		return s.store.Kind(s.store.Arg(leaf, 1)) == term.Const
	}
	return false
}

// definition returns a formula that fixes the value of a definable leaf, read as a variable.
func (s *Solver) definition(leaf term.Term) term.Term {
	st, args := s.store, s.store.Args(leaf)
	switch st.Kind(leaf) {
	case term.Ite:
		return s.iteDefinition(leaf)
	case term.ToInt:
		return st.And(st.Le(leaf, args[0]), st.Lt(args[0], st.AddConst(leaf, num.R(1))))
	}
	divisor, _ := st.Value(args[1])
	remainder, link := st.Sub(args[0], st.Scale(divisor, st.Div(args[0], args[1]))), term.True
	if st.Kind(leaf) == term.Mod {
		remainder, link = leaf, st.Eq(leaf, remainder)
	}
	return st.And(link, st.AtLeast(remainder, num.R(0)), st.Lt(remainder, args[1]))
}

// iteDefinition equates an Ite with its branches. Ites that are nothing but a branch of it get no
// column of their own.
func (s *Solver) iteDefinition(root term.Term) term.Term {
	st := s.store
	var results []term.Term // of the inner Ites that are done, and whose parents are not
	var done term.Map[bool]
	outer := func(t term.Term) bool {
		return t != root && (st.Kind(t) != term.Ite || st.Sort(t) == term.Bool || st.Shared(t) || s.columnOf.Get(t) != 0)
	}
	branch := func(t term.Term) (equation term.Term) {
		if !done.Get(t) {
			return st.Eq(root, t)
		}
		equation, results = results[len(results)-1], results[:len(results)-1]
		return equation
	}
	st.PostOrder(root, outer, func(t term.Term) {
		otherwise := branch(st.Arg(t, 2))
		then := branch(st.Arg(t, 1))
		results = append(results, st.Ite(st.Arg(t, 0), then, otherwise))
		if t != root {
			done.Set(t, true)
		}
	})
	return results[0]
}

// gateInputs returns the inputs of a gate, and encodes them if need be.
func (s *Solver) gateInputs(v int) []sat.Lit {
	if s.nodes[v].n == 0 {
		first := len(s.inputs)
		s.inputs = grow.By(s.inputs, maxGateInputs)
		s.expand(s.nodes[v].term)
		s.nodes[v].first, s.nodes[v].n = int32(first), int32(len(s.inputs)-first)
	}
	n := &s.nodes[v]
	return s.inputs[n.first : n.first+n.n]
}

func (s *Solver) expand(t term.Term) {
	st, args := s.store, s.store.Args(t)
	switch st.Kind(t) {
	case term.Eq:
		form, value := st.Atom(t)
		s.inputs = append(s.inputs, s.literal(st.AtMost(form, value)), s.literal(st.AtLeast(form, value)))
	case term.Distinct:
		s.inputs = append(s.inputs, s.literal(st.Pairwise(args)))
	case term.Iff:
		s.inputs = append(s.inputs, s.literal(args[0]), s.literal(args[1]), s.literal(args[1]).Not())
	case term.Ite:
		s.inputs = append(s.inputs, s.literal(args[0]), s.literal(args[1]), s.literal(args[2]))
	default:
		s.expandConjuncts(t, maxGateInputs-len(args))
	}
}

// expandConjuncts appends the arguments of an And, or the negated ones of an Or. It takes in nested
// gates that nothing else uses while there is room, and returns the room that is left.
func (s *Solver) expandConjuncts(t term.Term, room int) int {
	flip := s.store.Kind(t) == term.Or
	for _, a := range s.store.Args(t) {
		inner, negated := s.store.Unsigned(a)
		same := term.And
		if negated != flip {
			same = term.Or
		}
		private := s.litOf.Get(inner) == sat.True && !s.store.Shared(inner) && !s.store.Shared(a)
		if extra := len(s.store.Args(inner)) - 1; s.store.Kind(inner) == same && extra <= room && private {
			room = s.expandConjuncts(inner, room-extra)
		} else {
			s.inputs = append(s.inputs, s.literal(a).Xor(flip))
		}
	}
	return room
}

// emit adds the clauses by which a literal of a gate implies what it means, unless they exist.
func (s *Solver) emit(l sat.Lit, in []sat.Lit) {
	if s.flags[l]&emitted != 0 {
		return
	}
	s.flags[l] |= emitted
	switch {
	case s.nodes[l.Var()].kind == choice:
		then, otherwise := in[1].Xor(l.Negated()), in[2].Xor(l.Negated())
		s.sat.AddClause(l.Not(), in[0].Not(), then)
		s.sat.AddClause(l.Not(), in[0], otherwise)
		s.sat.AddClause(l.Not(), then, otherwise)
	case l.Negated():
		s.clause = append(s.clause[:0], l.Not())
		for _, a := range in {
			s.clause = append(s.clause, a.Not())
		}
		s.sat.AddClause(s.clause...)
	default:
		for _, a := range in {
			s.sat.AddClause(l.Not(), a)
		}
	}
}

// limit returns the bound that a literal puts on its column.
func (s *Solver) limit(l sat.Lit) (simplex.Side, simplex.Value) {
	n := &s.nodes[l.Var()]
	value := simplex.Value{Real: s.limits[n.first]}
	switch {
	case !l.Negated() && n.strict:
		value.Eps = num.R(-1)
	case !l.Negated() || n.strict:
	case s.lp.IsInt(n.column):
		value.Real = value.Real.Add(num.R(1))
	default:
		value.Eps = num.R(1)
	}
	if l.Negated() {
		return simplex.Lower, value
	}
	return simplex.Upper, value
}
