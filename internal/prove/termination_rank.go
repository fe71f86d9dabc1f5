package prove

import (
	"fmt"
	"slices"
	"strings"

	"github.com/pincer/pincer/internal/cfg"
	"github.com/pincer/pincer/internal/fixpoint/invariant"
	"github.com/pincer/pincer/internal/prove/certificate"
	"github.com/pincer/pincer/internal/prove/facts"
	"github.com/pincer/pincer/internal/prove/ranking"
	"github.com/pincer/pincer/internal/solver/budget"
	"github.com/pincer/pincer/internal/solver/num/interval"
	"github.com/pincer/pincer/internal/solver/term"
	"github.com/pincer/pincer/internal/transformers/alpha"
	"github.com/pincer/pincer/internal/transformers/block"
)

// A ranker looks for the rankings of one function. It works on the ideal form,
// with invariants of its own, and confirms each ranking on the real one.
type ranker struct {
	*unit
	ideal *ranking.Ideal
	// added holds the invariants that were found here, by loop.
	added  [][]block.Relation
	lassos []*ranking.Lasso
	spent  bool // a budget ran out
}

// A rankingProof is what the certificate needs of the rankings of a function.
type rankingProof struct {
	invariants [][]block.Relation
	claims     []certificate.Claim
}

func (u *unit) newRanker(overflows bool) *ranker {
	k := &ranker{unit: u, added: make([][]block.Relation, len(u.F.Loops))}
	if overflows {
		k.ideal = ranking.Idealize(u.Encoder, u.rangesOf, u.group.recursive)
	} else {
		k.ideal = ranking.AsItIs(u.Encoder, u.rangesOf)
	}
	u.ending.loops = make([]Check, len(u.F.Loops))
	return k
}

// An attempt is a kind of invariant to add, if any, and then a kind of ranking to look for.
type attempt struct {
	invariants bool
	level      invariant.Level
	method     ranking.Method
}

// plainAttempts is the number of attempts that come before any search for a run.
const plainAttempts = 2

// attempts returns what to try, the cheapest first.
func (k *ranker) attempts() []attempt {
	first := [plainAttempts]attempt{{method: ranking.Plain}, {true, invariant.Basic, ranking.Plain}}
	switch {
	case k.Effort == Low:
		return first[:1]
	case k.Ranking != ranking.Plain:
		return append(first[:], attempt{method: k.Ranking})
	}
	return append(first[:], attempt{true, invariant.Wide, ranking.Phased}, attempt{method: ranking.Soft},
		attempt{true, invariant.Peeled, ranking.Phased}, attempt{true, invariant.Split, ranking.Phased})
}

// allowance returns the budget of one attempt at one loop.
func (k *ranker) allowance() *budget.Budget {
	if k.Effort == High {
		return budget.New(k.ctx, 100_000_000)
	}
	return budget.New(k.ctx, 12_000_000)
}

func (k *ranker) rankLoops() {
	open := slices.Clone(k.F.Loops)
	slices.Reverse(open) // what supports an inner loop may help those around it
	for i, a := range k.attempts() {
		// Runs are cheap, but nearly every loop yields to the first attempts.
		if i == plainAttempts {
			open = slices.DeleteFunc(open, k.refuteLoop)
		} else if i == plainAttempts+1 && k.Effort != High {
			open = slices.DeleteFunc(open, k.abandonLoop)
		}
		if a.invariants {
			focus := map[*cfg.Loop][]cfg.Value{}
			for _, loop := range slices.Backward(open) {
				focus[loop.Outermost()] = append(focus[loop.Outermost()], k.focusOf(k.system(loop).Steps[0])...)
			}
			k.strengthen(focus, a.level)
		}
		open = slices.DeleteFunc(open, func(loop *cfg.Loop) bool { return k.rankLoop(loop, a.method) })
	}
	for _, loop := range open {
		k.ending.loops[loop.Index] = k.unranked()
	}
}

