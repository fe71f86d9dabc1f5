package flatten

import (
	"cmp"
	"slices"

	"github.com/pincer/pincer/internal/cfg"
	"github.com/pincer/pincer/internal/memory/cells"
	"github.com/pincer/pincer/internal/memory/origin"
	"github.com/pincer/pincer/internal/memory/pointsto"
	"github.com/pincer/pincer/internal/memory/span"
)

// A promise is what holds of a pointer in every run, whoever calls its function.
type promise struct {
	// room is the number of bytes that lie in its object at least, unless it is null. It is
	// span.Far if no run has given it a value so far.
	room int64
	// null is set if the program's own code may make it null.
	null bool
	// drops counts the times that room was lowered.
	drops int
}

// unbounded is the room of a pointer that may lie outside its object.
const unbounded = -1

// maxDrops is the number of times that a room shrinks before it is given up, as in a recursion over an array.
const maxDrops = 8

// promises are those of the parameters and results of a function of the source. They cover its
// inlined copies too, so that what is proved of the function holds of those.
type promises struct{ params, results []promise }

// meet reports whether p changed.
func (p *promise) meet(q promise) bool {
	changed := q.room < p.room || q.null && !p.null
	if p.null = p.null || q.null; q.room < p.room {
		if p.room, p.drops = q.room, p.drops+1; p.drops > maxDrops {
			p.room = unbounded
		}
	}
	return changed
}

// promiseOfRoot takes the promises of a parameter or a result from declared, which returns none if there are none.
func promiseOfRoot(points *pointsto.Result, f *cfg.Function, root cfg.Value, set pointsto.Set, declared func(*cfg.Instr) []promise) promise {
	in := f.At(root)
	p := promise{room: unbounded, null: in.Op == cfg.OpInput}
	if list := declared(in); len(list) > 0 {
		p = list[0]
		for _, q := range list[1:] {
			p.meet(q)
		}
	}
	if in.Op == cfg.OpAlloc {
		p.room = max(0, span.Scaled(span.RangeOf(f, in.Args[0]), 1).Lo)
	}
	if len(set) > 0 && fits(points, set, 0) {
		p.room = max(p.room, rooms(points, set).Lo)
	}
	return p
}

func findPromises(p *cells.Program) map[*cfg.Function]*promises {
	all := map[*cfg.Function]*promises{}
	var bodies []*promiser
	for _, f := range slices.Backward(p.Effects.Order) {
		own := &promises{make([]promise, len(f.Params)), make([]promise, len(f.Results))}
		for i, param := range f.Params {
			if own.params[i].room = span.Far; p.Points.IsRoot(f) {
				own.params[i].room = cmp.Or(param.Extent, unbounded)
			}
		}
		for i := range own.results {
			if own.results[i].room = span.Far; !f.HasBody() || f.Opaque {
				own.results[i].room = unbounded
			}
		}
		if all[f] = own; f.HasBody() && p.Points.IsActive(f) {
			bodies = append(bodies, newPromiser(p.Points, all, f))
		}
	}
	for changed := true; changed; slices.Reverse(bodies) {
		changed = false
		for _, b := range bodies {
			changed = b.pass() || changed
		}
	}
	return all
}

// A promiser passes promises along the calls and returns of one function.
type promiser struct {
	points *pointsto.Result
	all    map[*cfg.Function]*promises
	f      *cfg.Function
	sets   []pointsto.Set
	flows  []flow
}

// A flow takes a pointer to a parameter of a callee, or if that is nil to a result.
type flow struct {
	from   origin.Trace
	callee *cfg.Function
	index  int
}

func newPromiser(points *pointsto.Result, all map[*cfg.Function]*promises, f *cfg.Function) *promiser {
	b, tracer := &promiser{points: points, all: all, f: f}, origin.NewTracer(f, nil)
	add := func(values []cfg.Value, callee *cfg.Function) {
		for i, v := range values {
			if f.At(v).Type.Pointer {
				b.flows = append(b.flows, flow{tracer.Of(v), callee, i})
			}
		}
	}
	for v := range f.Instrs {
		args := f.Instrs[v].Args
		for i, callee := range points.Callees(f, cfg.Value(v)).Functions {
			if i == 0 && f.Instrs[v].Op != cfg.OpCall {
				args = args[1:]
			}
			add(args[:len(callee.Params)], callee)
		}
	}
	if f.Exit != nil {
		add(f.Exit.Results, nil)
	}
	if len(b.flows) > 0 {
		b.sets = points.Original(f)
	}
	return b
}

func (b *promiser) pass() (changed bool) {
	for _, flow := range b.flows {
		p := promise{room: span.Far, null: flow.from.Nulls}
		for _, o := range flow.from.Origins {
			q := promiseOfRoot(b.points, b.f, o.Root, b.sets[o.Root], b.declared)
			if q.room != span.Far {
				if q.room = max(q.room-o.Hi, unbounded); o.Lo < 0 {
					q.room = unbounded
				}
			}
			p.room, p.null = min(p.room, q.room), p.null || q.null
		}
		to := b.all[b.f].results
		if flow.callee != nil {
			to = b.all[flow.callee].params
		}
		changed = to[flow.index].meet(p) || changed
	}
	return changed
}

func (b *promiser) declared(in *cfg.Instr) (list []promise) {
	switch in.Op {
	case cfg.OpParam:
		return b.all[b.f].params[in.Index : in.Index+1]
	case cfg.OpResult:
		targets := b.points.Callees(b.f, in.Args[0])
		for _, callee := range targets.Functions {
			list = append(list, b.all[callee].results[in.Index])
		}
		if targets.Others {
			list = append(list, promise{room: unbounded})
		}
	}
	return list
}
