package nonlinear

import (
	"slices"

	"github.com/pincer/pincer/internal/solver/budget"
	"github.com/pincer/pincer/internal/solver/num"
	"github.com/pincer/pincer/internal/solver/refine"
	"github.com/pincer/pincer/internal/solver/sat"
	"github.com/pincer/pincer/internal/solver/smt"
	"github.com/pincer/pincer/internal/solver/term"
)

const (
	maxBoxes         = 20_000 // for one conjunction
	conjunctionShare = 3      // of a turn
	narrowestBits    = 24     // an interval below 2^-narrowestBits is not split
)

// A branchSearch is abstraction refinement with branch and prune as its black box.
type branchSearch struct {
	linear
	pruner *pruner
}

func (s *Solver) branchSearch() *branchSearch {
	if s.branches == nil {
		box := &pruner{purifier: s.purifier}
		s.branches = &branchSearch{linear{Solver: refine.New(s.purifier.Store, box, smt.TheoryFirst)}, box}
	}
	s.branches.catchUp(s)
	return s.branches
}

func (s *branchSearch) run(b *budget.Budget, q *query) sat.Status {
	s.pruner.share, s.pruner.starved = b.Left()/conjunctionShare, false
	status := s.Check(b, q.assumptions...)
	switch {
	case status == sat.Sat && !q.accept(s.Model()):
		return sat.Unknown
	case status == sat.Unknown && s.pruner.starved:
		b.Spend(b.Left() + 1) // a longer turn may do it, so this is not giving up
	}
	return status
}

// A pruner decides conjunctions of purified literals. It splits boxes breadth first, and discards
// those that interval propagation or the linear relaxation shows empty. In the others it fixes a
// factor of each product at a simple rational, which leaves a linear problem whose models are exact.
type pruner struct {
	purifier *purifier
	share    int64 // the steps for one conjunction, so that a hard one does not hide the others
	starved  bool  // a conjunction has used up its share
	linear   *smt.Solver
	core     []term.Term
}

// Model returns a model after Check has answered Sat.
func (p *pruner) Model() *term.Model { return p.linear.Model() }

// Core returns, after Check has answered Unsat, literals that cannot hold together.
func (p *pruner) Core() []term.Term { return p.core }

// Check decides a conjunction of literals.
func (p *pruner) Check(b *budget.Budget, literals ...term.Term) sat.Status {
	share := b.Sub(p.share)
	p.linear, p.core = smt.New(p.purifier.Store), literals
	status := p.linear.Check(share, literals...)
	switch status {
	case sat.Unsat:
		p.core = p.linear.Core()
	case sat.Sat:
		status = p.search(share, literals)
	}
	p.starved = p.starved || share.Exhausted()
	return status
}

func (p *pruner) search(b *budget.Budget, literals []term.Term) sat.Status {
	c := p.purifier.cone(literals, nil)
	n := newNetwork(p.purifier.Store, literals, c)
	if !n.propagate(b, n.start) {
		return sat.Unsat
	}
	cover := p.purifier.cover(c.products, func(x term.Term) interval { return n.bounds(n.start, x) })
	slices.Sort(cover) // a term comes after those that it depends on
	factors, exhaustive := p.factorSlots(n, c), sat.Unsat
	for queue, boxes := []box{n.start}, 0; len(queue) > 0; queue, boxes = queue[1:], boxes+1 {
		if boxes == maxBoxes || b.Exhausted() {
			return sat.Unknown
		}
		if p.decide(b, literals, p.relaxation(n, queue[0])) == sat.Unsat {
			continue
		}
		if fixed, ok := p.fix(b, n, queue[0], cover, c.products); ok && p.decide(b, literals, fixed) == sat.Sat {
			return sat.Sat
		}
		halves := split(n, queue[0], factors)
		if halves == nil {
			exhaustive = sat.Unknown
		}
		for _, half := range halves {
			if n.propagate(b, half) {
				queue = append(queue, half)
			}
		}
	}
	return exhaustive
}

