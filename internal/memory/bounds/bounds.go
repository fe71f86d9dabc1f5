// Package bounds finds the range that an integer in a closed object has at all times: the hull of
// its first value and of all that is ever written there. So the index of a ring buffer stays in
// range across calls from outside.
//
// It is an interval analysis of the functions that package cells has left, in which a read of such a
// place gives the range found so far.
package bounds

import (
	"slices"

	"github.com/pincer/pincer/internal/cfg"
	"github.com/pincer/pincer/internal/memory/cells"
	"github.com/pincer/pincer/internal/memory/effects"
	"github.com/pincer/pincer/internal/memory/pointsto"
	"github.com/pincer/pincer/internal/solver/num"
	"github.com/pincer/pincer/internal/solver/num/interval"
	"github.com/pincer/pincer/internal/transformers/ranges"
)

const (
	// A range grows so many times before it is widened to a constant that a reader compares
	// with, and so many before it is widened to the end of its type.
	wideningDelay, maxGrowth = 2, 7
	// narrowingRounds is the number of times that all ranges are then computed anew from the last.
	narrowingRounds = 3
)

// A variable is a range that grows.
type variable struct {
	now, next interval.Interval
	limit     interval.Interval
	growth    int
	readers   []*function
}

// A write is one instruction's writes to one object.
type write struct {
	pointsto.Target
	size      int64
	op        cfg.Op
	unit      int64 // of a fill with zeros: what its length is a multiple of
	*variable       // of an OpWrite
}

// A read is a value that stands for a place.
type read struct {
	v     cfg.Value
	first interval.Interval
	from  []*variable
}

type function struct {
	*cells.Function
	// integers is the body with havocs for all else.
	integers        *cfg.Function
	params, results []*variable
	writes          map[cfg.Value]*variable
	reads           []read
	called          *variable // 1 if it may run
	thresholds      []num.Int
	queued          bool
}

type analysis struct {
	*cells.Program
	functions map[*cfg.Function]*function
	variables []*variable
	writes    map[pointsto.ID][]write
	queue     []*function
	narrowing bool
}

// Confine adds the ranges to the functions, and removes the marked writes. Unless they are all of
// the program's, only constants get one.
func Confine(p *cells.Program, list []*cells.Function, complete bool) {
	a := &analysis{Program: p, functions: map[*cfg.Function]*function{}, writes: map[pointsto.ID][]write{}}
	var all, active []*function
	for _, fn := range list {
		if fn.Body.HasBody() {
			all = append(all, a.collectWrites(fn))
		}
	}
	for _, fn := range all {
		a.collectReads(fn, complete)
	}
	// Without an entry most arguments come from outside, so calls are not followed.
	for _, fn := range all {
		matters := false
		for _, w := range fn.writes {
			matters = matters || len(w.readers) > 0
		}
		if p.Points.IsActive(fn.Source) && (matters || p.Entry != nil && complete) {
			a.functions[fn.Source], active = fn, append(active, fn)
		}
	}
	if slices.ContainsFunc(a.variables, func(x *variable) bool { return len(x.readers) > 0 }) {
		a.solve(active)
	}
	for _, fn := range all {
		fn.apply()
	}
}

func (a *analysis) newVariable(t cfg.Type) *variable {
	x := &variable{now: interval.Empty(), next: interval.Empty(), limit: ranges.OfType(t)}
	a.variables = append(a.variables, x)
	return x
}

func (a *analysis) collectWrites(source *cells.Function) *function {
	fn, f := &function{Function: source, writes: map[cfg.Value]*variable{}}, source.Body
	for v := range f.Instrs {
		in := &f.Instrs[v]
		if !effects.IsWrite(in.Op) {
			continue
		}
		place := source.Places[in.Index-1]
		w := write{size: place.Size, op: in.Op, unit: int64(in.Into.Width)}
		if in.Op == cfg.OpWrite {
			w.variable = a.newVariable(f.At(in.Args[0]).Type)
			fn.writes[cfg.Value(v)] = w.variable
		}
		for _, w.Target = range place.Targets {
			a.writes[w.Object] = append(a.writes[w.Object], w)
		}
	}
	return fn
}

func (a *analysis) collectReads(fn *function, complete bool) {
	f := fn.Body
	add := func(v cfg.Value, place effects.Place) {
		if r, ok := a.readOf(place, f.At(v).Type); ok && (complete || a.Effects.IsConstant(place)) {
			r.v = v
			fn.reads = append(fn.reads, r)
			for _, x := range r.from {
				x.readers = append(x.readers, fn)
			}
		}
	}
	for _, input := range fn.InputPlaces {
		add(f.Param(int(input[0])), fn.Places[input[1]-1])
	}
	for v := range f.Instrs {
		if in := &f.Instrs[v]; in.Op == cfg.OpHavoc && !in.Type.Pointer && in.Index > 0 {
			add(cfg.Value(v), fn.Places[in.Index-1])
			in.Index = 0
		}
	}
}

// readOf reports whether only whole integers are ever written to a place.
func (a *analysis) readOf(place effects.Place, t cfg.Type) (read, bool) {
	r := read{first: interval.Empty()}
	for _, target := range place.Targets {
		first, known := a.FirstRange(target, place.Size, t)
		if r.first = r.first.Join(first); !known {
			return r, false
		}
		for _, w := range a.writes[target.Object] {
			switch {
			case !w.Meets(w.size, target.Span, place.Size):
			case w.op == cfg.OpWrite && w.size == place.Size && w.InStep(w.size, target.Span):
				r.from = append(r.from, w.variable)
			case w.op == cfg.OpFill && w.unit%place.Size == 0 && w.Add(target.Neg()).Stride%place.Size == 0 && (w.Phase-target.Phase)%place.Size == 0:
				r.first = r.first.Join(interval.Of(0, 0))
			default:
				return r, false
			}
		}
	}
	return r, true
}

func (r read) value(t cfg.Type) interval.Interval {
	all := r.first
	for _, x := range r.from {
		if !x.now.IsEmpty() {
			all = all.Join(x.now.Wrap(int(t.Width), t.Signed))
		}
	}
	if all.IsEmpty() {
		return ranges.OfType(t)
	}
	return all
}

// apply states the ranges that are less than a type's.
func (fn *function) apply() {
	f := fn.Body
	if len(fn.Places) == 0 {
		return
	}
	e := cfg.Edit(f)
	for v := cfg.Value(1); !e.IsNew(v); v++ {
		if effects.IsWrite(f.At(v).Op) {
			e.Remove(v)
		}
	}
	for _, r := range fn.reads {
		t := f.At(r.v).Type
		switch held := r.value(t); {
		case held.IsPoint() && f.At(r.v).Op == cfg.OpHavoc:
			e.Replace(r.v, e.Const(t, held.Lo))
		case !held.Includes(ranges.OfType(t)):
			e.MoveTo(e.After(r.v))
			within := e.And(e.Le(e.Const(t, held.Lo), r.v), e.Le(r.v, e.Const(t, held.Hi)))
			e.Insert(cfg.Instr{Op: cfg.OpAssume, Args: []cfg.Value{within, r.v}})
		}
	}
	e.Finish()
}
