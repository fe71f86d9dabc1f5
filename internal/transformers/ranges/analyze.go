package ranges

import (
	"slices"

	"github.com/pincer/pincer/internal/cfg"
	"github.com/pincer/pincer/internal/solver/num/interval"
	"github.com/pincer/pincer/internal/tuning"
)

// Givens are what is known of a function from elsewhere. Each part may be nil.
type Givens struct {
	// Values holds ranges of parameters and of loop phis.
	Values map[cfg.Value]interval.Interval
	// Callee returns the ranges of a function's results, or nil if they are not
	// known, and whether it may return at all.
	Callee func(*cfg.Function) (results []interval.Interval, returns bool)
}

// Analyze computes the ranges of f. Each nest of loops is run through in weak
// topological order, with widening until it is stable, and then narrowed.
func Analyze(f *cfg.Function, givens Givens) *Ranges {
	a := &analyzer{Ranges: newRanges(f), givens: givens, growth: map[cfg.Value]int{}, incoming: map[cfg.Value]interval.Interval{}}
	for i := range a.defined {
		a.defined[i] = interval.Empty()
	}
	a.live[0] = true
	for i := 0; i < len(f.Blocks); i++ {
		if b := f.Blocks[i]; b.IsHead() {
			a.stabilize(b.Loop)
			i = b.Loop.Last.Index
		} else {
			a.run(b)
		}
	}
	return a.Ranges
}

type analyzer struct {
	*Ranges
	givens   Givens
	at       cfg.Point
	trail    []cfg.Value // the values narrowed, in order
	growth   map[cfg.Value]int
	incoming map[cfg.Value]interval.Interval // by loop phi: what the latch gave it last
	computed []bool                          // by value of the nest, once that is needed
	phase    phase
	grew     bool
}

type phase uint8

const (
	ascending phase = iota
	givingUp
	descending
)

func (a *analyzer) Get(v cfg.Value) interval.Interval { return a.At(v, a.at) }

func (a *analyzer) Narrow(v cfg.Value, r interval.Interval) {
	a.narrowed[v] = append(a.narrowed[v], narrowing{a.at, a.narrowingAt(v, a.at), r})
	a.trail = append(a.trail, v)
}

func (a *analyzer) undo(mark int) {
	for _, v := range a.trail[mark:] {
		a.narrowed[v] = a.narrowed[v][:len(a.narrowed[v])-1]
	}
	a.trail = a.trail[:mark]
}

func (a *analyzer) stabilize(nest *cfg.Loop) {
	mark := len(a.trail)
	pass := func() {
		a.undo(mark)
		a.grew = false
		for _, b := range a.f.Body(nest) {
			a.run(b)
		}
	}
	a.phase, a.grew, a.computed = ascending, true, nil
	for n := 0; a.grew; n++ {
		if n == tuning.RangePasses {
			a.phase = givingUp
		}
		pass()
	}
	a.phase = descending
	for range tuning.RangeNarrowings {
		pass()
	}
}

func (a *analyzer) run(b *cfg.Block) {
	a.leaves[b.Index] = [2]bool{}
	next := b.First
	if a.live[b.Index] = a.enter(b); a.live[b.Index] {
		for next < b.Limit && a.step(next) {
			next++
		}
	}
	a.dead[b.Index] = next + 1
	for v := next; v < b.Limit; v++ {
		a.defined[v] = interval.Empty()
	}
	if a.live[b.Index] && next == b.Limit {
		for i := range b.Succs {
			mark := len(a.trail)
			a.leaves[b.Index][i] = a.leave(b, i)
			a.undo(mark)
		}
	}
	if b.End == cfg.Jump && b.Succs[0].Index <= b.Index {
		a.closeLoop(b)
	}
}

// leave narrows the ranges to those on an edge, and reports whether it is taken.
func (a *analyzer) leave(b *cfg.Block, succ int) bool {
	a.at = b.Finish()
	return b.End != cfg.Branch || Assume(a.f, a, b.Cond, succ == 0)
}

// enter computes the phis of b and what holds at its start, and reports whether
// a run may get there.
func (a *analyzer) enter(b *cfg.Block) bool {
	if len(b.Preds) == 1 {
		pred := b.Preds[0]
		a.at = b.Start()
		return a.Takes(pred, pred.SuccIndex(b)) && (pred.End != cfg.Branch || Assume(a.f, a, pred.Cond, pred.Succs[0] == b))
	}
	phis := a.f.Phis(b)
	joined := make([]interval.Interval, len(phis))
	for i := range joined {
		joined[i] = interval.Empty()
	}
	live := b.Index == 0
	for at, pred := range b.Forward() {
		if !a.Takes(pred, pred.SuccIndex(b)) {
			continue
		}
		live = true
		for i, r := range a.phiOperands(b, at) {
			joined[i] = joined[i].Join(r)
		}
	}
	for i, phi := range phis {
		if live && b.IsHead() {
			joined[i] = a.atHead(phi, joined[i])
			live = !joined[i].IsEmpty()
		}
		a.defined[phi] = joined[i]
	}
	return live
}

// phiOperands returns the ranges that the phis of b get from a predecessor.
func (a *analyzer) phiOperands(b *cfg.Block, at int) []interval.Interval {
	phis, pred := a.f.Phis(b), b.Preds[at]
	if len(phis) == 0 {
		return nil
	}
	edge := edgeEnv{a, pred.Finish(), map[cfg.Value]interval.Interval{}}
	if pred.End == cfg.Branch {
		Assume(a.f, edge, pred.Cond, pred.Succs[0] == b)
	}
	operands := make([]interval.Interval, len(phis))
	for i, phi := range phis {
		operands[i] = edge.Get(a.f.At(phi).Args[at])
	}
	return operands
}

