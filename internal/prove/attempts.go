package prove

import (
	"slices"
	"strings"

	"github.com/pincer/pincer/internal/cfg"
	"github.com/pincer/pincer/internal/checkkind"
	"github.com/pincer/pincer/internal/fixpoint/loops"
	"github.com/pincer/pincer/internal/solver/budget"
	"github.com/pincer/pincer/internal/transformers/block"
	"github.com/pincer/pincer/internal/transformers/template"
	"github.com/pincer/pincer/internal/tuning"
)

// A pass is a time at which attempts are made.
type pass uint8

const (
	beginning pass = iota // for all arguments, under the first invariants
	entering              // under what the callers pass
	exploring
	refining // on what no run was found to fail
)

// An attempt is one way to prove the checks that ranges leave open.
type attempt struct {
	// name is what traces call it. Reports leave out what follows a comma.
	name string
	pass pass
	// automatic is set if it is left out where the options name a domain or a method.
	automatic bool
	applies   func(*prover, *obligation) bool
	budget    func(*prover) *budget.Budget
	run       func(trial) outcome
}

func (a attempt) provedBy() string {
	name, _, _ := strings.Cut(a.name, ",")
	return name
}

// attempts returns the table of attempts, in each pass the cheapest first.
func attempts() []attempt {
	return []attempt{
		{"invariants", beginning, false, always, ordinary, trial.decideAll},
		{"callers", entering, false, restricted, ordinary, trial.decideByArguments},
		{"path exploration, of claims", exploring, false, explorableClaim, unlimited, trial.exploreClaims},
		{"path exploration, of short loops", exploring, false, inShortLoops, unlimited, trial.exploreShortLoops},
		{"backward induction, over the whole program", refining, true, amongFlags, forWhole, induce(tuning.WholeShare(), tuning.WholeSlices)},
		{"triage", refining, false, always, ordinary, trial.triage},
		{"invariants, under entry facts", refining, false, both(hopeful, restricted), forward, strengthen(template.Basic)},
		{"backward induction, briefly", refining, true, hopeful, backward, induce(tuning.BriefShare(), 2)},
		{"octagons", refining, false, both(hopeful, autoDomain), forward, strengthen(template.Wide)},
		{"polynomials", refining, true, both(hopeful, polynomial), forward, strengthen(template.Polynomial)},
		{"modular equations", refining, true, lastResort, forward, strengthen(template.Modular)},
		{"non-linear arithmetic", refining, false, withProducts, ordinary, decideIn(block.Nonlinear)},
		{"bit-vectors", refining, false, withBits, ordinary, decideIn(block.Bits)},
		{"case splits", refining, true, hopeful, forward, split(template.Split)},
		{"backward induction, at length", refining, true, lastResort, backward, induce(tuning.LongShare(), 2)},
		{"case splits, by the checks", refining, true, lastResort, forward, split(template.SplitByChecks)},
	}
}

// When attempts apply.

func always(*prover, *obligation) bool         { return true }
func restricted(p *prover, _ *obligation) bool { return p.restricted }
func autoDomain(p *prover, _ *obligation) bool { return p.Domain == template.Auto }
func hopeful(_ *prover, o *obligation) bool    { return o.isHopeful() }
func polynomial(_ *prover, o *obligation) bool { return o.products && o.priority() > tuning.Routine }

func withProducts(_ *prover, o *obligation) bool { return o.products && o.isInReach() }
func withBits(_ *prover, o *obligation) bool     { return (o.bits || o.undecided) && o.isInReach() }

// amongFlags reports whether o is an assertion at the top of a program whose loops carry many flags,
// as a scheduler's do, and which is modelled exactly. No template or slice of the usual size holds such a state.
func amongFlags(p *prover, o *obligation) bool {
	flags := 0
	for _, loop := range p.F.Loops {
		for _, phi := range p.F.Phis(loop.Head) {
			if r := p.Ranges.Of(phi); !r.IsPoint() && r.FewerThan(tuning.FlagValues+1) {
				flags++
			}
		}
	}
	return p.isEntry && o.priority() == tuning.Asserted && !o.refuted && flags >= tuning.ManyFlags && p.isExact()
}

func lastResort(p *prover, o *obligation) bool { return o.isHopeful() && p.deservesAll(o) }

// isExact reports whether nothing in the function is approximated.
func (d decider) isExact() bool {
	return !slices.ContainsFunc(d.F.Instrs, func(in cfg.Instr) bool { return in.Approximates() })
}

// deservesAll reports whether to make the last attempts too, which on most real code prove nothing.
func (s *settings) deservesAll(o *obligation) bool {
	return o.priority() == tuning.Asserted || o.site.Kind == checkkind.Assert && o.modelled && !o.crowded || s.Effort == tuning.High
}

func both(a, b func(*prover, *obligation) bool) func(*prover, *obligation) bool {
	return func(p *prover, o *obligation) bool { return a(p, o) && b(p, o) }
}

// What attempts draw on.

func ordinary(p *prover) *budget.Budget  { return p.budget }
func unlimited(p *prover) *budget.Budget { return budget.New(p.ctx, budget.Unlimited) }
func forWhole(p *prover) *budget.Budget {
	return budget.New(p.ctx, tuning.WholeShare().Of(tuning.Asserted, p.CheckSteps))
}
func forward(p *prover) *budget.Budget  { p.allow(); return p.forward }
func backward(p *prover) *budget.Budget { p.allow(); return p.backward }

// A trial is what an attempt works on. It is a copy, so an attempt that fails has nothing to undo.
type trial struct {
	decider
	search loops.Search
	// goals are those of the open obligations that the attempt applies to.
	goals, open []*obligation
	allowance   *budget.Budget
}

// used returns the steps spent so far. Queries about checks always go by the ordinary budget.
func (t trial) used() int64 {
	if t.allowance == t.budget {
		return t.budget.Used()
	}
	return t.budget.Used() + t.allowance.Used()
}

// An outcome is what an attempt found.
type outcome struct {
	known  *block.Encoder // nil if nothing new is worth keeping
	proved []*obligation
	// hopeless are those that no stronger invariant is likely to prove.
	hopeless []*obligation
	exploration
}
