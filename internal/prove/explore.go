package prove

import (
	"slices"

	"github.com/pincer/pincer/internal/cfg"
	"github.com/pincer/pincer/internal/refute"
	"github.com/pincer/pincer/internal/refute/explore"
	"github.com/pincer/pincer/internal/transformers/block"
	"github.com/pincer/pincer/internal/tuning"
)

// An exploration is what running the paths finds besides proofs.
type exploration struct {
	explored  []exploredProof // if certificates are wanted
	leads     []refute.Lead   // the likeliest first
	promising bool            // a lead is likely to be a run
}

// An exploredProof is the evidence for some checks: under the ranges, they follow from these invariants.
type exploredProof struct {
	checks []cfg.Value
	// invariants holds the states of each loop, by its index. It is nil if they were too many to keep.
	invariants []block.Relation
}

func explorableClaim(p *prover, o *obligation) bool {
	return len(p.F.Loops) > 0 && o.isClaim() && (len(o.loops) > 0 || o.priority() == tuning.Asserted)
}

func inShortLoops(p *prover, o *obligation) bool {
	isLong := func(l *cfg.Loop) bool { return !explore.IsShort(p.F, p.Ranges, l, tuning.ShortLoop) }
	return !o.isClaim() && len(o.loops) > 0 && o.isInReach() && !slices.ContainsFunc(o.loops, isLong)
}

func checksOf(goals []*obligation) (checks []cfg.Value) {
	for _, o := range goals {
		checks = append(checks, o.check)
	}
	return checks
}

// isModelled reports whether nothing that e tracks is approximated. Only then are many states likely to be worth their cost.
func (t trial) isModelled(e *explore.Explorer) bool {
	return !slices.ContainsFunc(e.Unknowns(), func(v cfg.Value) bool { return t.F.At(v).Op != cfg.OpHavoc || t.F.At(v).Approximates() })
}

func (t trial) exploreShortLoops() (found outcome) {
	if e := explore.New(t.F, t.Ranges, checksOf(t.goals), tuning.CheckSlice); t.isModelled(e) {
		t.explore(&found, e, t.goals, tuning.Fine(), tuning.CoarseSteps)
	} else {
		t.explore(&found, e, t.goals, tuning.Coarse(), tuning.GlanceSteps)
	}
	return found
}

func (t trial) exploreClaims() (found outcome) {
	e := explore.New(t.F, t.Ranges, checksOf(t.goals), tuning.ClaimSlice)
	if !t.isModelled(e) {
		t.explore(&found, e, t.goals, tuning.Coarse(), tuning.GlanceSteps)
		return found
	}
	if left := t.explore(&found, e, t.goals, tuning.Coarse(), tuning.CoarseSteps); len(left) > 0 {
		t.explore(&found, explore.New(t.F, t.Ranges, checksOf(left), tuning.ClaimSlice), left, tuning.Fine(), tuning.FineSteps)
	}
	if found.promising = len(found.leads) > 0; found.promising && len(e.Unknowns()) > 0 {
		replayable := tuning.Coarse()
		replayable.Replayable = true
		open := slices.DeleteFunc(t.goals, func(o *obligation) bool { return slices.Contains(found.proved, o) })
		t.explore(&found, e, open, replayable, tuning.FineSteps/10)
	}
	return found
}

// explore runs the paths once, and returns the goals that more precision or more steps might settle.
// Its proofs count only if the options name no other method.
func (t trial) explore(found *outcome, e *explore.Explorer, goals []*obligation, p tuning.Precision, steps int64) (left []*obligation) {
	result := e.Run(t.allowance.Sub(steps*t.ExploreFactor), checksOf(goals), p)
	var proof exploredProof
	for _, o := range t.open {
		if t.isAutomatic() && !o.frozen && result.Proves(o.check) && !slices.Contains(found.proved, o) {
			found.proved, proof.checks = append(found.proved, o), append(proof.checks, o.check)
		}
	}
	if len(proof.checks) > 0 && t.Certify != nil {
		for _, loop := range t.F.Loops {
			if !result.Forgot() {
				proof.invariants = append(proof.invariants, result.Invariant(loop))
			}
		}
		found.explored = append(found.explored, proof)
	}
	for _, o := range goals {
		lead := result.Lead(o.check)
		if lead != nil {
			found.leads = slices.Insert(found.leads, 0, refute.Lead{Site: o.site, Body: t.F, Lead: lead})
		}
		if !result.Proves(o.check) && (lead == nil || !lead.Final) {
			left = append(left, o)
		}
	}
	return left
}
