package llvm

import (
	"github.com/pincer/pincer/internal/cfg"
	"github.com/pincer/pincer/internal/checkkind"
	"github.com/pincer/pincer/internal/frontend/llvm/ir"
	"github.com/pincer/pincer/internal/solver/num"
)

// The values of vectors are not followed. Their checks are judged by one range for all lanes, which
// comes from constants and from the narrower types that the lanes were extended from.

// maxLaneDepth is how many operations are looked at behind an operand.
const maxLaneDepth = 6

// checkVector reports the checks of a vector operation.
func (l *lowerer) checkVector(v *ir.Value) {
	for _, kind := range arithmeticChecks(v) {
		ok := l.b.Bool(true)
		if !passesInAllLanes(v, kind) {
			ok = l.b.Havoc(cfg.Bool(), "a vector operation")
		}
		l.b.Check(l.site(kind, v), ok, cfg.None)
	}
}

func passesInAllLanes(v *ir.Value, kind checkkind.Kind) bool {
	avoids := func(n int64) bool { return !lanes(v.Args[1], true, maxLaneDepth).includes(only(num.I(n))) }
	fits := func(flag ir.Flags, signed bool) bool {
		exact, known := exactLanes(v, signed, maxLaneDepth)
		return v.Flags&flag == 0 || known && whole(laneType(v, signed)).includes(exact)
	}
	switch {
	case kind == checkkind.Shift:
		return shiftAmounts(v).includes(lanes(v.Args[1], false, maxLaneDepth))
	case kind == checkkind.Division:
		return avoids(0)
	case v.Op == ir.OpSDiv || v.Op == ir.OpSRem:
		return avoids(-1)
	}
	return fits(ir.NSW, true) && fits(ir.NUW, false)
}

func laneType(v *ir.Value, signed bool) cfg.Type {
	return cfg.Type{Width: int32(v.Type.Elem.Bits), Signed: signed}
}

func shiftAmounts(v *ir.Value) interval {
	return interval{greatest: num.I(int64(v.Type.Elem.Bits - 1))}
}

// lanes bounds all lanes of the integer vector v in the given reading.
func lanes(v *ir.Value, signed bool, depth int) interval {
	t := laneType(v, signed)
	switch {
	case v.Op == ir.OpZero:
		return interval{}
	case v.Op == ir.OpAggregate:
		all := nothing()
		for _, lane := range v.Args {
			if lane.Op != ir.OpInt {
				return whole(t)
			}
			all = all.join(only(t.Wrap(constantOf(lane))))
		}
		return all
	case depth == 0:
	case (v.Op == ir.OpZExt || v.Op == ir.OpSExt) && v.Args[0].Type.Kind == ir.Vector:
		return lanes(v.Args[0], v.Op == ir.OpSExt, depth-1).wrapped(t)
	case v.Op == ir.OpAnd:
		x, y := lanes(v.Args[0], false, depth-1), lanes(v.Args[1], false, depth-1)
		return interval{greatest: num.Min(x.greatest, y.greatest)}.wrapped(t)
	default:
		if exact, known := exactLanes(v, signed && v.Op != ir.OpLShr || v.Op == ir.OpAShr, depth-1); known {
			return exact.wrapped(t)
		}
	}
	return whole(t)
}

// exactLanes bounds the results of a sum, product or shift before they wrap.
func exactLanes(v *ir.Value, signed bool, depth int) (all interval, known bool) {
	var apply func(x, y num.Int) num.Int
	switch amount := func(y num.Int) num.Int { return num.Pow2(cfg.ShiftCount(y, v.Type.Elem.Bits)) }; v.Op {
	case ir.OpAdd:
		apply = num.Int.Add
	case ir.OpSub:
		apply = num.Int.Sub
	case ir.OpMul:
		apply = num.Int.Mul
	case ir.OpShl:
		apply = func(x, y num.Int) num.Int { return x.Mul(amount(y)) }
	case ir.OpLShr, ir.OpAShr:
		apply = func(x, y num.Int) num.Int { return x.Sub(x.Mod(amount(y))).Quo(amount(y)) }
	default:
		return all, false
	}
	x, y := lanes(v.Args[0], signed, depth), lanes(v.Args[1], signed, depth)
	if v.Op >= ir.OpShl && !shiftAmounts(v).includes(y) {
		return all, false
	}
	// Each of these operations is monotone in each operand, so the corners give the ends.
	all = nothing()
	for _, a := range [...]num.Int{x.least, x.greatest} {
		all = all.join(only(apply(a, y.least))).join(only(apply(a, y.greatest)))
	}
	return all, true
}
