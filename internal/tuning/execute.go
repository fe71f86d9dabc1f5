package tuning

// ExecuteSteps returns the steps of all executions of a whole program, given its instructions and open
// checks. A step is about one instruction. The most is a few seconds' worth.
func ExecuteSteps(size, open int) int64 {
	return min(80_000_000, 8_000*int64(size), 4_000_000*int64(open))
}

// Execution.
const (
	FirstRepetition = 16     // the iteration from which on a loop is watched for states that repeat
	PlainRounds     = 1      // of a fixpoint before it widens, in which flags settle
	ThresholdRounds = 6      // after which it widens to infinity
	TestedBounds    = 64     // that one fixpoint collects
	Ways            = 4      // of one block that stay apart, as after calls that may fail
	ApartSteps      = 50_000 // of a call, after which it keeps no further states apart
	MemoSteps       = 200    // of a call that is worth remembering
	Memos           = 4      // that are kept of one call
	PlainBlends     = 1      // of the memory of long calls, before it is widened
	RecursionDepth  = 200    // beyond which a call is passed over, since frames take memory
)

// Its heap.
const (
	FollowedInstances = 32   // of one pointer; with more it is lost
	ObjectRuns        = 2048 // different cells in one object; more are joined
	WrittenPlaces     = 512  // that a write to one of them keeps apart from the bytes between
	RunsInAStep       = 8    // that are copied or moved

)

// A Try is how much one execution keeps apart.
type Try struct {
	// Allowance is the steps that one loop or recursion is unrolled for, and Doubt those for a loop that some runs have left.
	Allowance, Doubt int64
	// Paths is the number of states that stay apart where paths meet.
	Paths int
	// Growth is how many times the steps of the try before it must be left.
	Growth int64
}

// Tries returns the executions to make, as long as steps are left. The first unrolls a loop over a short array.
func Tries() []Try {
	return []Try{{2_000, 500, 1, 0}, {100_000, 500, 1, 2}, {10_000_000, 20_000, 1, 4}, {10_000_000, 200_000, 16, 16}}
}
