package prove

import (
	"cmp"
	"fmt"
	"reflect"
	"slices"

	"github.com/pincer/pincer/internal/cfg"
	"github.com/pincer/pincer/internal/checkkind"
	"github.com/pincer/pincer/internal/contracts/requires"
	"github.com/pincer/pincer/internal/domains"
	"github.com/pincer/pincer/internal/fixpoint/loops"
	"github.com/pincer/pincer/internal/prove/facts"
	"github.com/pincer/pincer/internal/solver/budget"
	"github.com/pincer/pincer/internal/transformers/block"
	"github.com/pincer/pincer/internal/tuning"
)

// demands are what a function needs of its callers.
type demands struct {
	// general knows what holds for all arguments, and unproved is what that leaves open.
	general  *block.Encoder
	unproved []*obligation
	// list holds the conditions of its own checks, and then those that it takes over from its callees.
	list []demand
	// unmet holds its calls that may break a condition.
	unmet []unmet
	// gaps are those of its own checks that have no condition.
	gaps map[*cfg.Site]Gap
}

// A subject is a check of this program, or else a foreign one as in [cfg.Builder.FailForeign].
type subject struct {
	site    *cfg.Site
	foreign string
}

// A demand is the condition under which a check holds in a call, which lies so many calls above it.
type demand struct {
	subject
	requires.Condition
	depth int
}

// An unmet is a call that may break the condition of a check. If the caller passes it on, it has one of its own.
type unmet struct {
	demand
	callee *function // nil if it is foreign
	pos    cfg.Pos
}

// inferConditions finds the preconditions of the checks that stay open, and carries them up the calls.
func (a *analysis) inferConditions() {
	// A whole program has no callers to ask.
	if a.Effort == tuning.Low || a.program.Entry != nil {
		return
	}
	open := map[*cfg.Site]bool{}
	for _, f := range a.functions {
		for _, o := range f.open {
			open[o.site] = a.owner[o.site].wanted
		}
	}
	a.calleesFirst(a.recall.requiring(open, func(g *group) {
		g.each(func(f *function) { f.demands.list = a.ownDemands(f, open) })
		g.each(a.meetDemands)
		// Only now, so that the members of a recursion see the same of each other.
		g.each(func(f *function) {
			for _, u := range f.demands.unmet {
				repeats := func(d demand) bool { return d.subject == u.subject && reflect.DeepEqual(d.Facts, u.Facts) }
				if len(u.Facts) > 0 && u.depth < tuning.RequireDepth && (u.callee == nil || u.callee.group != g) && !slices.ContainsFunc(f.demands.list, repeats) {
					f.demands.list = append(f.demands.list, u.demand)
				}
			}
		})
	}))
}

func (f *function) seeker(e *block.Encoder) requires.Seeker {
	if f.isLong() {
		return requires.Seeker{Encoder: e}
	}
	search := loops.Search{Strategy: f.strategy()}
	search.Names = f.scopes.Bindings
	return requires.Seeker{Encoder: e, Solve: func(b *budget.Budget, e *block.Encoder, q block.Query) [][]block.Relation {
		return search.Solve(b, e, decider{Encoder: e}.focus([]block.Query{q}))
	}}
}

func (a *analysis) ownDemands(f *function, open map[*cfg.Site]bool) (list []demand) {
	e, unproved := f.demands.general, f.demands.unproved
	if f.isExposed() {
		e, unproved = f.Encoder, f.open
	}
	f.demands.gaps = map[*cfg.Site]Gap{}
	copies := map[*cfg.Site][]*obligation{}
	for _, o := range unproved {
		copies[o.site] = append(copies[o.site], o)
	}
	b := budget.New(a.ctx, a.ExploreFactor*tuning.FunctionRequireSteps)
	for _, site := range f.source.Sites {
		if run := f.violations[site]; open[site] && copies[site] != nil && (run == nil || run.NeedsArguments) {
			list = append(list, f.demandOf(b, e, copies[site])...)
		}
		delete(copies, site)
	}
	if b.Used() > 0 {
		f.trace.work("preconditions", b.Used())
	}
	return list
}

