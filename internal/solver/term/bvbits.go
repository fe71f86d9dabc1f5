package term

import (
	"slices"

	"github.com/pincer/pincer/internal/solver/num"
)

// BVNot returns the complement of a.
func (s *Store) BVNot(a Term) Term {
	if s.Kind(a) == BVNot {
		return s.Arg(a, 0)
	}
	return s.fold(BVNot, s.Sort(a), a)
}

// BVAnd returns the bitwise conjunction of one or more bit-vectors.
func (s *Store) BVAnd(args ...Term) Term { return s.bvJunction(BVAnd, args) }

// BVOr returns the bitwise disjunction of one or more bit-vectors.
func (s *Store) BVOr(args ...Term) Term { return s.bvJunction(BVOr, args) }

// bvOperands merges the operands of a bitwise operation. It returns those that are not constants
// in order, and the operation applied to the others and to start.
func (s *Store) bvOperands(kind Kind, start num.Int, args []Term) ([]Term, num.Int) {
	var operands []Term
	for _, a := range args {
		operands = s.appendOperands(operands, kind, a)
	}
	operands = slices.DeleteFunc(operands, func(a Term) bool {
		v, ok := s.bvValue(a)
		if ok {
			start = combineBV(kind, 0, start, v)
		}
		return ok
	})
	slices.Sort(operands)
	return operands, start.Wrap(s.Width(args[0]), true)
}

func (s *Store) bvJunction(kind Kind, args []Term) Term {
	width, neutral := s.Width(args[0]), num.I(0)
	if kind == BVAnd {
		neutral = num.I(-1)
	}
	operands, mask := s.bvOperands(kind, neutral, args)
	operands = slices.Compact(operands)
	for _, a := range operands {
		if s.Kind(a) == BVNot {
			if _, found := slices.BinarySearch(operands, s.Arg(a, 0)); found {
				mask = neutral.Not()
			}
		}
	}
	switch {
	case len(operands) == 0 || mask.Eq(neutral.Not()):
		return s.BV(width, mask)
	case kind == BVAnd && len(operands) == 1 && mask.Sign() > 0 && mask.OnesCount() == mask.BitLen():
		return s.BVZeroExtend(s.BVExtract(operands[0], mask.BitLen()-1, 0), width)
	case !mask.Eq(neutral):
		operands = append(operands, s.BV(width, mask))
	}
	return s.bvOperation(kind, operands)
}

func (s *Store) bvOperation(kind Kind, operands []Term) Term {
	if len(operands) == 1 {
		return operands[0]
	}
	return s.make(kind, s.Sort(operands[0]), 0, operands...)
}

// BVXor returns the bitwise exclusive or of one or more bit-vectors. Equal operands cancel.
func (s *Store) BVXor(args ...Term) Term {
	width, flips := s.Width(args[0]), num.I(0)
	plain := slices.Clone(args)
	for i, a := range plain {
		if s.Kind(a) == BVNot {
			plain[i], flips = s.Arg(a, 0), flips.Not()
		}
	}
	operands, mask := s.bvOperands(BVXor, flips, plain)
	kept := operands[:0]
	for _, a := range operands {
		if len(kept) > 0 && kept[len(kept)-1] == a {
			kept = kept[:len(kept)-1]
		} else {
			kept = append(kept, a)
		}
	}
	switch {
	case len(kept) == 0:
		return s.BV(width, mask)
	case mask.Is(-1):
		return s.BVNot(s.bvOperation(BVXor, kept))
	case !mask.IsZero():
		kept = append(kept, s.BV(width, mask))
	}
	return s.bvOperation(BVXor, kept)
}

// BVShl returns a shifted left by the unsigned amount b, which has the same width.
func (s *Store) BVShl(a, b Term) Term { return s.bvShift(BVShl, a, b) }

// BVLshr returns a shifted right by b, filled with zeros.
func (s *Store) BVLshr(a, b Term) Term { return s.bvShift(BVLshr, a, b) }

// BVAshr returns a shifted right by b, filled with its sign bit.
func (s *Store) BVAshr(a, b Term) Term { return s.bvShift(BVAshr, a, b) }

func (s *Store) bvShift(kind Kind, a, b Term) Term {
	amount, constant := s.bvValue(b)
	width := s.Width(a)
	switch n := shiftAmount(amount, width); {
	case s.bvIs(a, 0):
		return a
	case !constant:
		return s.make(kind, s.Sort(a), 0, a, b)
	case kind == BVShl:
		return s.BVScale(num.Pow2(n), a)
	case kind == BVAshr:
		return s.BVSignExtend(s.BVExtract(a, width-1, min(n, width-1)), width)
	case n < width:
		return s.BVZeroExtend(s.BVExtract(a, width-1, n), width)
	}
	return s.bvLike(a, 0)
}

// BVRotateLeft returns a rotated left by n bits, or right if n is negative.
func (s *Store) BVRotateLeft(a Term, n int) Term {
	width := s.Width(a)
	if n = (n%width + width) % width; n == 0 {
		return a
	}
	return s.BVConcat(s.BVExtract(a, width-n-1, 0), s.BVExtract(a, width-1, width-n))
}

// BVBit returns the Boolean that says whether bit i of a is set.
func (s *Store) BVBit(a Term, i int) Term { return s.bvEq(s.BVExtract(a, i, i), s.BV(1, num.I(1))) }

// BVSign returns the Boolean that says whether a is negative as a signed value.
func (s *Store) BVSign(a Term) Term { return s.BVBit(a, s.Width(a)-1) }
