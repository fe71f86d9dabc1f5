package tuning

// The machine that runs C, C++ and Rust in the search for failures.
const (
	ProbeSteps   = 3000    // of a run that shows how a function takes a pointer: most look at it at once
	ProbeLength  = 8       // elements in the longer of the two buffers that it is given
	AmpleSize    = 1 << 16 // bytes behind a pointer whose caller is taken to pass enough
	ChosenFields = 48      // of one object, and results of functions without a body; the rest are zero
	ChosenDepth  = 3       // pointers in a row that are not null, which also ends lists and trees
	EarlierCalls = 4       // on one object after it is made
	SeededMakers = 4       // ways to make an object that each get a first input
	GuardsAbove  = 3       // branches before an open check that the search is led through
	TableValues  = 8       // of a table of characters for which one is tried
	FirstLeap    = 4       // iterations after which a loop is first tried for a closed form
	LeapCost     = 6       // steps for each of its instructions
)

// UnsplitSize is the number of instructions up to which each shard analyzes the whole program, which then takes seconds.
const UnsplitSize = 50_000
