package tuning

// What reports leave out as noise, and what they look at for one line.
const (
	LimitBits  = 28 // of a bound that comes from the limit of a type, as 2^31/16 does, unless the code has it
	MemoryBits = 48 // of a bound that comes from the size of memory, even if the code has it
	ReadTerms  = 4  // of an inequality that a person would still read

	LineVariables = 8         // that are related in pairs at a line; the others get only their ranges
	LineSteps     = 5_000_000 // for the bounds of those pairs
)
