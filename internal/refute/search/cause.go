package search

// A Cause is what a failing run needs. A check has the least one that some run has.
type Cause uint8

// The causes.
const (
	Intended Cause = iota // a call of a function that does nothing but panic
	Always                // no particular argument
	ByInput               // only data, on values that the code's own functions make
	ByCaller              // particular numbers or fields, or a length that is taken on trust
)

func (c Cause) String() string { return [...]string{"intended", "always", "input", "caller"}[c] }