// demandOf returns the condition of the copies of a check, or notes its gap if it has none.
func (f *function) demandOf(b *budget.Budget, e *block.Encoder, copies []*obligation) []demand {
	o, gap := copies[0], requires.Clobbered(f.F, copies[0].sources)
	// Most sums and conversions have no guard and need none, and no guard tells the size of an outside object.
	routine := o.foreign || o.site.Kind == checkkind.Overflow || o.site.Kind == checkkind.Conversion
	named := slices.ContainsFunc(o.sources, func(v cfg.Value) bool {
		return f.F.At(v).Op == cfg.OpParam && requires.IsNamed(f.F.Params[f.F.At(v).Index])
	})
	if !routine || named && !o.contextFree && (len(o.loops) == 0 || !f.isLong()) {
		goals := make([]requires.Goal, len(copies))
		for i, o := range copies {
			goals[i].At = o.check
		}
		c, miss := f.seeker(e).Find(b.Sub(f.ExploreFactor*tuning.RequireSteps), goals...)
		if miss == nil && !c.IsTrue() {
			return []demand{{subject: subject{site: o.site}, Condition: c}}
		} else if miss != nil && !routine {
			gap = miss.Gap(b.Sub(tuning.GapSteps))
		}
	}
	f.demands.gaps[o.site] = f.describeGap(gap)
	return nil
}

// isCarried reports whether callers are to meet d. They need not keep a conversion from losing bits: that is often its point.
func (d demand) isCarried() bool {
	return len(d.Facts) > 0 && (d.site == nil || d.site.Kind != checkkind.Conversion)
}

// A callGoal is what one call in the source has to meet for one check.
type callGoal struct {
	unmet
	goals []requires.Goal
}

// callGoals looks at the calls of functions with conditions, and at what is left of those that were inlined.
func (a *analysis) callGoals(f *function) (list []*callGoal) {
	type key struct {
		subject
		via cfg.Call
	}
	asked := map[key]unmet{} // by the callee's symbol alone
	for _, callee := range f.callees {
		for _, d := range slices.Backward(callee.demands.list) {
			if d.isCarried() {
				asked[key{d.subject, cfg.Call{Symbol: callee.source.Symbol}}] = unmet{demand: demand{subject: d.subject, depth: d.depth + 1}, callee: callee}
			}
		}
	}
	for i := range f.F.Instrs {
		in := &f.F.Instrs[i]
		isCalled := func(callee *function) bool { return callee.source.Symbol == in.Via.Symbol }
		if s := (subject{foreign: in.ForeignCheck()}); s.foreign != "" && in.Via != nil && !slices.ContainsFunc(f.callees, isCalled) {
			asked[key{s, cfg.Call{Symbol: in.Via.Symbol}}] = unmet{demand: demand{subject: s, depth: 1}}
		}
	}
	if len(asked) == 0 {
		return nil
	}
	known, e := map[key]*callGoal{}, f.demands.general
	add := func(k key, g requires.Goal) {
		u, ok := asked[key{k.subject, cfg.Call{Symbol: k.via.Symbol}}]
		if !ok || f.hasProved(g.At) {
			return
		}
		if u.pos = k.via.Pos; known[k] == nil {
			known[k] = &callGoal{unmet: u}
			list = append(list, known[k])
		}
		known[k].goals = append(known[k].goals, g)
	}
	for i := range f.F.Instrs {
		v, in := cfg.Value(i), &f.F.Instrs[i]
		inRange := func(c domains.Constraint) bool {
			return !c.Const.Less(e.RangeOf(c.Form, block.Dims(in.Args), f.F.Before(v)).Hi)
		}
		switch callee := a.functionOf[in.Callee]; {
		case callee == nil && in.Via == nil, !e.Ranges.Reaches(f.F.Before(v)):
		case callee != nil:
			for _, d := range callee.demands.list {
				if rest := slices.DeleteFunc(slices.Clone(d.Facts), inRange); d.isCarried() && len(rest) > 0 {
					add(key{d.subject, in.Outermost()}, requires.Goal{At: v, Facts: rest})
				}
			}
		case in.Site != nil && !e.Ranges.Proves(v), in.ForeignCheck() != "":
			add(key{subject{in.Site, in.ForeignCheck()}, *in.Via}, requires.Goal{At: v})
		}
	}
	return list
}

