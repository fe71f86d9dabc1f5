package baseline

import (
	"fmt"
	"slices"
	"strings"

	"github.com/pincer/pincer/report"
)

// A FunctionDiff is a function of the new baseline beside its earlier self.
type FunctionDiff struct {
	// Old is nil if the function was added; New is nil if it was removed, and there are no pairs then.
	Old, New *Function
	// Checks has a pair for each check of New.
	Checks []CheckPair
	// Invariants has a pair for each invariant that both have.
	Invariants []InvariantPair
}

// A CheckPair is a check and its earlier self, which is nil if the check is new.
type CheckPair struct {
	Old, New *Check
	// Upgrade is set if a later generation of checks explains how they differ.
	Upgrade bool
}

// LostProof reports whether the check was proved and no longer is.
func (p CheckPair) LostProof() bool {
	return p.Old != nil && p.Old.Verdict == report.Proved && p.New.Verdict != report.Proved
}

// IsNewFault reports whether the check is a fault, and was not known as one. A violation from before there were causes may have been.
func (p CheckPair) IsNewFault() bool {
	known := p.Old != nil && p.Old.Verdict == report.Violated && (p.Old.Cause == "" || p.Old.Cause.IsFault()) && !p.IsRewritten()
	return p.New.Cause.IsFault() && !known
}

// IsRewritten reports whether the lines of the two have so little in common that the new one is other code.
func (p CheckPair) IsRewritten() bool {
	const alike = 60 // percent of their tokens; a changed operand or bound keeps more
	return p.Old != nil && similarity(p.Old.Code, p.New.Code) < alike
}

// Reaches reports whether the check is now at least as bad as level, and was not before.
func (p CheckPair) Reaches(level Severity) bool {
	return p.New.Severity() >= level && (p.Old == nil || p.Old.Severity() < level)
}

// An InvariantPair is an invariant and its earlier self.
type InvariantPair struct {
	Old, New report.Invariant
	// Lost is what Old says and New does not imply; Gained is the converse.
	Lost, Gained []string
	// Upgrade is as in [CheckPair].
	Upgrade bool
}

// Diff compares two baselines by meaning. The result holds the functions of
// after in their order, and then those that only before has.
func Diff(before, after *Baseline) []FunctionDiff {
	m := newMatching(before.Functions, after.Functions)
	// Function literals are numbered, so a new one renames those after it.
	m.byKey(func(f Function) string {
		return key(f.Package, strings.TrimRight(f.Name, "$0123456789"), f.literalBody(before.Generation))
	})
	m.byKey(func(f Function) string { return key(f.Package, f.Name, f.Path) })
	m.byKey(func(f Function) string { return key(f.Package, f.Name) })
	m.byKey(func(f Function) string { return f.body(before.Generation) }) // renamed, or moved to another package

	var diffs []FunctionDiff
	for j := range after.Functions {
		d := diffFunction(m.partner(j), &after.Functions[j], before.Generation)
		if before.Generation < after.Generation {
			d.markUpgrade(before.Generation)
		}
		diffs = append(diffs, d)
	}
	removed, _ := m.leftOver()
	for _, i := range removed {
		diffs = append(diffs, FunctionDiff{Old: &before.Functions[i]})
	}
	return diffs
}

// body returns the code of all checks that a generation has, or "" if none is known.
func (f Function) body(generation int) string {
	var parts []string
	for _, c := range f.Checks {
		if c.Code != "" && c.Since <= generation {
			parts = append(parts, string(c.Kind), squeeze(c.Code))
		}
	}
	return key(parts...)
}

// literalBody identifies a function literal by its body, and any other function by its name and file.
func (f Function) literalBody(generation int) string {
	if body := f.body(generation); body != "" && strings.Contains(f.Name, "$") {
		return body
	}
	return key(f.Name, f.Path)
}

func diffFunction(before, after *Function, generation int) FunctionDiff {
	d := FunctionDiff{Old: before, New: after}
	if before == nil {
		d.Checks = pairChecks(nil, after.Checks, generation)
		return d
	}
	d.Checks = pairChecks(before.Checks, after.Checks, generation)
	d.Invariants = pairInvariants(before, after)
	return d
}

// pairChecks pairs the checks of a function with those that a baseline of some generation has of it.
func pairChecks(before, after []Check, generation int) []CheckPair {
	m := newMatching(before, after)
	// A check of a later generation takes only a partner that the others leave on its own line.
	isLater := func(c Check) bool { return c.Since > generation }
	m.waits = isLater
	pairInOrder(m, Check.place)
	for _, m.waits = range []func(Check) bool{isLater, nil} {
		m.byKey(func(c Check) string { return key(c.place(), fmt.Sprint(c.Severity())) })
		m.byKey(Check.place)
	}
	m.waits = isLater
	// What remains was edited. Between equally similar lines, assume that the verdict stayed.
	m.byScore(func(a, b Check) int {
		const sameVerdict = 15
		switch {
		case a.Kind != b.Kind:
			return 0
		case a.Severity() == b.Severity():
			return 1 + sameVerdict + similarity(a.Code, b.Code)
		}
		return 1 + similarity(a.Code, b.Code)
	})
	m.byKey(func(c Check) string { return key(string(c.Kind), fmt.Sprint(c.Severity())) })
	m.byKey(func(c Check) string { return string(c.Kind) })

	pairs := make([]CheckPair, len(after))
	for j := range after {
		pairs[j] = CheckPair{Old: m.partner(j), New: &after[j]}
	}
	return pairs
}

func (c Check) place() string { return key(string(c.Kind), squeeze(c.Code)) }

// pairInOrder pairs the checks that share their code and have kept both their
// rank among those and their outcome, so that a change is blamed on the right one.
func pairInOrder(m *matching[Check], place func(Check) string) {
	waiting := map[string][]int{}
	for i, c := range m.old {
		waiting[place(c)] = append(waiting[place(c)], i)
	}
	for j, c := range m.new {
		if list := waiting[place(c)]; len(list) > 0 && !m.waits(c) {
			if m.old[list[0]].Severity() == c.Severity() {
				m.pair(list[0], j)
			}
			waiting[place(c)] = list[1:]
		}
	}
}

func pairInvariants(before, after *Function) []InvariantPair {
	place := func(inv report.Invariant) string { return key(string(inv.Kind), squeeze(inv.Code)) }
	m := newMatching(withExit(before, after), withExit(after, before))
	m.byKey(func(inv report.Invariant) string { return key(place(inv), key(claimTexts(inv)...)) })
	m.byScore(func(a, b report.Invariant) int {
		if a.Kind != b.Kind {
			return 0
		}
		return 1 + 2*similarity(a.Code, b.Code) + overlap(claimTexts(a), claimTexts(b))
	})
	m.byKey(place)

	var pairs []InvariantPair
	for j, inv := range m.new {
		if old := m.partner(j); old != nil {
			pairs = append(pairs, compareInvariants(*old, inv))
		}
	}
	return pairs
}

// withExit returns the invariants of f. If only other says something about its
// results, it adds an exit invariant that says nothing, to compare that with.
func withExit(f, other *Function) []report.Invariant {
	isExit := func(inv report.Invariant) bool { return inv.Kind == report.Exit }
	if slices.ContainsFunc(f.Invariants, isExit) || !slices.ContainsFunc(other.Invariants, isExit) {
		return f.Invariants
	}
	exit := report.Invariant{Kind: report.Exit}
	if f.Source != nil {
		exit.Position = f.Source.Position
	}
	return append(slices.Clone(f.Invariants), exit)
}
