package prove

import (
	"maps"
	"slices"

	"github.com/pincer/pincer/internal/cfg"
	"github.com/pincer/pincer/internal/checkkind"
	"github.com/pincer/pincer/internal/contracts"
)

// An inliner expands the calls of one function.
type inliner struct {
	*analysis
	group     *group
	room      int // for further instructions
	inherited map[*cfg.Site]bool
	runner    cfg.Interpreter
}

// inline returns the body to analyze, and the checks of the inlined callees
// that are now this function's to prove.
func (a *analysis) inline(f *function) (*cfg.Function, map[*cfg.Site]bool) {
	x := &inliner{analysis: a, group: f.group, room: f.InlineGrowth + len(f.source.Instrs), inherited: map[*cfg.Site]bool{}}
	for _, original := range f.originals {
		for _, site := range original.source.Sites {
			x.inherited[site] = original.pending[site] || original.group == f.group
		}
	}
	// A run that does not come back from something unknown has no results to be wrong about.
	x.runner = cfg.Interpreter{Steps: f.RunSteps, Passes: func(*cfg.Instr) bool { return true }}
	if !slices.ContainsFunc(f.callees, func(callee *function) bool { return x.copies(callee) || x.runs(callee) }) {
		return f.source, x.inherited
	}
	return cfg.Inline(f.source, cfg.Expansion{Body: x.body, Results: x.results}), x.inherited
}

func (x *inliner) copies(callee *function) bool { return callee.group != x.group && callee.inlinable }

// runs reports whether to run a callee on constants. No summary says what a recursion computes from them.
func (x *inliner) runs(callee *function) bool {
	s := callee.source
	return callee.group != x.group && callee.group.recursive && s.HasBody() && !s.Opaque && len(s.Results) > 0 && x.runner.Steps > 0
}

func (x *inliner) body(f *cfg.Function) *cfg.Function {
	callee := x.functionOf[f]
	if callee == nil || !x.copies(callee) || len(callee.F.Instrs) > x.room {
		return nil
	}
	x.room -= len(callee.F.Instrs)
	maps.Copy(x.inherited, callee.pending)
	return callee.F
}

func (x *inliner) results(f *cfg.Function, args []cfg.Datum) []cfg.Datum {
	if callee := x.functionOf[f]; callee == nil || !x.runs(callee) || !slices.ContainsFunc(args, func(a cfg.Datum) bool { return a.Known }) {
		return nil
	}
	results, _ := x.runner.Run(f, args)
	return results
}

// offerToCallers fixes what callers get to know of the function, other than its summary.
func (a *analysis) offerToCallers(f *function) {
	if f.source.Visibility == cfg.Internal {
		f.pending = map[*cfg.Site]bool{}
		for _, o := range f.open {
			// A copy sees memory that the original does not.
			if !o.contextFree || f.copied {
				f.pending[o.site] = true
			}
		}
		f.entry = contracts.NewEntry(len(f.F.Params), a.entryForms(f))
	}
	size, effects := 0, len(f.pending) > 0 || len(f.F.Results) > 0
	for i := range f.F.Instrs {
		if op := f.F.Instrs[i].Op; op != cfg.OpConst && op != cfg.OpBind && op != cfg.OpParam {
			size++
		}
	}
	for _, b := range f.F.Blocks {
		// A function such as assume(c) matters because it may end the run.
		effects = effects || b.End == cfg.Stop
	}
	f.fitToInline = effects && !f.source.Opaque && !f.group.recursive
	// Whether a loop ends is decided once, for all calls, so it must have no copies.
	fewLoops := len(f.F.Loops) == 0 || len(f.F.Loops) <= f.InlineLoops && !f.Kinds[checkkind.Termination]
	f.inlinable = f.fitToInline && size <= f.InlineSize && len(f.F.Blocks) <= 4*f.InlineSize && fewLoops
}
