// Package post applies the best transformers of block formulas to the analysis' states.
package post

import (
	"slices"

	"github.com/pincer/pincer/internal/cfg"
	"github.com/pincer/pincer/internal/domains"
	"github.com/pincer/pincer/internal/domains/tcm"
	"github.com/pincer/pincer/internal/solver/budget"
	"github.com/pincer/pincer/internal/solver/num"
	"github.com/pincer/pincer/internal/solver/smt"
	"github.com/pincer/pincer/internal/solver/term"
	"github.com/pincer/pincer/internal/transformers"
	"github.com/pincer/pincer/internal/transformers/alpha"
	"github.com/pincer/pincer/internal/transformers/block"
	"github.com/pincer/pincer/internal/tuning"
)

// A Transformer says how to compute α.
type Transformer struct {
	Alpha      alpha.Options
	Budget     *budget.Budget
	QuerySteps int64
	// Limit is the number of values that a formula defines.
	Limit int
	// Unwrapped is that of a [block.Query].
	Unwrapped int
}

// An Edge is a set of paths into a cut point.
type Edge struct {
	Transformer
	Formula *block.Formula
	// Given says that one of the paths is taken.
	Given []term.Term
	// Dims are the state's dimensions as the paths deliver them.
	Dims []block.Dim
	// Width, unless it is 0, says that they matter only modulo 2^Width.
	Width int
	// Back is set if the paths start at the cut point itself, so that what they deliver is widened.
	Back bool
}

// To returns the paths to a point, sliced to some dimensions.
func (t Transformer) To(e *block.Encoder, at cfg.Point, dims []block.Dim) Edge {
	f := e.Slice(block.Query{Points: []cfg.Point{at}, Values: block.ValuesOf(dims), Limit: t.Limit, Unwrapped: t.Unwrapped}).Encode(block.Linear)
	return Edge{Transformer: t, Formula: f, Given: []term.Term{f.Store.And(f.Reach(at), f.BaseCases(dims))}, Dims: dims}
}

// Where returns the part of the edge on which a condition holds.
func (e Edge) Where(condition term.Term) Edge {
	e.Given = append(slices.Clip(e.Given), condition)
	return e
}

func (e Edge) problem(steps int64) *transformers.Problem {
	p := &transformers.Problem{Store: e.Formula.Store, Formula: e.Given, Budget: e.Budget.Sub(steps)}
	for _, d := range e.Dims {
		p.Dims = append(p.Dims, e.Formula.Residue(d, e.Width))
	}
	// The background has grown with the dimensions.
	p.Solver, p.Asserted = e.Formula.Backend(), e.Formula.Background
	return p
}

// Keeps reports whether the solver shows that all the edge delivers lies in s.
func (e Edge) Keeps(s domains.Partition) bool {
	outside := e.Formula.Store.Not(e.Formula.Relation(block.Relation{Dims: e.Dims, Predicate: s.Predicate()}))
	return e.Formula.Check(e.Budget.Sub(e.QuerySteps), e.Where(outside).Given...) == smt.Unsat
}

// Step returns s grown by some of what the edge delivers, or false if s has all of that.
func (e Edge) Step(s domains.Partition) (next domains.Partition, grew bool) {
	if s.First != nil && !e.Back {
		return s, false
	}
	s.Cells = slices.Clone(s.Cells)
	for i, c := range s.Cells {
		raised, changed, exact := e.Where(e.Formula.All(c.Guard, e.Dims)).raise(c)
		if !changed {
			continue
		}
		if c.Value.IsBottom() && !e.Back {
			s.Cells[i].Entry = raised.Value
		}
		s.Cells[i].Product, s.Inexact, grew = raised, s.Inexact || !exact, true
	}
	return s, grew
}

// Image returns s joined with all that the edge delivers. It means nothing once the budget is spent.
func (e Edge) Image(s domains.Partition) (next domains.Partition, grew bool) {
	for more := true; more && e.Budget.Spend(1); grew = grew || more {
		s, more = e.Step(s)
	}
	return s, grew
}

// byModels reports whether v grows by one model at a time, which lets other domains share the models.
func (e Edge) byModels(v domains.Value) bool {
	_, pointwise := v.(domains.Element)
	return pointwise && e.Alpha.Method.IsFromBelow()
}

// raise grows a cell, and reports whether it did, and whether by no more than α.
func (e Edge) raise(c domains.Cell) (next domains.Product, grew, exact bool) {
	if e.byModels(c.Value) {
		p := e.problem(e.QuerySteps)
		switch status := p.Escape(c.Facts()...); {
		case status == smt.Unsat:
			return c.Product, false, true
		case status == smt.Sat:
			// Widening asks only which bounds grow, and one model shows some of those.
			if next, exact = c.Include(p.Point(p.Solver.Model())), true; next.Value != c.Value && (!e.Back || !c.Extrapolates()) {
				next.Value, exact = e.abstract(next.Value)
			}
			return next, true, exact
		case len(c.Finite) > 0:
			// Without models the other factors are lost. Their facts are also what makes queries hard.
			return domains.Product{Value: c.Value}, true, false
		case e.Alpha.Method == alpha.Auto:
			e.Alpha.Method = alpha.Fallback
		}
	}
	next.Value, exact = e.abstract(c.Value)
	return next, !next.Value.Leq(c.Value), exact
}

// abstract returns α of the edge joined with lower, or more; and whether it is known to be no more.
func (e Edge) abstract(lower domains.Value) (domains.Value, bool) {
	steps := tuning.AlphaQueries * e.QuerySteps
	if !e.byModels(lower) {
		steps = min(steps, e.Budget.Left()/tuning.AlphaShare)
	}
	e.Alpha.Lower, e.Alpha.Rough = lower, true
	result := alpha.Compute(e.problem(steps), lower.Top(), e.Alpha)
	return e.Alpha.Round(result.Upper), result.Met
}

// Maximize returns for each row an upper bound on the edge. That is −∞ if it has no
// path, and +∞ from the row's ceiling on.
func (e Edge) Maximize(rows []tcm.Row) []num.Ext {
	found, _ := e.abstract(tcm.WithHints(domains.Integers(len(e.Dims)), rows).Bottom())
	bounds := make([]num.Ext, len(rows))
	for i, row := range rows {
		bounds[i] = found.(*tcm.Value).Max(row.Form)
	}
	return bounds
}

// Bound returns an upper bound of each form over dims at a point, which is −∞ if no run gets there.
func (t Transformer) Bound(e *block.Encoder, at cfg.Point, dims []block.Dim, forms []domains.Form) []num.Ext {
	used := domains.Support(forms...)
	rows := make([]tcm.Row, len(forms))
	for i, form := range forms {
		rows[i].Form = form.Rename(func(d int) int { return slices.Index(used, d) })
		rows[i].Ceiling = e.RangeOf(form, dims, at).Hi.Ext()
	}
	bounds := slices.Repeat([]num.Ext{num.PosInf()}, len(rows))
	if len(rows) > 0 && !t.Budget.Exhausted() {
		bounds = t.To(e, at, domains.Select(dims, used)).Maximize(rows)
	}
	for i, row := range rows {
		bounds[i] = domains.MinExt(bounds[i], row.Ceiling)
	}
	return bounds
}
