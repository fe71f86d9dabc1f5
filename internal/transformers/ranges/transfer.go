package ranges

import (
	"github.com/pincer/pincer/internal/cfg"
	"github.com/pincer/pincer/internal/solver/num"
	"github.com/pincer/pincer/internal/solver/num/interval"
	"github.com/pincer/pincer/internal/tuning"
)

// OfType returns all values of t.
func OfType(t cfg.Type) interval.Interval { return interval.Machine(int(t.Width), t.Signed) }

// Transfer returns the range of a pure instruction, given those of its operands.
func Transfer(in *cfg.Instr, x, y, z interval.Interval) interval.Interval {
	return Unwrapped(in, x, y, z).Wrap(int(in.Type.Width), in.Type.Signed)
}

// Unwrapped is like Transfer, before the result is wrapped into its type.
func Unwrapped(in *cfg.Instr, x, y, z interval.Interval) interval.Interval {
	switch in.Op {
	case cfg.OpAdd:
		return x.Add(y)
	case cfg.OpSub:
		return x.Sub(y)
	case cfg.OpMul:
		if in.Args[0] == in.Args[1] {
			return x.Square()
		}
		return x.Mul(y)
	case cfg.OpAnd:
		return x.And(y)
	case cfg.OpOr:
		return x.Or(y)
	case cfg.OpXor:
		return x.Xor(y)
	case cfg.OpMin:
		return x.Min(y)
	case cfg.OpMax:
		return x.Max(y)
	case cfg.OpConvert:
		return x
	case cfg.OpSelect:
		return choose(x, y, z)
	case cfg.OpNot:
		return decide(x.Is(0), x.Is(1))
	case cfg.OpEq:
		return decide(x.IsPoint() && y.IsPoint() && x.Lo.Eq(y.Lo), x.Meet(y).IsEmpty())
	case cfg.OpLt:
		return decide(x.Hi.Less(y.Lo), !x.Lo.Less(y.Hi))
	case cfg.OpLe:
		return decide(!y.Lo.Less(x.Hi), y.Hi.Less(x.Lo))
	case cfg.OpFits:
		into := OfType(in.Into)
		return decide(into.Includes(x), into.Meet(x).IsEmpty())
	}
	if !Defined(in, x, y) {
		return OfType(in.Type)
	}
	return partial(in, x, y)
}

// Defined reports whether no operands in these ranges make the result of in arbitrary.
func Defined(in *cfg.Instr, x, y interval.Interval) bool {
	switch in.Op {
	case cfg.OpDiv, cfg.OpRem:
		return !y.Contains(num.Int{})
	case cfg.OpShl, cfg.OpShr:
		return y.NonNegative()
	case cfg.OpBitLen, cfg.OpOnesCount:
		return x.NonNegative()
	case cfg.OpTrailingZeros:
		return !x.Contains(num.Int{})
	case cfg.OpLookup:
		return interval.Of(0, int64(len(in.Table.Entries)-1)).Includes(x)
	}
	return true
}

// partial handles the operations that are not defined everywhere, where they are.
func partial(in *cfg.Instr, x, y interval.Interval) interval.Interval {
	bits := max(x.Lo.BitLen(), x.Hi.BitLen())
	switch in.Op {
	case cfg.OpDiv:
		return x.Quo(y)
	case cfg.OpRem:
		return x.Rem(y)
	case cfg.OpShl:
		// A longer shift wraps to 0, as one by the width does.
		return x.Shl(cfg.ShiftCount(y.Lo, int(in.Type.Width)), cfg.ShiftCount(y.Hi, int(in.Type.Width)))
	case cfg.OpShr:
		return x.Shr(cfg.ShiftCount(y.Lo, bits+1), cfg.ShiftCount(y.Hi, bits+1))
	case cfg.OpBitLen:
		return interval.Of(int64(x.Lo.BitLen()), int64(bits))
	case cfg.OpOnesCount:
		return interval.Of(int64(x.Lo.Sign()), int64(bits))
	case cfg.OpTrailingZeros:
		return interval.Of(0, int64(bits-1))
	}
	lo, _ := x.Lo.Int64()
	hi, _ := x.Hi.Int64()
	if hi-lo >= tuning.ScannedEntries || int(hi-lo) == len(in.Table.Entries)-1 {
		return interval.Interval{Lo: in.Table.Min, Hi: in.Table.Max}
	}
	result := interval.Empty()
	for _, entry := range in.Table.Entries[lo : hi+1] {
		result = result.Join(interval.Point(entry))
	}
	return result
}

func decide(always, never bool) interval.Interval {
	switch {
	case always:
		return interval.Of(1, 1)
	case never:
		return interval.Of(0, 0)
	}
	return interval.Of(0, 1)
}

func choose(cond, then, otherwise interval.Interval) interval.Interval {
	switch {
	case cond.Is(1):
		return then
	case cond.Is(0):
		return otherwise
	}
	return then.Join(otherwise)
}
