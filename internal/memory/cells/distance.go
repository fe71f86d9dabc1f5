package cells

import (
	"github.com/pincer/pincer/internal/cfg"
	"github.com/pincer/pincer/internal/memory/linear"
	"github.com/pincer/pincer/internal/memory/origin"
	"github.com/pincer/pincer/internal/tuning"
)

// Unchecked is the Index of an OpDistance within one object, whose value does not matter if an operand is null.
const Unchecked = 1

// fromRoot returns the root of an address and the offset from it, if it has only one.
func (s *pass) fromRoot(a *address) (root cfg.Value, offset linear.Sum, ok bool) {
	o, ok := s.tracer.Of(a.anchor).Sole()
	switch {
	case !ok:
		return cfg.None, offset, false
	case o.IsPoint():
		return o.Root, a.sum().Shift(o.Lo), true
	case !s.dominates(o.Root, a.anchor):
		return cfg.None, offset, false
	}
	return o.Root, s.walked(a.anchor, o).Plus(a.sum()), true
}

func (s *pass) dominates(v, w cfg.Value) bool { return s.f.At(v).Block.Dominates(s.f.At(w).Block) }

// walked returns the bytes from its origin's root to a pointer.
func (s *pass) walked(p cfg.Value, o origin.Origin) linear.Sum {
	key := [2]cfg.Value{p, o.Root}
	if s.distances[key] == cfg.None {
		defer s.MoveTo(s.MoveTo(s.After(p)))
		s.distances[key] = s.Insert(cfg.Instr{Op: cfg.OpDistance, Type: cfg.Extent(), Index: Unchecked, Args: []cfg.Value{p, o.Root}})
	}
	return linear.Sum{Terms: []linear.Term{{Index: s.distances[key], Scale: 1, Span: o.Span}}}
}

// distance returns the bytes from b to a, if the two are sure to be in one object.
func (s *pass) distance(a, b *address) (linear.Sum, bool) {
	if a.anchor == b.anchor {
		return a.sum().Minus(b.sum()), true
	}
	x, xOK := s.tracer.Of(a.anchor).Sole()
	y, yOK := s.tracer.Of(b.anchor).Sole()
	if !xOK || !yOK || x.Root != y.Root {
		return linear.Sum{}, false
	}
	_, to, aOK := s.fromRoot(a)
	_, from, bOK := s.fromRoot(b)
	return to.Minus(from), aOK && bOK
}

// choose is Select, but computes only the arms that may be taken.
func (s *pass) choose(t cfg.Type, cond cfg.Value, then, otherwise func() cfg.Value) cfg.Value {
	if n, constant := s.Constant(cond); constant && n.IsZero() {
		return otherwise()
	} else if constant {
		return then()
	}
	s.steps -= tuning.EmitSteps
	x := then()
	return s.Select(t, cond, x, otherwise())
}
