package functions

import (
	"encoding/binary"
	"slices"

	"github.com/pincer/pincer/internal/solver/backend"
	"github.com/pincer/pincer/internal/solver/num"
	"github.com/pincer/pincer/internal/solver/term"
)

// A trial judges one model of the inner solver.
type trial struct {
	*Solver
	candidate *term.Model
	given     term.Map[bool] // the conjuncts of the query's assumptions
	relevant  []term.Term    // in the order of their ids, so arguments come first
	marked    term.Map[bool]
	values    term.Map[value]
	failed    bool
	ties      [][2]term.Term // see guess
	arrays    arrayGraph
}

// A value tells apart terms of one sort. It is the id of a constant, or if negative, a class of nodes.
type value int64

func newTrial(s *Solver, inner *term.Model, roots []term.Term) *trial {
	t := &trial{Solver: s, candidate: inner.Clone()}
	for _, conjunct := range backend.Conjuncts(s.Store, roots) {
		t.given.Set(conjunct, true)
	}
	for _, n := range s.nodes {
		// A node that the inner solver has not seen is alone in its class.
		if _, seen := t.candidate.Lookup(n); !seen {
			t.candidate.Extend(n, num.R(1<<40+int64(n)))
		}
	}
	s.Charge(len(s.nodes))
	return t
}

func (t *trial) holds(formula term.Term) bool { return t.candidate.Holds(t.image(formula)) }

// taken returns the branch of an Ite that the model takes.
func (t *trial) taken(ite term.Term) term.Term {
	if t.holds(t.Arg(ite, 0)) {
		return t.Arg(ite, 1)
	}
	return t.Arg(ite, 2)
}

// collect finds the terms that the values of the roots rest on. What the model says of others is
// neither checked nor used.
func (t *trial) collect(roots []term.Term) {
	for ; len(roots) > 0; roots = t.instances() {
		t.mark(roots)
	}
	slices.Sort(t.relevant)
	for _, u := range t.relevant {
		if t.isAbstract(u) {
			t.values.Set(u, t.class(u))
		}
	}
}

func (t *trial) mark(work []term.Term) {
	for len(work) > 0 {
		u := work[len(work)-1]
		if work = work[:len(work)-1]; t.settled(u) {
			continue
		}
		t.marked.Set(u, true)
		t.relevant = append(t.relevant, u)
		work = t.appendNeeds(work, u)
		t.Charge(4 + len(t.Args(u)))
	}
}

// settled reports whether a term adds nothing to check.
func (t *trial) settled(u term.Term) bool {
	return t.marked.Get(u) || t.Features(u) == 0
}

func (t *trial) appendNeeds(work []term.Term, u term.Term) []term.Term {
	switch kind, args := t.Kind(u), t.Args(u); {
	case kind == term.Ite:
		return append(work, args[0], t.taken(u))
	case kind == term.And && !t.holds(u) || kind == term.Or && t.holds(u):
		return append(work, t.decisive(args, kind == term.Or))
	case kind == term.Same && t.Sort(args[0]).IsArray() && !t.holds(u):
		work = append(work, t.witness(u))
	}
	return append(work, t.Args(u)...)
}

// decisive returns one of the formulas that have a truth value, if possible one that needs no lemma.
func (t *trial) decisive(formulas []term.Term, truth bool) (found term.Term) {
	for _, f := range slices.Backward(formulas) {
		if t.holds(f) == truth {
			if found = f; t.marked.Get(f) || t.Features(f)&term.HasFunction == 0 {
				break
			}
		}
	}
	return found
}

// witness returns the formula that two unequal arrays differ at an index of their own, or True if
// the model does not know it yet.
func (t *trial) witness(equation term.Term) term.Term {
	if known := t.witnesses.Get(equation); known != term.None {
		return known
	}
	a, b := t.Arg(equation, 0), t.Arg(equation, 1)
	sort, _ := t.ArrayParts(t.Sort(a))
	index := t.Fresh("witness", sort)
	differ := t.Ne(t.Read(a, index), t.Read(b, index))
	t.witnesses.Set(equation, differ)
	if differ == term.True || t.asserted.Get(t.Or(equation, differ)) {
		return differ // constant arrays need no index, so there may be nothing to learn
	}
	t.refute(differ, t.Not(equation))
	return term.True
}

