package fixpoint

import (
	"maps"
	"slices"

	"github.com/pincer/pincer/internal/cfg"
)

// inline returns the body to analyze, and the checks of the inlined callees
// that are now this function's to prove.
func (u *unit) inline() (*cfg.Function, map[*cfg.Site]bool) {
	worthwhile := func(callee *unit) bool { return callee.group != u.group && callee.inlinable }
	if !slices.ContainsFunc(u.callees, worthwhile) {
		return u.source, nil
	}
	inherited, room := map[*cfg.Site]bool{}, u.inlineGrowth+len(u.source.Instrs)
	body := cfg.Inline(u.source, func(f *cfg.Function) *cfg.Function {
		callee := u.unitOf[f]
		if callee == nil || !worthwhile(callee) || len(callee.F.Instrs) > room {
			return nil
		}
		room -= len(callee.F.Instrs)
		maps.Copy(inherited, callee.pending)
		return callee.F
	})
	return body, inherited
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
	// Whether a loop ends is decided once, for all calls, so it must have no copies.
	fewLoops := len(u.F.Loops) == 0 || len(u.F.Loops) == 1 && !u.Kinds[cfg.Termination]
	u.inlinable = effects && size <= u.inlineSize && fewLoops && !u.source.Opaque && !u.group.recursive
}
