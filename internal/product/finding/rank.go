package finding

import (
	"cmp"
	"slices"

	"github.com/pincer/pincer/report"
)

// A Rank orders findings by how likely they are to need a fix.
type Rank int

// The ranks, the most pressing first.
const (
	Fault Rank = iota
	NearMiss
	Unguarded
	Misuse // a violation that takes particular arguments
	UnmetCall
	Unexplained
	LostFact
	Conditional
	Intended
)

// Rank returns that of f.
func (f Finding) Rank() Rank {
	c := f.Check
	switch {
	case c == nil:
		return Unexplained
	case c.Verdict == report.Violated:
		return violationRank(c.Counterexample)
	case f.IsAtCall():
		return UnmetCall
	case len(c.Requires) > 0:
		return Conditional
	case c.Gap == nil:
		return Unexplained
	case c.Gap.Kind == report.NearMiss:
		return NearMiss
	case c.Gap.Kind == report.Unguarded:
		return Unguarded
	}
	return LostFact
}

func violationRank(run *report.Counterexample) Rank {
	switch {
	case run == nil || run.Cause.IsFault() || run.Cause == "" && !run.NeedsArguments:
		return Fault
	case run.Cause == report.Intended:
		return Intended
	}
	return Misuse
}

// WorstFirst returns a copy of findings that is sorted by level and rank, and otherwise in the same order.
func WorstFirst(findings []Finding) []Finding {
	level := func(f Finding) int { return slices.Index([]Level{Error, Warning, Note}, f.Level) }
	return slices.SortedStableFunc(slices.Values(findings), func(a, b Finding) int {
		return cmp.Or(level(a)-level(b), cmp.Compare(a.Rank(), b.Rank()))
	})
}
