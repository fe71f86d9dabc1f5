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
	if a.program.Entry == nil || !anyUnsettled(results) || a.ctx.Err() != nil || !a.gainsByInlining() {
		return
	}
	options := a.Options
	options.Kinds, options.Progress, options.Formulas, options.Execute = maps.Clone(a.Kinds), nil, false, nil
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
			if c.isUnsettled() && settled[c.Site].Verdict != Unknown {
				result.Checks[i] = settled[c.Site]
			}
		}
	}
}

// isUnsettled reports whether a look at the whole program could still decide c.
func (c Check) isUnsettled() bool {
	return c.Verdict == Unknown && c.Reason != InternalError && c.Site.Kind != checkkind.Termination
}

func anyUnsettled(results []*Result) bool {
	return slices.ContainsFunc(results, func(r *Result) bool { return slices.ContainsFunc(r.Checks, Check.isUnsettled) })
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
