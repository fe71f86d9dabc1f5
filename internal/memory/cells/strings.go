package cells

import (
	"cmp"

	"github.com/pincer/pincer/internal/cfg"
	"github.com/pincer/pincer/internal/memory/effects"
	"github.com/pincer/pincer/internal/memory/linear"
	"github.com/pincer/pincer/internal/memory/origin"
	"github.com/pincer/pincer/internal/memory/pointsto"
	"github.com/pincer/pincer/internal/memory/span"
)

// A terminatorCell holds the offset, from a pointer, of some zero byte in its object. If none is
// known, it holds an offset far before the object.
type terminatorCell struct {
	*pass
	past    history
	pointer cfg.Value
	object  *located
}

func (s *pass) noTerminator() cfg.Value { return s.Const(cfg.Extent(), cfg.Unbounded().Neg()) }

func (s *pass) isZero(x cfg.Value) bool {
	n, constant := s.Constant(s.Resolve(x))
	return constant && n.IsZero()
}

func (s *pass) terminatorOf(pointer cfg.Value, p cfg.Point) cfg.Value {
	c := s.ghosts.terminators[pointer]
	if c == nil {
		c = &terminatorCell{s, history{types: []cfg.Type{cfg.Extent()}, birth: s.After(pointer)}, pointer, s.whole(pointer, span.All())}
		if s.ghosts.terminators == nil {
			s.ghosts.terminators = map[cfg.Value]*terminatorCell{}
		}
		s.ghosts.terminators[pointer] = c
		c.past.frozen = len(c.object.Origins) == 0 || c.areTerminated(true)
	}
	return s.Resolve(s.stateAt(c, p)[0])
}

// terminatorFrom returns the offset of a zero byte from an address.
func (s *pass) terminatorFrom(at address, p cfg.Point) cfg.Value {
	pointer, offset := s.frameOf(at)
	end := s.terminatorOf(pointer, p)
	if end == s.noTerminator() {
		return end
	}
	return s.Convert(cfg.Extent(), s.Value(linear.Of(s.f, end).Minus(offset)))
}

// areTerminated reports whether the pointer leads to globals that start with a zero in their last
// byte, and if asked to, whether they keep it.
func (c *terminatorCell) areTerminated(forever bool) bool {
	for _, t := range c.object.targets {
		o := c.Points.Object(t.Object)
		last := effects.Place{Targets: pointsto.Set{{Object: t.Object, Span: span.At(o.Size - 1)}}, Size: 1}
		if n, known := c.firstNumber(o, o.Size-1, 1); !known || !n.IsZero() || forever && !c.Effects.IsConstant(last) || c.Effects.ChangesAtStartup(last) {
			return false
		}
	}
	return len(c.object.targets) > 0
}

func (c *terminatorCell) history() *history    { return &c.past }
func (c *terminatorCell) unknown(string) state { return state{c.noTerminator()} }
func (c *terminatorCell) joined(state)         {}

func (c *terminatorCell) changesAt(e *event) bool {
	if in := c.f.At(e.at); c.ghostOf(in) != nil {
		return c.ghostOf(in).Kind == terminator && c.shareRoot(c.object, c.addressAt(e))
	}
	return c.mayWrite(e, c.object, span.Far, cfg.Tag{})
}

func (s *pass) shareRoot(a, b *located) bool {
	x, xOK := a.Sole()
	y, yOK := b.Sole()
	return xOK && yOK && x.Root == y.Root
}

func (c *terminatorCell) initial() state {
	in := *c.f.At(c.pointer)
	last := func(room cfg.Value) state {
		return state{c.Convert(cfg.Extent(), c.Value(linear.Of(c.f, room).Shift(-1)))}
	}
	switch {
	case len(c.object.Origins) == 0:
		return state{c.Int(cfg.Extent(), 0)} // no run uses it
	case in.Op == cfg.OpAddress && (c.past.frozen || c.isStart() && c.areTerminated(false)):
		return last(c.Number(in.Object.Size))
	case c.past.frozen:
		return last(c.Room(c.pointer))
	case in.Op == cfg.OpAlloc && in.Object.Zeroed:
		return last(c.Resolve(in.Args[0]))
	case origin.IsChoice(&in):
		return c.translate(c, c.pointer, func(a address, p cfg.Point) state { return state{c.terminatorFrom(a, p)} })
	}
	return state{cmp.Or(c.ghostInput(c.pointer, Port{Size: 1, Type: cfg.Extent(), ghost: ghost{Kind: terminator}}), c.noTerminator())}
}

