package smtlib

import (
	"slices"

	"github.com/pincer/pincer/internal/solver/num"
	"github.com/pincer/pincer/internal/solver/term"
)

var bitVectorOperators = []operator{
	{"bvnot", 0, 1, 1, words, unary((*term.Store).BVNot)},
	{"bvand", 0, 1, many, words, variadic((*term.Store).BVAnd)},
	{"bvor", 0, 1, many, words, variadic((*term.Store).BVOr)},
	{"bvxor", 0, 1, many, words, variadic((*term.Store).BVXor)},
	{"bvnand", 0, 2, 2, words, complemented((*term.Store).BVAnd)},
	{"bvnor", 0, 2, 2, words, complemented((*term.Store).BVOr)},
	{"bvxnor", 0, 2, 2, words, complemented((*term.Store).BVXor)},
	{"bvneg", 0, 1, 1, words, unary((*term.Store).BVNeg)},
	{"bvadd", 0, 1, many, words, variadic((*term.Store).BVAdd)},
	{"bvmul", 0, 1, many, words, variadic((*term.Store).BVMul)},
	{"bvsub", 0, 2, many, words, leftAssociative((*term.Store).BVSub)},
	{"bvudiv", 0, 2, 2, words, wordDivision((*term.Store).BVUdiv)},
	{"bvurem", 0, 2, 2, words, wordDivision((*term.Store).BVUrem)},
	{"bvsdiv", 0, 2, 2, words, wordDivision((*term.Store).BVSdiv)},
	{"bvsrem", 0, 2, 2, words, wordDivision((*term.Store).BVSrem)},
	{"bvsmod", 0, 2, 2, words, wordDivision((*term.Store).BVSmod)},
	{"bvshl", 0, 2, 2, words, leftAssociative((*term.Store).BVShl)},
	{"bvlshr", 0, 2, 2, words, leftAssociative((*term.Store).BVLshr)},
	{"bvashr", 0, 2, 2, words, leftAssociative((*term.Store).BVAshr)},
	{"bvult", 0, 2, 2, words, chainable((*term.Store).BVUlt)},
	{"bvule", 0, 2, 2, words, chainable((*term.Store).BVUle)},
	{"bvslt", 0, 2, 2, words, chainable((*term.Store).BVSlt)},
	{"bvsle", 0, 2, 2, words, chainable((*term.Store).BVSle)},
	{"bvugt", 0, 2, 2, words, swapped((*term.Store).BVUlt)},
	{"bvuge", 0, 2, 2, words, swapped((*term.Store).BVUle)},
	{"bvsgt", 0, 2, 2, words, swapped((*term.Store).BVSlt)},
	{"bvsge", 0, 2, 2, words, swapped((*term.Store).BVSle)},
	{"bvcomp", 0, 2, 2, words, func(c *call) term.Term { return c.asBit(c.Eq(c.args[0], c.args[1])) }},
	{"bvredor", 0, 1, 1, words, func(c *call) term.Term { return c.asBit(c.Ne(c.args[0], c.word(num.I(0)))) }},
	{"bvredand", 0, 1, 1, words, func(c *call) term.Term { return c.asBit(c.Eq(c.args[0], c.word(num.I(-1)))) }},

	{"concat", 0, 1, many, mixedWords, func(c *call) term.Term { return c.concat(c.args) }},
	{"extract", 2, 1, 1, words, extract},
	{"repeat", 1, 1, 1, words, func(c *call) term.Term { return c.concat(slices.Repeat(c.args, c.index(0, 1, MaxWidth))) }},
	{"zero_extend", 1, 1, 1, words, extend(false)},
	{"sign_extend", 1, 1, 1, words, extend(true)},
	{"rotate_left", 1, 1, 1, words, rotate(1)},
	{"rotate_right", 1, 1, 1, words, rotate(-1)},
	{"ext_rotate_left", 0, 2, 2, words, rotateByTerm((*term.Store).BVShl, (*term.Store).BVLshr)},
	{"ext_rotate_right", 0, 2, 2, words, rotateByTerm((*term.Store).BVLshr, (*term.Store).BVShl)},

	{"bv2nat", many, 1, 1, words, unary((*term.Store).BVToInt)},
	{"bv2int", many, 1, 1, words, unary((*term.Store).BVToInt)},
	{"ubv_to_int", 0, 1, 1, words, unary((*term.Store).BVToInt)},
	{"sbv_to_int", 0, 1, 1, words, unary((*term.Store).BVToSignedInt)},
	{"int2bv", 1, 1, 1, integers, fromInt},
	{"int_to_bv", 1, 1, 1, integers, fromInt},

	{"bvnego", 0, 1, 1, words, negationOverflows},
	{"bvsdivo", 0, 2, 2, words, func(c *call) term.Term { return c.And(negationOverflows(c), c.Eq(c.args[1], c.word(num.I(-1)))) }},
	{"bvuaddo", 0, 2, 2, words, func(c *call) term.Term { return c.BVUlt(c.BVNot(c.args[0]), c.args[1]) }},
	{"bvusubo", 0, 2, 2, words, chainable((*term.Store).BVUlt)},
	{"bvsaddo", 0, 2, 2, words, func(c *call) term.Term { return c.overflows(variadic((*term.Store).BVAdd), true) }},
	{"bvssubo", 0, 2, 2, words, func(c *call) term.Term { return c.overflows(leftAssociative((*term.Store).BVSub), true) }},
	{"bvumulo", 0, 2, 2, words, func(c *call) term.Term { return c.overflows(multiply, false) }},
	{"bvsmulo", 0, 2, 2, words, func(c *call) term.Term { return c.overflows(multiply, true) }},
	{"bvumul_noovfl", 0, 2, 2, words, func(c *call) term.Term { return c.Not(c.overflows(multiply, false)) }},
	{"bvsmul_noovfl", 0, 2, 2, words, func(c *call) term.Term { return c.Or(c.signsDiffer(), c.Not(c.overflows(multiply, true))) }},
	{"bvsmul_noudfl", 0, 2, 2, words, func(c *call) term.Term { return c.Not(c.And(c.signsDiffer(), c.overflows(multiply, true))) }},
}

