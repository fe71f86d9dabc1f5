package driver

import (
	"slices"

	"github.com/pincer/pincer/internal/solver/num"
	"github.com/pincer/pincer/internal/solver/optimize"
	"github.com/pincer/pincer/internal/solver/sat"
	"github.com/pincer/pincer/internal/solver/smt"
	"github.com/pincer/pincer/internal/solver/term"
)

const (
	maxProbes  = 400       // bisection need not end over the reals, or if the objective has no bound
	climbSteps = 2_000_000 // for one linear slice
)

// maximizeEach optimizes non-linear problems, one objective after another.
func (o optimizer) maximizeEach(gains, assumptions []term.Term) Outcome {
	outcome := Outcome{Status: o.numbers.Check(o.budget, assumptions...)}
	if outcome.Status != sat.Sat {
		return outcome
	}
	start := o.numbers.Model()
	for _, gain := range gains {
		optimum := o.bisect(gain, start, assumptions)
		if !optimum.Exact() {
			outcome.Status = sat.Unknown
		}
		outcome.Optima = append(outcome.Optima, optimum)
	}
	return outcome
}

// bisect alternates between asking for any gain, which ends the search at the optimum, and asking
// for a large one: twice as large each time until one fails, and then half of what is left.
func (o optimizer) bisect(gain term.Term, start *term.Model, assumptions []term.Term) Optimum {
	best, stride := Optimum{Upper: num.PosInf()}, num.R(1)
	best.Lower, best.Model = o.climb(gain, start, assumptions, 0)
	for probe := 0; probe < maxProbes && !best.Exact(); probe++ {
		target := best.Lower
		switch {
		case probe%2 == 0:
		case best.Upper.IsFinite():
			target = target.Val.Add(best.Upper.Val).Quo(num.R(2)).Ext()
		default:
			target, stride = target.Val.Add(stride).Ext(), stride.Add(stride)
		}
		if o.store.Sort(gain) == term.Int {
			target = target.Floor().Ext()
		}
		switch o.numbers.Check(o.budget, append(slices.Clip(assumptions), o.store.Exceeds(gain, target))...) {
		case sat.Sat:
			best.Lower, best.Model = o.climb(gain, o.numbers.Model(), assumptions, (probe+1)/2%2)
		case sat.Unsat:
			best.Upper = target
		default:
			return best
		}
	}
	return best
}

// climb pins each divisor, and one factor of each product, to its value in the model, and maximizes
// over the linear slice that remains. That also finds the gains that no single model shows, ∞ and ε.
func (o optimizer) climb(gain term.Term, model *term.Model, assumptions []term.Term, factor int) (num.Ext, *term.Model) {
	s := o.store
	reached := model.Eval(gain).Ext()
	slice := smt.New(s)
	pin := s.NewRewriter(func(t term.Term) term.Term {
		pinned := 1
		switch s.Kind(t) {
		case term.Mul:
			pinned = factor
		case term.Div, term.Mod, term.Quo:
		default:
			return t
		}
		args := slices.Clone(s.Args(t))
		value := s.Const(s.Sort(args[pinned]), model.Eval(args[pinned]))
		slice.Assert(s.Eq(args[pinned], value))
		args[pinned] = value
		return s.Rebuild(t, args)
	})
	for _, formula := range slices.Concat(o.numbers.formulas, assumptions) {
		slice.Assert(pin.Rewrite(formula))
	}
	goals := []optimize.Objective{{Term: pin.Rewrite(gain)}}
	result := optimize.Box(o.budget.Sub(climbSteps), slice, goals, optimize.Options{Witnesses: true})
	if result.Feasible && reached.Less(result.Bounds[0].Lower) && result.Bounds[0].Witness != nil {
		best := result.Bounds[0].Lower
		best.Eps = num.R(int64(best.Eps.Sign()))
		return best, result.Bounds[0].Witness
	}
	return reached, model
}
