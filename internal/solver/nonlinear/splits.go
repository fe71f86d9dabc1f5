package nonlinear

import (
	"slices"

	"github.com/pincer/pincer/internal/solver/backend"
	"github.com/pincer/pincer/internal/solver/budget"
	"github.com/pincer/pincer/internal/solver/maxsmt"
	"github.com/pincer/pincer/internal/solver/num"
	"github.com/pincer/pincer/internal/solver/optimize"
	"github.com/pincer/pincer/internal/solver/sat"
	"github.com/pincer/pincer/internal/solver/smt"
	"github.com/pincer/pincer/internal/solver/term"
)

// Guide says how the case splits learn which ranges to stretch.
type Guide uint8

// The guides.
const (
	ByMaxSMT Guide = iota // a linear model that breaks the fewest bounds
	ByOMT                 // a linear model that is nearest to the ranges
	ByCores               // the bounds in an unsatisfiable core
)

// A splitSearch makes the products exact within artificial ranges of a few variables, by a case
// x = c → x·y = c·y for each value, and stretches the ranges until they hold a model.
type splitSearch struct {
	linear
	smt      *smt.Solver
	purifier *purifier
	guide    Guide
	domains  term.Map[*domain]
	covered  map[product]*domain

	query  *query    // the one that was last prepared for
	active []*domain // those that it needs
}

func (s *Solver) splitSearch() *splitSearch {
	if s.splits == nil {
		solver := smt.New(s.purifier.Store)
		s.splits = &splitSearch{linear: linear{Solver: solver}, smt: solver, purifier: s.purifier, guide: s.guide, covered: map[product]*domain{}}
	}
	s.splits.catchUp(s)
	return s.splits
}

// prepare gives each product of the query a factor with a domain.
func (s *splitSearch) prepare(b *budget.Budget, q *query) {
	p, roots := s.purifier, slices.Concat(q.roots, s.purifier.definitions)
	for _, soft := range q.softs {
		roots = append(roots, soft.Formula)
	}
	c := p.cone(roots, nil)
	n := newNetwork(p.Store, backend.Conjuncts(p.Store, q.roots), c)
	if !n.propagate(b, n.start) {
		n.start = slices.Repeat(box{everything()}, len(n.start))
	}
	bounds := func(x term.Term) interval { return n.bounds(n.start, x) }
	uncovered := slices.DeleteFunc(slices.Clone(c.products), func(product product) bool { return s.covered[product] != nil })
	for _, x := range p.cover(uncovered, bounds) {
		if s.domains.Get(x) == nil {
			s.domains.Set(x, &domain{variable: x})
		}
		p.Charge(len(uncovered))
		for _, product := range uncovered {
			if s.covered[product] == nil && (product.left == x || product.right == x) {
				s.covered[product] = s.domains.Get(x)
				s.addProduct(b, s.domains.Get(x), product)
			}
		}
	}
	s.query, s.active = q, nil
	var listed term.Map[bool]
	for _, product := range c.products {
		if d := s.covered[product]; !listed.Get(d.variable) {
			listed.Set(d.variable, true)
			s.active = append(s.active, d)
			s.addCases(b, d, d.open(bounds(d.variable)))
		}
	}
}

// cover greedily picks factors that, once fixed, make all the products linear. It prefers those that
// have few values, and those that are integers and depend on no others.
func (p *purifier) cover(products []product, bounds func(term.Term) interval) []term.Term {
	var chosen, candidates []term.Term
	var uses term.Map[[]int]
	var open term.Map[int]
	for i, product := range products {
		for _, x := range slices.Compact([]term.Term{product.left, product.right}) {
			if uses.Get(x) == nil {
				candidates = append(candidates, x)
			}
			uses.Set(x, append(uses.Get(x), i))
			*open.At(x)++
		}
	}
	var merit term.Map[int]
	for _, x := range candidates {
		merit.Set(x, p.merit(x, bounds(x)))
	}
	done := make([]bool, len(products))
	for len(candidates) > 0 {
		p.Charge(len(candidates))
		x := slices.MaxFunc(candidates, func(a, b term.Term) int { return open.Get(a)*merit.Get(a) - open.Get(b)*merit.Get(b) })
		chosen = append(chosen, x)
		for _, i := range uses.Get(x) {
			if !done[i] {
				done[i] = true
				*open.At(products[i].left)--
				*open.At(products[i].right)--
			}
		}
		candidates = slices.DeleteFunc(candidates, func(x term.Term) bool { return open.Get(x) <= 0 })
	}
	return chosen
}

func (p *purifier) merit(x term.Term, bounds interval) int {
	merit := 1
	switch m := p.meanings.Get(x); {
	case m == nil:
		merit = 16
	case m.factors != nil:
		merit = 2
	}
	if p.Sort(x) == term.Int {
		merit *= 16
	}
	if bounds.isPoint() || p.Sort(x) == term.Int && bounds.isBounded() && bounds.width().Less(num.R(maxStretch)) {
		merit *= 16
	}
	return merit
}

