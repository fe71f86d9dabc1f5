package functions

import (
	"slices"

	"github.com/pincer/pincer/internal/solver/term"
)

// A step leads to an array by a Write, an Ite or a Same.
type step struct{ from, to, by term.Term }

// path returns a short way between two arrays that passes no write to an index. It takes equations
// that are in the formula where it can, and else new ones between arrays of one class.
func (t *trial) path(from, to term.Term, index value) []step {
	reached := map[term.Term]step{from: {}}
	queue := []term.Term{from}
	visit := func(s step) {
		if _, seen := reached[s.to]; !seen {
			reached[s.to], queue = s, append(queue, s.to)
		}
	}
	for next, jumped := 0, 0; from != to && reached[to].to == term.None; {
		if next < len(queue) {
			t.neighbors(queue[next], index, visit)
			next++
			continue
		}
		for _, other := range t.arrays.vertices[t.vertexOf(queue[jumped])].arrays {
			visit(step{from: queue[jumped], to: other})
			t.Charge(1)
		}
		jumped++
	}
	var steps []step
	for ; to != from; to = reached[to].from {
		steps = append(steps, reached[to])
	}
	slices.Reverse(steps)
	return steps
}

func (t *trial) neighbors(at term.Term, index value, visit func(step)) {
	equations, writes := t.arrays.equations.Get(at), t.arrays.vertices[t.vertexOf(at)].writes
	t.Charge(4 * (1 + len(equations) + len(writes)))
	across := func(by, a, b term.Term) {
		if a == at || b == at {
			visit(step{at, a + b - at, by})
		}
	}
	for _, e := range equations {
		if t.Kind(e) == term.Ite {
			across(e, e, t.taken(e))
		} else {
			across(e, t.Arg(e, 0), t.Arg(e, 1))
		}
	}
	for _, w := range writes {
		if t.value(t.Arg(w, 1)) != index {
			across(w, w, t.Arg(w, 0))
		}
	}
}

// A relay carries the element at an index along a path. Wherever the path could have gone otherwise
// it stops at a read, so that the lemmas for one part serve all paths through it.
type relay struct {
	*trial
	index, element term.Term
	premises       []term.Term // under which the element has come this far
}

// reconcile adds the lemmas by which two accesses must have the same element.
func (t *trial) reconcile(a, b access) {
	if t.Kind(a.by) == term.Fill {
		a.index = b.index
	}
	r := relay{trial: t, index: a.index, element: a.element}
	steps := t.path(a.array, b.array, t.value(a.index))
	for _, s := range steps {
		r.pass(s)
	}
	r.stopAt(b.array)
	switch t.Kind(b.by) {
	case term.Write:
		// The next model is likely to miss this write, and hit the next. Doubling keeps the rounds few.
		for w, n := b.array, len(steps); n >= 0 && t.Kind(w) == term.Write; w, n = t.Arg(w, 0), n-1 {
			r.unfold(w)
		}
	case term.Read:
		t.refute(t.Eq(r.element, b.element), t.Eq(r.index, b.index))
		for _, read := range []term.Term{r.element, b.element} {
			if t.Kind(read) == term.Read {
				t.anticipate(read, t.arrays.reads.Get(t.Arg(read, 0)))
			}
		}
	}
}

func (r *relay) pass(s step) {
	switch {
	case s.by == term.None:
		s.by = r.Same(s.from, s.to)
	case r.facts.Get(s.by) || r.Kind(s.by) == term.Write && r.Eq(r.Arg(s.by, 1), r.index) == term.False:
		return
	case r.given.Get(s.by):
		r.premises = append(r.premises, s.by)
		return
	}
	r.stopAt(s.from)
	next := r.Read(s.to, r.index)
	if r.Sort(s.by) == term.Bool {
		r.refute(r.Eq(r.element, next), s.by)
	} else {
		r.unfold(s.by)
	}
	r.element = next
}

// stopAt equates the element with a read of the array that it has come to.
func (r *relay) stopAt(array term.Term) {
	read := r.Read(array, r.index)
	r.refute(r.Eq(r.element, read), r.premises...)
	r.element, r.premises = read, nil
}

// unfold adds the two lemmas that say what a Write or an Ite has at the index.
func (r *relay) unfold(array term.Term) {
	args, read := r.Args(array), r.Read(array, r.index)
	condition, then, otherwise := args[0], args[2], args[0]
	if r.Kind(array) == term.Write {
		condition = r.Eq(args[1], r.index)
	} else {
		then, otherwise = r.Read(args[1], r.index), args[2]
	}
	if condition != term.False {
		r.refute(r.Eq(read, then), condition)
		r.refute(r.Eq(read, r.Read(otherwise, r.index)), r.Not(condition))
	}
}
