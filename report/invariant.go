package report

// An Invariant holds whenever a run reaches its position. It is the conjunction
// of Facts, Nonlinear and Disjunctions.
type Invariant struct {
	Kind InvariantKind `json:"kind"`
	Position
	// Name is that of the type, or of the variables, that an invariant of kind [Type] is about.
	Name  string `json:"name,omitempty"`
	Facts []Fact `json:"facts"`
	// Nonlinear holds the facts in which a term is a product. Its name is that
	// of the factors joined by "*", as in "w*y".
	Nonlinear    []Fact        `json:"nonlinear,omitempty"`
	Disjunctions []Disjunction `json:"disjunctions,omitempty"`
	// Unreachable is set when no run gets here. There are no facts then.
	Unreachable bool `json:"unreachable,omitempty"`
	// Types gives, for the names in the facts, the values that their types
	// allow. No fact repeats them, but comparing invariants needs them.
	Types map[string]Range `json:"types,omitempty"`
	// Best is set when the values from below and from above met, so that the
	// transformers that gave this invariant are known to be the best ones.
	Best bool `json:"best,omitempty"`
	// Code is as in [Check].
	Code string `json:"code,omitempty"`
}

// An InvariantKind says where an invariant holds.
type InvariantKind string

// The kinds of invariant.
const (
	Loop   InvariantKind = "loop"   // each time the loop's condition is about to be tested
	Exit   InvariantKind = "exit"   // on return; relates results to arguments
	Branch InvariantKind = "branch" // before a conditional branch
	Type   InvariantKind = "type"   // wherever outside code can see a value of the type
	Line   InvariantKind = "line"   // before the code of one line; only on request
)

// A Fact says that the sum of Terms is related to Const by Op, modulo Modulus
// if there is one.
type Fact struct {
	// Text is the fact as a person would write it, such as "bytes == 3*i + 4".
	Text string `json:"text"`
	// Terms maps source names to their coefficients.
	Terms   map[string]string `json:"terms"`
	Op      Op                `json:"op"`
	Const   string            `json:"const"`
	Modulus string            `json:"modulus,omitempty"`
	// PromisedBy is set in a precondition that is not about the entry, but about each call of this
	// method of an interface. Its name and a dot start those of the terms.
	PromisedBy string `json:"promised_by,omitempty"`
	// Noise is set if the fact holds, but would tell a reader nothing. Only JSON has such facts.
	Noise Noise `json:"noise,omitempty"`
}

// Noise says why a [Fact] is not shown.
type Noise string

// The sorts of noise.
const (
	TypeLimit Noise = "type"     // it follows from how wide the types are, or how large an object can be
	Accident  Noise = "accident" // its numbers come from the few points that it was fitted to
	Repeated  Noise = "repeated" // on exit: a callee or a precondition says it already
)

// An Op is the relation of a [Fact].
type Op string

// The relations.
const (
	LessEqual Op = "<="
	Equal     Op = "=="
)

// A Disjunction says that all facts of at least one of its cases hold.
type Disjunction struct {
	Text  string   `json:"text"`
	Cases [][]Fact `json:"cases"`
}

// A Range is the integers from Min to Max. An empty end is unbounded.
type Range struct {
	Min string `json:"min,omitempty"`
	Max string `json:"max,omitempty"`
}
