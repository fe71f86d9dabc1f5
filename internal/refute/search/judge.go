package search

import (
	"slices"

	"github.com/pincer/pincer/internal/tuning"
)

// judge makes a finding of an input that has failed a target, unless that has a better one.
// While a target has only preconditions, fewer and fewer of its failures are looked at.
func (s *search) judge(input *Node, target int) {
	g := &s.goals[target]
	if g.failures++; g.reached || g.failures > tuning.FirstFailures && g.failures&(g.failures-1) != 0 {
		return
	}
	input = s.shrink(input, tuning.ShrinkRuns, true, func() bool { return s.plain.Failed(target) })
	t := NewTrace(s.plain.targets, 0) // the search's own may be in use
	t.reset(s.RunSteps, true)
	s.machine.Run(input, t)
	s.budget.Spend(s.RunSteps - t.Steps + tuning.RunCost)
	cause := s.cause(input, target, t)
	if g.found != nil && g.found.Cause <= cause && (t.misused || !g.found.IsMisuse) {
		return
	}
	s.plain.reset(s.RunSteps, false)
	story, ok := s.machine.Tell(input, target, s.plain)
	if s.budget.Spend(s.RunSteps - s.plain.Steps); !ok {
		return
	}
	g.found = &Finding{Target: target, Cause: cause, IsMisuse: t.misused, Story: story}
	if g.reached = cause != ByCaller || t.mannerOf(target) == Rejection && !t.misused; g.reached {
		s.left--
		s.progress = s.budget.Used()
	}
}

func (t *Trace) mannerOf(target int) Manner {
	for _, f := range t.failures {
		if f.target == target {
			return f.manner
		}
	}
	return Accident
}

// cause returns what a small input needs to fail a target, given its run with shadows.
func (s *search) cause(input *Node, target int, t *Trace) Cause {
	switch manner := t.mannerOf(target); {
	case manner == Stub:
		return Intended
	case t.misused:
		return ByCaller
	case input.isBare():
		return Always
	case manner == Rejection || t.blamesArgument(target) || s.needsParticulars(input, target):
		return ByCaller
	}
	return ByInput
}

// isBare reports whether an input is no more than the choice of one call.
func (n *Node) isBare() bool {
	parts := slices.DeleteFunc(n.parts(nil), func(part *Node) bool { return part == n.calls() })
	return len(parts) == 0 || len(parts) == 1 && parts[0].shape == choice && parts[0].role != Particular
}

// blamesArgument reports whether the failed condition of a target is on a particular number, or on the
// length of an argument that the run has never looked at.
func (t *Trace) blamesArgument(target int) bool {
	last := len(t.decisions) - 1
	for last >= 0 && (t.decisions[last].goal != target || t.decisions[last].holds) {
		last--
	}
	if last < 0 {
		return false
	}
	var tested []Shadow
	for _, d := range t.decisions[:last] {
		if !t.isCheck(d) {
			tested = append(tested, d.x, d.y)
		}
	}
	for _, m := range t.matches {
		tested = append(tested, m.count)
	}
	tested = t.unknowns(tested...)
	return slices.ContainsFunc(t.unknowns(t.decisions[last].x, t.decisions[last].y), func(u Shadow) bool {
		e := t.expressions[u]
		return e.node.role == Particular || e.node.role == Passed && e.at == whole && !slices.Contains(tested, u)
	})
}

// needsParticulars reports whether the failure goes away with another ordinary value for one of the particular numbers.
func (s *search) needsParticulars(input *Node, target int) bool {
	for _, part := range input.parts(nil) {
		for _, value := range [...]int64{0, 1, 2, 10} {
			if part.role != Particular || part.number == value {
				continue
			}
			if s.run(input.with(part, func(n *Node) { n.set(whole, value) }), s.plain); !s.plain.Failed(target) {
				return true
			}
		}
	}
	return false
}

// A shrinker makes an input smaller while something holds of its plain run.
type shrinker struct {
	*search
	input *Node
	runs  int
	holds func() bool
}

// shrink takes so many runs at most. If it is to be thorough, it also makes bytes and numbers plain.
func (s *search) shrink(input *Node, runs int, thorough bool, holds func() bool) *Node {
	k := &shrinker{s, input, runs, holds}
	for again := true; again; {
		before := k.input
		for i := 0; i < len(k.input.parts(nil)) && k.runs > 0; i++ {
			k.shorten(i)
			if thorough {
				k.simplify(i)
			}
		}
		again = thorough && k.input != before
	}
	return k.input
}

// part returns one by its number, which changes to it or to later ones leave as it is.
func (k *shrinker) part(i int) *Node {
	if parts := k.input.parts(nil); i < len(parts) {
		return parts[i]
	}
	return &Node{}
}

func (k *shrinker) change(i int, change func(*Node)) bool {
	if k.runs--; k.runs < 0 || k.budget.Canceled() {
		return false
	}
	candidate := k.input.with(k.part(i), change)
	if k.run(candidate, k.plain); !k.holds() {
		return false
	}
	k.input = candidate
	return true
}

func (k *shrinker) shorten(i int) {
	for size := k.part(i).length(); size > 0; size /= 2 {
		for end := k.part(i).length(); end >= size && k.runs > 0; end = min(end-size, k.part(i).length()) {
			k.change(i, func(n *Node) { n.cut(end-size, end) })
		}
	}
}

func (k *shrinker) simplify(i int) {
	n := k.part(i)
	to := func(value int64) bool {
		return k.part(i).number == value || k.change(i, func(n *Node) { n.number = value })
	}
	switch n.shape {
	case text:
		for at, b := range n.text {
			if b != filler {
				k.change(i, func(n *Node) { n.set(at, filler) })
			}
		}
	case flags:
		for rest := n.number; !to(0) && rest != 0; rest &= rest - 1 {
			to(k.part(i).number &^ (rest & -rest))
		}
	case choice:
		to(0)
	case number:
		if to(0) || to(1) || n.number < 0 && to(-1) {
			return
		}
		for step := n.number / 2; step != 0 && k.runs > 0; step /= 2 {
			to(k.part(i).number - step)
		}
	}
}
