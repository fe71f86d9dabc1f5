// Package driver holds a problem of assertions, objectives and scopes, and solves it with the
// layers that its theories and the options call for. It is what the SMT-LIB and DIMACS readers and
// the public API have in common.
package driver

import (
	"errors"
	"slices"

	"github.com/pincer/pincer/internal/solver/backend"
	"github.com/pincer/pincer/internal/solver/budget"
	"github.com/pincer/pincer/internal/solver/maxsmt"
	"github.com/pincer/pincer/internal/solver/sat"
	"github.com/pincer/pincer/internal/solver/term"
)

// Outcome is the answer to a query.
type Outcome struct {
	Status sat.Status
	Model  *term.Model // with Sat; with Unknown, the best one found, if any
	Core   []term.Term // with Unsat: assumptions that contradict the assertions
	Optima []Optimum   // by objective; none with Unsat
	Reason string      // with Unknown: why
	Err    error       // with Unknown: how an outside solver failed
}

// Problem is a set of assertions and objectives that changes between queries.
type Problem struct {
	store      *term.Store
	options    Options
	assertions []term.Term
	objectives []Objective
	groups     map[string]int // the positions of the objectives that are groups, by name
	softs      []int          // for each soft constraint, the position of its group
	scopes     []scope
	features   term.Features // of the assertions and objectives

	stack     *stack
	permanent int  // how many assertions the stack has been given for good
	retracted bool // such an assertion has been popped, so scopes are better passed as assumptions
	series    series
}

// A scope holds what there was when it was opened.
type scope struct {
	assertions, objectives, softs int
	features                      term.Features
}

// New returns an empty problem. Close it if the options name an outside solver.
func New(store *term.Store, options Options) *Problem {
	return &Problem{store: store, options: options, groups: map[string]int{}}
}

// Close ends the outside solver, if one is running. The problem stays usable.
func (p *Problem) Close() {
	if p.stack != nil {
		p.stack.close()
	}
	p.stack, p.permanent = nil, 0
}

// SetMaxSMT chooses the engine for soft constraints.
func (p *Problem) SetMaxSMT(engine maxsmt.Engine) { p.options.MaxSMT = engine }

// Assert adds a formula to the current scope.
func (p *Problem) Assert(formula term.Term) {
	p.assertions = append(p.assertions, formula)
	p.note(formula)
}

// AddObjective adds an objective to the current scope, after those that exist.
func (p *Problem) AddObjective(objective Objective) {
	p.objectives = append(p.objectives, objective)
	p.note(objective.Term)
}

// AssertSoft adds a soft constraint to a group. The first one makes the group an objective.
func (p *Problem) AssertSoft(group string, soft maxsmt.Soft) {
	i, ok := p.groups[group]
	if !ok {
		i, p.objectives = len(p.objectives), append(p.objectives, Objective{Name: group, Minimize: true})
		p.groups[group] = i
	}
	p.objectives[i].softs, p.softs = append(p.objectives[i].softs, soft), append(p.softs, i)
	p.note(soft.Formula)
}

func (p *Problem) note(t term.Term) {
	p.features |= p.store.Features(t)
	p.series = series{}
}

// Formulas returns the assertions.
func (p *Problem) Formulas() []term.Term { return slices.Clip(p.assertions) }

// Objectives returns the objectives, the groups of soft constraints among them, in order.
func (p *Problem) Objectives() []Objective { return slices.Clip(p.objectives) }

// Push opens a scope.
func (p *Problem) Push() {
	p.scopes = append(p.scopes, scope{len(p.assertions), len(p.objectives), len(p.softs), p.features})
}

// Pop removes all that was added since the matching Push.
func (p *Problem) Pop() {
	s := p.scopes[len(p.scopes)-1]
	for _, i := range p.softs[s.softs:] {
		group := &p.objectives[i]
		if group.softs = group.softs[:len(group.softs)-1]; len(group.softs) == 0 {
			delete(p.groups, group.Name)
		}
	}
	p.scopes, p.assertions = p.scopes[:len(p.scopes)-1], p.assertions[:s.assertions]
	p.objectives, p.softs = p.objectives[:s.objectives], p.softs[:s.softs]
	p.features, p.series = s.features, series{}
	if p.permanent > len(p.assertions) {
		p.retracted = true
		p.Close()
	}
	if p.stack != nil && p.stack.cluttered() {
		p.Close()
	}
}

