package prove

import (
	"cmp"
	"slices"

	"github.com/pincer/pincer/internal/cfg"
	"github.com/pincer/pincer/internal/checkkind"
	"github.com/pincer/pincer/internal/prove/ranking"
	"github.com/pincer/pincer/internal/solver/budget"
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

// terminate decides the checks of termination, in the wanted functions and all that they call.
func (r *run) terminate() {
	if !r.Kinds[checkkind.Termination] {
		return
	}
	wanted, overflows := map[*unit]bool{}, false
	for _, u := range r.units {
		wanted[u] = u.isWanted()
		overflows = overflows || slices.ContainsFunc(u.source.Sites, func(s *cfg.Site) bool { return s.Kind == checkkind.Overflow })
	}
	needed := r.reachedFrom(wanted)
	r.calleesFirst(func(g *group) {
		if !needed[g] {
			return
		}
		var rankers []*ranker
		for _, u := range g.members {
			u.guarded(func(u *unit) {
				if u.isEntered() && (len(u.F.Loops) > 0 || g.recursive) {
					k := u.newRanker(overflows)
					k.rankLoops()
					rankers = append(rankers, k)
				}
			})
		}
		if g.recursive && len(rankers) == len(g.members) {
			g.members[0].guarded(func(*unit) { rankRecursion(rankers) })
		}
		g.concludeEndings()
	})
}

// concludeEndings gives the verdicts. A loop or a recursion ends if it stops going round and all inside it ends.
func (g *group) concludeEndings() {
	doubt := ""
	for _, u := range g.members {
		switch {
		case u.skipped != "":
			doubt = cmp.Or(doubt, u.source.Name+" was not analyzed")
		case u.isEntered():
			doubt = cmp.Or(doubt, u.obstacle(u.F.Blocks, nil, false))
		}
	}
	for _, u := range g.members {
		if u.ending.doubt = doubt; g.recursive && u.ending.recursion.Verdict != Proved {
			u.ending.doubt = cmp.Or(doubt, "the recursion may not end")
		}
	}
	for _, u := range g.members {
		u.ending.checks = u.loopChecks()
		if g.recursive {
			u.ending.checks = append(u.ending.checks, u.conclude(u.source.Pos, "the recursion ends", u.ending.recursion, doubt))
		}
	}
}

// obstacle returns why a run may stay in some blocks for ever, other than by going round
// the loop itself, or "". Calls within the group count only if recursion is set.
func (u *unit) obstacle(blocks []*cfg.Block, itself *cfg.Loop, recursion bool) string {
	for _, b := range blocks {
		if b.IsHead() && b.Loop != itself && u.ending.loops[b.Loop.Index].Verdict != Proved {
			return "a loop inside it may not end"
		}
		for _, v := range b.Instrs {
			switch in, callee := u.F.At(v), u.unitOf[u.F.At(v).Callee]; {
			case !u.Ranges.Reaches(u.F.Before(v)):
			case in.Op == cfg.OpMayStop:
				return in.Note + " may not end"
			case callee != nil && (recursion || callee.group != u.group) && callee.ending.doubt != "":
				return "a call of " + callee.source.Name + " may not end"
			}
		}
	}
	return ""
}

// conclude returns the check at a position, given whether it stops going round and what else may keep it from ending.
func (u *unit) conclude(pos cfg.Pos, message string, own Check, obstacle string) Check {
	switch {
	case u.skipped != "":
		own = Check{Reason: InternalError, Detail: u.skipped}
	case !u.isEntered():
		own = Check{Verdict: Proved, ProvedBy: "callers"}
	case own.Verdict == Proved && obstacle != "":
		own = Check{Reason: Approximated, Detail: "it repeats only finitely often, but " + obstacle}
	}
	own.Site = &cfg.Site{Kind: checkkind.Termination, Pos: pos, Message: message}
	return own
}

// loopChecks returns a check for each loop of the source, and for each cycle that it has no statement for.
func (u *unit) loopChecks() []Check {
	const message = "the loop ends"
	once := Check{Verdict: Proved, ProvedBy: "intervals", Ranking: &ranking.Description{Components: []string{}}}
	var checks []Check
	for _, b := range u.source.Blocks {
		if b.IsHead() && (u.skipped != "" || !u.isEntered()) {
			checks = append(checks, u.conclude(ranking.Position(u.source, b.Loop), message, once, ""))
		}
	}
	if u.skipped == "" && u.isEntered() {
		for _, loop := range u.F.Loops {
			obstacle := u.obstacle(u.F.Body(loop), loop, true)
			for _, pos := range statements(u.F, loop) {
				checks = append(checks, u.conclude(pos, message, u.ending.loops[loop.Index], obstacle))
			}
		}
	}
	for _, b := range u.source.Blocks {
		if b.LoopPos.IsValid() && !slices.ContainsFunc(checks, func(c Check) bool { return c.Site.Pos == b.LoopPos }) {
			checks = append(checks, u.conclude(b.LoopPos, message, once, ""))
		}
	}
	return checks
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

const (
	maxLassoEntries = 4
	lassoSteps      = 4_000_000
)

// findLassos returns runs that never leave a loop or the recursion of u, from the nearest functions where a run may start.
func (u *unit) findLassos() []*ranking.Lasso {
	var found []*ranking.Lasso
	queue, room := []*group{u.group}, maxLassoEntries
	for i := 0; i < len(queue) && room > 0; i++ {
		for _, caller := range queue[i].callers {
			if !slices.Contains(queue, caller) {
				queue = append(queue, caller)
			}
		}
		for _, entry := range queue[i].members {
			if f := entry.source; room > 0 && f.Visibility == cfg.Exported && !f.Opaque && f.HasBody() {
				found, room = append(found, ranking.FindLassos(budget.New(u.ctx, lassoSteps), f, u.source)...), room-1
			}
		}
	}
	return found
}
