package tuning

// The cache.
const (
	// HidingQuestions bounds a function's blocks times its variables that may be hidden. To hash a
	// function is to ask of each pair, so a larger one is analyzed anew each time.
	HidingQuestions = 4_000_000
)
