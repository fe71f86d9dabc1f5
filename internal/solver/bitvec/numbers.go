package bitvec

import (
	"github.com/pincer/pincer/internal/solver/num"
	"github.com/pincer/pincer/internal/solver/term"
)

// maxProductWidth bounds the multipliers that integer terms become. Each product doubles the width.
const maxProductWidth = 256

// A span is the integers from low to high.
type span struct{ low, high num.Int }

func unsigned(width int) span { return span{high: num.Pow2(width).Sub(num.I(1))} }

func (a span) plus(b span) span { return span{a.low.Add(b.low), a.high.Add(b.high)} }

func (a span) join(b span) span { return span{num.Min(a.low, b.low), num.Max(a.high, b.high)} }

func (a span) scale(k num.Int) span {
	return span{num.Min(a.low.Mul(k), a.high.Mul(k)), num.Max(a.low.Mul(k), a.high.Mul(k))}
}

func (a span) signed() bool { return a.low.Sign() < 0 }

// width returns the bits that a word needs for each member, with a sign if one is negative.
func (a span) width() int {
	if a.signed() {
		return 1 + num.Max(a.low.Not(), a.high).BitLen()
	}
	return max(a.high.BitLen(), 1)
}

// A number is an integer term as a bit-vector that is too wide to wrap, signed if its span is.
type number struct {
	span
	word     term.Term // None if the term has no such form
	fromWord bool      // the term has the value of a bit-vector in it, and not only constants
}

// numbers moves arithmetic on the values of bit-vectors over to the bit-vectors, where their other
// constraints are.
type numbers struct {
	*term.Store
	known    term.Map[*number]
	rewriter *term.Rewriter
}

// rewrite returns t with bit-vector operations for the comparisons and conversions of numbers.
func (n *numbers) rewrite(t term.Term) term.Term {
	if both := term.HasBitVec | term.HasInt; n.Features(t)&both != both {
		return t
	}
	if n.rewriter == nil {
		n.rewriter = n.NewRewriter(n.step)
	}
	return n.rewriter.Rewrite(t)
}

func (n *numbers) step(t term.Term) term.Term {
	atom, negated := n.Unsigned(t)
	switch kind := n.Kind(atom); {
	case !kind.IsAtom() && kind != term.BVFromInt || n.Features(n.Arg(atom, 0))&term.HasBitVec == 0:
	case kind == term.BVFromInt && n.of(n.Arg(t, 0)).word != term.None:
		return n.resize(n.of(n.Arg(t, 0)), n.Width(t))
	case kind.IsAtom() && n.of(n.Arg(atom, 0)).fromWord:
		return n.Xor(n.compare(atom), n.Bool(negated))
	}
	return t
}

// compare translates an atom over a number. Each summand goes to the side where it is positive, so
// that a comparison of two values is one of their bit-vectors.
func (n *numbers) compare(atom term.Term) term.Term {
	form, bound := n.Atom(atom)
	strict := n.Kind(atom) == term.Le && bound.Sign() < 0
	if strict {
		bound = bound.Add(num.R(1))
	}
	var sides [2]term.Linear
	for _, m := range n.Linear(form).Monomials {
		side := &sides[(1-m.Coef.Sign())/2]
		side.Monomials = append(side.Monomials, term.Monomial{Coef: m.Coef.Abs(), Term: m.Term})
	}
	sides[min(bound.Sign()+1, 1)].Const = bound.Abs()
	left, right := n.sum(sides[0]), n.sum(sides[1])
	both := left.join(right.span)
	a, b := n.resize(&left, both.width()), n.resize(&right, both.width())
	less := n.BVUlt
	if both.signed() {
		less = n.BVSlt
	}
	switch {
	case n.Kind(atom) == term.Eq:
		return n.Eq(a, b)
	case strict:
		return less(a, b)
	}
	return n.Not(less(b, a))
}

func (n *numbers) resize(x *number, width int) term.Term {
	return n.BVResize(x.word, width, x.signed())
}

// of returns the number for an arithmetic term.
func (n *numbers) of(t term.Term) *number {
	done := func(u term.Term) bool { return n.Sort(u) != term.Int || n.known.Get(u) != nil }
	n.PostOrder(t, done, func(u term.Term) { n.known.Set(u, new(n.convert(u))) })
	if n.Sort(t) != term.Int {
		return &number{}
	}
	return n.known.Get(t)
}

func (n *numbers) convert(t term.Term) (result number) {
	var args []*number
	fromWord := false
	for _, a := range n.Args(t) {
		if x := n.known.Get(a); x != nil && x.word == term.None {
			return number{}
		} else if x != nil {
			args, fromWord = append(args, x), fromWord || x.fromWord
		}
	}
	switch kind := n.Kind(t); {
	case kind == term.BVToInt:
		return number{unsigned(n.Width(n.Arg(t, 0))), n.Arg(t, 0), true}
	case kind == term.Const || kind == term.Sum:
		result = n.sum(n.Linear(t))
	case kind == term.Ite:
		result.span = args[0].join(args[1].span)
		result.word = n.Ite(n.Arg(t, 0), n.resize(args[0], result.width()), n.resize(args[1], result.width()))
	case kind == term.Mul && args[0].width()+args[1].width() <= maxProductWidth:
		result.span = args[0].scale(args[1].low).join(args[0].scale(args[1].high))
		result.word = n.BVMul(n.resize(args[0], result.width()), n.resize(args[1], result.width()))
	case (kind == term.Div || kind == term.Mod) && n.Kind(n.Arg(t, 1)) == term.Const:
		result = n.divide(kind, args[0], args[1].low)
	default:
		return number{}
	}
	result.fromWord = fromWord
	return result
}

// sum returns the number for a sum whose leaves have one.
func (n *numbers) sum(l term.Linear) number {
	total := span{l.Const.Num(), l.Const.Num()}
	for _, m := range l.Monomials {
		total = total.plus(n.known.Get(m.Term).scale(m.Coef.Num()))
	}
	words := []term.Term{n.BV(total.width(), l.Const.Num())}
	for _, m := range l.Monomials {
		words = append(words, n.BVScale(m.Coef.Num(), n.resize(n.known.Get(m.Term), total.width())))
	}
	return number{span: total, word: n.BVAdd(words...)}
}

// divide returns the Euclidean quotient or remainder by k ≥ 2. A multiple of k lifts a negative
// dividend to where the unsigned operations are right.
func (n *numbers) divide(kind term.Kind, x *number, k num.Int) number {
	lift := num.Max(x.low.Neg(), num.Int{}).CeilDiv(k)
	result := number{span: span{x.low.FloorDiv(k), x.high.FloorDiv(k)}}
	width := max(x.high.Add(lift.Mul(k)).BitLen(), k.BitLen(), result.width())
	lifted, divisor := n.BVAdd(n.resize(x, width), n.BV(width, lift.Mul(k))), n.BV(width, k)
	if kind == term.Mod {
		result = number{span: span{high: k.Sub(num.I(1))}, word: n.BVUrem(lifted, divisor)}
	} else {
		result.word = n.BVSub(n.BVUdiv(lifted, divisor), n.BV(width, lift))
	}
	result.word = n.resize(&result, result.width())
	return result
}