// decide uses a new solver each time, since no two boxes share their rows.
func (p *pruner) decide(b *budget.Budget, literals, more []term.Term) sat.Status {
	b.Spend(300 * int64(len(literals)+len(more)))
	p.linear = smt.New(p.purifier.Store)
	return p.linear.Check(b, slices.Concat(literals, more)...)
}

// relaxation returns linear facts that hold in a box: its bounds, and McCormick's
// envelope of each product.
func (p *pruner) relaxation(n *network, bounds box) []term.Term {
	s := p.purifier
	var facts []term.Term
	for _, slots := range n.products {
		for _, slot := range slots {
			x, a := n.terms[slot], bounds[slot]
			facts = append(facts, s.Not(s.Exceeds(x, a.high)), s.Not(s.Exceeds(s.Neg(x), a.low.Neg())))
		}
		of := product{n.terms[slots[0]], n.terms[slots[1]], n.terms[slots[2]]}
		corners(bounds[slots[1]], bounds[slots[2]], func(a num.Rat, sideA int, b num.Rat, sideB int) {
			facts = append(facts, s.tangent(of, a, b, sideA*sideB))
		})
	}
	return facts
}

// factorSlots returns the slots of the factors that are not products themselves.
func (p *pruner) factorSlots(n *network, c *cone) []int {
	var slots []int
	for _, product := range c.products {
		for _, x := range [...]term.Term{product.left, product.right} {
			if m := p.purifier.meanings.Get(x); m == nil || m.factors == nil {
				slots = append(slots, n.slot(x))
			}
		}
	}
	slices.Sort(slots)
	return slices.Compact(slots)
}

// fix picks a value in the box for each variable of the cover, and returns the linear equations that
// then stand for the products. It reports false if propagation refutes the choice.
func (p *pruner) fix(b *budget.Budget, n *network, bounds box, cover []term.Term, products []product) ([]term.Term, bool) {
	s := p.purifier
	var equations []term.Term
	bounds = slices.Clone(bounds)
	for _, x := range cover {
		v := bounds[n.slot(x)].simplest()
		if bounds[n.slot(x)] = point(v); !n.propagate(b, bounds) {
			return nil, false
		}
		equations = append(equations, s.Compare(term.Eq, x, v))
		s.Charge(len(products))
		for _, product := range products {
			if product.right == x {
				product = product.swapped()
			}
			if product.left == x {
				equations = append(equations, s.Eq(product.result, s.Scale(v, product.right)))
			}
		}
	}
	return equations, true
}

// split halves the factor that is widest for its distance from 0, or returns nil if all are narrow.
// The point of the cut goes to one half only, so that the other half tries another value.
func split(n *network, bounds box, factors []int) []box {
	chosen, widest := -1, num.Pow2(narrowestBits).Rat().Inv()
	for _, slot := range factors {
		a := bounds[slot]
		width := a.simplest().Abs().Add(num.R(1)).Inv()
		if a.isBounded() {
			width = width.Mul(a.width().Quo(a.width().Add(num.R(1))))
		}
		if widest.Less(width) {
			chosen, widest = slot, width
		}
	}
	if chosen < 0 {
		return nil
	}
	a := bounds[chosen]
	cut := a.cut()
	lower, upper := slices.Clone(bounds), slices.Clone(bounds)
	lower[chosen] = interval{a.low, end(cut, cut.Sign() > 0, -1)}.rounded(n.isInteger(chosen))
	upper[chosen] = interval{end(cut, cut.Sign() <= 0, 1), a.high}.rounded(n.isInteger(chosen))
	return []box{lower, upper}
}

// cut returns a simple point near the middle of an interval, or twice as far out as its one end.
func (a interval) cut() num.Rat {
	switch {
	case a.isBounded():
		third := a.width().Quo(num.R(3))
		return interval{a.low.Val.Add(third).Ext(), a.high.Val.Sub(third).Ext()}.simplest()
	case a.low.IsFinite():
		return a.low.Val.Add(a.low.Val.Abs()).Add(num.R(1))
	case a.high.IsFinite():
		return a.neg().cut().Neg()
	}
	return num.Rat{}
}
