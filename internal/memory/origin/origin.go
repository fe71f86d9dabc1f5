// Package origin traces the pointers of one function back to their roots: the allocations, globals,
// parameters and reads that they are offsets from.
//
// Two pointers with one root differ only by their offsets, whatever the root points to. That is
// what tells fields apart in an object of which nothing is known.
package origin

import (
	"slices"

	"github.com/pincer/pincer/internal/cfg"
	"github.com/pincer/pincer/internal/memory/span"
)

const (
	// maxSteps bounds the values that one trace visits. A choice among more is a root itself.
	maxSteps = 160
	// MaxChoices is the number of origins that are listed apart though they share roots.
	MaxChoices = 10
)

// An Origin is a root and some offsets from it. The root's value is the one computed last.
type Origin struct {
	Root cfg.Value
	span.Span
}

// A Trace lists the origins of a pointer.
type Trace struct {
	Origins []Origin
	// Nulls is set if a choice on the way may also give null or an indeterminate pointer.
	Nulls bool
	// Walks is set if a loop moves the pointer.
	Walks bool
	// Unfinished is set if a root is a phi whose operands are not yet set.
	Unfinished bool
}

// Sole returns the join of the origins, if they have one root.
func (t Trace) Sole() (Origin, bool) {
	if len(t.Origins) == 0 {
		return Origin{}, false
	}
	sole := t.Origins[0]
	for _, o := range t.Origins[1:] {
		if o.Root != sole.Root {
			return Origin{}, false
		}
		sole.Span = sole.Join(o.Span)
	}
	return sole, true
}

// IsRoot reports whether t, the trace of v, ends at v itself.
func (t Trace) IsRoot(v cfg.Value) bool { return len(t.Origins) == 1 && t.Origins[0].Root == v }

// A Tracer traces the pointers of a function, which may be under edit.
type Tracer struct {
	f       *cfg.Function
	resolve func(cfg.Value) cfg.Value
	traces  map[cfg.Value]Trace // of choices
	opaque  map[cfg.Value]bool  // the choices that are roots
	last    walk                // its lists serve the next
}

// NewTracer returns a tracer. Resolve, which may be nil, returns the value that has replaced another.
func NewTracer(f *cfg.Function, resolve func(cfg.Value) cfg.Value) *Tracer {
	if resolve == nil {
		resolve = func(v cfg.Value) cfg.Value { return v }
	}
	return &Tracer{f: f, resolve: resolve, traces: map[cfg.Value]Trace{}, opaque: map[cfg.Value]bool{}}
}

// Epoch changes whenever a choice becomes a root. Only traces of one epoch are sure to agree on their roots.
func (t *Tracer) Epoch() int { return len(t.opaque) }

// Fresh is like Of, and the trace is one of the current epoch.
func (t *Tracer) Fresh(choice cfg.Value) Trace {
	delete(t.traces, choice)
	return t.Of(choice)
}

// IsChoice reports whether an instruction picks one of several pointers.
func IsChoice(in *cfg.Instr) bool {
	return in.Type.Pointer && (in.Op == cfg.OpPhi || in.Op == cfg.OpSelect)
}

// IsObject reports whether a pointer is the start of a known object.
func IsObject(in *cfg.Instr) bool { return in.Op == cfg.OpAlloc || in.Op == cfg.OpAddress }

// IsNothing reports whether a pointer is null or indeterminate, so that no access goes through it.
func IsNothing(in *cfg.Instr) bool { return in.Op == cfg.OpConst || in.Origin == cfg.Indeterminate }

// Alternatives returns the operands among which a choice picks.
func Alternatives(in *cfg.Instr) []cfg.Value {
	if in.Op == cfg.OpSelect {
		return in.Args[1:]
	}
	return in.Args
}

// Of returns the trace of a pointer.
func (t *Tracer) Of(v cfg.Value) Trace {
	var by span.Span
	for v = t.resolve(v); t.f.At(v).Op == cfg.OpOffset; v = t.resolve(t.f.At(v).Args[0]) {
		by = by.Add(span.Step(t.f, t.f.At(v)))
	}
	switch in := t.f.At(v); {
	case IsNothing(in):
		return Trace{Nulls: true}
	case !IsChoice(in):
		return Trace{Origins: []Origin{{v, by}}}
	}
	trace := t.ofChoice(v)
	if by != (span.Span{}) {
		trace.Origins = slices.Clone(trace.Origins)
		for i := range trace.Origins {
			trace.Origins[i].Span = trace.Origins[i].Add(by)
		}
	}
	return trace
}

