package prove

import (
	"slices"

	"github.com/pincer/pincer/internal/cfg"
	"github.com/pincer/pincer/internal/fixpoint/invariant"
	"github.com/pincer/pincer/internal/prove/ara"
	"github.com/pincer/pincer/internal/prove/facts"
	"github.com/pincer/pincer/internal/refute"
	"github.com/pincer/pincer/internal/solver/budget"
	"github.com/pincer/pincer/internal/solver/num/interval"
	"github.com/pincer/pincer/internal/transformers/block"
	"github.com/pincer/pincer/internal/transformers/ranges"
)

// A unit is one function and what is known of it.
type unit struct {
	*run
	source  *cfg.Function
	group   *group
	callees []*unit
	skipped string // why, if so

	// The encoder's function is the source with small callees inlined.
	*block.Encoder
	// given holds the ranges that callers and invariants give parameters and phis.
	given     map[cfg.Value]interval.Interval
	relations *ara.Analysis // in the affine domain
	names     *cfg.Names
	bindings  map[*cfg.Block][]cfg.Binding
	inexact   map[*cfg.Loop]bool // the loops whose transformers are not known to be the best
	budget    *budget.Budget
	cutShort  bool
	// hasContext is set if the callers restrict the parameters.
	hasContext bool

	// open holds the checks that are not proved: the function's own, and the
	// copies of those that an inlined callee leaves to its callers.
	open     []*obligation
	provedBy map[*cfg.Site]string

	// What callers read. It is fixed once the first pass is done with the function.
	summary *Summary
	// A function that is fit to inline is inlinable if it is also small.
	fitToInline, inlinable bool
	pending                map[*cfg.Site]bool // the open checks that a calling context might prove
	context                *callContext

	// What the search finds.
	explored   []exploredProof // if certificates are wanted
	leads      []refute.Lead
	promising  bool // a lead is likely to be a run
	runs       []*refute.Run
	violations map[*cfg.Site]*refute.Counterexample // of the function's own checks, if it is wanted

	ending   ending
	evidence evidence
	result   Result
}

// analyzeGroup is the first pass.
func (r *run) analyzeGroup(g *group) {
	for _, u := range g.members {
		u.guarded((*unit).prepare)
	}
	r.summarize(g)
	for _, u := range g.members {
		u.guarded(func(u *unit) {
			if g.recursive {
				u.updateRanges()
			}
			if u.relations != nil {
				u.relate(g.recursive)
			}
			u.decideAll("invariants")
			u.offerToCallers()
			u.keepEvidence()
		})
	}
}

// prepare finds the ranges, the checks that they leave open, and the first invariants.
func (u *unit) prepare() {
	body, inherited := u.inline()
	u.given, u.provedBy, u.inexact = map[cfg.Value]interval.Interval{}, map[*cfg.Site]string{}, map[*cfg.Loop]bool{}
	u.Encoder = block.NewEncoder(body, nil)
	u.Summary = u.predicateOf
	u.updateRanges()
	u.fund()
	for i := range body.Instrs {
		v, site := cfg.Value(i), body.Instrs[i].Site
		if site != nil && u.Kinds[site.Kind] && (u.owner[site] == u || inherited[site]) {
			if u.evidence.checks = append(u.evidence.checks, v); !u.Ranges.Proves(v) {
				u.open = append(u.open, &obligation{check: v, site: site, modelled: true})
			}
		}
	}
	if u.Domain == invariant.Affine {
		u.abstractEdges()
		return
	}
	if u.Effort == Low || len(body.Loops) == 0 {
		return
	}
	focus, improved := u.focus(u.open, true), false
	for _, loop := range body.Loops {
		if loop.Parent == nil {
			// One hard nest must leave something for the rest of the function.
			steps := u.budget.Sub(u.budget.Left() / 2)
			improved = u.learn(invariant.Solve(steps, u.Encoder, loop, focus[loop], u.strategy())) || improved
		}
	}
	if improved {
		u.updateRanges()
	}
}

// fund starts the budget of a pass.
func (u *unit) fund() {
	u.noteBudget()
	u.budget = budget.New(u.ctx, u.baseSteps+u.instrSteps*int64(len(u.F.Instrs)))
}

func (u *unit) noteBudget() {
	u.cutShort = u.cutShort || u.Effort != Low && u.budget != nil && u.budget.Exhausted()
}

