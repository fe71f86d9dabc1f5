package tuning

// Copies of library functions in the Rust functions that call them. Sizes count instructions, after simplifying.
const (
	LibraryInlineSize = 200    // of any callee; the accessors and the steps of iterators are below it
	PanicInlineSize   = 1500   // of one that may panic or calls the crate, since a call of it decides nothing
	LibraryGrowth     = 10_000 // of a caller, beyond which its calls stay
	SimplifyRounds    = 16     // each takes about one level of nested structs apart
	SlotParts         = 48     // of one stack slot; more are an array
)
