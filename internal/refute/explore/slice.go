package explore

import (
	"slices"

	"github.com/pincer/pincer/internal/cfg"
	"github.com/pincer/pincer/internal/transformers/ranges"
	"github.com/pincer/pincer/internal/tuning"
)

// A slice is the part of a function that is executed. Any choice is sound: a
// value that is left out has its given range, and such a branch goes both ways.
type slice struct {
	f     *cfg.Function
	given *ranges.Ranges

	roles    []role      // by value
	values   []cfg.Value // those that have a role and a result, nearest first
	leads    []bool      // by block: a check can be reached from it
	branches []bool      // by block: its condition is followed
}

type role uint8

const (
	ignored  role = iota
	opaque        // may be anything in its given range
	computed      // from its operands; or an assumption or a check that is executed
)

// A slicer grows a slice breadth-first, along data and control dependences.
type slicer struct {
	*slice
	limit, done int
	needed      []bool         // by block: whether it runs matters
	controllers [][]*cfg.Block // by block: the branches that decide whether it runs
}

func newSlice(f *cfg.Function, given *ranges.Ranges, checks []cfg.Value, limit int) *slice {
	n := len(f.Blocks)
	s := &slicer{limit: limit, needed: make([]bool, n), slice: &slice{
		f: f, given: given, roles: make([]role, len(f.Instrs)), leads: make([]bool, n), branches: make([]bool, n),
	}}
	for _, check := range checks {
		s.markLeading(f.At(check).Block)
	}
	s.findControllers()
	// Where the condition is a constant, it is the way to the check that is in question.
	anyGuard := false
	for _, check := range checks {
		s.execute(check)
		anyGuard = anyGuard || s.isConstant(f.At(check).Args[0])
	}
	s.grow()
	for range tuning.GuardRounds {
		s.addGuards(anyGuard)
	}
	s.addCoveredChecks()
	return s.slice
}

func (s *slice) isConstant(v cfg.Value) bool { return s.given.Of(v).IsPoint() }

// takes reports whether a run may go from b to its successor number i, and on to a check.
func (s *slice) takes(b *cfg.Block, i int) bool {
	return i < len(b.Succs) && s.leads[b.Succs[i].Index] && s.given.Takes(b, i)
}

func (s *slicer) markLeading(from *cfg.Block) {
	for work := []*cfg.Block{from}; len(work) > 0; {
		b := work[len(work)-1]
		if work = work[:len(work)-1]; s.leads[b.Index] {
			continue
		}
		s.leads[b.Index] = true
		for _, pred := range b.Preds {
			if s.given.Takes(pred, pred.SuccIndex(b)) {
				work = append(work, pred)
			}
		}
	}
}

// findControllers derives control dependences from post-dominators. A latch is
// taken to lead to its loop's exits, so what follows a loop does not depend on it.
func (s *slicer) findControllers() {
	after := make([]*cfg.Block, len(s.f.Blocks))
	s.controllers = make([][]*cfg.Block, len(s.f.Blocks))
	exits := s.exits()
	for _, b := range slices.Backward(s.f.Blocks) {
		var next []*cfg.Block
		for i, succ := range b.Succs {
			if succ.Index <= b.Index {
				next = exits[succ.Loop.Index]
			} else if s.takes(b, i) {
				next = append(next, succ)
			}
		}
		after[b.Index] = cfg.MeetingPoint(after, next...)
		if !s.takes(b, 0) || !s.takes(b, 1) {
			continue
		}
		for _, at := range b.Succs {
			for ; at != nil && at != after[b.Index]; at = after[at.Index] {
				s.controllers[at.Index] = append(s.controllers[at.Index], b)
			}
		}
	}
}

// exits returns, by loop, the blocks that it is left for.
func (s *slicer) exits() [][]*cfg.Block {
	exits := make([][]*cfg.Block, len(s.f.Loops))
	for _, b := range s.f.Blocks {
		for i, succ := range b.Succs {
			for l := b.Loop; l != nil && !l.Contains(succ) && s.takes(b, i); l = l.Parent {
				exits[l.Index] = append(exits[l.Index], succ)
			}
		}
	}
	return exits
}

func (s *slicer) track(v cfg.Value) {
	if s.roles[v] == ignored && !s.isConstant(v) {
		s.roles[v] = opaque
		s.values = append(s.values, v)
	}
}

