package bounds

import (
	"slices"

	"github.com/pincer/pincer/internal/cfg"
	"github.com/pincer/pincer/internal/solver/num"
	"github.com/pincer/pincer/internal/solver/num/interval"
	"github.com/pincer/pincer/internal/transformers/ranges"
)

func (a *analysis) solve(active []*function) {
	for _, fn := range active {
		a.prepare(fn)
	}
	for _, fn := range active {
		for _, callee := range fn.integers.Callees() {
			for _, x := range a.resultsOf(callee) {
				x.readers = append(x.readers, fn)
			}
		}
		a.enter(fn)
	}
	for len(a.queue) > 0 {
		fn := a.queue[0]
		a.queue, fn.queued = a.queue[1:], false
		a.run(fn)
	}
	a.narrowing = true
	for range narrowingRounds {
		for _, fn := range active {
			a.enter(fn)
			a.run(fn)
		}
		for _, x := range a.variables {
			x.now, x.next = x.now.Meet(x.next), interval.Empty()
		}
	}
}

func (a *analysis) prepare(fn *function) {
	f := fn.Body.Clone()
	for v := 1; v < len(f.Instrs); v++ {
		in := &f.Instrs[v]
		switch isTest := in.Op.IsComparison() && fn.Body.At(in.Args[0]).Type.Pointer; {
		case in.Op == cfg.OpParam:
		case in.Op == cfg.OpAssume && len(in.Args) > 1, in.Op.IsMemory() && in.Type.Width == 0:
			in.Op = cfg.OpMayStop
		case in.Op.IsMemory(), isTest, in.Type.Pointer && in.Op != cfg.OpPhi:
			in.Op, in.Args = cfg.OpHavoc, nil
		}
	}
	fn.thresholds = thresholdsOf(fn.Body)
	fn.integers, fn.called = f, a.newVariable(cfg.Bool())
	for _, p := range f.Params {
		fn.params = append(fn.params, a.newVariable(p.Type))
	}
	for _, r := range f.Results {
		fn.results = append(fn.results, a.newVariable(r.Type))
	}
	for _, x := range append(slices.Clip(fn.params), fn.called) {
		x.readers = []*function{fn}
	}
}

// thresholdsOf returns the constants that a function's branches compare with, and the numbers below them.
func thresholdsOf(f *cfg.Function) (list []num.Int) {
	for _, b := range f.Blocks {
		test := f.At(b.Cond)
		if test.Op == cfg.OpNot {
			test = f.At(test.Args[0])
		}
		for _, operand := range test.Args {
			if c := f.At(operand); test.Op.IsComparison() && c.Op == cfg.OpConst {
				list = append(list, c.Const.Sub(num.I(1)), c.Const)
			}
		}
	}
	return list
}

// resultsOf returns nil unless calls of f are followed.
func (a *analysis) resultsOf(f *cfg.Function) []*variable {
	if fn := a.functions[f]; fn != nil && a.Entry != nil && !f.Opaque {
		return fn.results
	}
	return nil
}

// enter gives a function any arguments, if it may have callers that are not followed.
func (a *analysis) enter(fn *function) {
	if f := fn.Source; a.Entry == nil || a.Points.IsRoot(f) || a.Points.IsPostponed(f) || a.Points.IsNamed(f) || a.Points.IsAbandoned(f) {
		for _, x := range append(slices.Clip(fn.params), fn.called) {
			a.grow(x, x.limit)
		}
	}
}

func (a *analysis) grow(x *variable, more interval.Interval) {
	if more = more.Meet(x.limit); a.narrowing {
		x.next = x.next.Join(more)
		return
	} else if x.now.Includes(more) {
		return
	}
	if x.growth++; x.growth > wideningDelay {
		wide := x.limit
		for _, n := range x.thresholds() {
			if !more.Lo.Less(n) {
				wide = wide.AtLeast(n)
			}
			if !n.Less(more.Hi) {
				wide = wide.AtMost(n)
			}
		}
		if more.Lo.Less(x.now.Lo) {
			more.Lo = wide.Lo
		}
		if x.now.Hi.Less(more.Hi) {
			more.Hi = wide.Hi
		}
	}
	x.now = x.now.Join(more)
	for _, fn := range x.readers {
		if !fn.queued && fn.integers != nil {
			fn.queued, a.queue = true, append(a.queue, fn)
		}
	}
}

// thresholds returns the numbers at which the variable's growth may stop.
func (x *variable) thresholds() (all []num.Int) {
	const most = 1000
	for _, fn := range slices.Compact(slices.Clone(x.readers)) {
		if x.growth <= maxGrowth && len(all) < most {
			all = append(all, fn.thresholds...)
		}
	}
	return all
}

func current(list []*variable) (values []interval.Interval) {
	for _, x := range list {
		values = append(values, x.now)
	}
	return values
}

func (a *analysis) run(fn *function) {
	f, given := fn.integers, map[cfg.Value]interval.Interval{}
	if fn.called.now.IsEmpty() {
		return
	}
	for i, x := range fn.params {
		given[f.Param(i)] = x.now
	}
	for _, r := range fn.reads {
		held := r.value(f.At(r.v).Type)
		// A port that a caller does not use may have any value.
		if passed, ok := given[r.v]; ok && !passed.Meet(held).IsEmpty() {
			held = held.Meet(passed)
		}
		given[r.v] = held
	}
	found := ranges.Analyze(f, ranges.Givens{Values: given, Callee: func(callee *cfg.Function) ([]interval.Interval, bool) {
		results := current(a.resultsOf(callee))
		return results, !slices.ContainsFunc(results, interval.Interval.IsEmpty)
	}})
	for i := range f.Instrs {
		v, in := cfg.Value(i), &f.Instrs[i]
		if x := fn.writes[v]; x != nil && found.Reaches(f.Before(v)) {
			a.grow(x, found.Operand(v, 0))
		} else if callee := a.functions[in.Callee]; callee != nil && found.Reaches(f.Before(v)) {
			a.grow(callee.called, interval.Of(1, 1))
			for j, x := range callee.params {
				if j < len(in.Args) {
					a.grow(x, found.Operand(v, j))
				} else {
					a.grow(x, x.limit)
				}
			}
		}
	}
	if f.Exit != nil && found.Reaches(f.Exit.Finish()) {
		for i, r := range f.Exit.Results {
			a.grow(fn.results[i], found.At(r, f.Exit.Finish()))
		}
	}
}
