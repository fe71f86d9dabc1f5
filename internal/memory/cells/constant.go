package cells

import (
	"slices"
	"sort"

	"github.com/pincer/pincer/internal/cfg"
	"github.com/pincer/pincer/internal/memory/effects"
	"github.com/pincer/pincer/internal/memory/linear"
	"github.com/pincer/pincer/internal/memory/origin"
	"github.com/pincer/pincer/internal/memory/pointsto"
	"github.com/pincer/pincer/internal/memory/span"
	"github.com/pincer/pincer/internal/solver/num"
	"github.com/pincer/pincer/internal/tuning"
)

type tableKey struct {
	object *cfg.Object
	places span.Span
	size   int64
	typ    cfg.Type
}

// pieceAt returns the piece that holds a byte, or nil.
func pieceAt(o *cfg.Object, offset int64) *cfg.Piece {
	i := sort.Search(len(o.Content), func(i int) bool { return o.Content[i].Offset+o.Content[i].Size > offset })
	if i < len(o.Content) && o.Content[i].Offset <= offset {
		return &o.Content[i]
	}
	return nil
}

// firstNumber returns the integer that some bytes of a global start as, and whether that is known.
func (p *Program) firstNumber(o *cfg.Object, offset, size int64) (n num.Int, known bool) {
	if offset < 0 || o.Size >= 0 && offset+size > o.Size || o.Kind != cfg.Global {
		return n, false
	}
	for i := range size {
		piece, b := pieceAt(o, offset+i), num.Int{}
		switch {
		case piece == nil && o.Zeroed:
		case piece == nil, piece.Unknown, piece.Target != nil:
			return n, false
		case piece.Bytes != "":
			b = num.I(int64(piece.Bytes[offset+i-piece.Offset]))
		case piece.Offset == offset && piece.Size == size:
			return piece.Number, true
		default:
			b = piece.Number.Rsh(int(p.shiftFor(offset+i-piece.Offset, 1, piece.Size))).Wrap(8, false)
		}
		n = n.Add(b.Lsh(int(p.shiftFor(i, 1, size))))
	}
	return n, true
}

// table returns the integers that a global starts with at some places, or nil.
func (p *Program) table(key tableKey) *cfg.Table {
	table, ok := p.tables[key]
	if ok || key.places.Count() > tuning.TableEntries {
		return table
	}
	p.tables[key] = nil
	entries := make([]num.Int, key.places.Count())
	for i := range entries {
		n, known := p.firstNumber(key.object, key.places.Lo+int64(i)*key.places.Stride, key.size)
		if !known {
			return nil
		}
		entries[i] = key.typ.Wrap(n)
	}
	p.tables[key] = cfg.NewTable(entries)
	return p.tables[key]
}

// first returns the scalar that a global starts with at an offset.
func (c *scalar) first(o *cfg.Object, offset int64) cfg.Value {
	if n, known := c.firstNumber(o, offset, c.access.Size); known && (!c.typ.Pointer || n.IsZero()) {
		return c.Const(c.typ, n)
	}
	piece := pieceAt(o, offset)
	if piece == nil || piece.Unknown || piece.Target == nil || !c.typ.Pointer || piece.Offset != offset || piece.Size != c.access.Size {
		return c.any(anyLoad)
	}
	bytes, _ := piece.Number.Int64()
	return c.Field(c.Address(piece.Target), bytes)
}

func (c *scalar) place() effects.Place {
	return effects.Place{Targets: c.located.targets, Size: c.access.Size, Tag: c.access.Tag}
}

// startsHere reports whether a global has its first content when the function starts.
func (c *scalar) startsHere() bool {
	return c.isStart() && !c.Effects.ChangesAtStartup(c.place())
}

func (s *pass) isStart() bool { return s.StartsOnce && s.fn.Source == s.Entry }

// isConstant reports whether the cell lies in globals that nothing writes there.
func (c *scalar) isConstant() bool {
	return c.areGlobals(c.located.targets) && c.Effects.IsConstant(c.place())
}

// areGlobals reports whether there are targets, and all are globals that the program defines.
func (p *Program) areGlobals(targets pointsto.Set) bool {
	return len(targets) > 0 && !slices.ContainsFunc(targets, func(t pointsto.Target) bool {
		o := p.Points.Object(t.Object)
		return o.Kind != cfg.Global || !o.Zeroed && len(o.Content) == 0
	})
}

// constant returns the content of a constant cell, or None.
func (c *scalar) constant() cfg.Value {
	target := c.located.targets[0]
	o := c.Points.Object(target.Object)
	places, inside := target.Clip(0, o.Size-c.access.Size)
	switch {
	case len(c.located.targets) > 1 || !inside:
		return cfg.None
	case places.IsPoint():
		return c.first(o, places.Lo)
	}
	offset, ok := c.inGlobal(o)
	if !ok {
		return cfg.None
	}
	if c.typ.Pointer {
		return c.pointerFromTable(o, places, offset)
	}
	// A table that starts with the object serves all accesses.
	unit := places.Stride
	places, _ = span.Span{Lo: -span.Far, Hi: span.Far, Stride: unit, Phase: places.Phase}.Clip(min(places.Lo, max(0, offset.Const)), places.Hi)
	table := c.table(tableKey{o, places, c.access.Size, c.typ})
	if table == nil {
		return cfg.None
	}
	return c.Lookup(c.typ, table, c.Quotient(offset.Shift(-places.Lo), unit))
}

// inGlobal returns the offset of the cell in the one global that it may lie in.
func (c *scalar) inGlobal(o *cfg.Object) (linear.Sum, bool) {
	offset := c.sum()
	if c.f.At(c.anchor).Op == cfg.OpAddress {
		return offset, true
	}
	anchors := c.pass.targets(c.anchor)
	if len(anchors) != 1 {
		return offset, false
	} else if anchors[0].IsPoint() {
		return offset.Shift(anchors[0].Lo), true
	}
	return c.walked(c.anchor, origin.Origin{Root: c.Address(o), Span: anchors[0].Span}).Plus(offset), true
}

func (c *scalar) pointerFromTable(o *cfg.Object, places span.Span, offset linear.Sum) cfg.Value {
	if places.Count() > tuning.ExactElements {
		return cfg.None
	}
	x := c.first(o, places.Hi)
	for k := places.Hi - places.Stride; k >= places.Lo; k -= places.Stride {
		x = c.Select(c.typ, c.IsZero(offset.Shift(-k)), c.first(o, k), x)
	}
	return x
}
