package optimize

import (
	"slices"

	"github.com/pincer/pincer/internal/solver/num"
	"github.com/pincer/pincer/internal/solver/smt"
)

// assisted holds the engines that reach into the solver's simplex.
type assisted struct {
	*search
	solver *smt.Solver
	rule   blackBox // for unbounded objectives, set up once that is needed
}

func (a *assisted) start() {
	for _, g := range a.goals {
		g.cap(a.solver.Ceiling(g.term))
	}
	if a.options.Engine != OneAtATime {
		a.liftAll(nil)
	}
}

func (a *assisted) finish() {
	switch a.options.Engine {
	case Linear:
		for a.unfinished() {
			a.push()
		}
	case OneAtATime:
		for _, g := range a.goals {
			for g.open() && a.exceeds(g, g.Lower) {
				a.lift(g, true)
				a.followHint(g)
			}
		}
	default:
		a.symba(a.push, a.pursue)
	}
}

func (a *assisted) push() {
	if a.improvable() {
		a.liftAll(nil)
		for _, g := range a.goals {
			a.followHint(g)
		}
	}
}

func (a *assisted) pursue(g *goal) {
	a.followHint(g)
	if g.open() && a.exceeds(g, g.Lower) {
		a.liftAll(g)
	}
	// The simplex finds the rays inside an implicant. The paper's rule leads from one implicant to the next.
	if g.open() && !g.Upper.IsFinite() && !g.enough.IsFinite() && a.exceeds(g, g.Lower) {
		if a.rule.partOf == nil {
			a.rule.search = a.search
			a.rule.partition(slices.Concat(a.solver.Assertions(), a.options.Assumptions))
		}
		if inside := a.rule.climb(g.term, nil, a.rule.partOf[g].boundaries, func() { a.lift(g, false) }); inside != nil && g.open() {
			a.rule.followRay(g, inside)
		}
	}
}

// liftAll maximizes every open goal within the implicant of the last query. If that query asked
// for one goal only to be better, the models that it left out say nothing about the others.
func (a *assisted) liftAll(only *goal) {
	for _, g := range a.goals {
		if g.open() {
			a.lift(g, only == nil || only == g)
		}
	}
}

// lift maximizes one goal. The query covers it if it left out no model that is better than this one.
// It reports whether the implicant has nothing better.
func (a *assisted) lift(g *goal, covered bool) bool {
	m := a.solver.Maximize(a.budget, g.term)
	a.raise(g, m.Reached, a.solver.Model)
	if covered && m.Global {
		g.cap(m.Limit)
	}
	if !m.Settled && m.Limit.IsFinite() && g.hint.Less(m.Limit) {
		g.hint = m.Limit
	}
	return m.Settled
}

// followHint bisects up to a rational optimum that the integers did not reach.
func (a *assisted) followHint(g *goal) {
	if hint := g.hint; g.Lower.Less(hint) {
		a.bisect(g, hint.Val, func() bool { return a.lift(g, true) })
		g.hint = num.NegInf()
	}
}
