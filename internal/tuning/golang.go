package tuning

// What Go's front end knows of texts.
const (
	DescribedGroups = 8 // of a pattern, whose positions and lengths are known; each costs a call up to two reads
	RelatedBytes    = 4 // earlier ones of a text that a new one is related to; each is a disjunction
	RelatedSearches = 4 // earlier ones in a function that a search learns from; a test is seldom further from its use
)