func (s *splitSearch) addProduct(b *budget.Budget, d *domain, p product) {
	if p.left != d.variable {
		p = p.swapped()
	}
	d.products = append(d.products, p)
	for _, c := range d.values {
		s.addCase(b, p, c)
	}
}

func (s *splitSearch) addCases(b *budget.Budget, d *domain, values []num.Rat) {
	for _, c := range values {
		for _, p := range d.products {
			s.addCase(b, p, c)
		}
	}
}

func (s *splitSearch) addCase(b *budget.Budget, p product, c num.Rat) {
	st, value := s.purifier, s.purifier.Scale(c, p.right)
	if p.left == p.right {
		value = st.Real(c.Mul(c))
	}
	b.Spend(200)
	s.Assert(st.Implies(st.Compare(term.Eq, p.left, c), st.Eq(p.result, value)))
}

// limits returns the formulas that keep each active variable at values that have cases: for each,
// one for the lower side and one for the upper.
func (s *splitSearch) limits() []term.Term {
	var limits []term.Term
	for _, d := range s.active {
		limits = append(limits, d.limit(s.purifier.Store, -1), d.limit(s.purifier.Store, 1))
	}
	return limits
}

func (s *splitSearch) run(b *budget.Budget, q *query) sat.Status {
	if s.query != q {
		s.prepare(b, q)
	}
	for {
		limits := s.limits()
		confined := slices.Concat(q.assumptions, limits)
		switch s.Check(b, confined...) {
		case sat.Sat:
			return s.finish(b, q, confined)
		case sat.Unknown:
			return sat.Unknown
		}
		core := backend.Among(limits, s.Core())
		s.purifier.Charge(len(core) * len(confined) / 4)
		if core = slices.DeleteFunc(core, func(t term.Term) bool { return slices.Contains(q.assumptions, t) }); len(core) == 0 {
			return sat.Unsat
		}
		var model *term.Model
		if s.guide != ByCores {
			var status sat.Status
			if model, status = s.minimalModel(b, q, limits); status != sat.Sat {
				return status
			}
			if q.accept(model) {
				return sat.Sat
			}
		}
		if !s.stretch(b, limits, core, model) {
			return sat.Unknown
		}
	}
}

// finish hands in a model within the ranges, where every product is exact: one of least soft cost.
func (s *splitSearch) finish(b *budget.Budget, q *query, confined []term.Term) sat.Status {
	model := s.Model()
	if len(q.softs) > 0 {
		if best := maxsmt.Solve(b, s.purifier.Store, s.smt, maxsmt.MaxRes, q.softs, confined...).Model; best != nil {
			model = best
		}
	}
	if q.accept(model) {
		return sat.Sat
	}
	return sat.Unknown
}

// guideShare is the part of a turn that one search for a minimal model may take. Any linear model
// shows where to stretch, so the best one found by then will do.
const guideShare = 2

// minimalModel returns a linear model that is near the ranges, in the sense of the guide.
func (s *splitSearch) minimalModel(b *budget.Budget, q *query, limits []term.Term) (*term.Model, sat.Status) {
	if status := s.Check(b, q.assumptions...); status != sat.Sat {
		return nil, status
	}
	st, model, share := s.purifier.Store, s.Model(), b.Sub(b.Left()/guideShare)
	var best *term.Model
	if s.guide == ByMaxSMT {
		softs := make([]maxsmt.Soft, len(limits))
		for i, limit := range limits {
			softs[i] = maxsmt.Soft{Formula: limit, Weight: num.R(1)}
		}
		best = maxsmt.Solve(share, st, s.smt, maxsmt.MaxRes, softs, q.assumptions...).Model
	} else {
		options := optimize.Options{Assumptions: slices.Clone(q.assumptions), Witnesses: true}
		distances := make([]term.Term, len(s.active))
		for i, d := range s.active {
			var definition term.Term
			distances[i], definition = d.distance(st)
			options.Assumptions = append(options.Assumptions, definition)
		}
		if result := optimize.Box(share, s.smt, []optimize.Objective{{Term: st.Neg(st.Add(distances...))}}, options); result.Feasible {
			best = result.Bounds[0].Witness
		}
	}
	if best != nil {
		model = best
	}
	return model, sat.Sat
}

// stretch widens the ranges whose limits the model breaks, or without a model those in the core. It
// reports false if none can grow.
func (s *splitSearch) stretch(b *budget.Budget, limits, core []term.Term, model *term.Model) bool {
	grown := false
	for i, limit := range limits {
		d, side := s.active[i/2], 2*(i%2)-1
		var added []num.Rat
		switch {
		case model == nil && slices.Contains(core, limit):
			added = d.stretchBlindly(side)
		case model != nil && !model.Holds(limit):
			added = d.stretchTo(side, model.Eval(d.variable))
		}
		s.addCases(b, d, added)
		grown = grown || len(added) > 0
	}
	return grown
}
