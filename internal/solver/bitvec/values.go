package bitvec

import (
	"slices"

	"github.com/pincer/pincer/internal/solver/num"
	"github.com/pincer/pincer/internal/solver/term"
)

const (
	valueDepth     = 4  // the operations of a bit-vector that its value follows; deeper, remainders would pile up
	narrowWidth    = 4  // up to here the bits say enough, and comparisons are not repeated on the values
	comparedLeaves = 16 // the earlier leaves that a new one is compared with
)

// A value is the unsigned value of a bit-vector, as an Int without bit-vectors.
type value struct {
	span
	term term.Term
}

// values gives bit-vectors their values where these meet true integers. A leaf is tied to its bits.
// That is complete, but would have the search try the bits one by one. So the values of other
// bit-vectors are computed from those of leaves, and comparisons are stated on both sides.
type values struct {
	known       term.Map[*value]
	leaves      []term.Term
	comparisons []term.Term // blasted, and not yet stated on values
	tried       [2]int      // how many leaves and comparisons there were at the last attempt
}

// valueOf returns the value of a bit-vector that has been blasted. It makes new leaves only if it may,
// and else returns nil.
func (bl *blaster) valueOf(t term.Term, depth int, mayAdd bool) *value {
	v := bl.values.known.Get(t)
	if v == nil && (depth > 0 || bl.Kind(t) == term.Const) {
		v = bl.compute(t, depth-1, mayAdd)
	}
	if v == nil && mayAdd {
		v = bl.addLeaf(t, bl.words.Get(t), bl.Fresh("value", term.Int))
	}
	bl.values.known.Set(t, v)
	return v
}

// compute returns the value of t from those of its arguments, or nil.
func (bl *blaster) compute(t term.Term, depth int, mayAdd bool) *value {
	var sum term.Linear
	switch args := bl.Args(t); bl.Kind(t) {
	case term.Const, term.BVAdd, term.BVNeg, term.BVNot, term.BVMul:
		if sum = bl.BVLinear(t); len(sum.Monomials) == 1 && sum.Monomials[0].Term == t {
			return nil
		}
	case term.BVConcat:
		shift := 0
		for _, part := range slices.Backward(args) {
			sum.Monomials = append(sum.Monomials, term.Monomial{Coef: num.Pow2(shift).Rat(), Term: part})
			shift += bl.Width(part)
		}
	case term.BVExtract:
		whole, unit := bl.valueOf(args[0], depth, false), num.Pow2(bl.Index(t))
		if whole == nil {
			return nil
		}
		return bl.wrap(&value{span{whole.low.FloorDiv(unit), whole.high.FloorDiv(unit)}, bl.Div(whole.term, bl.Int(unit))}, bl.Width(t))
	default:
		return nil
	}
	total := span{sum.Const.Num(), sum.Const.Num()}
	for i, m := range sum.Monomials {
		part := bl.valueOf(m.Term, depth, mayAdd)
		if part == nil {
			return nil
		}
		total, sum.Monomials[i].Term = total.plus(part.scale(m.Coef.Num())), part.term
	}
	return bl.wrap(&value{total, bl.FromLinear(sum)}, bl.Width(t))
}

// wrap reduces an integer modulo 2^width.
func (bl *blaster) wrap(v *value, width int) *value {
	modulus := num.Pow2(width)
	if laps := v.low.FloorDiv(modulus); laps.Eq(v.high.FloorDiv(modulus)) {
		shift := laps.Mul(modulus).Neg()
		return &value{v.plus(span{shift, shift}), bl.AddConst(v.term, shift.Rat())}
	}
	return &value{unsigned(width), bl.Mod(v.term, bl.Int(modulus))}
}

// addLeaf ties an integer to the bits of t. It takes them off from the top, so that bounds on the
// integer and the bits that are known propagate to each other.
func (bl *blaster) addLeaf(t term.Term, bits word, integer term.Term) *value {
	v := &value{unsigned(len(bits)), integer}
	bl.values.known.Set(t, v)
	rest := integer
	for i, bit := range slices.Backward(bits) {
		next, weight := bl.Int64(0), num.Pow2(i).Rat()
		if i > 0 {
			next = bl.Fresh("low", term.Int)
		}
		taken := bl.Sub(rest, next)
		bl.links = append(bl.links, bl.And(
			bl.AtLeast(rest, num.Rat{}), bl.AtMost(rest, unsigned(i+1).high.Rat()), bl.Iff(bit, bl.AtLeast(rest, weight)),
			bl.AtLeast(taken, num.Rat{}), bl.AtMost(taken, weight), bl.Ite(bit, bl.AtLeast(taken, weight), bl.AtMost(taken, num.Rat{}))))
		rest = next
	}
	leaves := bl.values.leaves
	for _, other := range leaves[max(len(leaves)-comparedLeaves, 0):] {
		if bl.Width(other) == len(bits) && len(bits) > narrowWidth {
			bl.relate(other, t, bits)
		}
	}
	bl.values.leaves = append(bl.values.leaves, t)
	return v
}

// relate says that two leaves, the second with these bits, are in the order of their values.
func (bl *blaster) relate(a, b term.Term, bits word) {
	w, x, y := bl.words.Get(a), bl.values.known.Get(a).term, bl.values.known.Get(b).term
	bl.links = append(bl.links, bl.Iff(bl.less(w, bits), bl.Lt(x, y)), bl.Iff(bl.less(bits, w), bl.Lt(y, x)))
	if bl.Kind(a) == term.BVFromInt && bl.Kind(b) == term.BVFromInt {
		bl.links = append(bl.links, bl.Implies(bl.Eq(bl.scalar(bl.Arg(a, 0)), bl.scalar(bl.Arg(b, 0))), bl.Eq(x, y)))
	}
}

// restate links each comparison of bit-vectors that have values to the comparison of those.
func (bl *blaster) restate() {
	vs := &bl.values
	if len(vs.leaves) == 0 {
		return
	}
	start := vs.tried[1]
	if len(vs.leaves) > vs.tried[0] {
		start = 0
	}
	bl.Charge(len(vs.comparisons) - start)
	open := slices.DeleteFunc(vs.comparisons[start:], func(atom term.Term) bool {
		a, b := bl.valueOf(bl.Arg(atom, 0), valueDepth, false), bl.valueOf(bl.Arg(atom, 1), valueDepth, false)
		if a == nil || b == nil {
			return false
		}
		relation := bl.Lt(a.term, b.term)
		switch width := bl.Width(bl.Arg(atom, 0)); bl.Kind(atom) {
		case term.BVEq:
			relation = bl.Eq(a.term, b.term)
		case term.BVSlt: // the unsigned order, reversed where the signs differ
			half := num.Pow2(width - 1).Rat()
			relation = bl.Xor(relation, bl.Xor(bl.AtLeast(a.term, half), bl.AtLeast(b.term, half)))
		}
		bl.links = append(bl.links, bl.Iff(bl.scalar(atom), relation))
		return true
	})
	vs.comparisons = vs.comparisons[:start+len(open)]
	vs.tried = [2]int{len(vs.leaves), len(vs.comparisons)}
}
