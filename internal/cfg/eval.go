package cfg

import "github.com/pincer/pincer/internal/solver/num"

func truth(holds bool) num.Int {
	if holds {
		return num.I(1)
	}
	return num.Int{}
}

// Eval returns the result of a pure instruction on the given operands, or false
// where that is arbitrary.
func (in *Instr) Eval(x, y, z num.Int) (num.Int, bool) {
	var n num.Int
	switch in.Op {
	case OpAdd:
		n = x.Add(y)
	case OpSub:
		n = x.Sub(y)
	case OpMul:
		n = x.Mul(y)
	case OpDiv, OpRem:
		if y.IsZero() {
			return n, false
		}
		if n = x.Quo(y); in.Op == OpRem {
			n = x.Rem(y)
		}
	case OpShl, OpShr:
		if y.Sign() < 0 {
			return n, false
		}
		if in.Op == OpShl {
			n = x.Lsh(ShiftCount(y, int(in.Type.Width)))
		} else {
			n = x.Rsh(ShiftCount(y, x.BitLen()+1))
		}
	case OpAnd:
		n = x.And(y)
	case OpOr:
		n = x.Or(y)
	case OpXor:
		n = x.Xor(y)
	case OpMin:
		n = num.Min(x, y)
	case OpMax:
		n = num.Max(x, y)
	case OpConvert:
		n = x
	case OpSelect:
		if x.IsZero() {
			return z, true
		}
		return y, true
	case OpBitLen:
		return in.Type.Wrap(num.I(int64(x.BitLen()))), x.Sign() >= 0
	case OpOnesCount:
		return in.Type.Wrap(num.I(int64(x.Abs().OnesCount()))), x.Sign() >= 0
	case OpTrailingZeros:
		return in.Type.Wrap(num.I(int64(x.TrailingZeros()))), !x.IsZero()
	case OpLookup:
		i, ok := x.Int64()
		if !ok || i < 0 || i >= int64(len(in.Table.Entries)) {
			return n, false
		}
		return in.Table.Entries[i], true
	case OpNot:
		return truth(x.IsZero()), true
	case OpEq:
		return truth(x.Eq(y)), true
	case OpLt:
		return truth(x.Less(y)), true
	case OpLe:
		return truth(!y.Less(x)), true
	case OpFits:
		return truth(in.Into.Wrap(x).Eq(x)), true
	default:
		return n, false
	}
	return in.Type.Wrap(n), true
}

// ShiftCount returns the non-negative amount, or limit if that is less.
func ShiftCount(amount num.Int, limit int) int {
	if n, ok := amount.Int64(); ok && n < int64(limit) {
		return int(n)
	}
	return limit
}

// evalConstant returns the result of a pure instruction whose operands are all constants.
func (f *Function) evalConstant(in *Instr) (num.Int, bool) {
	var args [3]num.Int
	for i, a := range in.Args {
		if f.Instrs[a].Op != OpConst {
			return num.Int{}, false
		}
		args[i] = f.Instrs[a].Const
	}
	return in.Eval(args[0], args[1], args[2])
}
