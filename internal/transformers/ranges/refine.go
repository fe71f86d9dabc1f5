package ranges

import (
	"github.com/pincer/pincer/internal/cfg"
	"github.com/pincer/pincer/internal/solver/num"
	"github.com/pincer/pincer/internal/solver/num/interval"
	"github.com/pincer/pincer/internal/tuning"
)

// An Env gives each value a range at one point of a function.
type Env interface {
	Get(v cfg.Value) interval.Interval
	// Narrow replaces the range of v by a smaller one that is not empty.
	Narrow(v cfg.Value, r interval.Interval)
}

// Assume narrows env by a condition having the given outcome, and reports
// whether that is possible.
func Assume(f *cfg.Function, env Env, cond cfg.Value, holds bool) bool {
	return refiner{f, env}.restrict(cond, decide(holds, true), tuning.RefineDepth)
}

// Restrict narrows env by v being in a range, and reports whether that is possible.
func Restrict(f *cfg.Function, env Env, v cfg.Value, allowed interval.Interval) bool {
	return refiner{f, env}.restrict(v, allowed, tuning.RefineDepth)
}

type refiner struct {
	f   *cfg.Function
	env Env
}

// restrict narrows v to allowed, and its operands to what can give such a result.
func (r refiner) restrict(v cfg.Value, allowed interval.Interval, depth int) bool {
	old := r.env.Get(v)
	if allowed.Includes(old) {
		return true
	}
	now := old.Meet(allowed)
	if now.IsEmpty() {
		return false
	}
	r.env.Narrow(v, now)
	in := r.f.At(v)
	return depth == 0 || !in.Op.IsPure() || in.Op.IsMemory() || r.f.At(in.Args[0]).Type.Pointer || r.operands(in, now, depth-1)
}

func (r refiner) operands(in *cfg.Instr, result interval.Interval, depth int) bool {
	a, b := in.Args[0], in.Args[min(1, len(in.Args)-1)]
	x, y := r.env.Get(a), r.env.Get(b)
	switch in.Op {
	case cfg.OpNot:
		return r.restrict(a, interval.Of(1, 1).Sub(result), depth)
	case cfg.OpEq, cfg.OpLt, cfg.OpLe:
		x, y = Compared(in.Op, result.Is(1), x, y)
	case cfg.OpFits:
		return result.Is(0) || r.restrict(a, OfType(in.Into), depth)
	case cfg.OpSelect:
		return r.selected(in, result, depth)
	default:
		// Only the width matters here, so a result that wraps is traced back too.
		if result = Unwrapped(in, x, y, y).Unwrap(result, int(in.Type.Width)); result.IsEmpty() {
			return false
		}
		x, y = inverse(in, result, x, y)
	}
	return r.restrict(a, x, depth) && (len(in.Args) == 1 || r.restrict(b, y, depth))
}

func (r refiner) selected(in *cfg.Instr, result interval.Interval, depth int) bool {
	cond := r.env.Get(in.Args[0])
	for arm, holds := range [...]bool{false, true} {
		if cond.Is(int64(arm)) || r.env.Get(in.Args[1+arm]).Meet(result).IsEmpty() {
			return r.restrict(in.Args[0], decide(holds, true), depth) && r.restrict(in.Args[2-arm], result, depth)
		}
	}
	return true
}

// Compared returns what is left of the operands of a comparison with a known outcome.
func Compared(op cfg.Op, holds bool, x, y interval.Interval) (interval.Interval, interval.Interval) {
	if op == cfg.OpEq {
		switch {
		case holds:
			return y, x
		case y.IsPoint():
			return x.Without(y.Lo), y
		case x.IsPoint():
			return x, y.Without(x.Lo)
		}
		return x, y
	}
	var gap num.Int
	if (op == cfg.OpLt) == holds {
		gap = num.I(1)
	}
	if holds {
		return x.AtMost(y.Hi.Sub(gap)), y.AtLeast(x.Lo.Add(gap))
	}
	return x.AtLeast(y.Lo.Add(gap)), y.AtMost(x.Hi.Sub(gap))
}

// inverse returns what is left of the operands of an operation whose exact result is known.
func inverse(in *cfg.Instr, result, x, y interval.Interval) (interval.Interval, interval.Interval) {
	constant := y.IsPoint() && y.Lo.Sign() > 0
	switch {
	case in.Op == cfg.OpConvert:
		return result, y
	case in.Op == cfg.OpAdd:
		return result.Sub(y), result.Sub(x)
	case in.Op == cfg.OpSub:
		return result.Add(y), x.Sub(result)
	case in.Op == cfg.OpMul && constant:
		return interval.Interval{Lo: result.Lo.CeilDiv(y.Lo), Hi: result.Hi.FloorDiv(y.Lo)}, y
	case in.Op == cfg.OpDiv && constant:
		slack := y.Lo.Sub(num.I(1))
		x = result.Mul(y)
		if result.Lo.Sign() <= 0 {
			x.Lo = x.Lo.Sub(slack)
		}
		if result.Hi.Sign() >= 0 {
			x.Hi = x.Hi.Add(slack)
		}
	case in.Op == cfg.OpShr && constant && y.Lo.Less(num.I(int64(in.Type.Width))):
		k := cfg.ShiftCount(y.Lo, int(in.Type.Width))
		x = interval.Interval{Lo: result.Lo.Lsh(k), Hi: result.Hi.Add(num.I(1)).Lsh(k).Sub(num.I(1))}
	case in.Op == cfg.OpMin, in.Op == cfg.OpAnd && x.NonNegative() && y.NonNegative():
		return x.AtLeast(result.Lo), y.AtLeast(result.Lo)
	case in.Op == cfg.OpMax, in.Op == cfg.OpOr && x.NonNegative() && y.NonNegative():
		return x.AtMost(result.Hi), y.AtMost(result.Hi)
	}
	return x, y
}