// width returns the width of the first argument.
func (c *call) width() int { return c.Width(c.args[0]) }

// word returns a constant of that width.
func (c *call) word(v num.Int) term.Term { return c.BV(c.width(), v) }

func (c *call) asBit(condition term.Term) term.Term {
	return c.Ite(condition, c.BV(1, num.I(1)), c.BV(1, num.I(0)))
}

func (c *call) concat(parts []term.Term) term.Term {
	width := 0
	for _, part := range parts {
		if width += c.Width(part); width > MaxWidth {
			c.err = tooWide(c.expr)
			return term.None
		}
	}
	return c.BVConcat(parts...)
}

func extract(c *call) term.Term {
	high := c.index(0, 0, c.width()-1)
	return c.BVExtract(c.args[0], high, c.index(1, 0, high))
}

func extend(signed bool) func(*call) term.Term {
	return func(c *call) term.Term {
		return c.BVResize(c.args[0], c.width()+c.index(0, 0, MaxWidth-c.width()), signed)
	}
}

func rotate(direction int) func(*call) term.Term {
	return func(c *call) term.Term {
		n, _ := c.indices[0].Mod(num.I(int64(c.width()))).Int64()
		return c.BVRotateLeft(c.args[0], direction*int(n))
	}
}

func rotateByTerm(forward, backward binaryFunction) func(*call) term.Term {
	return func(c *call) term.Term {
		width := c.word(num.I(int64(c.width())))
		amount := c.BVUrem(c.args[1], width)
		return c.BVOr(forward(c.Store, c.args[0], amount), backward(c.Store, c.args[0], c.BVSub(width, amount)))
	}
}

func fromInt(c *call) term.Term { return c.BVFromInt(c.args[0], c.index(0, 1, MaxWidth)) }

func multiply(c *call) term.Term { return c.BVMul(c.args...) }

func negationOverflows(c *call) term.Term { return c.Eq(c.args[0], c.word(num.Pow2(c.width()-1))) }

func (c *call) signsDiffer() term.Term { return c.Xor(c.BVSign(c.args[0]), c.BVSign(c.args[1])) }

// overflows says whether an operation, done at twice the width, gives a value that does not fit.
func (c *call) overflows(operation func(*call) term.Term, signed bool) term.Term {
	width := c.width()
	wide := call{Store: c.Store, args: []term.Term{c.BVResize(c.args[0], 2*width, signed), c.BVResize(c.args[1], 2*width, signed)}}
	exact := operation(&wide)
	return c.Ne(exact, c.BVResize(c.BVExtract(exact, width-1, 0), 2*width, signed))
}

// wordDivision is f, unless an option of Z3 leaves division by zero open.
func wordDivision(f binaryFunction) func(*call) term.Term {
	return func(c *call) term.Term {
		t := f(c.Store, c.args[0], c.args[1])
		if c.openDivision {
			return c.Ite(c.Eq(c.args[1], c.word(num.Int{})), c.atZero(c.name, c.args[0]), t)
		}
		return t
	}
}
