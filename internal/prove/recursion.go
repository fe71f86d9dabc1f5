package prove

import (
	"maps"
	"slices"

	"github.com/pincer/pincer/internal/cfg"
	"github.com/pincer/pincer/internal/solver/num"
	"github.com/pincer/pincer/internal/transformers/ranges"
)

const (
	maxContextRounds = 8    // beyond one for each member
	maxContextSize   = 4000 // instructions of functions that call each other
)

// closeContexts grows the contexts of a recursive group until its calls stay inside them,
// and reports whether they do. A divide-and-conquer function stays within what it
// was first called with, so those bounds are the thresholds of widening.
func (g *group) closeContexts() bool {
	if len(g.members) > 1 && g.size() > maxContextSize || !slices.ContainsFunc(g.members, func(u *unit) bool { return !u.isExposed() }) {
		return false
	}
	thresholds := []num.Int{num.I(-1), {}}
	for _, u := range g.members {
		if c := u.context; c != nil && c.called {
			for _, r := range c.params {
				thresholds = append(thresholds, r.Lo, r.Hi, r.Hi.Add(num.I(1)))
			}
		}
	}
	for range maxContextRounds + len(g.members) {
		old := map[*unit]*callContext{}
		for _, u := range g.members {
			if c := u.context; c != nil && c.called {
				old[u] = &callContext{params: slices.Clone(c.params), bounds: slices.Clone(c.bounds)}
			}
		}
		grew := false
		for _, u := range g.members {
			if u.guarded(func(u *unit) { grew = u.isEntered() && u.passWithinGroup() || grew }); u.skipped != "" {
				return false
			}
		}
		if !grew {
			return true
		}
		for u, c := range old {
			u.context.widen(c, thresholds, u.F.Params)
		}
	}
	return false
}

// passWithinGroup passes the arguments of the recursive calls, under the context so far, and
// reports whether a context grew. It leaves what is known of the function as it was.
func (u *unit) passWithinGroup() (grew bool) {
	general, given := u.Knowledge, u.given
	defer func() { u.Knowledge, u.given = general, given }()
	if u.given = maps.Clone(given); !u.isExposed() {
		u.assumeContext()
	}
	for _, call := range u.internalCalls() {
		if callee := u.unitOf[u.F.At(call).Callee]; callee.group == u.group {
			grew = u.passArguments(call, callee.context) || grew
		}
	}
	return grew
}

// widen moves each bound that has grown since old out to the next threshold.
func (c *callContext) widen(old *callContext, thresholds []num.Int, params []cfg.Param) {
	for i, r := range c.params {
		wide := ranges.OfType(params[i].Type)
		for _, k := range thresholds {
			if !r.Lo.Less(k) {
				wide = wide.AtLeast(k)
			}
			if !k.Less(r.Hi) {
				wide = wide.AtMost(k)
			}
		}
		if r.Lo.Less(old.params[i].Lo) {
			c.params[i].Lo = wide.Lo
		}
		if old.params[i].Hi.Less(r.Hi) {
			c.params[i].Hi = wide.Hi
		}
	}
	for i, b := range c.bounds {
		if one := num.I(1).Ext(); old.bounds[i].Less(b) && one.Less(b) {
			c.bounds[i] = num.PosInf()
		} else if old.bounds[i].Less(b) && b.Less(num.Ext{}) {
			c.bounds[i] = num.Ext{}
		}
	}
}
