package execute

import (
	"slices"

	"github.com/pincer/pincer/internal/memory/store"
	"github.com/pincer/pincer/internal/tuning"
)

// iterate runs a loop's body once from each state at its head, and returns those that get back there.
func (r *frame) iterate(states ...*state) []*state {
	head := states[0].block
	for _, s := range states {
		r.restore(s)
		r.runFrom(head, 0)
	}
	r.runUpTo(head.Loop)
	low, high := r.waitingAt(head)
	back := slices.Clone(r.waiting[low:high])
	r.waiting = r.waiting[:low]
	return back
}

// runLoop runs states from a loop's head until all their runs have left. The loop is run alone, so
// that what leaves it is known apart from what waited before.
func (r *frame) runLoop(states []*state) {
	outside := r.waiting
	r.waiting = nil
	for start, n := r.Steps, 1; len(states) > 0 && !r.isSpent(); n++ {
		// Once some runs have left, the end of the others is not in sight.
		if spent := r.Steps - start; spent > r.Allowance || spent > r.Doubt && slices.ContainsFunc(r.waiting, r.mayReturn) {
			r.stabilize(r.join(states))
			break
		}
		// A loop whose states repeat would go on for all its allowance.
		var before []*state
		if n&(n-1) == 0 && n >= tuning.FirstRepetition {
			for _, s := range states {
				before = append(before, s.fork())
			}
			r.poll()
		}
		states = slices.DeleteFunc(r.iterate(states...), func(s *state) bool { return r.isCovered(s, before) })
	}
	r.leaveLoop(outside)
}

func (p *plan) mayReturn(s *state) bool { return p.returns[s.block.Index] }

// leaveLoop puts the states that have left a loop among those that waited before it.
func (r *frame) leaveLoop(outside []*state) {
	exits := r.waiting
	r.waiting = outside
	for _, exit := range exits {
		r.wait(exit)
	}
}

func (r *frame) join(states []*state) *state {
	for _, s := range states[1:] {
		r.include(states[0], s, store.Least)
	}
	return states[0]
}

// stabilize runs a loop from a state that includes all that its head can have from s on. Only the
// last round counts, for what fails and what leaves.
func (r *frame) stabilize(s *state) {
	exits, paths, failures, tests := r.waiting, r.Paths, len(r.failures.list), r.tests
	r.Paths = 1
	r.fixpoints++
	again := func(head *state) []*state {
		r.failures.truncate(failures)
		r.waiting, r.tests = nil, nil
		r.poll()
		return r.iterate(head.fork())
	}
	for head, round := s.fork(), 0; !r.isSpent(); round++ {
		states := again(head)
		if len(states) == 0 {
			break
		}
		if back := r.join(states); !r.include(head, back.fork(), r.growth(round)) {
			// What starts or follows an iteration from a fixpoint is one too, and often smaller.
			if round > tuning.PlainRounds && len(r.failures.list) > failures {
				again(r.join([]*state{s, back}))
			}
			break
		}
	}
	r.fixpoints--
	r.Paths, r.tests, tests = paths, tests, r.tests
	for _, t := range tests {
		r.note(t)
	}
	r.leaveLoop(exits)
}

// growth returns how a fixpoint takes in the result of some round.
func (m *machine) growth(round int) store.Combination {
	switch {
	case round < tuning.PlainRounds:
		return store.Least
	case round < tuning.ThresholdRounds:
		return store.Widening(m.tests)
	}
	return store.Widening(nil)
}
