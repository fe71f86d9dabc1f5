package llvm

import (
	"github.com/pincer/pincer/internal/cfg"
	"github.com/pincer/pincer/internal/frontend/llvm/ir"
	"github.com/pincer/pincer/internal/frontend/llvm/memory"
)

// A region stands for a long array by three cells: its first `filled` elements all lie from `least`
// to `greatest`. A loop that initializes the array in order has filled equal to its counter.
type region struct {
	filled, least, greatest cfg.Cell
}

func (l *lowerer) newRegion(r *memory.Region) region {
	t := intType(r.Bits, l.signs.regions[r.Index] >= 0)
	return region{l.b.NewCell(cfg.Unsigned(l.program.Layout.PointerBits()), nil), l.b.NewCell(t, nil), l.b.NewCell(t, nil)}
}

func (l *lowerer) elementType(r *memory.Region) cfg.Type {
	return l.b.CellType(l.storage.regions[r.Index].least)
}

func (l *lowerer) setRegion(r *memory.Region, filled, least, greatest cfg.Value) {
	cells := l.storage.regions[r.Index]
	l.b.Store(cells.filled, filled)
	l.b.Store(cells.least, least)
	l.b.Store(cells.greatest, greatest)
}

func (l *lowerer) forgetRegion(r *memory.Region) {
	t := l.elementType(r)
	l.setRegion(r, l.number(0), l.b.Const(t, t.Max()), l.b.Const(t, t.Min()))
}

// elementIndex returns which element of r a place is.
func (l *lowerer) elementIndex(r *memory.Region, at place) cfg.Value {
	return l.scaled(at.strides, at.Stride/r.Stride, (at.Offset-r.Low)/r.Stride)
}

// readRegion returns an element of r. If slots already give it as x, the bounds add a fact about x.
func (l *lowerer) readRegion(r *memory.Region, at place, x cfg.Value) cfg.Value {
	b, cells, t := l.b, l.storage.regions[r.Index], l.elementType(r)
	filled, least, greatest := b.Lt(l.elementIndex(r, at), b.Load(cells.filled)), b.Load(cells.least), b.Load(cells.greatest)
	if x != cfg.None {
		element := l.view(x, t)
		b.Assume(b.Or(b.Not(filled), b.And(b.Le(least, element), b.Le(element, greatest))))
		return x
	}
	// Clamping, unlike an assumption, costs nothing if no check depends on the element.
	x = b.Havoc(t, "an element of a long array")
	return b.Select(t, filled, b.Binary(cfg.OpMin, t, b.Binary(cfg.OpMax, t, x, least), greatest), x)
}

// writeRegion updates r for a store, to its root, of x or of something unknown.
func (l *lowerer) writeRegion(r *memory.Region, at place, bits int, x cfg.Value) {
	if !at.Span.Overlaps(r.Span) {
		return
	}
	inStep, size := at.Stride%r.Stride == 0 && at.Size >= 0, int64(r.Bits+7)/8
	phase := at.Offset - r.Low - floorDiv(at.Offset-r.Low, r.Stride)*r.Stride
	if inStep && phase >= size && phase+at.Size <= r.Stride {
		return // another member of the same elements
	}
	if !inStep || phase != 0 || bits != r.Bits || size > r.Stride {
		l.forgetRegion(r)
		return
	}
	b, cells, t := l.b, l.storage.regions[r.Index], l.elementType(r)
	filled := b.Load(cells.filled)
	x = l.view(x, t)
	l.setRegion(r, b.Binary(cfg.OpAdd, b.Type(filled), filled, b.Eq(l.elementIndex(r, at), filled)),
		b.Binary(cfg.OpMin, t, b.Load(cells.least), x), b.Binary(cfg.OpMax, t, b.Load(cells.greatest), x))
}

// copyIntoRegion fills r from a constant, which may be nil, starting at the given offset.
func (l *lowerer) copyIntoRegion(r *memory.Region, c *ir.Value, offset int64) {
	t := l.elementType(r)
	if c != nil && c.Op == ir.OpZero && r.Count > 0 {
		l.setRegion(r, l.number(r.Count), l.number(0), l.number(0))
	} else if table := l.program.table(tableKey{c, offset, r.Stride, r.Count, t}); table != nil {
		l.setRegion(r, l.number(r.Count), l.b.Const(t, table.Min), l.b.Const(t, table.Max))
	}
}
