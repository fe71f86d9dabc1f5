// Package effects finds the call graph of a program, and what each function may write in terms of
// the objects that package pointsto tells apart.
package effects

import (
	"slices"

	"github.com/pincer/pincer/internal/cfg"
	"github.com/pincer/pincer/internal/memory/origin"
	"github.com/pincer/pincer/internal/memory/pointsto"
	"github.com/pincer/pincer/internal/memory/span"
)

// A Function is what is known of one function and all that it calls.
type Function struct {
	// Returning holds the writes of the runs that return, and All those of any run.
	Returning, All Writes
	// Callees are the functions that it may run directly.
	Callees []*cfg.Function
	// Group numbers the functions that call each other, callees first.
	Group     int
	Recursive bool
	// Shared is set if it may run on behalf of outside code, and so beside the program's entry.
	Shared bool
}

// A Result holds the effects of a program.
type Result struct {
	*Table
	// Order has all functions, also those without a body, callees first.
	Order     []*cfg.Function
	functions map[*cfg.Function]*Function
	// callbacks is what outside code can have the program write, and entry what its main thread writes.
	callbacks, entry, startup, anywhere Writes
}

// A Declaration says what a function without a body writes.
type Declaration struct {
	Reach  cfg.Reach
	Places []Place
}

// Analyze finds the effects of a program. Declared describes the functions without a body.
func Analyze(p *cfg.Program, points *pointsto.Result, declared func(*cfg.Function) Declaration) *Result {
	r := &Result{functions: map[*cfg.Function]*Function{}, Table: &Table{
		points: points, numbers: map[region]int{}, byObject: map[pointsto.ID][]int{}, escaped: map[escapedKey]*escapedRegions{},
	}}
	all, returning := r.findCalls(p), map[*cfg.Function][]call{}
	for _, f := range all {
		if fn := r.functions[f]; !f.HasBody() {
			r.declare(fn, declared(f))
		} else if points.IsActive(f) {
			returning[f] = r.ownWrites(f, fn)
		}
	}
	for i, group := range cfg.Components(all, func(f *cfg.Function) []*cfg.Function { return r.functions[f].Callees }) {
		r.Order = append(r.Order, group...)
		r.close(i, group, returning)
	}
	for _, f := range slices.Backward(r.Order) {
		fn := r.functions[f]
		if r.anywhere.Include(fn.All); points.IsExternal(f) {
			r.callbacks.Include(fn.All)
			r.share(fn)
		} else if points.IsNamed(f) {
			r.callbacks.Include(fn.All)
		}
	}
	for _, f := range p.Startup {
		r.startup.Include(r.functions[f].All)
	}
	if p.Entry != nil {
		r.entry.Include(r.functions[p.Entry].All)
	}
	r.callbacks.Reach, r.entry.Reach, r.anywhere.Reach = 0, 0, cfg.Named
	return r
}

func (r *Result) findCalls(p *cfg.Program) (all []*cfg.Function) {
	add := func(f *cfg.Function) {
		if r.functions[f] == nil {
			r.functions[f], all = &Function{}, append(all, f)
		}
	}
	for _, f := range slices.Concat(p.Functions, p.Startup) {
		add(f)
	}
	for i := 0; i < len(all); i++ {
		f, listed := all[i], map[*cfg.Function]bool{}
		for v := range f.Instrs {
			for _, callee := range r.points.Callees(f, cfg.Value(v)).Functions {
				if add(callee); !listed[callee] {
					r.functions[f].Callees, listed[callee] = append(r.functions[f].Callees, callee), true
				}
			}
		}
	}
	return all
}

func (r *Result) declare(fn *Function, d Declaration) {
	for _, place := range d.Places {
		r.Add(&fn.Returning, place)
	}
	fn.Returning.Reach = d.Reach
	fn.All.Include(fn.Returning)
	fn.All.Reach = max(d.Reach, cfg.Callbacks)
}

// Returns reports, by block, whether a run can get from there to the function's exit.
func Returns(f *cfg.Function) []bool {
	returns := make([]bool, len(f.Blocks))
	if f.Exit == nil {
		return returns
	}
	returns[f.Exit.Index] = true
	for work := []*cfg.Block{f.Exit}; len(work) > 0; {
		b := work[len(work)-1]
		work = work[:len(work)-1]
		for _, pred := range b.Preds {
			if !returns[pred.Index] {
				returns[pred.Index], work = true, append(work, pred)
			}
		}
	}
	return returns
}

