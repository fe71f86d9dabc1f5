package prove

import (
	"cmp"
	"slices"

	"github.com/pincer/pincer/internal/cfg"
	"github.com/pincer/pincer/internal/refute"
	"github.com/pincer/pincer/internal/solver/budget"
)

// search explores paths and then looks for failing runs. It comes before the
// stronger invariants, which no refuted check should be spent on.
//
// A search from one function reads the open checks of all that it calls. So that
// no result depends on what is wanted, those are all explored, wanted or not.
func (r *run) search() {
	entries := r.entries()
	read := r.reachedFrom(entries)
	r.everywhere(func(u *unit) {
		if u.matters() || read[u.group] || slices.ContainsFunc(u.open, func(o *obligation) bool { return read[r.owner[o.site].group] }) {
			u.explore()
		}
	})
	problem := r.problem()
	r.everywhere(func(u *unit) {
		if entries[u] {
			u.refute(problem)
		}
	})
	best := r.bestRuns()
	r.everywhere(func(u *unit) {
		for _, o := range u.open {
			o.refuted = best[o.site] != nil
		}
		u.leads, u.runs, u.violations = nil, nil, map[*cfg.Site]*refute.Counterexample{}
		for _, site := range u.source.Sites {
			if run := best[site]; run != nil && u.isWanted() {
				u.violations[site] = problem.Explain(run)
			}
		}
	})
}

// matters reports whether the function's open checks bear on a wanted result.
func (u *unit) matters() bool {
	return u.isWanted() || slices.ContainsFunc(u.open, func(o *obligation) bool { return u.owner[o.site].isWanted() })
}

// entries returns the functions where a run may start that fails a check that matters.
// One that recovers from failures, or that the linker may replace, is none.
func (r *run) entries() map[*unit]bool {
	leads := map[*group]bool{}
	for _, u := range r.units {
		if u.matters() {
			for _, o := range u.open {
				leads[r.owner[o.site].group] = true
			}
		}
	}
	entries := map[*unit]bool{}
	for _, g := range r.groups {
		leads[g] = leads[g] || slices.ContainsFunc(g.callees, func(callee *group) bool { return leads[callee] })
		for _, u := range g.members {
			if f := u.source; leads[g] && f.Visibility == cfg.Exported && !f.Opaque && f.HasBody() {
				entries[u] = true
			}
		}
	}
	return entries
}

func (r *run) reachedFrom(entries map[*unit]bool) map[*group]bool {
	reached := map[*group]bool{}
	for _, g := range slices.Backward(r.groups) {
		reached[g] = slices.ContainsFunc(g.members, func(u *unit) bool { return entries[u] }) ||
			slices.ContainsFunc(g.callers, func(caller *group) bool { return reached[caller] })
	}
	return reached
}

// problem returns what is left to refute now.
func (r *run) problem() refute.Problem {
	open, doubtful := map[*cfg.Site]bool{}, map[*unit]bool{}
	for _, u := range r.units {
		for _, o := range u.open {
			open[o.site] = true
		}
		doubtful[u] = u.skipped != ""
	}
	return refute.Problem{
		Open:   func(site *cfg.Site) bool { return open[site] },
		Proved: func(site *cfg.Site) bool { return r.Kinds[site.Kind] && !open[site] && !doubtful[r.owner[site]] },
		Leads: func(f *cfg.Function) []refute.Lead {
			if u := r.unitOf[f]; u != nil {
				return u.leads
			}
			return nil
		},
	}
}

// refute searches for runs that start here. Most open checks of real code depend
// on memory and have none, so it spends much only where exploration saw a way.
func (u *unit) refute(problem refute.Problem) {
	limits := refute.Limits{RunSteps: 20_000, Guesses: 8, Size: 200 + min(2*len(u.F.Instrs), 400), Rounds: 2, QuerySteps: 20_000}
	steps := 100_000 + 200*int64(len(u.F.Instrs))
	asserts := slices.ContainsFunc(u.open, func(o *obligation) bool { return o.worth() > 4 })
	switch {
	case u.Effort == Low:
		limits = refute.Limits{RunSteps: 2000}
	case u.promising || u.source == u.program.Entry || u.Effort == High:
		limits = refute.Limits{RunSteps: 3_000_000, Guesses: 32, Size: 20_000, Rounds: 8, QuerySteps: 2_000_000}
		steps = 20_000_000
	case asserts:
		limits = refute.Limits{RunSteps: 100_000, Guesses: 16, Size: 2000, Rounds: 8, QuerySteps: 200_000}
		steps *= 10
	}
	u.runs = problem.Search(budget.New(u.ctx, steps), u.source, limits)
}

// bestRuns picks for each check a run that needs no arguments, then one from its own function, then the shortest.
func (r *run) bestRuns() map[*cfg.Site]*refute.Run {
	rank := func(run *refute.Run) int {
		switch {
		case !run.NeedsArguments:
			return 0
		case run.Entry == r.owner[run.Site].source:
			return 1
		}
		return 2
	}
	best := map[*cfg.Site]*refute.Run{}
	for _, u := range r.units {
		for _, run := range u.runs {
			if old := best[run.Site]; old == nil || cmp.Or(rank(run)-rank(old), cmp.Compare(run.Steps, old.Steps)) < 0 {
				best[run.Site] = run
			}
		}
	}
	return best
}