func (c *terminatorCell) after(e *event) state {
	in, to, t, before := *c.f.At(e.at), c.addressAt(e), cfg.Extent(), c.f.Before(e.at)
	older := func() cfg.Value { return c.Resolve(c.stateAt(c, before)[0]) }
	start, together := c.distance(&to.address, &address{anchor: c.pointer})
	x, zeros := c.Resolve(in.Args[min(1, len(in.Args)-1)]), false
	if c.ghostOf(&in) != nil {
		if !together || to.Nulls {
			return state{older()}
		}
		return state{c.Binary(cfg.OpMax, t, older(), c.Value(start.Plus(linear.Of(c.f, x))))}
	} else if in.Op == cfg.OpWrite || in.Op == cfg.OpFill {
		zeros = c.isZero(x)
	}
	switch {
	case zeros && (!together || in.Index == bound):
		return state{older()}
	case !together || isAnywhere(&in):
		return c.unknown("")
	}
	n := c.lengthOf(&in)
	later := func() cfg.Value { return c.Binary(cfg.OpMax, t, older(), c.Value(start.Plus(n).Shift(-1))) }
	kept := func() cfg.Value {
		if older() == c.noTerminator() {
			return older()
		}
		end := linear.Of(c.f, older())
		spared := c.Or(c.IsNatural(start.Minus(end).Shift(-1)), c.IsNatural(end.Minus(start).Minus(n)))
		return c.Select(t, spared, older(), c.noTerminator())
	}
	switch {
	case zeros:
		return state{c.choose(t, c.IsNatural(n.Shift(-1)), later, older)}
	case in.Op == cfg.OpWrite && in.Access.Size == 1 && in.Index != bound:
		return state{c.choose(t, c.Eq(x, c.Number(0)), later, kept)}
	case in.Op == cfg.OpCopy && c.mayEndString(&in):
		text := linear.Of(c.f, c.lengthAt(c.addressOf(x), before))
		end := func() cfg.Value { return c.Convert(t, c.Value(start.Plus(text))) }
		return state{c.choose(t, c.IsNatural(n.Minus(text).Shift(-1)), end, kept)}
	}
	return state{kept()}
}

// lengthOf returns the bytes that an event writes at its address.
func (s *pass) lengthOf(in *cfg.Instr) linear.Sum {
	if in.Op == cfg.OpWrite {
		return linear.Const(in.Access.Size)
	}
	return linear.Of(s.f, s.Resolve(in.Args[len(in.Args)-1]))
}

// mayEndString reports whether an event looks as if it puts the end to a string.
func (s *pass) mayEndString(in *cfg.Instr) bool {
	switch {
	case s.Typed, in.Op == cfg.OpScramble:
		return false
	case s.ghostOf(in) != nil:
		return s.ghostOf(in).Kind == terminator
	case in.Op == cfg.OpCopy:
		return !s.lengthOf(in).IsConst() || s.f.At(s.addressOf(in.Args[1]).anchor).Op == cfg.OpAddress
	}
	return s.isZero(in.Args[1]) && (in.Op == cfg.OpFill || in.Access.Size == 1 && in.Index != bound)
}

// assumeTerminator says that a byte which the program tests is zero if it is the terminator.
func (s *pass) assumeTerminator(at address, read, x cfg.Value) {
	if _, constant := s.Constant(x); s.Typed || constant || s.f.At(read).Access.Size != 1 || !s.isCompared(read) {
		return
	}
	pointer, offset := s.frameOf(at)
	if end := s.terminatorOf(pointer, s.f.Before(read)); end != s.noTerminator() {
		s.assumeOf(x, s.Or(s.Not(s.IsZero(offset.Minus(linear.Of(s.f, end)))), s.Eq(x, s.Number(0))))
	}
}

// findCompared marks the values that are compared, also after a conversion or a shift by a constant.
func findCompared(f *cfg.Function) []bool {
	compared := make([]bool, len(f.Instrs))
	for v := len(f.Instrs) - 1; v > 0; v-- {
		in := &f.Instrs[v]
		passes := in.Op == cfg.OpConvert || in.Op == cfg.OpPhi || in.Op == cfg.OpAdd || in.Op == cfg.OpSub
		for _, a := range in.Args {
			compared[a] = compared[a] || in.Op.IsComparison() || in.Op == cfg.OpCall || in.IsLoopPhi() || passes && compared[v]
		}
	}
	return compared
}

func (s *pass) isCompared(v cfg.Value) bool { return s.ghosts.compared[v] }
