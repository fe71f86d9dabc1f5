package nonlinear

import (
	"encoding/binary"
	"slices"

	"github.com/pincer/pincer/internal/solver/num"
	"github.com/pincer/pincer/internal/solver/term"
)

const (
	maxExpansion = 64 // monomials; a product with more is not multiplied out
	maxDegree    = 12 // a monomial of higher degree counts as a variable in further products
)

// A product says that result = left·right, where all three are linear terms.
type product struct{ result, left, right term.Term }

func (p product) holds(m *term.Model) bool {
	return m.Eval(p.result).Eq(m.Eval(p.left).Mul(m.Eval(p.right)))
}

// A meaning is what a variable of the purifier stands for.
type meaning struct {
	factors    []term.Term // of a monomial, in order
	products   []product   // each way in which the monomial has been formed
	compounds  []product   // products of sums; they hold if those of their monomials do
	definition term.Term   // a linear formula that fixes a quotient, a remainder or a named sum
}

// A purifier makes formulas linear. It multiplies products out and gives each monomial a variable,
// so that equal polynomials become equal terms. The factored form is kept too, since bounds on the
// factors say more than bounds on the monomials.
type purifier struct {
	*term.Store
	pure        term.Map[term.Term]
	meanings    term.Map[*meaning]
	monomials   map[string]term.Term
	divisions   map[[2]term.Term][2]term.Term // the quotient and remainder of two integers
	definitions []term.Term                   // every solver of purified formulas must assert these

	hasRealProduct bool
}

func newPurifier(store *term.Store) *purifier {
	return &purifier{Store: store, monomials: map[string]term.Term{}, divisions: map[[2]term.Term][2]term.Term{}}
}

func (p *purifier) purified(t term.Term) term.Term {
	if p.Features(t)&term.HasNonlinear == 0 {
		return t
	}
	return p.pure.Get(t)
}

// purify returns a linear term that equals t where all products hold.
func (p *purifier) purify(t term.Term) term.Term {
	p.PostOrder(t, func(u term.Term) bool { return p.purified(u) != term.None }, func(u term.Term) {
		args := slices.Clone(p.Args(u))
		for i, a := range args {
			args[i] = p.purified(a)
		}
		p.pure.Set(u, p.rebuild(u, args))
	})
	return p.purified(t)
}

func (p *purifier) rebuild(t term.Term, args []term.Term) term.Term {
	switch kind := p.Kind(t); {
	case kind < term.Mul || kind > term.Quo || p.Kind(args[1]) == term.Const:
		return p.Rebuild(t, args)
	case kind == term.Mul:
		return p.multiply(args[0], args[1])
	case kind == term.Div:
		return p.divide(args[0], args[1])[0]
	case kind == term.Mod:
		return p.divide(args[0], args[1])[1]
	}
	q, zero := p.Fresh("quotient", term.Real), p.Int64(0)
	p.define(p.Ite(p.Eq(args[1], zero), p.Eq(q, zero), p.Eq(args[0], p.multiply(args[1], q))), q)
	return q
}

func (p *purifier) define(definition term.Term, vars ...term.Term) {
	for _, v := range vars {
		p.meanings.Set(v, &meaning{definition: definition})
	}
	p.definitions = append(p.definitions, definition)
}

// divide returns the Euclidean quotient and remainder. Their definition has, beside a = b·q + r,
// its linear consequences for a ≥ 0 and b > 0, which settle most checks in programs.
func (p *purifier) divide(a, b term.Term) [2]term.Term {
	result, ok := p.divisions[[2]term.Term{a, b}]
	if ok {
		return result
	}
	q, r, zero := p.Fresh("quotient", term.Int), p.Fresh("remainder", term.Int), p.Int64(0)
	positive := p.And(p.Ge(a, zero), p.Gt(b, zero))
	p.define(p.And(
		p.Ite(p.Eq(b, zero), p.And(p.Eq(q, zero), p.Eq(r, a)), p.And(p.Eq(a, p.Add(p.multiply(b, q), r)), p.Ge(r, zero))),
		p.Implies(p.Gt(b, zero), p.Lt(r, b)),
		p.Implies(p.Lt(b, zero), p.Lt(r, p.Neg(b))),
		p.Implies(positive, p.And(p.Ge(q, zero), p.Le(p.Add(q, r), a))),
	), q, r)
	p.divisions[[2]term.Term{a, b}] = [2]term.Term{q, r}
	return [2]term.Term{q, r}
}

