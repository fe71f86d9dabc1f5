package cfg

import (
	"github.com/pincer/pincer/internal/checkkind"
	"github.com/pincer/pincer/internal/solver/num"
)

// A Value names an instruction of a function, and its result.
type Value int32

// None is the absent value.
const None Value = 0

// An Op is what an instruction does. Below, x, y and z are its operands.
type Op uint8

// The operations. Where a result is called arbitrary, it is like a havoc.
const (
	opInvalid Op = iota

	OpConst // the number Const
	OpParam // parameter number Index
	OpHavoc // an arbitrary value for what Note describes; Origin says why it is not known
	OpInput // the freely chosen result of Note, a function without a body
	OpPhi   // the operand that belongs to the predecessor just left; a block's phis read at once

	OpAdd           // x + y
	OpSub           // x - y
	OpMul           // x * y
	OpDiv           // x / y, rounded toward zero; arbitrary if y is 0
	OpRem           // x - y*(x/y); arbitrary if y is 0
	OpShl           // x * 2^y; arbitrary if y is negative
	OpShr           // x / 2^y, rounded down; arbitrary if y is negative
	OpAnd           // x & y, in two's complement of unlimited width
	OpOr            // x | y
	OpXor           // x ^ y
	OpMin           // the smaller of x and y
	OpMax           // the larger of x and y
	OpConvert       // x
	OpSelect        // y if the condition x holds, else z
	OpBitLen        // the bits needed to write x; arbitrary if x is negative
	OpOnesCount     // the set bits of x; arbitrary if x is negative
	OpTrailingZeros // the clear bits below the lowest set bit of x; arbitrary if x is 0
	OpLookup        // entry x of Table; arbitrary outside it
	OpNot           // the condition x does not hold
	OpEq            // x == y
	OpLt            // x < y
	OpLe            // x <= y
	OpFits          // x is a value of the type Into

	OpResult  // result number Index of the call x
	OpCall    // runs Callee on the operands
	OpAssume  // the condition x holds in every real run that gets here
	OpCheck   // the condition x should hold, for Site; y, if present, is the number in question
	OpMayStop // code that Note says is not modelled runs here, and may not come back
	OpBind    // from here on Variable holds x, or something unknown if x is None

	// Only functions with pointers have these. The builder's methods say more of each.

	OpOffset      // the pointer y*z bytes after x, for a constant z; Index is the promised count or 0
	OpWander      // the pointer y bytes after x, wrapping around
	OpDistance    // the bytes from the pointer y to the pointer x
	OpToInteger   // the address of the pointer x
	OpFromInteger // the pointer with the address x
	OpInside      // y bytes at x lie in its object
	OpRoom        // the bytes from x to the end of its object
	OpPointsInto  // x points into Object
	OpAddress     // the start of the global or function Object
	OpAlloc       // the start of a new Object of x bytes
	OpRead        // the scalar at x
	OpLength      // the length of the string at x
	OpFind        // the bytes at x before the first that is y or zero
	OpCompare     // below, at or above zero as up to z bytes at x are to those at y; with Index set, a zero byte ends them
	OpUse         // the run ends if x is null
	OpUnordered   // the read x may as well happen here
	OpWrite       // puts y, a value of the type Into, at x
	OpCopy        // moves z bytes from y to x
	OpFill        // sets z bytes at x to y
	OpScramble    // makes y bytes at x arbitrary, or without y any of its object
	OpReveal      // lets the pointers escape that are in y bytes at x, or without y in its object
	OpEscape      // outside code may keep x
	OpInterfere   // outside code runs, with the Reach Index
	OpCallPointer // runs the function x on the other operands
	OpAbandon     // has the writes of such a call, if it does not return
	OpPostpone    // such a call may happen if the function does not return
	OpMark        // does nothing, and tells the [Mark] Index to those who infer the invariants of records
	OpContract    // the contract of Callee bears on the operands here; a [Weaver] replaces it

	opLoad  // the content of cell Index
	opStore // puts x into cell Index
)

