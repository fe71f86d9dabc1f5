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
	"github.com/pincer/pincer/internal/domains/interval"
	"github.com/pincer/pincer/internal/solver/budget"
	"github.com/pincer/pincer/internal/transformers/ranges"
)

// A Precision says how many states may be told apart.
type Precision struct {
	// Cases is the size up to which a range is split into its members.
	Cases int64
	// A loop that is not known to end within Trips iterations has a variable
	// widened once it has grown in Patience of them.
	Trips    int64
	Patience int32
	// Memory is the number of ranges that may be stored, in all states together.
	Memory int
}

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

// IsClosed reports whether the checks depend only on arguments, inputs and what
// is unknown before any loop. Only then are many states likely to be worth their cost.
func (e *Explorer) IsClosed() bool {
	for _, v := range e.values {
		if in := e.f.At(v); e.roles[v] == opaque && in.Op != cfg.OpInput && (in.Op != cfg.OpHavoc || in.Block.Loop != nil) {
			return false
		}
	}
	return true
}

// Run explores until no new state is left, all the given checks have failed, or the budget is spent.
func (e *Explorer) Run(b *budget.Budget, checks []cfg.Value, p Precision) *Result {
	m := newMachine(e.program, b, checks, p)
	m.run()
	r := &Result{machine: m, unfinished: make([]bool, len(e.f.Blocks))}
	for _, n := range m.nodes[m.current:] {
		r.markUnfinished(e.f.Blocks[n.block])
	}
	return r
}

// A Result is what a run found. It holds on to all states.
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
	return r.roles[check] == computed && r.failures[check] == nil && !r.unfinished[r.f.At(check).Block.Index]
}

// A Lead is the outline of a run that may fail a check.
type Lead struct {
	// Args holds the range of each parameter.
	Args []interval.Interval
	// Route lists the visits of the loop heads that were tracked. It is nil if there are too many.
	Route []cfg.Waypoint
	// Final is set if no precision was given up so far, so that more of it would not help.
	Final bool
}

// maxRoute is the length of the longest route that a lead gives.
const maxRoute = 400

// Lead returns the first way that was found to fail a check, or nil.
func (r *Result) Lead(check cfg.Value) *Lead {
	found := r.failures[check]
	if found == nil {
		return nil
	}
	lead := &Lead{Args: found.args, Final: found.final}
	for at := found.node; at >= 0 && r.nodes[found.node].depth <= maxRoute; at = r.nodes[at].parent {
		if n := r.nodes[at]; !n.isCase && r.blocks[n.block].phis > 0 {
			lead.Route = append(lead.Route, r.waypoint(n))
		}
	}
	slices.Reverse(lead.Route)
	return lead
}

func (r *Result) waypoint(n node) cfg.Waypoint {
	b := &r.blocks[n.block]
	w := cfg.Waypoint{Head: b.Block, Phis: make([]cfg.Datum, len(r.f.Phis(b.Block)))}
	for i, s := range r.state(n)[:b.phis] {
		reg := &r.registers[b.layout[i]]
		if x := reg.decode(s); x.IsPoint() {
			w.Phis[reg.value-b.First] = cfg.Known(x.Lo)
		}
	}
	return w
}

// IsShort reports whether a counter shows that a loop ends within so many iterations.
func IsShort(f *cfg.Function, given *ranges.Ranges, loop *cfg.Loop, trips int64) bool {
	return slices.ContainsFunc(f.Phis(loop.Head), func(phi cfg.Value) bool {
		return given.Of(phi).FewerThan(trips) && isCounter(f, phi)
	})
}

// isCounter reports whether each iteration adds a constant to phi.
func isCounter(f *cfg.Function, phi cfg.Value) bool {
	v, stepped := f.At(phi).Args[1], false
	for v != phi {
		in := f.At(v)
		step := (in.Op == cfg.OpAdd || in.Op == cfg.OpSub) && f.At(in.Args[1]).Op == cfg.OpConst
		if !step && in.Op != cfg.OpConvert {
			return false
		}
		v, stepped = in.Args[0], stepped || step
	}
	return stepped
}
