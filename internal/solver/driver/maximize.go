package driver

import (
	"slices"

	"github.com/pincer/pincer/internal/solver/maxsmt"
	"github.com/pincer/pincer/internal/solver/nonlinear"
	"github.com/pincer/pincer/internal/solver/num"
	"github.com/pincer/pincer/internal/solver/optimize"
	"github.com/pincer/pincer/internal/solver/sat"
	"github.com/pincer/pincer/internal/solver/smt"
	"github.com/pincer/pincer/internal/solver/term"
)

// maximize finds the greatest gain of one objective, or of several arithmetic ones independently.
func (o optimizer) maximize(objectives []Objective, assumptions []term.Term) Outcome {
	var outcome Outcome
	first := objectives[0]
	switch softs := first.asSofts(o.store, o.options.Engine); {
	case softs != nil:
		outcome = o.satisfySofts(softs, assumptions)
	case o.store.Sort(first.Term).IsBitVec():
		outcome = o.maximizeBits(first, assumptions)
	case len(objectives) == 1 && o.asWord(first) != term.None:
		outcome = o.maximizeBits(Objective{Term: o.asWord(first), Minimize: first.Minimize, Signed: true}, assumptions)
	default:
		outcome = o.maximizeArithmetic(objectives, assumptions)
	}
	switch {
	case outcome.Status == sat.Unsat:
		outcome = Outcome{Status: sat.Unsat, Core: assumptions}
		if len(assumptions) > 0 && o.Check(o.budget, assumptions...) == sat.Unsat {
			outcome.Core = slices.Clone(o.Core())
		}
	case outcome.Optima == nil:
		outcome.Optima = unbounded(len(objectives))
	default:
		for _, optimum := range slices.Backward(outcome.Optima) {
			if optimum.Model != nil {
				outcome.Model = optimum.Model
			}
		}
	}
	return outcome
}

// asWord returns a signed bit-vector that equals an arithmetic objective, or None.
func (o optimizer) asWord(objective Objective) term.Term {
	if o.words == nil || o.functions != nil {
		return term.None
	}
	if _, ok := o.lower(o.budget, nil); !ok {
		return term.None
	}
	return o.words.Word(objective.Term)
}

func (o optimizer) maximizeArithmetic(objectives []Objective, assumptions []term.Term) Outcome {
	gains := make([]term.Term, len(objectives))
	for i, objective := range objectives {
		gains[i] = objective.gainTerm(o.store)
	}
	if o.functions != nil {
		return o.maximizeOverFunctions(gains, assumptions)
	}
	return o.maximizeNumbers(gains, assumptions)
}

// maximizeNumbers works below the bit-vector layer.
func (o optimizer) maximizeNumbers(gains, assumptions []term.Term) Outcome {
	terms, ok := o.lower(o.budget, slices.Concat(assumptions, gains))
	if !ok {
		return Outcome{}
	}
	maximize := o.maximizeLinear
	// An implicant fixes the bits of an integer that has them, so the linear optimizers would go by single steps.
	if o.features&term.HasNonlinear != 0 || o.words != nil && o.words.Mixed() {
		maximize = o.maximizeEach
	}
	outcome := maximize(terms[len(assumptions):], slices.Clip(terms[:len(assumptions)]))
	for i, optimum := range outcome.Optima {
		outcome.Optima[i].Model = o.lift(optimum.Model)
	}
	return outcome
}

func (o optimizer) maximizeLinear(gains, assumptions []term.Term) Outcome {
	goals := make([]optimize.Objective, len(gains))
	for i, t := range gains {
		goals[i].Term = t
	}
	options := optimize.Options{Engine: o.options.optimizer(), Assumptions: assumptions, Witnesses: true}
	var result optimize.Result
	if solver, ok := o.numbers.Solver.(*smt.Solver); ok {
		result = optimize.Box(o.budget, solver, goals, options)
	} else {
		result = optimize.BlackBox(o.budget, o.store, o.numbers, o.numbers.formulas, goals, options)
	}
	outcome := Outcome{Status: result.Status}
	for _, bound := range result.Bounds {
		outcome.Optima = append(outcome.Optima, Optimum{bound.Lower, bound.Upper, bound.Witness})
	}
	return outcome
}

func (o Options) optimizer() optimize.Engine {
	switch o.Engine {
	case SymbaBlackBox:
		return optimize.SymbaBlackBox
	case Linear:
		return optimize.Linear
	default:
		return optimize.Symba
	}
}

func (o optimizer) satisfySofts(softs []maxsmt.Soft, assumptions []term.Term) Outcome {
	if o.functions != nil {
		return costOutcome(maxsmt.Solve(o.budget, o.store, o.functions, o.options.MaxSMT, softs, assumptions...))
	}
	terms := slices.Clone(assumptions)
	for _, soft := range softs {
		terms = append(terms, soft.Formula)
	}
	terms, ok := o.lower(o.budget, terms)
	if !ok {
		return Outcome{}
	}
	softs = slices.Clone(softs)
	for i, t := range terms[len(assumptions):] {
		softs[i].Formula = t
	}
	var result maxsmt.Result
	if solver, ok := o.numbers.Solver.(*nonlinear.Solver); ok {
		result = solver.Minimize(o.budget, softs, terms[:len(assumptions)]...)
	} else {
		result = maxsmt.Solve(o.budget, o.store, o.numbers, o.options.MaxSMT, softs, terms[:len(assumptions)]...)
	}
	result.Model = o.lift(result.Model)
	return costOutcome(result)
}

func costOutcome(result maxsmt.Result) Outcome {
	gain := Optimum{Lower: num.NegInf(), Upper: result.Lower.Neg().Ext(), Model: result.Model}
	if gain.Model != nil {
		gain.Lower = result.Upper.Neg().Ext()
	}
	return Outcome{Status: result.Status, Optima: []Optimum{gain}}
}

// maximizeBits sets the bits of a bit-vector's rank where it can, from the top down.
func (o optimizer) maximizeBits(objective Objective, assumptions []term.Term) Outcome {
	s := o.store
	rank, offset := objective.rank(s)
	// Blasting the objective first puts its variables into every model.
	bits := make([]term.Term, s.Width(rank))
	for i := range bits {
		bits[i] = s.BVBit(rank, i)
	}
	lowered := bits
	if o.functions != nil {
		lowered = o.functions.Lower(bits)
	}
	if _, ok := o.lower(o.budget, lowered); !ok {
		return Outcome{}
	}
	outcome := o.outcome(o.Check(o.budget, assumptions...))
	if outcome.Status != sat.Sat {
		return outcome
	}
	best, open := outcome.Model, s.Width(rank)
	for assumptions = slices.Clone(assumptions); open > 0; open-- {
		bit := bits[open-1]
		if assumptions = append(assumptions, bit); best.Holds(bit) {
			continue
		}
		if status := o.Check(o.budget, assumptions...); status == sat.Sat {
			best = o.Model()
		} else if status == sat.Unsat {
			assumptions[len(assumptions)-1] = s.Not(bit)
		} else {
			outcome.Status = sat.Unknown
			break
		}
	}
	reached := best.Int(rank)
	limit := reached.Or(num.Pow2(open).Sub(num.I(1)))
	outcome.Optima = []Optimum{{reached.Add(offset).Ext(), limit.Add(offset).Ext(), best}}
	return outcome
}
