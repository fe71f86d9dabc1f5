package tuning

// The machine that runs Go. A cell takes 16 bytes.
const (
	HeapCells     = 1 << 22   // for initialization and one run, which frees nothing
	StackCells    = 1 << 17   // for the registers of all calls in progress
	WidestValue   = 1 << 11   // cells of a struct or an array that is copied as a whole
	CallDepth     = 300       // beyond which a recursion seldom shows anything new
	GiantFunction = 100_000   // bytes of source, beyond which building its SSA form takes too long
	SmallCallee   = 40        // instructions of a function whose branches count apart for each call of it
	StartSteps    = 3_000_000 // for one initializer, such as that of a table or a regular expression
	StartDiscount = 4         // they count for less, lest they use up the steps of a small package
	CachedCode    = 40        // imported packages that stay in memory, those last used

	LookupSize   = 32 // entries from which on an index that depends on the input looks like a switch
	LookupCases  = 32 // different entries that the search is told of
	LookupsInRun = 3  // times that it is, for one table

	CellsInStep = 16  // that are cleared or copied
	CallCost    = 4   // of a call
	InvokeCost  = 8   // of finding a method
	DeferCost   = 20  // of deferring a call
	BuiltinCost = 2   // of an instruction outside the main loop
	NativeCost  = 8   // of a function that the machine has itself
	MapCost     = 24  // of making a map, or an entry
	FormatCost  = 150 // of a call of package fmt
	CompileCost = 10  // of compiling an instruction

	ScriptCalls = 6       // in one run, besides those that make arguments
	MakerDepth  = 3       // of arguments that are made by calls with arguments
	ArrayItems  = 32      // of an array that are chosen; a longer one is zero
	SeedLength  = 1 << 16 // of a text that the integer form asks for
)
