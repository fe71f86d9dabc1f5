package tuning

// Formulas.
const (
	GuardDepth           = 6    // operations between a value and a condition on it; further ones seldom restrict it
	FlagArms             = 6    // of a phi that stands for the conditions that set it
	FlagValues           = 24   // up to which backward induction writes a value in Booleans, one for each
	ShiftCases           = 8    // amounts up to which a shift by a variable is a case split
	TableCases           = 64   // arguments up to which a function of one is a case split
	TableRuns            = 16   // of equal entries, up to which a longer table is one too
	FactorCases          = 4    // values of a factor up to which a product is a case split
	WrapCases            = 3    // periods up to which wrapping is a case split, which is easier than a modulus
	ExpandedTerms        = 9    // up to which a product of sums is multiplied out
	DistributedMonomials = 200  // of one formula that are tied to others; each adds lemmas
	PeriodBits           = 7    // of a modulus whose periods are paths: a rational quotient would hide wrapping
	RowSteps             = 20   // the cost of rewriting a row in a projection
	ValueSteps           = 200  // the cost of encoding a value for a check
	RefineDepth          = 8    // definitions through which ranges trace a condition back
	ScannedEntries       = 1024 // of a table, up to which the range of a lookup reads them
	RangeDelay           = 1    // times that a range grows before it is widened
	RangeNarrowings      = 2    // the second reaches variables that copy a counter
	RangePasses          = 24   // growth crosses one back edge in each, so only a long chain of copies needs more
)

// Transformers.
const (
	QuerySteps      = 1_000_000  // after which one query about an invariant is given up
	FirstQuerySteps = 100_000    // the same in the first look, which every loop gets
	AlphaQueries    = 5          // queries' worth of steps for one α
	AlphaShare      = 8          // α gets at most this part of what is left: a nest that is cut short has no invariant at all
	UnboundedSteps  = 200_000    // for case splits of any depth, which settle a small formula
	BilateralStart  = 20_000     // steps for the first upper value; asking is cheaper from there
	LiteralSteps    = 100_000    // to abstract one literal from below
	LiteralSize     = 16         // operators of a literal that is abstracted as a whole
	SolverSteps     = 1_000      // the cost of setting up a solver
	Sweeps          = 6          // of one level of splits over all Booleans; a value can shrink for ever
	WindowTerms     = 96         // of a clause that is split on by itself
	WindowFacts     = 16         // around such a clause
	RefuteSteps     = 30_000_000 // for splitting on a whole formula, if the caller sets no bound
	IdleGuesses     = 8          // random points in a row that bring nothing before the solver is asked
)

// Domains.
const (
	HullDims       = 32      // beyond which the generators of a hull are too many to start on
	HullRays       = 320     // at which a hull is given up for a weaker join
	Facets         = 128     // that a hull or a projection keeps
	CoefBits       = 256     // of a coefficient that is kept at all
	RoughCoefBits  = 10      // of a coefficient in the analysis; larger ones come from the limits of types
	RoughConstBits = 30      // of a constant, likewise
	Modulus        = 1 << 10 // larger ones, but for powers of two, are accidents of the first models
	AffineLive     = 96      // values tracked at a point: composition is cubic in them
	AffineShown    = 32      // variables shown at a point
)

// Templates. The cost of a transformer grows with the rows, which are quadratic in the dimensions.
const (
	FirstDelay     = 1       // exact steps before widening in the first look: one shows the direction of each row
	Delay          = 2       // and in later ones, where a second may reach a branch that the first did not
	NestLoops      = 8       // solved together: each query carries all their heads
	Phis           = 10      // of one loop that get dimensions
	Anchors        = 8       // values from outside that those are related to
	PairedDims     = 10      // of which all pairs are related
	FewPhis        = 4       // up to which even products and rates of all pairs are cheap
	Comparisons    = 40      // of one loop that suggest rows
	Thresholds     = 8       // of one row; each can cost an iteration
	Cells          = 12      // of a partition; each has all rows
	Modes          = 6       // values up to which a variable counts as a flag or a mode
	Shapes         = 4       // that are kept of one value
	ShapeTerms     = 8       // of one shape
	ShapeDepth     = 200     // definitions that a shape is traced through
	ShapeNesting   = 2       // inner loops whose sum of steps is guessed
	NearOffset     = 16      // values of an offset that still suggests thresholds
	BoundedOffset  = 1 << 16 // values of an offset that still suggests a relation
	SmallBits      = 29      // of a number that is the program's own, not the end of a type
	Monomials      = 32      // that are kept of one value
	Products       = 20      // dimensions that the code's polynomials add
	ScannerSize    = 300     // of a function whose loops and summary have cases for where a position starts
	SummaryResults = 6       // of one function that get relations
	SummaryParams  = 6       // that one result is related to
	SummaryHorizon = 32      // from which a bound between a result and a parameter is taken for an accident
)

// Facts across calls.
const (
	RecursiveSize = 600  // of a group whose summaries are iterated; larger ones are interpreters, and have no relations
	EntrySize     = 4000 // of a group whose entry facts are iterated, which takes fewer queries
	EntryRounds   = 8    // beyond one for each member of such a group
	EntryForms    = 24   // that each caller bounds
	EntryParams   = 4    // of one check, whose differences are bounded
	SummaryChecks = 6    // checks' worth of steps for a summary: a long search means a hash or the like, which has none
)
