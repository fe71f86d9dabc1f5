// Package baseline stores what an analysis established, and compares two such
// records by meaning.
//
// A stored baseline holds no line numbers. Checks and loops are known by their
// function and their code, so that moving code changes nothing.
package baseline

import (
	"cmp"
	"slices"

	"github.com/pincer/pincer/internal/checkkind"
	"github.com/pincer/pincer/report"
)

// A Baseline is the verdicts and invariants of one run.
type Baseline struct {
	// Flags are those of the run that influence its results.
	Flags string
	// Generation is as in [report.Report]; that of the oldest part, if several runs made the baseline.
	Generation int
	// Inputs, if known, are the files of LLVM IR and their sources. See [Baseline.Update].
	Inputs    []string
	Functions []Function
}

// None returns the baseline that accepts nothing.
func None() *Baseline { return &Baseline{Generation: int(checkkind.Current)} }

// A Function is the part of a baseline that concerns one function, or one type.
type Function struct {
	Package, Name string
	// Path is the function's file, from the top of the repository.
	Path       string
	Invariants []report.Invariant
	Checks     []Check
	// Source is the function in the report that this was made from; nil if it was read from a file.
	Source *report.Function
}

// A Check is a verdict on a line of code.
type Check struct {
	Verdict report.Verdict `json:"verdict"`
	// NeedsArguments and Cause are as in [report.Counterexample].
	NeedsArguments bool         `json:"needs_arguments,omitempty"`
	Cause          report.Cause `json:"cause,omitempty"`
	Kind           report.Kind  `json:"kind"`
	Code           string       `json:"code,omitempty"`
	// Since is as in [report.Check].
	Since int `json:"since,omitempty"`
	// Source is the check in the report that this was made from; nil if it was read from a file.
	Source *report.Check `json:"-"`
}

// New returns the baseline of a report. The function path makes the name of a
// file independent of the directory of the run.
func New(r *report.Report, flags string, path func(file string) string) *Baseline {
	b := &Baseline{Flags: flags, Generation: r.Generation}
	for i := range r.Functions {
		source := &r.Functions[i]
		fn := Function{Package: source.Package, Name: source.Name, Path: path(source.File), Source: source}
		for _, inv := range source.Invariants {
			if inv.Kind != report.Type {
				fn.Invariants = append(fn.Invariants, inv)
				continue
			}
			// A type stands by itself, whichever function the report has put it with.
			own := &report.Function{Name: "type " + inv.Name, Package: source.Package, Position: inv.Position, Status: source.Status}
			b.Functions = append(b.Functions, Function{Package: own.Package, Name: own.Name, Path: path(inv.File), Invariants: []report.Invariant{inv}, Source: own})
		}
		for j := range source.Checks {
			fn.Checks = append(fn.Checks, newCheck(&source.Checks[j]))
		}
		b.Functions = append(b.Functions, fn)
	}
	b.sort()
	return b
}

func (b *Baseline) sort() {
	for _, fn := range b.Functions {
		slices.SortStableFunc(fn.Checks, func(a, b Check) int {
			return cmp.Or(cmp.Compare(a.Kind, b.Kind), cmp.Compare(squeeze(a.Code), squeeze(b.Code)))
		})
	}
	slices.SortStableFunc(b.Functions, func(a, b Function) int {
		return cmp.Or(cmp.Compare(a.Package, b.Package), cmp.Compare(a.Name, b.Name), cmp.Compare(a.Path, b.Path))
	})
}

// newCheck returns what a baseline keeps of a check.
func newCheck(c *report.Check) Check {
	check := Check{Verdict: c.Verdict, Kind: c.Kind, Code: c.Code, Since: c.Since, Source: c}
	if run := c.Counterexample; run != nil {
		check.NeedsArguments, check.Cause = run.NeedsArguments, run.Cause
	}
	return check
}

// A Severity orders the outcomes of a check from good to bad.
type Severity int

// The severities.
const (
	Proved              Severity = iota
	Unknown                      // not proved
	ViolatedByArguments          // fails if an outside caller passes certain arguments
	Violated                     // fails without such help
)

// Severity returns how bad the outcome of c is.
func (c Check) Severity() Severity {
	switch {
	case c.Verdict == report.Proved:
		return Proved
	case c.Verdict == report.Unknown:
		return Unknown
	case c.NeedsArguments:
		return ViolatedByArguments
	}
	return Violated
}