// An edgeEnv has the ranges at a point, with narrowings of its own on top.
type edgeEnv struct {
	a        *analyzer
	at       cfg.Point
	narrowed map[cfg.Value]interval.Interval
}

func (e edgeEnv) Get(v cfg.Value) interval.Interval {
	if r, ok := e.narrowed[v]; ok {
		return r
	}
	return e.a.At(v, e.at)
}

func (e edgeEnv) Narrow(v cfg.Value, r interval.Interval) { e.narrowed[v] = r }

// atHead returns the range of a loop's phi. Only growth through the latch is
// widened: growth from the entry ends when that of the outer loops does.
func (a *analyzer) atHead(phi cfg.Value, entry interval.Interval) interval.Interval {
	old, all := a.defined[phi], a.limit(phi)
	next, ok := a.incoming[phi]
	if !ok {
		next = interval.Empty()
	}
	switch a.phase {
	case descending:
		return entry.Join(next).Meet(old)
	case givingUp:
		return all
	}
	r := old.Join(entry)
	if next = next.Meet(all); !r.Includes(next) {
		if a.growth[phi]++; a.growth[phi] > tuning.RangeDelay && (a.growth[phi] > tuning.RangePasses/2 || a.isComputed(phi)) {
			if next.Lo.Less(r.Lo) {
				next.Lo = all.Lo
			}
			if r.Hi.Less(next.Hi) {
				next.Hi = all.Hi
			}
		}
		r = r.Join(next)
	}
	return r.Meet(all)
}

func (a *analyzer) closeLoop(latch *cfg.Block) {
	head := latch.Succs[0]
	for _, phi := range a.f.Phis(head) {
		next := interval.Empty()
		if a.Takes(latch, 0) {
			next = a.At(a.f.At(phi).Args[1], latch.Finish())
		}
		a.incoming[phi] = next
		a.grew = a.grew || !a.defined[phi].Includes(next.Meet(a.limit(phi)))
	}
}

// limit returns the range that a parameter or a loop's phi is known to stay in.
func (a *analyzer) limit(v cfg.Value) interval.Interval {
	all := OfType(a.f.At(v).Type)
	if given, ok := a.givens.Values[v]; ok {
		return all.Meet(given)
	}
	return all
}

// step runs one instruction, and reports whether a run may go on after it.
func (a *analyzer) step(v cfg.Value) bool {
	in := a.f.At(v)
	a.at = a.f.Before(v)
	switch in.Op {
	case cfg.OpPhi, cfg.OpBind, cfg.OpMayStop:
	case cfg.OpConst:
		a.defined[v] = interval.Point(in.Const)
	case cfg.OpParam, cfg.OpHavoc, cfg.OpInput:
		a.defined[v] = a.limit(v)
		return !a.defined[v].IsEmpty()
	case cfg.OpAssume, cfg.OpCheck:
		a.at.Next++
		return in.Op == cfg.OpCheck && !in.Site.Fatal || Assume(a.f, a, in.Args[0], true)
	case cfg.OpCall:
		_, returns := a.callee(in.Callee)
		return returns
	case cfg.OpResult:
		a.defined[v] = OfType(in.Type)
		if results, _ := a.callee(a.f.At(in.Args[0]).Callee); results != nil {
			a.defined[v] = results[in.Index]
		}
	case cfg.OpSelect:
		a.defined[v] = a.arm(in, true).Join(a.arm(in, false))
		return !a.defined[v].IsEmpty()
	default:
		x, y := a.Get(in.Args[0]), interval.Interval{}
		if len(in.Args) > 1 {
			y = a.Get(in.Args[1])
		}
		a.defined[v] = Transfer(in, x, y, y)
	}
	return true
}

// arm returns the range of one side of a select, where it is chosen.
func (a *analyzer) arm(in *cfg.Instr, holds bool) interval.Interval {
	mark := len(a.trail)
	defer a.undo(mark)
	switch {
	case !Assume(a.f, a, in.Args[0], holds):
		return interval.Empty()
	case holds:
		return a.Get(in.Args[1])
	}
	return a.Get(in.Args[2])
}

func (a *analyzer) callee(f *cfg.Function) (results []interval.Interval, returns bool) {
	if a.givens.Callee == nil {
		return nil, true
	}
	return a.givens.Callee(f)
}

// isComputed reports whether a loop's phi may get a number that its nest computes. If it gets
// only copies of constants and of values from elsewhere, as a flag does, it stops growing by itself.
func (a *analyzer) isComputed(phi cfg.Value) bool {
	nest := a.f.At(phi).Block.Loop.Outermost()
	if a.computed == nil {
		a.computed = make([]bool, nest.Last.Limit-nest.Head.First)
		for changed := true; changed; {
			changed = false
			for i, known := range a.computed {
				v := nest.Head.First + cfg.Value(i)
				in := a.f.At(v)
				computed := in.Op.IsPure() && !in.Type.IsBool() && a.defined[v].Lo.Less(a.defined[v].Hi)
				if in.Op == cfg.OpPhi || in.Op == cfg.OpSelect {
					computed = slices.ContainsFunc(in.Args, func(x cfg.Value) bool { return nest.Defines(x) && a.computed[x-nest.Head.First] })
				}
				a.computed[i], changed = known || computed, changed || computed && !known
			}
		}
	}
	return a.computed[phi-nest.Head.First]
}
