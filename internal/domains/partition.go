package domains

import "slices"

// A Partition keeps a product for each of some cases, and so stands for a disjunction.
// Each case is widened on its own, since it may be reached only late in an iteration.
type Partition struct {
	Cells []Cell
	// First, if set, is a further case that is known to have all that comes from outside the cycle.
	First []Constraint
	// Thresholds are the constraints that widening tries before it gives up.
	Thresholds []Constraint
	// Inexact is set once a transformer on the way was not known to be the best one.
	Inexact bool
}

// A Cell is the part of a partition where Guard holds.
type Cell struct {
	Guard []Constraint
	Product
	// Delay is the number of times that the value may still grow before it is widened.
	Delay int
	// Entry is what came from outside the cycle. Unwidened is the value before it first was widened, if it was.
	Entry, Unwidened Value
}

// NewPartition returns the empty partition by guards that cover all points. Without guards it has one cell.
func NewPartition(empty Product, guards [][]Constraint, delay int) Partition {
	var p Partition
	if guards == nil {
		guards = [][]Constraint{nil}
	}
	for _, guard := range guards {
		p.Cells = append(p.Cells, Cell{Guard: guard, Product: empty, Delay: delay, Entry: empty.Value})
	}
	return p
}

// Predicate returns the disjunction of the cases.
func (p Partition) Predicate() Predicate {
	var cases [][]Constraint
	if p.First != nil {
		cases = append(cases, p.First)
	}
	for _, c := range p.Cells {
		if !c.Value.IsBottom() {
			cases = append(cases, slices.Concat(c.Guard, c.Facts()))
		}
	}
	return AnyOf(cases...)
}

// Extrapolates reports whether Widen will do more than join, if the cell's value grows.
func (c Cell) Extrapolates() bool { return c.Delay == 0 && !c.Value.IsBottom() }

// Widen returns a partition that includes next, which includes p, such that repeated widening ends.
func (p Partition) Widen(next Partition) Partition {
	next.Cells = slices.Clone(next.Cells)
	for i, old := range p.Cells {
		switch c := &next.Cells[i]; {
		case c.Value == old.Value || old.Value.IsBottom():
		case !old.Extrapolates():
			c.Delay--
		default:
			if c.Value = old.Value.Widen(c.Value, p.Thresholds); c.Unwidened == nil {
				c.Unwidened = old.Value
			}
		}
	}
	return next
}
