// Package finding words the things in a report that deserve a person's
// attention, once for all output formats.
package finding

import (
	"crypto/sha256"
	"fmt"
	"strings"

	"github.com/pincer/pincer/report"
)

// A Finding is one thing to look at.
type Finding struct {
	Rule  Rule  `json:"rule"`
	Level Level `json:"level"`
	report.Position
	Function string `json:"function,omitempty"`
	Message  string `json:"message"`
	// Notes give the evidence, one line each.
	Notes []string `json:"notes,omitempty"`
	// Fingerprint stays the same when the code moves.
	Fingerprint string `json:"fingerprint"`
	// Check is nil unless the finding is about a check.
	Check *report.Check `json:"-"`
	// Callee and Unmet are set for a finding at a call: what it calls, and the condition that it may break.
	Callee string        `json:"-"`
	Unmet  []report.Fact `json:"-"`
}

// A Level says how much a finding matters. The names are SARIF's.
type Level string

// The levels.
const (
	Error   Level = "error"
	Warning Level = "warning"
	Note    Level = "note"
)

// Fingerprint hashes the parts that identify a finding.
func Fingerprint(parts ...string) string {
	sum := sha256.Sum256([]byte(strings.Join(parts, "\x00")))
	return fmt.Sprintf("%x", sum[:8])
}

// OfChecks returns a finding for each check of fn that is neither proved nor waived, or one for
// each call that may break its condition.
func OfChecks(fn *report.Function) []Finding {
	var findings []Finding
	// Proved checks count too, so that a verdict that changes does not renumber the others.
	twins := map[string]int{}
	for i := range fn.Checks {
		check := &fn.Checks[i]
		place := string(check.Kind) + " " + strings.ReplaceAll(check.Code, " ", "")
		twins[place]++
		if check.Verdict == report.Proved || check.Waiver != "" {
			continue
		}
		f := Describe(check)
		f.Function, f.Fingerprint = fn.Name, Fingerprint(fn.Package, fn.Name, place, fmt.Sprint(twins[place]))
		findings = append(findings, atCalls(f)...)
	}
	return findings
}

// OfSkipped returns the finding that the analysis of fn failed.
func OfSkipped(fn *report.Function) Finding {
	return Finding{
		Rule: Skipped, Level: Warning, Position: fn.Position, Function: fn.Name,
		Message:     fmt.Sprintf("%s was skipped: %s", fn.Name, fn.Reason),
		Fingerprint: Fingerprint(fn.Package, fn.Name, string(Skipped)),
	}
}

// All returns every check that is neither proved nor waived, and every skipped function.
func All(r *report.Report) []Finding {
	var findings []Finding
	for i := range r.Functions {
		fn := &r.Functions[i]
		if fn.Status == report.Skipped {
			findings = append(findings, OfSkipped(fn))
		}
		findings = append(findings, OfChecks(fn)...)
	}
	return Distinct(findings)
}
