package invariant

import (
	"slices"

	"github.com/pincer/pincer/internal/cfg"
	"github.com/pincer/pincer/internal/domains"
	"github.com/pincer/pincer/internal/solver/budget"
	"github.com/pincer/pincer/internal/solver/num"
	"github.com/pincer/pincer/internal/solver/num/interval"
	"github.com/pincer/pincer/internal/solver/smt"
	"github.com/pincer/pincer/internal/solver/term"
	"github.com/pincer/pincer/internal/transformers/block"
)

// An Invariant is a relation that holds at a loop's head.
type Invariant struct {
	Loop *cfg.Loop
	block.Relation
	// Best is set if all transformers on the way are known to have been the best ones.
	Best bool
}

// A head is a loop whose invariant is being sought.
type head struct {
	state
	loop       *cfg.Loop
	dims       []block.Dim
	reach      [2]term.Term   // of the entry and of the latch
	delivered  [2][]block.Dim // by those
	hypothesis term.Term
}

// A nest is an outermost loop with those inside it.
type nest struct {
	f        *block.Formula
	budget   *budget.Budget
	patience int64
	heads    []*head
}

// maxNest is the number of loops that are solved together. Each query about a
// nest carries all of its heads, so the cost of a larger one would be quadratic.
const maxNest = 8

// Solve returns invariants of a loop and those inside it. The focus holds the
// values that open checks depend on. It returns fewer if the budget runs out.
func Solve(b *budget.Budget, e *block.Encoder, outermost *cfg.Loop, focus []cfg.Value, s Strategy) []Invariant {
	loops := e.F.Nest(outermost)
	if len(loops) <= maxNest {
		return solveTogether(b, e, loops, focus, s)
	}
	// The inner loops go first. Their invariants relate to what they start from, so the outer one can use them.
	known := e.Invariants
	e.Invariants = slices.Clone(known)
	defer func() { e.Invariants = known }()
	var all []Invariant
	for _, inner := range loops {
		if inner.Parent != outermost || b.Exhausted() {
			continue
		}
		for _, found := range Solve(b.Sub(b.Left()/2), e, inner, focus, s) {
			all = append(all, found)
			e.Invariants[found.Loop.Index] = append(slices.Clip(e.Invariants[found.Loop.Index]), found.Relation)
		}
	}
	return append(all, solveTogether(b, e, loops[:1], focus, s)...)
}

// solveTogether solves the first of the loops with the others, which lie inside it.
func solveTogether(b *budget.Budget, e *block.Encoder, loops []*cfg.Loop, focus []cfg.Value, s Strategy) []Invariant {
	n := &nest{budget: b, patience: s.patience()}
	query := block.Query{Limit: s.Limit, Open: loops}
	var later []cfg.Value
	novel := s.Level < Split // or else some template has what the level is for
	for _, loop := range loops {
		if !e.Ranges.Reaches(e.F.AfterPhis(loop.Head)) {
			continue
		}
		t := planLoop(e, loop, focus, s, measureSteps(b, e, loop, focus, s))
		if t == nil {
			continue
		}
		novel = novel || t.cells != nil || slices.ContainsFunc(t.dims, block.Dim.IsProduct)
		h := &head{loop: loop, dims: t.dims, state: newState(e, t, e.F.AfterPhis(loop.Head), s)}
		for i, pred := range loop.Head.Preds {
			h.delivered[i] = block.Across(e.F, t.dims, loop.Head, i)
			query.Points = append(query.Points, pred.Finish())
			later = append(later, block.ValuesOf(h.delivered[i])...)
		}
		query.Values = append(query.Values, block.ValuesOf(t.dims)...)
		n.heads = append(n.heads, h)
	}
	if len(n.heads) == 0 || !novel {
		return nil
	}
	query.Values = append(query.Values, later...)
	query.Limit += len(query.Values)
	n.f = e.Slice(query).Encode(block.Linear)
	for _, h := range n.heads {
		for i, pred := range h.loop.Head.Preds {
			h.reach[i] = n.f.Reach(pred.Finish())
		}
		n.suppose(h)
	}
	return n.solve(s)
}

func newState(e *block.Encoder, t *template, at cfg.Point, s Strategy) state {
	if s.ownTemplates() {
		return newBounds(t, e, at, s.delay())
	}
	return newLattice(t, s)
}

func (n *nest) solve(s Strategy) []Invariant {
	if !n.ascend() {
		return nil
	}
	found := n.invariants()
	shrank := false
	for range s.delay() {
		if !n.descend(shrank) {
			break
		}
		shrank = true
	}
	if shrank && n.inductive() {
		return n.invariants()
	}
	return found
}

