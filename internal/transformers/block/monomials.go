package block

import (
	"slices"

	"github.com/pincer/pincer/internal/cfg"
	"github.com/pincer/pincer/internal/solver/num"
	"github.com/pincer/pincer/internal/solver/term"
	"github.com/pincer/pincer/internal/tuning"
)

// monomials is what an integer formula knows of its products.
type monomials struct {
	factors     map[term.Term][]term.Term // of each monomial, in order
	distributed map[term.Term]bool
}

// product returns x·y multiplied out, so that w·(y + 1) and w·y share a term.
func (z *integers) product(x, y term.Term) term.Term {
	s := z.s
	lx, ly := s.Linear(x), s.Linear(y)
	if n := len(lx.Monomials) * len(ly.Monomials); n == 0 {
		return s.Mul(x, y)
	} else if n > tuning.ExpandedTerms {
		return z.monomial(x, y)
	}
	parts := []term.Term{s.Scale(lx.Const, y), s.Scale(ly.Const, s.AddConst(x, lx.Const.Neg()))}
	for _, m := range lx.Monomials {
		for _, n := range ly.Monomials {
			parts = append(parts, s.Scale(m.Coef.Mul(n.Coef), z.monomial(m.Term, n.Term)))
		}
	}
	return s.Add(parts...)
}

// monomial returns one term for x·y, however its factors are grouped.
func (z *integers) monomial(x, y term.Term) term.Term {
	if z.factors == nil {
		z.monomials = monomials{map[term.Term][]term.Term{}, map[term.Term]bool{}}
	}
	var factors []term.Term
	for _, t := range [...]term.Term{x, y} {
		if known := z.factors[t]; known != nil && len(known) < MaxDegree {
			factors = append(factors, known...)
		} else {
			factors = append(factors, t)
		}
	}
	slices.Sort(factors)
	m := factors[0]
	for i, t := range factors[1:] {
		if z.nonlinear {
			m = z.s.Mul(m, t)
		} else {
			m, z.Bounded.Products = z.unknown(cfg.OpMul, m, t), true
		}
		z.factors[m] = factors[:i+2]
	}
	return m
}

// dim returns the term of a dimension or, unless width is 0, one that is congruent to it modulo 2^width.
func (z *integers) dim(d Dim, width int) term.Term {
	if width == 0 && !d.IsProduct() {
		return z.number(d.Value)
	}
	var factors []term.Term
	for v := range d.Values() {
		if width > 0 {
			factors = append(factors, z.residue(v, width))
		} else {
			factors = append(factors, z.number(v))
		}
	}
	return z.expand(factors)
}

// BaseCases returns what the products among dims are where a factor is 0 or 1, as it is where a recursion ends.
func (f *Formula) BaseCases(dims []Dim) term.Term {
	var lemmas []term.Term
	for _, d := range dims {
		if s := f.Store; f.encoding == Linear && d.IsProduct() && d.every(f.mentions) {
			values := slices.Collect(d.Values())
			for i, v := range values {
				rest := f.Dim(Product(slices.Concat(values[:i], values[i+1:])...))
				lemmas = append(lemmas, s.Implies(s.Eq(f.Number(v), s.Int64(0)), s.Eq(f.Dim(d), s.Int64(0))),
					s.Implies(s.Eq(f.Number(v), s.Int64(1)), s.Eq(f.Dim(d), rest)))
			}
		}
	}
	return f.Store.And(lemmas...)
}

// expand returns the product of some terms, and distributes its monomials.
func (z *integers) expand(factors []term.Term) term.Term {
	product := factors[0]
	for _, t := range factors[1:] {
		product = z.product(product, t)
	}
	for _, m := range z.s.Linear(product).Monomials {
		if z.factors[m.Term] != nil && !z.nonlinear && !z.distributed[m.Term] && len(z.distributed) < tuning.DistributedMonomials {
			z.distributed[m.Term] = true
			z.distribute(m.Term)
		}
	}
	return product
}

// distribute ties a monomial to those of what one of its factors is on each path. The
// lemmas hold of any true product, and so belong to the background.
func (z *integers) distribute(m term.Term) {
	s, factors := z.s, z.factors[m]
	for i, x := range slices.Backward(factors) {
		with := func(t term.Term) term.Term { return z.expand(slices.Replace(slices.Clone(factors), i, i+1, t)) }
		if s.Kind(x) == term.Div && z.isSmallDivision(x) {
			dividend, divisor := s.Arg(x, 0), s.Arg(x, 1)
			lemma := s.Eq(s.Mul(divisor, m), with(s.Sub(dividend, s.Mod(dividend, divisor))))
			z.Background = append(z.Background, lemma)
			return
		}
		alternatives := z.alternatives(x)
		for _, t := range alternatives {
			lemma := s.Implies(s.Eq(x, t), s.Eq(m, with(t)))
			z.Background = append(z.Background, lemma)
		}
		if len(alternatives) > 0 {
			return
		}
	}
}

func (z *integers) isSmallDivision(t term.Term) bool {
	divisor, constant := z.s.Value(z.s.Arg(t, 1))
	return constant && divisor.Cmp(num.R(tuning.FactorCases)) <= 0
}

// alternatives returns the terms among which x chooses, if it does.
func (z *integers) alternatives(x term.Term) (terms []term.Term) {
	switch kind := z.s.Kind(x); {
	case kind == term.Ite:
		return slices.Clone(z.s.Args(x)[1:])
	case kind == term.Mod && z.isSmallDivision(x):
		divisor, _ := z.s.Value(z.s.Arg(x, 1))
		for k := int64(0); num.R(k).Cmp(divisor) < 0; k++ {
			terms = append(terms, z.s.Int64(k))
		}
	case kind == term.Var:
		for _, v := range z.Values {
			if in := z.f.At(v); in.Op == cfg.OpPhi && !in.Block.IsHead() && z.numbers[v] == x {
				for _, a := range in.Args {
					terms = append(terms, z.number(a))
				}
			}
		}
	}
	return terms
}