// abandonLoop gives up a loop if something that is not modelled decides its way, which no invariant mends.
func (k *ranker) abandonLoop(loop *cfg.Loop) bool {
	step := k.system(loop).Steps[0]
	for _, v := range k.ideal.Slice(block.Query{Points: []cfg.Point{step.At}, Values: step.Values(), Path: true, Limit: k.farSlice}).Values {
		if loop.Defines(v) && k.approximates(v) {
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
	scope := k.scope(loop.Head, loop.Head.LoopPos.Line)
	return ranking.OfLoop(k.ideal.Encoder, loop, func(v cfg.Value) bool { return scope.Variable(v) != nil })
}

// focusOf returns the values that a step depends on.
func (k *ranker) focusOf(step ranking.Step) []cfg.Value {
	return k.ideal.Slice(block.Query{Points: []cfg.Point{step.At}, Values: step.Values(), Limit: k.farSlice}).Values
}

// strengthen adds invariants to each nest of loops that has a focus.
func (k *ranker) strengthen(focus map[*cfg.Loop][]cfg.Value, level invariant.Level) {
	s := k.strategy()
	s.Domain, s.Method, s.Level = invariant.Auto, alpha.Auto, level
	for _, nest := range k.F.Loops {
		if focus[nest] != nil {
			k.assume(invariant.Solve(k.allowance(), k.ideal.Encoder, nest, focus[nest], s)...)
		}
	}
}

func (k *ranker) assume(invariants ...invariant.Invariant) {
	e, narrowed := k.ideal, map[cfg.Value]interval.Interval{}
	for _, found := range invariants {
		if found.IsTrue() {
			continue
		}
		i := found.Loop.Index
		e.Invariants[i], k.added[i] = append(e.Invariants[i], found.Relation), append(k.added[i], found.Relation)
		for n, d := range found.Dims {
			if old := e.Ranges.Of(d.Value); !d.IsProduct() && slices.Contains(e.F.Phis(found.Loop.Head), d.Value) {
				if r := rangeIn(found.Predicate, n, old); !r.Includes(old) {
					narrowed[d.Value] = r
				}
			}
		}
	}
	if len(narrowed) > 0 {
		e.Narrow(narrowed)
	}
}

// rankLoop reports whether it found a ranking of the loop.
func (k *ranker) rankLoop(loop *cfg.Loop, method ranking.Method) bool {
	// A test such as i <= INT_MAX ends only the ideal loop.
	if k.ideal.F != k.F && hasWayOut(k.ideal.Encoder, loop) && !hasWayOut(k.Encoder, loop) && k.Ranges.Reaches(loop.Latch().Finish()) {
		return false
	}
	system, b := k.system(loop), k.allowance()
	r := system.Find(b, method)
	if k.spent = k.spent || b.Exhausted(); r == nil {
		return false
	}
	step := system.Steps[0]
	k.assume(invariant.Invariant{Loop: loop, Relation: block.Relation{Dims: block.Dims(step.Before), Predicate: block.Predicate{Facts: r.Supports}}})
	claim := rankingClaim(r, step, fmt.Sprintf("each iteration of the loop b%d", loop.Head.Index))
	if !k.confirm(claim) {
		return false
	}
	scope := k.scope(loop.Head, loop.Head.LoopPos.Line)
	d := &ranking.Description{Components: r.Text(0, step.Before, func(v cfg.Value) string { return ranking.Expression(k.F, v, namer(scope)) })}
	scope.At, scope.Bindings = system.Entry.At, k.names.AtEnd(loop.Entry())
	d.Bound = r.Bound(k.Encoder, loop, *system.Entry, namer(scope))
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

func namer(scope facts.Scope) func(cfg.Value) string {
	return func(v cfg.Value) string {
		if variable := scope.Variable(v); variable != nil {
			return variable.Name
		}
		return ""
	}
}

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
				bounds := block.Relation{Dims: []block.Dim{{Value: phi}}, Predicate: block.Predicate{Facts: facts.Within(0, r)}}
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
		k.lassos = append([]*ranking.Lasso{}, k.findLassos()...)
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
		functions, encoders = append(functions, k.source), append(encoders, k.ideal.Encoder)
	}
	system := ranking.OfRecursion(functions, encoders)
	for _, a := range rankers[0].attempts() {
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
func (k *ranker) strengthenFor(step ranking.Step, level invariant.Level) {
	values, focus := k.focusOf(step), map[*cfg.Loop][]cfg.Value{}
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
