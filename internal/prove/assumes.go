package prove

import (
	"slices"

	"github.com/pincer/pincer/internal/cfg"
	"github.com/pincer/pincer/internal/checkkind"
	"github.com/pincer/pincer/internal/prove/certificate"
	"github.com/pincer/pincer/internal/transformers/block"
	"github.com/pincer/pincer/internal/tuning"
)

// kinds is a sorted set.
type kinds []checkkind.Kind

func (k kinds) with(more ...checkkind.Kind) kinds {
	return slices.Compact(slices.Sorted(slices.Values(slices.Concat(k, more))))
}

// An auditor finds the proofs that may rest on checks which the options left out. A run that fails
// such a check ends there, so what follows is proved of the other runs only, and no report says so.
// It errs on the side of a warning: that is dropped only if the proof is found again without them.
type auditor struct {
	*analysis
	// The kinds of such checks that may fail in a call of a group, and in its callers.
	within, around map[*group]kinds
}

func (a *analysis) isLeftOut(site *cfg.Site) bool {
	return site != nil && site.Fatal && !a.Kinds[site.Kind]
}

func (a *analysis) auditAssumptions() {
	if !slices.ContainsFunc(a.program.Functions, func(f *cfg.Function) bool { return slices.ContainsFunc(f.Sites, a.isLeftOut) }) {
		return
	}
	u := auditor{a, map[*group]kinds{}, map[*group]kinds{}}
	for _, g := range a.groups {
		g.each(func(f *function) {
			for i := range f.F.Instrs {
				if doubts := u.doubtsAt(f, cfg.Value(i)); doubts != nil {
					u.within[g] = u.within[g].with(doubts...)
				}
			}
		})
	}
	for _, g := range slices.Backward(a.groups) {
		for _, caller := range g.callers {
			u.around[g] = u.around[g].with(u.around[caller]...).with(u.within[caller]...)
		}
	}
	a.everywhere(u.audit)
}

// doubtsAt returns the kinds of the left-out checks that, for all the ranges say, an instruction may fail.
func (u auditor) doubtsAt(f *function, v cfg.Value) kinds {
	in := f.F.At(v)
	if callee := u.functionOf[in.Callee]; callee != nil && f.Ranges.Reaches(f.F.Before(v)) {
		return u.within[callee.group]
	} else if u.isLeftOut(in.Site) && !f.Ranges.Proves(v) {
		return kinds{in.Site.Kind}
	}
	return nil
}

func (u auditor) audit(f *function) {
	// Where the function runs only as copies, those speak for what it left to its callers.
	proved := slices.DeleteFunc(f.closed(), func(v cfg.Value) bool { return !f.isEntered() && f.inlined.Load() && f.pending[f.F.At(v).Site] })
	if len(proved) == 0 && len(f.ending.checks) == 0 {
		return
	}
	// since holds the first value that a failure of each kind may precede.
	d, since := f.decider, map[checkkind.Kind]cfg.Value{}
	d.budget = f.newBudget()
	if f.restricted || !f.isEntered() {
		for _, kind := range u.around[f.group] {
			since[kind] = 0
		}
	}
	for i := range f.F.Instrs {
		v, in := cfg.Value(i), &f.F.Instrs[i]
		for _, kind := range u.doubtsAt(f, v) {
			if _, known := since[kind]; known || in.Site != nil && d.decide(&obligation{check: v, site: in.Site}) {
				continue
			}
			if since[kind] = v; in.Block.Loop != nil {
				since[kind] = in.Block.Loop.Outermost().Head.First
			}
		}
	}
	if len(since) > 0 {
		u.mark(f, u.without(f, d, proved), proved, since)
	}
}

// without returns a decider that has found the first invariants again, in runs that go on after left-out checks.
func (u auditor) without(f *function, d decider, proved []cfg.Value) decider {
	body := *f.F
	body.Instrs = slices.Clone(body.Instrs)
	for i, in := range body.Instrs {
		if u.isLeftOut(in.Site) {
			body.Instrs[i].Site = &cfg.Site{Kind: in.Site.Kind}
		}
	}
	d.Encoder = block.Analyze(&body, func(source *cfg.Function) *block.Summary {
		if callee := u.functionOf[source]; callee != nil && u.within[callee.group] != nil {
			return nil
		}
		return u.summaryOf(source)
	}, nil)
	if f.restricted && u.around[f.group] == nil && !f.group.recursive {
		d.Encoder = f.entry.Assume(d.Encoder)
	}
	var goals []*obligation
	for _, v := range proved {
		if !d.Ranges.Proves(v) {
			goals = append(goals, &obligation{check: v, site: body.At(v).Site})
		}
	}
	if s := f.search(); u.Effort != tuning.Low && (goals != nil || f.ending.checks != nil) {
		s.Watch = nil
		d.Encoder = d.With(s.Solve(d.budget, d.Encoder, d.firstFocus(goals))).Tighten()
	}
	return d
}

// mark gives each proof that d does not find again the kinds that may fail before it.
func (u auditor) mark(f *function, d decider, proved []cfg.Value, since map[checkkind.Kind]cfg.Value) {
	before := func(v cfg.Value) (found kinds) {
		for kind, first := range since {
			if first <= v {
				found = found.with(kind)
			}
		}
		return found
	}
	f.assumes = map[*cfg.Site]kinds{}
	for _, v := range proved {
		if site := f.F.At(v).Site; before(v) != nil && !d.Ranges.Proves(v) && !d.decide(&obligation{check: v, site: site}) {
			f.assumes[site] = f.assumes[site].with(before(v)...)
		}
	}
	for i, check := range f.ending.checks {
		first, limit := cfg.None, cfg.Value(len(f.F.Instrs))
		if check.loop != nil {
			first, limit = check.loop.Head.First, check.loop.Last.Limit
		}
		holds := !slices.ContainsFunc(f.evidence.rankings.claims, func(c certificate.Claim) bool {
			return first <= c.At.Next && c.At.Next <= limit && !c.Confirm(d.budget.Sub(tuning.QuerySteps), d.Encoder)
		})
		for v := first; v < limit; v++ {
			holds = holds && (f.F.At(v).Callee == nil || d.Callees.Of(f.F.At(v).Callee) == u.summaryOf(f.F.At(v).Callee))
		}
		if check.Verdict == Proved && (!holds || !f.isEntered()) {
			f.ending.checks[i].Assumes = before(limit - 1)
		}
	}
}
