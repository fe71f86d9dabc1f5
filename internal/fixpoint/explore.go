package fixpoint

import (
	"slices"

	"github.com/pincer/pincer/internal/cfg"
	"github.com/pincer/pincer/internal/fixpoint/explore"
	"github.com/pincer/pincer/internal/fixpoint/invariant"
	"github.com/pincer/pincer/internal/fixpoint/refute"
	"github.com/pincer/pincer/internal/solver/budget"
	"github.com/pincer/pincer/internal/transformers/alpha"
	"github.com/pincer/pincer/internal/transformers/block"
)

// An exploration is one attempt: its precision, and its steps for a function of no size.
type exploration struct {
	explore.Precision
	steps int64
}

const (
	// claimSlice and checkSlice are the numbers of values that are tracked for assertions, and for other checks.
	claimSlice, checkSlice = 2000, 200
	// shortLoop is the number of iterations up to which any check is worth exploring a loop for.
	shortLoop = 128
	// exploreSize is the number of instructions that double an attempt's steps.
	exploreSize = 2000
)

// explorations returns the attempts, the cheapest first. Only a thorough one may take long.
func (u *unit) explorations(thorough bool) []exploration {
	scale := int64(1)
	if u.Effort == High {
		scale = 8
	}
	size := scale * (1 + int64(len(u.F.Instrs))/exploreSize)
	attempts := []exploration{{explore.Precision{Cases: 8, Trips: shortLoop, Patience: 12, Memory: 1 << 20}, 30_000 * size}}
	if thorough {
		attempts[0].steps *= 30
		attempts = append(attempts, exploration{
			explore.Precision{Cases: 1 << 10, Trips: 1 << 20, Patience: 1 << 12, Memory: int(scale) << 20}, 200_000_000 * scale,
		})
	}
	return attempts
}

// explore is the third pass. It runs the paths of a function for its open
// assertions, and then for the other checks that depend on short loops alone.
func (u *unit) explore() {
	if u.Effort == Low || len(u.F.Loops) == 0 {
		return
	}
	u.exploreFor(claimSlice, func(o *obligation) bool { return isClaim(o.site.Kind) && (len(o.loops) > 0 || o.worth() > 4) })
	isLong := func(l *cfg.Loop) bool { return !explore.IsShort(u.F, u.Ranges, l, shortLoop) }
	u.exploreFor(checkSlice, func(o *obligation) bool {
		return !isClaim(o.site.Kind) && len(o.loops) > 0 && !o.contextFree && !slices.ContainsFunc(o.loops, isLong)
	})
}

func (u *unit) exploreFor(limit int, picks func(*obligation) bool) {
	var checks []cfg.Value
	for _, o := range u.open {
		if picks(o) {
			checks = append(checks, o.check)
		}
	}
	if len(checks) == 0 {
		return
	}
	e := explore.New(u.F, u.Ranges, checks, limit)
	thorough := limit == claimSlice && e.IsClosed()
	for _, attempt := range u.explorations(thorough) {
		if len(checks) == 0 {
			return
		}
		result := e.Run(budget.New(u.ctx, attempt.steps), checks, attempt.Precision)
		if proved := u.acceptProofs(result); len(proved) > 0 && u.Certify != nil {
			u.explored = append(u.explored, exploredProof{proved, invariantsOf(u.F, result)})
		}
		checks = slices.DeleteFunc(checks, func(check cfg.Value) bool {
			lead := result.Lead(check)
			if lead != nil {
				// The more precise lead is the likelier one.
				u.leads = slices.Insert(u.leads, 0, refute.Lead{Site: u.F.At(check).Site, Body: u.F, Lead: lead})
				u.promising = u.promising || thorough
			}
			return result.Proves(check) || lead != nil && lead.Final
		})
	}
}

// acceptProofs closes and returns the checks that an exploration proves, unless the options name another method.
func (u *unit) acceptProofs(result *explore.Result) (proved []cfg.Value) {
	if u.Domain != invariant.Auto || u.Method != alpha.Auto {
		return nil
	}
	u.open = slices.DeleteFunc(u.open, func(o *obligation) bool {
		if !result.Proves(o.check) {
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
