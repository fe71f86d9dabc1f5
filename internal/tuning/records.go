package tuning

// Invariants of records.
const (
	GuessDepth  = 6   // operations through which a condition is followed to the fields that it tests
	GuessValues = 12  // choices through which a local variable is followed to the fields that it comes from
	GuessRounds = 2   // times that tests and assignments may bring further fields into a guess
	RecordClues = 200 // inequalities that are remembered of one record, of each kind
	RecordFacts = 48  // guesses about fields that are tied together; each is an assumption in every function that reads one
	HelperSize  = 300 // up to which a callee gets a relational summary, if a demand depends on its results

	// KeepSteps, and KeepInstrSteps for each instruction, are for all rounds over one function. Later demands fail.
	KeepSteps      = 1_000_000
	KeepInstrSteps = 5_000
)
