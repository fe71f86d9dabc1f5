package ranges

import (
	"github.com/pincer/pincer/internal/cfg"
	"github.com/pincer/pincer/internal/solver/num"
	"github.com/pincer/pincer/internal/solver/num/interval"
)

// IsExact reports whether a pure instruction on integers has no result that wraps.
func IsExact(env Env, in *cfg.Instr) bool {
	y := env.Get(in.Args[len(in.Args)-1])
	return OfType(in.Type).Includes(Unwrapped(in, env.Get(in.Args[0]), y, y))
}

// Remainder returns the range of a subtraction x - ((x + k) >> s) * 2^s, with which code takes a
// carry out of x, and whether in is one. The ranges of its operands alone would make it as wide as x.
// The interval pass does without, since a certificate derives each range from those of the operands.
func Remainder(f *cfg.Function, env Env, in *cfg.Instr) (interval.Interval, bool) {
	// exactly returns the instruction that v is, but for conversions, if it is op and does not wrap.
	exactly := func(v cfg.Value, op cfg.Op) *cfg.Instr {
		at := f.At(v)
		for at.Op == cfg.OpConvert && IsExact(env, at) {
			at = f.At(at.Args[0])
		}
		if at.Op != op || f.At(at.Args[1]).Op != cfg.OpConst || !IsExact(env, at) {
			return nil
		}
		return at
	}
	product := exactly(in.Args[1], cfg.OpMul)
	if product == nil {
		return interval.Interval{}, false
	}
	carry, unit := exactly(product.Args[0], cfg.OpShr), f.At(product.Args[1]).Const
	if bits := unit.BitLen() - 1; carry == nil || unit.Sign() <= 0 || !unit.Eq(num.Pow2(bits)) || !f.At(carry.Args[1]).Const.Is(int64(bits)) {
		return interval.Interval{}, false
	}
	rest, x := interval.Interval{Hi: unit.Sub(num.I(1))}, carry.Args[0]
	if sum := exactly(x, cfg.OpAdd); x != in.Args[0] && sum != nil {
		rest, x = rest.Sub(interval.Point(f.At(sum.Args[1]).Const)), sum.Args[0]
	}
	return rest, x == in.Args[0] && OfType(in.Type).Includes(rest)
}
