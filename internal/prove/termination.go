package prove

import (
	"cmp"
	"slices"

	"github.com/pincer/pincer/internal/cfg"
	"github.com/pincer/pincer/internal/checkkind"
	"github.com/pincer/pincer/internal/prove/ranking"
	"github.com/pincer/pincer/internal/solver/budget"
	"github.com/pincer/pincer/internal/tuning"
)

// An ending is what is known of whether a function's loops and recursion end.
type ending struct {
	// loops holds, by index, whether each loop stops going round, and recursion likewise.
	// Neither minds what runs inside.
	loops     []Check
	recursion Check
	// doubt is why a call of the function may not come to an end, if so.
	doubt  string
	checks []Check
}

// A terminator decides the checks of termination, in the wanted functions and all that they call.
type terminator struct{ *analysis }

func (t terminator) run() {
	if !t.Kinds[checkkind.Termination] {
		return
	}
	overflows := false
	for _, f := range t.functions {
		overflows = overflows || slices.ContainsFunc(f.source.Sites, func(s *cfg.Site) bool { return s.Kind == checkkind.Overflow })
	}
	needed := t.reachedFrom(func(f *function) bool { return f.wanted })
	t.calleesFirst(func(g *group) {
		if !needed[g] {
			return
		}
		var rankers []*ranker
		g.each(func(f *function) {
			if f.isEntered() && (len(f.F.Loops) > 0 || g.recursive) {
				k := newRanker(f, overflows)
				k.rankLoops()
				rankers = append(rankers, k)
			}
		})
		if g.recursive && len(rankers) == len(g.members) {
			guard(func() { rankRecursion(rankers) }, g.members[0])
		}
		t.concludeEndings(g)
	})
}

// concludeEndings gives the verdicts. A loop or a recursion ends if it stops going round and all inside it ends.
func (t terminator) concludeEndings(g *group) {
	doubt := ""
	for _, f := range g.members {
		switch {
		case f.skipped != "":
			doubt = cmp.Or(doubt, f.source.Name+" was not analyzed")
		case f.isEntered():
			doubt = cmp.Or(doubt, t.obstacle(f, f.F.Blocks, nil, false))
		}
	}
	for _, f := range g.members {
		if f.ending.doubt = doubt; g.recursive && f.ending.recursion.Verdict != Proved {
			f.ending.doubt = cmp.Or(doubt, "the recursion may not end")
		}
	}
	for _, f := range g.members {
		f.ending.checks = t.loopChecks(f)
		if g.recursive {
			f.ending.checks = append(f.ending.checks, conclude(f, f.source.Pos, "the recursion ends", f.ending.recursion, doubt))
		}
	}
}

// obstacle returns why a run may stay in some blocks for ever, other than by going round
// the loop itself, or "". Calls within the group count only if recursion is set.
func (t terminator) obstacle(f *function, blocks []*cfg.Block, itself *cfg.Loop, recursion bool) string {
	for _, b := range blocks {
		if b.IsHead() && b.Loop != itself && f.ending.loops[b.Loop.Index].Verdict != Proved {
			return "a loop inside it may not end"
		}
		for _, v := range b.Instrs {
			switch in, callee := f.F.At(v), t.functionOf[f.F.At(v).Callee]; {
			case !f.Ranges.Reaches(f.F.Before(v)):
			case in.MayHang():
				return in.Note + " may not end"
			case callee != nil && (recursion || callee.group != f.group) && callee.ending.doubt != "":
				return "a call of " + callee.source.Name + " may not end"
			}
		}
	}
	return ""
}

// conclude returns the check at a position, given whether it stops going round and what else may keep it from ending.
func conclude(f *function, pos cfg.Pos, message string, own Check, obstacle string) Check {
	switch {
	case f.skipped != "":
		own = Check{Reason: InternalError, Detail: f.skipped}
	case !f.isEntered():
		own = Check{Verdict: Proved, ProvedBy: "callers"}
	case own.Verdict == Proved && obstacle != "":
		own = Check{Reason: Approximated, Detail: "it repeats only finitely often, but " + obstacle}
	}
	own.Site = &cfg.Site{Kind: checkkind.Termination, Pos: pos, Message: message}
	return own
}