// IsWrite reports whether op writes through its first operand.
func IsWrite(op cfg.Op) bool { return cfg.OpWrite <= op && op <= cfg.OpScramble }

// A call is one after which its caller may return, even if it is abandoned.
type call struct {
	callee    *cfg.Function
	abandoned bool
}

// ownWrites notes the writes of f itself, and returns the calls that it may make and then return.
func (r *Result) ownWrites(f *cfg.Function, fn *Function) (returning []call) {
	returns := Returns(f)
	var sets []pointsto.Set
	var leaks *origin.Leaks
	tracer := origin.NewTracer(f, nil)
	for i := 1; i < len(f.Instrs); i++ {
		v, in, w := cfg.Value(i), &f.Instrs[i], &fn.All
		if returns[in.Block.Index] {
			w = &fn.Returning
		}
		if IsWrite(in.Op) {
			if sets == nil {
				sets, leaks = r.points.Original(f), origin.FindLeaks(f, func(*cfg.Instr, int) bool { return true })
			}
			// Nobody else can see a new object yet.
			if slices.ContainsFunc(tracer.Of(in.Args[0]).Origins, func(o origin.Origin) bool {
				return !leaks.IsPrivate(o.Root, v)
			}) {
				from, size := span.Extent(f, in)
				for _, tag := range in.Access.Tags() {
					r.Add(w, Place{Targets: sets[in.Args[0]].Shift(from), Size: size, Tag: tag})
				}
			}
		} else if in.Op == cfg.OpInterfere {
			w.Reach = max(w.Reach, cfg.Reach(in.Index))
		}
		targets := r.points.Callees(f, v)
		if in.Op == cfg.OpPostpone {
			w = &fn.All
		}
		if targets.Others {
			w.Reach = max(w.Reach, cfg.Callbacks)
		}
		for _, callee := range targets.Functions {
			if w == &fn.Returning {
				returning = append(returning, call{callee, in.Op == cfg.OpAbandon})
			}
		}
	}
	if f.Opaque || fn.Returning.Reach == cfg.Everything {
		fn.Returning.Reach, returning = max(fn.Returning.Reach, cfg.Callbacks), append(returning, call{f, true})
	}
	fn.All.Include(fn.Returning)
	return returning
}

// close adds the writes of their callees to those of a group, whose members all get the same.
func (r *Result) close(number int, group []*cfg.Function, returning map[*cfg.Function][]call) {
	var normal, all Writes
	recovers := false
	for _, f := range group {
		fn := r.functions[f]
		normal.Include(fn.Returning)
		all.Include(fn.All)
		for _, callee := range fn.Callees {
			all.Include(r.functions[callee].All)
		}
		for _, c := range returning[f] {
			if normal.Include(r.functions[c.callee].Returning); c.abandoned {
				normal.Include(r.functions[c.callee].All)
				recovers = recovers || slices.Contains(group, c.callee)
			}
		}
	}
	if recovers {
		normal = all
	}
	for _, f := range group {
		fn := r.functions[f]
		fn.Returning, fn.All, fn.Group = normal, all, number
		fn.Recursive = len(group) > 1 || slices.Contains(fn.Callees, f)
	}
}

func (r *Result) share(fn *Function) {
	if !fn.Shared {
		fn.Shared = true
		for _, callee := range fn.Callees {
			r.share(r.functions[callee])
		}
	}
}

// Of returns the effects of f. They must not be changed.
func (r *Result) Of(f *cfg.Function) *Function { return r.functions[f] }

// Touches reports whether w, in a run of the given function, may change a place.
func (r *Result) Touches(in *Function, w *Writes, p Place) bool {
	return r.touches(w, p) || w.Reach >= cfg.Callbacks && (r.touches(&r.callbacks, p) || in.Shared && r.touches(&r.entry, p))
}

// IsConstant reports whether nothing ever writes a place.
func (r *Result) IsConstant(p Place) bool { return !r.touches(&r.anywhere, p) }

// ChangesAtStartup reports whether a place may be written before the entry runs.
func (r *Result) ChangesAtStartup(p Place) bool { return r.Touches(&Function{}, &r.startup, p) }
