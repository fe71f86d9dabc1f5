// Package ara is affine-relation analysis: it finds the equations modulo powers of two that hold
// at each point of a function, and between its parameters and results.
//
// Each edge of the graph is abstracted once, by α of its block's bit-vector formula, into a
// relation between the values that are live before and after it. The fixpoint then only composes
// and joins relations. Chains of them are finite, so there is no widening.
package ara

import (
	"cmp"

	"github.com/pincer/pincer/internal/cfg"
	"github.com/pincer/pincer/internal/domains"
	"github.com/pincer/pincer/internal/domains/affine"
	"github.com/pincer/pincer/internal/fixpoint"
	"github.com/pincer/pincer/internal/solver/budget"
	"github.com/pincer/pincer/internal/transformers/alpha"
	"github.com/pincer/pincer/internal/transformers/block"
)

// Analysis holds the transformers of a function, and the relations found with them.
// It is immutable, and a [contracts.Draft].
type Analysis struct {
	layout
	effects [][2]effect // by block and successor
	best    bool
	states  []*affine.Relation // by block, after its phis; nil unless a fixpoint was reached
	exit    []domains.Constraint
}

// New abstracts the edges of the encoder's function, and prepares to describe the given branches.
// The default method is 1-assume. The summary starts as "never returns".
func New(b *budget.Budget, e *block.Encoder, branches []*cfg.Block, o alpha.Options) *Analysis {
	o.Method, o.K = cmp.Or(o.Method, alpha.Stalmarck), cmp.Or(o.K, 1)
	a := &Analysis{layout: *newLayout(e, branches), effects: make([][2]effect, len(e.F.Blocks)), best: true}
	a.exit = []domains.Constraint{domains.False()}
	for _, at := range e.F.Blocks {
		// A hard block may take several times its share, but not what the later ones need.
		a.abstract(b.Sub(min(b.Left()/int64(len(e.F.Blocks)-at.Index)*8, b.Left()/2)), at, o)
	}
	return a
}

// Best reports whether every transformer is known to be the best one.
func (a *Analysis) Best() bool { return a.best && a.states != nil }

// Solve finds the relations from what e knows of the entry and the callees. If the budget runs out, there are none.
func (a *Analysis) Solve(b *budget.Budget, e *block.Encoder) *Analysis {
	if a.states != nil && a.Encoder == e {
		return a
	}
	solved := *a
	solved.Encoder, solved.exit = e, nil
	g := &graph{Analysis: &solved, budget: b}
	for _, from := range e.F.Blocks {
		for way, to := range from.Succs {
			if e.Ranges.Takes(from, way) {
				g.edges = append(g.edges, fixpoint.Edge{From: []int{from.Index}, To: to.Index})
				g.ways = append(g.ways, way)
			}
		}
	}
	start := make([]*affine.Relation, len(e.F.Blocks))
	start[0], g.transformers = solved.entry(), make([]*affine.Relation, len(g.edges))
	if solved.states = (fixpoint.Iterator[*affine.Relation]{Edges: g.edges, Domain: g, Budget: b}).Ascend(start); solved.states != nil {
		solved.exit = solved.summarize()
	}
	return &solved
}

// A graph is the function's, with a relation at each block that a run has got to.
type graph struct {
	*Analysis
	budget       *budget.Budget
	edges        []fixpoint.Edge
	ways         []int // by edge: which successor it leads to
	transformers []*affine.Relation
}

func (g *graph) Post(i int, states []*affine.Relation) (*affine.Relation, bool) {
	from, to := g.F.Blocks[g.edges[i].From[0]], g.F.Blocks[g.edges[i].To]
	if states[from.Index] == nil {
		return nil, false
	}
	if g.transformers[i] == nil {
		g.transformers[i] = g.transformer(from, g.effects[from.Index][g.ways[i]], g.delivered(from, to), g.space(g.live[to.Index]))
	}
	g.budget.Spend(16 * int64(len(g.live[from.Index])+len(g.live[to.Index])))
	next, old := g.apply(states[from.Index], g.transformers[i]), states[to.Index]
	if old == nil || next.Leq(old) {
		return next, old == nil && !next.IsBottom()
	}
	return old.Join(next).(*affine.Relation), true
}

func (g *graph) Widen(_, next *affine.Relation) *affine.Relation { return next }

func (a *Analysis) apply(state, transformer *affine.Relation) *affine.Relation {
	return state.Compose(transformer, len(state.Space().Dims))
}

// after returns what a transformer into space makes of the relation at the start of a block.
func (a *Analysis) after(at *cfg.Block, transformer *affine.Relation, space domains.Space) domains.Value {
	switch {
	case a.states == nil:
		return affine.Top(space)
	case a.states[at.Index] == nil:
		return affine.Top(space).Bottom()
	}
	return a.apply(a.states[at.Index], transformer)
}

// entry returns what the callers guarantee of the parameters.
func (a *Analysis) entry() *affine.Relation {
	c := a.newColumns(nil)
	c.assume(block.Relation{Dims: a.Params(), Predicate: a.Entry})
	return c.relate(a.live[0], a.space(a.live[0]))
}

// delivered returns the values that become the live ones of a block along an edge.
func (a *Analysis) delivered(from, to *cfg.Block) []cfg.Value {
	return block.ValuesOf(block.Across(a.F, block.Dims(a.live[to.Index]), to, to.PredIndex(from)))
}

// transformer returns the relation between the live values of a block and dimensions that take
// the given values at its end.
func (a *Analysis) transformer(at *cfg.Block, e effect, values []cfg.Value, after domains.Space) *affine.Relation {
	c := a.newColumns(a.live[at.Index])
	c.assume(block.Relation(e))
	for _, v := range at.Instrs {
		if a.F.At(v).Op == cfg.OpCall {
			c.assume(a.CallRelation(v))
		}
	}
	return c.relate(values, after)
}

// atEnd returns the relation at the end of a block between dimensions that take the given values.
func (a *Analysis) atEnd(at *cfg.Block, values []cfg.Value, space domains.Space) domains.Value {
	all := affine.Top(space).Bottom()
	for way := range max(len(at.Succs), 1) {
		if at.End == cfg.Return || a.Ranges.Takes(at, way) {
			all = all.Join(a.after(at, a.transformer(at, a.effects[at.Index][way], values, space), space))
		}
	}
	return all
}