// meetDemands finds the calls of f that may break a condition, and what f would need for them not to.
// Each has a budget of its own, so that no result depends on which other checks are wanted.
func (a *analysis) meetDemands(f *function) {
	var steps int64
	found := map[string]*requires.Condition{} // many checks have the same condition
	misses := map[subject]int{}
	for _, g := range a.callGoals(f) {
		var c *requires.Condition
		if misses[g.subject] < tuning.CallMisses {
			id, known := fmt.Sprint(g.goals), false
			if c, known = found[id]; !known {
				b := budget.New(a.ctx, a.ExploreFactor*tuning.CallSteps)
				c = f.conditionForCall(b, g.goals)
				found[id], steps = c, steps+b.Used()
			}
		}
		u := g.unmet
		if c == nil {
			misses[g.subject]++
		} else if u.Condition = *c; c.IsTrue() {
			continue
		}
		f.demands.unmet = append(f.demands.unmet, u)
	}
	if steps > 0 {
		f.trace.work("preconditions of callees", steps)
	}
}

// conditionForCall returns nil if there is none. A long function takes none over.
func (f *function) conditionForCall(b *budget.Budget, goals []requires.Goal) *requires.Condition {
	s := requires.Seeker{Encoder: f.demands.general}
	if f.isLong() && s.Proves(b, goals...) {
		return &requires.Condition{}
	} else if f.isLong() {
		return nil
	}
	if c, miss := s.Find(b, goals...); miss == nil {
		return &c
	}
	return nil
}

// isLong reports whether f is too long for its conditions to be worth much work.
func (f *function) isLong() bool { return int64(len(f.F.Instrs)) > f.ExploreFactor*tuning.RequireSize }

// hasProved reports whether a copy of a callee's check was this function's to prove, and is proved.
func (f *function) hasProved(check cfg.Value) bool {
	_, own := slices.BinarySearch(f.checks, check)
	return own && !slices.ContainsFunc(f.demands.unproved, func(o *obligation) bool { return o.check == check })
}

// conditions returns, by site, the inferred preconditions with the calls that may break them.
func (a *analysis) conditions() map[*cfg.Site]*Precondition {
	all := map[*cfg.Site]*Precondition{}
	for _, f := range a.functions {
		for _, d := range f.demands.list {
			if d.depth == 0 && f.skipped == "" {
				all[d.site] = &Precondition{Condition: f.describeCondition(d.Condition)}
			}
		}
	}
	for _, f := range a.functions {
		for _, u := range f.demands.unmet {
			if p := all[u.site]; p != nil && len(p.Calls) < tuning.RequireCalls {
				p.Calls = append(p.Calls, f.describeCall(u))
			}
		}
	}
	return all
}

// A ForeignCall may fail a check of another program, named as in [cfg.Builder.FailForeign]. It has
// no callee if it calls the function with that check.
type ForeignCall struct {
	UnmetCall
	Check string
}

// foreignCalls returns the calls of f that may fail a check of another program.
func (f *function) foreignCalls() (calls []ForeignCall) {
	for _, u := range f.demands.unmet {
		if u.foreign != "" {
			calls = append(calls, ForeignCall{f.describeCall(u), u.foreign})
		}
	}
	return calls
}

func (f *function) describeCall(u unmet) UnmetCall {
	call := UnmetCall{Pos: cmp.Or(u.pos, f.source.Pos), Caller: f.source, Requires: f.describeCondition(u.Condition)}
	if u.callee != nil {
		call.Callee = u.callee.source
	}
	return call
}

func (f *function) describeCondition(c requires.Condition) Condition {
	return Condition{facts.OnEntry(budget.New(f.ctx, tuning.DescribeSteps), f.F.Params, c.Facts), c.Promises}
}

func (f *function) describeGap(g requires.Gap) Gap {
	gap := Gap{OffBy: g.OffBy, Unguarded: g.Unguarded}
	if in := f.F.At(g.LostAt); g.LostAt != cfg.None && in.Pos != nil {
		if gap.Lost, gap.Pos = in.Note, *in.Pos; in.Op == cfg.OpCall {
			gap.Lost = "what " + in.Callee.Name + " returns or leaves"
		}
	}
	return gap
}
