package tuning

// Inferred preconditions.
const (
	RequireSteps      = 150_000 // for one condition, loops included
	RequireBaseSteps  = 400_000 // for the conditions of one function's own checks
	RequireInstrSteps = 300     // further ones for each of its instructions
	RequireSlice      = 60      // values; what depends on more has no short condition
	RequireRounds     = 9       // ways to a failure that are ruled out one by one
	RequireFacts      = 4       // of one check; a longer condition is no easier to read than the code
	RequireTerms      = 4       // of one fact, likewise
	RequireRows       = 200     // that the projection of one way may derive
	RequireRivals     = 4       // facts that are compared for the weakest
	RequireDepth      = 4       // calls through which a condition is carried
	RequireCalls      = 20      // that may break one condition and are listed
	GapSteps          = 30_000  // to say why a check has no condition
	NearMiss          = 2       // by which a guard is off if it was meant for the check
	CallSlice         = 24      // values, for the arguments of a call, of which there are many more
	CallSteps         = 40_000  // for one condition at one call
	CoveredBits       = 14      // of a range that a table may be meant to cover in full
	ObjectBits        = 47      // of the size of an object that can exist
	ModerateBits      = 24      // of the arguments that are tried first, whose sums and multiples do not wrap
)
