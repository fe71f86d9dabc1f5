// Package loops finds the invariants of loops. The heads of a nest are the nodes of a graph whose
// edges share one formula and one incremental solver. Each result takes the earlier ones as given,
// so an analysis can start cheaply and come back with a stronger strategy where a check is open.
package loops

import (
	"slices"

	"github.com/pincer/pincer/internal/cfg"
	"github.com/pincer/pincer/internal/domains"
	"github.com/pincer/pincer/internal/fixpoint"
	"github.com/pincer/pincer/internal/solver/budget"
	"github.com/pincer/pincer/internal/solver/term"
	"github.com/pincer/pincer/internal/transformers/block"
	"github.com/pincer/pincer/internal/transformers/post"
	"github.com/pincer/pincer/internal/transformers/template"
	"github.com/pincer/pincer/internal/tuning"
)

// A Focus holds, for some outermost loops, the values that open checks depend on, nearest first.
type Focus map[*cfg.Loop][]cfg.Value

// A Search says how to solve loops.
type Search struct {
	template.Strategy
	// Watch, if set, is told of each new state.
	Watch func(fixpoint.Step, int64, *cfg.Loop, block.Relation)
}

// Solve returns new invariants, by loop, for the nests in the focus. Each nest gets
// half of the budget that is left, and has none if that runs out.
func (s Search) Solve(b *budget.Budget, e *block.Encoder, focus Focus) [][]block.Relation {
	found := make([][]block.Relation, len(e.F.Loops))
	e = e.With(nil) // a copy, which later nests learn from earlier ones through
	var solve func(b *budget.Budget, loop *cfg.Loop, focus []cfg.Value)
	solve = func(b *budget.Budget, loop *cfg.Loop, focus []cfg.Value) {
		together := e.F.Nest(loop)
		if len(together) > tuning.NestLoops {
			// The inner loops go first. Their invariants relate to what they start from, so the outer one can use them.
			for _, inner := range together {
				if inner.Parent == loop && !b.Exhausted() {
					solve(b.Sub(b.Left()/2), inner, focus)
				}
			}
			together = together[:1]
		}
		n := s.newNest(b, e, together, focus)
		for i, state := range n.solve(b, s) {
			if r, at := n.heads[i].relation(state), n.heads[i].loop.Index; !r.IsTrue() {
				found[at], e.Invariants[at] = []block.Relation{r}, append(slices.Clip(e.Invariants[at]), r)
			}
		}
	}
	for _, loop := range e.F.Loops {
		if values, ok := focus[loop]; ok {
			solve(b.Sub(b.Left()/2), loop, values)
		}
	}
	return found
}

// A nest is the loops that are solved together, as a [fixpoint.Domain].
type nest struct {
	f     *block.Formula
	heads []*head
	edges []fixpoint.Edge
}

type head struct {
	loop *cfg.Loop
	post.Loop
	template *template.Template
	empty    domains.Partition
}

// A state is what is supposed to hold at a head.
type state struct {
	domains.Partition
	hypothesis term.Term // says so in the formula, once that is needed
}

func (h *head) relation(s *state) block.Relation {
	return block.Relation{Dims: h.Dims, Predicate: s.Predicate(), Best: !s.Inexact}
}

