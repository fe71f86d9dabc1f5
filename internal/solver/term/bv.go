package term

import "github.com/pincer/pincer/internal/solver/num"

// bvFlatLimit is the number of arguments up to which a bit-vector sum, product or bitwise
// operation is merged into one of the same kind. Longer ones stay nested, so that a chain of
// operations takes linear space and its circuits stay shared.
const bvFlatLimit = 12

// BV returns the bit-vector constant that equals v modulo 2^width.
func (s *Store) BV(width int, v num.Int) Term {
	return s.Const(BitVec(width), v.Wrap(width, false).Rat())
}

// Width returns the width of a bit-vector term.
func (s *Store) Width(t Term) int { return s.Sort(t).Width() }

// bvValue returns the unsigned value of t and true if t is a constant.
func (s *Store) bvValue(t Term) (num.Int, bool) {
	v, ok := s.Value(t)
	return v.Num(), ok
}

// bvIs reports whether t is the constant v, modulo 2^width.
func (s *Store) bvIs(t Term, v int64) bool {
	k, ok := s.bvValue(t)
	return ok && k.Eq(num.I(v).Wrap(s.Width(t), false))
}

// bvLike returns the constant v in the sort of t.
func (s *Store) bvLike(t Term, v int64) Term { return s.BV(s.Width(t), num.I(v)) }

// fold returns the constant that the operation yields if all arguments are constants, and else
// the operation itself, as it stands.
func (s *Store) fold(kind Kind, sort Sort, args ...Term) Term {
	var values [2]num.Rat
	for i, a := range args {
		v, ok := s.Value(a)
		if !ok {
			return s.make(kind, sort, 0, args...)
		}
		values[i] = v
	}
	return s.Const(sort, s.computeBV(kind, sort, 0, args, values[:len(args)]))
}

// applyBV returns the term of a bit-vector kind, simplified.
func (s *Store) applyBV(kind Kind, sort Sort, index int, args []Term) Term {
	switch kind {
	case BVEq:
		return s.bvEq(args[0], args[1])
	case BVUlt:
		return s.BVUlt(args[0], args[1])
	case BVSlt:
		return s.BVSlt(args[0], args[1])
	case BVNot:
		return s.BVNot(args[0])
	case BVAnd, BVOr:
		return s.bvJunction(kind, args)
	case BVXor:
		return s.BVXor(args...)
	case BVNeg:
		return s.BVNeg(args[0])
	case BVAdd:
		return s.BVAdd(args...)
	case BVMul:
		return s.BVMul(args...)
	case BVUdiv:
		return s.BVUdiv(args[0], args[1])
	case BVUrem:
		return s.BVUrem(args[0], args[1])
	case BVShl, BVLshr, BVAshr:
		return s.bvShift(kind, args[0], args[1])
	case BVConcat:
		return s.BVConcat(args...)
	case BVExtract:
		return s.BVExtract(args[0], index+sort.Width()-1, index)
	case BVSignExtend:
		return s.BVSignExtend(args[0], sort.Width())
	case BVToInt:
		return s.BVToInt(args[0])
	default:
		return s.BVFromInt(args[0], sort.Width())
	}
}

// evalBV returns the value of t, of a bit-vector kind, given the values of its arguments.
func (s *Store) evalBV(t Term, v []num.Rat) num.Rat {
	return s.computeBV(s.Kind(t), s.Sort(t), s.Index(t), s.Args(t), v)
}

func (s *Store) computeBV(kind Kind, sort Sort, index int, args []Term, v []num.Rat) num.Rat {
	result := v[0].Num()
	switch kind {
	case BVEq:
		return truth(v[0].Eq(v[1]))
	case BVUlt:
		return truth(v[0].Less(v[1]))
	case BVSlt:
		width := s.Width(args[0])
		return truth(result.Wrap(width, true).Less(v[1].Num().Wrap(width, true)))
	case BVToInt:
		return v[0]
	case BVNot:
		result = result.Not()
	case BVNeg:
		result = result.Neg()
	case BVExtract:
		result = result.Rsh(index)
	case BVSignExtend:
		result = result.Wrap(s.Width(args[0]), true)
	}
	for i := 1; i < len(args); i++ {
		result = combineBV(kind, s.Width(args[i]), result, v[i].Num()).Wrap(sort.Width(), false)
	}
	return result.Wrap(sort.Width(), false).Rat()
}

// combineBV applies a binary operation to unsigned values; b has the given width. The result is
// right modulo 2 to the width of the result.
func combineBV(kind Kind, width int, a, b num.Int) num.Int {
	switch kind {
	case BVAnd:
		return a.And(b)
	case BVOr:
		return a.Or(b)
	case BVXor:
		return a.Xor(b)
	case BVAdd:
		return a.Add(b)
	case BVMul:
		return a.Mul(b)
	case BVUdiv:
		if b.IsZero() {
			return num.I(-1)
		}
		return a.Quo(b)
	case BVUrem:
		if b.IsZero() {
			return a
		}
		return a.Rem(b)
	case BVShl:
		return a.Lsh(shiftAmount(b, width))
	case BVLshr:
		return a.Rsh(shiftAmount(b, width))
	case BVAshr:
		return a.Wrap(width, true).Rsh(shiftAmount(b, width))
	default:
		return a.Lsh(width).Or(b)
	}
}

// shiftAmount caps an amount at the width, beyond which all shifts have the same effect.
func shiftAmount(amount num.Int, width int) int {
	n, _ := num.Min(amount, num.I(int64(width))).Int64()
	return int(n)
}
