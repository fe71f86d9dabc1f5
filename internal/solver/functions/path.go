package functions

import (
	"slices"

	"github.com/pincer/pincer/internal/solver/term"
)

// A step leads to an array by a Write, an Ite or a Same.
type step struct{ from, to, by term.Term }

// A search spreads from one array, breadth first.
type search struct {
	reached          map[term.Term]step
	queue            []term.Term
	expanded, jumped int // positions in the queue
}

// path returns a short way between two arrays that passes no write to an index. It takes equations
// that are in the formula where it can, and else new ones between arrays of one class. Searching from
// both ends keeps it from trying all the writes to one array.
func (t *trial) path(from, to term.Term, index value) (steps []step) {
	near := &search{reached: map[term.Term]step{from: {}}, queue: []term.Term{from}}
	far := &search{reached: map[term.Term]step{to: {}}, queue: []term.Term{to}}
	forward, backward, meeting := near.reached, far.reached, from
	visit := func(s step) {
		if _, seen := near.reached[s.to]; !seen {
			near.reached[s.to], near.queue = s, append(near.queue, s.to)
		}
		if _, met := far.reached[s.to]; met {
			meeting = s.to
		}
	}
	for meeting != to && backward[meeting].to == term.None {
		if t.effort(far) < t.effort(near) {
			near, far = far, near
		}
		if near.expanded < len(near.queue) {
			t.neighbors(near.queue[near.expanded], index, visit)
			near.expanded++
			continue
		}
		for _, other := range t.arrays.vertices[t.vertexOf(near.queue[near.jumped])].arrays {
			visit(step{from: near.queue[near.jumped], to: other})
			t.Charge(1)
		}
		near.jumped++
	}
	for at := meeting; at != from; at = forward[at].from {
		steps = append(steps, forward[at])
	}
	slices.Reverse(steps)
	for at := meeting; at != to; at = backward[at].from {
		steps = append(steps, step{at, backward[at].from, backward[at].by})
	}
	return steps
}

// effort returns about how many arrays a search has after its next move.
func (t *trial) effort(s *search) int {
	if s.expanded == len(s.queue) {
		return len(s.queue)
	}
	next := s.queue[s.expanded]
	return len(s.queue) + len(t.arrays.equations.Get(next)) + len(t.arrays.vertices[t.vertexOf(next)].writes)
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

// A relay carries the element at an index along a path. Where the path could have gone otherwise it
// stops at a read, so that the lemmas for one part serve all paths through it. Writes to constants
// exclude each other, and need no stop: a table costs a lemma for each entry, and no variable.
type relay struct {
	*trial
	index, element term.Term
	premises       []term.Term        // under which the element has come this far
	misses         []term.Term        // more of them, each that the index is not some constant
	missed         map[term.Term]bool // those constants
}

// reconcile adds the lemmas by which two accesses must have the same element.
func (t *trial) reconcile(a, b access) {
	if t.Kind(a.by) == term.Fill {
		a.index = b.index
	}
	if a.by > b.by {
		t.tie(b.index, a.index)
	} else {
		t.tie(a.index, b.index)
	}
	r := relay{trial: t, index: a.index, element: a.element}
	steps, end := t.path(a.array, b.array, t.value(a.index)), b.array
	// The next model is likely to miss a write that this one hits, and hit the next. Going as far again
	// keeps the rounds few.
	for n := len(steps); n >= 0 && t.Kind(b.by) == term.Write && t.Kind(end) == term.Write; n-- {
		steps, end = append(steps, step{end, t.Arg(end, 0), end}), t.Arg(end, 0)
	}
	for _, s := range steps {
		r.pass(s)
	}
	r.stopAt(end)
	if t.Kind(b.by) != term.Read {
		return
	}
	t.refute(t.Eq(r.element, b.element), t.Eq(r.index, b.index))
	for _, read := range []term.Term{r.element, b.element} {
		if t.Kind(read) == term.Read {
			t.anticipate(read, t.arrays.reads.Get(t.Arg(read, 0)))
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
	case r.Kind(s.by) == term.Write && r.Kind(r.Arg(s.by, 1)) == term.Const:
		r.passConstant(s)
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

func (r *relay) passConstant(s step) {
	constant := r.Arg(s.by, 1)
	if r.missed[constant] {
		return
	}
	hit := r.Eq(constant, r.index)
	if s.from == s.by {
		r.refute(r.Eq(r.element, r.Arg(s.by, 2)), append(slices.Clip(r.premises), hit)...)
	}
	if r.missed == nil {
		r.missed = map[term.Term]bool{}
	}
	r.missed[constant], r.misses = true, append(r.misses, r.Not(hit))
}

// stopAt equates the element with a read of the array that it has come to.
func (r *relay) stopAt(array term.Term) {
	read := r.Read(array, r.index)
	r.refute(r.Eq(r.element, read), append(r.premises, r.misses...)...)
	r.element, r.premises, r.misses, r.missed = read, nil, nil, nil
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
