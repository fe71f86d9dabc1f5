package pdr

import (
	"slices"

	"github.com/pincer/pincer/internal/cfg"
	"github.com/pincer/pincer/internal/domains"
	"github.com/pincer/pincer/internal/solver/budget"
	"github.com/pincer/pincer/internal/solver/num"
	"github.com/pincer/pincer/internal/solver/smt"
	"github.com/pincer/pincer/internal/solver/term"
	"github.com/pincer/pincer/internal/transformers/block"
	"github.com/pincer/pincer/internal/transformers/linear"
	"github.com/pincer/pincer/internal/tuning"
)

// A system is the formula of a check, and of the ways into the loops that it depends on.
type system struct {
	e      *block.Encoder
	f      *block.Formula
	budget *budget.Budget
	// Each place where a path may end has a solver, which never has to take that back. Solver was asked last.
	solvers map[term.Term]*smt.Solver
	solver  *smt.Solver
	failure []term.Term
	heads   []*head // in program order
	// dims are the values that cubes speak of. The state at a head is those that are available there.
	dims []block.Dim
}

type head struct {
	loop      *cfg.Loop
	at        cfg.Point
	passed    term.Term      // true on the paths that lead through the head
	context   term.Term      // that a run gets there
	reach     [2]term.Term   // of the entry and of the latch
	delivered [2][]block.Dim // by those
}

func newSystem(b *budget.Budget, e *block.Encoder, check cfg.Value, limit int) *system {
	slice, loops := closedSlice(e, check, limit)
	f := slice.Encode(block.Linear)
	s := &system{e: e, f: f, budget: b, solvers: map[term.Term]*smt.Solver{}, failure: f.Failure(check)}
	for _, v := range f.Members() {
		if f.Leaf(v) != term.None {
			s.dims = append(s.dims, block.Dim{Value: v})
		}
	}
	for _, loop := range loops {
		h := &head{loop: loop, at: e.F.AfterPhis(loop.Head), passed: f.Hypothesis(loop)}
		h.context = f.Reach(h.at)
		for i, pred := range loop.Head.Preds {
			h.reach[i], h.delivered[i] = f.Reach(pred.Finish()), block.Across(e.F, s.dims, loop.Head, i)
		}
		s.heads = append(s.heads, h)
	}
	b.Spend(tuning.PDRValueSteps * int64(len(f.Values)*(2+len(loops))))
	return s
}

// closedSlice returns a slice for the check that has the operands of its loops' phis, and those loops.
func closedSlice(e *block.Encoder, check cfg.Value, limit int) (*block.Slice, []*cfg.Loop) {
	q := block.Query{Points: []cfg.Point{e.F.Before(check)}, Values: []cfg.Value{e.F.At(check).Args[0]}, Path: true, Carried: true, Flags: true, Limit: limit}
	for _, loop := range e.Slice(q).Loops() {
		if len(q.Open) < tuning.PDRHeads {
			q.Open, q.Points = append(q.Open, loop), append(q.Points, loop.Entry().Finish(), loop.Latch().Finish())
		}
	}
	slices.SortFunc(q.Open, func(a, b *cfg.Loop) int { return a.Head.Index - b.Head.Index })
	return e.Slice(q), q.Open
}

func (s *system) solverOf(reach term.Term) *smt.Solver {
	if s.solver = s.solvers[reach]; s.solver == nil {
		s.solver = smt.New(s.f.Store)
		s.solver.Assert(s.f.Store.And(append(slices.Clip(s.f.Background), reach)...))
		s.solvers[reach] = s.solver
	}
	return s.solver
}

// into returns that a run gets to h by its entry (0) or its latch (1), and then that it meets each constraint of c.
func (s *system) into(h *head, pred int, c cube) []term.Term {
	terms := []term.Term{h.reach[pred]}
	for _, constraint := range c {
		terms = append(terms, s.f.Constraint(constraint, h.delivered[pred]))
	}
	return slices.Clip(terms)
}

// outside returns that a path which leads through h is not in c there.
func (s *system) outside(h *head, c cube) term.Term {
	return s.f.Store.Not(s.f.Store.And(h.passed, s.f.All(c, s.dims)))
}

// origin returns the last head on the path that the last model takes to make the terms true,
// and states there that can take that path too. The head is nil if the path has none.
func (s *system) origin(terms []term.Term) (*head, cube) {
	path := linear.NewImplicant(s.f.Store, s.solver.Model(), nil)
	for _, t := range terms {
		path.Justify(t)
	}
	for _, h := range slices.Backward(s.heads) {
		if path.Needs(h.passed) {
			return h, s.precondition(h.at, h.context, terms, s.solver.Model())
		}
	}
	return nil, nil
}

// precondition returns the states at a point that can take a model's path, given that a run gets there.
func (s *system) precondition(at cfg.Point, context term.Term, terms []term.Term, model *term.Model) (c cube) {
	f := s.f
	s.budget.Spend(tuning.PDRValueSteps * int64(len(f.Values)))
	numbers := make([]term.Term, len(s.dims))
	for i, d := range s.dims {
		numbers[i] = f.Dim(d)
	}
	path := linear.NewImplicant(f.Store, model, numbers)
	path.Residues = tuning.PDRModulus
	for i, d := range s.dims {
		if s.e.F.Available(d.Value, at) {
			path.Bind(f.Leaf(d.Value), i)
			for k, r := s.e.Ranges.Of(d.Value).Hi, s.e.Ranges.Of(d.Value); f.IsFlag(d.Value) && r.Lo.Less(k); k = k.Sub(num.I(1)) {
				path.BindAtLeast(f.AtLeast(d.Value, k), i, k)
			}
		}
	}
	// What leads to the head holds of all its states, and would only clutter the cube.
	path.Skip(context)
	for _, t := range slices.Concat(terms, f.Background) {
		path.Justify(t)
	}
	for _, row := range path.Project(s.budget, len(s.dims)) {
		if row.Op == domains.Mod {
			c = append(c, row)
		}
		for _, side := range row.Inequalities() {
			if side.Const.Less(s.e.RangeOf(side.Form, s.dims, at).Hi) {
				c = append(c, side)
			}
		}
	}
	return c
}
