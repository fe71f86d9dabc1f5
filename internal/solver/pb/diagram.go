package pb

import (
	"slices"

	"github.com/pincer/pincer/internal/solver/num"
	"github.com/pincer/pincer/internal/solver/term"
)

// A diagram is given up beyond this many nodes.
const maxNodes = 60_000

// A span is the formula for "the addends from some level on reach k", for every k from low to high.
type span struct {
	low, high num.Int
	formula   term.Term
}

// A diagram is a reduced binary decision diagram, whose nodes are found by their spans.
type diagram struct {
	store  *term.Store
	sum    []Addend
	rest   []num.Int // the total weight from each level on
	levels [][]span  // disjoint and in order
	nodes  int
}

func decisionDiagram(s *term.Store, sum []Addend, bound num.Int) (term.Term, bool) {
	if len(sum) > maxNodes {
		return term.None, false
	}
	d := diagram{store: s, sum: sum, rest: make([]num.Int, len(sum)+1), levels: make([][]span, len(sum))}
	for i, a := range slices.Backward(sum) {
		d.rest[i] = d.rest[i+1].Add(a.Weight)
	}
	root := d.node(0, bound)
	return root.formula, d.nodes <= maxNodes
}

func (d *diagram) node(level int, k num.Int) span {
	// No bound that is asked for lies further from zero than the total.
	switch far := d.rest[0]; {
	case k.Sign() <= 0 || d.nodes > maxNodes:
		return span{far.Neg(), num.Int{}, term.True}
	case d.rest[level].Less(k):
		return span{d.rest[level].Add(num.I(1)), far, term.False}
	}
	spans := d.levels[level]
	i, _ := slices.BinarySearchFunc(spans, k, func(s span, k num.Int) int { return s.high.Cmp(k) })
	if i < len(spans) && !k.Less(spans[i].low) {
		return spans[i]
	}
	d.nodes++
	s, a := d.store, d.sum[level]
	with, without := d.node(level+1, k.Sub(a.Weight)), d.node(level+1, k)
	result := span{num.Max(with.low.Add(a.Weight), without.low), num.Min(with.high.Add(a.Weight), without.high), without.formula}
	if with.formula != without.formula {
		result.formula = s.Or(without.formula, s.And(a.Literal, with.formula))
	}
	d.levels[level] = slices.Insert(spans, i, result)
	return result
}
