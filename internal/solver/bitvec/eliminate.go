package bitvec

import (
	"slices"

	"github.com/pincer/pincer/internal/solver/backend"
	"github.com/pincer/pincer/internal/solver/budget"
	"github.com/pincer/pincer/internal/solver/num"
	"github.com/pincer/pincer/internal/solver/term"
)

// maxRounds bounds how often substitution may uncover further definitions.
const maxRounds = 8

// An Elimination replaces variables by the terms that assertions equate them with. That brings
// both sides of an identity together, where word-level rewriting can see it.
type Elimination struct{ rounds []*substitution }

// A substitution maps variables to terms in which none of them occurs.
type substitution struct {
	*term.Rewriter
	vars []term.Term
}

// Run eliminates variables from the assertions, and returns what is left of them.
func (e *Elimination) Run(s *term.Store, b *budget.Budget, assertions []term.Term) []term.Term {
	for range maxRounds {
		assertions = backend.Conjuncts(s, assertions)
		d := definitions{store: s}
		for i, a := range assertions {
			assertions[i] = mergeCases(s, a)
			d.collect(assertions[i])
		}
		before := s.Len()
		round := d.substitution()
		if len(round.vars) == 0 {
			break
		}
		e.rounds = append(e.rounds, round)
		for i, a := range assertions {
			assertions[i] = round.Rewrite(a)
		}
		if !b.Spend(int64(s.Len()-before) * stepsPerGate) {
			break
		}
	}
	return assertions
}

// mergeCases turns "if c then x = a else x = b", which is how programs assign, into one equation.
func mergeCases(s *term.Store, assertion term.Term) term.Term {
	args := s.Args(assertion)
	if s.Kind(assertion) != term.Ite || s.Kind(args[1]) != term.BVEq || s.Kind(args[2]) != term.BVEq {
		return assertion
	}
	for i, x := range s.Args(args[1]) {
		if j := slices.Index(s.Args(args[2]), x); j >= 0 && s.Kind(x) == term.Var {
			return s.Eq(x, s.Ite(args[0], s.Arg(args[1], 1-i), s.Arg(args[2], 1-j)))
		}
	}
	return assertion
}

// Apply returns t without the eliminated variables.
func (e *Elimination) Apply(t term.Term) term.Term {
	for _, round := range e.rounds {
		t = round.Rewrite(t)
	}
	return t
}

// Extend gives the eliminated variables their values.
func (e *Elimination) Extend(m *term.Model) {
	for _, round := range slices.Backward(e.rounds) {
		values := make([]num.Rat, len(round.vars))
		for i, v := range round.vars {
			values[i] = m.Eval(round.Rewrite(v))
		}
		for i, v := range round.vars {
			m.Set(v, values[i])
		}
	}
}

// definitions holds a candidate term for some variables. They may be circular.
type definitions struct {
	store *term.Store
	vars  []term.Term
	value term.Map[term.Term]
}

func (d *definitions) define(v, value term.Term) bool {
	if d.store.Kind(v) != term.Var || d.value.Get(v) != term.None {
		return false
	}
	d.vars = append(d.vars, v)
	d.value.Set(v, value)
	return true
}

// collect notes the definition that an assertion gives, if any.
func (d *definitions) collect(assertion term.Term) {
	s := d.store
	atom, negated := s.Unsigned(assertion)
	switch args := s.Args(atom); {
	case d.defineBit(atom, s.Bool(!negated)):
	case s.Kind(atom) == term.Iff:
		_ = d.defineBit(args[0], s.Xor(args[1], s.Bool(negated))) || d.defineBit(args[1], s.Xor(args[0], s.Bool(negated)))
	case s.Kind(atom) == term.BVEq && !negated:
		_ = d.define(args[1], args[0]) || d.define(args[0], args[1]) || d.solve(s.BVSub(args[0], args[1]))
	case s.Kind(atom) == term.Same && !negated && s.Sort(args[0]).IsOpaque():
		_ = d.define(args[1], args[0]) || d.define(args[0], args[1])
	case s.Kind(atom) == term.Eq && !negated && s.Sort(args[0]) == term.Int && s.Features(atom)&term.HasBitVec != 0:
		d.solveInteger(s.Sub(args[0], args[1]))
	}
}

// solveInteger solves sum = 0 for its only leaf without bit-vectors, if that has the coefficient ±1.
func (d *definitions) solveInteger(sum term.Term) {
	s := d.store
	plain := slices.DeleteFunc(s.Linear(sum).Monomials, func(m term.Monomial) bool { return s.Features(m.Term)&term.HasBitVec != 0 })
	if len(plain) == 1 && plain[0].Coef.Abs().Is(1) {
		d.define(plain[0].Term, s.Sub(plain[0].Term, s.Scale(plain[0].Coef, sum)))
	}
}

// defineBit notes that an atom, if it is a Boolean variable or tests a variable of one bit, has a value.
func (d *definitions) defineBit(atom, value term.Term) bool {
	s := d.store
	if s.Kind(atom) != term.BVEq {
		return d.define(atom, value)
	}
	v, bit := s.Arg(atom, 0), s.Arg(atom, 1)
	return s.Width(v) == 1 && s.Kind(bit) == term.Const && d.define(v, s.Ite(value, bit, s.BVNot(bit)))
}

// solve solves sum = 0 for a variable with the coefficient ±1.
func (d *definitions) solve(sum term.Term) bool {
	s := d.store
	for _, m := range slices.Backward(s.BVLinear(sum).Monomials) {
		if s.Kind(m.Term) == term.Var && m.Coef.Abs().Is(1) && d.define(m.Term, s.BVSub(m.Term, s.BVScale(m.Coef.Num(), sum))) {
			return true
		}
	}
	return false
}

type visit uint8

const (
	unvisited visit = iota
	onPath
	finished
)

// substitution orders the definitions by a depth-first search, and drops those that close a cycle.
func (d *definitions) substitution() *substitution {
	result := &substitution{Rewriter: d.store.NewRewriter(nil)}
	type frame struct {
		t    term.Term
		rest []term.Term
	}
	var state term.Map[visit]
	for path := []frame{{rest: d.vars}}; len(path) > 0; {
		d.store.Charge(1) // a cycle makes the search go over terms again
		top := &path[len(path)-1]
		if len(top.rest) == 0 {
			if value := d.value.Get(top.t); value != term.None {
				result.Replace(top.t, result.Rewrite(value))
				result.vars = append(result.vars, top.t)
			}
			state.Set(top.t, finished)
			path = path[:len(path)-1]
			continue
		}
		next := top.rest[0]
		top.rest = top.rest[1:]
		switch state.Get(next) {
		case unvisited:
			state.Set(next, onPath)
			path = append(path, frame{next, d.successors(next)})
		case onPath:
			for ; d.value.Get(path[len(path)-1].t) == term.None; path = path[:len(path)-1] {
				state.Set(path[len(path)-1].t, unvisited)
			}
			top = &path[len(path)-1]
			d.value.Set(top.t, term.None)
			top.rest = nil
		}
	}
	return result
}

func (d *definitions) successors(t term.Term) []term.Term {
	if value := d.value.Get(t); value != term.None {
		return []term.Term{value}
	}
	return d.store.Args(t)
}
