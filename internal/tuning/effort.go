// Package tuning holds the analysis' parameters, each with its reason. None bears on soundness:
// they trade time for precision. Sizes count instructions or values, and steps are the solver's.
package tuning

// An Effort is how much work to spend.
type Effort uint8

// The efforts.
const (
	Normal Effort = iota
	Low           // ranges alone
	High
)

// Limits are what an effort allows.
type Limits struct {
	// A callee is inlined up to so many instructions and loops, until its caller has grown by InlineGrowth.
	InlineSize, InlineLoops, InlineGrowth int
	// WholeSize is the size up to which a program is analyzed again with all calls inlined.
	WholeSize int
	// Most checks need only a near slice; the others get a far one.
	NearSlice, FarSlice int
	// A function gets BaseSteps, and InstrSteps for each instruction, in each pass.
	BaseSteps, InstrSteps int64
	// CheckSteps are for one query about a routine check, and RefineSteps for stronger invariants.
	CheckSteps, RefineSteps int64
	// Patience is the queries about products or bits that may run out of steps in one function.
	Patience int
	// RunSteps are the instructions that a function's calls with constant arguments may run.
	RunSteps int64
	// RankSteps are for one attempt at one loop's ranking, and ExploreFactor scales exploration.
	RankSteps, ExploreFactor int64
}

// Limits returns what e allows.
func (e Effort) Limits() Limits {
	return [...]Limits{
		Low: {RankSteps: 12_000_000},
		Normal: {
			InlineSize: 50, InlineLoops: 1, InlineGrowth: 1000, WholeSize: 20_000, NearSlice: 24, FarSlice: 120,
			BaseSteps: 3_000_000, InstrSteps: 10_000, CheckSteps: 50_000, RefineSteps: 400_000,
			RunSteps: 10_000_000, RankSteps: 12_000_000, ExploreFactor: 1, Patience: 8,
		},
		High: {
			InlineSize: 150, InlineLoops: 1, InlineGrowth: 5000, WholeSize: 100_000, NearSlice: 32, FarSlice: 600,
			BaseSteps: 50_000_000, InstrSteps: 100_000, CheckSteps: 500_000, RefineSteps: 10_000_000,
			RunSteps: 100_000_000, RankSteps: 100_000_000, ExploreFactor: 8, Patience: 100,
		},
	}[e]
}

// ForWhole returns the limits with all calls inlined. Functions are then long, which by itself buys them steps.
func (l Limits) ForWhole() Limits {
	l.InlineSize, l.InlineLoops, l.InlineGrowth = l.WholeSize, l.WholeSize, l.WholeSize
	l.InstrSteps, l.RefineSteps = l.InstrSteps/4, l.RefineSteps/4
	return l
}

// A Priority is how likely more work on a check is to pay.
type Priority uint8

// The priorities.
const (
	Routine   Priority = iota // implied by the language, and dependent on something approximated
	Promising                 // written by hand, or else modelled exactly
	Asserted                  // both: someone wants it proved, and it can be
)

// A Share is a percentage of some limit, for each priority.
type Share [3]int64

// Of returns the part of a limit that a priority gets.
func (s Share) Of(p Priority, limit int64) int64 { return s[p] * limit / 100 }

// QueryShare returns the share of CheckSteps for a linear query.
func QueryShare() Share { return Share{100, 400, 4000} }

// ExactShare returns that for a query about products or bits, which on routine checks rarely pays.
func ExactShare() Share { return Share{25, 400, 4000} }

// BriefShare returns that for backward induction ahead of all else, where it mostly shows that a check is hopeless.
func BriefShare() Share { return Share{200, 500, 600} }

// LongShare returns that for backward induction once the forward attempts have failed.
func LongShare() Share { return Share{200, 800, 8000} }

// WholeShare returns that for backward induction over a whole program, a few seconds' worth for all its assertions.
func WholeShare() Share { return Share{400_000, 400_000, 400_000} }

// RefineShare returns the share of RefineSteps. Exactly modelled claims get QueryShare instead.
func RefineShare() Share { return Share{100, 400, 800} }