// newNest encodes the first of the loops with the others, which lie inside it.
func (s Search) newNest(b *budget.Budget, e *block.Encoder, loops []*cfg.Loop, focus []cfg.Value) *nest {
	n, query, novel := &nest{}, block.Query{Limit: s.Limit, Open: loops}, false
	var delivered []cfg.Value
	for _, loop := range loops {
		t := s.ForLoop(b, e, loop, focus)
		if t == nil {
			continue
		}
		h := &head{loop, post.Loop{Dims: t.Dims, Inner: len(n.heads) > 0}, t, s.Empty(t, e, e.F.AfterPhis(loop.Head))}
		h.Entry.Dims, h.Latch.Dims = block.Across(e.F, t.Dims, loop.Head, 0), block.Across(e.F, t.Dims, loop.Head, 1)
		h.Entry.Width, h.Latch.Width = t.Width, t.Width
		query.Points = append(query.Points, loop.Entry().Finish(), loop.Latch().Finish())
		query.Values = append(query.Values, block.ValuesOf(t.Dims)...)
		delivered = append(delivered, block.ValuesOf(slices.Concat(h.Entry.Dims, h.Latch.Dims))...)
		n.heads, novel = append(n.heads, h), novel || t.Reaches(s.Level)
	}
	if !novel {
		return &nest{}
	}
	query.Values = append(query.Values, delivered...)
	query.Limit += len(query.Values)
	n.f = e.Slice(query).Encode(block.Linear)
	for to, h := range n.heads {
		for i, edge := range [...]*post.Edge{&h.Entry, &h.Latch} {
			pred := h.loop.Head.Preds[i]
			edge.Transformer, edge.Formula, edge.Back = s.LoopTransformer(b), n.f, i == 1
			edge.Given = []term.Term{n.f.Reach(pred.Finish())}
			// An edge reads its target too: a predicate may get stronger in one respect as its state grows.
			var from []int
			for other, o := range n.heads {
				if o == h || o.loop.Head.Index <= pred.Index {
					from = append(from, other)
				}
			}
			n.edges = append(n.edges, fixpoint.Edge{From: from, To: to, Back: edge.Back})
		}
	}
	slices.SortFunc(n.edges, func(a, b fixpoint.Edge) int { return n.source(a).Index - n.source(b).Index })
	return n
}

func (n *nest) source(e fixpoint.Edge) *cfg.Block {
	if e.Back {
		return n.heads[e.To].loop.Latch()
	}
	return n.heads[e.To].loop.Entry()
}

// solve returns the states of the heads, or nil.
func (n *nest) solve(b *budget.Budget, s Search) []*state {
	it := fixpoint.Iterator[*state]{Edges: n.edges, Domain: n, Budget: b}
	if s.Watch != nil {
		it.Watch = func(step fixpoint.Step, spent int64, i int, v *state) {
			s.Watch(step, spent, n.heads[i].loop, n.heads[i].relation(v))
		}
	}
	var states []*state
	for _, h := range n.heads {
		states = append(states, &state{Partition: h.empty})
	}
	if states = it.Ascend(states); states == nil {
		return nil
	} else if s.Level == template.Modular {
		for i, h := range n.heads {
			states[i] = &state{Partition: h.template.Wrap(states[i].Partition)}
		}
		return it.Ascend(states)
	}
	return it.Descend(n, states, s.Delay())
}

// loop returns the ways into a head, under the states of the heads that they pass.
func (n *nest) loop(to int, states []*state) post.Loop {
	h := *n.heads[to]
	for i, edge := range [...]*post.Edge{&h.Entry, &h.Latch} {
		for other, s := range states {
			if o := n.heads[other]; o.loop.Head.Index <= h.loop.Head.Preds[i].Index {
				if s.hypothesis == term.None {
					s.hypothesis = n.f.Store.Implies(n.f.Hypothesis(o.loop), n.f.Relation(o.relation(s)))
				}
				*edge = edge.Where(s.hypothesis)
			}
		}
	}
	return h.Loop
}

func (n *nest) edge(i int, states []*state) (post.Edge, domains.Partition) {
	e := n.edges[i]
	if e.Back {
		return n.loop(e.To, states).Latch, states[e.To].Partition
	}
	return n.loop(e.To, states).Entry, states[e.To].Partition
}

func (n *nest) Post(i int, states []*state) (*state, bool) {
	next, grew := post.Edge.Step(n.edge(i, states))
	return &state{Partition: next}, grew
}

func (n *nest) Keeps(i int, states []*state) bool { return post.Edge.Keeps(n.edge(i, states)) }

func (n *nest) Widen(old, next *state) *state { return &state{Partition: old.Widen(next.Partition)} }

func (n *nest) Narrow(i int, states []*state) (*state, bool) {
	next, shrank := n.loop(i, states).Narrow(states[i].Partition)
	return &state{Partition: next}, shrank
}
