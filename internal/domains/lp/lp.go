// Package lp answers questions about a conjunction of constraints by linear programming over the
// rationals. When the meter of the space runs out, it answers as for a larger set.
package lp

import (
	"slices"

	"github.com/pincer/pincer/internal/domains"
	"github.com/pincer/pincer/internal/solver/num"
	"github.com/pincer/pincer/internal/solver/sat"
	"github.com/pincer/pincer/internal/solver/simplex"
)

// System is a fixed conjunction. Each question starts from the vertex at which the last one ended.
type System struct {
	space    domains.Space
	solver   *simplex.Solver
	unknowns map[int]simplex.Var    // by dimension
	forms    map[string]simplex.Var // by key, for forms with several terms and a positive first one
	status   sat.Status
}

// New returns the system of the equalities and inequalities among cs.
func New(space domains.Space, cs []domains.Constraint) *System {
	s := &System{space: space, solver: simplex.New(), unknowns: map[int]simplex.Var{}, forms: map[string]simplex.Var{}}
	// The bounds get a level, since outside any the simplex would take a fixed variable out of play.
	s.solver.Push()
	s.status = sat.Unsat
	if !slices.ContainsFunc(cs, func(c domains.Constraint) bool { return !s.assert(s.bounds(c)) }) {
		s.status = s.solver.Check(space.Meter)
	}
	return s
}

// bound is one side of a constraint, as the simplex takes it.
type bound struct {
	v     simplex.Var // None for a bound that cannot hold
	side  simplex.Side
	value simplex.Value
}

func (b bound) negated() bound {
	b.side = b.side.Opposite()
	switch {
	case !b.value.Eps.IsZero():
		b.value.Eps = num.Rat{}
	case b.side == simplex.Upper:
		b.value.Eps = num.R(-1)
	default:
		b.value.Eps = num.R(1)
	}
	return b
}

func (s *System) bounds(c domains.Constraint) []bound {
	switch {
	case c.IsFalse():
		return []bound{{v: simplex.None}}
	case c.Op == domains.Mod || len(c.Form) == 0:
		return nil
	}
	form, limit := c.Bound()
	v, side := s.variable(form)
	if side == simplex.Lower {
		limit = limit.Neg()
	}
	b := bound{v, side, simplex.Value{Real: limit.Val, Eps: limit.Eps}}
	if c.Op == domains.EQ {
		return []bound{b, {v, side.Opposite(), b.value}}
	}
	return []bound{b}
}

func (s *System) assert(bounds []bound) bool {
	return !slices.ContainsFunc(bounds, func(b bound) bool {
		return b.v == simplex.None || !s.solver.Assert(b.v, b.side, &b.value, 0)
	})
}

// variable returns the variable of a primitive form and Upper, or that of its negation and Lower.
func (s *System) variable(f domains.Form) (simplex.Var, simplex.Side) {
	s.space.Meter.Spend(int64(4 + 2*len(f)))
	side := simplex.Upper
	if f[0].Coef.Sign() < 0 {
		side = simplex.Lower
	}
	if len(f) == 1 {
		return s.unknown(f[0].Dim), side
	}
	if side == simplex.Lower {
		f = f.Neg()
	}
	key := f.Key()
	v, ok := s.forms[key]
	if !ok {
		terms := make([]simplex.Term, len(f))
		for i, t := range f {
			terms[i] = simplex.Term{Coef: t.Coef, Var: s.unknown(t.Dim)}
		}
		v = s.solver.AddForm(terms)
		s.forms[key] = v
	}
	return v, side
}

func (s *System) unknown(d int) simplex.Var {
	v, ok := s.unknowns[d]
	if !ok {
		v = s.solver.AddUnknown(false)
		s.unknowns[d] = v
	}
	return v
}

// Feasible reports whether the system may have a solution.
func (s *System) Feasible() bool { return s.status != sat.Unsat }

