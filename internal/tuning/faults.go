package tuning

// The search for failures on real data. Its steps are a machine's instructions.
const (
	CoverageSize  = 1 << 16 // counters of edges; edges that share one hide each other
	Shadows       = 20_000  // expressions in one run, after which values are taken as they are
	Decisions     = 2000    // comparisons of one run that are kept: later ones mostly repeat them
	ShadowSize    = 64      // operations in an expression that is solved by trying values
	SolvedShadows = 400     // expressions in one query
	WordSize      = 64      // of a constant that data may be expected to hold
	EntryWords    = 48      // that are kept with each input
	LongestText   = 1100    // a little more than most buffers on the stack have
	LongestList   = 12      // most failures need two or three items
	Truncations   = 4       // of each text that comes by an open check

	TurnTries     = 4   // inputs in which one outcome of a comparison is sought
	MatchTries    = 3   // and one word
	JoinsForOne   = 40  // sequences of calls that are put together for each that was worth keeping, before fewer are
	TurnUnknowns  = 2   // of a comparison that are changed, each alone
	AimsInRun     = 2   // times that one run came by a check, the last ones, at which it is to fail
	FirstFailures = 4   // of a check that are all judged
	TrimRuns      = 8   // to make an input small that is only kept
	ShrinkRuns    = 150 // and one that is reported
	ShownStops    = 8   // reasons for giving up that a trace lists

	GoalPatience = 3      // times as long as it took to come by the last open check or guard, and the patience, a search lasts at most
	RoundSteps   = 50_000 // of solving, and then of mutating
	TurnSteps    = 20_000 // for one query
	SolverShare  = 5      // the solver gets one in so many steps at most

	PackageWeight = 12 // times its size that a Go package counts for: its imports are loaded and analyzed too, and run

	RunCost      = 1000 // of starting a run and judging it
	GiveUpCost   = 5000 // that an input is charged, among the others, for a mutant that was given up
	RepeatCost   = 500  // of an input that was tried before, so that a search with few inputs soon ends
	NodeCost     = 8    // of copying a part of an input
	DecisionCost = 10   // of looking one up
	SolverCost   = 3000 // of setting a solver up
	TermCost     = 150  // of encoding an expression
)

// A Hunt bounds the search for failures on real data in one package or module.
type Hunt struct {
	// Steps are for all of it. It ends sooner once it has covered nothing new for Patience more than it took to get there.
	Steps, Patience int64
	// RunSteps is the length of one run.
	RunSteps int64
	// Tries is the number of runs from which the failure of one check is solved for.
	Tries int
}

// HuntFor returns the bounds for so many open checks in a program of some size. They grow with the size,
// as the time of the proofs does, so that the search takes no longer than those.
func HuntFor(e Effort, targets, size int) Hunt {
	steps := min(30_000_000+500_000*int64(targets), 6_000_000+1000*int64(size), 70_000_000)
	h := Hunt{Steps: steps, Patience: 3_000_000, RunSteps: 100_000, Tries: 24}
	switch e {
	case Low:
		return Hunt{}
	case High:
		return Hunt{Steps: 30 * h.Steps, Patience: 30 * h.Patience, RunSteps: 20 * h.RunSteps, Tries: 10 * h.Tries}
	}
	return h
}
