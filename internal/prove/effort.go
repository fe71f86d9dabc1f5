package prove

// An Effort is how much work to spend.
type Effort uint8

// The efforts.
const (
	Normal Effort = iota
	Low           // ranges alone
	High
)

// limits are what an effort allows. Sizes count instructions, and steps are the solver's.
type limits struct {
	inlineSize, inlineLoops, inlineGrowth int
	// wholeSize is the size up to which a program is analyzed again with all calls inlined.
	wholeSize int
	// A check is tried on a slice of nearSlice values, and then of farSlice.
	nearSlice, farSlice, loopSlice int
	// A function gets baseSteps and instrSteps for each instruction, in each pass.
	baseSteps, instrSteps int64
	checkSteps            int64
	// refineSteps are for stronger invariants, times the worth of the check.
	refineSteps int64
	// runSteps are the instructions that a function's calls with constant arguments may run.
	runSteps int64
}

func (e Effort) limits() limits {
	switch e {
	case Low:
		return limits{}
	case High:
		return limits{
			inlineSize: 150, inlineLoops: 1, inlineGrowth: 5000, wholeSize: 100_000,
			nearSlice: 32, farSlice: 600, loopSlice: 600,
			baseSteps: 50_000_000, instrSteps: 100_000, checkSteps: 500_000, refineSteps: 10_000_000, runSteps: 100_000_000,
		}
	}
	return limits{
		inlineSize: 50, inlineLoops: 1, inlineGrowth: 1000, wholeSize: 20_000,
		nearSlice: 24, farSlice: 120, loopSlice: 120,
		baseSteps: 3_000_000, instrSteps: 10_000, checkSteps: 50_000, refineSteps: 400_000, runSteps: 10_000_000,
	}
}

// forWhole returns the limits for [run.lookAtWhole]. Its functions are long, which by itself buys them steps.
func (l limits) forWhole() limits {
	l.inlineSize, l.inlineLoops, l.inlineGrowth = l.wholeSize, l.wholeSize, l.wholeSize
	l.instrSteps, l.refineSteps = l.instrSteps/4, l.refineSteps/4
	return l
}
