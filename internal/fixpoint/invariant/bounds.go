package invariant

import (
	"slices"

	"github.com/pincer/pincer/internal/cfg"
	"github.com/pincer/pincer/internal/domains"
	"github.com/pincer/pincer/internal/domains/affine"
	"github.com/pincer/pincer/internal/solver/num"
	"github.com/pincer/pincer/internal/solver/smt"
	"github.com/pincer/pincer/internal/solver/term"
	"github.com/pincer/pincer/internal/transformers/block"
)

// bounds is a state that has, for each cell of a template, a bound on each row
// and the grid that its models span. The two are in reduced product, as each is
// computed under the other.
type bounds struct {
	*template
	delay int
	// ceilings are the bounds from which on a row counts as unbounded: those that
	// the ranges give it, or ones so large that they only echo the types.
	ceilings []num.Ext
	parts    []*cell
	// setbacks counts the queries that were too hard. The first costs the grids, the second everything.
	setbacks int
	inexact  bool
}

type cell struct {
	guard []domains.Constraint
	grid  affine.Grid // empty until a state is found in the cell
	// relations caches the constraints of the grid.
	relations []domains.Constraint
	bounds    []num.Ext
	entry     []num.Ext // the bounds of the states from outside the loop, unless those are stale
	widened   []bool
	steps     int // exact ones along a back edge
}

// maxModulus bounds the moduli worth keeping, other than powers of two. Larger
// ones are mostly accidents of the first few models, and hard on the solver.
const maxModulus = 1 << 10

func newBounds(t *template, e *block.Encoder, at cfg.Point, delay int) *bounds {
	s := &bounds{template: t, delay: delay}
	for _, row := range t.rows {
		ceiling := e.RangeOf(row.form, t.dims, at).Hi
		if len(row.form) > 1 {
			ceiling = num.Min(ceiling, num.Max(t.horizon, row.largest.Lsh(1)))
		}
		s.ceilings = append(s.ceilings, ceiling.Ext())
	}
	guards := t.cells
	if guards == nil {
		guards = [][]domains.Constraint{nil}
	}
	for _, guard := range guards {
		none := slices.Repeat([]num.Ext{num.NegInf()}, len(t.rows))
		s.parts = append(s.parts, &cell{guard: guard, bounds: none, entry: slices.Clone(none), widened: make([]bool, len(t.rows))})
	}
	return s
}

func (s *bounds) best() bool { return !s.inexact && s.setbacks == 0 }

func (s *bounds) predicate() block.Predicate {
	if s.setbacks > 1 {
		return block.Predicate{}
	}
	var cases [][]domains.Constraint
	if s.first != nil {
		cases = append(cases, s.first)
	}
	for _, c := range s.parts {
		if !c.grid.IsEmpty() {
			cases = append(cases, slices.Concat(c.guard, s.facts(c)))
		}
	}
	switch len(cases) {
	case 0:
		return block.Predicate{Facts: []domains.Constraint{domains.False()}}
	case 1:
		return block.Predicate{Facts: cases[0]}
	}
	return block.Predicate{Cases: cases}
}

func (s *bounds) facts(c *cell) []domains.Constraint {
	if c.grid.IsEmpty() {
		return []domains.Constraint{domains.False()}
	}
	facts := make([]domains.Constraint, 0, len(c.relations)+len(c.bounds))
	if s.setbacks == 0 {
		facts = append(facts, c.relations...)
	}
	for i, b := range c.bounds {
		if b.Less(s.ceilings[i]) {
			facts = append(facts, domains.AtMost(s.rows[i].form, b.Floor()))
		}
	}
	return facts
}

// span adds a point to the grid of c.
func (s *bounds) span(c *cell, point []num.Int) {
	if !c.grid.AddPoint(point) || !s.equalities {
		return
	}
	useful := func(m num.Int) bool {
		return num.I(1).Less(m) && (m.Less(num.I(maxModulus)) || s.congruences && m.OnesCount() == 1)
	}
	if s.congruences {
		c.relations = slices.DeleteFunc(c.grid.Constraints(), func(r domains.Constraint) bool {
			return r.Op == domains.Mod && (len(r.Form) == 1 || !useful(r.Modulus))
		})
	} else {
		c.relations = c.grid.Equalities()
	}
	for _, form := range s.strided {
		if offset, stride := c.grid.Stride(form); useful(stride) {
			c.relations = append(c.relations, domains.Congruent(form, offset, stride))
		}
	}
}

