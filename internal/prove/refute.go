package prove

import (
	"cmp"
	"slices"

	"github.com/pincer/pincer/internal/cfg"
	"github.com/pincer/pincer/internal/refute"
	"github.com/pincer/pincer/internal/refute/search"
	"github.com/pincer/pincer/internal/solver/budget"
	"github.com/pincer/pincer/internal/tuning"
)

// A refuter explores paths and then looks for failing runs. It comes before the
// stronger invariants, which no refuted check should be spent on.
type refuter struct{ *analysis }

// A search from one function reads the open checks of all that it calls. So that
// no result depends on what is wanted, those are all explored, wanted or not.
func (r refuter) run() {
	entries := r.entries()
	read := r.reachedFrom(func(f *function) bool { return entries[f] })
	r.everywhere(func(f *function) {
		if r.matters(f) || read[f.group] || slices.ContainsFunc(f.open, func(o *obligation) bool { return read[r.owner[o.site].group] }) {
			r.recall.alone("explore", f, func() { f.try(exploring) })
		}
	})
	problem := r.problem()
	past := r.recall.ofRuns(problem)
	r.everywhere(func(f *function) {
		if entries[f] {
			r.search(f, problem, past)
		}
	})
	best := r.bestRuns()
	r.everywhere(func(f *function) {
		for _, o := range f.open {
			o.refuted = best[o.site] != nil
		}
		f.leads, f.runs, f.violations = nil, nil, map[*cfg.Site]*refute.Counterexample{}
		for _, site := range f.source.Sites {
			if run := best[site]; run != nil && f.wanted {
				f.violations[site] = fromRuns(past, run.Entry, func() *refute.Counterexample { return problem.Explain(run, f.source) }, run)
			}
		}
	})
}

// entries returns the functions where a run may start that fails a check that matters.
func (r refuter) entries() map[*function]bool {
	leads := map[*group]bool{}
	for _, f := range r.functions {
		if r.matters(f) {
			for _, o := range f.open {
				leads[r.owner[o.site].group] = true
			}
		}
	}
	entries := map[*function]bool{}
	for _, g := range r.groups {
		leads[g] = leads[g] || slices.ContainsFunc(g.callees, func(callee *group) bool { return leads[callee] })
		for _, f := range g.members {
			entries[f] = leads[g] && f.startsRuns()
		}
	}
	return entries
}

// problem returns what is left to refute now.
func (r refuter) problem() refute.Problem {
	open, doubtful := map[*cfg.Site]bool{}, map[*function]bool{}
	for _, f := range r.functions {
		for _, o := range f.open {
			open[o.site] = true
		}
		doubtful[f] = f.skipped != ""
	}
	return refute.Problem{
		Open:   func(site *cfg.Site) bool { return open[site] },
		Proved: func(site *cfg.Site) bool { return r.Kinds[site.Kind] && !open[site] && !doubtful[r.owner[site]] },
		Leads: func(source *cfg.Function) []refute.Lead {
			if f := r.functionOf[source]; f != nil {
				return f.leads
			}
			return nil
		},
	}
}

// search looks for runs that start in a function.
func (r refuter) search(f *function, problem refute.Problem, past *runRecall) {
	asserts := slices.ContainsFunc(f.open, func(o *obligation) bool { return o.priority() == tuning.Asserted })
	limits := tuning.SearchFor(r.Effort, len(f.F.Instrs), asserts, f.promising || f.isEntry)
	b := budget.New(r.ctx, limits.Steps)
	f.runs = fromRuns(past, f.source, func() []*refute.Run { return problem.FindRuns(b, f.source, limits) }, limits)
	f.trace.work("search for failing runs", b.Used())
}

// bestRuns picks for each check a run that needs no arguments, then one of the least cause, then one
// from its own function if it does need them, then the shortest.
func (r refuter) bestRuns() map[*cfg.Site]*refute.Run {
	rank := func(run *refute.Run) int {
		switch owner := r.owner[run.Site].source; {
		case !run.NeedsArguments:
			return int(run.Cause(owner)) - int(search.ByCaller)
		case run.Entry == owner:
			return 0
		}
		return 1
	}
	best := map[*cfg.Site]*refute.Run{}
	for _, f := range r.functions {
		for _, run := range f.runs {
			if old := best[run.Site]; old == nil || cmp.Or(rank(run)-rank(old), cmp.Compare(run.Steps, old.Steps)) < 0 {
				best[run.Site] = run
			}
		}
	}
	return best
}
