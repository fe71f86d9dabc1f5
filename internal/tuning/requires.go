package tuning

// Inferred preconditions. Most take under 20,000 steps, and are those of short functions.
const (
	RequireSteps         = 100_000 // for one condition, loops included
	FunctionRequireSteps = 200_000 // for the conditions and gaps of one function's own checks
	RequireSize          = 400     // of a function that solves its loops again, and takes over its callees' conditions
	RequireSlice         = 48      // values; what depends on more has no short condition
	RequireRounds        = 9       // queries for a way to the failure
	RequireFacts         = 4       // of one check; a longer condition is no easier to read than the code
	RequireTerms         = 4       // of one fact, likewise
	RequireRows          = 200     // that the projection of one way may derive
	RequireRivals        = 4       // facts that are compared for the weakest
	ModerateBits         = 24      // of the arguments that are tried first, whose sums and multiples do not wrap
	CoveredBits          = 14      // of a range that a table may be meant to cover in full
	ObjectBits           = 47      // of the size of an object that can exist
)

// Conditions at calls, of which there are many more.
const (
	CallSteps    = 30_000 // for one condition at one call
	CallSlice    = 20     // values, for its arguments
	CallMisses   = 2      // of one condition in one caller, whose later calls are then taken to miss it too
	RequireDepth = 3      // calls through which a condition is carried
	RequireCalls = 20     // that may break one condition and are listed
)

// Gaps of unknown checks.
const (
	GapSteps = 30_000 // to say why a check has no condition
	NearMiss = 2      // by which a guard is off if it was meant for the check
)
