package records

import (
	"slices"

	"github.com/pincer/pincer/internal/cfg"
)

// along returns the state on an edge, without the instances that nothing leads to any more.
func (w *walker) along(from, to *cfg.Block, s state) state {
	s = s.clone()
	s.instances = slices.DeleteFunc(s.instances, func(x instance) bool { return w.privacy.isLost(w.f, x.anchor, from, to) })
	return s
}

// cross goes along an edge, from the state at the end of its block.
func (w *walker) cross(from, to *cfg.Block, s state, do func()) {
	w.state, w.at, w.next = w.along(from, to, s), from.Finish(), to.Start()
	if from.End == cfg.Branch {
		w.unless, w.negated = from.Cond, from.Succs[0] == to
	}
	do()
	w.unless, w.negated = cfg.None, false
}

// join finds the state at the start of a block that several paths lead to.
func (w *walker) join(b *cfg.Block, after []state) {
	joined, same := w.along(b.Preds[0], b, after[b.Preds[0].Index]), true
	w.next = b.Start()
	for _, pred := range b.Preds {
		w.state = w.along(pred, b, after[pred.Index])
		same = same && w.last == joined.last && !w.isWritten()
		joined.instances = slices.DeleteFunc(joined.instances, func(x instance) bool { return w.find(x.address) == nil })
		for i := range joined.instances {
			x, y := &joined.instances[i], w.find(joined.instances[i].address)
			x.nullable, x.excused, x.written, x.told = x.nullable || y.nullable, x.excused || y.excused, x.written|y.written, x.told&y.told
		}
	}
	if !same {
		joined.last = w.newStation()
		for i := range joined.instances {
			if x := &joined.instances[i]; !w.isPrivate(*x) {
				x.excused, x.written, x.told = x.isOpen(), 0, 0
			}
		}
	}
	for _, pred := range b.Preds {
		w.cross(pred, b, after[pred.Index], func() { w.become(joined, b) })
	}
	w.state = joined
}

// become places the probes that lead from the state to one at a join.
func (w *walker) become(next state, b *cfg.Block) {
	// A private instance that only some paths have dealt with has no place in the next state.
	for _, x := range w.instances {
		if x.written != 0 && w.isPrivate(x) && next.find(x.address) == nil && w.f.At(x.anchor).Block.Dominates(b) {
			w.demand(&w.invariant, x)
		}
	}
	w.release(func(x instance) bool { y := next.find(x.address); return y != nil && y.isOpen() })
	// Where the next state knows less, the values have to say it.
	if !w.isWritten() {
		for _, y := range next.instances {
			if x := w.find(y.address); x != nil && (y.written != 0 || y.excused && next.last != w.last) {
				w.tell(x, 0)
			}
		}
	}
	if next.last != w.last || w.isWritten() {
		w.arrive(next.last)
	}
}

// enterLoop finds the state at the head of a loop. One that writes nothing keeps the state before it.
func (w *walker) enterLoop(loop *cfg.Loop, before state) {
	head := w.along(loop.Entry(), loop.Head, before)
	if w.state, w.next = head, loop.Head.Start(); !w.isChangedIn(loop) {
		return
	}
	head.last = w.newStation()
	passed := among(w.passed(w.f, w.f.Param))
	for i := range head.instances {
		if x := &head.instances[i]; !w.isPrivate(*x) {
			x.excused, x.written, x.told = x.isOpen() || passed(*x), 0, 0
		}
	}
	w.cross(loop.Entry(), loop.Head, before, func() { w.become(head, loop.Head) })
	w.state, w.heads[loop] = head, head.clone()
}

func (w *walker) isChangedIn(loop *cfg.Loop) bool {
	for v := loop.Head.First; v < loop.Last.Limit; v++ {
		in := w.f.At(v)
		if subjects, writes := w.subjectsAt(w.f, in); writes && slices.Contains(subjects, w.subject) || in.Op == cfg.OpCall && w.changes[in.Callee] {
			return true
		}
	}
	return false
}

func (w *walker) closeLoop(loop *cfg.Loop) {
	if head, changed := w.heads[loop]; changed {
		w.cross(loop.Latch(), loop.Head, w.state, func() { w.become(head, loop.Head) })
	}
}