// grace is how many steps a query may take to wind down once its budget has run out.
const grace = 1 << 23

// Check decides the assertions under the assumptions, and optimizes the objectives.
func (p *Problem) Check(b *budget.Budget, priority Priority, assumptions ...term.Term) Outcome {
	outcome := p.metered(b, func() Outcome { return p.check(b, priority, assumptions) })
	if outcome.Status == sat.Unknown {
		p.explain(b, &outcome)
	}
	return outcome
}

// metered runs work on the problem, and charges the budget for its terms too. If the work does not
// wind down once that has run out, it is cut off, and the outcome is Unknown.
func (p *Problem) metered(b *budget.Budget, work func() Outcome) (outcome Outcome) {
	err := p.store.Metered(b, grace, func() { outcome = work() })
	if err == nil {
		return outcome
	}
	p.Close()
	outcome = Outcome{Optima: unbounded(len(p.objectives))}
	if !errors.Is(err, budget.ErrOverrun) {
		outcome.Reason = err.Error()
	}
	return outcome
}

func (p *Problem) check(b *budget.Budget, priority Priority, assumptions []term.Term) Outcome {
	var outcome Outcome
	switch {
	case p.options.Engine == Stalmarck:
		outcome = p.refute(b, assumptions)
	case len(p.objectives) == 0:
		outcome = p.decide(b, p.prepare(assumptions))
	default:
		outcome = p.optimize(b, priority, p.prepare(assumptions))
	}
	// No answer rests on the search alone: a model that does not hold is not handed out.
	if m := outcome.Model; m != nil && (!backend.Satisfies(m, p.assertions) || !backend.Satisfies(m, assumptions)) {
		return Outcome{Reason: "internal error: the model found does not satisfy the assertions"}
	}
	outcome.Core = backend.Among(assumptions, outcome.Core)
	return outcome
}

func (p *Problem) explain(b *budget.Budget, outcome *Outcome) {
	if p.stack != nil && p.stack.outside != nil {
		outcome.Err = p.stack.outside.Err()
		p.Close()
	}
	switch {
	case outcome.Reason != "":
	case outcome.Err != nil:
		outcome.Reason = outcome.Err.Error()
	case b.Canceled():
		outcome.Reason = "canceled"
	case b.Exhausted():
		outcome.Reason = "max. resource limit exceeded"
	default:
		outcome.Reason = "incomplete"
	}
}

// prepare brings the stack up to date, and returns the assumptions to put to it.
func (p *Problem) prepare(assumptions []term.Term) []term.Term {
	layers := p.features
	for _, a := range assumptions {
		layers |= p.store.Features(a)
	}
	if len(p.objectives) > 1 && slices.ContainsFunc(p.objectives, Objective.isSoft) {
		layers |= term.HasBitVec // the bound on a group's cost may need adders
	}
	layers &= term.HasBitVec | term.HasNonlinear | term.HasFunction
	// A layer too many is harmless, except that the linear optimizers cannot work through one for products.
	if p.stack == nil || layers&^p.stack.features != 0 || len(p.objectives) > 0 && p.stack.features&^layers&term.HasNonlinear != 0 {
		p.Close()
		p.stack = newStack(p.store, p.options, layers)
	}
	permanent := len(p.assertions)
	if p.retracted && len(p.scopes) > 0 {
		permanent = p.scopes[0].assertions
	}
	for ; p.permanent < permanent; p.permanent++ {
		p.stack.Assert(p.assertions[p.permanent])
	}
	return slices.Concat(p.assertions[p.permanent:], assumptions)
}

// refute answers Unsat or Unknown by the refuter alone.
func (p *Problem) refute(b *budget.Budget, assumptions []term.Term) Outcome {
	formula := p.store.And(slices.Concat(p.assertions, assumptions)...)
	if p.options.Refuter != nil && p.options.Refuter(p.store, formula, b) {
		return Outcome{Status: sat.Unsat, Core: assumptions}
	}
	return Outcome{}
}

func (p *Problem) decide(b *budget.Budget, assumptions []term.Term) Outcome {
	return p.stack.outcome(p.stack.Check(b, assumptions...))
}
