package llvm

import (
	"github.com/pincer/pincer/internal/cfg"
	"github.com/pincer/pincer/internal/checkkind"
	"github.com/pincer/pincer/internal/frontend/llvm/ir"
	"github.com/pincer/pincer/internal/solver/num"
	"github.com/pincer/pincer/internal/solver/num/interval"
)

// The values of vectors are not followed. Their checks are judged by one range for all lanes, which
// comes from constants and from the narrower types that the lanes were extended from.

// maxLaneDepth is how many operations are looked at behind an operand.
const maxLaneDepth = 6

// checkVector reports the checks of a vector operation.
func (l *arithmetic) checkVector(v *ir.Value) {
	for _, kind := range arithmeticChecks(v) {
		ok := l.b.Bool(true)
		if !passesInAllLanes(v, kind) {
			ok = l.b.Havoc(cfg.Bool(), "a vector operation")
		}
		l.b.Check(l.operationSite(kind, v), ok, cfg.None)
	}
}

func passesInAllLanes(v *ir.Value, kind checkkind.Kind) bool {
	avoids := func(n int64) bool { return !lanes(v.Args[1], true, maxLaneDepth).Contains(num.I(n)) }
	fits := func(flag ir.Flags, signed bool) bool {
		exact, known := exactLanes(v, signed, maxLaneDepth)
		return v.Flags&flag == 0 || known && whole(laneType(v, signed)).Includes(exact)
	}
	switch {
	case kind == checkkind.Shift:
		return shiftAmounts(v).Includes(lanes(v.Args[1], false, maxLaneDepth))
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

func shiftAmounts(v *ir.Value) interval.Interval {
	return interval.Interval{Hi: num.I(int64(v.Type.Elem.Bits - 1))}
}

// lanes bounds all lanes of the integer vector v in the given reading.
func lanes(v *ir.Value, signed bool, depth int) interval.Interval {
	t := laneType(v, signed)
	switch {
	case v.Op == ir.OpZero:
		return interval.Interval{}
	case v.Op == ir.OpAggregate:
		all := interval.Empty()
		for _, lane := range v.Args {
			if lane.Op != ir.OpInt {
				return whole(t)
			}
			all = all.Join(interval.Point(t.Wrap(constantOf(lane))))
		}
		return all
	case depth == 0:
	case (v.Op == ir.OpZExt || v.Op == ir.OpSExt) && v.Args[0].Type.Kind == ir.Vector:
		return lanes(v.Args[0], v.Op == ir.OpSExt, depth-1).Wrap(int(t.Width), signed)
	case v.Op == ir.OpAnd:
		x, y := lanes(v.Args[0], false, depth-1), lanes(v.Args[1], false, depth-1)
		return interval.Interval{Hi: num.Min(x.Hi, y.Hi)}.Wrap(int(t.Width), signed)
	default:
		if exact, known := exactLanes(v, signed && v.Op != ir.OpLShr || v.Op == ir.OpAShr, depth-1); known {
			return exact.Wrap(int(t.Width), signed)
		}
	}
	return whole(t)
}

// exactLanes bounds the results of a sum, product or shift before they wrap.
func exactLanes(v *ir.Value, signed bool, depth int) (all interval.Interval, known bool) {
	if v.Op < ir.OpAdd || v.Op > ir.OpMul && v.Op < ir.OpShl || v.Op > ir.OpAShr {
		return all, false
	}
	x, y := lanes(v.Args[0], signed, depth), lanes(v.Args[1], signed, depth)
	least, most := cfg.ShiftCount(y.Lo, v.Type.Elem.Bits), cfg.ShiftCount(y.Hi, v.Type.Elem.Bits)
	switch {
	case v.Op == ir.OpAdd:
		return x.Add(y), true
	case v.Op == ir.OpSub:
		return x.Sub(y), true
	case v.Op == ir.OpMul:
		return x.Mul(y), true
	case !shiftAmounts(v).Includes(y):
		return all, false
	case v.Op == ir.OpShl:
		return x.Shl(least, most), true
	}
	return x.Shr(least, most), true
}

func whole(t cfg.Type) interval.Interval { return interval.Machine(int(t.Width), t.Signed) }
