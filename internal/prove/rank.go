package prove

import (
	"fmt"
	"slices"
	"strings"

	"github.com/pincer/pincer/internal/cfg"
	"github.com/pincer/pincer/internal/domains"
	"github.com/pincer/pincer/internal/fixpoint/loops"
	"github.com/pincer/pincer/internal/prove/certificate"
	"github.com/pincer/pincer/internal/prove/ranking"
	"github.com/pincer/pincer/internal/solver/budget"
	"github.com/pincer/pincer/internal/solver/term"
	"github.com/pincer/pincer/internal/transformers/alpha"
	"github.com/pincer/pincer/internal/transformers/block"
	"github.com/pincer/pincer/internal/transformers/template"
	"github.com/pincer/pincer/internal/tuning"
)

// A ranker looks for the rankings of one function. It works on the ideal form,
// with invariants of its own, and confirms each ranking on the real one.
type ranker struct {
	*function
	ideal *block.Encoder
	// added holds the invariants that were found here, by loop.
	added  [][]block.Relation
	lassos []*ranking.Lasso
	total  *budget.Budget // counts the steps of all attempts
	spent  bool           // a budget ran out
}

// A rankingProof is what the certificate needs of the rankings of a function.
type rankingProof struct {
	invariants [][]block.Relation
	claims     []certificate.Claim
}

func newRanker(f *function, overflows bool) *ranker {
	k := &ranker{function: f, ideal: f.Encoder, total: budget.New(f.ctx, budget.Unlimited), added: make([][]block.Relation, len(f.F.Loops))}
	if overflows {
		k.ideal = ranking.Idealize(f.Encoder, f.group.recursive)
	}
	f.ending.loops = make([]Check, len(f.F.Loops))
	return k
}

// A rankAttempt is a kind of invariant to add, if any, and then a kind of ranking to look for.
type rankAttempt struct {
	name       string
	invariants bool
	level      template.Level
	method     ranking.Method
}

// plainAttempts is the number of attempts that come before any search for a run.
const plainAttempts = 2

// rankAttempts returns what to try, the cheapest first.
func (k *ranker) rankAttempts() []rankAttempt {
	all := []rankAttempt{
		{"ranking", false, 0, ranking.Plain},
		{"ranking, with invariants", true, template.Basic, ranking.Plain},
		{"ranking, in phases", true, template.Wide, ranking.Phased},
		{"ranking, by soft constraints", false, 0, ranking.Soft},
		{"ranking, with peeling", true, template.Peeled, ranking.Phased},
	}
	switch {
	case k.Effort == tuning.Low:
		return all[:1]
	case k.Ranking != ranking.Plain:
		return append(all[:plainAttempts], rankAttempt{name: "ranking, as asked", method: k.Ranking})
	}
	return all
}

// allowance returns the budget of one attempt at one loop.
func (k *ranker) allowance() *budget.Budget { return k.total.Sub(k.RankSteps) }

func (k *ranker) rankLoops() {
	open := slices.Clone(k.F.Loops)
	slices.Reverse(open) // what supports an inner loop may help those around it
	for i, a := range k.rankAttempts() {
		// Runs are cheap, but nearly every loop yields to the first attempts.
		if i == plainAttempts {
			open = slices.DeleteFunc(open, k.refuteLoop)
		} else if i == plainAttempts+1 && k.Effort != tuning.High {
			open = slices.DeleteFunc(open, k.abandonLoop)
		}
		goals, before := len(open), k.total.Used()
		if a.invariants {
			focus := loops.Focus{}
			for _, loop := range slices.Backward(open) {
				focus[loop.Outermost()] = append(focus[loop.Outermost()], k.focusOf(k.system(loop).Steps[0])...)
			}
			k.strengthen(focus, a.level)
		}
		open = slices.DeleteFunc(open, func(loop *cfg.Loop) bool { return k.rankLoop(loop, a.method) })
		k.trace.attempt(a.name, goals, goals-len(open), k.total.Used()-before)
	}
	for _, loop := range open {
		k.ending.loops[loop.Index] = k.unranked()
	}
}

