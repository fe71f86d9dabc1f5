package bitvec

import (
	"slices"

	"github.com/pincer/pincer/internal/solver/budget"
	"github.com/pincer/pincer/internal/solver/num"
	"github.com/pincer/pincer/internal/solver/term"
)

// A blaster replaces bit-vector terms by circuits.
type blaster struct {
	circuits
	words   term.Map[word]      // of bit-vector terms
	scalars term.Map[term.Term] // of other terms that contain some
	vars    []term.Term
	isBit   term.Map[bool]
	values  values
	links   []term.Term // formulas that tie new bits to integers, and must be asserted

	hard     []term.Term // see congruence
	compared int         // how many of those it has seen
}

// lower returns an equivalent of t, which is no bit-vector, that contains none.
func (bl *blaster) lower(b *budget.Budget, t term.Term) (term.Term, bool) {
	bl.start(b)
	bl.PostOrder(t, func(u term.Term) bool { return bl.stopped || bl.done(u) }, func(u term.Term) {
		if bl.stopped {
			return
		}
		if !bl.Sort(u).IsBitVec() {
			bl.scalars.Set(u, bl.blastScalar(u))
		} else if w := bl.blastWord(u); !bl.stopped {
			bl.words.Set(u, w)
			bl.noteHard(u)
		}
		bl.charge(len(bl.words.Get(u)))
	})
	return bl.scalar(t), bl.done(t)
}

func (bl *blaster) done(t term.Term) bool { return bl.scalar(t) != term.None || bl.words.Get(t) != nil }

func (bl *blaster) scalar(t term.Term) term.Term {
	if bl.Features(t)&term.HasBitVec == 0 {
		return t
	}
	return bl.scalars.Get(t)
}

func (bl *blaster) arg(t term.Term, i int) word { return bl.words.Get(bl.Arg(t, i)) }

func (bl *blaster) blastScalar(t term.Term) term.Term {
	kind := bl.Kind(t)
	if term.BVEq <= kind && kind <= term.BVSlt && len(bl.arg(t, 0)) > narrowWidth {
		bl.values.comparisons = append(bl.values.comparisons, t)
	}
	switch kind {
	case term.BVEq:
		return bl.equal(bl.arg(t, 0), bl.arg(t, 1))
	case term.BVUlt:
		return bl.less(bl.arg(t, 0), bl.arg(t, 1))
	case term.BVSlt:
		return bl.less(bl.flipSign(bl.arg(t, 0)), bl.flipSign(bl.arg(t, 1)))
	case term.BVToInt:
		return bl.valueOf(bl.Arg(t, 0), valueDepth, true).term
	}
	args := slices.Clone(bl.Args(t))
	for i, a := range args {
		args[i] = bl.scalar(a)
	}
	return bl.Rebuild(t, args)
}

func (bl *blaster) blastWord(t term.Term) word {
	width := bl.Width(t)
	switch kind := bl.Kind(t); kind {
	case term.Const:
		v, _ := bl.Value(t)
		return bl.constant(width, v.Num())
	case term.Var:
		bl.vars = append(bl.vars, t)
		return bl.freshWord(width)
	case term.Ite:
		return bl.choose(bl.scalar(bl.Arg(t, 0)), bl.arg(t, 1), bl.arg(t, 2))
	case term.BVNot:
		return bl.not(bl.arg(t, 0))
	case term.BVAnd, term.BVOr, term.BVXor:
		return bl.bitwise(t)
	case term.BVNeg:
		return bl.scale(bl.arg(t, 0), num.I(-1))
	case term.BVAdd:
		return bl.sum(t)
	case term.BVMul:
		return bl.product(t)
	case term.BVUdiv:
		quotient, _ := bl.divide(bl.arg(t, 0), bl.arg(t, 1))
		return quotient
	case term.BVUrem:
		_, remainder := bl.divide(bl.arg(t, 0), bl.arg(t, 1))
		return remainder
	case term.BVShl, term.BVLshr, term.BVAshr:
		return bl.shift(kind, bl.arg(t, 0), bl.arg(t, 1))
	case term.BVConcat:
		w := make(word, 0, width)
		for _, part := range slices.Backward(bl.Args(t)) {
			w = append(w, bl.words.Get(part)...)
		}
		return w
	case term.BVExtract:
		return bl.arg(t, 0)[bl.Index(t):][:width]
	case term.BVSignExtend:
		w := bl.arg(t, 0)
		return slices.Concat(w, slices.Repeat(w[len(w)-1:], width-len(w)))
	default:
		w := bl.freshWord(width)
		bl.addLeaf(t, w, bl.Mod(bl.scalar(bl.Arg(t, 0)), bl.Int(num.Pow2(width))))
		return w
	}
}

func (bl *blaster) freshWord(width int) word {
	w := make(word, width)
	for i := range w {
		w[i] = bl.Fresh("bit", term.Bool)
		bl.isBit.Set(w[i], true)
	}
	return w
}

func (bl *blaster) bitwise(t term.Term) word {
	w, column := make(word, bl.Width(t)), make([]term.Term, len(bl.Args(t)))
	for i := range w {
		for j := range column {
			column[j] = bl.arg(t, j)[i]
		}
		switch bl.Kind(t) {
		case term.BVAnd:
			w[i] = bl.And(column...)
		case term.BVOr:
			w[i] = bl.Or(column...)
		default:
			w[i] = term.False
			for _, bit := range column {
				w[i] = bl.Xor(w[i], bit)
			}
		}
	}
	return w
}

// sum adds the monomials in their order, so that sums with a common start share its adders. A
// negated one is subtracted, which saves its own carry chain.
func (bl *blaster) sum(t term.Term) word {
	total := bl.constant(bl.Width(t), num.Int{})
	var subtrahends []word
	for _, a := range bl.Args(t) {
		if bl.Kind(a) == term.BVNeg {
			subtrahends = append(subtrahends, bl.arg(a, 0))
		} else {
			total, _ = bl.add(total, bl.words.Get(a), term.False)
		}
	}
	for _, w := range subtrahends {
		total, _ = bl.add(total, bl.not(w), term.True)
	}
	return total
}

func (bl *blaster) product(t term.Term) word {
	if k, ok := bl.Value(bl.Arg(t, 0)); ok {
		return bl.scale(bl.arg(t, 1), k.Num())
	}
	w := bl.arg(t, 0)
	for _, factor := range bl.Args(t)[1:] {
		w = bl.multiply(w, bl.words.Get(factor))
	}
	return w
}

// lift returns the model that has each bit-vector variable in place of its bits.
func (bl *blaster) lift(inner *term.Model) *term.Model {
	m := bl.NewModel()
	for _, v := range inner.Vars() {
		if !bl.isBit.Get(v) {
			m.Set(v, inner.Eval(v))
		}
	}
	for _, v := range bl.vars {
		var value num.Int
		for i, bit := range bl.words.Get(v) {
			if inner.Holds(bit) {
				value = value.Add(num.Pow2(i))
			}
		}
		m.Set(v, value.Rat())
	}
	return m
}
