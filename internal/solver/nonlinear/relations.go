package nonlinear

import (
	"slices"

	"github.com/pincer/pincer/internal/solver/num"
	"github.com/pincer/pincer/internal/solver/term"
)

// The lemmas here relate several products. Most are the rule of signs for a derived product.

func (p product) swapped() product { return product{p.result, p.right, p.left} }

// orders compares a product with the others, until the model gets one comparison wrong.
func (r *round) orders(p product) {
	for _, other := range r.cone.products {
		if !r.budget.Spend(10) {
			return
		}
		if other.result == p.result {
			continue
		}
		for _, q := range [...]product{other, other.swapped()} {
			if r.sharedFactor(p, q) || r.sharedFactor(p.swapped(), q) || r.monotonic(p, q) {
				return
			}
		}
	}
}

// sharedFactor uses x·y − x·z = x·(y − z).
func (r *round) sharedFactor(p, q product) bool {
	return p.left == q.left && r.signs(product{r.Sub(p.result, q.result), p.left, r.Sub(p.right, q.right)})
}

// monotonic says that smaller factors give a smaller product, in size.
func (r *round) monotonic(p, q product) bool {
	order := func(a, b term.Term) int { return r.model.Eval(a).Abs().Cmp(r.model.Eval(b).Abs()) }
	side := -order(p.result, q.result)
	if side == 0 || order(p.left, q.left) == -side || order(p.right, q.right) == -side {
		return false
	}
	if side > 0 {
		p, q = q, p
	}
	sizes := func(p product) (result, left, right term.Term) {
		x, y := num.R(int64(r.model.Eval(p.left).Sign()|1)), num.R(int64(r.model.Eval(p.right).Sign()|1))
		return r.Scale(x.Mul(y), p.result), r.Scale(x, p.left), r.Scale(y, p.right)
	}
	small, a, b := sizes(p)
	large, c, d := sizes(q)
	return r.add(r.Le(small, large), r.AtLeast(a, num.Rat{}), r.AtLeast(b, num.Rat{}), r.Le(a, c), r.Le(b, d))
}

// binomials says that x² ± 2xy + y² is a square, where all three monomials occur.
func (r *round) binomials(p product) {
	if p.left == p.right || r.Kind(p.left) == term.Sum || r.Kind(p.right) == term.Sum {
		return
	}
	if xx, yy := r.known(p.left, p.left), r.known(p.right, p.right); xx != term.None && yy != term.None {
		for _, sign := range [...]int64{1, -1} {
			base := r.combine(num.R(1), p.left, num.R(sign), p.right, num.Rat{})
			r.signs(product{r.Add(xx, yy, r.Scale(num.R(2*sign), p.result)), base, base})
		}
	}
}

// multiples multiplies the literals by factors of wrong products, where all the monomials that this
// gives occur already.
func (r *round) multiples(wrong []product) {
	var partners term.Map[[]term.Term]
	for _, p := range wrong {
		for _, q := range [...]product{p, p.swapped()} {
			if list := partners.At(q.left); r.Kind(q.right) != term.Sum && !slices.Contains(*list, q.right) {
				*list = append(*list, q.right)
			}
		}
	}
	for _, literal := range r.cone.literals {
		atom, _ := r.Unsigned(literal)
		if !r.Kind(atom).IsAtom() {
			continue
		}
		form, bound := r.Atom(atom)
		if r.Kind(form) != term.Sum {
			continue
		}
		var tried []term.Term
		for _, leaf := range r.Args(form) {
			for _, x := range partners.Get(leaf) {
				if !slices.Contains(tried, x) && r.budget.Spend(50) {
					tried = append(tried, x)
					r.multiple(r.AddConst(form, bound.Neg()), x)
				}
			}
		}
	}
}

func (r *round) multiple(sum, x term.Term) {
	l := r.Linear(sum)
	for i, m := range l.Monomials {
		if l.Monomials[i].Term = r.known(m.Term, x); l.Monomials[i].Term == term.None {
			return
		}
	}
	result := term.Linear{Monomials: append(l.Monomials, term.Monomial{Coef: l.Const, Term: x})}
	r.signs(product{r.FromLinear(result), x, sum})
}

// factorings takes each factor that several monomials of a literal share out of them, as in
// x·y − x·z + x = x·(y − z + 1), if one of those monomials is wrong.
func (r *round) factorings(wrong []product) {
	var isWrong term.Map[bool]
	for _, p := range wrong {
		isWrong.Set(p.result, true)
	}
	for _, literal := range r.cone.literals {
		atom, _ := r.Unsigned(literal)
		if !r.Kind(atom).IsAtom() || r.Kind(r.Arg(atom, 0)) != term.Sum {
			continue
		}
		form := r.Arg(atom, 0)
		var candidates []term.Term
		for _, leaf := range r.Args(form) {
			if isWrong.Get(leaf) {
				candidates = append(candidates, r.factors(leaf)...)
			}
		}
		slices.Sort(candidates)
		for _, x := range slices.Compact(candidates) {
			r.factorOut(form, x)
		}
	}
}

func (r *round) factorOut(form, x term.Term) {
	shared := slices.DeleteFunc(r.Linear(form).Monomials, func(m term.Monomial) bool { return !slices.Contains(r.factors(m.Term), x) })
	if len(shared) < 2 || !r.budget.Spend(100*int64(len(shared))) {
		return
	}
	cofactor := slices.Clone(shared)
	for i, m := range shared {
		cofactor[i].Term = r.without(m.Term, x)
	}
	r.signs(product{r.FromLinear(term.Linear{Monomials: shared}), x, r.FromLinear(term.Linear{Monomials: cofactor})})
}

// without returns a monomial divided by one of its factors. If that monomial is new, the model has
// no value for it, but from now on the two are tied by a product.
func (p *purifier) without(v, x term.Term) term.Term {
	factors := p.factors(v)
	i := slices.Index(factors, x)
	if factors = slices.Delete(factors, i, i+1); len(factors) == 0 {
		return p.Int64(1)
	}
	rest := factors[0]
	for _, y := range factors[1:] {
		rest = p.monomial(rest, y)
	}
	p.monomial(x, rest)
	return rest
}
