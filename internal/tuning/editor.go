package tuning

import "time"

// The language server.
const (
	// RangesSize bounds the instructions of a function that gets ranges for each line, as each line takes a look at all.
	RangesSize = 20_000
	// TypingPause is how long the text must rest before it is analyzed: a little more than between two keys.
	TypingPause = 300 * time.Millisecond
	// HintWidth is the characters of an inlay hint, beyond which its facts are left to its tooltip.
	HintWidth = 72
)
