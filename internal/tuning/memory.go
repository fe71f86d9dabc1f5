package tuning

// Points-to.
const (
	// Targets bounds the objects of one pointer. Those of a larger set escape, which keeps the solver near-linear.
	Targets = 100
	// An object keeps so many Fields apart, and the bytes of one copy so many CopiedFields.
	Fields, CopiedFields = 400, 48
	// A pointer's offsets grow OffsetGrowth times before they are widened: a few fields of one struct stay apart.
	OffsetGrowth = 6
)

// Expansion. A callee with pointers is inlined up to MemoryInlineSize instructions, with those of its own
// inlined callees, until its caller has grown by its own size and MemoryInlineGrowth.
const (
	MemoryInlineSize, MemoryInlineLoops, MemoryInlineGrowth = 60, 1, 600
	// CountedTargets bounds what the targets of one indirect call count for. In a copy, the target is often known.
	CountedTargets = 8
	// RelowerSize is the size up to which a recursive group is lowered twice, to pass ports within it.
	RelowerSize = 600
)

// Cells.
const (
	// A function may take CellSteps, and CellInstrSteps for each instruction. A step is about one test
	// for overlap, and a new instruction costs EmitSteps. What is read after that is arbitrary.
	CellSteps, CellInstrSteps, EmitSteps = 20_000, 300, 30
	// ExactElements is the length up to which a read at a variable index is a choice among the elements.
	ExactElements = 16
	// TableEntries is the length up to which a constant array is read exactly.
	TableEntries = 1 << 16
	// Beyond so many, a function's inputs are havocs, its outputs plain writes, and its writes merged.
	InputPorts, OutputPorts, WrittenRanges = 64, 24, 24
	// PortDepth is the number of pointers through which a port is reached from a parameter or a global.
	PortDepth = 3
	// NamedPlaces is the number of places in memory that the invariant of one loop may speak of.
	NamedPlaces = 24
)
