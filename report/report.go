// Package report holds the result of an analysis. Encoded by encoding/json, a
// [Report] is what "pincer analyze --format json" prints.
//
// Numbers of the analyzed program are decimal strings, since they may be of any
// width. Lines and columns count from 1, columns in bytes; 0 means not known.
package report

import (
	"cmp"
	"fmt"
	"slices"
)

// Schema is the version of the JSON form. Adding a key does not change it.
const Schema = 1

// A Report is the result of one run.
type Report struct {
	Schema int `json:"schema"`
	// Generation numbers the set of checks and facts of the release that made the report, from 0.
	Generation int `json:"generation,omitempty"`
	// NotChecked names, in one line, the faults that no kind of check looks for.
	NotChecked string `json:"not_checked,omitempty"`
	// Scope is nil in the reports of generation 0.
	Scope *Scope `json:"scope,omitempty"`
	// CutShort is set when a time-out or an interrupt ended the run. What is
	// reported still holds.
	CutShort bool `json:"cut_short,omitempty"`
	// Shard is set when the report covers only one part of a run.
	Shard  *Shard      `json:"shard,omitempty"`
	Errors []LoadError `json:"errors,omitempty"`
	// Warnings say where what was analyzed may differ from what is built.
	Warnings  []LoadError `json:"warnings,omitempty"`
	Functions []Function  `json:"functions"`
}

// A Scope is what a run looked at, whether or not it found anything there.
type Scope struct {
	// Kinds are the kinds of check that it decided.
	Kinds []Kind `json:"kinds"`
	// Files are those of which it reports every function, or every one of its shard. A header is
	// not among them, since other files may use more of it.
	Files []string `json:"files"`
}

// A Shard is part Index, from 1, of a run that was split into Count parts.
type Shard struct {
	Index int `json:"index"`
	Count int `json:"count"`
	// Run is the same for all parts of one run.
	Run string `json:"run,omitempty"`
	// Input is a digest of the code and the target that the whole run analyzes.
	Input string `json:"input,omitempty"`
}

// A LoadError says why a package is missing from the report, or warns about an input.
type LoadError struct {
	Package string `json:"package,omitempty"`
	Position
	Message string `json:"message"`
}

// A Position is a place in a source file, or in a .ll file that has no debug
// information. A relative File starts from the directory of the run.
type Position struct {
	File   string `json:"file"`
	Line   int    `json:"line"`
	Column int    `json:"column,omitempty"`
}

// String returns "file:line:column", without the parts that are not known.
func (p Position) String() string {
	switch {
	case p.Line == 0:
		return p.File
	case p.Column == 0:
		return fmt.Sprintf("%s:%d", p.File, p.Line)
	}
	return fmt.Sprintf("%s:%d:%d", p.File, p.Line, p.Column)
}

// Compare orders positions by file, line and column.
func (p Position) Compare(q Position) int {
	return cmp.Or(cmp.Compare(p.File, q.File), cmp.Compare(p.Line, q.Line), cmp.Compare(p.Column, q.Column))
}

// A Function is what was found in one function.
type Function struct {
	Name string `json:"name"`
	// Package is the import path of a Go function.
	Package string `json:"package,omitempty"`
	Position
	Status Status `json:"status"`
	// Reason explains any status but Complete.
	Reason     string      `json:"reason,omitempty"`
	Invariants []Invariant `json:"invariants"`
	Checks     []Check     `json:"checks"`
	// Assumes lists its own pincer:requires comments, which its checks take as given.
	Assumes []Promise `json:"assumes,omitempty"`
	// Trusts lists the declared promises that the function's results rest on, and that nothing checks.
	Trusts []Promise `json:"trusts,omitempty"`
	// ForeignCalls is filled only in a shard. In a whole report each is among the Calls of its check, if that has a condition.
	ForeignCalls []ForeignCall `json:"foreign_calls,omitempty"`
	// Graph is filled only on request.
	Graph *Graph `json:"graph,omitempty"`
}

// A Promise is a clause of a declared contract. A trusted one is a pincer:ensures on a function without a body.
type Promise struct {
	Function string `json:"function"`
	Position
	Text string `json:"text"`
}

// A Status says how far the analysis of a function got.
type Status string

// The statuses of a function.
const (
	Complete Status = "complete"
	Budget   Status = "budget"  // sound, but cut short
	Skipped  Status = "skipped" // an internal error; all checks are unknown
)

// A Graph is a control-flow graph. Its entry is Blocks[0].
type Graph struct {
	Blocks []Block `json:"blocks"`
}

// A Block is a node of a [Graph].
type Block struct {
	Label string `json:"label"`
	// Line is the first line of the function's file that the block came from.
	Line int `json:"line,omitempty"`
	// CutPoint marks the entry, the exits and the loop heads.
	CutPoint bool `json:"cut_point,omitempty"`
	// Successors are indexes into Graph.Blocks.
	Successors []int `json:"successors,omitempty"`
}

// Normalize puts r into the one form in which it is written: the schema and
// NotChecked set, everything in source order, and no list null.
func (r *Report) Normalize() {
	r.Schema = Schema
	r.Functions = nonNil(r.Functions)
	r.NotChecked = notChecked(r.Functions)
	if s := r.Scope; s != nil {
		s.Kinds, s.Files = sortedSet(s.Kinds), sortedSet(s.Files)
	}
	for _, list := range [...][]LoadError{r.Errors, r.Warnings} {
		slices.SortStableFunc(list, func(a, b LoadError) int {
			return cmp.Or(cmp.Compare(a.Package, b.Package), a.Compare(b.Position), cmp.Compare(a.Message, b.Message))
		})
	}
	slices.SortStableFunc(r.Functions, func(a, b Function) int {
		return cmp.Or(cmp.Compare(a.Package, b.Package), a.Compare(b.Position), cmp.Compare(a.Name, b.Name))
	})
	for i := range r.Functions {
		r.Functions[i].normalize()
	}
	if r.Shard == nil {
		r.joinForeignCalls()
	}
}

func notChecked(functions []Function) string {
	if len(functions) > 0 && !slices.ContainsFunc(functions, func(f Function) bool { return f.Package == "" }) {
		return "nil (null) pointers, use after free through unsafe or cgo, data races"
	}
	return "null pointers, use after free, data races"
}

func sortedSet[T cmp.Ordered](list []T) []T {
	return nonNil(slices.Compact(slices.Sorted(slices.Values(list))))
}

func (f *Function) normalize() {
	f.Invariants, f.Checks = nonNil(f.Invariants), nonNil(f.Checks)
	for i := range f.Invariants {
		f.Invariants[i].Facts = nonNil(f.Invariants[i].Facts)
	}
	slices.SortStableFunc(f.Invariants, func(a, b Invariant) int {
		switch {
		case a.Kind == Exit && b.Kind != Exit:
			return 1
		case a.Kind != Exit && b.Kind == Exit:
			return -1
		}
		return a.Compare(b.Position)
	})
	for i := range f.Checks {
		if c := &f.Checks[i]; len(c.Requires) == 0 || c.Counterexample != nil && c.Counterexample.Cause.IsFault() {
			c.Requires, c.Calls = nil, nil
		}
		if c := &f.Checks[i]; c.Verdict != Unknown {
			c.Gap, c.Load = nil, nil
		}
	}
	slices.SortStableFunc(f.Checks, func(a, b Check) int {
		return cmp.Or(a.Compare(b.Position), cmp.Compare(a.Kind, b.Kind))
	})
}

func nonNil[T any](list []T) []T {
	if list == nil {
		return []T{}
	}
	return list
}
