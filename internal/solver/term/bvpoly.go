package term

import (
	"slices"

	"github.com/pincer/pincer/internal/solver/num"
)

const (
	expansionFuel = 400 // the monomials that one expansion may visit; this also bounds its depth
	bitwiseInputs = 5   // the inputs of a bitwise function whose truth table is computed
	bitwiseNodes  = 40  // the operators of such a function
)

// An expansion rewrites a bit-vector term as a polynomial modulo 2^width, in which identities
// between arithmetic and bitwise operations show as cancellation. Products are multiplied out, a
// remainder becomes a − b·(a/b), and a bitwise function becomes a sum of conjunctions of its
// inputs, as in x ^ y = x + y − 2·(x & y).
type expansion struct {
	store *Store
	width int
	fuel  int
}

// bvSimplifyPolynomial returns the expansion of l and true if that has at most one monomial, and
// fewer than l.
func (s *Store) bvSimplifyPolynomial(width int, l Linear) (Linear, bool) {
	opens := func(m Monomial) bool {
		kind := s.Kind(m.Term)
		return isBitwise(kind) || kind == BVAdd || kind == BVMul || kind == BVUrem || kind == BVShl
	}
	if len(l.Monomials) < 2 || width == 1 || !slices.ContainsFunc(l.Monomials, opens) {
		return l, false
	}
	e := expansion{s, width, expansionFuel}
	expanded := Linear{Const: l.Const}
	for _, m := range l.Monomials {
		e.addLeaf(&expanded, m.Coef, m.Term)
	}
	expanded.reduce(width)
	return expanded, len(expanded.Monomials) <= 1
}

// add adds k times the expansion of t to total.
func (e *expansion) add(total *Linear, k num.Rat, t Term) {
	l := e.store.BVLinear(t)
	total.Const = total.Const.Add(k.Mul(l.Const))
	for _, m := range l.Monomials {
		e.addLeaf(total, k.Mul(m.Coef), m.Term)
	}
}

func (e *expansion) addLeaf(total *Linear, k num.Rat, t Term) {
	s := e.store
	e.fuel--
	switch kind, args := s.Kind(t), s.Args(t); {
	case e.fuel < len(args):
	case kind == BVAdd:
		for _, a := range args {
			e.add(total, k, a)
		}
		return
	case kind == BVUrem:
		e.add(total, k, args[0])
		e.addProduct(total, k.Neg(), args[1], s.BVUdiv(args[0], args[1]))
		return
	case kind == BVShl && !s.bvIs(args[0], 1):
		e.addProduct(total, k, args[0], s.BVShl(s.bvLike(t, 1), args[1]))
		return
	case kind == BVMul:
		e.addProduct(total, k, args...)
		return
	case isBitwise(kind) && e.addBitwise(total, k, t):
		return
	}
	total.Monomials = append(total.Monomials, Monomial{k, t})
}

func (e *expansion) addProduct(total *Linear, k num.Rat, factors ...Term) {
	s := e.store
	one := s.bvLike(factors[0], 1)
	product := []Monomial{{k, one}}
	for _, factor := range factors {
		var sum, next Linear
		e.add(&sum, num.R(1), factor)
		sum.reduce(e.width)
		if e.fuel -= len(product) * len(sum.Monomials); e.fuel < 0 {
			s.bvAccumulate(total, k, s.BVMul(factors...))
			return
		}
		for _, m := range append(sum.Monomials, Monomial{sum.Const, one}) {
			for _, p := range product {
				next.Monomials = append(next.Monomials, Monomial{p.Coef.Mul(m.Coef), s.BVMul(p.Term, m.Term)})
			}
		}
		next.reduce(e.width)
		product = next.Monomials
	}
	for _, p := range product {
		s.bvAccumulate(total, p.Coef, p.Term)
	}
}

// addBitwise adds k·t for a bitwise function t, and reports false if t is too large. The Möbius
// transform of the truth table gives the coefficient of each conjunction of inputs.
func (e *expansion) addBitwise(total *Linear, k num.Rat, t Term) bool {
	s := e.store
	f := bitwiseFunction{store: s}
	table := f.table(t)
	if f.nodes > bitwiseNodes || len(f.inputs) > bitwiseInputs {
		return false
	}
	coefs := make([]int64, 1<<len(f.inputs))
	for row := range coefs {
		coefs[row] = int64(table >> row & 1)
	}
	for i := range f.inputs {
		for row := range coefs {
			coefs[row] -= int64(row>>i&1) * coefs[row&^(1<<i)]
		}
	}
	for row, coef := range coefs {
		if coef == 0 {
			continue
		}
		e.fuel--
		conjuncts := []Term{s.bvLike(t, -1)}
		for i, input := range f.inputs {
			if row>>i&1 != 0 {
				conjuncts = append(conjuncts, input)
			}
		}
		if scaled := k.Mul(num.R(coef)); len(conjuncts) == 2 {
			e.add(total, scaled, conjuncts[1])
		} else {
			s.bvAccumulate(total, scaled, s.BVAnd(conjuncts...))
		}
	}
	return true
}

// A bitwiseFunction collects the inputs of nested bitwise operators.
type bitwiseFunction struct {
	store  *Store
	inputs []Term
	nodes  int
}

// table returns the truth table of t: bit r is its value when input i is bit i of r.
func (f *bitwiseFunction) table(t Term) uint32 {
	s := f.store
	if f.nodes++; f.nodes > bitwiseNodes {
		return 0
	}
	kind := s.Kind(t)
	if !isBitwise(kind) {
		return f.input(t)
	}
	table := f.table(s.Arg(t, 0))
	for _, a := range s.Args(t)[1:] {
		switch kind {
		case BVAnd:
			table &= f.table(a)
		case BVOr:
			table |= f.table(a)
		default:
			table ^= f.table(a)
		}
	}
	if kind == BVNot {
		return ^table
	}
	return table
}

// input returns the table of an input. Of a sum or constant and its complement, such as −x and
// x − 1, only one becomes an input.
func (f *bitwiseFunction) input(t Term) uint32 {
	s, flip := f.store, uint32(0)
	if kind := s.Kind(t); kind == Const || kind == BVAdd || kind == BVNeg || kind == BVMul {
		if complement := s.BVSub(s.bvLike(t, -1), t); complement < t && s.Kind(complement) != BVNot {
			t, flip = complement, ^flip
		}
	}
	i := slices.Index(f.inputs, t)
	if i < 0 {
		i, f.inputs = len(f.inputs), append(f.inputs, t)
	}
	columns := [bitwiseInputs]uint32{0xaaaaaaaa, 0xcccccccc, 0xf0f0f0f0, 0xff00ff00, 0xffff0000}
	return columns[i%bitwiseInputs] ^ flip
}
