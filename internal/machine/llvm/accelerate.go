package llvm

import (
	"slices"

	"github.com/pincer/pincer/internal/cfg"
	"github.com/pincer/pincer/internal/cfg/heap"
	"github.com/pincer/pincer/internal/solver/num"
	"github.com/pincer/pincer/internal/tuning"
)

// onlyCounts reports whether a loop has no other inside it, and nothing to do with memory or calls.
func onlyCounts(f *cfg.Function, loop *cfg.Loop) bool {
	for v := loop.Head.First; v < loop.Last.Limit; v++ {
		in := f.At(v)
		computes := in.Op == cfg.OpPhi || in.Op.IsPure() && !in.Op.IsMemory() || in.Op == cfg.OpCheck || in.Op == cfg.OpAssume
		if in.Op != cfg.OpBind && (!computes || slices.ContainsFunc(in.Args, func(a cfg.Value) bool { return f.At(a).Type.Pointer })) {
			return false
		}
	}
	return len(f.Nest(loop)) == 1
}

// A line is the value start + k*slope in the k-th iteration from now.
type line struct{ start, slope num.Int }

// A stride works out for how many iterations a loop takes the same path, while each value stays on a line.
type stride struct {
	*heap.Frame
	loop  *cfg.Loop
	lines []line // of the loop's values
	// count is that number, if bounded is set, and cause the comparison that bounds it, or None.
	count   num.Int
	bounded bool
	cause   cfg.Value
	// crooked is set once a value is not known or not on a line, or the path leaves the loop.
	crooked bool
}

// leap skips the iterations of a loop that do nothing new, and reports whether there were some. The result is exact.
func (r *run) leap(f *heap.Frame, loop *cfg.Loop) bool {
	phis := f.F.Phis(loop.Head)
	s := &stride{Frame: f, loop: loop, lines: make([]line, loop.Last.Limit-loop.Head.First)}
	r.h.Steps -= tuning.LeapCost * int64(len(s.lines))
	for i, phi := range phis {
		s.lines[i].start, s.crooked = f.Values[phi].N, s.crooked || f.Values[phi].Unknown
	}
	// One iteration suggests the slopes, and a second shows for how long they last.
	for i, next := range s.iterate() {
		s.lines[i].slope = next.start.Sub(s.lines[i].start)
	}
	for i, next := range s.iterate() {
		s.crooked = s.crooked || !next.slope.Eq(s.lines[i].slope)
	}
	if s.crooked || !s.bounded || s.count.Less(num.I(2)) {
		return false
	}
	count := heap.Value{N: s.count, Shadow: s.countShadow()}
	for i, phi := range phis {
		t := f.F.At(phi).Type
		f.Values[phi] = f.Derive(cfg.OpAdd, t, f.Values[phi], f.Derive(cfg.OpMul, t, count, heap.Value{N: s.lines[i].slope}))
	}
	return true
}

func (s *stride) line(v cfg.Value) line {
	if s.loop.Defines(v) {
		return s.lines[v-s.loop.Head.First]
	}
	s.crooked = s.crooked || s.Values[v].Unknown
	return line{start: s.Values[v].N}
}

// iterate follows one iteration, and returns what the head's phis are after it.
func (s *stride) iterate() (next []line) {
	for b := s.loop.Head; !s.crooked; {
		for v := s.F.AfterPhis(b).Next; v < b.Limit && !s.crooked; v++ {
			if in := s.F.At(v); in.Op.IsPure() {
				s.lines[v-s.loop.Head.First] = s.compute(v, in)
			} else if in.Op != cfg.OpBind {
				s.crooked = s.line(in.Args[0]).start.IsZero() || !s.line(in.Args[0]).slope.IsZero() || s.crooked
			}
		}
		to := b.Succs[0]
		if b.End == cfg.Branch && s.line(b.Cond).start.IsZero() {
			to = b.Succs[1]
		}
		if s.crooked = s.crooked || !s.loop.Contains(to) || !s.line(b.Cond).slope.IsZero(); s.crooked {
			break
		}
		next = next[:0]
		for _, phi := range s.F.Phis(to) {
			next = append(next, s.line(s.F.At(phi).Args[to.PredIndex(b)]))
		}
		if b = to; b == s.loop.Head {
			return next
		}
		copy(s.lines[b.First-s.loop.Head.First:], next)
	}
	return nil
}

