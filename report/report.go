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
	// CutShort is set when a time-out or an interrupt ended the run. What is
	// reported still holds.
	CutShort bool `json:"cut_short,omitempty"`
	// Shard is set when the report covers only one part of a run.
	Shard     *Shard      `json:"shard,omitempty"`
	Errors    []LoadError `json:"errors,omitempty"`
	Functions []Function  `json:"functions"`
}

// A Shard is part Index, from 1, of a run that was split into Count parts.
type Shard struct {
	Index int `json:"index"`
	Count int `json:"count"`
	// Run is the same for all parts of one run.
	Run string `json:"run,omitempty"`
}

// A LoadError says why a package is missing from the report.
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
	// Graph is filled only on request.
	Graph *Graph `json:"graph,omitempty"`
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

// Normalize puts r into the one form in which it is written: the schema set,
// everything in source order, and no list null.
func (r *Report) Normalize() {
	r.Schema = Schema
	r.Functions = nonNil(r.Functions)
	slices.SortStableFunc(r.Errors, func(a, b LoadError) int {
		return cmp.Or(cmp.Compare(a.Package, b.Package), a.Compare(b.Position), cmp.Compare(a.Message, b.Message))
	})
	slices.SortStableFunc(r.Functions, func(a, b Function) int {
		return cmp.Or(cmp.Compare(a.Package, b.Package), a.Compare(b.Position), cmp.Compare(a.Name, b.Name))
	})
	for i := range r.Functions {
		r.Functions[i].normalize()
	}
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
