package llvm

import (
	"github.com/pincer/pincer/internal/cfg"
	"github.com/pincer/pincer/internal/frontend/llvm/ir"
	"github.com/pincer/pincer/internal/frontend/llvm/memory"
	"github.com/pincer/pincer/internal/solver/num"
	"github.com/pincer/pincer/internal/solver/num/interval"
)

// The analysis sees a static variable only from call to call, as a parameter. What holds of it at
// all times, as of the index of a ring buffer, is found here from the stores to it: an interval that
// has the initial value, and every stored value if all earlier loads gave values inside it.

// A static is a place in a global, read as one type.
type static struct {
	memory.Pointer
	span memory.Span
	typ  cfg.Type
}

// confine restricts x, which was read at a, to what is ever found there.
func (l *lowerer) confine(x cfg.Value, a memory.Access, bits int) cfg.Value {
	if a.Root.Kind != memory.Global || a.Root.Immutable {
		return x
	}
	t := intType(bits, l.b.Type(x).Signed)
	key := static{a.Pointer, a.Span, t}
	held, done := l.program.statics[key]
	if !done {
		held = l.program.alwaysHeld(a, t)
		l.program.statics[key] = held
	}
	if held.IsPoint() {
		return l.b.Const(t, held.Lo)
	}
	if !held.Includes(whole(t)) {
		l.b.Assume(l.b.And(l.b.Le(l.b.Const(t, held.Lo), x), l.b.Le(x, l.b.Const(t, held.Hi))))
	}
	return x
}

func (p *program) alwaysHeld(a memory.Access, t cfg.Type) interval.Interval {
	g := a.Root.Global
	stores, ok := memory.Stores(a, int(t.Width))
	if !ok || g.Init == nil || g.Linkage == ir.Interposable {
		return whole(t)
	}
	first, count := a.Places()
	if g.Init.Op == ir.OpZero {
		count = 1
	}
	initial := p.table(tableKey{g.Init, first, a.Stride, count, t})
	if initial == nil {
		return whole(t)
	}
	const maxRounds = 10
	e := &estimator{place: a, bits: int(t.Width), held: interval.Interval{Lo: initial.Min, Hi: initial.Max}}
	for round := range maxRounds {
		next := e.held
		for _, store := range stores {
			e.in, e.steps = store.In, maxEstimateSteps
			next = next.Join(e.estimate(store.Instr.Args[0], e.guards(store.Instr.Block), t.Signed))
		}
		if e.held.Includes(next) {
			return e.held
		}
		if round > 0 {
			next = e.widen(next, t)
		}
		e.held = next
	}
	return whole(t)
}

// maxEstimateSteps bounds the values that are looked at for one store.
const maxEstimateSteps = 128

// An estimator bounds the values that are stored to a place.
type estimator struct {
	place      memory.Access
	bits       int
	held       interval.Interval // what loads of the place are taken to give
	thresholds []num.Int         // the bounds that guards have set
	in         *memory.Function
	steps      int
}

// widen moves each end that has grown on to the next threshold.
func (e *estimator) widen(next interval.Interval, t cfg.Type) interval.Interval {
	wide := whole(t)
	for _, n := range append(e.thresholds, e.held.Lo, e.held.Hi) {
		if !next.Lo.Less(n) {
			wide.Lo = num.Max(wide.Lo, n)
		}
		if !n.Less(next.Hi) {
			wide.Hi = num.Min(wide.Hi, n)
		}
	}
	e.thresholds = e.thresholds[:0]
	return wide
}

// A guard is a condition, and whether it holds.
type guard struct {
	cond  *ir.Value
	holds bool
}

// guards returns the nearest conditions that are known in b.
func (e *estimator) guards(b *ir.Block) (known []guard) {
	const maxDistance = 16
	for i := 0; i < maxDistance && b.Index > 0; i, b = i+1, e.in.Blocks[e.in.Dominators.Idom(b.Index)] {
		if len(b.Preds) == 1 {
			known = appendEdge(known, b.Preds[0], b)
		}
	}
	return known
}

func appendEdge(known []guard, from, to *ir.Block) []guard {
	if br := from.Terminator(); br.Op == ir.OpBr && len(br.Args) == 1 && br.Blocks[0] != br.Blocks[1] {
		return append(known, guard{br.Args[0], br.Blocks[0] == to})
	}
	return known
}