// abandonLoop gives up a loop if something that is not modelled decides its way, which no invariant mends.
func (k *ranker) abandonLoop(loop *cfg.Loop) bool {
	step := k.system(loop).Steps[0]
	for _, v := range k.ideal.Slice(block.Query{Points: []cfg.Point{step.At}, Values: step.Values(), Path: true, Limit: k.FarSlice}).Values {
		if loop.Defines(v) && k.F.At(v).Approximates() {
			k.ending.loops[loop.Index] = Check{Reason: Approximated, Detail: "no ranking function was found, and it depends on " + k.F.At(v).Note}
			return true
		}
	}
	return false
}

func (k *ranker) unranked() Check {
	if k.spent {
		return Check{Reason: BudgetSpent, Detail: "no ranking function was found"}
	}
	return Check{Reason: WeakInvariant, Detail: "no ranking function was found"}
}

func (k *ranker) system(loop *cfg.Loop) ranking.System {
	scope := k.scopes.At(k.Ranges, loop.Head, loop.Head.LoopPos.Line)
	return ranking.OfLoop(k.ideal, loop, func(v cfg.Value) bool { return scope.Variable(v) != nil })
}

// focusOf returns the values that a step depends on.
func (k *ranker) focusOf(step ranking.Step) []cfg.Value {
	return k.ideal.Slice(block.Query{Points: []cfg.Point{step.At}, Values: step.Values(), Limit: k.FarSlice}).Values
}

// strengthen adds invariants to each nest of loops that has a focus.
func (k *ranker) strengthen(focus loops.Focus, level template.Level) {
	s := k.search()
	s.Domain, s.Alpha, s.Level = template.Auto, alpha.Options{}, level
	k.assume(s.Solve(k.total.Sub(2*k.RankSteps), k.ideal, focus))
}

// assume adds invariants of the ideal function, by loop.
func (k *ranker) assume(invariants [][]block.Relation) {
	for i, relations := range invariants {
		k.added[i] = append(k.added[i], relations...)
	}
	k.ideal = k.ideal.With(invariants).Tighten()
}

// rankLoop reports whether it found a ranking of the loop.
func (k *ranker) rankLoop(loop *cfg.Loop, method ranking.Method) bool {
	// A test such as i <= INT_MAX ends only the ideal loop.
	if k.ideal.F != k.F && hasWayOut(k.ideal, loop) && !hasWayOut(k.Encoder, loop) && k.Ranges.Reaches(loop.Latch().Finish()) {
		return false
	}
	system, b := k.system(loop), k.allowance()
	r := system.Find(b, method)
	if k.spent = k.spent || b.Exhausted(); r == nil {
		return false
	}
	step := system.Steps[0]
	if len(r.Supports) > 0 {
		supports := block.Relation{Dims: block.Dims(step.Before), Predicate: domains.Predicate{Facts: r.Supports}}
		k.assume(append(make([][]block.Relation, loop.Index), []block.Relation{supports}))
	}
	claim := rankingClaim(r, step, fmt.Sprintf("each iteration of the loop b%d", loop.Head.Index))
	if !k.confirm(claim) {
		return false
	}
	scope := k.scopes.At(k.Ranges, loop.Head, loop.Head.LoopPos.Line)
	d := &ranking.Description{Components: r.Text(0, step.Before, func(v cfg.Value) string { return ranking.Expression(k.F, v, scope.Name) })}
	d.Bound = r.Bound(k.Encoder, loop, *system.Entry, k.scopes.Before(k.Ranges, loop).Name)
	k.ending.loops[loop.Index] = Check{Verdict: Proved, ProvedBy: provedByRanking, Ranking: d}
	return true
}

func hasWayOut(e *block.Encoder, loop *cfg.Loop) bool {
	for _, b := range e.F.Body(loop) {
		for i, succ := range b.Succs {
			if !loop.Contains(succ) && e.Ranges.Takes(b, i) {
				return true
			}
		}
	}
	return false
}

const provedByRanking = "ranking function"

func rankingClaim(r *ranking.Ranking, step ranking.Step, what string) certificate.Claim {
	tuple := r.Text(step.From, step.Before, func(v cfg.Value) string { return fmt.Sprint("v", v) })
	return certificate.Claim{
		Text: fmt.Sprintf("%s lowers the ranking function (%s)", what, strings.Join(tuple, ", ")),
		At:   step.At, Values: step.Values(),
		Holds: func(f *block.Formula) term.Term { return r.Falls(f, step) },
	}
}