func (s *stride) compute(v cfg.Value, in *cfg.Instr) line {
	var args [3]line
	for i, a := range in.Args {
		args[i] = s.line(a)
	}
	x, y := args[0], args[1]
	start, defined := in.Eval(x.start, y.start, args[2].start)
	result := line{start: start}
	switch s.crooked = s.crooked || !defined; {
	case in.Op == cfg.OpSelect && x.slope.IsZero():
		return args[1+btoi(x.start.IsZero())]
	case x.slope.IsZero() && y.slope.IsZero():
	case in.Op == cfg.OpAdd, in.Op == cfg.OpConvert:
		result.slope = x.slope.Add(y.slope)
	case in.Op == cfg.OpSub:
		result.slope = x.slope.Sub(y.slope)
	case in.Op == cfg.OpMul && (x.slope.IsZero() || y.slope.IsZero()):
		result.slope = x.slope.Mul(y.start).Add(y.slope.Mul(x.start))
	case in.Op == cfg.OpShl && y.slope.IsZero():
		result.slope = x.slope.Lsh(cfg.ShiftCount(num.Max(y.start, num.Int{}), int(in.Type.Width)))
	case in.Op.IsComparison():
		s.keepSign(line{y.start.Sub(x.start), y.slope.Sub(x.slope)}, v)
	case in.Op == cfg.OpFits && !start.IsZero():
		s.keepWithin(x, in.Into)
	default:
		s.crooked = true
	}
	// Any slope that is congruent will do, and the least lasts longest.
	result.slope = result.slope.Wrap(int(in.Type.Width), true)
	s.keepWithin(result, in.Type)
	return result
}

func (s *stride) bound(count num.Int, cause cfg.Value) {
	if !s.bounded || count.Less(s.count) {
		s.count, s.bounded, s.cause = count, true, cause
	}
}

// keepSign bounds the iterations to those in which a line is on the side of zero where it starts.
func (s *stride) keepSign(l line, cause cfg.Value) {
	switch {
	case l.slope.IsZero():
	case l.start.IsZero():
		s.bound(num.I(1), cause)
	case l.start.Sign() != l.slope.Sign():
		s.bound(l.start.Abs().CeilDiv(l.slope.Abs()), cause)
	}
}

func (s *stride) keepWithin(l line, t cfg.Type) {
	if end := t.Max(); !l.slope.IsZero() {
		if l.slope.Sign() < 0 {
			end = t.Min()
		}
		s.bound(end.Sub(l.start).Quo(l.slope).Add(num.I(1)), cfg.None)
	}
}

// countShadow says how the number of iterations depends on the operands of the comparison that bounds it.
func (s *stride) countShadow() heap.Shadow {
	if s.cause == cfg.None {
		return 0
	}
	args := s.F.At(s.cause).Args
	var sides [2]heap.Value
	for i, a := range args {
		if sides[i].N = s.line(a).start; !s.loop.Defines(a) || s.F.At(a).IsLoopPhi() {
			sides[i].Shadow = s.Values[a].Shadow
		}
	}
	t, slope := cfg.Extent(), s.line(args[0]).slope.Sub(s.line(args[1]).slope)
	count := s.Derive(cfg.OpDiv, t, s.Derive(cfg.OpSub, t, sides[1], sides[0]), heap.Value{N: slope})
	return s.Derive(cfg.OpAdd, t, count, heap.Value{N: s.count.Sub(count.N)}).Shadow
}

// A sample is the result of a call, with its arguments.
type sample struct {
	f       *cfg.Function
	depth   int
	numbers []heap.Value
}

// extrapolate gives the result of a recursion a shadow, as if it lay on a line with that of the call inside it.
// That lets the search solve for a depth, and the run then shows whether the guess was right.
func (r *run) extrapolate(f *heap.Frame, result *heap.Value) {
	inner, params := &r.returned, f.Values[1:1+len(f.F.Params)]
	if inner.f == f.F && inner.depth == r.h.Depth()+1 && result.Shadow == 0 && result.Into == nil && !result.Unknown {
		rise, t := result.N.Sub(inner.numbers[len(params)].N), f.F.Results[0].Type
		for i, x := range params {
			if step := x.N.Sub(inner.numbers[i].N); x.Shadow != 0 && !step.IsZero() && !rise.IsZero() && rise.Rem(step).IsZero() {
				scaled := f.Derive(cfg.OpMul, t, x, heap.Value{N: rise.Quo(step)})
				result.Shadow = f.Derive(cfg.OpAdd, t, scaled, heap.Value{N: result.N.Sub(scaled.N)}).Shadow
				break
			}
		}
	}
	*inner = sample{f.F, r.h.Depth(), append(append(inner.numbers[:0], params...), *result)}
}

func btoi(b bool) int {
	if b {
		return 1
	}
	return 0
}
