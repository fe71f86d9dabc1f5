// Package checkkind defines the kinds of check, once for the front ends, the
// analysis and the reports. A new kind takes a row here and a front end that emits it.
package checkkind

import "slices"

// A Kind is a class of checks, spelled as flags, waivers and reports spell it.
type Kind string

// The kinds of check.
const (
	Assert      Kind = "assert"
	Panic       Kind = "panic"
	Overflow    Kind = "overflow"
	Division    Kind = "division"
	Shift       Kind = "shift"
	Index       Kind = "index"
	Conversion  Kind = "conversion"
	Termination Kind = "termination"
	Contract    Kind = "contract"
)

// A Definition is all that differs between kinds once their checks are emitted.
type Definition struct {
	Kind Kind
	// Optional kinds are decided only on request. A Claim is written by hand, and so worth more effort.
	Optional, Claim bool
	// Subject is what to call the number in question, if there is a better word than "the value".
	Subject string
	// Goal is what a proof shows, and Failure what a counterexample shows.
	Goal, Failure              string
	Title, Description, Advice string
}

var table = []Definition{
	{Kind: Assert, Claim: true, Goal: "the assertion holds", Failure: "the assertion fails",
		Title: "Assertion may fail", Description: "No run may reach the failure of an assertion.",
		Advice: "Establish the condition before the assertion, or correct the assertion."},
	{Kind: Panic, Claim: true, Goal: "the panic is unreachable", Failure: "the panic is reached",
		Title: "Panic may be reached", Description: "No run may reach an explicit panic or trap.",
		Advice: "Rule out the condition that leads to the panic, or return an error."},
	{Kind: Overflow, Subject: "the exact result", Goal: "the result fits its type", Failure: "arithmetic overflows",
		Title: "Arithmetic may overflow", Description: "Arithmetic that must not wrap has a result that fits its type.",
		Advice: "Bound the operands first, or compute in a wider type."},
	{Kind: Division, Subject: "the divisor", Goal: "the divisor is not zero", Failure: "division by zero",
		Title: "Divisor may be zero", Description: "The divisor of a division or a remainder is not zero.",
		Advice: "Test the divisor first."},
	{Kind: Shift, Subject: "the amount", Goal: "the shift amount is in range", Failure: "the shift amount is out of range",
		Title: "Shift amount may be out of range", Description: "A shift amount is not negative and, in LLVM IR, is below the width of the operand.",
		Advice: "Test or mask the amount first."},
	{Kind: Index, Subject: "the index", Goal: "the access is in bounds", Failure: "the access is out of bounds",
		Title: "Index may be out of bounds", Description: "An index, a slice bound or a size lies inside the object that it applies to.",
		Advice: "Compare the index with both ends of the object first."},
	{Kind: Conversion, Goal: "the conversion keeps the value", Failure: "the conversion changes the value",
		Title: "Conversion may change the value", Description: "An integer conversion keeps its value.",
		Advice: "Test the range first, or mask the operand if truncation is intended."},
	{Kind: Termination, Optional: true, Goal: "it ends", Failure: "a run repeats the same state for ever",
		Title: "Loop or recursion may not end", Description: "A loop or a recursion ends for all inputs, under machine arithmetic.",
		Advice: "Make each iteration move a bounded quantity toward the exit, without wrapping."},
	{Kind: Contract, Claim: true, Goal: "the contract holds", Failure: "the contract is broken",
		Title: "Contract may be broken", Description: "A declared contract holds at each call, return or type that it applies to.",
		Advice: "Establish the condition first, pass it on in a pincer:requires comment, or correct the contract."},
}

// Definition returns the row of k, which is empty if there is no such kind.
func (k Kind) Definition() Definition {
	if i := slices.IndexFunc(table, func(d Definition) bool { return d.Kind == k }); i >= 0 {
		return table[i]
	}
	return Definition{}
}

// All returns every kind, as a [Kind] or as its public counterpart.
func All[K ~string]() (kinds []K) {
	for _, d := range table {
		kinds = append(kinds, K(d.Kind))
	}
	return kinds
}

// Decided returns the kinds that a run decides if it is asked for these, or for none in particular.
func Decided[K ~string](asked []K) []K {
	if len(asked) > 0 {
		return asked
	}
	return slices.DeleteFunc(All[K](), func(k K) bool { return Kind(k).Definition().Optional })
}
