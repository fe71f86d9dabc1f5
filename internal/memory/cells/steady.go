package cells

import (
	"slices"

	"github.com/pincer/pincer/internal/cfg"
)

// hoistDepth bounds the operations of a value that is computed before its loop.
const hoistDepth = 3

// closeBounds replaces the phis of a swept segment's bounds, if each round of a loop writes the same value,
// as it does to the lengths of a matrix' rows. The segment starts empty, so that value bounds it without any invariant.
func (c *segment) closeBounds(loop *cfg.Loop, phis state) {
	w, _ := c.edgeIn(loop)
	if c.role != swept || w == nil {
		return
	}
	defer c.MoveTo(c.MoveTo(loop.Entry().Finish()))
	for j, op := range [...]cfg.Op{cfg.OpMin, cfg.OpMax} {
		phi := phis[2+j]
		next := *c.f.At(c.Resolve(c.f.At(phi).Args[1]))
		if next.Op != op || c.Resolve(next.Args[0]) != phi {
			return
		}
		if !c.isSteady(loop, next.Args[1], hoistDepth) {
			continue
		}
		c.MoveTo(loop.Entry().Finish())
		c.Replace(phi, c.Convert(next.Type, c.hoist(loop, next.Args[1])))
		if op == cfg.OpMin {
			c.keepFitting(loop, w.counter, c.f.At(c.Resolve(next.Args[1])).Block)
		}
	}
}

// keepFitting says at a loop's head that steady values fit their types once a round is over, if a block of each round assumes so.
func (s *pass) keepFitting(loop *cfg.Loop, counter cfg.Value, b *cfg.Block) {
	for _, v := range b.Instrs {
		if s.f.At(v).Op != cfg.OpAssume || !loop.Contains(b) {
			continue
		}
		fits := *s.f.At(s.Resolve(s.f.At(v).Args[0]))
		if fits.Op == cfg.OpFits && s.isSteady(loop, fits.Args[0], hoistDepth) {
			s.MoveTo(s.Start(loop.Head))
			s.Assume(s.Or(s.Eq(counter, s.f.At(counter).Args[0]), s.Fits(fits.Into, s.hoist(loop, fits.Args[0]))))
		}
	}
}

// isSteady reports whether v is computed from what a loop does not change.
func (s *pass) isSteady(loop *cfg.Loop, v cfg.Value, depth int) bool {
	switch in := s.f.At(s.Resolve(v)); {
	case !loop.Contains(in.Block):
		return true
	case depth == 0 || !slices.Contains([]cfg.Op{cfg.OpAdd, cfg.OpSub, cfg.OpMul, cfg.OpConvert}, in.Op):
		return false
	default:
		return !slices.ContainsFunc(in.Args, func(a cfg.Value) bool { return !s.isSteady(loop, a, depth-1) })
	}
}

// hoist computes a steady value at the editor's point.
func (s *pass) hoist(loop *cfg.Loop, v cfg.Value) cfg.Value {
	v = s.Resolve(v)
	in := *s.f.At(v)
	if !loop.Contains(in.Block) {
		return v
	}
	in.Args = slices.Clone(in.Args)
	for i, a := range in.Args {
		in.Args[i] = s.hoist(loop, a)
	}
	return s.Insert(in)
}
