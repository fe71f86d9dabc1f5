package term_test

import (
	"math/rand/v2"
	"testing"

	"github.com/pincer/pincer/internal/solver/num"
	"github.com/pincer/pincer/internal/solver/term"
)

// A word is a term together with its meaning in machine arithmetic.
type word struct {
	term  term.Term
	value func(x, y int) int
}

type wordOperator struct {
	build   func(s *term.Store, a, b term.Term) term.Term
	compute func(a, b int) int
}

const wordWidth = 4

func signed4(a int) int { return a - a&8*2 }

func pick(condition bool, a, b int) int {
	if condition {
		return a
	}
	return b
}

func variadic(f func(*term.Store, ...term.Term) term.Term) func(*term.Store, term.Term, term.Term) term.Term {
	return func(s *term.Store, a, b term.Term) term.Term { return f(s, a, b) }
}

func comparison(f func(*term.Store, term.Term, term.Term) term.Term, holds func(a, b int) bool) wordOperator {
	return wordOperator{
		func(s *term.Store, a, b term.Term) term.Term {
			return s.Ite(f(s, a, b), s.BV(wordWidth, num.I(5)), s.BV(wordWidth, num.I(2)))
		},
		func(a, b int) int { return pick(holds(a, b), 5, 2) },
	}
}

func wordOperators() []wordOperator {
	type S = term.Store
	type T = term.Term
	srem := func(a, b int) int { return pick(b == 0, a, signed4(a)%signed4(max(b, 1))) }
	return []wordOperator{
		{variadic((*S).BVAdd), func(a, b int) int { return a + b }},
		{(*S).BVSub, func(a, b int) int { return a - b }},
		{variadic((*S).BVMul), func(a, b int) int { return a * b }},
		{variadic((*S).BVAnd), func(a, b int) int { return a & b }},
		{variadic((*S).BVOr), func(a, b int) int { return a | b }},
		{variadic((*S).BVXor), func(a, b int) int { return a ^ b }},
		{func(s *S, a, _ T) T { return s.BVNot(a) }, func(a, _ int) int { return ^a }},
		{func(s *S, a, _ T) T { return s.BVNeg(a) }, func(a, _ int) int { return -a }},
		{(*S).BVUdiv, func(a, b int) int { return pick(b == 0, -1, a/max(b, 1)) }},
		{(*S).BVUrem, func(a, b int) int { return pick(b == 0, a, a%max(b, 1)) }},
		{(*S).BVSdiv, func(a, b int) int { return pick(b == 0, pick(a < 8, -1, 1), signed4(a)/signed4(max(b, 1))) }},
		{(*S).BVSrem, srem},
		{(*S).BVSmod, func(a, b int) int { return srem(a, b) + pick(srem(a, b) != 0 && (a < 8) != (b < 8), b, 0) }},
		{(*S).BVShl, func(a, b int) int { return a << b }},
		{(*S).BVLshr, func(a, b int) int { return a >> b }},
		{(*S).BVAshr, func(a, b int) int { return signed4(a) >> b }},
		{func(s *S, a, b T) T { return s.BVExtract(s.BVConcat(a, b), 4, 1) }, func(a, b int) int { return a<<3 | b>>1 }},
		{func(s *S, a, _ T) T { return s.BVRotateLeft(a, -1) }, func(a, _ int) int { return a<<3 | a>>1 }},
		{func(s *S, a, _ T) T { return s.BVSignExtend(s.BVExtract(a, 1, 0), 4) }, func(a, _ int) int { return a&3 - a&2*2 }},
		{func(s *S, a, b T) T { return s.BVFromInt(s.Sub(s.BVToSignedInt(a), s.BVToInt(b)), 4) }, func(a, b int) int { return a - b }},
		comparison((*S).Eq, func(a, b int) bool { return a == b }),
		comparison((*S).BVUlt, func(a, b int) bool { return a < b }),
		comparison((*S).BVSle, func(a, b int) bool { return signed4(a) <= signed4(b) }),
	}
}

