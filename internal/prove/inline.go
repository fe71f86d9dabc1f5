package prove

import (
	"maps"
	"slices"

	"github.com/pincer/pincer/internal/cfg"
	"github.com/pincer/pincer/internal/checkkind"
)

// An inliner expands the calls of one function.
type inliner struct {
	*unit
	room      int // for further instructions
	inherited map[*cfg.Site]bool
	runner    cfg.Interpreter
}

// inline returns the body to analyze, and the checks of the inlined callees
// that are now this function's to prove.
func (u *unit) inline() (*cfg.Function, map[*cfg.Site]bool) {
	x := &inliner{unit: u, room: u.inlineGrowth + len(u.source.Instrs), inherited: map[*cfg.Site]bool{}}
	// A run that does not come back from something unknown has no results to be wrong about.
	x.runner = cfg.Interpreter{Steps: u.runSteps, Passes: func(*cfg.Instr) bool { return true }}
	if !slices.ContainsFunc(u.callees, func(callee *unit) bool { return x.copies(callee) || x.runs(callee) }) {
		return u.source, nil
	}
	return cfg.Inline(u.source, cfg.Expansion{Body: x.body, Results: x.results}), x.inherited
}

func (x *inliner) copies(callee *unit) bool { return callee.group != x.group && callee.inlinable }

// runs reports whether to run a callee on constants. No summary says what a recursion computes from them.
func (x *inliner) runs(callee *unit) bool {
	f := callee.source
	return callee.group != x.group && callee.group.recursive && f.HasBody() && !f.Opaque && len(f.Results) > 0 && x.runner.Steps > 0
}

func (x *inliner) body(f *cfg.Function) *cfg.Function {
	callee := x.unitOf[f]
	if callee == nil || !x.copies(callee) || len(callee.F.Instrs) > x.room {
		return nil
	}
	x.room -= len(callee.F.Instrs)
	maps.Copy(x.inherited, callee.pending)
	return callee.F
}

func (x *inliner) results(f *cfg.Function, args []cfg.Datum) []cfg.Datum {
	if callee := x.unitOf[f]; callee == nil || !x.runs(callee) || !slices.ContainsFunc(args, func(a cfg.Datum) bool { return a.Known }) {
		return nil
	}
	results, _ := x.runner.Run(f, args)
	return results
}

// offerToCallers fixes what callers get to know of the function, other than its summary.
func (u *unit) offerToCallers() {
	if u.source.Visibility == cfg.Internal {
		u.pending = map[*cfg.Site]bool{}
		for _, o := range u.open {
			if !o.contextFree {
				u.pending[o.site] = true
			}
		}
		u.context = u.newContext()
	}
	size, effects := 0, len(u.pending) > 0 || len(u.F.Results) > 0
	for i := range u.F.Instrs {
		if op := u.F.Instrs[i].Op; op != cfg.OpConst && op != cfg.OpBind && op != cfg.OpParam {
			size++
		}
	}
	for _, b := range u.F.Blocks {
		// A function such as assume(c) matters because it may end the run.
		effects = effects || b.End == cfg.Stop
	}
	u.fitToInline = effects && !u.source.Opaque && !u.group.recursive
	// Whether a loop ends is decided once, for all calls, so it must have no copies.
	fewLoops := len(u.F.Loops) == 0 || len(u.F.Loops) <= u.inlineLoops && !u.Kinds[checkkind.Termination]
	u.inlinable = u.fitToInline && size <= u.inlineSize && len(u.F.Blocks) <= 4*u.inlineSize && fewLoops
}
