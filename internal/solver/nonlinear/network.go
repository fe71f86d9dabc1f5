package nonlinear

import (
	"slices"

	"github.com/pincer/pincer/internal/solver/budget"
	"github.com/pincer/pincer/internal/solver/num"
	"github.com/pincer/pincer/internal/solver/term"
)

// maxPasses bounds propagation, which may otherwise creep toward its limit for ever.
const maxPasses = 8

// A box gives an interval to each slot of a network.
type box []interval

// A network propagates intervals through a conjunction of linear literals and products. Each leaf
// and each sum has a slot. A literal bounds a slot, and rows tie the sums to their leaves.
type network struct {
	store    *term.Store
	terms    []term.Term
	slots    term.Map[int] // one more than the position in terms
	rows     []row
	products [][3]int
	start    box

	keep    *term.Model // if set, no interval is narrowed past this model
	changed bool
}

// A row says that its entries and its constant add up to 0.
type row struct {
	entries  []entry
	constant num.Rat
}

type entry struct {
	coef num.Rat
	slot int
}

// newNetwork ignores what is no arithmetic literal, and disequations.
func newNetwork(store *term.Store, literals []term.Term, c *cone) *network {
	n := &network{store: store}
	for _, literal := range literals {
		atom, negated := store.Unsigned(literal)
		kind := store.Kind(atom)
		if !kind.IsAtom() || kind == term.Eq && negated {
			continue
		}
		form, bound := store.Atom(atom)
		allowed := point(bound)
		switch {
		case kind == term.Eq:
		case (kind == term.Le) != negated:
			allowed = interval{num.NegInf(), end(bound, negated, -1)}
		default:
			allowed = interval{end(bound, negated, 1), num.PosInf()}
		}
		slot := n.slot(form)
		n.start[slot] = n.start[slot].meet(allowed).rounded(n.isInteger(slot))
	}
	for _, p := range slices.Concat(c.products, c.compounds) {
		n.products = append(n.products, [3]int{n.slot(p.result), n.slot(p.left), n.slot(p.right)})
	}
	return n
}

func (n *network) isInteger(slot int) bool { return n.store.Sort(n.terms[slot]) == term.Int }

func (n *network) slot(t term.Term) int {
	if known := n.slots.Get(t); known > 0 {
		return known - 1
	}
	s, slot := n.store, len(n.terms)
	n.terms, n.start = append(n.terms, t), append(n.start, everything())
	n.slots.Set(t, slot+1)
	if v, ok := s.Value(t); ok {
		n.start[slot] = point(v)
	} else if s.Kind(t) == term.Sum {
		// A sum goes by way of its form, since that is what literals bound.
		l := s.Linear(t)
		if form, scale, offset := s.Form(t); form != t && form != term.None {
			l = term.Linear{Monomials: []term.Monomial{{Coef: scale, Term: form}}, Const: offset}
		}
		r := row{[]entry{{num.R(-1), slot}}, l.Const}
		for _, m := range l.Monomials {
			r.entries = append(r.entries, entry{m.Coef, n.slot(m.Term)})
		}
		n.rows = append(n.rows, r)
	}
	return slot
}

// propagate narrows the box without losing a solution, and reports false if it has none.
func (n *network) propagate(b *budget.Budget, bounds box) bool {
	if slices.ContainsFunc(bounds, interval.isEmpty) {
		return false
	}
	n.changed = true
	for pass := 0; pass < maxPasses && n.changed && !b.Exhausted(); pass++ {
		n.changed = false
		for _, r := range n.rows {
			if b.Spend(60 * int64(len(r.entries))); !n.propagateRow(bounds, r) {
				return false
			}
		}
		for _, p := range n.products {
			if b.Spend(500); !n.propagateProduct(bounds, p[0], p[1], p[2]) {
				return false
			}
		}
	}
	return true
}

func (n *network) narrow(bounds box, slot int, allowed interval) bool {
	old := bounds[slot]
	if !old.low.Less(allowed.low) && !allowed.high.Less(old.high) {
		return true
	}
	if allowed.isEmpty() {
		return n.keep != nil
	}
	narrowed := old.meet(allowed.rounded(n.isInteger(slot)))
	if n.keep == nil || narrowed.contains(n.keep.Eval(n.terms[slot])) {
		bounds[slot], n.changed = narrowed, n.changed || !barelyNarrower(narrowed, old)
	}
	return !bounds[slot].isEmpty()
}

// barelyNarrower reports whether a has kept more than seven eighths of b, which is not worth a pass.
func barelyNarrower(a, b interval) bool {
	return b.isBounded() && !a.isEmpty() && b.width().Mul(num.R(7)).Less(a.width().Mul(num.R(8)))
}

func (n *network) propagateRow(bounds box, r row) bool {
	after := make([]interval, len(r.entries)+1) // the sum of the entries from each one on
	after[len(r.entries)] = point(r.constant)
	for i, e := range slices.Backward(r.entries) {
		after[i] = after[i+1].add(bounds[e.slot].scale(e.coef))
	}
	before := point(num.Rat{})
	for i, e := range r.entries {
		if !n.narrow(bounds, e.slot, before.add(after[i+1]).scale(e.coef.Neg().Inv())) {
			return false
		}
		before = before.add(bounds[e.slot].scale(e.coef))
	}
	return true
}

func (n *network) propagateProduct(bounds box, v, x, y int) bool {
	if x == y {
		return n.narrow(bounds, v, bounds[x].square()) &&
			(bounds[v].low.Less(num.Ext{}) || n.narrow(bounds, x, bounds[x].root(bounds[v])))
	}
	return n.narrow(bounds, v, bounds[x].mul(bounds[y])) &&
		n.narrow(bounds, x, bounds[x].factor(bounds[v], bounds[y])) &&
		n.narrow(bounds, y, bounds[y].factor(bounds[v], bounds[x]))
}

// bounds returns the interval of a term in a box.
func (n *network) bounds(bounds box, t term.Term) interval {
	if slot := n.slots.Get(t); slot > 0 {
		return bounds[slot-1]
	}
	return everything()
}