func (s *bounds) absorb(e edge) bool {
	if s.setbacks > 1 || s.first != nil && !e.back {
		return false
	}
	// Asking for each dimension first puts them all into the models.
	for i := range e.dims {
		e.f.Dim(e.dims[i])
	}
	grew := false
	for _, c := range s.parts {
		inside := e.also(e.f.All(c.guard, e.dims))
		switch inside.escape(block.Predicate{Facts: s.facts(c)}) {
		case smt.Unknown:
			s.setbacks++
			return true
		case smt.Sat:
			s.raise(c, inside)
			grew = true
		}
	}
	return grew
}

// raise makes c include the state of the last model, at least.
func (s *bounds) raise(c *cell, e edge) {
	point, fresh := e.point(), c.grid.IsEmpty()
	s.span(c, point)
	at := make(domains.Point, len(point))
	for i, n := range point {
		at[i] = n.Rat()
	}
	exact, exceeded := fresh || !e.back || c.steps < s.delay, false
	for i, r := range s.rows {
		if value := r.form.Eval(at).Floor(); c.bounds[i].Less(value.Ext()) && c.bounds[i].Less(s.ceilings[i]) {
			if exceeded = true; exact {
				c.bounds[i] = value.Ext()
			} else {
				c.bounds[i], c.widened[i] = r.widen(value), true
			}
		}
	}
	if !exact || !exceeded {
		return
	}
	s.maximize(c.bounds, e)
	if e.back && !fresh {
		c.steps++
	} else if fresh && !e.back {
		copy(c.entry, c.bounds)
	}
}

func (r row) widen(value num.Int) num.Ext {
	if i, _ := slices.BinarySearchFunc(r.thresholds, value, num.Int.Cmp); i < len(r.thresholds) {
		return r.thresholds[i].Ext()
	}
	return num.PosInf()
}

// maximize raises each bound to the maximum of its row on the edge: the best transformer.
func (s *bounds) maximize(limits []num.Ext, e edge) {
	var goals []goal
	var which []int
	for i, r := range s.rows {
		if limits[i].Less(s.ceilings[i]) {
			goals, which = append(goals, goal{r.form, limits[i], s.ceilings[i]}), append(which, i)
		}
	}
	if len(goals) == 0 {
		return
	}
	found, exact := e.maximize(goals)
	s.inexact = s.inexact || !exact
	for n, i := range which {
		limits[i] = found[n]
	}
}

// narrow lowers each widened bound to the most that its row gets at the entry or
// by an iteration that raises it. That bound is inductive too, since the other
// iterations keep any bound; plain narrowing would be stuck on them.
func (s *bounds) narrow(entry, latch edge, stale bool) bool {
	if s.setbacks > 1 {
		return false
	}
	shrank := false
	for _, c := range s.parts {
		if c.grid.IsEmpty() {
			continue
		}
		if stale && s.first == nil {
			c.entry = slices.Repeat([]num.Ext{num.NegInf()}, len(s.rows))
			s.maximize(c.entry, entry.also(entry.f.All(c.guard, entry.dims)))
		}
		inside := latch.also(latch.f.All(c.guard, latch.dims))
		for i, r := range s.rows {
			ceiling := c.bounds[i]
			if s.ceilings[i].Less(ceiling) {
				ceiling = s.ceilings[i]
			}
			if !r.wanted || !c.widened[i] && !stale || !c.entry[i].Less(ceiling) {
				continue
			}
			found, _ := inside.also(s.raises(c, r.form, latch)).maximize([]goal{{r.form, c.entry[i], ceiling}})
			if found[0].Less(ceiling) && found[0].IsFinite() {
				c.bounds[i], shrank = found[0], true
			}
		}
	}
	return shrank
}

// raises returns that an iteration raises a form, or comes from outside the cell.
func (s *bounds) raises(c *cell, form domains.Form, latch edge) term.Term {
	f := latch.f
	cases := []term.Term{f.Store.Gt(f.Form(form, latch.dims), f.Form(form, s.dims)), f.Store.Not(f.All(c.guard, s.dims))}
	if s.first != nil {
		cases = append(cases, f.All(s.first, s.dims))
	}
	return f.Store.Or(cases...)
}
