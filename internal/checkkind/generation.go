package checkkind

// A Generation numbers the sets of checks and facts that releases have had. A
// baseline records its own, and is not held to what it could not have known.
type Generation int

// The generations.
const (
	First Generation = iota
	// EveryAccess checks accesses through any pointer, the buffers that the C library is given,
	// and C's signed left shifts. Its facts about memory, and their names, differ from those before.
	EveryAccess
	// Contracts checks declared contracts, knows what types keep, and gives each violation a cause.
	Contracts
	// Libraries checks the calls of the libraries of Rust and C++ on the line that makes them.
	Libraries

	Current = Libraries
)
