package cells

import (
	"slices"
	"sort"

	"github.com/pincer/pincer/internal/cfg"
	"github.com/pincer/pincer/internal/tuning"
)

// maxDepth bounds the events and joins through which one walk nests.
const maxDepth = 400

// A state is the values of a cell at some point.
type state [4]cfg.Value

// A cell is a few values that follow from the content of memory.
type cell interface {
	history() *history
	// changesAt reports whether an event may change the cell.
	changesAt(e *event) bool
	// initial returns the state at the cell's birth, after the state that follows an event, and
	// unknown one that holds anywhere. Each puts its instructions at the editor's point.
	initial() state
	after(e *event) state
	unknown(reason string) state
	// joined is told of the phis that paths meet in.
	joined(phis state)
}

// A history holds the states of a cell that are known.
type history struct {
	types []cfg.Type
	// birth is where the cell's address is known. The walk goes back no further.
	birth   cfg.Point
	first   state
	frozen  bool // it keeps its first state
	atEvent map[cfg.Value]state
	atBlock map[*cfg.Block]state
}

// lastEvent returns the last event from first up to limit that may change a cell, or nil.
func (s *pass) lastEvent(c cell, first, limit cfg.Value) *event {
	i := sort.Search(len(s.events), func(i int) bool { return s.events[i].at >= limit })
	for i--; i >= 0 && s.events[i].at >= first; i-- {
		if s.steps < 0 || c.changesAt(&s.events[i]) {
			return &s.events[i]
		}
	}
	return nil
}

// stateAt returns the state of a cell at a point that its birth dominates.
func (s *pass) stateAt(c cell, p cfg.Point) state {
	s.depth++
	defer func() { s.depth-- }()
	h := c.history()
	if h.frozen {
		return s.stateAtBirth(c)
	}
	var passed []*cfg.Block
	found := func(x state) state {
		if h.atBlock == nil && len(passed) > 0 {
			h.atBlock = map[*cfg.Block]state{}
		}
		for _, b := range passed {
			h.atBlock[b] = x
		}
		return x
	}
	for {
		b, first := p.Block, p.Block.First
		if b == h.birth.Block {
			first = h.birth.Next
		}
		if e := s.lastEvent(c, first, p.Next); e != nil {
			return found(s.stateAfter(c, e))
		}
		if b == h.birth.Block {
			return found(s.stateAtBirth(c))
		}
		if x, ok := h.atBlock[b]; ok {
			return found(x)
		}
		s.steps--
		passed = append(passed, b)
		switch {
		case b.IsHead() && s.lastEvent(c, b.First, b.Loop.Last.Limit) != nil,
			!b.IsHead() && len(b.Preds) > 1 && s.lastEvent(c, b.Idom.Limit, b.First) != nil:
			return found(s.join(c, b, func(i int) state { return s.stateOn(c, b, i) }))
		}
		p = b.Idom.Finish()
	}
}

// stateOn returns the state of a cell on the edge from a predecessor.
func (s *pass) stateOn(c cell, b *cfg.Block, pred int) state {
	if z, ok := c.(*segment); ok && b.IsHead() && pred == 0 {
		if x, anew := z.entering(b.Loop); anew {
			return x
		}
	}
	return s.stateAt(c, b.Preds[pred].Finish())
}

func (s *pass) isSpent() bool { return s.steps < 0 || s.depth > maxDepth }

const tooMuch = "memory in a function that is too large to follow"

func (s *pass) stateAtBirth(c cell) state {
	h := c.history()
	if h.first[0] == cfg.None {
		defer s.MoveTo(s.MoveTo(h.birth))
		defer s.blame(s.blame(nil))
		if s.isSpent() {
			h.first = c.unknown(tooMuch)
		} else {
			h.first = c.initial()
		}
	}
	return h.first
}

func (s *pass) stateAfter(c cell, e *event) state {
	h := c.history()
	x, ok := h.atEvent[e.at]
	if ok {
		return x
	}
	defer s.MoveTo(s.MoveTo(s.After(e.at)))
	defer s.blame(s.blame(s.f.At(e.at).Pos))
	switch in := s.f.At(e.at); {
	case s.isSpent():
		x = c.unknown(tooMuch)
	case in.Op == cfg.OpCall:
		x = c.unknown(callReason(in.Callee))
	case in.Op == cfg.OpAbandon:
		x = c.unknown("memory that an unfinished call may write")
	case in.Op == cfg.OpInterfere:
		x = c.unknown(in.Note)
	default:
		x = c.after(e)
	}
	if h.atEvent == nil {
		h.atEvent = map[cfg.Value]state{}
	}
	h.atEvent[e.at] = x
	return x
}

// join returns the state at the start of a block, given that on each edge. The state on a back
// edge is asked for only when all reads before it have their values.
func (s *pass) join(c cell, b *cfg.Block, incoming func(pred int) state) (x state) {
	if s.isSpent() {
		defer s.MoveTo(s.MoveTo(s.Start(b)))
		return c.unknown(tooMuch)
	}
	states := make([]state, len(b.Forward()))
	for i := range states {
		states[i] = incoming(i)
	}
	types := c.history().types
	for j, t := range types {
		if x[j] = states[0][j]; !b.IsHead() && !slices.ContainsFunc(states, func(y state) bool { return y[j] != x[j] }) {
			continue
		}
		s.steps -= tuning.EmitSteps
		x[j] = s.Phi(b, t)
		for i, y := range states {
			s.f.At(x[j]).Args[i] = y[j]
		}
	}
	c.joined(x)
	if !b.IsHead() {
		return x
	}
	phis := x
	s.later = append(s.later, func() {
		y := incoming(1)
		for j := range types {
			s.f.At(phis[j]).Args[1] = y[j]
		}
		if z, ok := c.(*segment); ok && b != c.history().birth.Block {
			z.closeBounds(b.Loop, phis)
		}
	})
	if z, ok := c.(*segment); ok && b != c.history().birth.Block {
		x = z.inStep(b.Loop, states[0], x)
	}
	return x
}
