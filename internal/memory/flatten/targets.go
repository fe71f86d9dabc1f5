package flatten

import (
	"cmp"
	"slices"

	"github.com/pincer/pincer/internal/cfg"
	"github.com/pincer/pincer/internal/memory/linear"
	"github.com/pincer/pincer/internal/memory/origin"
	"github.com/pincer/pincer/internal/memory/pointsto"
	"github.com/pincer/pincer/internal/memory/span"
)

// offsets returns those of all targets, of which there must be some.
func offsets(set pointsto.Set) span.Span {
	all := set[0].Span
	for _, t := range set[1:] {
		all = all.Join(t.Span)
	}
	return all
}

// rooms returns the bytes after all targets, of which there must be some.
func rooms(points *pointsto.Result, set pointsto.Set) (all span.Span) {
	for i, t := range set {
		size := span.Range(0, span.Far)
		if n := points.Object(t.Object).Size; n >= 0 {
			size = span.At(n)
		}
		if room := size.Add(t.Neg()); i == 0 {
			all = room
		} else {
			all = all.Join(room)
		}
	}
	return all
}

// byTargets returns a leaf that follows from what a pointer may point to.
func (fn *function) byTargets(p cfg.Value, leaf Leaf) (linear.Sum, bool) {
	set := fn.sets[p]
	if len(set) == 0 || set.HasOutside() {
		return linear.Sum{}, false
	}
	size := fn.Points.Object(set[0].Object).Size
	switch room := rooms(fn.Points, set); {
	case leaf == Object && len(set) == 1:
		return linear.Const(int64(set[0].Object)), true
	case leaf == Before && offsets(set) == span.Span{}:
		return linear.Sum{}, true
	case leaf != Room:
	case room.IsPoint():
		return linear.Const(room.Lo), true
	case size >= 0 && !slices.ContainsFunc(set, func(t pointsto.Target) bool { return fn.Points.Object(t.Object).Size != size }):
		return fn.of(fn.Number(size)).Minus(fn.leaf(p, Before)), true
	}
	return linear.Sum{}, false
}

// arbitrary returns a leaf of a pointer of which only the targets are known.
func (fn *function) arbitrary(p cfg.Value, in *cfg.Instr, leaf Leaf) cfg.Value {
	set, t := fn.sets[p], leaf.typeFor(in.Type)
	reason := cmp.Or(in.Note, "a pointer that is not followed")
	havoc := func(reason string) cfg.Value {
		x := fn.Havoc(t, reason)
		fn.f.At(x).ReadAt = in.ReadAt
		return x
	}
	switch {
	case leaf == Address:
		return fn.Havoc(fn.addressType(), "an address")
	case leaf == Null || leaf == Object:
		return havoc(reason)
	case set.HasOutside():
		return havoc("the size of an object that outside code can reach")
	case len(set) == 0:
		return fn.Value(fn.ofNothing(&cfg.Instr{Op: cfg.OpConst}, leaf))
	}
	values := rooms(fn.Points, set)
	if leaf == Before {
		values = offsets(set).Join(span.Span{})
	}
	x := havoc(reason)
	if values.Lo > -span.Far {
		x = fn.Binary(cfg.OpMax, t, x, fn.Number(values.Lo))
	}
	if values.Hi < span.Far {
		x = fn.Binary(cfg.OpMin, t, x, fn.Number(values.Hi))
	}
	return x
}

// promised returns the leaf x of a parameter, with what outside callers promise of it.
func (fn *function) promised(x, param cfg.Value, leaf Leaf) cfg.Value {
	room := fn.promiseOf(param).room
	switch {
	case room == unbounded || room == span.Far || !fn.sets[param].HasOutside():
		return x
	case leaf == Before:
		return fn.Binary(cfg.OpMax, fn.Type(x), x, fn.Number(0))
	case leaf == Room:
		return fn.Binary(cfg.OpMax, fn.Type(x), x, fn.Number(room))
	}
	return x
}

func (fn *function) promiseOf(root cfg.Value) promise {
	return promiseOfRoot(fn.Points, fn.f, root, fn.sets[root], func(in *cfg.Instr) (list []promise) {
		if in.Op == cfg.OpParam && fn.promises[fn.Source] != nil {
			list = fn.promises[fn.Source].params
		} else if in.Op == cfg.OpResult && fn.promises[fn.f.At(in.Args[0]).Callee] != nil {
			list = fn.promises[fn.f.At(in.Args[0]).Callee].results
		}
		if len(list) > 0 && int(in.Index) < len(list) {
			return list[in.Index : in.Index+1]
		}
		return nil
	})
}

// isWithin reports whether size bytes at some offsets from a root are sure to lie in its object.
func (fn *function) isWithin(root cfg.Value, at span.Span, size int64) bool {
	room := fn.promiseOf(root).room
	return room == span.Far || at.Lo >= 0 && at.Hi+size <= room || fits(fn.Points, fn.sets[root].Shift(at), size)
}

func fits(points *pointsto.Result, set pointsto.Set, size int64) bool {
	return len(set) == 0 || offsets(set).Lo >= 0 && rooms(points, set).Lo >= max(size, 0)
}

// mayBeNull reports whether the program's own code may make a pointer null.
func (fn *function) mayBeNull(p cfg.Value) bool {
	trace := fn.tracer.Of(p)
	return trace.Nulls || slices.ContainsFunc(trace.Origins, func(o origin.Origin) bool { return fn.promiseOf(o.Root).null })
}
