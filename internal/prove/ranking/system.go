package ranking

import (
	"slices"

	"github.com/pincer/pincer/internal/cfg"
	"github.com/pincer/pincer/internal/transformers/block"
	"github.com/pincer/pincer/internal/tuning"
)

// A System is a set of places, and the steps between them that must not go on for ever.
type System struct {
	// Places holds the state of each place.
	Places [][]Variable
	Steps  []Step
	// Entry, for a loop, is the way into it. It has no state before.
	Entry *Step
}

// A Variable is a part of a place's state.
type Variable struct {
	Value cfg.Value
	// Named is set if the source has a name for it. Ranking functions prefer those.
	Named bool
}

// OfLoop returns the system of a loop. Its state is what the ways out depend on.
func OfLoop(e *block.Encoder, loop *cfg.Loop, named func(cfg.Value) bool) System {
	f, latch := e.F, loop.Latch().Finish()
	var phis []cfg.Value
	var slice *block.Slice
	roots := exits(e, loop)
	for known := -1; known < len(phis); {
		known = len(phis)
		slice = e.Slice(block.Query{Points: []cfg.Point{latch}, Values: roots, Limit: tuning.RankSlice})
		for _, v := range slice.Values {
			if in := f.At(v); in.Op == cfg.OpPhi && in.Block == loop.Head && len(phis) < tuning.RankChanging && !slices.Contains(phis, v) {
				phis, roots = append(phis, v), append(roots, in.Args[1])
			}
		}
	}
	state := slices.Concat(phis, fixed(e, loop, slice, named))
	across := func(pred int) []cfg.Value { return block.ValuesOf(block.Across(f, block.Dims(state), loop.Head, pred)) }
	return System{
		Places: [][]Variable{variables(state, named)},
		Steps:  []Step{{E: e, At: latch, Before: state, After: across(1)}},
		Entry:  &Step{E: e, At: loop.Entry().Finish(), After: across(0)},
	}
}

func variables(values []cfg.Value, named func(cfg.Value) bool) []Variable {
	list := make([]Variable, len(values))
	for i, v := range values {
		list[i] = Variable{v, named(v)}
	}
	return list
}

// exits returns the conditions on which a run may leave a loop, those of fatal checks last.
func exits(e *block.Encoder, loop *cfg.Loop) []cfg.Value {
	var branches, checks []cfg.Value
	for _, b := range e.F.Body(loop) {
		if b.End == cfg.Branch && (!loop.Contains(b.Succs[0]) || !loop.Contains(b.Succs[1])) {
			branches = append(branches, b.Cond)
		}
		for _, v := range b.Instrs {
			if in := e.F.At(v); in.Restricts() {
				checks = append(checks, in.Args[0])
			}
		}
	}
	return append(branches, checks[:min(len(checks), tuning.RankChanging)]...)
}

// fixed returns the values from before the loop that the slice uses inside it, and then the other named ones.
func fixed(e *block.Encoder, loop *cfg.Loop, slice *block.Slice, named func(cfg.Value) bool) []cfg.Value {
	var found []cfg.Value
	take := func(v cfg.Value) {
		before := e.F.Available(v, loop.Head.Start())
		if before && slice.Has(v) && len(found) < tuning.RankFixed && !slices.Contains(found, v) {
			found = append(found, v)
		}
	}
	for _, v := range slice.Values {
		in := e.F.At(v)
		switch {
		case !loop.Defines(v):
		case in.Op == cfg.OpPhi && in.Block == loop.Head:
			take(in.Args[1])
		case in.Op == cfg.OpResult:
			for _, a := range e.F.At(in.Args[0]).Args {
				take(a)
			}
		default:
			for _, a := range in.Args {
				take(a)
			}
		}
	}
	for _, v := range slice.Values {
		if named(v) || e.F.At(v).Type.IsBool() && isBranchedOn(e.F, loop, v) {
			take(v)
		}
	}
	return found
}

func isBranchedOn(f *cfg.Function, loop *cfg.Loop, v cfg.Value) bool {
	return slices.ContainsFunc(f.Body(loop), func(b *cfg.Block) bool { return b.Cond == v })
}

// OfRecursion returns the system of functions that call each other. Each is a place,
// whose state is its first parameters. The encoders are those of their bodies.
func OfRecursion(functions []*cfg.Function, encoders []*block.Encoder) System {
	var s System
	size := func(f *cfg.Function) int { return min(len(f.Params), tuning.RankChanging+tuning.RankFixed) }
	for from, e := range encoders {
		var params []cfg.Value
		for i := range size(e.F) {
			params = append(params, e.F.Param(i))
		}
		s.Places = append(s.Places, variables(params, func(v cfg.Value) bool { return e.F.Params[e.F.At(v).Index].Name != "" }))
		for i := range e.F.Instrs {
			in, at := &e.F.Instrs[i], e.F.Before(cfg.Value(i))
			if to := slices.Index(functions, in.Callee); to >= 0 && e.Ranges.Reaches(at) {
				s.Steps = append(s.Steps, Step{e, at, from, to, params, in.Args[:size(in.Callee)]})
			}
		}
	}
	return s
}
