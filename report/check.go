package report

import "github.com/pincer/pincer/internal/checkkind"

// A Check is one way in which the program might fail at one position, with the
// verdict and its evidence.
type Check struct {
	Kind Kind `json:"kind"`
	Position
	// EndLine and EndColumn are just past the checked expression.
	EndLine   int     `json:"end_line,omitempty"`
	EndColumn int     `json:"end_column,omitempty"`
	Verdict   Verdict `json:"verdict"`
	// Message says what has to hold, whatever the verdict: "the divisor is not zero".
	Message string `json:"message,omitempty"`
	// Since is the first generation of checks, counted from 0, that had this one.
	// A baseline of an earlier generation could not have held it.
	Since int `json:"since,omitempty"`

	// ProvedBy names the step that proved the check, such as "intervals".
	ProvedBy string `json:"proved_by,omitempty"`
	// Ranking is the proof of a termination check.
	Ranking *Ranking `json:"ranking,omitempty"`
	// Assumes lists the kinds of check that the run left out and the proof may
	// rest on: it covers only the runs in which none of those fails first.
	Assumes []Kind `json:"assumes,omitempty"`

	// Reason and Detail say why the verdict is Unknown.
	Reason Reason `json:"reason,omitempty"`
	Detail string `json:"detail,omitempty"`
	// Load is the read from memory whose result Detail speaks of, if there is one.
	Load *Load `json:"load,omitempty"`
	// Known is what was known of the operands of an Unknown check.
	Known []Operand `json:"known,omitempty"`
	// Gap says what an Unknown check lacks, where that could be told.
	Gap *Gap `json:"gap,omitempty"`

	// Requires is an inferred precondition of a check that is not proved: the check holds in
	// each call of its function in which these facts hold on entry. Such a check is conditional.
	Requires []Fact `json:"requires,omitempty"`
	// Calls are those in the input that may break Requires, or the condition that a caller has taken over.
	Calls []Call `json:"calls,omitempty"`

	// Counterexample is the run that makes the verdict Violated.
	Counterexample *Counterexample `json:"counterexample,omitempty"`

	// Waiver is the reason given by the pincer:ignore comment that covers the
	// check. The command line fills it in from the source.
	Waiver string `json:"waiver,omitempty"`
	// Code is the line of source that holds the check, without comments and
	// spacing. It identifies the check when lines move. The command line fills
	// it in from the source.
	Code string `json:"code,omitempty"`
}

// A Kind is a class of checks.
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

// Kinds returns every kind of check.
func Kinds() []Kind { return checkkind.All[Kind]() }

// A Verdict is the answer to a check.
type Verdict string

// The verdicts.
const (
	Proved   Verdict = "proved"   // no run fails here
	Violated Verdict = "violated" // a run that fails here was replayed
	Unknown  Verdict = "unknown"  // neither could be shown
)

// A Reason is the cause of an [Unknown] verdict.
type Reason string

// The reasons.
const (
	WeakInvariant Reason = "weak-invariant" // what is known does not exclude a failure
	BudgetSpent   Reason = "budget"         // a step budget or the time ran out
	Approximated  Reason = "approximated"   // the check depends on something that is not modelled
	InternalError Reason = "internal-error" // the function was skipped
)

// A Gap is what keeps a check from being proved.
type Gap struct {
	Kind GapKind `json:"kind"`
	// By is the most by which a [NearMiss] can miss.
	By int `json:"by,omitempty"`
	// What is [Lost], and At which call or store.
	What string    `json:"what,omitempty"`
	At   *Position `json:"at,omitempty"`
}

// A GapKind is a class of gaps.
type GapKind string

// The kinds of gap, from the most suspect to the least.
const (
	NearMiss  GapKind = "near-miss" // there is a bound, but it is off by a little
	Unguarded GapKind = "unguarded" // nothing bounds the operands on some path
	Lost      GapKind = "lost"      // what was known did not survive a call or a store
)

// A Call is not known to meet the condition that its callee has for a check.
type Call struct {
	Position
	Caller string `json:"caller"`
	Callee string `json:"callee"`
	// Requires, if set, is a precondition of the caller under which it does. Otherwise the blame ends here.
	Requires []Fact `json:"requires,omitempty"`
	// Waiver is as in [Check], for a comment at the call.
	Waiver string `json:"waiver,omitempty"`
}

// An Operand is a value that a check depends on, and its range there.
type Operand struct {
	// Name is its part in the check, such as "the divisor". An index and a length count elements.
	Name string `json:"name"`
	// Source is how the source writes it, if that is known: a variable, or on the command line any expression.
	Source string `json:"source,omitempty"`
	// Inclusive is set on a length that the index may be equal to, as in a slice.
	Inclusive bool `json:"inclusive,omitempty"`
	Range
}

// The names of the operands of an index check. In a slice, the index is the last bound that is written.
const (
	TheIndex  = "the index"
	TheLength = "the length"
	TheStart  = "the start" // of a slice that has both bounds
)

// A Load is a read from memory.
type Load struct {
	Position
	// Source is its expression. The command line fills it in.
	Source string `json:"source,omitempty"`
}

// A Counterexample is a replayed run that fails a check.
type Counterexample struct {
	// Entry is the function in which the run starts.
	Entry string `json:"entry"`
	// Inputs are the run's free choices, in the order in which it made them:
	// the arguments of Entry, then the results of functions without a body.
	Inputs []Input `json:"inputs,omitempty"`
	// Path is the way from Entry to the check.
	Path []Step `json:"path,omitempty"`
	// NeedsArguments is set when the run fails only because an outside caller
	// passed these arguments; no caller in the input is known to do so.
	NeedsArguments bool `json:"needs_arguments,omitempty"`
	// Cause says what the run needs. The reports of generations 0 and 1 have none.
	Cause Cause `json:"cause,omitempty"`
	// Call is the run as its language would write it, such as Octal([]byte("0")).
	Call string `json:"call,omitempty"`
	// Reproducer is filled only on request.
	Reproducer *Reproducer `json:"reproducer,omitempty"`
}

// A Cause is what a failing run needs. A check has the first that some run has.
type Cause string

// The causes.
const (
	Intended Cause = "intended" // a call of a function that does nothing but panic
	Always   Cause = "always"   // no particular argument
	ByInput  Cause = "input"    // only data, on values that the package's own functions make
	ByCaller Cause = "caller"   // particular numbers or fields, or a length that is taken on trust
)

// IsFault reports whether the cause lies in the code, and not in how it is called.
func (c Cause) IsFault() bool { return c == Always || c == ByInput }

// A Reproducer is a test or a driver that fails natively as a [Counterexample] does.
type Reproducer struct {
	// Files lie in one directory, under names that no other reproducer has.
	Files []File `json:"files"`
	// Command runs it in a shell, from the directory of the run.
	Command string `json:"command"`
}

// A File is a text with a name that has no directory.
type File struct {
	Name string `json:"name"`
	Text string `json:"text"`
}

// An Input is one free choice of a run.
type Input struct {
	Name  string `json:"name"`
	Value string `json:"value"`
}

// A Step is a place that a run passes.
type Step struct {
	Position
	// Note says what happens there, such as "call of parse" or "12 iterations".
	Note string `json:"note,omitempty"`
}

// A Ranking shows that a loop or a recursion ends.
type Ranking struct {
	// Components are expressions in source names. They are bounded below, and
	// decrease lexicographically with each iteration.
	Components []string `json:"components"`
	// Bound is a number or an expression that the count of iterations cannot exceed.
	Bound string `json:"bound,omitempty"`
}
