package cells

import (
	"github.com/pincer/pincer/internal/cfg"
	"github.com/pincer/pincer/internal/memory/effects"
	"github.com/pincer/pincer/internal/memory/linear"
	"github.com/pincer/pincer/internal/memory/pointsto"
	"github.com/pincer/pincer/internal/memory/span"
	"github.com/pincer/pincer/internal/tuning"
)

// A lengthCell holds the length of the string at an address.
type lengthCell struct {
	*pass
	*located
	past history
}

func lengthType() cfg.Type { return cfg.Unsigned(63) }

// lengthAt returns the length of the string at an address, with the bound that a terminator gives.
func (s *pass) lengthAt(at address, p cfg.Point) cfg.Value {
	defer s.MoveTo(s.MoveTo(p))
	if list := s.alternatives(at, true); len(list) > 0 {
		return s.among(lengthType(), list, func(a address) cfg.Value { return s.lengthAt(a, p) })
	}
	c := s.ghosts.lengths[at]
	if c == nil {
		c = &lengthCell{s, s.locate(at, s.tracer), history{types: []cfg.Type{lengthType()}, birth: s.birthOf(&at)}}
		if s.ghosts.lengths == nil {
			s.ghosts.lengths = map[address]*lengthCell{}
		}
		s.ghosts.lengths[at] = c
		c.past.frozen = s.Effects.IsConstant(effects.Place{Targets: c.located.targets, Size: span.Far}) && c.areGlobals(c.located.targets)
	}
	x := s.Resolve(s.stateAt(c, p)[0])
	if _, constant := s.Constant(x); !constant {
		if end := s.terminatorFrom(at, p); end != s.noTerminator() {
			s.assumeOf(x, s.Or(s.Lt(end, s.Number(0)), s.Le(x, end)))
		}
	}
	return x
}

func (c *lengthCell) history() *history { return &c.past }
func (c *lengthCell) joined(state)      {}

func (c *lengthCell) unknown(string) state {
	return state{c.Havoc(lengthType(), "the length of a string")}
}

func (c *lengthCell) changesAt(e *event) bool { return c.mayWrite(e, c.located, span.Far, cfg.Tag{}) }

func (c *lengthCell) initial() state {
	anchor := *c.f.At(c.anchor)
	if targets := c.located.targets; len(targets) == 1 && targets[0].IsPoint() && (c.past.frozen || c.isStart() && anchor.Op == cfg.OpAddress) {
		if n, known := c.firstLength(targets[0]); known {
			return state{c.Int(lengthType(), n)}
		}
	}
	switch {
	case c.varies():
	case anchor.Op == cfg.OpAlloc && anchor.Object.Zeroed:
		return state{c.Int(lengthType(), 0)}
	default:
		if v := c.ghostInput(c.anchor, Port{Offset: c.offset, Size: 1, Type: lengthType(), ghost: ghost{Kind: length}}); v != cfg.None {
			return state{v}
		}
	}
	return c.unknown("")
}

// firstLength returns the length that the string at a place in a global has when a run starts.
func (c *lengthCell) firstLength(at pointsto.Target) (int64, bool) {
	if c.Effects.ChangesAtStartup(effects.Place{Targets: pointsto.Set{at}, Size: span.Far}) {
		return 0, false
	}
	for n := range int64(tuning.TableEntries) {
		if b, known := c.firstNumber(c.Points.Object(at.Object), at.Lo+n, 1); !known || b.IsZero() {
			return n, known
		}
	}
	return 0, false
}

func (c *lengthCell) after(e *event) state {
	in, t, before := *c.f.At(e.at), lengthType(), c.f.Before(e.at)
	start, together := c.distance(&c.addressAt(e).address, &c.address)
	if !together || isAnywhere(&in) || start.Span().Lo < 0 {
		return c.unknown("")
	}
	older := func() cfg.Value { return c.Resolve(c.stateAt(c, before)[0]) }
	fresh := func() cfg.Value { return c.unknown("")[0] }
	ending := func(text linear.Sum) func() cfg.Value {
		return func() cfg.Value { return c.Convert(t, c.Value(start.Plus(text))) }
	}
	// No byte before the event's first is zero.
	reached := func() cfg.Value {
		x, n := c.Resolve(in.Args[1]), c.lengthOf(&in)
		switch {
		case in.Op == cfg.OpCopy:
			text := linear.Of(c.f, c.lengthAt(c.addressOf(x), before))
			return c.choose(t, c.IsNatural(n.Minus(text).Shift(-1)), ending(text), fresh)
		case in.Op != cfg.OpScramble && c.isZero(x):
			return c.choose(t, c.IsNatural(n.Shift(-1)), ending(linear.Sum{}), older)
		}
		return fresh()
	}
	if start.IsConst() && start.Const == 0 {
		return state{c.Convert(t, reached())}
	}
	return state{c.Convert(t, c.choose(t, c.IsNatural(linear.Of(c.f, older()).Minus(start)), reached, older))}
}
