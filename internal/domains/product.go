package domains

import "slices"

// An Element is a set of points that grows by one point at a time, which is all that the search
// from below needs of a domain. Elements are immutable.
type Element interface {
	// Facts returns a conjunction that all points so far satisfy. It is not asked for before the first.
	Facts() []Constraint
	// Include returns an element that has p too.
	Include(p Point) Element
}

// A Product is the reduced product of a value, which may need widening, with elements whose
// chains are finite. It has no operator to reduce it: a transformer computes each factor
// under the facts of all. The value is an Element too, unless it is the only factor.
type Product struct {
	Value  Value
	Finite []Element
}

// Facts returns the conjunction of the factors.
func (p Product) Facts() (facts []Constraint) {
	e, ok := p.Value.(Element)
	if !ok || p.Value.IsBottom() {
		return p.Value.Constraints()
	}
	for _, factor := range p.Finite {
		facts = append(facts, factor.Facts()...)
	}
	return append(facts, e.Facts()...)
}

// Include returns the product with a point added to each factor.
func (p Product) Include(point Point) Product {
	grown := Product{p.Value.(Element).Include(point).(Value), slices.Clone(p.Finite)}
	for i, factor := range p.Finite {
		grown.Finite[i] = factor.Include(point)
	}
	return grown
}