func (t *Tracer) ofChoice(v cfg.Value) Trace {
	trace, known := t.traces[v]
	for !known {
		w := &t.last
		*w = walk{Tracer: t, Trace: Trace{Origins: w.Origins[:0]}, seen: w.seen[:0], path: w.path[:0], loops: w.loops[:0]}
		w.visit(v, span.Span{})
		stale := v
		if w.steps <= maxSteps {
			stale = w.stale()
		}
		if known = stale == cfg.None; !known {
			t.opaque[stale] = true
			continue
		}
		if trace = w.result(); !w.Unfinished {
			t.traces[v] = trace
		}
	}
	return trace
}

// A walk searches the operands of a choice depth first.
type walk struct {
	*Tracer
	Trace
	seen  []step
	path  []step
	steps int
	// filter has a bit for each value in seen, and spares most steps the search in that and in the path.
	filter [16]uint64
	// moves holds the steps that cycles take.
	moves []span.Span
	loops []cfg.Value // the phis of loops that it passed
}

// A step is a value and some bytes.
type step struct {
	v  cfg.Value
	by span.Span
}

func (w *walk) visit(v cfg.Value, by span.Span) {
	v = w.resolve(v)
	in := w.f.At(v)
	word, bit := &w.filter[int(v)/64%len(w.filter)], uint64(1)<<(v%64)
	if w.steps++; w.steps > maxSteps || *word&bit != 0 && (w.closesCycle(v) || slices.Contains(w.seen, step{v, by})) {
		return
	}
	w.seen, *word = append(w.seen, step{v, by}), *word|bit
	follow := func(to cfg.Value, more span.Span) {
		w.path = append(w.path, step{v, more})
		w.visit(to, by.Add(more))
		w.path = w.path[:len(w.path)-1]
	}
	switch {
	case IsNothing(in):
		w.Nulls = true
	case in.Op == cfg.OpOffset:
		follow(in.Args[0], span.Step(w.f, in))
	case !IsChoice(in) || w.opaque[v]:
		w.Origins = append(w.Origins, Origin{v, by})
	case slices.Contains(in.Args, cfg.None):
		w.Unfinished = true
		w.Origins = append(w.Origins, Origin{v, by})
	default:
		if in.IsLoopPhi() {
			w.loops = append(w.loops, v)
		}
		for _, a := range Alternatives(in) {
			follow(a, span.Span{})
		}
	}
}

// stale returns a loop's phi that may carry a root of an earlier iteration, and so must be a root itself.
func (w *walk) stale() cfg.Value {
	for _, phi := range w.loops {
		loop := w.f.At(phi).Block.Loop
		if slices.ContainsFunc(w.Origins, func(o Origin) bool { return loop.Contains(w.f.At(o.Root).Block) }) {
			return phi
		}
	}
	return cfg.None
}

func (w *walk) closesCycle(v cfg.Value) bool {
	at := slices.IndexFunc(w.path, func(s step) bool { return s.v == v })
	if at < 0 {
		return false
	}
	var move span.Span
	for _, s := range w.path[at:] {
		move = move.Add(s.by)
	}
	if move != (span.Span{}) {
		w.moves = append(w.moves, move)
	}
	return true
}

func (w *walk) result() Trace {
	var drift span.Span
	for _, move := range w.moves {
		drift, w.Walks = drift.Widen(drift.Add(move)), true
	}
	trace := w.Trace
	if !w.Walks && len(w.Origins) <= MaxChoices {
		trace.Origins = append([]Origin(nil), w.Origins...)
		return trace
	}
	var merged []Origin
	for _, o := range w.Origins {
		o.Span = o.Add(drift)
		if i := slices.IndexFunc(merged, func(m Origin) bool { return m.Root == o.Root }); i >= 0 {
			merged[i].Span = merged[i].Join(o.Span)
		} else {
			merged = append(merged, o)
		}
	}
	trace.Origins = merged
	return trace
}
