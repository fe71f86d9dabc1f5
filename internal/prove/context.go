package prove

import (
	"slices"
	"sync"

	"github.com/pincer/pincer/internal/cfg"
	"github.com/pincer/pincer/internal/domains"
	"github.com/pincer/pincer/internal/fixpoint/invariant"
	"github.com/pincer/pincer/internal/solver/num"
	"github.com/pincer/pincer/internal/solver/num/interval"
	"github.com/pincer/pincer/internal/transformers/block"
	"github.com/pincer/pincer/internal/transformers/ranges"
)

// A callContext gathers what the callers of an internal function pass, at the
// calls that were not inlined. Joining is commutative, so their order is free.
type callContext struct {
	// forms are those over the parameters whose bounds might prove an open check.
	forms []domains.Form

	mutex   sync.Mutex
	called  bool
	inlined bool // into a function that runs
	params  []interval.Interval
	bounds  []num.Ext // of the forms
}

const (
	maxContextForms  = 24
	maxContextParams = 4 // of one check
)

func (u *unit) newContext() *callContext {
	c := &callContext{params: slices.Repeat([]interval.Interval{interval.Empty()}, len(u.F.Params))}
	for _, o := range u.open {
		params := o.params[:min(len(o.params), maxContextParams)]
		for i, p := range params {
			self := domains.Var(int(u.F.At(p).Index))
			c.want(self)
			for _, q := range params[:i] {
				c.want(self.Sub(domains.Var(int(u.F.At(q).Index))))
			}
		}
	}
	// What a callee wants to know of parameters that are passed on, this function wants too.
	for _, call := range u.internalCalls() {
		in := u.F.At(call)
		callee := u.unitOf[in.Callee]
		if callee.group == u.group {
			continue
		}
		for _, form := range callee.context.forms {
			if !slices.ContainsFunc(form, func(t domains.Term) bool { return u.F.At(in.Args[t.Dim]).Op != cfg.OpParam }) {
				c.want(form.Rename(func(d int) int { return int(u.F.At(in.Args[d]).Index) }))
			}
		}
	}
	c.bounds = slices.Repeat([]num.Ext{num.NegInf()}, len(c.forms))
	return c
}

func (c *callContext) want(form domains.Form) {
	known := slices.ContainsFunc(c.forms, func(f domains.Form) bool { return f.Cmp(form) == 0 })
	if !known && len(form) > 0 && len(c.forms) < maxContextForms {
		c.forms = append(c.forms, form, form.Neg())
	}
}

// internalCalls returns the calls that may be reached of functions that gather a context.
func (u *unit) internalCalls() []cfg.Value {
	var calls []cfg.Value
	for i := range u.F.Instrs {
		v, callee := cfg.Value(i), u.unitOf[u.F.Instrs[i].Callee]
		if callee != nil && callee.context != nil && u.Ranges.Reaches(u.F.Before(v)) {
			calls = append(calls, v)
		}
	}
	return calls
}

// join reports whether the context grew.
func (c *callContext) join(params []interval.Interval, bounds []num.Ext) (grew bool) {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	grew, c.called = !c.called, true
	for i, r := range params {
		old := c.params[i]
		c.params[i], grew = old.Join(r), grew || !old.Includes(r)
	}
	for i, b := range bounds {
		if c.bounds[i].Less(b) {
			c.bounds[i], grew = b, true
		}
	}
	return grew
}

// allowAnything records a caller of which nothing is known.
func (u *unit) allowAnything() {
	if u.context == nil {
		return
	}
	params := make([]interval.Interval, len(u.source.Params))
	for i, p := range u.source.Params {
		params[i] = ranges.OfType(p.Type)
	}
	u.context.join(params, slices.Repeat([]num.Ext{num.PosInf()}, len(u.context.forms)))
}

// applyContexts is the second pass.
func (r *run) applyContexts(g *group) {
	for _, u := range g.members {
		u.guarded((*unit).fund)
		// Without an entry point, what nothing calls is there for someone to call. And the
		// invariants of a function's loops speak for their inlined copies too.
		if len(g.callers) == 0 && r.program.Entry == nil && !slices.ContainsFunc(g.members, (*unit).isExposed) ||
			u.context != nil && u.context.called && u.context.inlined && len(u.F.Loops) > 0 {
			u.allowAnything()
		}
	}
	if g.recursive && slices.ContainsFunc(g.members, (*unit).isEntered) && !g.closeContexts() {
		for _, u := range g.members {
			u.allowAnything()
		}
	}
	for _, u := range g.members {
		u.guarded((*unit).applyContext)
		if u.skipped != "" {
			for _, callee := range u.callees {
				callee.allowAnything()
			}
		}
	}
}

// isExposed reports whether the function counts as called with anything.
func (u *unit) isExposed() bool { return u.context == nil }

// isEntered reports whether the function's own body may run, as opposed to copies of it.
func (u *unit) isEntered() bool { return u.isExposed() || u.context.called }

func (u *unit) applyContext() {
	c := u.context
	if c != nil && !c.called {
		// The copies in its callers stand for the function, but for what they were spared.
		u.open = slices.DeleteFunc(u.open, func(o *obligation) bool { return !c.inlined || u.pending[o.site] })
		if c.inlined {
			u.markInlined()
		}
		return
	}
	for _, o := range u.open {
		o.frozen = c != nil && c.inlined && !u.pending[o.site]
	}
	if c != nil && u.assumeContext() {
		u.discharge("callers", func(o *obligation) bool { return len(o.params) > 0 && u.decide(o) })
	}
	u.markInlined()
	for _, call := range u.internalCalls() {
		if callee := u.unitOf[u.F.At(call).Callee]; callee.group != u.group {
			u.passArguments(call, callee.context)
		}
	}
}

func (u *unit) markInlined() {
	for _, callee := range u.callees {
		if c := callee.context; c != nil && callee.inlinable {
			c.mutex.Lock()
			c.inlined = true
			c.mutex.Unlock()
		}
	}
}

// passArguments joins what a call passes to the callee's context, and reports whether that grew.
func (u *unit) passArguments(call cfg.Value, c *callContext) bool {
	args := u.F.At(call).Args
	params := make([]interval.Interval, len(args))
	for i := range args {
		params[i] = u.Ranges.Operand(call, i)
	}
	bounds := slices.Repeat([]num.Ext{num.PosInf()}, len(c.forms))
	if len(c.forms) > 0 && !u.budget.Exhausted() {
		bounds = invariant.Maximize(u.budget.Sub(u.checkSteps), u.Encoder, u.F.Before(call), block.Dims(args), c.forms, u.nearSlice*2)
	}
	return c.join(params, bounds)
}

// assumeContext makes the context the function's entry facts, and reports whether they say anything.
func (u *unit) assumeContext() bool {
	c := u.context
	u.Entry = block.Predicate{}
	for i, form := range c.forms {
		if b := c.bounds[i]; b.IsFinite() {
			u.Entry.Facts = append(u.Entry.Facts, domains.AtMost(form, b.Floor()))
		}
	}
	improved := false
	for i, r := range c.params {
		improved = u.narrow(u.F.Param(i), rangeIn(u.Entry, i, r)) || improved
	}
	if improved {
		u.updateRanges()
	}
	u.Entry.Facts = slices.DeleteFunc(u.Entry.Facts, func(c domains.Constraint) bool {
		return !c.Const.Less(u.RangeOf(c.Form, u.Params(), u.F.Blocks[0].Finish()).Hi)
	})
	u.hasContext = improved || !u.Entry.IsTrue()
	return u.hasContext
}
