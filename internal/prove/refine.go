package prove

import (
	"slices"

	"github.com/pincer/pincer/internal/cfg"
	"github.com/pincer/pincer/internal/prove/pdr"
	"github.com/pincer/pincer/internal/solver/smt"
	"github.com/pincer/pincer/internal/transformers/block"
	"github.com/pincer/pincer/internal/transformers/template"
	"github.com/pincer/pincer/internal/tuning"
)

// each returns the goals that the ranges or the given method prove. Once one
// copy of a check has failed for reasons of its own, the others are not tried.
func (t trial) each(proves func(*obligation) bool) (proved []*obligation) {
	failed := map[*cfg.Site]*obligation{}
	for _, o := range t.goals {
		switch other := failed[o.site]; {
		case o.frozen:
		case t.Ranges.Proves(o.check):
			proved = append(proved, o)
		case other != nil && other.contextFree:
			o.contextFree, o.havoc = true, other.havoc
		case proves(o):
			proved = append(proved, o)
		default:
			failed[o.site] = o
		}
	}
	return proved
}

func (t trial) decideAll() outcome { return outcome{proved: t.each(t.decide)} }

func (t trial) decideByArguments() outcome {
	return outcome{proved: t.each(func(o *obligation) bool { return len(o.params) > 0 && t.decide(o) })}
}

// decideIn decides the checks again in an encoding that is exact where the linear one only bounds an operation.
func decideIn(encoding block.Encoding) func(trial) outcome {
	return func(t trial) outcome {
		var misses int
		return outcome{proved: t.each(func(o *obligation) bool {
			limit := t.NearSlice
			if o.priority() > tuning.Routine {
				limit = t.FarSlice
			}
			if t.budget.Exhausted() || misses >= t.Patience && o.priority() != tuning.Asserted {
				return false
			}
			status := t.ask(t.Slice(t.query(o, limit)).Encode(encoding), o, tuning.ExactShare())
			if status == smt.Unknown {
				misses++
			}
			return status == smt.Unsat
		})}
	}
}

// triage sorts out the checks that no stronger invariant will prove, such as those that can fail in the first iteration of their loops.
func (t trial) triage() (found outcome) {
	for _, o := range t.goals {
		// Sorting out routine checks must not cost more than the attempts at them would.
		spent := t.budget.Exhausted() || o.priority() == tuning.Routine && (o.crowded || t.budget.Used() > t.RefineSteps)
		if spent || !o.isInReach() || o.frozen || t.Domain == template.Affine || !t.mayGain(o) || !t.holdsAtFirst(o) {
			found.hopeless = append(found.hopeless, o)
		}
	}
	return found
}

// mayGain reports whether the loops that o depends on may hold more than their
// first invariants say. Those that only count or load seldom do.
func (t trial) mayGain(o *obligation) bool {
	if len(o.loops) == 0 {
		return false
	}
	step := template.ConstantStep
	for _, v := range o.sources {
		step = max(step, template.StepOf(t.Encoder, v))
	}
	return step == template.BoundedStep || o.isClaim() || t.Effort == tuning.High ||
		o.modelled && (step == template.UnboundedStep || len(t.F.Instrs) < tuning.SmallFunction)
}

func (t trial) holdsAtFirst(o *obligation) bool {
	q := t.query(o, t.FarSlice)
	if q.FirstPass = true; o.priority() == tuning.Routine {
		q.Limit = 2 * t.NearSlice
	}
	f := t.Slice(q).Encode(block.Linear)
	return t.ask(f, o, tuning.QueryShare()) == smt.Unsat || f.Bounded.Products && o.modelled
}

// strengthen solves the loops that the goals depend on at another level, and decides the goals again.
func strengthen(level template.Level) func(trial) outcome {
	return func(t trial) outcome {
		if t.search.Level = level; t.allowance.Exhausted() {
			return outcome{}
		}
		found := t.search.Solve(t.allowance, t.Encoder, t.farFocus(t.goals))
		t.Encoder = t.With(found).Tighten()
		hasNews := func(l *cfg.Loop) bool {
			return slices.ContainsFunc(t.F.Nest(l.Outermost()), func(l *cfg.Loop) bool { return found[l.Index] != nil })
		}
		return outcome{known: t.Encoder, proved: t.each(func(o *obligation) bool { return slices.ContainsFunc(o.loops, hasNews) && t.decide(o) })}
	}
}

// split is like strengthen, but drops cases that prove nothing: they would only burden later formulas and the reader.
func split(level template.Level) func(trial) outcome {
	return func(t trial) outcome {
		if found := strengthen(level)(t); found.proved != nil {
			return found
		}
		return outcome{}
	}
}

// induce seeks, for each goal, invariants that exclude the states which lead to its failure.
// It sees the far slice, or so many times that for an assertion.
func induce(share tuning.Share, times int) func(trial) outcome {
	return func(t trial) (found outcome) {
		found.proved = t.each(func(o *obligation) bool {
			if t.allowance.Exhausted() {
				return false
			}
			limit := t.FarSlice
			if o.priority() == tuning.Asserted {
				limit *= times
			}
			lemmas, result := pdr.Prove(t.allowance.Sub(share.Of(o.priority(), t.CheckSteps)), t.Encoder, o.check, limit)
			// The search knows products only by their bounds.
			if polynomial := o.products && (o.modelled || t.deservesAll(o)); result == pdr.Hopeless && !polynomial {
				found.hopeless = append(found.hopeless, o)
			} else if result == pdr.Proved {
				t.Encoder = t.With(lemmas)
			}
			return result == pdr.Proved
		})
		if found.proved != nil {
			found.known = t.Tighten()
		}
		return found
	}
}
