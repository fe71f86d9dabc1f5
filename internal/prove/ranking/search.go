package ranking

import (
	"slices"

	"github.com/pincer/pincer/internal/cfg"
	"github.com/pincer/pincer/internal/domains"
	"github.com/pincer/pincer/internal/solver/budget"
	"github.com/pincer/pincer/internal/solver/smt"
	"github.com/pincer/pincer/internal/solver/term"
	"github.com/pincer/pincer/internal/transformers/block"
	"github.com/pincer/pincer/internal/tuning"
)

// A Method is a class of rankings to look for.
type Method uint8

// The methods.
const (
	// Plain finds linear and lexicographic rankings that use no end of a type as a bound.
	Plain Method = iota
	// Phased also finds those with such bounds, with phases, and with a function for each of some cells.
	Phased
	// Soft finds rankings together with invariants, and takes quasi-ranking functions.
	Soft
	// Hard is Soft with every constraint hard, for comparison.
	Hard
)

// A tactic is one way to make a ranking of a set of paths.
type tactic struct {
	// remote allows the rows with large constants.
	remote bool
	phases int
	// divided makes cells by the dividers from first up to limit, and exempts the last step.
	divided      bool
	first, limit int
	joint        coupling
}

// A coupling says whether and how invariants are sought along with components.
type coupling uint8

const (
	separate coupling = iota
	soft
	hard
)

func (m Method) tactics() []tactic {
	switch m {
	case Plain:
		return []tactic{{phases: 1}}
	case Soft:
		return []tactic{{phases: 1, joint: soft}}
	case Hard:
		return []tactic{{phases: 1, joint: hard}}
	}
	return []tactic{
		{phases: 3}, {phases: 1, divided: true}, {phases: 1, divided: true, limit: 1},
		{phases: 1, remote: true}, {phases: 1, divided: true, remote: true},
		{phases: 4, divided: true}, {phases: 1, divided: true, first: 1, limit: 2},
		{phases: 2, divided: true, limit: 2}, {phases: 2, divided: true, limit: tuning.RankCells},
	}
}

// A search holds the formulas of a system, and the paths that they have given so far.
type search struct {
	System
	budget         *budget.Budget
	formulas       map[*Step]*block.Formula
	paths, entries []path
}

// Find returns a ranking of the system, or nil. Its supports are inductive.
func (s System) Find(b *budget.Budget, m Method) *Ranking {
	z := &search{System: s, formulas: map[*Step]*block.Formula{}}
	for _, t := range m.tactics() {
		if t.divided && len(s.Places) > 1 {
			continue
		}
		z.budget = b.Sub(b.Left() / 2)
		if r := z.refine(t); r != nil {
			return r
		}
	}
	return nil
}

// refine alternates between making a ranking and finding a path that it fails on.
func (z *search) refine(t tactic) *Ranking {
	if t.joint != separate && z.Entry != nil && z.probe(z.Entry, func(*block.Formula) term.Term { return term.False }) == smt.Unknown {
		return nil
	}
	for len(z.paths)+len(z.entries) <= tuning.RankPaths {
		r := z.synthesize(t)
		if r == nil {
			return nil
		}
		switch z.verify(r) {
		case smt.Unsat:
			return r
		case smt.Unknown:
			return nil
		}
	}
	return nil
}

func (z *search) synthesize(t tactic) *Ranking {
	y := &synthesis{budget: z.budget, places: z.Places, points: smt.New(term.NewStore())}
	for place := range z.Places {
		y.Cells = append(y.Cells, Cell{Place: place})
	}
	usable := func(paths []path) []path {
		paths = slices.Clone(paths)
		for i := range paths {
			if !t.remote {
				paths[i].rows = slices.DeleteFunc(slices.Clone(paths[i].rows), isRemote)
			}
		}
		return paths
	}
	y.all, y.entries = usable(z.paths), usable(z.entries)
	if t.divided && len(y.all) > 0 {
		var dividers []domains.Constraint
		if t.limit > 0 {
			if dividers = y.dividers(y.all); len(dividers) <= t.first {
				return nil
			}
		}
		y.divide(y.all, dividers[t.first:min(t.limit, len(dividers))])
	}
	if y.left = y.all; !y.run(t) {
		return nil
	}
	return &y.Ranking
}

// verify looks for a path on which the ranking or its supports fail.
func (z *search) verify(r *Ranking) smt.Status {
	if len(r.Supports) > 0 {
		holds := func(f *block.Formula) term.Term { return f.All(r.Supports, block.Dims(z.Entry.After)) }
		if status := z.probe(z.Entry, holds); status != smt.Unsat {
			return status
		}
	}
	for i := range z.Steps {
		step := &z.Steps[i]
		holds := func(f *block.Formula) term.Term {
			kept := f.Store.And(r.Falls(f, *step), f.All(r.Supports, block.Dims(step.After)))
			return f.Store.Implies(f.All(r.Supports, block.Dims(step.Before)), kept)
		}
		if status := z.probe(step, holds); status != smt.Unsat {
			return status
		}
	}
	return smt.Unsat
}

// probe looks for a way to take a step that breaks a condition, and records its path.
func (z *search) probe(step *Step, holds func(*block.Formula) term.Term) smt.Status {
	f := z.formulas[step]
	if f == nil {
		values := step.Values()
		f = step.E.Slice(block.Query{Points: []cfg.Point{step.At}, Values: values, Path: true, Limit: tuning.RankSlice + len(values)}).Encode(block.Linear)
		for _, v := range values {
			f.Number(v) // so that each model has it in range
		}
		z.formulas[step] = f
	}
	reach := f.Reach(step.At)
	status := f.Check(z.budget.Sub(tuning.RankQuerySteps), reach, f.Store.Not(holds(f)))
	if status == smt.Sat && step == z.Entry {
		z.entries = append(z.entries, pathOf(f, *step, reach))
	} else if status == smt.Sat {
		z.paths = append(z.paths, pathOf(f, *step, reach))
	}
	return status
}
