package tuning

// Points-to.
const (
	Targets      = 100 // objects of one pointer; those of a larger set escape, which keeps the solver near-linear
	Fields       = 400 // that one object keeps apart
	CopiedFields = 48  // that the bytes of one copy keep apart, since a copy within an object makes ever more
	OffsetGrowth = 6   // times that a pointer's offsets grow before they are widened, so that a few fields stay apart
)

// Inlining of callees with pointers.
const (
	MemoryInlineSize   = 60  // with its own inlined callees; larger copies crowd the slices
	MemoryInlineLoops  = 1   // in the callee
	MemoryInlineGrowth = 600 // of a caller, beyond its own size
	CountedTargets     = 8   // the most that one indirect call counts for; in a copy, its target is often known
	RelowerSize        = 600 // up to which a recursive group is lowered twice, to pass ports within it
)

// Cells. A step is about one test for overlap. What is read when the steps are spent is arbitrary.
const (
	CellSteps      = 20_000  // for any function
	CellInstrSteps = 300     // for each of its instructions
	EmitSteps      = 30      // the cost of a new instruction
	ExactElements  = 16      // length up to which a read at a variable index is a choice among the elements
	TableEntries   = 1 << 16 // length up to which a constant array is read exactly
	InputPorts     = 64      // of a function; further inputs are havocs
	OutputPorts    = 24      // of a function; further outputs are plain writes
	BoundPorts     = 150     // that all calls of a function pass, beyond one for each instruction; later calls pass none
	WrittenRanges  = 24      // of a function; further ones are merged
	PortDepth      = 3       // pointers through which a port is reached from a parameter or a global
	NamedPlaces    = 24      // in memory, that the invariant of one loop may speak of
)
