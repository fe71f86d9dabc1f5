package memory

import (
	"math/big"
	"slices"

	"github.com/pincer/pincer/internal/frontend/llvm/ir"
	"github.com/pincer/pincer/internal/frontend/llvm/library"
)

// A Footprint is all that an instruction may write.
type Footprint struct {
	in      *Function // the function that the instruction is in
	spans   []Span
	reach   library.Reach
	globals *big.Int // may be nil
	shared  bool     // some of globals can be reached through pointers
	all     bool
}

// Footprint returns what the instruction v may write, unless it is a call that throws.
func (f *Function) Footprint(v *ir.Value) Footprint {
	written := Footprint{in: f}
	if synchronizes(v) {
		written.reach = library.Callback
	}
	if v.Op == ir.OpStore {
		written.spans = []Span{f.Access(v).Span}
	}
	if v.Op != ir.OpCall {
		return written
	}
	call := f.calls[v.ID]
	for span := range f.writes(v) {
		written.spans = append(written.spans, span)
	}
	written.reach, written.all = call.Reach, call.ReturnsTwice
	if callee := call.Callee; callee != nil {
		written.reach, written.globals = callee.effects.reach, &callee.effects.globals
		written.shared = new(big.Int).And(written.globals, &f.program.shared).Sign() != 0
	}
	return written
}

// Thrown returns what the call v may write if it ends by an exception or a panic.
func (f *Function) Thrown(v *ir.Value) Footprint {
	written := f.Footprint(v)
	if callee := f.calls[v.ID].Callee; callee != nil {
		written.reach = callee.effects.thrownReach
	}
	return written
}

// Startup returns what constructors may write before the entry runs.
func (p *Program) Startup() Footprint { return Footprint{in: p.Entry, reach: library.Callback} }

// Hits reports whether the footprint may change any byte of s.
func (w Footprint) Hits(s Span) bool {
	r := s.Root
	if r.Immutable {
		return false
	}
	for _, span := range w.spans {
		if span.Overlaps(s) {
			return true
		}
	}
	switch {
	case w.all:
		return true
	case r.Kind == Global:
		return w.hitsGlobal(r)
	case r.distinct():
		return r.Escaped && w.reach >= library.System
	}
	return w.shared || w.reach >= library.System || w.reach == library.Errno && (!r.structured || r.plain) && s.Low < 4
}

func (w Footprint) hitsGlobal(r *Root) bool {
	switch {
	case w.globals != nil && w.globals.Bit(r.index) != 0:
		return true
	case !r.Global.Defined():
		return w.reach >= library.Errno
	}
	return w.reach >= library.System && r.Escaped || w.reach >= library.Exposed && r.visible ||
		w.reach == library.Callback && w.in.sees(r)
}

// sees reports whether the program's own code may write the global r while f is in unknown code: as
// a callback, or in another thread.
func (f *Function) sees(r *Root) bool {
	p := f.program
	return p.reentrant.Bit(r.index) != 0 || f.concurrent && p.Entry != nil && p.Entry.effects.globals.Bit(r.index) != 0
}

// Affected returns the roots whose slots or regions the footprint may hit.
func (f *Function) Affected(w Footprint) []*Root {
	var roots []*Root
	if w.all {
		for _, r := range f.roots {
			if r != nil && r.private() && f.tracked[r] != nil {
				roots = append(roots, r)
			}
		}
		return append(roots, f.shared...)
	}
	wide := w.reach > library.Nothing || w.globals != nil
	for _, span := range w.spans {
		if !span.Root.private() {
			wide = true
		} else if !slices.Contains(roots, span.Root) {
			roots = append(roots, span.Root)
		}
	}
	if !wide {
		return roots
	}
	if roots == nil {
		return f.shared
	}
	return append(roots, f.shared...)
}

// Writing returns the footprint of a write to s.
func (f *Function) Writing(s Span) Footprint { return Footprint{in: f, spans: []Span{s}} }

// Rivals returns what else the call v may write than what its callee knows to overlap an output. A
// callee takes restrict arguments to be apart from all else, though they need be only where it accesses them.
func (f *Function) Rivals(v *ir.Value, output *Slot) Footprint {
	callee, rivals := f.calls[v.ID].Callee, Footprint{in: f}
	if output.Root.exclusive {
		rivals = f.Footprint(v)
		rivals.spans = nil
	}
	for i, param := range callee.Params {
		if r, e := callee.roots[param.ID], callee.effects.params[i]; r != nil && r != output.Root && (r.exclusive || output.Root.exclusive) && e.low < e.high {
			rivals.spans = append(rivals.spans, f.Pointer(v.Args[i]).span(e.low, e.high))
		}
	}
	return rivals
}

// MayBeStale reports whether an output may keep its first content in a run in which a restrict argument overlaps it.
func (f *Function) MayBeStale(output *Slot) bool {
	return slices.Contains(f.Inputs, output) && slices.ContainsFunc(f.Params, func(param *ir.Value) bool {
		r, e := f.roots[param.ID], f.effects.params[param.Int]
		if r == nil || !r.argument() {
			return false
		}
		if r == output.Root {
			return r.exclusive && (f.effects.reach > library.Nothing || f.effects.globals.Sign() != 0)
		}
		return e.low < e.high && (r.exclusive || output.Root.exclusive)
	})
}
