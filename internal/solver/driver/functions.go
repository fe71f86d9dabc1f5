package driver

import (
	"slices"

	"github.com/pincer/pincer/internal/solver/num"
	"github.com/pincer/pincer/internal/solver/sat"
	"github.com/pincer/pincer/internal/solver/term"
)

// maximizeOverFunctions optimizes problems with functions or arrays, one objective after another.
func (o optimizer) maximizeOverFunctions(gains, assumptions []term.Term) Outcome {
	outcome := o.outcome(o.Check(o.budget, assumptions...))
	if outcome.Status != sat.Sat {
		return outcome
	}
	for _, gain := range gains {
		best := Optimum{outcome.Model.Eval(gain).Ext(), num.PosInf(), outcome.Model}
		for progress := true; progress && !best.Exact(); {
			progress = o.improve(&best, gain, assumptions)
		}
		if !best.Exact() {
			outcome.Status = sat.Unknown
		}
		outcome.Optima = append(outcome.Optima, best)
	}
	return outcome
}

// improve maximizes over the abstraction, which bounds the gain from above, and has the best model
// judged. It reports whether that brought a lemma or a better model.
func (o optimizer) improve(best *Optimum, gain term.Term, assumptions []term.Term) bool {
	roots := slices.Concat([]term.Term{gain}, assumptions, []term.Term{o.store.Exceeds(gain, best.Lower)})
	lowered := o.functions.Lower(roots)
	relaxed := o.maximizeNumbers(lowered[:1], lowered[1:])
	if relaxed.Status == sat.Unsat {
		best.Upper = best.Lower
	}
	if relaxed.Status == sat.Unsat || relaxed.Optima == nil {
		return false
	}
	bound := relaxed.Optima[0]
	if bound.Upper.Less(best.Upper) && best.Lower.Less(bound.Upper) {
		best.Upper = bound.Upper
	}
	if bound.Model == nil {
		return false
	}
	verdict := o.functions.Judge(bound.Model, roots)
	if verdict.Model == nil {
		return verdict.Refuted && !o.budget.Exhausted()
	}
	best.Lower, best.Model = verdict.Model.Eval(gain).Ext(), verdict.Model
	if best.Lower.Less(bound.Lower) {
		// No one model shows ∞ or ε. The way there counts only as far as it keeps this model's arrangement.
		if along := o.maximizeNumbers(lowered[:1], slices.Concat(lowered[1:], verdict.Arrangement())); along.Optima != nil {
			o.approach(best, gain, assumptions, along.Optima[0].Lower)
		}
	}
	return relaxed.Status == sat.Sat
}

// approach raises the lower bound to a gain that models are known to attain or approach, with a model
// that does so.
func (o optimizer) approach(best *Optimum, gain term.Term, assumptions []term.Term, reached num.Ext) {
	if !best.Lower.Less(reached) {
		return
	}
	if reached.IsFinite() && reached.Eps.IsZero() {
		if o.Check(o.budget, append(slices.Clip(assumptions), o.store.AtLeast(gain, reached.Val))...) != sat.Sat {
			return
		}
		best.Model = o.Model()
		reached = best.Model.Eval(gain).Ext()
	}
	best.Lower = reached
}
