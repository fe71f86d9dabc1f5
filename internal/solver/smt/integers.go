package smt

import (
	"slices"

	"github.com/pincer/pincer/internal/solver/integer"
	"github.com/pincer/pincer/internal/solver/num"
	"github.com/pincer/pincer/internal/solver/sat"
	"github.com/pincer/pincer/internal/solver/simplex"
)

const (
	// quickNodes is the size of a search on the simplex as it stands, beyond one node for each
	// fractional unknown.
	quickNodes       = 12
	firstSubproblems = 12
	maxSubproblems   = 1 << 12
)

func (s *Solver) isFractional(v simplex.Var) bool { return !s.lp.Value(v).IsInt() }

// checkIntegers judges a complete assignment that is feasible over the rationals. Only the unknowns
// of its implicant have to be integers.
func (s *Solver) checkIntegers() (sat.Status, []sat.Lit) {
	s.implicant.valid, s.patches = false, s.patches[:0]
	s.budget.Spend(int64(len(s.activeColumns) / 4))
	if !slices.ContainsFunc(s.activeColumns, func(v simplex.Var) bool { return s.columns[v].integer && s.isFractional(v) }) {
		return Sat, nil
	}
	s.generalize(s.sat.IsTrue)
	search := s.quickSearch()
	s.lp.Push()
	s.lp.SkipPropagation()
	status, reasons := search.Solve()
	s.lp.PopTo(s.sat.Level())
	if status == Unknown && s.lp.Check(s.budget) == Sat {
		status, reasons = s.solveComponents()
	}
	if status == Unknown && !s.budget.Exhausted() {
		s.subproblems = min(s.subproblems+s.subproblems/2, maxSubproblems)
		s.split(search.Fractional())
	}
	return status, s.blame(reasons)
}

func (s *Solver) quickSearch() integer.Search {
	search := integer.Search{LP: s.lp, Budget: s.budget, Ints: s.implicant.ints, Nodes: quickNodes}
	for _, v := range search.Ints {
		if s.isFractional(v) {
			search.Nodes += 2
		}
	}
	return search
}

// split leaves a branch to the SAT solver, which can weigh it against the Boolean structure.
func (s *Solver) split(v simplex.Var) {
	l := s.literal(s.store.AtMost(s.columns[v].term, s.lp.Value(v).Floor().Rat()))
	s.activate(l)
	s.activate(l.Not())
}

// patch overrides the simplex's value of an unknown in the model.
type patch struct {
	column simplex.Var
	value  num.Rat
}

// solveComponents solves each connected part of the implicant that has a fractional unknown as a
// problem of its own.
func (s *Solver) solveComponents() (sat.Status, []simplex.Reason) {
	part := s.components()
	solved := map[simplex.Var]bool{}
	overall := Sat
	for _, v := range s.implicant.ints {
		if root := part.find(v); s.isFractional(v) && !solved[root] {
			solved[root] = true
			status, reasons := s.solveComponent(func(u simplex.Var) bool { return part.find(u) == root })
			if status == Unsat {
				return Unsat, reasons
			}
			if status == Unknown {
				overall = Unknown
			}
		}
	}
	return overall, nil
}

func (s *Solver) solveComponent(contains func(simplex.Var) bool) (sat.Status, []simplex.Reason) {
	var p integer.Problem
	var columns []simplex.Var
	local := map[simplex.Var]simplex.Var{}
	s.budget.Spend(int64(len(s.implicant.bounds)))
	for _, l := range s.implicant.bounds {
		column := s.nodes[l.Var()].column
		if !contains(column) {
			continue
		}
		terms := s.lp.Terms(nil, column)
		for i, t := range terms {
			if _, known := local[t.Var]; !known {
				local[t.Var], columns = p.AddUnknown(s.lp.IsInt(t.Var)), append(columns, t.Var)
			}
			terms[i].Var = local[t.Var]
		}
		side, value := s.limit(l)
		p.Add(terms, side, value, simplex.Reason(l))
	}
	result := p.Solve(s.budget, s.subproblems)
	if result.Status == Sat {
		for i, column := range columns {
			s.patches = append(s.patches, patch{column, result.Values[i]})
		}
	}
	return result.Status, result.Reasons
}

// partition is a union-find structure over columns.
type partition []simplex.Var

func (p partition) find(v simplex.Var) simplex.Var {
	for p[v] != v {
		p[v], v = p[p[v]], p[p[v]]
	}
	return v
}

func (s *Solver) components() partition {
	p := make(partition, len(s.columns))
	for v := range p {
		p[v] = simplex.Var(v)
	}
	for _, l := range s.implicant.bounds {
		column := s.nodes[l.Var()].column
		s.terms = s.lp.Terms(s.terms[:0], column)
		for _, t := range s.terms {
			p[p.find(t.Var)] = p.find(column)
		}
	}
	return p
}