// confirm checks a claim by a query of its own on the real function, and keeps it for the certificate.
func (k *ranker) confirm(claim certificate.Claim) bool {
	invariants := slices.Clone(k.added)
	for _, loop := range k.F.Loops {
		for _, phi := range k.F.Phis(loop.Head) {
			// What was found rests on the ideal ranges too, where those say more.
			if r := k.ideal.Ranges.Of(phi); !r.Includes(k.Ranges.Of(phi)) {
				bounds := block.Relation{Dims: []block.Dim{{Value: phi}}, Predicate: domains.Predicate{Facts: domains.Within(0, r)}}
				invariants[loop.Index] = append(slices.Clip(invariants[loop.Index]), bounds)
			}
		}
	}
	if !claim.Confirm(k.allowance(), k.With(invariants)) {
		return false
	}
	proof := &k.evidence.rankings
	proof.invariants, proof.claims = invariants, append(proof.claims, claim)
	return true
}

// refute returns the check that a run violates by never leaving a loop, or if that is nil the recursion.
func (k *ranker) refute(loop *cfg.Loop) (Check, bool) {
	if k.lassos == nil {
		k.lassos = append([]*ranking.Lasso{}, findLassos(k.function)...)
	}
	for _, l := range k.lassos {
		// The run is on the source, whose loops are known here by their statements.
		same := l.Loop == loop || l.Loop != nil && loop != nil && ranking.Position(k.source, l.Loop) == ranking.Position(k.F, loop)
		if same {
			return Check{Verdict: Violated, Counterexample: &l.Counterexample}, true
		}
	}
	return Check{}, false
}

func (k *ranker) refuteLoop(loop *cfg.Loop) (refuted bool) {
	k.ending.loops[loop.Index], refuted = k.refute(loop)
	return refuted
}

// rankRecursion decides whether the calls within a group go on for ever. It takes a ranker for each member.
func rankRecursion(rankers []*ranker) {
	var functions []*cfg.Function
	var encoders []*block.Encoder
	for _, k := range rankers {
		functions, encoders = append(functions, k.source), append(encoders, k.ideal)
	}
	system := ranking.OfRecursion(functions, encoders)
	for _, a := range rankers[0].rankAttempts() {
		if a.invariants {
			for _, step := range system.Steps {
				rankers[step.From].strengthenFor(step, a.level)
			}
		}
		if r := system.Find(rankers[0].allowance(), a.method); r != nil && confirmRecursion(rankers, system, r) {
			return
		}
	}
	for _, k := range rankers {
		refuted := false
		if k.ending.recursion, refuted = k.refute(nil); !refuted {
			k.ending.recursion = k.unranked()
		}
	}
}

// strengthenFor adds invariants to the loops that a recursive call depends on.
func (k *ranker) strengthenFor(step ranking.Step, level template.Level) {
	values, focus := k.focusOf(step), loops.Focus{}
	for _, v := range values {
		if in := k.F.At(v); in.IsLoopPhi() {
			focus[in.Block.Loop.Outermost()] = values
		}
	}
	k.strengthen(focus, level)
}

func confirmRecursion(rankers []*ranker, system ranking.System, r *ranking.Ranking) bool {
	for _, step := range system.Steps {
		what := fmt.Sprintf("the call v%d of %q", step.At.Next, rankers[step.To].source.Name)
		if !rankers[step.From].confirm(rankingClaim(r, step, what)) {
			return false
		}
	}
	for place, k := range rankers {
		var state []cfg.Value
		for _, variable := range system.Places[place] {
			state = append(state, variable.Value)
		}
		name := func(v cfg.Value) string {
			return ranking.Expression(k.F, v, func(v cfg.Value) string { return k.F.Params[k.F.At(v).Index].Name })
		}
		k.ending.recursion = Check{Verdict: Proved, ProvedBy: provedByRanking, Ranking: &ranking.Description{Components: r.Text(place, state, name)}}
	}
	return true
}