func TestBitVectorRewritingKeepsValues(t *testing.T) {
	random, operators := rand.New(rand.NewPCG(1, 2)), wordOperators()
	for round := range 1500 {
		s := term.NewStore()
		x, y := s.Var("x", term.BitVec(wordWidth)), s.Var("y", term.BitVec(wordWidth))
		words := []word{{x, func(x, _ int) int { return x }}, {y, func(_, y int) int { return y }}}
		for range 2 {
			k := random.IntN(16)
			words = append(words, word{s.BV(wordWidth, num.I(int64(k))), func(int, int) int { return k }})
		}
		for i := range 12 {
			// Every other round stays with the operators that the polynomial form knows.
			op := operators[random.IntN(pick(round%2 == 0, 8, len(operators)))]
			if i >= 8 {
				op = operators[len(operators)-3]
			}
			a, b := words[random.IntN(min(len(words), 12))], words[random.IntN(min(len(words), 12))]
			words = append(words, word{op.build(s, a.term, b.term), func(x, y int) int { return op.compute(a.value(x, y), b.value(x, y)) & 15 }})
		}
		for range 24 {
			vx, vy, m := random.IntN(16), random.IntN(16), s.NewModel()
			m.Set(x, num.R(int64(vx)))
			m.Set(y, num.R(int64(vy)))
			for _, w := range words {
				if got, want := m.Int(w.term), w.value(vx, vy); !got.Is(int64(want)) {
					t.Fatalf("round %d: %s is %s at x=%d, y=%d, want %d", round, s.String(w.term), got, vx, vy, want)
				}
			}
		}
	}
}

func TestBitVectorIdentitiesNeedNoSearch(t *testing.T) {
	s := term.NewStore()
	x, y, z := s.Var("x", term.BitVec(64)), s.Var("y", term.BitVec(64)), s.Var("z", term.BitVec(64))
	k := func(v int64) term.Term { return s.BV(64, num.I(v)) }
	carrySave := func(m term.Term) [2]term.Term {
		return [2]term.Term{s.BVAdd(s.BVXor(x, m), s.BVShl(s.BVAnd(x, m), k(1))), s.BVAdd(x, m)}
	}
	for name, sides := range map[string][2]term.Term{
		"xor swap":       {s.BVXor(s.BVXor(x, y), s.BVXor(y, s.BVXor(x, y))), y},
		"add swap":       {s.BVSub(s.BVAdd(x, y), s.BVSub(s.BVAdd(x, y), y)), y},
		"carry":          carrySave(y),
		"constant carry": carrySave(k(0x5a5a)),
		"low mask carry": carrySave(k(0xff)),
		"two masks":      {s.BVAdd(s.BVAnd(x, k(0xf0)), s.BVAnd(x, k(^0xf0))), x},
		"distribution":   {s.BVMul(x, s.BVAdd(y, z)), s.BVAdd(s.BVMul(z, x), s.BVMul(x, y))},
		"squares":        {s.BVMul(s.BVAdd(x, y), s.BVSub(x, y)), s.BVSub(s.BVMul(x, x), s.BVMul(y, y))},
		"division":       {s.BVAdd(s.BVMul(s.BVUdiv(x, y), y), s.BVUrem(x, y)), x},
		"complement":     {s.BVAnd(y, s.BVSub(x, k(1))), s.BVAdd(x, s.BVOr(y, s.BVNeg(x)))},
		"de Morgan":      {s.BVNot(s.BVAnd(x, y)), s.BVOr(s.BVNot(x), s.BVNot(y))},
		"truncation":     {s.BVExtract(s.BVAdd(x, s.BVScale(num.I(256), y)), 7, 0), s.BVExtract(x, 7, 0)},
	} {
		if got := s.Eq(sides[0], sides[1]); got != term.True {
			t.Errorf("%s: left as %s", name, s.String(got))
		}
	}
	if got := s.Eq(s.BVAdd(x, x, s.BVScale(num.I(6), y)), k(7)); got != term.False {
		t.Errorf("an even sum equals 7 if %s", s.String(got))
	}
}
