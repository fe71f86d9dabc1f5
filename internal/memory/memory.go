// Package memory turns a program with pointers into one over integers.
//
// Package pointsto finds what pointers may point to, and package effects what calls may write.
// Then each function, callees first, has its calls expanded here, and its reads and writes removed
// by package cells. Package flatten replaces the pointers that are left. docs/memory.md has the
// model, its assumptions and its limits.
//
// Every run of the program is a run of its integer form, for some choice of the havocs.
package memory

import (
	"fmt"
	"slices"

	"github.com/pincer/pincer/internal/cfg"
	"github.com/pincer/pincer/internal/memory/bounds"
	"github.com/pincer/pincer/internal/memory/cells"
	"github.com/pincer/pincer/internal/memory/effects"
	"github.com/pincer/pincer/internal/memory/flatten"
	"github.com/pincer/pincer/internal/memory/pointsto"
	"github.com/pincer/pincer/internal/tuning"
)

// Options adjust the lowering. Each may be left out.
type Options struct {
	// Imported returns the summary of a function without a body, or nil if it may do anything.
	Imported func(*cfg.Function) *Summary
	// Only picks the functions that importers will call. Just those and their callees are lowered,
	// and they keep all results that an importer may want.
	Only func(*cfg.Function) bool
	// KeepLoops forbids to inline loops, for an analysis that decides once whether each ends.
	KeepLoops bool
}

// A Result is a program in integer form.
type Result struct {
	// Program has a function for each that was lowered, in the same order.
	Program *cfg.Program

	options   Options
	cells     *cells.Program
	units     map[*cfg.Function]*flatten.Unit
	summaries map[*cfg.Function]*Summary
}

// Lower returns the integer form of p, which it does not change. An internal error in one function
// marks that function as skipped.
func Lower(p *cfg.Program, options Options) *Result {
	r := &Result{options: options, units: map[*cfg.Function]*flatten.Unit{}, summaries: map[*cfg.Function]*Summary{}}
	points := pointsto.Analyze(p, func(f *cfg.Function, param int) bool { return slices.Contains(r.imported(f).Kept, param) })
	calls := effects.Analyze(p, points, func(f *cfg.Function) effects.Declaration { return r.imported(f).declaration(f, points) })
	r.cells = cells.NewProgram(p, points, calls)
	order := r.wanted(calls)
	units := make([]*flatten.Unit, len(order))
	for i, f := range order {
		units[i] = &flatten.Unit{Function: &cells.Function{Source: f}, Shared: options.Only != nil && options.Only(f)}
		r.units[f], r.cells.Functions[f] = units[i], units[i].Function
	}
	x := newExpander(points, calls, options.KeepLoops)
	for rest := units; len(rest) > 0; {
		n := 1
		for n < len(rest) && calls.Of(rest[n].Source).Group == calls.Of(rest[0].Source).Group {
			n++
		}
		r.lowerGroup(rest[:n], x)
		rest = rest[n:]
	}
	var functions []*cells.Function
	for _, u := range units {
		functions = append(functions, u.Function)
	}
	failed := slices.ContainsFunc(units, func(u *flatten.Unit) bool { return u.Failure != "" })
	bounds.Confine(r.cells, functions, options.Only == nil && !failed)
	flatten.Flatten(r.cells, units)
	r.finish(p, units)
	return r
}

// wanted returns the functions to lower, callees first.
func (r *Result) wanted(calls *effects.Result) []*cfg.Function {
	if r.options.Only == nil {
		return calls.Order
	}
	wanted := map[*cfg.Function]bool{}
	var want func(*cfg.Function)
	want = func(f *cfg.Function) {
		if !wanted[f] && calls.Of(f) != nil {
			wanted[f] = true
			for _, callee := range slices.Concat(calls.Of(f).Callees, f.Copies) {
				want(callee)
			}
		}
	}
	for _, f := range calls.Order {
		if f.HasBody() && r.options.Only(f) {
			want(f)
		}
	}
	return slices.DeleteFunc(slices.Clone(calls.Order), func(f *cfg.Function) bool { return !wanted[f] })
}

// lowerGroup lowers functions that call each other. A small group is lowered a second time, so that
// the calls within it can pass the ports that the first time has found.
func (r *Result) lowerGroup(group []*flatten.Unit, x *expander) {
	again, size := false, 0
	for _, u := range group {
		if !u.Source.HasBody() {
			r.declare(u, r.imported(u.Source))
			return
		}
		*u.Function = *r.lowerBody(u, x, nil)
		again, size = again || len(u.Inputs)+len(u.Outputs) > 0, size+len(u.Body.Instrs)
	}
	isUndone := func(u *flatten.Unit) bool { return !u.Done }
	if !again || size > tuning.RelowerSize || !r.cells.Effects.Of(group[0].Source).Recursive || slices.ContainsFunc(group, isUndone) {
		return
	}
	for _, u := range group {
		u.Reopen()
	}
	second := make([]*cells.Function, len(group))
	for i, u := range group {
		second[i] = r.lowerBody(u, x, u.Function)
	}
	for i, u := range group {
		*u.Function = *second[i]
	}
}

func (r *Result) lowerBody(u *flatten.Unit, x *expander, earlier *cells.Function) (fn *cells.Function) {
	defer func() {
		if fault := recover(); fault != nil {
			fn = &cells.Function{Source: u.Source, Body: withoutBody(u.Source)}
			u.Signature, u.Failure = integers(u.Source), fmt.Sprint(fault)
		}
	}()
	fn = &cells.Function{Source: u.Source, Body: x.expand(u.Source)}
	r.cells.Lower(fn, earlier)
	return fn
}

func withoutBody(f *cfg.Function) *cfg.Function {
	g := *f
	g.Instrs, g.Blocks, g.Loops, g.Exit = nil, nil, nil, nil
	return &g
}

// finish gives the functions their visibility, and lists them.
func (r *Result) finish(p *cfg.Program, units []*flatten.Unit) {
	points := r.cells.Points
	escape := func(f *cfg.Function) {
		if g := r.Of(f); g != nil && g.Visibility == cfg.Internal {
			g.Visibility = cfg.Escaped
		}
	}
	for _, u := range units {
		f := u.Body
		if points.IsNamed(u.Source) {
			f.Visibility = cfg.Internal
		}
		if points.IsExternal(u.Source) || points.IsPostponed(u.Source) {
			escape(u.Source)
		}
		if u.Failure != "" {
			*f = *withoutBody(f)
			f.Skipped, f.Copies = "internal error in the memory layer: "+u.Failure, nil
			for _, callee := range r.reachedFrom(u.Source) {
				escape(callee)
			}
		}
		copies := f.Copies
		f.Spell, f.Copies = nil, nil
		for _, copied := range copies {
			if g := r.Of(copied); g != nil {
				f.Copies = append(f.Copies, g)
			}
		}
	}
	r.Program = &cfg.Program{Entry: r.Of(p.Entry)}
	for _, f := range p.Functions {
		if g := r.Of(f); g != nil {
			r.Program.Functions = append(r.Program.Functions, g)
		}
	}
}

// reachedFrom returns the functions that f calls or has copies of.
func (r *Result) reachedFrom(f *cfg.Function) []*cfg.Function {
	return slices.Concat(r.cells.Effects.Of(f).Callees, f.Copies)
}

// Of returns the integer form of f, or nil if it was not lowered.
func (r *Result) Of(f *cfg.Function) *cfg.Function {
	if u := r.units[f]; u != nil {
		return u.Body
	}
	return nil
}