// class returns the value of an abstract term whose arguments have theirs.
func (t *trial) class(u term.Term) value {
	if t.Kind(u) == term.Ite {
		return t.values.Get(t.taken(u))
	}
	if n := t.entries.At(u).node; n != term.None {
		class, _ := t.candidate.Eval(n).Int64()
		if class < 0 { // an outside solver may choose any integers
			return value(4*class - 2)
		}
		return value(-4*class - 4)
	}
	return -2*value(u) - 1
}

// value returns the value of a term that is relevant or settled.
func (t *trial) value(u term.Term) value {
	v := t.values.At(u)
	if *v == 0 {
		*v = value(t.Const(t.Sort(u), t.candidate.Eval(t.image(u))))
	}
	return *v
}

// refute adds the lemma that the premises imply the conclusion.
func (t *trial) refute(conclusion term.Term, premises ...term.Term) {
	clause := []term.Term{conclusion}
	for _, p := range premises {
		clause = append(clause, t.Not(p))
	}
	t.failed = true
	t.learn(t.Or(clause...))
}

// checkFunctions compares each application with the last one to the same values. Such a chain of
// lemmas parts n applications in about log n rounds, where comparing with the first would take n.
func (t *trial) checkFunctions() {
	byFunction := map[term.Function][]term.Term{}
	last := map[string]term.Term{}
	var clashes [][2]term.Term
	var key []byte
	for _, u := range t.relevant {
		if t.isLazyDistinct(u) {
			t.checkDistinct(u)
		}
		if t.Kind(u) != term.Apply {
			continue
		}
		f := t.Function(u)
		byFunction[f] = append(byFunction[f], u)
		key = binary.AppendUvarint(key[:0], uint64(f))
		for _, arg := range t.Args(u) {
			key = binary.AppendVarint(key, int64(t.value(arg)))
		}
		if other, ok := last[string(key)]; ok && t.value(other) != t.value(u) {
			clashes = append(clashes, [2]term.Term{u, other})
		}
		last[string(key)] = u
	}
	for _, pair := range clashes {
		t.relate(pair[0], pair[1])
		for i, arg := range t.Args(pair[0]) {
			if t.tie(t.Arg(pair[1], i), arg) {
				break
			}
		}
		for _, u := range pair {
			t.anticipate(u, byFunction[t.Function(u)])
		}
	}
}

// checkDistinct parts the equal arguments of a Distinct that is true. One that is false without any
// gets its whole definition.
func (t *trial) checkDistinct(distinct term.Term) {
	last, tied := map[value]term.Term{}, false
	for _, arg := range t.Args(distinct) {
		other, found := last[t.value(arg)]
		if tied = tied || found; found && t.holds(distinct) {
			t.refute(t.Ne(other, arg), distinct)
		}
		last[t.value(arg)] = arg
	}
	if !tied && !t.holds(distinct) {
		t.refute(distinct, t.Pairwise(t.Args(distinct)))
	}
}

// relate adds the lemma that two applications of one function, or two reads, are equal if their operands are.
func (t *trial) relate(u, v term.Term) {
	t.refute(t.Eq(u, v), operandsEqual(t.Store, u, v)...)
}

// patience is how many clashes an application has before it is related to others ahead of need.
const patience = 8

// anticipate notes a clash of an application. One that keeps clashing, such as a look-up in a large
// table, is related to more of its peers each time, so that n of them take about √n rounds.
func (t *trial) anticipate(u term.Term, peers []term.Term) {
	*t.clashes.At(u)++
	n := int(t.clashes.Get(u)) - patience
	if n <= 0 {
		return
	}
	for _, peer := range peers[min(n*(n-1)/2, len(peers)):min(n*(n+1)/2, len(peers))] {
		t.relate(u, peer)
	}
}