func (n *nest) invariants() []Invariant {
	var found []Invariant
	for _, h := range n.heads {
		found = append(found, Invariant{h.loop, block.Relation{Dims: h.dims, Predicate: h.predicate()}, h.best()})
	}
	return found
}

// suppose makes the head's state the invariant that the formula goes by.
func (n *nest) suppose(h *head) {
	h.hypothesis = n.f.Store.Implies(n.f.Hypothesis(h.loop), n.f.Relation(block.Relation{Dims: h.dims, Predicate: h.predicate()}))
}

// edge returns the paths into h from its entry (0) or its latch (1).
func (n *nest) edge(h *head, pred int) edge {
	e := edge{f: n.f, budget: n.budget, patience: n.patience, given: []term.Term{h.reach[pred]}, dims: h.delivered[pred], back: pred == 1}
	for _, other := range n.heads {
		if other.loop.Head.Index <= h.loop.Head.Preds[pred].Index {
			e.given = append(e.given, other.hypothesis)
		}
	}
	return e
}

// ascend grows the states until they are inductive, and reports whether the
// budget sufficed. It takes the edges in program order, so an inner loop is
// stable before the outer one's latch is taken.
func (n *nest) ascend() bool {
	type way struct {
		h    *head
		pred int
	}
	var ways []way
	for _, h := range n.heads {
		ways = append(ways, way{h, 0}, way{h, 1})
	}
	source := func(w way) int { return w.h.loop.Head.Preds[w.pred].Index }
	slices.SortFunc(ways, func(a, b way) int { return source(a) - source(b) })
	// A predicate may get stronger in one respect as its state grows, so only a
	// whole round without growth shows that the states are inductive.
	for i, quiet := 0, 0; quiet < len(ways); i = (i + 1) % len(ways) {
		w := ways[i]
		for quiet++; w.h.absorb(n.edge(w.h, w.pred)); quiet = 1 {
			if !n.budget.Spend(1) {
				return false
			}
			n.suppose(w.h)
		}
	}
	return !n.budget.Exhausted()
}

// descend narrows each state once, and reports whether any shrank.
func (n *nest) descend(again bool) bool {
	shrank := false
	for _, h := range n.heads {
		// The entry of an inner loop has grown with the outer loops.
		stale := h != n.heads[0]
		if (!again || shrank || !stale) && h.narrow(n.edge(h, 0), n.edge(h, 1), stale) {
			n.suppose(h)
			shrank = true
		}
	}
	return shrank
}

// inductive is the last check: no edge leaves the states.
func (n *nest) inductive() bool {
	for _, h := range n.heads {
		for pred := range h.reach {
			if n.edge(h, pred).escape(h.predicate()) != smt.Unsat {
				return false
			}
		}
	}
	return true
}

// measureSteps returns how much one iteration adds to each phi in the focus.
// That is worth asking where inner loops or conditions hide it from the shapes.
func measureSteps(b *budget.Budget, e *block.Encoder, loop *cfg.Loop, focus []cfg.Value, s Strategy) map[cfg.Value]interval.Interval {
	var phis []cfg.Value
	for _, phi := range e.F.Phis(loop.Head) {
		if s.Level == Wide && len(phis) < maxPhis && slices.Contains(focus, phi) {
			phis = append(phis, phi)
		}
	}
	if len(phis) == 0 {
		return nil
	}
	dims := block.Dims(phis)
	dims = append(dims, block.Across(e.F, dims, loop.Head, 1)...)
	latch := loop.Latch().Finish()
	f := e.Slice(block.Query{Points: []cfg.Point{latch}, Values: block.ValuesOf(dims), Limit: s.Limit}).Encode(block.Linear)
	var goals []goal
	for i := range phis {
		step := domains.Var(len(phis) + i).Sub(domains.Var(i))
		goals = append(goals, goal{step.Neg(), num.NegInf(), num.Pow2(30).Ext()}, goal{step, num.NegInf(), num.Pow2(30).Ext()})
	}
	found, _ := edge{f: f, budget: b, patience: queryLimit, given: []term.Term{f.Reach(latch)}, dims: dims}.maximize(goals)
	finite := func(x num.Ext) num.Int {
		if !x.IsFinite() {
			return unbounded()
		}
		return x.Floor()
	}
	steps := map[cfg.Value]interval.Interval{}
	for i, phi := range phis {
		steps[phi] = interval.Interval{Lo: finite(found[2*i]).Neg(), Hi: finite(found[2*i+1])}
	}
	return steps
}