// Max returns the supremum of f, with a negative infinitesimal part if no solution attains it.
func (s *System) Max(f domains.Form) num.Ext {
	switch {
	case s.status == sat.Unsat:
		return num.NegInf()
	case len(f) == 0:
		return num.Ext{}
	}
	f, scale := f.Primitive()
	v, side := s.variable(f)
	best := num.PosInf()
	if side == simplex.Lower {
		best, scale = num.NegInf(), scale.Neg()
	}
	if s.status == sat.Sat && s.solver.Optimize(s.space.Meter, v, side) == simplex.Optimal {
		best = s.solver.Value(v).Ext()
	} else if stated := s.solver.Asserted(v, side); stated != 0 {
		_, _, value := s.solver.Describe(stated)
		best = value.Ext()
	}
	return best.Scale(scale.Rat())
}

// Explicit returns cs, the constraints of a feasible system, with each inequality that all
// solutions meet as an equality written as one.
func (s *System) Explicit(cs []domains.Constraint) []domains.Constraint {
	cs = slices.Clone(cs)
	for i, c := range cs {
		if c.Op != domains.LE || s.status != sat.Sat {
			continue
		}
		b := s.bounds(c)[0]
		if s.solver.Value(b.v).Cmp(&b.value) == 0 && s.Max(c.Form.Neg()).Neg().Eq(c.Const.Ext()) {
			cs[i].Op = domains.EQ
		}
	}
	return cs
}

// Irredundant returns cs without constraints that the rest imply. Of those that imply each other
// it keeps the earliest.
func Irredundant(space domains.Space, cs []domains.Constraint) []domains.Constraint {
	if cs = outsideBox(cs); len(cs) < 2 {
		return cs
	}
	p := pruner{System: New(space, nil), needed: make([][]bound, len(cs))}
	for i, c := range cs {
		p.needed[i] = p.bounds(c)
	}
	p.prune(0, len(cs))
	var kept []domains.Constraint
	for i, c := range cs {
		if p.needed[i] != nil || c.Op == domains.Mod {
			kept = append(kept, c)
		}
	}
	return kept
}

// outsideBox returns cs without the inequalities that follow from the bounds of single dimensions
// among them. In an octagon those are most, and they need no simplex.
func outsideBox(cs []domains.Constraint) []domains.Constraint {
	type direction struct{ dim, sign int }
	box := map[direction]num.Ext{}
	for _, whole := range cs {
		for _, c := range whole.Inequalities() {
			if len(c.Form) == 1 {
				_, box[direction{c.Form[0].Dim, c.Form[0].Coef.Sign()}] = c.Bound()
			}
		}
	}
	maxOf := func(f domains.Form) (sum num.Ext) {
		for _, t := range f {
			bound, ok := box[direction{t.Dim, t.Coef.Sign()}]
			if !ok {
				return num.PosInf()
			}
			sum = sum.Add(bound.Scale(t.Coef.Abs().Rat()))
		}
		return sum
	}
	return slices.DeleteFunc(slices.Clone(cs), func(c domains.Constraint) bool { return len(c.Form) > 1 && domains.Satisfies(maxOf, c) })
}

type pruner struct {
	*System
	needed [][]bound // by constraint; nil once it is found redundant
}

// prune tests the constraints from..to, last first, while all others are asserted. Halving the
// range takes n·log n assertions in place of n².
func (p *pruner) prune(from, to int) {
	if to-from == 1 {
		if !slices.ContainsFunc(p.needed[from], p.canFail) {
			p.needed[from] = nil
		}
		return
	}
	middle := (from + to) / 2
	for _, half := range [2][4]int{{from, middle, middle, to}, {middle, to, from, middle}} {
		level := p.solver.Level()
		p.solver.Push()
		if p.assert(slices.Concat(p.needed[half[0]:half[1]]...)) {
			p.prune(half[2], half[3])
		}
		p.solver.PopTo(level)
	}
}

func (p *pruner) canFail(b bound) bool {
	if b.v == simplex.None {
		return true
	}
	level := p.solver.Level()
	p.solver.Push()
	defer p.solver.PopTo(level)
	return p.assert([]bound{b.negated()}) && p.solver.Check(p.space.Meter) != sat.Unsat
}
