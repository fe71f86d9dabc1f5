package term

import "github.com/pincer/pincer/internal/solver/num"

// extractDepth is how many operators an extraction is pushed through. Without a bound, each
// extraction from a long chain would copy the chain.
const extractDepth = 3

// BVConcat joins one or more bit-vectors, the most significant first.
func (s *Store) BVConcat(args ...Term) Term {
	var parts []Term
	for _, a := range args {
		parts = s.appendOperands(parts, BVConcat, a)
	}
	kept, width := parts[:0], 0
	for _, part := range parts {
		width += s.Width(part)
		if last := len(kept) - 1; last >= 0 {
			if joined := s.joinAdjacent(kept[last], part); joined != None {
				kept[last] = joined
				continue
			}
		}
		kept = append(kept, part)
	}
	if len(kept) == 1 {
		return kept[0]
	}
	return s.make(BVConcat, BitVec(width), 0, kept...)
}

// joinAdjacent returns one term for two constants or two neighbouring slices, and else None.
func (s *Store) joinAdjacent(high, low Term) Term {
	width := s.Width(high) + s.Width(low)
	switch {
	case s.Kind(high) == Const && s.Kind(low) == Const:
		return s.fold(BVConcat, BitVec(width), high, low)
	case s.Kind(high) == BVExtract && s.Kind(low) == BVExtract &&
		s.Arg(high, 0) == s.Arg(low, 0) && s.Index(high) == s.Index(low)+s.Width(low):
		return s.extract(s.Arg(low, 0), s.Index(low), width, 0)
	}
	return None
}

// BVExtract returns bits high down to low of a.
func (s *Store) BVExtract(a Term, high, low int) Term {
	return s.extract(a, low, high-low+1, extractDepth)
}

func (s *Store) extract(a Term, low, width, depth int) Term {
	if width == s.Width(a) {
		return a
	}
	if v, ok := s.bvValue(a); ok {
		return s.BV(width, v.Rsh(low))
	}
	switch kind, args := s.Kind(a), s.Args(a); {
	case kind == BVExtract:
		return s.extract(args[0], low+s.Index(a), width, max(depth-1, 0))
	case depth == 0:
	case kind == BVConcat:
		return s.extractParts(args, low, width, depth-1)
	case kind == BVSignExtend:
		inner := s.Width(args[0])
		low = min(low, inner-1)
		return s.BVSignExtend(s.extract(args[0], low, min(width, inner-low), depth-1), width)
	case kind == Ite && s.Kind(args[1]) == Const && s.Kind(args[2]) == Const:
		return s.Ite(args[0], s.extract(args[1], low, width, 0), s.extract(args[2], low, width, 0))
	case commutesWithExtract(kind, low) && len(args) <= bvFlatLimit:
		narrow := make([]Term, len(args))
		for i, arg := range args {
			narrow[i] = s.extract(arg, low, width, depth-1)
		}
		return s.applyBV(kind, BitVec(width), 0, narrow)
	}
	return s.make(BVExtract, BitVec(width), low, a)
}

// commutesWithExtract reports whether a slice of a result depends only on that slice of the
// operands. Carries move upward, so for arithmetic this holds of the lowest bits.
func commutesWithExtract(kind Kind, low int) bool {
	return isBitwise(kind) || low == 0 && (kind == BVAdd || kind == BVNeg || kind == BVMul)
}

func isBitwise(kind Kind) bool {
	return kind == BVNot || kind == BVAnd || kind == BVOr || kind == BVXor
}

// extractParts extracts from the concatenation of the parts.
func (s *Store) extractParts(parts []Term, low, width, depth int) Term {
	end := 0
	for _, part := range parts {
		end += s.Width(part)
	}
	var pieces []Term
	for _, part := range parts {
		start := end - s.Width(part)
		if from, to := max(start, low), min(end, low+width); from < to {
			pieces = append(pieces, s.extract(part, from-start, to-from, depth))
		}
		end = start
	}
	return s.BVConcat(pieces...)
}

// BVZeroExtend returns a widened with zeros to the given total width.
func (s *Store) BVZeroExtend(a Term, width int) Term {
	if width == s.Width(a) {
		return a
	}
	return s.BVConcat(s.BV(width-s.Width(a), num.Int{}), a)
}

// BVSignExtend returns a widened with its sign bit to the given total width.
func (s *Store) BVSignExtend(a Term, width int) Term {
	switch {
	case width == s.Width(a):
		return a
	case s.Kind(a) == BVSignExtend:
		a = s.Arg(a, 0)
	case s.Kind(a) == BVConcat && s.bvIs(s.Arg(a, 0), 0):
		return s.BVZeroExtend(a, width)
	}
	return s.fold(BVSignExtend, BitVec(width), a)
}

// BVResize returns a truncated or extended to the width.
func (s *Store) BVResize(a Term, width int, signed bool) Term {
	switch {
	case width < s.Width(a):
		return s.BVExtract(a, width-1, 0)
	case signed:
		return s.BVSignExtend(a, width)
	}
	return s.BVZeroExtend(a, width)
}

// BVToInt returns the unsigned value of a as an Int.
func (s *Store) BVToInt(a Term) Term {
	if s.Kind(a) == BVFromInt {
		return s.Mod(s.Arg(a, 0), s.Int(num.Pow2(s.Width(a))))
	}
	return s.fold(BVToInt, Int, a)
}

// BVToSignedInt returns the signed value of a as an Int.
func (s *Store) BVToSignedInt(a Term) Term {
	return s.Sub(s.BVToInt(a), s.Ite(s.BVSign(a), s.Int(num.Pow2(s.Width(a))), s.Int64(0)))
}

// BVFromInt returns the bit-vector that equals the integer a modulo 2^width.
func (s *Store) BVFromInt(a Term, width int) Term {
	if s.Kind(a) == BVToInt {
		return s.BVResize(s.Arg(a, 0), width, false)
	}
	return s.fold(BVFromInt, BitVec(width), a)
}
