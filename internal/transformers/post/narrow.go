package post

import (
	"slices"

	"github.com/pincer/pincer/internal/domains"
	"github.com/pincer/pincer/internal/domains/tcm"
	"github.com/pincer/pincer/internal/solver/num"
	"github.com/pincer/pincer/internal/transformers/block"
)

// A Loop is the two ways into a loop's head.
type Loop struct {
	Entry, Latch Edge
	// Dims are the state's dimensions at the head.
	Dims []block.Dim
	// Inner is set if the entry depends on a state that was widened too.
	Inner bool
}

// Narrow shrinks an inductive state to one that is likely to be so too, and reports whether it did.
func (l Loop) Narrow(s domains.Partition) (next domains.Partition, shrank bool) {
	s.Cells = slices.Clone(s.Cells)
	for i, c := range s.Cells {
		if c.Value.IsBottom() || c.Unwidened == nil && !l.Inner {
			continue
		}
		s.Cells[i].Value = l.narrow(c, s.First)
		shrank = shrank || s.Cells[i].Value != c.Value
	}
	return s, shrank
}

func (l Loop) narrow(c domains.Cell, first []domains.Constraint) domains.Value {
	f := l.Latch.Formula
	entry, latch := l.Entry.Where(f.All(c.Guard, l.Entry.Dims)), l.Latch.Where(f.All(c.Guard, l.Latch.Dims))
	if l.Inner {
		if c.Unwidened = c.Value.Bottom(); first == nil {
			c.Entry, _ = entry.abstract(c.Value.Bottom())
		}
	}
	v, rowwise := c.Value.(*tcm.Value)
	if !rowwise || !latch.byModels(v) {
		if next, _ := latch.abstract(c.Entry); !c.Value.Leq(next) {
			return c.Value.Meet(next)
		}
		return c.Value
	}
	// An iteration that comes from outside the cell counts as raising every row.
	arrives := f.Store.Not(f.All(c.Guard, l.Dims))
	if first != nil {
		arrives = f.Store.Or(arrives, f.All(first, l.Dims))
	}
	return v.Narrow(c.Unwidened.(*tcm.Value), c.Entry.(*tcm.Value), func(row domains.Form, floor, ceiling num.Ext) num.Ext {
		raises := f.Store.Or(arrives, f.Store.Gt(f.Form(row, latch.Dims), f.Form(row, l.Dims)))
		one := tcm.WithHints(v.Space(), []tcm.Row{{Form: row, Ceiling: ceiling}})
		found, _ := latch.Where(raises).abstract(one.Abstract([]num.Ext{floor}))
		return found.(*tcm.Value).Bounds()[0]
	})
}
