// Package gate decides what in a report fails "pincer check".
package gate

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/pincer/pincer/internal/product/baseline"
	"github.com/pincer/pincer/internal/product/finding"
	"github.com/pincer/pincer/internal/product/source"
	"github.com/pincer/pincer/report"
)

// The conditions that --fail-on can add to the default ones.
const (
	OnViolated     = "violated"      // also violations that need arguments from an outside caller
	OnUnknown      = "unknown"       // every check that is not proved
	OnSkipped      = "skipped"       // a function whose analysis failed
	OnUnusedWaiver = "unused-waiver" // a waiver that waives nothing
)

// Conditions returns all of them.
func Conditions() []string { return []string{OnViolated, OnUnknown, OnSkipped, OnUnusedWaiver} }

// A Gate holds what a run is judged by.
type Gate struct {
	// Mode is [Faults], or else it means [Regressions].
	Mode string
	// FailOn lists conditions beyond those of the mode.
	FailOn []string
	// Baseline is what is already known and accepted. It may be empty, but not nil.
	Baseline *baseline.Baseline
	// Searched lists the kinds of which the run saw all checks in its files, so
	// that a waiver of that kind that was not used is known to be unused.
	Searched []report.Kind
}

// Judge returns what needs attention in r, whose own baseline is current, in
// source order. The findings of level [finding.Error] fail the gate.
func (g Gate) Judge(r *report.Report, current *baseline.Baseline, waivers []source.Waiver) []finding.Finding {
	var findings []finding.Finding
	for _, d := range baseline.Diff(g.Baseline, current) {
		if d.New != nil {
			findings = append(findings, g.judgeFunction(d, r.CutShort)...)
		}
	}
	findings = append(findings, g.judgeWaivers(waivers)...)
	findings = finding.Distinct(findings)
	slices.SortStableFunc(findings, func(a, b finding.Finding) int { return a.Compare(b.Position) })
	if r.CutShort {
		findings = append(findings, finding.Finding{
			Rule: finding.CutShort, Level: finding.Error, Fingerprint: finding.Fingerprint(string(finding.CutShort)),
			Message: "the run was cut short, so it may have missed failures",
		})
	}
	return findings
}

// Fails reports whether any of the findings fails the gate.
func Fails(findings []finding.Finding) bool {
	return slices.ContainsFunc(findings, func(f finding.Finding) bool { return f.Level == finding.Error })
}

func (g Gate) asksFor(condition string) bool { return slices.Contains(g.FailOn, condition) }

func (g Gate) level(condition string) finding.Level {
	if g.asksFor(condition) {
		return finding.Error
	}
	return finding.Warning
}

func (g Gate) judgeFunction(d baseline.FunctionDiff, cutShort bool) []finding.Finding {
	fn := d.New.Source
	var findings []finding.Finding
	if fn.Status == report.Skipped {
		skipped := finding.OfSkipped(fn)
		skipped.Level = g.level(OnSkipped)
		findings = append(findings, skipped)
	}
	// What an interrupted analysis did not get to is not the code's fault.
	interrupted := cutShort && fn.Status == report.Budget
	pairs := map[*report.Check]baseline.CheckPair{}
	for _, pair := range d.Checks {
		pairs[pair.New.Source] = pair
	}
	for _, f := range finding.OfChecks(fn) {
		pair := pairs[f.Check]
		if f.Level = g.checkLevel(fn, pair); f.Level == "" || interrupted && f.Check.Verdict == report.Unknown {
			continue
		}
		if pair.LostProof() {
			f.Message = "lost proof: " + f.Message
		}
		findings = append(findings, excused(f, pair.Upgrade))
	}
	for i, pair := range d.Invariants {
		if len(pair.Lost) == 0 || interrupted {
			continue
		}
		f := weakened(fn, pair, d.Invariants[:i])
		if g.Mode == Faults {
			f.Level = finding.Note
		}
		findings = append(findings, excused(f, pair.Upgrade))
	}
	return findings
}

// excused makes a warning of a failure that is due to an upgrade.
func excused(f finding.Finding, upgrade bool) finding.Finding {
	if upgrade && f.Level == finding.Error {
		f.Level = finding.Warning
		f.Notes = append(f.Notes, "the baseline is from a release with other checks; run pincer check --update-baseline")
	}
	return f
}

func weakened(fn *report.Function, pair baseline.InvariantPair, earlier []baseline.InvariantPair) finding.Finding {
	twins := 0
	for _, other := range earlier {
		if other.Old.Kind == pair.Old.Kind && other.Old.Code == pair.Old.Code {
			twins++
		}
	}
	f := finding.Finding{
		Rule: finding.WeakerInvariant, Level: finding.Error, Position: pair.New.Position, Function: fn.Name,
		Message:     fmt.Sprintf("the %s invariant of %s lost %s", pair.New.Kind, cmp.Or(pair.New.Name, fn.Name), strings.Join(pair.Lost, " and ")),
		Fingerprint: finding.Fingerprint(fn.Package, fn.Name, string(pair.Old.Kind), pair.Old.Code, fmt.Sprint(twins)),
	}
	if len(pair.Gained) > 0 {
		f.Notes = []string{"gained: " + strings.Join(pair.Gained, ", ")}
	}
	if now := finding.InvariantLines(pair.New); len(now) > 0 {
		f.Notes = append(f.Notes, "now: "+strings.Join(now, ", "))
	}
	return f
}

func (g Gate) judgeWaivers(waivers []source.Waiver) []finding.Finding {
	var findings []finding.Finding
	twins := map[string]int{}
	for _, w := range waivers {
		message := "malformed waiver: " + w.Problem
		if w.Problem == "" {
			if w.Used || !slices.Contains(g.Searched, w.Kind) {
				continue
			}
			message = fmt.Sprintf("unused waiver: no %s check here is unproved", w.Kind)
		}
		identity := finding.Fingerprint(string(finding.UnusedWaiver), w.File, string(w.Kind), w.Reason)
		twins[identity]++
		findings = append(findings, finding.Finding{
			Rule: finding.UnusedWaiver, Level: g.level(OnUnusedWaiver), Position: w.Position, Message: message,
			Fingerprint: finding.Fingerprint(identity, fmt.Sprint(twins[identity])),
		})
	}
	return findings
}
