package optimize

import (
	"slices"

	"github.com/pincer/pincer/internal/solver/num"
	"github.com/pincer/pincer/internal/solver/smt"
	"github.com/pincer/pincer/internal/solver/term"
)

// blackBox is SYMBA without help from inside the solver.
//
// The paper's rule for unbounded objectives holds for closed constraints over the reals. A strict
// constraint or the integers can take away the boundary point that it looks for, so here a further
// query confirms the ray, and where there is none, other queries find the missing boundary.
type blackBox struct {
	*search
	partOf  map[*goal]*part
	shadows term.Map[term.Term]
}

// absorb raises every goal by the oracle's model.
func (x *blackBox) absorb() {
	m := x.oracle.Model()
	for _, g := range x.goals {
		x.raise(g, m.Eval(g.term).Ext(), func() *term.Model { return m })
	}
}

func (x *blackBox) push() {
	if x.improvable() {
		x.absorb()
	}
}

// pursue takes a better model, and follows better ones on ever more boundaries from there.
func (x *blackBox) pursue(g *goal) {
	if !x.exceeds(g, g.Lower) {
		return
	}
	x.absorb()
	if inside := x.climb(g.term, nil, x.partOf[g].boundaries, x.absorb); inside != nil && g.open() {
		x.leaveCell(g, inside)
	}
}

// climb starts at the oracle's model. While it can, it moves to a model of base with a greater t that
// lies on all the same boundaries and one more, and calls moved. If t can still grow on those
// boundaries without meeting another, it returns such a model.
func (x *blackBox) climb(t term.Term, base, boundaries []term.Term, moved func()) (inside *term.Model) {
	for m := x.oracle.Model(); ; m = x.oracle.Model() {
		query := slices.Clone(base)
		var outside []term.Term
		for _, b := range boundaries {
			if m.Holds(b) {
				query = append(query, b)
			} else {
				outside = append(outside, b)
			}
		}
		x.budget.Spend(int64(4 * len(boundaries)))
		query = append(query, x.store.Exceeds(t, m.Eval(t).Ext()))
		if x.check(query...) != smt.Sat {
			return nil
		}
		moved()
		inside = x.oracle.Model()
		if slices.ContainsFunc(outside, inside.Holds) {
			continue
		}
		if x.check(append(query, x.store.Or(outside...))...) != smt.Sat {
			return inside
		}
		moved()
	}
}

// leaveCell deals with a model from which a goal grows without meeting a boundary.
func (x *blackBox) leaveCell(g *goal, m *term.Model) {
	if x.followRay(g, m) {
		return
	}
	if !g.isInt {
		x.approachBoundary(g, m)
	}
	if !x.partOf[g].hasInts {
		return
	}
	for step := num.R(1); g.open() && !x.stopped; step = step.Mul(step).Add(num.R(15)) {
		top := g.Lower.Val.Add(step)
		if !x.exceeds(g, top.Ext()) {
			x.bisect(g, top, func() bool {
				x.absorb()
				return false
			})
			return
		}
		x.absorb()
		x.followRay(g, x.oracle.Model())
	}
}

// followRay asks for a direction in which a goal grows and no atom ever changes its value in m.
// Every goal that grows in that direction is unbounded.
func (x *blackBox) followRay(g *goal, m *term.Model) bool {
	p := x.partOf[g]
	cone, _ := x.cell(p, m, true)
	if x.check(append(cone, x.store.Exceeds(x.shadow(g.term), num.Ext{}))...) != smt.Sat {
		return false
	}
	direction := x.oracle.Model()
	for _, other := range x.goals {
		if x.partOf[other] == p && direction.Eval(x.shadow(other.term)).Sign() > 0 {
			x.raise(other, num.PosInf(), func() *term.Model { return m })
		}
	}
	return true
}

// approachBoundary maximizes a goal over the closure of m's cell, with the integers fixed. The models
// in the cell come arbitrarily close to that value.
func (x *blackBox) approachBoundary(g *goal, m *term.Model) {
	closure, boundaries := x.cell(x.partOf[g], m, false)
	gain, best := x.shadow(g.term), num.Rat{}
	moved := func() { best = x.oracle.Model().Eval(gain) }
	for x.check(append(closure, x.store.Exceeds(gain, best.Ext()))...) == smt.Sat {
		moved()
		x.climb(gain, closure, boundaries, moved)
	}
	if best.Sign() > 0 {
		x.raise(g, num.Ext{Val: m.Eval(g.term).Add(best), Eps: num.R(-1)}, func() *term.Model { return m })
	}
}
