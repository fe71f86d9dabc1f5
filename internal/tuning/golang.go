package tuning

// What Go's front end takes from the standard library.
const (
	DescribedGroups = 8 // of a pattern, whose positions and lengths are known; each costs a call up to two reads
	RelatedSearches = 4 // earlier ones in a function that a search learns from; a test is seldom further from its use
)
