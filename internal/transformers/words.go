package transformers

import (
	"slices"

	"github.com/pincer/pincer/internal/domains"
	"github.com/pincer/pincer/internal/solver/num"
	"github.com/pincer/pincer/internal/solver/term"
)

// word returns an expression that equals the bit-vector t modulo 2 to its width.
func (v *Vocabulary) word(t term.Term) expression { return v.sum(v.store.BVLinear(t)) }

func inRange(e expression, width int) []domains.Constraint {
	return []domains.Constraint{constant(num.Int{}).relate(domains.LE, e), e.relate(domains.LT, constant(num.Pow2(width)))}
}

// defineWord returns what the operator of the bit-vector t says about its value, self.
func (v *Vocabulary) defineWord(self expression, t term.Term) []domains.Constraint {
	s, width, args := v.store, v.store.Width(t), v.store.Args(t)
	cs := inRange(self, width)
	sum := constant(num.Int{})
	switch kind := s.Kind(t); kind {
	case term.BVAdd:
		for _, arg := range args {
			sum = sum.plus(num.I(1), v.word(arg))
		}
		return append(cs, self.congruent(sum, width))
	case term.BVNot:
		return append(cs, self.congruent(constant(num.I(-1)).plus(num.I(-1), v.word(args[0])), width))
	case term.BVNeg, term.BVMul:
		return append(cs, self.congruent(v.word(t), width))
	case term.BVConcat:
		for _, arg := range args {
			sum = v.value(arg).plus(num.Pow2(s.Width(arg)), sum)
		}
		return append(cs, self.relate(domains.EQ, sum))
	case term.BVExtract:
		if s.Index(t) == 0 {
			return append(cs, self.congruent(v.word(args[0]), width))
		}
	case term.BVSignExtend:
		narrow := s.Width(args[0])
		sign := v.value(s.BVExtract(args[0], narrow-1, narrow-1))
		return append(cs, self.relate(domains.EQ, v.value(args[0]).plus(num.Pow2(width).Sub(num.Pow2(narrow)), sign)))
	case term.BVFromInt:
		return append(cs, self.congruent(v.value(args[0]), width))
	case term.BVAnd, term.BVOr, term.BVXor:
		return append(cs, v.lowBits(self, kind, args)...)
	}
	return cs
}

// lowBits relates the result of a bitwise operation to its operands, in as many low bits as a
// constant operand has equal ones.
func (v *Vocabulary) lowBits(self expression, kind term.Kind, args []term.Term) []domains.Constraint {
	s := v.store
	if kind == term.BVXor {
		sum := constant(num.Int{})
		for _, arg := range args {
			sum = sum.plus(num.I(1), v.word(arg))
		}
		return []domains.Constraint{self.congruent(sum, 1)} // the lowest bit has no carry
	}
	at := slices.IndexFunc(args, func(t term.Term) bool { return s.Kind(t) == term.Const })
	if at < 0 {
		return nil
	}
	mask := v.value(args[at])
	odd := mask.offset.Bit(0) == 1
	run := min(mask.offset.Add(num.I(int64(mask.offset.Bit(0)))).TrailingZeros(), s.Width(args[0]))
	switch {
	case odd == (kind == term.BVOr):
		return []domains.Constraint{self.congruent(mask, run)}
	case len(args) == 2:
		return []domains.Constraint{self.congruent(v.word(args[1-at]), run)}
	}
	return nil
}
