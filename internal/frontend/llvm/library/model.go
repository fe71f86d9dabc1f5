// Package library says what a call runs, and knows what functions do that have no body in the
// input: LLVM's intrinsics, the C library, the C++ and Rust runtimes, and the conventions of
// verification tools.
package library

import "github.com/pincer/pincer/internal/frontend/llvm/ir"

// Kind says what a call does.
type Kind uint8

// The kinds of calls.
const (
	Plain        Kind = iota // has the effects and the result that its Model describes
	Fail                     // a failed assertion
	Panic                    // a Rust panic or a trap
	Assert                   // fails if its argument is zero
	Assume                   // ends the run if its argument is zero
	Exit                     // ends the run
	Allocate                 // returns a new object
	Duplicate                // strdup, or strndup
	Copy                     // memcpy or memmove
	Fill                     // memset
	Clear                    // bzero
	CopyString               // strcpy
	PadString                // strncpy
	AppendString             // strcat, or strncat
	Print                    // writes Format to its first argument
	Sort                     // qsort
	Search                   // bsearch
	Revive                   // makes the content of its last argument undefined
	Same                     // returns its first argument
	Compute                  // the integer operation that Name says
)

// Reach says how far a call's writes go beyond what its arguments point to. Each level includes
// those before it.
type Reach uint8

// The levels of reach.
const (
	Nothing  Reach = iota
	Errno          // errno
	System         // the library's own state, and objects whose address was handed out
	Exposed        // also variables that other files can name
	Callback       // also whatever the program's own functions write, if outside code can call them
)

// A Rule says how the result of a call follows from its arguments.
type Rule uint8

// The rules.
const (
	Any         Rule = iota
	Within           // from Low to High
	UpTo             // from Low up to argument Bound
	Length           // the length of the string at the first argument, up to argument Bound if that is set
	ByteOrder        // the order of two buffers
	TextOrder        // that of two strings
	Prefix           // at most the length of that string
	Parsed           // the number that it spells
	Digit            // not zero just if the argument is a decimal digit
	Recased          // a byte if the argument is one
	Classes          // where glibc keeps its pointer to the table of character classes
	Cases            // the same, for a table of upper or lower cases
	ErrnoPlace       // the address of errno
	NotNull          // a pointer to the library's memory
	First            // the first argument
	FirstOrNull      // the first argument, or null on failure
	End              // the end of what was written to the first argument
	Found            // a byte of the first argument's buffer, or null
	FoundFirst       // the first byte of that string that is the second argument, or null
)

// A Result describes what a call returns.
type Result struct {
	Rule Rule
	// Free is set if the world may choose any result that the rule allows, and so may a counterexample.
	Free bool
	// Text is set if a result that is not null is a string.
	Text      bool
	Low, High int64
	Bound     int
}

// ArgSet is a set of argument positions.
type ArgSet uint32

// Has reports whether position i is in the set.
func (s ArgSet) Has(i int) bool { return i < 32 && s>>i&1 != 0 }

// A Measure says how the length of a buffer is given.
type Measure uint8

// The measures.
const (
	NoBuffer Measure = iota // the library's own object, or one that the call's Kind deals with
	Counted                 // by its Size
	String                  // by its first zero byte, or by its Size if that is set and comes first
	Unjudged                // by something that is not modelled
)

// A Size is Unit times the product of some arguments. It is absent if Unit is 0.
type Size struct {
	Unit    int64
	Factors ArgSet
}

// A Param says what a call does with one argument.
type Param struct {
	Measure Measure
	Size    Size
	Writes  bool // through it
	Reveals bool // pointers that are stored behind it may be followed or handed out
	Lenient bool // the call may well use less of the buffer than its Size says
	Kept    bool // it may be used after the call, or through other arguments

	class ir.Kind // Other admits any
}

// A Model describes a call.
type Model struct {
	Kind Kind
	Name string
	// Body is the function of the program that runs. Only Fail goes with it: the call is a failure, and then runs.
	Body *ir.Func
	// Indirect is set if the callee is a pointer that the program computes.
	Indirect bool
	Reach    Reach
	Params   []Param
	Rest     Param // stands for the arguments beyond Params
	Result   Result

	Block     Block   // of Allocate
	Format    *Format // of the printf family, if it is a constant
	Terminate bool    // unless it fails, it leaves a string in the buffer at its first argument

	SetsEnd bool // it stores at its second argument how far it has read the first

	CallsBack    bool // it is the call's job to run functions of the program
	MayStop      bool // the code is unknown, and is not just a function without a body
	Unwinds      bool
	NoReturn     bool
	ReturnsTwice bool
}

// A Block describes a new object.
type Block struct {
	Size      Size
	Alignment int // one more than the position of the argument that gives it, or 0
	Zeroed    bool
	Resizes   bool // it starts with the content of the first argument's object
	Certain   bool // failure is an exception, and not null
}

// Param returns what the call does with argument i.
func (m *Model) Param(i int) Param {
	if i < len(m.Params) {
		return m.Params[i]
	}
	return m.Rest
}

// Ends reports whether the run does not get past the call, but by an exception.
func (m *Model) Ends() bool {
	return m.NoReturn || m.Body == nil && (m.Kind == Fail || m.Kind == Panic || m.Kind == Exit)
}

func anyUse() Param { return Param{Writes: true, Reveals: true, Kept: true} }

// anything returns the model of a call about which nothing is known.
func anything() Model { return Model{Reach: Callback, Rest: anyUse(), MayStop: true, Unwinds: true} }
