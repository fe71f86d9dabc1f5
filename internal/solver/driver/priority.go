package driver

import (
	"slices"

	"github.com/pincer/pincer/internal/solver/budget"
	"github.com/pincer/pincer/internal/solver/num"
	"github.com/pincer/pincer/internal/solver/sat"
	"github.com/pincer/pincer/internal/solver/term"
)

// Priority says how several objectives combine.
type Priority uint8

// The priorities.
const (
	// Lex optimizes each objective among the optima of those before it.
	Lex Priority = iota
	// Box optimizes each on its own. Repeating the query gives the model of the next objective.
	Box
	// Pareto gives a new point that no model dominates at each query, then Unsat, and starts over.
	Pareto
)

// approachBits says how closely lex approaches an optimum that is not attained, before it turns to
// the next objective: to within 2^-approachBits.
const approachBits = 20

// A series is what one query passes on to the next, if nothing changes in between.
type series struct {
	priority    Priority
	assumptions []term.Term
	excluded    []term.Term // each rules out what one Pareto point dominates
	box         *Outcome
	boxModel    int
}

// An optimizer works on one query. Its optima are those of gains.
type optimizer struct {
	*stack
	budget     *budget.Budget
	objectives []Objective
}

func (p *Problem) optimize(b *budget.Budget, priority Priority, assumptions []term.Term) Outcome {
	if p.series.priority != priority || !slices.Equal(p.series.assumptions, assumptions) {
		p.series = series{priority: priority, assumptions: assumptions}
	}
	o := optimizer{p.stack, b, p.objectives}
	var outcome Outcome
	switch {
	case priority == Lex || priority == Box && len(p.objectives) == 1:
		outcome = o.lex(assumptions)
	case priority == Pareto:
		outcome = o.pareto(&p.series)
	case p.series.box != nil:
		p.series.boxModel = (p.series.boxModel + 1) % len(p.objectives)
		outcome = *p.series.box
		if m := outcome.Optima[p.series.boxModel].Model; m != nil {
			outcome.Model = m
		}
	default:
		if outcome = o.box(assumptions); outcome.Status == sat.Sat {
			p.series.box = new(outcome)
		}
	}
	outcome.Optima = slices.Clone(outcome.Optima)
	for i, gain := range outcome.Optima {
		outcome.Optima[i] = p.objectives[i].oriented(gain)
	}
	return outcome
}

func unbounded(n int) []Optimum {
	return slices.Repeat([]Optimum{{Lower: num.NegInf(), Upper: num.PosInf()}}, n)
}

// lex stops at an unbounded objective, as Z3 does: it has no optima to choose among.
func (o optimizer) lex(assumptions []term.Term) Outcome {
	result := Outcome{Status: sat.Sat, Optima: unbounded(len(o.objectives))}
	for i, objective := range o.objectives {
		step := o.maximize(o.objectives[i:i+1], assumptions)
		if step.Status == sat.Unsat {
			return step
		}
		best := step.Optima[0]
		result.Status, result.Optima[i] = step.Status, best
		if step.Model != nil {
			result.Model = step.Model
		}
		if step.Status != sat.Sat || !best.Lower.IsFinite() || i == len(o.objectives)-1 {
			break
		}
		floor := best.Lower.Val
		if !best.Lower.Eps.IsZero() {
			floor = floor.Sub(num.Pow2(approachBits).Rat().Inv())
		}
		assumptions = append(slices.Clip(assumptions), objective.reaches(o.store, floor, false))
	}
	for i := range result.Optima {
		result.Optima[i].Model = result.Model
	}
	return result
}

// box solves the arithmetic objectives together, since they share models, and the others in turn.
func (o optimizer) box(assumptions []term.Term) Outcome {
	batches := [][]int{nil}
	for i, objective := range o.objectives {
		if objective.asSofts(o.store, o.options.Engine) == nil && o.store.Sort(objective.Term).IsArith() && o.asWord(objective) == term.None {
			batches[0] = append(batches[0], i)
		} else {
			batches = append(batches, []int{i})
		}
	}
	result := Outcome{Status: sat.Sat, Optima: unbounded(len(o.objectives))}
	for _, batch := range batches {
		var objectives []Objective
		for _, i := range batch {
			objectives = append(objectives, o.objectives[i])
		}
		if len(batch) == 0 {
			continue
		}
		step := o.maximize(objectives, assumptions)
		switch step.Status {
		case sat.Unsat:
			return step
		case sat.Unknown:
			result.Status = sat.Unknown
		}
		for j, i := range batch {
			result.Optima[i] = step.Optima[j]
		}
		if step.Model != nil && (result.Model == nil || batch[0] == 0) {
			result.Model = step.Model
		}
	}
	return result
}

// pareto takes any model that no earlier point dominates, and improves it: a lexicographic optimum
// among the models that are nowhere worse cannot be dominated.
func (o optimizer) pareto(s *series) Outcome {
	assumptions := slices.Concat(s.assumptions, s.excluded)
	start := o.outcome(o.Check(o.budget, assumptions...))
	if start.Status == sat.Unsat {
		s.excluded = nil
	}
	if start.Status != sat.Sat {
		return start
	}
	if len(o.objectives) == 1 {
		// The front is the optimum, attained or not.
		point := o.lex(assumptions)
		if point.Status == sat.Sat {
			s.excluded = []term.Term{term.False}
		}
		return point
	}
	for _, objective := range o.objectives {
		assumptions = append(assumptions, objective.reaches(o.store, objective.gain(o.store, start.Model), false))
	}
	point := o.lex(assumptions)
	if point.Status != sat.Sat {
		return Outcome{Model: start.Model}
	}
	better := make([]term.Term, len(o.objectives))
	for i, objective := range o.objectives {
		gain := objective.gain(o.store, point.Model)
		if !point.Optima[i].Upper.Eq(gain.Ext()) {
			return Outcome{Model: point.Model, Reason: "no model attains the optimum of " + objective.Name}
		}
		better[i] = objective.reaches(o.store, gain, true)
	}
	s.excluded = append(s.excluded, o.store.Or(better...))
	return point
}
