package smt

import (
	"github.com/pincer/pincer/internal/solver/congruence"
	"github.com/pincer/pincer/internal/solver/num"
	"github.com/pincer/pincer/internal/solver/sat"
	"github.com/pincer/pincer/internal/solver/simplex"
	"github.com/pincer/pincer/internal/solver/term"
)

// byCongruence marks the tags of the literals that congruence closure implies.
const byCongruence = 1 << 29

// equalities is the theory of Same. It wraps that of arithmetic, with which it shares no variable.
// A solver has it only once it has met such an atom, so that others pay nothing.
type equalities struct {
	sat.Theory
	solver    *Solver
	graph     *congruence.Graph
	nodeOf    term.Map[congruence.Node]
	partial   map[[2]congruence.Node]congruence.Node // functions with some of their arguments
	equations []congruence.Node                      // by variable of the SAT solver
	members   []member
	trailHead int
}

// A member is a node of the store, with its class in the last model.
type member struct {
	slot        int
	node, class congruence.Node
}

// addEquation gives a literal the meaning of a Same.
func (s *Solver) addEquation(t term.Term, l sat.Lit) {
	s.sat.Backtrack(0)
	if s.equalities == nil {
		s.equalities = &equalities{
			Theory: (*theory)(s), solver: s, graph: congruence.New(), partial: map[[2]congruence.Node]congruence.Node{},
		}
		s.sat.SetTheory(s.equalities)
	}
	e := s.equalities
	e.equations = append(e.equations, make([]congruence.Node, l.Var()+1-len(e.equations))...)
	e.equations[l.Var()] = e.graph.Equation(e.node(s.store.Arg(t, 0)), e.node(s.store.Arg(t, 1)), l)
}

// node returns the graph's node for one of the store, and adds those of its parts first.
func (e *equalities) node(root term.Term) congruence.Node {
	for stack := []term.Term{root}; len(stack) > 0; {
		t, height := stack[len(stack)-1], len(stack)
		for _, part := range e.solver.store.Parts(t) {
			if e.nodeOf.Get(part) == 0 {
				stack = append(stack, part)
			}
		}
		if len(stack) > height {
			continue
		}
		if stack = stack[:height-1]; e.nodeOf.Get(t) == 0 {
			e.add(t)
		}
	}
	return e.nodeOf.Get(root)
}

func (e *equalities) add(t term.Term) {
	s := e.solver
	var n congruence.Node
	if parts := s.store.Parts(t); len(parts) == 0 {
		n = e.graph.Leaf()
	} else {
		n = e.nodeOf.Get(parts[0])
		for _, part := range parts[1:] {
			key := [2]congruence.Node{n, e.nodeOf.Get(part)}
			if e.partial[key] == 0 {
				e.partial[key] = e.graph.Apply(key[0], key[1])
			}
			n = e.partial[key]
		}
	}
	e.nodeOf.Set(t, n)
	e.members = append(e.members, member{slot: len(s.slots), node: n})
	s.addSlot(t, slot{lit: sat.False, column: simplex.None})
	s.budget.Spend(16)
}

func (e *equalities) NewLevel() {
	e.graph.Push()
	e.Theory.NewLevel()
}

func (e *equalities) Backtrack(level int) {
	e.graph.PopTo(level)
	e.trailHead = min(e.trailHead, len(e.solver.sat.Trail()))
	e.Theory.Backtrack(level)
}

func (e *equalities) Propagate(thorough bool) (conflict []sat.Lit, ok bool) {
	core := e.solver.sat
	for trail := core.Trail(); e.trailHead < len(trail); e.trailHead++ {
		if l := trail[e.trailHead]; l.Var() < len(e.equations) && e.equations[l.Var()] != 0 {
			e.graph.Assert(e.equations[l.Var()], l)
		}
	}
	decided, ok := e.graph.Close()
	e.solver.budget.Spend(e.graph.TakeSteps())
	if !ok {
		return e.graph.Conflict(), false
	}
	for _, equation := range decided {
		if l := e.graph.Literal(equation); !core.IsAssigned(l) {
			core.Imply(l, byCongruence|uint32(equation))
		}
	}
	if e.trailHead < len(core.Trail()) {
		return nil, true // the clauses are cheaper than arithmetic, and go first
	}
	return e.Theory.Propagate(thorough)
}

func (e *equalities) Explain(tag uint32) []sat.Lit {
	if tag&byCongruence == 0 {
		return e.Theory.Explain(tag)
	}
	return e.graph.Explain(congruence.Node(tag &^ byCongruence))
}

func (e *equalities) Final() (sat.Status, []sat.Lit) {
	status, conflict := e.Theory.Final()
	if status == Sat {
		for i, m := range e.members {
			e.members[i].class = e.graph.Root(m.node)
		}
	}
	return status, conflict
}

// classify gives each node the number of its class as its value.
func (e *equalities) classify(values []num.Rat) {
	for _, m := range e.members {
		values[m.slot] = num.R(int64(m.class))
	}
}