// loopChecks returns a check for each loop of the source, and for each cycle that it has no statement for.
func (t terminator) loopChecks(f *function) []Check {
	const message = "the loop ends"
	once := Check{Verdict: Proved, ProvedBy: byRanges, Ranking: &ranking.Description{Components: []string{}}}
	var checks []Check
	for _, b := range f.source.Blocks {
		if b.IsHead() && (f.skipped != "" || !f.isEntered()) {
			checks = append(checks, conclude(f, ranking.Position(f.source, b.Loop), message, once, ""))
		}
	}
	if f.skipped == "" && f.isEntered() {
		for _, loop := range f.F.Loops {
			obstacle := t.obstacle(f, withWaysOut(f.F, loop), loop, true)
			f.ending.loops[loop.Index].loop = loop
			for _, pos := range statements(f.F, loop) {
				checks = append(checks, conclude(f, pos, message, f.ending.loops[loop.Index], obstacle))
			}
		}
	}
	for _, b := range f.source.Blocks {
		if b.LoopPos.IsValid() && !slices.ContainsFunc(checks, func(c Check) bool { return c.Site.Pos == b.LoopPos }) {
			checks = append(checks, conclude(f, b.LoopPos, message, once, t.obstacleFrom(f, b.LoopPos)))
		}
	}
	return checks
}

// obstacleFrom is for a loop statement that is no cycle, perhaps because something in it never ends.
// The graph does not say where it stops, so all that follows counts.
func (t terminator) obstacleFrom(f *function, pos cfg.Pos) string {
	if f.skipped != "" || !f.isEntered() {
		return ""
	}
	var blocks []*cfg.Block
	for _, start := range f.F.Blocks {
		if start.LoopPos == pos {
			blocks = append(blocks, reached(start, start, map[*cfg.Block]bool{})...)
		}
	}
	return t.obstacle(f, blocks, nil, true)
}

// withWaysOut returns a loop's blocks, and those of its statement that never lead back to the head,
// such as the code before a break. What follows the statement is what its first test leads to.
func withWaysOut(f *cfg.Function, loop *cfg.Loop) []*cfg.Block {
	blocks, seen := slices.Clone(f.Body(loop)), map[*cfg.Block]bool{}
	for _, b := range blocks {
		seen[b] = true
	}
	first := true
	for _, b := range f.Body(loop) {
		for _, next := range b.Succs {
			if loop.Contains(next) {
				continue
			}
			way := reached(loop.Head, next, seen)
			if !first {
				blocks = append(blocks, way...)
			}
			first = false
		}
	}
	return blocks
}

// reached returns the blocks not yet seen that a run gets to from start, as far as top dominates them.
func reached(top, start *cfg.Block, seen map[*cfg.Block]bool) (blocks []*cfg.Block) {
	for work := []*cfg.Block{start}; len(work) > 0; work = work[1:] {
		if b := work[0]; !seen[b] && top.Dominates(b) {
			seen[b], blocks, work = true, append(blocks, b), append(work, b.Succs...)
		}
	}
	return blocks
}

// statements returns the positions where a loop's verdict stands. One that can be entered at several
// places has a head of its own making, and stands for the statements whose blocks it has.
func statements(f *cfg.Function, loop *cfg.Loop) []cfg.Pos {
	var found []cfg.Pos
	for _, b := range f.Body(loop) {
		if !loop.Head.LoopPos.IsValid() && b.Loop == loop && b.LoopPos.IsValid() {
			found = append(found, b.LoopPos)
		}
	}
	if found == nil {
		return []cfg.Pos{ranking.Position(f, loop)}
	}
	return found
}

// findLassos returns runs that never leave a loop or the recursion of f, from the nearest functions where a run may start.
func findLassos(f *function) []*ranking.Lasso {
	var found []*ranking.Lasso
	queue, room := []*group{f.group}, tuning.LassoEntries
	for i := 0; i < len(queue) && room > 0; i++ {
		for _, caller := range queue[i].callers {
			if !slices.Contains(queue, caller) {
				queue = append(queue, caller)
			}
		}
		for _, entry := range queue[i].members {
			if room > 0 && entry.startsRuns() {
				found, room = append(found, ranking.FindLassos(budget.New(f.ctx, tuning.LassoSteps), entry.source, f.source)...), room-1
			}
		}
	}
	return found
}
