package prove

import (
	"slices"

	"github.com/pincer/pincer/internal/cfg"
	"github.com/pincer/pincer/internal/fixpoint/loops"
	"github.com/pincer/pincer/internal/prove/ara"
	"github.com/pincer/pincer/internal/prove/facts"
	"github.com/pincer/pincer/internal/solver/budget"
	"github.com/pincer/pincer/internal/transformers/block"
	"github.com/pincer/pincer/internal/tuning"
)

// A prover makes the attempts on one function's checks, and keeps what they find.
type prover struct {
	decider
	scopes    *facts.Scopes
	relations *ara.Analysis // in the affine domain
	trace     *trace
	isEntry   bool // of a whole program
	// restricted is set if the callers restrict the parameters, and cutShort if a pass ran out of steps.
	restricted, cutShort bool
	// Running out of these allowances is the plan, and does not mark the function. That
	// for working backward is apart, as it often succeeds where cases have used up theirs.
	forward, backward *budget.Budget

	// checks are the function's own, and the copies of those that an inlined callee leaves to its callers.
	checks   []cfg.Value
	open     []*obligation
	provedBy map[*cfg.Site]string
	exploration
}

// fund starts the budget of a pass.
func (p *prover) fund() {
	p.cutShort, p.budget = p.isCutShort(), p.newBudget()
}

func (p *prover) newBudget() *budget.Budget {
	return budget.New(p.ctx, p.BaseSteps+p.InstrSteps*int64(len(p.F.Instrs)))
}

func (p *prover) isCutShort() bool {
	return p.cutShort || p.budget != nil && p.Effort != tuning.Low && p.budget.Exhausted()
}

// search returns the means to solve the function's loops for a first look.
func (p *prover) search() loops.Search {
	s := loops.Search{Strategy: p.strategy(), Watch: p.trace.loops(p)}
	s.Names = p.scopes.Bindings
	return s
}

// relate makes the affine relations, under what is known now, the invariants of the loops.
func (p *prover) relate() {
	p.relations = p.relations.Solve(p.budget.Sub(p.budget.Left()/2), p.Encoder)
	found := make([][]block.Relation, len(p.F.Loops))
	for _, loop := range p.F.Loops {
		if r := p.relations.Invariant(loop); !r.IsTrue() {
			found[loop.Index] = []block.Relation{r}
		}
	}
	p.Encoder = p.With(found)
}

// goals returns the open obligations that pass a test.
func (p *prover) goals(test func(*obligation) bool) []*obligation {
	return slices.DeleteFunc(slices.Clone(p.open), func(o *obligation) bool { return !test(o) })
}

// try makes the attempts of a pass.
func (p *prover) try(pass pass) {
	for _, a := range p.attempts {
		if a.pass != pass || p.Effort == tuning.Low && pass > entering || a.automatic && !p.isAutomatic() {
			continue
		}
		if goals := p.goals(func(o *obligation) bool { return a.applies(p, o) }); len(goals) > 0 {
			t := trial{p.decider, p.search(), goals, p.open, a.budget(p)}
			before, open := t.used(), len(p.open)
			p.accept(a.provedBy(), a.run(t))
			p.trace.attempt(a.name, len(goals), open-len(p.open), t.used()-before)
		}
	}
}

// accept takes over what an attempt found.
func (p *prover) accept(name string, found outcome) {
	if found.known != nil {
		p.Encoder = found.known
	}
	closed := map[*obligation]bool{}
	for _, o := range found.proved {
		closed[o] = true
	}
	for _, o := range found.hopeless {
		o.hopeless = true
	}
	p.leads, p.explored, p.promising = append(found.leads, p.leads...), append(p.explored, found.explored...), p.promising || found.promising
	p.open = slices.DeleteFunc(p.open, func(o *obligation) bool {
		proved := !o.frozen && (closed[o] || p.Ranges.Proves(o.check))
		if proved {
			p.provedBy[o.site] = name
		}
		return proved
	})
}

// allow sets the allowances of refinement by the obligation that deserves the most.
func (p *prover) allow() {
	if p.forward != nil {
		return
	}
	var steps int64
	for _, o := range p.goals((*obligation).isHopeful) {
		share := tuning.RefineShare().Of(o.priority(), p.RefineSteps)
		if o.modelled && o.isClaim() && !o.crowded {
			share = tuning.QueryShare().Of(o.priority(), p.RefineSteps) * int64(tuning.RefineSize+len(p.F.Instrs)) / tuning.RefineSize
		}
		steps = max(steps, share)
	}
	p.forward, p.backward = budget.New(p.ctx, steps), budget.New(p.ctx, steps/2)
}