// estimate bounds v, in the given reading, where the guards are known.
func (e *estimator) estimate(v *ir.Value, known []guard, signed bool) interval.Interval {
	t := cfg.Type{Width: int32(v.Type.Bits), Signed: signed}
	if e.steps--; e.steps < 0 {
		return whole(t)
	}
	i := e.operation(v, known, t)
	if i.IsEmpty() {
		return i
	}
	i = i.Wrap(int(t.Width), signed)
	for _, g := range known {
		i = e.restrict(i, v, t, g)
	}
	return i
}

// operation returns an interval with a number that is congruent to v.
func (e *estimator) operation(v *ir.Value, known []guard, t cfg.Type) interval.Interval {
	operand := func(signed bool) interval.Interval { return e.estimate(v.Args[0], known, signed) }
	switch v.Op {
	case ir.OpInt:
		return interval.Point(constantOf(v))
	case ir.OpLoad:
		if a := e.in.Access(v); v.Flags&(ir.Volatile|ir.Atomic) == 0 && a.Stride == 0 && e.place.Stride == 0 &&
			a.Span == e.place.Span && v.Type.Bits == e.bits {
			return e.held
		}
	case ir.OpZExt, ir.OpSExt:
		return operand(v.Op == ir.OpSExt)
	case ir.OpTrunc:
		return operand(true)
	case ir.OpSelect:
		arm := func(i int) interval.Interval {
			return e.estimate(v.Args[i], append(known[:len(known):len(known)], guard{v.Args[0], i == 1}), t.Signed)
		}
		return arm(1).Join(arm(2))
	case ir.OpPhi:
		all := interval.Empty()
		for i, from := range v.Blocks {
			if from.Index < e.in.Reachable {
				all = all.Join(e.estimate(v.Args[i], appendEdge(e.guards(from), from, v.Block), t.Signed))
			}
		}
		return all
	case ir.OpAdd, ir.OpSub, ir.OpAnd, ir.OpURem, ir.OpSRem:
		if v.Args[1].Op == ir.OpInt {
			return withConstant(v.Op, operand(t.Signed || v.Op == ir.OpSRem), constantOf(v.Args[1]), t)
		}
	}
	return whole(t)
}

// withConstant bounds x op c.
func withConstant(op ir.Op, x interval.Interval, c num.Int, t cfg.Type) interval.Interval {
	c = cfg.Signed(int(t.Width)).Wrap(c)
	switch below := c.Sub(num.I(1)); {
	case op == ir.OpAdd:
		return x.Add(interval.Point(c))
	case op == ir.OpSub:
		return x.Sub(interval.Point(c))
	case c.Sign() <= 0:
		return whole(t)
	case op == ir.OpAnd:
		return interval.Interval{Hi: c}
	case op == ir.OpSRem && x.Lo.Sign() < 0:
		return interval.Interval{Lo: below.Neg(), Hi: below}
	default:
		return interval.Interval{Hi: below}
	}
}

// restrict narrows i, the values of v as a t, by a guard that compares v or an extension of it with a constant.
func (e *estimator) restrict(i interval.Interval, v *ir.Value, t cfg.Type, g guard) interval.Interval {
	if g.cond.Op != ir.OpICmp || g.cond.Args[1].Op != ir.OpInt || i.IsEmpty() {
		return i
	}
	x, pred := g.cond.Args[0], g.cond.Pred
	compared := cfg.Type{Width: int32(x.Type.Bits), Signed: pred >= ir.SLT || pred <= ir.NE && t.Signed}
	// The guard is about the numbers in i if no change of reading on the way changes any of them.
	same := whole(compared).Includes(i)
	if x != v && (x.Op == ir.OpZExt || x.Op == ir.OpSExt) {
		x, same = x.Args[0], same && whole(cfg.Type{Width: t.Width, Signed: x.Op == ir.OpSExt}).Includes(i)
	}
	if x != v || !same {
		return i
	}
	if !g.holds {
		pred = pred.Negated()
	}
	c, one := compared.Wrap(constantOf(g.cond.Args[1])), num.I(1)
	e.thresholds = append(e.thresholds, c.Sub(one), c, c.Add(one))
	switch pred {
	case ir.EQ:
		return i.Meet(interval.Point(c))
	case ir.NE:
		return i.Without(c)
	case ir.ULT, ir.SLT:
		i.Hi = num.Min(i.Hi, c.Sub(one))
	case ir.ULE, ir.SLE:
		i.Hi = num.Min(i.Hi, c)
	case ir.UGT, ir.SGT:
		i.Lo = num.Max(i.Lo, c.Add(one))
	case ir.UGE, ir.SGE:
		i.Lo = num.Max(i.Lo, c)
	}
	return i
}

func whole(t cfg.Type) interval.Interval { return interval.Machine(int(t.Width), t.Signed) }
