// Package block turns the loop-free code between cut points into formulas.
//
// Back edges are cut. At a loop head the phis become free variables, of which
// only the loop's invariant is known; every other value keeps its definition,
// and every branch its condition. So a formula covers all paths to a point at
// once, in size linear in the code, and it keeps what was known before a loop
// about the values that the loop does not change.
//
// A formula is sliced to what its query depends on. Leaving out a definition or
// a condition only adds models, so a slice of any size is sound.
package block

import (
	"slices"

	"github.com/pincer/pincer/internal/cfg"
	"github.com/pincer/pincer/internal/domains"
	"github.com/pincer/pincer/internal/solver/num/interval"
	"github.com/pincer/pincer/internal/tuning"
)

// An index holds the tables that slicing needs. Most functions never need them.
type index struct {
	// guards lists, for each value, the conditions that are computed from it.
	guards [][]guard
	flow   flow
}

// A guard is an assumption, a fatal check or a call at a point, or else the
// branch at a block's end.
type guard cfg.Point

func (g guard) isBranch() bool { return g.Next == g.Block.Limit }

func (e *Encoder) fillIndex() {
	if e.guards != nil {
		return
	}
	f := e.F
	e.guards = make([][]guard, len(f.Instrs))
	for _, b := range f.Blocks {
		for _, v := range b.Instrs {
			if in := f.At(v); in.Restricts() {
				e.register(guard{b, v}, in.Args[0], tuning.GuardDepth)
			} else if in.Op == cfg.OpCall {
				for _, arg := range e.restricted(v) {
					e.register(guard{b, v}, arg, tuning.GuardDepth/2)
				}
			}
		}
		if b.End == cfg.Branch {
			e.register(guard(b.Finish()), b.Cond, tuning.GuardDepth)
		}
	}
	e.flow = newFlow(f, e.Ranges)
}

func (e *Encoder) register(g guard, v cfg.Value, depth int) {
	in, list := e.F.At(v), e.guards[v]
	if in.Op == cfg.OpConst || len(list) > 0 && list[len(list)-1] == g {
		return
	}
	e.guards[v] = append(list, g)
	var sources []cfg.Value
	switch {
	case depth <= 0:
	case in.Op.IsPure():
		sources, depth = in.Args, depth-1
	case in.Op == cfg.OpPhi && !in.Block.IsHead() && len(in.Args) <= tuning.FlagArms && e.Ranges.Of(v).FewerThan(tuning.FlagArms):
		// A flag stands for the conditions that set it.
		sources, depth = slices.Clone(in.Args), depth-1
		for _, pred := range in.Block.Preds {
			for pred.End != cfg.Branch && len(pred.Preds) == 1 {
				pred = pred.Preds[0]
			}
			sources = append(sources, pred.Cond)
		}
	case in.Op == cfg.OpResult && !e.CallRelation(in.Args[0]).IsTrue():
		sources, depth = e.F.At(in.Args[0]).Args, depth-2
	}
	for _, a := range sources {
		if a != cfg.None {
			e.register(g, a, depth)
		}
	}
}

// restricted returns the operands of a call that it returns only for some values of.
func (e *Encoder) restricted(call cfg.Value) []cfg.Value {
	var found []cfg.Value
	args := e.F.At(call).Args
	for _, c := range e.CallRelation(call).Facts {
		if len(c.Form) > 0 && c.Form[len(c.Form)-1].Dim < len(args) {
			for _, t := range c.Form {
				found = append(found, args[t.Dim])
			}
		}
	}
	return found
}

// RangeOf returns what the ranges say of a form over dims at a point.
func (e *Encoder) RangeOf(form domains.Form, dims []Dim, at cfg.Point) interval.Interval {
	return form.Range(func(d int) interval.Interval {
		product := interval.Of(1, 1)
		for v := range dims[d].Values() {
			product = product.Mul(e.Ranges.At(v, at))
		}
		return product
	})
}

// IsGuarded reports whether some condition before p is computed from v.
func (e *Encoder) IsGuarded(v cfg.Value, p cfg.Point) bool {
	e.fillIndex()
	return len(e.guards[v]) > 0 && cfg.Point(e.guards[v][0]).Precedes(p)
}

// CallRelation returns the summary of a call's callee over its operands and results.
func (e *Encoder) CallRelation(call cfg.Value) Relation {
	in := e.F.At(call)
	s := e.Callees.Of(in.Callee)
	if s == nil || s.IsTrue() {
		return Relation{}
	}
	ports := append(Dims(in.Args), make([]Dim, len(in.Callee.Results))...)
	for v := call + 1; v < in.Block.Limit && e.F.At(v).Op == cfg.OpResult; v++ {
		ports[len(in.Args)+int(e.F.At(v).Index)].Value = v
	}
	return s.Over(ports)
}
