package probe

// An audit replaces this file with the tables of its ledger.
var (
	code   []int64
	starts []int
	visits []uint32
	states = make([]state, 1)
)
