package template

import (
	"cmp"
	"slices"

	"github.com/pincer/pincer/internal/cfg"
	"github.com/pincer/pincer/internal/domains"
	"github.com/pincer/pincer/internal/domains/affine"
	"github.com/pincer/pincer/internal/transformers/block"
	"github.com/pincer/pincer/internal/transformers/ranges"
	"github.com/pincer/pincer/internal/tuning"
)

// addCounterProducts adds a dimension for the counter times each variable that a
// phi grows by, so that the equalities can include total == width*row.
func (p *planner) addCounterProducts() {
	counter, _ := p.counter()
	for _, phi := range p.phis {
		by, only := p.increments(phi)
		if len(by) != 1 || !only || counter == cfg.None {
			continue
		}
		factors := by[0].form
		if !by[0].offset.FewerThan(tuning.BoundedOffset) {
			factors = p.innerLimits()
		}
		for _, t := range factors {
			for _, c := range p.progress(counter) {
				p.extraDim(block.Product(cfg.Value(t.Dim), cfg.Value(c.Dim)))
			}
		}
	}
}

// innerLimits returns the sum of what the loops just inside this one count up to.
func (p *planner) innerLimits() domains.Form {
	var limits domains.Form
	for _, inner := range p.f.Nest(p.loop) {
		if test := inner.Head.Cond; inner.Parent == p.loop && p.f.At(test).Op.IsComparison() {
			for _, x := range p.difference(test) {
				limits = limits.Add(x.form)
			}
		}
	}
	return limits[:min(len(limits), 2)]
}

// addMonomials adds the monomials of the polynomials that the code compares, pulled back to the
// loop's head. An equation between polynomials is a linear one between those.
func (p *planner) addMonomials() {
	x := &expander{shaper: p.shaper, loop: p.loop, memo: map[cfg.Value]polynomial{}}
	var all polynomial
	for _, c := range p.comparisons {
		if in := p.f.At(c); in.Op.IsComparison() {
			if both := x.of(in.Args[0]).plus(x.of(in.Args[1])); slices.ContainsFunc(both, monomial.isProduct) {
				all = all.plus(both)
			}
		}
	}
	if all == nil {
		return
	}
	for _, m := range all {
		all = all.plus(x.next(m))
	}
	if len(p.phis) <= tuning.FewPhis {
		var phis, factors polynomial
		for _, phi := range p.phis {
			phis = append(phis, monomial{phi})
		}
		for _, v := range slices.Concat(all...) {
			factors = factors.plus(polynomial{{v}})
		}
		all = all.plus(phis.times(phis.plus(factors)))
	}
	limit := len(p.Dims) + tuning.Products
	for _, m := range all {
		if len(m) > 0 && len(p.Dims) < limit {
			p.extraDim(block.Product(m...))
		}
	}
}

// A monomial is a product of values, in order.
type monomial []cfg.Value

func (m monomial) isProduct() bool { return len(m) > 1 }

// A polynomial lists the monomials that a value may be a sum of. Like a shape, it only suggests.
type polynomial []monomial

func (a polynomial) plus(b polynomial) polynomial {
	a = slices.Clip(a)
	for _, m := range b {
		if len(a) < tuning.Monomials && !slices.ContainsFunc(a, func(known monomial) bool { return slices.Equal(known, m) }) {
			a = append(a, m)
		}
	}
	return a
}

func (a polynomial) times(b polynomial) (product polynomial) {
	for _, m := range a {
		for _, n := range b {
			if len(m)+len(n) <= block.MaxDegree {
				product = product.plus(polynomial{slices.Sorted(slices.Values(slices.Concat(m, n)))})
			}
		}
	}
	return product
}

// An expander writes values as polynomials in those that exist at a loop's head.
type expander struct {
	*shaper
	loop *cfg.Loop
	memo map[cfg.Value]polynomial
}

func (x *expander) of(v cfg.Value) polynomial {
	if x.ranges.Of(v).IsPoint() {
		return polynomial{nil}
	}
	known, ok := x.memo[v]
	if ok || len(x.memo) > tuning.ShapeDepth {
		return known
	}
	in, available := x.f.At(v), x.f.Available(v, x.base)
	if available {
		known = polynomial{{v}}
	}
	// A cycle through a loop's phi ends here.
	x.memo[v] = known
	switch {
	case in.IsLoopPhi() && in.Block != x.loop.Head && in.Block.Loop.Contains(x.loop.Head):
		// An outer loop goes on with what this one leaves.
		known = known.plus(x.of(in.Args[1]))
	case in.Op == cfg.OpMul && !x.named[v]:
		known = x.of(in.Args[0]).times(x.of(in.Args[1]))
	case available && (x.named[v] || !in.Op.IsPure()):
	case in.Op == cfg.OpAdd, in.Op == cfg.OpSub, in.Op == cfg.OpConvert, in.Op == cfg.OpPhi:
		known = nil
		for _, a := range in.Args {
			known = known.plus(x.of(a))
		}
	case (in.Op == cfg.OpDiv || in.Op == cfg.OpShl || in.Op == cfg.OpShr) && x.ranges.Of(in.Args[1]).IsPoint():
		known = x.of(in.Args[0])
	}
	x.memo[v] = known
	return known
}

// next returns what a monomial is after an iteration.
func (x *expander) next(m monomial) polynomial {
	product := polynomial{nil}
	for _, d := range block.Across(x.f, block.Dims(m), x.loop.Head, 1) {
		product = product.times(x.of(d.Value))
	}
	return product
}

// wrappingWidth returns the least width at which one of the values is arithmetic that may wrap, or 0.
func wrappingWidth(e *block.Encoder, values []cfg.Value) (width int) {
	for _, v := range values {
		in := e.F.At(v)
		isRing := in.Op == cfg.OpAdd || in.Op == cfg.OpSub || in.Op == cfg.OpMul || in.Op == cfg.OpConvert
		if isRing && e.Ranges.Reaches(e.F.Before(v)) && !ranges.OfType(in.Type).Includes(e.Ranges.Unwrapped(v)) {
			width = min(cmp.Or(width, affine.MaxWidth), int(in.Type.Width))
		}
	}
	return width
}

// addPowers adds the products of the dimensions from first on, up to the degree that their number allows.
func (t *Template) addPowers(first int) {
	var factors polynomial
	for _, d := range t.Dims[first:] {
		factors = append(factors, monomial{d.Value})
	}
	products := factors.times(factors)
	if 2*len(factors) <= tuning.FewPhis {
		products = products.plus(products.times(factors))
	}
	for _, m := range products {
		t.extraDim(block.Product(m...))
	}
}
