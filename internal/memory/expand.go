package memory

import (
	"slices"

	"github.com/pincer/pincer/internal/cfg"
	"github.com/pincer/pincer/internal/memory/effects"
	"github.com/pincer/pincer/internal/memory/pointsto"
	"github.com/pincer/pincer/internal/tuning"
)

// An expander turns calls through pointers into choices among direct calls, and inlines the small
// callees that take or return pointers, so that those are seen in their context.
type expander struct {
	points    *pointsto.Result
	effects   *effects.Result
	keepLoops bool
	sizes     map[*cfg.Function]int // of the functions that are worth inlining
}

func newExpander(points *pointsto.Result, calls *effects.Result, keepLoops bool) *expander {
	x := &expander{points, calls, keepLoops, map[*cfg.Function]int{}}
	for _, f := range calls.Order {
		if size, ok := x.measure(f); ok {
			x.sizes[f] = size
		}
	}
	return x
}

func (x *expander) measure(f *cfg.Function) (size int, ok bool) {
	isPointer := func(p cfg.Param) bool { return p.Type.Pointer }
	if !f.HasBody() || f.Opaque || x.effects.Of(f).Recursive || len(f.Loops) > tuning.MemoryInlineLoops || x.keepLoops && len(f.Loops) > 0 ||
		!slices.ContainsFunc(f.Params, isPointer) && !slices.ContainsFunc(f.Results, isPointer) {
		return 0, false
	}
	for i := range f.Instrs {
		switch in := &f.Instrs[i]; {
		case in.IsGhost():
		case in.Op == cfg.OpCall:
			size += 1 + x.sizes[in.Callee]
		case in.Op == cfg.OpInterfere && cfg.Reach(in.Index) == cfg.Everything:
			return 0, false
		case in.Op == cfg.OpCallPointer:
			size += 1 + min(len(x.points.Targets(f, cfg.Value(i)).Functions), tuning.CountedTargets)
		case in.Op != cfg.OpConst && in.Op != cfg.OpBind && in.Op != cfg.OpParam && in.Op != cfg.OpAddress && in.Op != cfg.OpOffset:
			size++
		}
	}
	return size, size <= tuning.MemoryInlineSize && len(f.Blocks) <= 2*tuning.MemoryInlineSize
}

// expand returns a copy of f to edit.
func (x *expander) expand(f *cfg.Function) *cfg.Function {
	if !slices.ContainsFunc(f.Instrs, func(in cfg.Instr) bool { return in.Op == cfg.OpCallPointer || x.sizes[in.Callee] > 0 }) {
		return f.Clone()
	}
	room, copies := tuning.MemoryInlineGrowth+len(f.Instrs), slices.Clone(f.Copies)
	body := func(callee *cfg.Function) *cfg.Function {
		if size := x.sizes[callee]; size == 0 || size > room || !x.points.IsActive(f) {
			return nil
		}
		room -= len(callee.Instrs) / 2
		for _, g := range append(slices.Clip(callee.Copies), callee) {
			if !slices.Contains(copies, g) {
				copies = append(copies, g)
			}
		}
		return callee
	}
	g := cfg.Inline(f, cfg.Expansion{Body: body, Targets: x.points.Targets, Nested: true})
	g.Copies = copies
	return g
}
