// Package search looks for real data on which open checks fail. It knows no language.
//
// A [Machine] runs the code on an input, which is a tree of numbers, texts and lists that the machine
// reads through a [Trace]. The search keeps the inputs that cover something new or come closer to a
// failure. It runs each of those once more with shadows, which say how values depend on the input,
// and solves for the comparisons to come out the other way. In between it mutates them at random, with
// the constants that they were compared to. A failing input is made small, and gets a [Cause].
//
// Nothing here needs to be right for a finding to be: that rests on the machine alone.
package search

import (
	"github.com/pincer/pincer/internal/cfg"
	"github.com/pincer/pincer/internal/checkkind"
)

// A Task is what a machine is made for.
type Task struct {
	// Target returns the number of a check, if its failure is sought.
	Target func(kind checkkind.Kind, at cfg.Pos) (int, bool)
	// Guesses are calls that are known to fail in the integer form.
	Guesses []Guess
}

// A Guess is a function's name, and some of its arguments and their lengths, named as facts name them.
type Guess struct {
	Entry   string
	Numbers map[string]int64
}

// A Machine runs a program exactly, and gives up on a run where it cannot.
type Machine interface {
	// Seeds returns an input for each way in that may lead to a target.
	Seeds() []*Node
	// Run runs the program on an input, from the same state each time, for as long as t has steps.
	Run(input *Node, t *Trace)
	// Tell describes the run of an input that has failed a target, running it with t if it likes.
	// It reports false if the run may go otherwise natively.
	Tell(input *Node, target int, t *Trace) (Story, bool)
}

// A Story is a failing run, told for a reader.
type Story struct {
	// Entry is the function whose call fails, and Call the run as its language would write it.
	Entry, Call string
	// Arguments are those of that call.
	Arguments []Argument
	Path      []Step
	// NeedsArguments is set if the run has chosen any.
	NeedsArguments bool
	// Files make a program that fails natively, by Command. Both may be empty.
	Files   []File
	Command string
}

// An Argument is the name of a parameter, and its value as the language would write it.
type Argument struct{ Name, Value string }

// A Step is a place that a run passes.
type Step struct {
	Pos  cfg.Pos
	Note string
}

// A File is a text with a name that has no directory.
type File struct{ Name, Text string }

// A Finding is a run that fails a target.
type Finding struct {
	Target int
	Cause  Cause
	// IsMisuse is set if the machine has said so of the run.
	IsMisuse bool
	Story
}