// updateRanges only ever narrows the ranges, though widening is not monotone. So
// what was proved under the earlier ones follows from the last.
func (u *unit) updateRanges() {
	for _, loop := range u.F.Loops {
		for _, phi := range u.F.Phis(loop.Head) {
			if r, ok := u.given[phi]; ok {
				u.given[phi] = r.Meet(u.Ranges.Of(phi))
			} else if u.Ranges != nil {
				u.given[phi] = u.Ranges.Of(phi)
			}
		}
	}
	u.Ranges = ranges.Analyze(u.F, ranges.Givens{Values: u.given, Callee: u.rangesOf})
}

func (u *unit) strategy() invariant.Strategy {
	return invariant.Strategy{
		Domain: u.Domain, Method: u.Method, K: u.K, Limit: u.loopSlice,
		Templates: u.Templates, Names: u.bindingsAt,
	}
}

// bindingsAt returns the source's variables at the start of a block.
func (u *unit) bindingsAt(b *cfg.Block) []cfg.Binding {
	if u.names == nil {
		u.names, u.bindings = cfg.NewNames(u.F), map[*cfg.Block][]cfg.Binding{}
	}
	found, ok := u.bindings[b]
	if !ok {
		found = u.names.AtStart(b)
		u.bindings[b] = found
	}
	return found
}

// focus returns, for each outermost loop, the values that the obligations
// depend on if some of those are the loop's. The first look stays near them, and
// also serves the results.
func (u *unit) focus(obligations []*obligation, first bool) map[*cfg.Loop][]cfg.Value {
	type member struct {
		nest *cfg.Loop
		v    cfg.Value
	}
	focus, listed := map[*cfg.Loop][]cfg.Value{}, map[member]bool{}
	add := func(q block.Query) {
		slice := u.Slice(q)
		var nests []*cfg.Loop
		for _, loop := range slice.Loops() {
			if nest := loop.Outermost(); !slices.Contains(nests, nest) {
				nests = append(nests, nest)
				for _, v := range slice.Values {
					if key := (member{nest, v}); !listed[key] {
						focus[nest], listed[key] = append(focus[nest], v), true
					}
				}
			}
		}
	}
	for _, o := range obligations {
		q := u.query(o, u.nearSlice)
		if !first {
			q.Limit, q.Carried = u.farSlice, o.worth() > 1
		}
		add(q)
	}
	if exit := u.F.Exit; first && exit != nil && len(exit.Results) > 0 && u.Ranges.Reaches(exit.Finish()) {
		add(block.Query{Points: []cfg.Point{exit.Finish()}, Values: exit.Results, Limit: u.nearSlice})
	}
	return focus
}

// learn adds invariants, and reports whether they narrow a range.
func (u *unit) learn(invariants []invariant.Invariant) (improved bool) {
	for _, found := range invariants {
		u.inexact[found.Loop] = u.inexact[found.Loop] || !found.Best
		if found.IsTrue() {
			continue
		}
		u.Invariants[found.Loop.Index] = append(slices.Clip(u.Invariants[found.Loop.Index]), found.Relation)
		for i, d := range found.Dims {
			if in := u.F.At(d.Value); !d.IsProduct() && in.Op == cfg.OpPhi && in.Block == found.Loop.Head {
				improved = u.narrow(d.Value, rangeIn(found.Predicate, i, u.Ranges.Of(d.Value))) || improved
			}
		}
	}
	return improved
}

// narrow records the range of a parameter or of a loop's phi, and reports whether it is news.
func (u *unit) narrow(v cfg.Value, r interval.Interval) bool {
	if old, ok := u.given[v]; ok {
		r = r.Meet(old)
	}
	if r.Includes(u.Ranges.Of(v)) {
		return false
	}
	u.given[v] = r
	return true
}

// rangeIn returns the part of r that the bounds in p allow a dimension.
func rangeIn(p block.Predicate, dim int, r interval.Interval) interval.Interval {
	for _, c := range p.Facts {
		if c.IsFalse() {
			return interval.Empty()
		} else if len(c.Form) == 1 && c.Form[0].Dim == dim {
			r = r.Meet(facts.Bounds(c, r))
		}
	}
	if len(p.Cases) == 0 {
		return r
	}
	all := interval.Empty()
	for _, c := range p.Cases {
		all = all.Join(rangeIn(block.Predicate{Facts: c}, dim, r))
	}
	return all
}
