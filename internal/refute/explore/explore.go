// Package explore proves checks by running a function on ranges, path by path.
//
// A state gives a range to each live value that the checks depend on; branches
// on other values go both ways. States are never joined across iterations.
// Each loop head keeps those that it has seen and drops any that one of them
// includes, and a value with few possibilities is split into them before it is
// computed with. A check that no state fails, once no new state is left, holds.
//
// The method is exact where the states are few, however irregular they are:
// short loops, state machines, arguments with small ranges.
package explore

import (
	"slices"

	"github.com/pincer/pincer/internal/cfg"
	"github.com/pincer/pincer/internal/solver/budget"
	"github.com/pincer/pincer/internal/transformers/ranges"
	"github.com/pincer/pincer/internal/tuning"
)

// An Explorer explores one function for some of its checks.
type Explorer struct {
	*slice
	program *program
}

// New slices f to at most limit values that the checks depend on. It takes the ranges as given.
func New(f *cfg.Function, given *ranges.Ranges, checks []cfg.Value, limit int) *Explorer {
	s := newSlice(f, given, checks, limit)
	return &Explorer{s, compile(s)}
}

// Unknowns returns the values that the checks depend on and that are not computed, other than
// inputs and the havocs that a select falls back on in a rare case, such as poison.
func (e *Explorer) Unknowns() (unknowns []cfg.Value) {
	isFallback := func(v cfg.Value) bool {
		return v+1 < e.f.At(v).Block.Limit && e.f.At(v+1).Op == cfg.OpSelect && slices.Contains(e.f.At(v + 1).Args[1:], v)
	}
	for _, v := range e.values {
		if e.roles[v] == opaque && e.f.At(v).Op != cfg.OpInput && !isFallback(v) {
			unknowns = append(unknowns, v)
		}
	}
	return unknowns
}

// Run explores until no new state is left, all the given checks have failed, or the budget is spent.
func (e *Explorer) Run(b *budget.Budget, checks []cfg.Value, p tuning.Precision) *Result {
	m := newMachine(e.program, b, checks, p)
	m.run()
	r := &Result{machine: m, unfinished: make([]bool, len(e.f.Blocks))}
	for _, n := range m.nodes[m.current:] {
		r.markUnfinished(e.f.Blocks[n.block])
	}
	return r
}

// A Result is what a run found. It holds on to the stored states.
type Result struct {
	*machine
	unfinished []bool // by block: a state that was not explored may lead there
}

func (r *Result) markUnfinished(from *cfg.Block) {
	for work := []*cfg.Block{from}; len(work) > 0; {
		b := work[len(work)-1]
		if work = work[:len(work)-1]; !r.unfinished[b.Index] {
			r.unfinished[b.Index] = true
			work = append(work, b.Succs...)
		}
	}
}

// Proves reports whether a check holds in every run. It need not be one that was asked for.
func (r *Result) Proves(check cfg.Value) bool {
	return !r.Replayable && r.roles[check] == computed && r.failures[check] == nil && !r.unfinished[r.f.At(check).Block.Index]
}

// IsShort estimates whether a loop ends within so many iterations: it counts
// through a small range, or keeps dividing or shifting a number.
func IsShort(f *cfg.Function, given *ranges.Ranges, loop *cfg.Loop, trips int64) bool {
	return slices.ContainsFunc(f.Phis(loop.Head), func(phi cfg.Value) bool {
		return given.Of(phi).FewerThan(trips) && isStepped(f, phi, cfg.OpAdd, cfg.OpSub) ||
			int64(f.At(phi).Type.Width) < trips && isStepped(f, phi, cfg.OpDiv, cfg.OpShr, cfg.OpShl)
	})
}

// isStepped reports whether each iteration changes phi only by the given operations, with constants.
func isStepped(f *cfg.Function, phi cfg.Value, ops ...cfg.Op) bool {
	v, stepped := f.At(phi).Args[1], false
	for v != phi {
		in := f.At(v)
		step := slices.Contains(ops, in.Op) && f.At(in.Args[1]).Op == cfg.OpConst
		if !step && in.Op != cfg.OpConvert {
			return false
		}
		v, stepped = in.Args[0], stepped || step
	}
	return stepped
}
