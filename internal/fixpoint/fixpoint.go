// Package fixpoint iterates over any graph in any domain: upward with widening until the values
// at the nodes are inductive, and then downward as far as they stay so. It knows no program.
package fixpoint

import (
	"slices"

	"github.com/pincer/pincer/internal/solver/budget"
)

// An Edge computes part of the value at one node from the values at others.
type Edge struct {
	From []int
	To   int
	// Back is set if the edge closes a cycle, so that what it delivers is widened.
	Back bool
}

// A Domain gives the edges their meaning. Its values are immutable.
type Domain[V any] interface {
	// Post returns the value at an edge's target, grown by at least some of what the edge
	// delivers. It reports false if that is all included already.
	Post(edge int, values []V) (next V, grew bool)
	// Widen returns a value that includes next, which includes old, such that repeated widening ends.
	Widen(old, next V) V
}

// A Narrowing is a domain that can win back what widening lost.
type Narrowing[V any] interface {
	// Narrow returns a smaller value for a node, which is likely to be inductive still.
	Narrow(node int, values []V) (next V, shrank bool)
	// Keeps reports whether all that an edge delivers is certain to lie in its target.
	Keeps(edge int, values []V) bool
}

// A Step is a way in which a value changes.
type Step string

// The steps.
const (
	Joined   Step = "iterate"
	Widened  Step = "widening"
	Narrowed Step = "narrowing"
)

// An Iterator solves one graph.
type Iterator[V any] struct {
	// Edges stand in weak topological order, so that an inner cycle is stable before what follows it is taken up.
	Edges  []Edge
	Domain Domain[V]
	Budget *budget.Budget
	// Watch, if set, is told of each new value, and of the steps spent so far.
	Watch func(step Step, spent int64, node int, v V)
}

// Ascend grows the values until no edge leaves them. It returns nil if the budget runs out.
func (it Iterator[V]) Ascend(start []V) []V {
	values, readers := slices.Clone(start), make([][]int, len(start))
	for i, e := range it.Edges {
		for _, from := range e.From {
			readers[from] = append(readers[from], i)
		}
	}
	stale := slices.Repeat([]bool{true}, len(it.Edges))
	for i := 0; i < len(it.Edges); {
		resume := i + 1
		for e := it.Edges[i]; stale[i]; {
			stale[i] = false
			next, grew := it.Domain.Post(i, values)
			if !it.Budget.Spend(1) {
				return nil
			} else if !grew {
				break
			}
			if it.watch(Joined, e.To, next); e.Back {
				next = it.Domain.Widen(values[e.To], next)
				it.watch(Widened, e.To, next)
			}
			values[e.To] = next
			for _, reader := range readers[e.To] {
				stale[reader], resume = true, min(resume, reader)
			}
		}
		i = resume
	}
	return values
}

// Descend narrows inductive values for up to so many rounds. It returns them
// unchanged unless the narrower ones are inductive too.
func (it Iterator[V]) Descend(n Narrowing[V], start []V, rounds int) []V {
	values, narrowed := slices.Clone(start), false
rounds:
	for round := range rounds {
		for node := range values {
			next, shrank := n.Narrow(node, values)
			if shrank {
				values[node], narrowed = next, true
				it.watch(Narrowed, node, next)
			} else if round > 0 && node == 0 {
				break rounds // the others follow the first
			}
		}
		if !narrowed {
			return start
		}
	}
	for i := range it.Edges {
		if !n.Keeps(i, values) {
			return start
		}
	}
	return values
}

func (it Iterator[V]) watch(step Step, node int, v V) {
	if it.Watch != nil {
		it.Watch(step, it.Budget.Used(), node, v)
	}
}