// execute adds an assumption or a check.
func (s *slicer) execute(v cfg.Value) {
	s.roles[v] = computed
	s.track(s.f.At(v).Args[0])
	s.need(s.f.At(v).Block)
}

func (s *slicer) need(b *cfg.Block) {
	if !s.needed[b.Index] {
		s.needed[b.Index] = true
		for _, c := range s.controllers[b.Index] {
			s.follow(c)
		}
	}
}

// follow adds the branch at the end of b.
func (s *slicer) follow(b *cfg.Block) {
	if b.End == cfg.Branch && !s.branches[b.Index] && s.done < s.limit {
		s.branches[b.Index] = true
		s.track(b.Cond)
	}
	s.need(b)
}

// grow gives the tracked values their definitions, as far as the limit allows.
func (s *slicer) grow() {
	for ; s.done < min(len(s.values), s.limit); s.done++ {
		v := s.values[s.done]
		switch in := s.f.At(v); {
		case in.Op == cfg.OpParam:
			s.roles[v] = computed
		case in.Op == cfg.OpPhi:
			s.roles[v] = computed
			for i, pred := range in.Block.Preds {
				if s.takes(pred, pred.SuccIndex(in.Block)) {
					s.track(in.Args[i])
					s.follow(pred)
				}
			}
		case in.Op.IsPure():
			s.roles[v] = computed
			for _, a := range in.Args {
				s.track(a)
			}
		}
	}
}

// addGuards adds the conditions on tracked values that all runs to a check meet.
func (s *slicer) addGuards(anyBranch bool) {
	for _, b := range slices.Backward(s.f.Blocks) {
		if !s.leads[b.Index] || s.done == s.limit {
			continue
		}
		if b.End == cfg.Branch && s.takes(b, 0) != s.takes(b, 1) && !s.branches[b.Index] {
			if anyBranch && s.given.Takes(b, 0) && s.given.Takes(b, 1) || s.endsNeededLoop(b) || s.touches(b.Cond, tuning.GuardDepth) {
				s.follow(b)
			}
		}
		for _, v := range b.Instrs {
			if in := s.f.At(v); in.Op == cfg.OpAssume && s.roles[v] == ignored && s.touches(in.Args[0], tuning.GuardDepth) {
				s.execute(v)
			}
		}
		s.grow()
	}
}

// endsNeededLoop reports whether the branch of b may leave a loop whose iterations matter.
func (s *slicer) endsNeededLoop(b *cfg.Block) bool {
	l := b.Loop
	return l != nil && s.needed[l.Latch().Index] && (!l.Contains(b.Succs[0]) || !l.Contains(b.Succs[1]))
}

// addCoveredChecks adds the checks that need no further state. They may be
// proved in passing, and the fatal ones restrict the runs.
func (s *slicer) addCoveredChecks() {
	var covered []cfg.Value
	for i := range s.f.Instrs {
		v, in := cfg.Value(i), &s.f.Instrs[i]
		if in.Op == cfg.OpCheck && s.leads[in.Block.Index] && !s.given.Proves(v) && s.covers(in.Args[0], tuning.GuardDepth) {
			covered = append(covered, v)
		}
	}
	for _, v := range covered {
		s.roles[v] = computed
		s.include(s.f.At(v).Args[0])
	}
}

// include tracks a covered value.
func (s *slicer) include(v cfg.Value) {
	if s.roles[v] == ignored && !s.isConstant(v) {
		s.track(v)
		s.roles[v] = computed
		for _, a := range s.f.At(v).Args {
			s.include(a)
		}
	}
}

// touches reports whether v is computed from a tracked value.
func (s *slicer) touches(v cfg.Value, depth int) bool {
	in := s.f.At(v)
	return s.roles[v] != ignored || depth > 0 && in.Op.IsPure() && !s.isConstant(v) &&
		slices.ContainsFunc(in.Args, func(a cfg.Value) bool { return s.touches(a, depth-1) })
}

// covers reports whether v is computed from tracked values and constants alone.
func (s *slicer) covers(v cfg.Value, depth int) bool {
	in := s.f.At(v)
	return s.roles[v] != ignored || s.isConstant(v) || depth > 0 && in.Op.IsPure() &&
		!slices.ContainsFunc(in.Args, func(a cfg.Value) bool { return !s.covers(a, depth-1) })
}
