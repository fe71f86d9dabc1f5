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
func (a *analysis) lookAtWhole(results []*Result) {
	isOpen := func(c Check) bool {
		return c.Verdict == Unknown && c.Reason != InternalError && c.Site.Kind != checkkind.Termination
	}
	anyOpen := slices.ContainsFunc(results, func(result *Result) bool { return slices.ContainsFunc(result.Checks, isOpen) })
	if a.program.Entry == nil || !anyOpen || a.ctx.Err() != nil || !a.gainsByInlining() {
		return
	}
	options := a.Options
	options.Kinds, options.Progress, options.Formulas = maps.Clone(a.Kinds), nil, false
	delete(options.Kinds, checkkind.Termination)
	whole := newAnalysis(a.ctx, a.program, options)
	whole.Limits, whole.filePrefix = a.ForWhole(), "whole-"
	settled := map[*cfg.Site]Check{}
	for i, result := range whole.run() {
		if result.Trace != "" {
			results[i].Trace += "with all calls inlined:\n" + result.Trace
		}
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
func (a *analysis) gainsByInlining() bool {
	left, total, size := false, 0, map[*function]int{}
	for _, g := range a.groups {
		for _, f := range g.members {
			size[f] = len(f.source.Instrs)
			for i := range f.source.Instrs {
				if callee := a.functionOf[f.source.Instrs[i].Callee]; callee != nil && callee.fitToInline {
					size[f], left = size[f]+size[callee], left || !callee.inlinable
				}
			}
			if total += size[f]; size[f] > a.WholeSize || total > 4*a.WholeSize {
				return false
			}
		}
	}
	return left
}
