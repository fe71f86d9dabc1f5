package prove

import (
	"slices"

	"github.com/pincer/pincer/internal/cfg"
	"github.com/pincer/pincer/internal/checkkind"
	"github.com/pincer/pincer/internal/contracts"
	"github.com/pincer/pincer/internal/prove/ara"
	"github.com/pincer/pincer/internal/prove/facts"
	"github.com/pincer/pincer/internal/solver/budget"
	"github.com/pincer/pincer/internal/transformers/block"
	"github.com/pincer/pincer/internal/transformers/template"
	"github.com/pincer/pincer/internal/tuning"
)

// begin is the first pass.
func (a *analysis) begin(g *group) {
	bodies := map[*function]expansion{}
	g.each(func(f *function) {
		body, inherited := a.inline(f)
		bodies[f] = expansion{body, inherited}
	})
	a.recall.begin(g, bodies, func() { a.beginWith(g, bodies) })
}

func (a *analysis) beginWith(g *group, bodies map[*function]expansion) {
	g.each(func(f *function) { a.prepare(f, bodies[f].body, bodies[f].inherited) })
	// A function that never returns may keep others of its group from returning.
	for again := true; again; {
		again = false
		g.each(func(f *function) {
			returned := f.summary == nil || f.summary.Returns
			if f.summary != nil {
				f.Encoder = f.Refresh()
			}
			f.summary = contracts.Outline(f.Encoder)
			again = again || g.recursive && returned && !f.summary.Returns
		})
	}
	if g.recursive && g.size() <= tuning.RecursiveSize {
		for _, level := range [...]template.Level{template.Basic, template.Polynomial, template.Modular} {
			if level == template.Basic || a.isAutomatic() {
				guard(func() { a.summarize(g.members, true, level) }, g.members...)
			}
		}
	} else {
		g.each(func(f *function) { a.summarize([]*function{f}, false, template.Basic) })
	}
	g.each(func(f *function) {
		if g.recursive {
			f.Encoder = f.Calling(a.summaryOf).Refresh()
		}
		if f.relations != nil {
			f.relate()
		}
		f.try(beginning)
		a.offerToCallers(f)
		if a.Certify != nil {
			f.evidence = evidence{general: f.Encoder, early: f.closed()}
		}
	})
}

// prepare finds the ranges, the checks that they leave open, and the first invariants.
func (a *analysis) prepare(f *function, body *cfg.Function, inherited map[*cfg.Site]bool) {
	f.Encoder, f.scopes, f.provedBy = block.Analyze(body, a.summaryOf, nil), facts.NewScopes(body), map[*cfg.Site]string{}
	f.fund()
	crowded := a.Effort != tuning.High && len(body.Instrs) >= tuning.LongFunction && !f.isExact()
	for i := range body.Instrs {
		v, site := cfg.Value(i), body.Instrs[i].Site
		if site != nil && a.Kinds[site.Kind] && (a.owner[site] == f || inherited[site]) {
			if f.checks = append(f.checks, v); !f.Ranges.Proves(v) {
				f.open = append(f.open, &obligation{
					check: v, site: site, modelled: true, crowded: crowded, foreign: body.At(v).Origin == cfg.Foreign,
					amongMany: site.Since == checkkind.EveryAccess && len(body.Instrs) >= tuning.SmallFunction,
				})
			}
		}
	}
	f.trace.attempt(byRanges, len(f.checks), len(f.checks)-len(f.open), 0)
	switch {
	case a.Domain == template.Affine:
		f.relations = ara.New(f.budget.Sub(f.budget.Left()/2), f.Encoder, ara.Branches(body, f.source), a.strategy().Alpha)
	case a.Effort != tuning.Low && len(body.Loops) > 0:
		allowance := f.budget
		if crowded && !slices.ContainsFunc(f.open, (*obligation).isClaim) {
			// Its length says nothing of how much invariants will prove, but each nest needs some steps.
			nests := slices.DeleteFunc(slices.Clone(body.Loops), func(l *cfg.Loop) bool { return l.Parent != nil })
			allowance = f.budget.Sub(max(a.BaseSteps, a.CheckSteps*int64(len(nests))))
		}
		f.Encoder = f.With(f.search().Solve(allowance, f.Encoder, f.firstFocus(f.open))).Tighten()
	}
	f.trace.work("first invariants", f.budget.Used())
}

// summarize relates the results of some functions to their parameters.
func (a *analysis) summarize(functions []*function, recursive bool, level template.Level) {
	s := a.strategy()
	s.Level = level
	group, steps := contracts.Group{Recursive: recursive, Level: level}, int64(0)
	var owners []*function
	for _, f := range functions {
		m := contracts.Member{Encoder: f.Encoder, Source: f.source, Known: f.summary}
		if f.summary.Returns && f.relations != nil {
			m.Draft = f.relations
		} else if f.summary.Returns {
			m.Draft = contracts.NewDraft(f.Encoder, s, recursive)
		}
		if m.Draft != nil {
			group.Members, owners, steps = append(group.Members, m), append(owners, f), steps+f.budget.Left()/2
		}
	}
	if owners == nil {
		return
	} else if !recursive && a.isAutomatic() {
		steps = min(steps, tuning.SummaryChecks*a.CheckSteps)
	}
	group.Budget, group.Watch = budget.New(a.ctx, steps), watchSummaries(owners)
	for i, summary := range group.Summarize() {
		owners[i].summary = summary
	}
	owners[0].trace.work("summary", group.Budget.Used())
}

// summaryOf returns the summary that callers of f may use, or nil.
func (a *analysis) summaryOf(f *cfg.Function) *block.Summary {
	var s *block.Summary
	if own := a.functionOf[f]; own != nil {
		s = own.summary
	} else {
		s = a.Imported.Of(f)
	}
	if s == nil || f.Opaque || s.Params != len(f.Params) || s.Returns && len(s.Results) != len(f.Results) {
		return nil
	}
	return s
}

// closed returns the checks that are proved so far.
func (p *prover) closed() (proved []cfg.Value) {
	return slices.DeleteFunc(slices.Clone(p.checks), func(v cfg.Value) bool {
		_, open := slices.BinarySearchFunc(p.open, v, func(o *obligation, v cfg.Value) int { return int(o.check - v) })
		return open
	})
}
