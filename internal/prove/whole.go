package prove

import (
	"maps"
	"slices"

	"github.com/pincer/pincer/internal/cfg"
	"github.com/pincer/pincer/internal/checkkind"
)

// lookAtWhole settles open checks of a small program with an entry by a second analysis, in
// which every call but recursive ones is inlined. That keeps apart the calls and the paths
// that summaries and contexts join. The invariants stay those of the first analysis, which
// speak of each function as a whole.
func (r *run) lookAtWhole(results []*Result) {
	isOpen := func(c Check) bool {
		return c.Verdict == Unknown && c.Reason != InternalError && c.Site.Kind != checkkind.Termination
	}
	anyOpen := slices.ContainsFunc(results, func(result *Result) bool { return slices.ContainsFunc(result.Checks, isOpen) })
	if r.program.Entry == nil || !anyOpen || r.ctx.Err() != nil || !r.gainsByInlining() {
		return
	}
	options := r.Options
	options.Kinds, options.Progress, options.Formulas = maps.Clone(r.Kinds), nil, false
	delete(options.Kinds, checkkind.Termination)
	whole := newRun(r.ctx, r.program, options)
	whole.limits, whole.filePrefix = r.forWhole(), "whole-"
	settled := map[*cfg.Site]Check{}
	for _, result := range whole.analyze() {
		for _, c := range result.Checks {
			settled[c.Site] = c
		}
	}
	for _, result := range results {
		for i, c := range result.Checks {
			if isOpen(c) && settled[c.Site].Verdict != Unknown {
				result.Checks[i] = settled[c.Site]
			}
		}
	}
}

// gainsByInlining reports whether a call that matters is left, and the functions stay small enough without any.
func (r *run) gainsByInlining() bool {
	left, total, size := false, 0, map[*unit]int{}
	for _, g := range r.groups {
		for _, u := range g.members {
			size[u] = len(u.source.Instrs)
			for i := range u.source.Instrs {
				if callee := r.unitOf[u.source.Instrs[i].Callee]; callee != nil && callee.fitToInline {
					size[u], left = size[u]+size[callee], left || !callee.inlinable
				}
			}
			if total += size[u]; size[u] > r.wholeSize || total > 4*r.wholeSize {
				return false
			}
		}
	}
	return left
}
