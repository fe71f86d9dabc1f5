// Package ara is affine-relation analysis: it finds the equations modulo powers of two that hold
// at each point of a function, and between its parameters and results.
//
// Each edge of the graph is abstracted once, by α of its block's bit-vector formula, into a
// relation between the values that are live before and after it. The fixpoint then only composes
// and joins relations. Chains of them are finite, so there is no widening.
package ara

import (
	"cmp"
	"slices"

	"github.com/pincer/pincer/internal/cfg"
	"github.com/pincer/pincer/internal/domains"
	"github.com/pincer/pincer/internal/domains/affine"
	"github.com/pincer/pincer/internal/solver/budget"
	"github.com/pincer/pincer/internal/transformers/alpha"
	"github.com/pincer/pincer/internal/transformers/block"
)

// Analysis holds the transformers of a function, and the relations found with them.
type Analysis struct {
	*layout
	effects [][2]effect // by block and successor
	best    bool
	states  []*affine.Relation // by block, after its phis; nil until a fixpoint is reached
	exit    []domains.Constraint
}

// New abstracts the edges of the encoder's function, and prepares to describe the given branches.
// The default method is 1-assume. The summary starts as "never returns".
func New(b *budget.Budget, e *block.Encoder, branches []*cfg.Block, o alpha.Options) *Analysis {
	o.Method, o.K = cmp.Or(o.Method, alpha.Stalmarck), cmp.Or(o.K, 1)
	a := &Analysis{layout: newLayout(e, branches), effects: make([][2]effect, len(e.F.Blocks)), best: true}
	a.exit = []domains.Constraint{domains.False()}
	for _, at := range e.F.Blocks {
		// A hard block may take several times its share, but not what the later ones need.
		a.abstract(b.Sub(min(b.Left()/int64(len(e.F.Blocks)-at.Index)*8, b.Left()/2)), at, o)
	}
	return a
}

// Best reports whether every transformer is known to be the best one.
func (a *Analysis) Best() bool { return a.best && a.Solved() }

// Solved reports whether the last call of Absorb reached a fixpoint.
func (a *Analysis) Solved() bool { return a.states != nil }

// Absorb finds the relations anew, from what the encoder now knows of the entry and the callees.
// It reports whether the summary changed, and whether the budget sufficed. If it did not, the
// analysis knows nothing.
func (a *Analysis) Absorb(b *budget.Budget) (changed, ok bool) {
	before := a.Predicate().Facts
	if a.states, a.exit = a.ascend(b), nil; a.states != nil {
		a.exit = a.summarize()
	}
	return slices.CompareFunc(before, a.exit, domains.Constraint.Cmp) != 0, a.states != nil
}

// ascend returns the least fixpoint, or nil if the budget runs out.
func (a *Analysis) ascend(b *budget.Budget) []*affine.Relation {
	blocks := a.F.Blocks
	states, stale := make([]*affine.Relation, len(blocks)), make([]bool, len(blocks))
	transformers := make([][2]*affine.Relation, len(blocks))
	states[0], stale[0] = a.entry(), true
	for i := 0; i < len(blocks); i++ {
		from := blocks[i]
		if !stale[i] {
			continue
		}
		stale[i] = false
		for way, to := range from.Succs {
			if !a.Ranges.Takes(from, way) {
				continue
			}
			if transformers[from.Index][way] == nil {
				transformers[from.Index][way] = a.transformer(from, a.effects[from.Index][way], a.delivered(from, to), a.space(a.live[to.Index]))
			}
			if !b.Spend(16 * int64(len(a.live[from.Index])+len(a.live[to.Index]))) {
				return nil
			}
			next, old := a.apply(states[from.Index], transformers[from.Index][way]), states[to.Index]
			if next.IsBottom() || old != nil && next.Leq(old) {
				continue
			}
			if old != nil {
				next = old.Join(next).(*affine.Relation)
			}
			states[to.Index], stale[to.Index] = next, true
			i = min(i, to.Index-1) // a loop is stable before what follows it is taken up
		}
	}
	return states
}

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
