package cells

import (
	"slices"

	"github.com/pincer/pincer/internal/cfg"
	"github.com/pincer/pincer/internal/memory/effects"
	"github.com/pincer/pincer/internal/memory/pointsto"
	"github.com/pincer/pincer/internal/solver/num/interval"
)

// An object is closed if only the program's own instructions write it, and its first content is
// known. What such an object may ever hold follows from those writes, so the instructions that deal
// with one are marked for package bounds: their Index, less 1, is that of their place in the
// function's list. They are the havocs and inputs that stand for its integers, and the writes,
// which are otherwise gone.

func (p *Program) isClosed(t pointsto.Target) bool {
	o := p.Points.Object(t.Object)
	return (p.Points.Reach(t.Object) == 0 || o.ReadOnly) && (o.Zeroed || len(o.Content) > 0)
}

func (fn *Function) mark(place effects.Place) int32 {
	fn.Places = append(fn.Places, place)
	return int32(len(fn.Places))
}

// confined marks x, a havoc or an input that stands for the cell.
func (c *scalar) confined(x cfg.Value) cfg.Value {
	targets := c.located.targets
	if c.typ.Pointer || len(targets) == 0 || slices.ContainsFunc(targets, func(t pointsto.Target) bool { return !c.isClosed(t) }) {
		return x
	}
	if in := c.f.At(x); in.Op == cfg.OpHavoc {
		in.Index = c.fn.mark(c.place())
	} else if c.f.At(c.anchor).Op == cfg.OpAddress { // through a null parameter, any number may be passed
		c.fn.InputPlaces = append(c.fn.InputPlaces, [2]int32{in.Index, c.fn.mark(c.place())})
	}
	return x
}

// markWrite reports whether an event is a write of the source to a closed object, and then leaves
// it only the integer that it writes, if it is one.
func (s *pass) markWrite(e *event) bool {
	in := *s.f.At(e.at)
	if e.writes != nil || in.Index != 0 {
		return false
	}
	targets := slices.DeleteFunc(slices.Clone(s.addressAt(e).targets), func(t pointsto.Target) bool { return !s.isClosed(t) })
	if len(targets) == 0 {
		return false
	}
	marked := cfg.Instr{Op: cfg.OpScramble, Block: in.Block, Index: s.fn.mark(effects.Place{Targets: targets, Size: e.size})}
	if x := in.Args[min(1, len(in.Args)-1)]; in.Op == cfg.OpWrite && !s.Type(x).Pointer && int64(in.Into.Width) <= 8*e.size {
		marked.Op, marked.Args = cfg.OpWrite, []cfg.Value{x}
	} else if in.Op == cfg.OpFill && s.isZero(x) {
		// With its length, a later look can tell whether it covers whole integers.
		marked.Op = cfg.OpFill
		marked.Into.Width = 1
		for marked.Into.Width < 16 && s.isMultiple(in.Args[2], 2*int64(marked.Into.Width)) {
			marked.Into.Width *= 2
		}
	}
	*s.f.At(e.at) = marked
	return true
}

// FirstRange returns the range of the integers that a closed object starts with at some offsets, and whether that is known.
func (p *Program) FirstRange(t pointsto.Target, size int64, typ cfg.Type) (interval.Interval, bool) {
	o := p.Points.Object(t.Object)
	if o.Zeroed && len(o.Content) == 0 {
		return interval.Of(0, 0), true
	}
	places, inside := t.Clip(0, o.Size-size)
	if !inside {
		return interval.Empty(), o.Size >= 0
	}
	table := p.table(tableKey{o, places, size, typ})
	if table == nil {
		return interval.Empty(), false
	}
	return interval.Interval{Lo: table.Min, Hi: table.Max}, true
}