func (op Op) String() string {
	return [...]string{
		"invalid", "const", "param", "havoc", "input", "phi",
		"add", "sub", "mul", "div", "rem", "shl", "shr", "and", "or", "xor", "min", "max",
		"convert", "select", "bitlen", "onescount", "trailingzeros", "lookup",
		"not", "eq", "lt", "le", "fits",
		"result", "call", "assume", "check", "maystop", "bind",
		"offset", "wander", "distance", "tointeger", "frominteger", "inside", "room", "pointsinto",
		"address", "alloc", "read", "length", "find", "compare", "use", "unordered", "write", "copy", "fill", "scramble",
		"reveal", "escape", "interfere", "callpointer", "abandon", "postpone", "mark", "contract",
		"load", "store",
	}[op]
}

// IsPure reports whether op computes its result from its operands alone.
func (op Op) IsPure() bool {
	return OpAdd <= op && op <= OpFits || OpOffset <= op && op <= OpPointsInto
}

// IsComparison reports whether op compares two numbers.
func (op Op) IsComparison() bool { return op == OpEq || op == OpLt || op == OpLe }

// An Origin says why a havoc is arbitrary.
type Origin uint8

// The origins of havocs.
const (
	Approximation Origin = iota // it stands in for something that is not modelled
	Indeterminate               // it is arbitrary in the source too, like the first content of a C variable
	// Foreign marks a check instead: it depends on the size of an object that outside code may have
	// made, so no invariant is likely to prove it.
	Foreign
	Promised // it says whether a promise is kept; see [Builder.Promise]
)

// An Instr is one instruction. Its Op says which of the later fields it uses.
type Instr struct {
	Op     Op
	Origin Origin
	Type   Type
	Into   Type
	Index  int32
	Block  *Block
	Args   []Value

	Const    num.Int
	Note     string
	Table    *Table
	Callee   *Function
	Site     *Site
	Variable *Variable
	Object   *Object
	Access   *Access
	Pos      *Pos  // of a call, an access or an assignment
	ReadAt   *Pos  // of a havoc: the read of the source that it is the result of
	Via      *Call // of a call or a check in a copy: the function's own call that the copy stands for
}

// Restricts reports whether runs get past the instruction only if its condition holds.
func (in *Instr) Restricts() bool { return in.Op == OpAssume || in.Op == OpCheck && in.Site.Fatal }

// Approximates reports whether the instruction stands in for something that is not modelled.
func (in *Instr) Approximates() bool { return in.Op == OpHavoc && in.Origin == Approximation }

// IsLoopPhi reports whether the instruction is a phi of a loop's head.
func (in *Instr) IsLoopPhi() bool { return in.Op == OpPhi && in.Block.IsHead() }

// A Table is a constant array.
type Table struct {
	Entries  []num.Int
	Min, Max num.Int
}

// NewTable returns the table of the given entries, of which there must be one
// at least. Functions may share it.
func NewTable(entries []num.Int) *Table {
	t := &Table{Entries: entries, Min: entries[0], Max: entries[0]}
	for _, e := range entries {
		t.Min, t.Max = num.Min(t.Min, e), num.Max(t.Max, e)
	}
	return t
}

// A Site is a check in the source. All copies of the check share it.
type Site struct {
	Kind     checkkind.Kind
	Pos, End Pos
	// Message says what should hold, as in "signed addition fits in 32 bits".
	Message string
	// Fatal is set if a run that fails the check ends there.
	Fatal bool
	// Since is the first generation that had a check here.
	Since checkkind.Generation
	// Subject says what the number in question is to an index check.
	Subject Subject
}

// A Subject is the part that a number has in an index check.
type Subject uint8

// The subjects.
const (
	Element Subject = iota // it picks one, so it is below the length
	Bound                  // it ends a slice, so it may be the length
	Count                  // it is itself a length or a size
)

// A Variable is something that the source has a name for.
type Variable struct {
	Name string
	// Type is the source's view. A value bound to the variable may have another
	// type, and is then read wrapped into this one.
	Type Type
	// LastLine is the last source line known to read the variable.
	LastLine int32
	// Hidden, if not nil, reports whether Name means something else at a position,
	// because another declaration hides a variable that it mentions. It is asked
	// about a block's LoopPos, Pos and EndPos.
	Hidden func(at Pos) bool
	// Momentary is set if a binding holds only at the start of its own block.
	Momentary bool
	// Of a pointer, Members names what it points to, and Unit is the size of that.
	Members Members
	Unit    int64
}