// multiply returns the product of two linear terms as a sum of monomials.
func (p *purifier) multiply(a, b term.Term) term.Term {
	left, right := p.Linear(a), p.Linear(b)
	if len(left.Monomials)*len(right.Monomials) > maxExpansion {
		if len(left.Monomials) < len(right.Monomials) {
			a, b = b, a
		}
		name := p.Fresh("sum", p.Sort(a))
		p.define(p.Eq(name, a), name)
		if a == b {
			b = name
		}
		return p.multiply(name, b)
	}
	sum := term.Linear{Monomials: []term.Monomial{{Coef: left.Const, Term: b}}}
	var last term.Term
	for _, x := range left.Monomials {
		sum.Monomials = append(sum.Monomials, term.Monomial{Coef: x.Coef.Mul(right.Const), Term: x.Term})
		for _, y := range right.Monomials {
			last = p.monomial(x.Term, y.Term)
			sum.Monomials = append(sum.Monomials, term.Monomial{Coef: x.Coef.Mul(y.Coef), Term: last})
		}
	}
	result := p.FromLinear(sum)
	if last != term.None && (p.Kind(a) == term.Sum || p.Kind(b) == term.Sum) {
		m := p.meanings.Get(last)
		m.compounds = appendNew(m.compounds, product{result, min(a, b), max(a, b)})
	}
	return result
}

func appendNew(list []product, p product) []product {
	if slices.Contains(list, p) {
		return list
	}
	return append(list, p)
}

// factors returns the factors of the product of some leaves.
func (p *purifier) factors(leaves ...term.Term) []term.Term {
	var all []term.Term
	for _, leaf := range leaves {
		if m := p.meanings.Get(leaf); m != nil && m.factors != nil && len(m.factors) <= maxDegree {
			all = append(all, m.factors...)
		} else {
			all = append(all, leaf)
		}
	}
	slices.Sort(all)
	return all
}

func monomialKey(factors []term.Term) string {
	key := make([]byte, 0, 4*len(factors))
	for _, x := range factors {
		key = binary.LittleEndian.AppendUint32(key, uint32(x))
	}
	return string(key)
}

// known returns the variable for the product of two leaves, or None if there is none yet.
func (p *purifier) known(x, y term.Term) term.Term { return p.monomials[monomialKey(p.factors(x, y))] }

// monomial returns the variable for the product of two leaves.
func (p *purifier) monomial(x, y term.Term) term.Term {
	v := p.known(x, y)
	if v == term.None {
		factors := p.factors(x, y)
		v = p.Fresh("product", max(p.Sort(x), p.Sort(y)))
		p.monomials[monomialKey(factors)] = v
		p.meanings.Set(v, &meaning{factors: factors})
		p.hasRealProduct = p.hasRealProduct || min(p.Sort(x), p.Sort(y)) == term.Real
	}
	m := p.meanings.Get(v)
	m.products = appendNew(m.products, product{v, min(x, y), max(x, y)})
	return v
}

// combine returns j·a + k·b + c.
func (p *purifier) combine(j num.Rat, a term.Term, k num.Rat, b term.Term, c num.Rat) term.Term {
	return p.FromLinear(term.Linear{Monomials: []term.Monomial{{Coef: j, Term: a}, {Coef: k, Term: b}}, Const: c})
}
