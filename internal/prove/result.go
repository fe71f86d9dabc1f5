package prove

import (
	"cmp"

	"github.com/pincer/pincer/internal/cfg"
	"github.com/pincer/pincer/internal/checkkind"
	"github.com/pincer/pincer/internal/prove/facts"
	"github.com/pincer/pincer/internal/prove/ranking"
	"github.com/pincer/pincer/internal/refute"
	"github.com/pincer/pincer/internal/solver/num/interval"
)

// A Result is what was found in one function.
type Result struct {
	Function *cfg.Function
	// Skipped is why the function was not analyzed, if so. Its checks are then unknown.
	Skipped string
	// CutShort is set if a budget ran out. The result still holds.
	CutShort     bool
	Invariants   []Invariant
	Checks       []Check
	ForeignCalls []ForeignCall
	// Formulas holds the queries of the checks in SMT-LIB, and Trace the steps of the work, if they were asked for.
	Formulas, Trace string
}

// A Place is the kind of point where an invariant holds.
type Place uint8

// The places.
const (
	AtLoop Place = iota
	AtExit
	AtBranch
	AtType
	AtLine
)

// An Invariant holds at a position of the source.
type Invariant struct {
	Place Place
	Pos   cfg.Pos
	facts.Description
	Noise facts.Marks
	// Best is set if its transformers are known to have been the best ones.
	Best bool
	// Name is that of the type, for AtType.
	Name string
}

// A Verdict is the answer to a check.
type Verdict uint8

// The verdicts.
const (
	Unknown Verdict = iota
	Proved
	Violated
)

// A Reason is why a verdict is unknown.
type Reason uint8

// The reasons.
const (
	WeakInvariant Reason = iota
	BudgetSpent
	Approximated
	InternalError
)

// A Check is a site with its verdict and the evidence for that.
type Check struct {
	Site    *cfg.Site
	Verdict Verdict
	// ProvedBy names the step that proved the check.
	ProvedBy string
	// Assumes holds the kinds of the left-out checks that the proof may rest on.
	Assumes []checkkind.Kind
	// Reason, Detail, Known and Gap explain an unknown verdict.
	Reason Reason
	Detail string
	Known  []Operand
	Gap    Gap
	// Load is the read that gave what Detail speaks of, if there is one.
	Load cfg.Pos
	// Requires, if set, makes a check hold that is not proved.
	Requires *Precondition
	// Ranking proves a check of termination.
	Ranking *ranking.Description
	// Counterexample is the run that violates the check.
	Counterexample *refute.Counterexample

	loop *cfg.Loop // that a check of termination is about
}

// A Gap is a [requires.Gap] in the source's terms. Lost completes "it depends on", and Pos is the call or the store.
type Gap struct {
	OffBy     int
	Unguarded bool
	Lost      string
	Pos       cfg.Pos
}

// A Condition is over a function's parameters, and the promises of the interface methods that it names.
type Condition struct {
	facts.Description
	Promises []string
}

// A Precondition is a condition of the function that has a check, with the calls that may break it.
type Precondition struct {
	Condition
	Calls []UnmetCall
}

// An UnmetCall is not known to meet its callee's condition. It does under Requires, if that has facts.
type UnmetCall struct {
	Pos            cfg.Pos
	Caller, Callee *cfg.Function
	Requires       Condition
}

// An Operand is a number that a check depends on, with its range there.
type Operand struct {
	// Name is its part in the check, and Variable one that holds it, if any does.
	Name, Variable string
	// Inclusive is set on a length that the index may be equal to.
	Inclusive bool
	interval.Interval
}

// byRanges names what proves the checks that need no attempt.
const byRanges = "intervals"

// results gives each site its worst verdict over the functions that have a copy of it, and then its precondition.
func (a *analysis) results() []*Result {
	open, provedBy, assumes := map[*cfg.Site]Check{}, map[*cfg.Site]string{}, map[*cfg.Site]kinds{}
	for _, f := range a.functions {
		for site, step := range f.provedBy {
			provedBy[site] = step
		}
		for site, more := range f.assumes {
			assumes[site] = assumes[site].with(more...)
		}
		for _, o := range f.open {
			if _, seen := open[o.site]; !seen {
				open[o.site] = o.explained
			}
		}
	}
	a.inferConditions()
	var results []*Result
	conditions := a.conditions()
	for _, f := range a.functions {
		if !f.wanted {
			continue
		}
		result := &f.result
		result.Function, result.Skipped, result.CutShort = f.source, f.skipped, f.isCutShort()
		result.ForeignCalls = f.foreignCalls()
		if f.trace != nil {
			result.Trace = f.trace.String()
		}
		for _, site := range f.source.Sites {
			if !a.Kinds[site.Kind] {
				continue
			}
			check, isOpen := open[site]
			if f.skipped != "" {
				check = Check{Reason: InternalError, Detail: f.skipped}
			} else if run, refuted := f.violations[site]; refuted {
				check = Check{Verdict: Violated, Counterexample: run}
			} else if !isOpen {
				check = Check{Verdict: Proved, ProvedBy: cmp.Or(provedBy[site], byRanges), Assumes: assumes[site]}
			}
			check.Site, check.Requires, check.Gap = site, conditions[site], f.demands.gaps[site]
			result.Checks = append(result.Checks, check)
		}
		result.Checks = append(result.Checks, f.ending.checks...)
		results = append(results, result)
	}
	return results
}
