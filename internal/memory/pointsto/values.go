package pointsto

import (
	"github.com/pincer/pincer/internal/cfg"
	"github.com/pincer/pincer/internal/memory/span"
)

// Values returns the targets of each value of f, which is a function of the program or was made
// from such by inlining and editing. Source gives those of its parameters, its havocs and the
// results of its calls. Inlined code is so seen in its context.
func (r *Result) Values(f *cfg.Function, source func(cfg.Value) Set) []Set {
	sets := make([]Set, len(f.Instrs))
	update := func(first, limit cfg.Value, join func(old, more span.Span) span.Span) (grew bool) {
		for v := first; v < limit; v++ {
			if in := f.At(v); in.IsLoopPhi() && in.Type.Pointer {
				var more bool
				sets[v], more = sets[v].merge(sets[in.Args[0]].Union(sets[in.Args[1]]), join)
				grew = grew || more
			} else if in.Type.Pointer {
				sets[v] = r.value(f, v, sets, source)
			}
		}
		return grew
	}
	for i := 0; i < len(f.Blocks); i++ {
		b := f.Blocks[i]
		if !b.IsHead() {
			update(b.First, b.Limit, nil)
			continue
		}
		join := span.Span.Join
		// The first round has not seen the back edges.
		for round := 0; update(b.First, b.Loop.Last.Limit, join) || round == 0; round++ {
			if round == 2 {
				join = span.Span.Widen
			}
		}
		i = b.Loop.Last.Index
	}
	return sets
}

func (r *Result) value(f *cfg.Function, v cfg.Value, sets []Set, source func(cfg.Value) Set) (set Set) {
	switch in := f.At(v); in.Op {
	case cfg.OpConst:
	case cfg.OpAddress, cfg.OpAlloc:
		set = Set{{Object: r.ID(in.Object)}}
	case cfg.OpInput, cfg.OpFromInteger:
		set = r.unknown
	case cfg.OpPhi, cfg.OpSelect:
		for _, a := range in.Args {
			set = set.Union(sets[a])
		}
	case cfg.OpOffset, cfg.OpWander:
		set = sets[in.Args[0]].Shift(span.Step(f, in))
	case cfg.OpRead:
		if set = r.Contents(sets[in.Args[0]], in.Access.Size); in.Access.Volatile {
			set = set.Union(r.unknown)
		}
	default:
		if in.Origin != cfg.Indeterminate {
			set = source(v)
		}
	}
	return set
}

// Original returns the targets of each value of a function of the program.
func (r *Result) Original(f *cfg.Function) []Set {
	return r.Values(f, func(v cfg.Value) (set Set) {
		in := f.At(v)
		switch {
		case in.Op == cfg.OpParam:
			return r.Param(f, int(in.Index))
		case in.Op != cfg.OpResult:
			return r.unknown
		case f.At(in.Args[0]).Op == cfg.OpCall:
			return r.Returned(f.At(in.Args[0]).Callee, int(in.Index))
		}
		targets := r.Targets(f, in.Args[0])
		for _, callee := range targets.Functions {
			set = set.Union(r.Returned(callee, int(in.Index)))
		}
		if targets.Others {
			set = set.Union(r.unknown)
		}
		return set
	})
}

// Callees returns the functions that an instruction of a function of the program may run, and
// whether it may run other code.
func (r *Result) Callees(f *cfg.Function, v cfg.Value) cfg.Targets {
	switch in := f.At(v); in.Op {
	case cfg.OpCall:
		return cfg.Targets{Functions: []*cfg.Function{in.Callee}}
	case cfg.OpCallPointer, cfg.OpAbandon, cfg.OpPostpone:
		return r.Targets(f, v)
	}
	return cfg.Targets{}
}
