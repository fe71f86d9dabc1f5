package prove

import (
	"slices"

	"github.com/pincer/pincer/internal/cfg"
	"github.com/pincer/pincer/internal/refute"
	"github.com/pincer/pincer/internal/refute/explore"
	"github.com/pincer/pincer/internal/solver/budget"
	"github.com/pincer/pincer/internal/transformers/block"
)

const (
	// claimSlice and checkSlice are the numbers of values that are tracked for assertions, and for other checks.
	claimSlice, checkSlice = 2000, 200
	// shortLoop is the number of iterations up to which any check is worth exploring a loop for.
	shortLoop = 1024
	// The steps of a glance at real code, of a coarse attempt on what is modelled exactly, and of a fine one.
	glanceSteps, coarseSteps, fineSteps = 50_000, 1_000_000, 150_000_000
	// highEffort is how many times more steps that effort has.
	highEffort = 8
)

func coarse() explore.Precision {
	return explore.Precision{Cases: 8, Trips: shortLoop, Patience: 100, Memory: 1 << 20}
}

func fine() explore.Precision {
	return explore.Precision{Cases: 1 << 10, Trips: 1 << 20, Patience: 1 << 12, Memory: 1 << 20}
}

// explore is the third pass. It runs the paths of a function for its open
// assertions, and then for the other checks that depend on short loops alone.
func (u *unit) explore() {
	if u.Effort == Low || len(u.F.Loops) == 0 {
		return
	}
	u.exploreClaims(u.checksWhere(func(o *obligation) bool { return o.site.Kind.Definition().Claim && (len(o.loops) > 0 || o.worth() > 4) }))
	isLong := func(l *cfg.Loop) bool { return !explore.IsShort(u.F, u.Ranges, l, shortLoop) }
	checks := u.checksWhere(func(o *obligation) bool {
		return !o.site.Kind.Definition().Claim && len(o.loops) > 0 && !o.contextFree && !slices.ContainsFunc(o.loops, isLong)
	})
	if len(checks) == 0 {
		return
	}
	if e := explore.New(u.F, u.Ranges, checks, checkSlice); u.isModelled(e) {
		u.attempt(e, checks, fine(), coarseSteps)
	} else {
		u.attempt(e, checks, coarse(), glanceSteps)
	}
}

// isModelled reports whether nothing that e tracks is approximated. Only then are many states likely to be worth their cost.
func (u *unit) isModelled(e *explore.Explorer) bool {
	return !slices.ContainsFunc(e.Unknowns(), func(v cfg.Value) bool { return u.F.At(v).Op != cfg.OpHavoc || u.approximates(v) })
}

func (u *unit) checksWhere(picks func(*obligation) bool) (checks []cfg.Value) {
	for _, o := range u.open {
		if picks(o) {
			checks = append(checks, o.check)
		}
	}
	return checks
}

func (u *unit) exploreClaims(checks []cfg.Value) {
	if len(checks) == 0 {
		return
	}
	e := explore.New(u.F, u.Ranges, checks, claimSlice)
	if !u.isModelled(e) {
		u.attempt(e, checks, coarse(), glanceSteps)
		return
	}
	if left := u.attempt(e, checks, coarse(), coarseSteps); len(left) > 0 {
		u.attempt(explore.New(u.F, u.Ranges, left, claimSlice), left, fine(), fineSteps)
	}
	if u.promising = len(u.leads) > 0; u.promising && len(e.Unknowns()) > 0 {
		replayable := coarse()
		replayable.Replayable = true
		u.attempt(e, u.checksWhere(func(o *obligation) bool { return slices.Contains(checks, o.check) }), replayable, fineSteps/10)
	}
}

// attempt explores once, and returns the checks that more precision or more steps might settle.
func (u *unit) attempt(e *explore.Explorer, checks []cfg.Value, p explore.Precision, steps int64) (left []cfg.Value) {
	if u.Effort == High {
		steps *= highEffort
	}
	result := e.Run(budget.New(u.ctx, steps), checks, p)
	if proved := u.acceptProofs(result); len(proved) > 0 && u.Certify != nil {
		u.explored = append(u.explored, exploredProof{proved, invariantsOf(u.F, result)})
	}
	for _, check := range checks {
		lead := result.Lead(check)
		if lead != nil {
			// A later attempt gives the likelier lead.
			u.leads = slices.Insert(u.leads, 0, refute.Lead{Site: u.F.At(check).Site, Body: u.F, Lead: lead})
		}
		if !result.Proves(check) && (lead == nil || !lead.Final) {
			left = append(left, check)
		}
	}
	return left
}

// acceptProofs closes and returns the checks that an exploration proves, unless the options name another method.
func (u *unit) acceptProofs(result *explore.Result) (proved []cfg.Value) {
	if !u.isAutomatic() {
		return nil
	}
	u.open = slices.DeleteFunc(u.open, func(o *obligation) bool {
		if o.frozen || !result.Proves(o.check) {
			return false
		}
		proved, u.provedBy[o.site] = append(proved, o.check), "path exploration"
		return true
	})
	return proved
}

// An exploredProof is the evidence for some checks: under the ranges, they follow from these invariants.
type exploredProof struct {
	checks []cfg.Value
	// invariants holds the states of each loop, by its index. It is nil if they were too many to keep.
	invariants []block.Relation
}

func invariantsOf(f *cfg.Function, result *explore.Result) (invariants []block.Relation) {
	if result.Forgot() {
		return nil
	}
	for _, loop := range f.Loops {
		invariants = append(invariants, result.Invariant(loop))
	}
	return invariants
}
