package tuning

// Refinement and backward induction.
const (
	SmallFunction = 200     // size up to which any second look is cheap
	LongFunction  = 600     // size from which, if it is approximated too, routine checks get no stronger invariants
	RefineSize    = 2000    // that doubles the allowance of an exactly modelled claim
	WildRange     = 1 << 20 // values of an unguarded havoc that no invariant or caller will tame
	ManyFlags     = 8       // carried by a program's loops, from which on backward induction gets all of it
	WholeSlices   = 200     // far slices that it then sees
	PDRHeads      = 8       // loops that one search covers; the others keep their invariants
	PDRLevels     = 64      // a proof that needs more is following a counter
	PDRModulus    = 8       // of a congruence, whose negation has a case for each other residue
	PDRValueSteps = 100     // the cost of encoding a value, or of following it along a path
	PDRQuerySteps = 200     // the cost of the work around a query
)

// Exploration.
const (
	ClaimSlice   = 2000        // values tracked for assertions
	CheckSlice   = 200         // and for other checks
	ShortLoop    = 1024        // iterations up to which any check is worth exploring a loop for
	GlanceSteps  = 50_000      // on code with approximations, whose states seldom run out
	CoarseSteps  = 1_000_000   // for a first attempt on what is modelled exactly
	FineSteps    = 150_000_000 // for the second, on assertions only
	GuardRounds  = 3           // in which the guards of what other guards brought in are added
	RefreshDepth = 4           // operations over which a value is computed anew from narrowed ones
	ForkCost     = 40          // iterations that one counts for if paths fork, as states then multiply
	StateShapes  = 32          // searched for a state that includes a new one
	MergeWindow  = 16          // states at a join that a new one is compared with
	SplitLimit   = 1 << 12     // size of a range that no precision splits
	RouteLength  = 400         // of the longest route that a lead gives
	BlockSteps   = 2           // the cost of a block, besides one for each op and each range copied
	SlowSteps    = 30          // the cost of leaving machine words
)

// A Precision says how many states exploration may tell apart.
type Precision struct {
	// Cases is the size up to which a range is split into its members.
	Cases int64
	// A loop that is not known to end within Trips iterations has a variable
	// widened once it has grown in Patience of them, or sooner if the paths fork.
	Trips    int64
	Patience int32
	// Memory is the number of ranges that are stored before explored states are forgotten.
	Memory int
	// Replayable leaves out the paths that branch on a havoc. That gives better leads, and no proofs.
	Replayable bool
}

// Coarse returns the precision of a first exploration.
func Coarse() Precision { return Precision{Cases: 8, Trips: ShortLoop, Patience: 100, Memory: 1 << 20} }

// Fine returns the precision for code that is modelled exactly.
func Fine() Precision {
	return Precision{Cases: 1 << 10, Trips: 1 << 20, Patience: 1 << 12, Memory: 1 << 20}
}

// Refutation.
const (
	GuessSteps  = 1500   // of a guessed run; large values make many of them endless
	UnrollSteps = 60     // the cost of unrolling an instruction
	EncodeSteps = 300    // and of encoding it
	FirstRounds = 2      // of each loop in the first unrolling: most failures need no more
	RouteFactor = 4      // times more may be read along a route, where most of it folds to constants
	Copies      = 32     // of one check that are asked about, the last ones
	ShrinkSteps = 30_000 // to make a counterexample's numbers small
	PathSteps   = 12     // that a counterexample shows
)

// A Search bounds the search for failing runs from one function.
type Search struct {
	// Steps are for all of it, and QuerySteps for each question to the solver.
	Steps, QuerySteps int64
	// RunSteps is the length of a run that there is a reason to try, and Guesses the number of those without.
	RunSteps int64
	Guesses  int
	// Unrolled code has at most Size instructions and Rounds repetitions of a loop.
	Size, Rounds int
}

// SearchFor returns the bounds for a function of some size. Most open checks of real code depend
// on memory and have no counterexample, so much is spent only where one is likely.
func SearchFor(e Effort, size int, asserts, likely bool) Search {
	steps := 100_000 + 200*int64(size)
	switch {
	case e == Low:
		return Search{Steps: steps, RunSteps: 2000}
	case likely || e == High:
		return Search{Steps: 20_000_000, QuerySteps: 2_000_000, RunSteps: 3_000_000, Guesses: 32, Size: 20_000, Rounds: 8}
	case asserts:
		return Search{Steps: 10 * steps, QuerySteps: 200_000, RunSteps: 100_000, Guesses: 16, Size: 2000, Rounds: 8}
	}
	return Search{Steps: steps, QuerySteps: 20_000, RunSteps: 20_000, Guesses: 8, Size: 200 + min(2*size, 400), Rounds: 2}
}

// Termination.
const (
	RankChanging   = 8         // variables of a state that change
	RankFixed      = 8         // and those that do not
	RankSlice      = 128       // values that a step is encoded with
	RankPaths      = 48        // after which a search gives up
	RankCells      = 8         // that get a function each
	RankComponents = 10        // of a lexicographic function
	RankQuerySteps = 2_000_000 // for one synthesis query
	UnnamedCost    = 16        // times more is paid for a variable that the source has no name for
	Multiplier     = 2         // of the invariant in one use of Farkas' lemma: each value is a case
	Supports       = 4         // invariants that are found along with one function
	WholeWeight    = 4         // of a path that goes altogether, against 1 for each half of that
	Headroom       = 56        // bits that a variable gains where overflow is ignored
	HorizonBits    = 88        // of a number that comes from the ends of those wide types
	LassoEntries   = 4         // functions from which an endless run is sought
	LassoSteps     = 4_000_000 // for each of them
	LassoGuesses   = 96        // runs that are tried
	LassoRunSteps  = 4000      // the length of each
	LongGuesses    = 4         // the first ones, which run longer
	LongFactor     = 256       // by so much that a 16-bit counter comes round
)

// Reports and certificates.
const (
	DescribeSteps  = 1_000_000  // for tidying one invariant
	ImpliedSteps   = 50_000     // to show that a fact is redundant
	Combinations   = 16         // of constraints, to eliminate a dimension without a name
	ShownCases     = 6          // more would not be read
	ShownConstants = 8          // variables that are shown only for being constant
	CornerBits     = 8          // by which a fact's constant may exceed what it adds to the bounds
	NoiseBits      = 30         // of a constant that comes from the limit of a type
	WordBits       = 16         // of a modulus that is better left to bit-vectors
	GuidedCases    = 200        // beyond which seeking a small slice costs more than it saves
	LemmasAtOnce   = 48         // in one obligation: each takes a solver far less time than a reset does
	LemmaSteps     = 300_000    // for a query that only picks the encoding of a lemma
	ReproveSteps   = 20_000_000 // for a nest or a check whose proof has to be found again
)
