package cfg

import "github.com/pincer/pincer/internal/cfg/dominance"

// A Program is a set of functions that are analyzed together.
type Program struct {
	// Functions holds those with a body and those that were skipped, in source order.
	Functions []*Function
	// Entry, if set, is where all runs start: a function that nothing calls or
	// lets escape is then dead.
	Entry *Function

	// The rest matters only to programs with pointers.

	// Objects holds the globals.
	Objects []*Object
	// Records holds the types whose fields only the program writes.
	Records []*Record
	// Startup holds the functions that run before Entry.
	Startup     []*Function
	PointerBits int
	BigEndian   bool
	// Typed is set if tagged accesses never take a pointer for a number, nor a part of one scalar for
	// another, and calls through pointers match their callees' parameters.
	Typed bool
}

// Size returns the number of its instructions.
func (p *Program) Size() (n int) {
	for _, f := range p.Functions {
		n += len(f.Instrs)
	}
	return n
}

// Visibility says who may call a function.
type Visibility uint8

// The visibilities. The zero value assumes the least.
const (
	// Escaped functions have callers that the program does not show, such as
	// through a pointer, so they may get any arguments. No counterexample starts there.
	Escaped Visibility = iota
	// Exported functions may be called from outside with any arguments.
	Exported
	// Internal functions are called only by the program's own instructions.
	Internal
)

// A Param is a parameter or a result of a function.
type Param struct {
	// Name is the source's name, or empty if facts about it should not be shown.
	Name string
	Type Type
	// Free is set if an outside caller may choose the parameter at will, within
	// what the function assumes. Counterexamples depend on no others.
	Free bool
	// Ample is set if it measures an object, which an outside caller may make as large as a run needs.
	Ample bool `json:",omitempty"`
	// Of a pointer, Members names what it points to. One that outside code passes is
	// null or points to Extent bytes at least, and Free says that it may choose which.
	Members Members `json:"-"`
	Extent  int64   `json:",omitempty"`
	// Records are those that a pointer is sure to point to, unless it is null.
	Records []Embedded `json:"-"`
	// Unit is the size of what a pointer points to. An ample parameter Measures the pointer of that
	// name: it has its Unit if it counts the bytes to the object's end, and none if those from its start.
	Unit     int64  `json:",omitempty"`
	Measures string `json:",omitempty"`
}

// A Function is a control-flow graph. A front end fills the first group of
// fields, for callees too, before it builds a body with a [Builder].
type Function struct {
	Name string // as reports show it
	// Symbol identifies the function across programs. A function without a body
	// is known only by the summary filed under it.
	Symbol     string
	Pos        Pos
	Params     []Param
	Results    []Param
	Visibility Visibility
	// Opaque is set if callers may conclude nothing from the body, because the
	// linker may replace it or because it recovers from failed checks.
	Opaque bool
	// Skipped is why there is no body although the source has one.
	Skipped string
	// Hidden is set if reports leave the function out, because the source does not have it.
	Hidden bool
	// Spell, if set, returns what the function calls a global, or nothing if it has no name for it.
	Spell func(*Object) string
	// Copies lists the functions whose code this one holds a copy of, with checks for their sites.
	Copies []*Function
	// Contract is nil if the source declares none. Weaving lists in Trusts what the function takes from those of others unchecked.
	Contract *Contract
	Trusts   []Trust
	// Informed is set if contracts tell the function something, which may be the size of an outside object.
	Informed bool

	Sites  []*Site // every check, even those in dead code
	Instrs []Instr // indexed by Value
	Blocks []*Block
	Loops  []*Loop // outer loops before the loops inside them
	Exit   *Block  // the block that returns, if any

	code  *Object
	woven bool
}

// HasBody reports whether f has blocks.
func (f *Function) HasBody() bool { return len(f.Blocks) > 0 }

// At returns the instruction of v.
func (f *Function) At(v Value) *Instr { return &f.Instrs[v] }

// Param returns the value of parameter i.
func (f *Function) Param(i int) Value { return Value(i + 1) }

// Callees returns the functions that f calls, each once, in order of first call.
func (f *Function) Callees() []*Function {
	var callees []*Function
	seen := map[*Function]bool{}
	for i := range f.Instrs {
		if c := f.Instrs[i].Callee; c != nil && !seen[c] {
			seen[c] = true
			callees = append(callees, c)
		}
	}
	return callees
}

// An End is the way in which control leaves a block.
type End uint8

// The ends of blocks.
const (
	Stop   End = iota // the run ends
	Jump              // to Succs[0]
	Branch            // to Succs[0] if Cond holds, else to Succs[1]
	Return            // to the caller, with Results
)

// A Block is a straight line of instructions, phis first.
type Block struct {
	// Pos is where the block's code starts, and EndPos where it branches.
	Pos, EndPos Pos
	// LoopPos is the position of the source's loop statement, on the block where
	// each of its iterations starts. Front ends set it.
	LoopPos Pos
	// TestPos is, on the head of a loop that tests its condition last, the Pos of the block where that starts.
	TestPos Pos

	Index        int // in Function.Blocks
	Instrs       []Value
	End          End
	Cond         Value
	Results      []Value
	Preds, Succs []*Block

	Idom *Block // the immediate dominator
	Loop *Loop  // the innermost loop around the block
	// The block's values are those from First up to, but not including, Limit.
	First, Limit Value

	span dominance.Span
}

// Dominates reports whether every path to c passes b. A block dominates itself.
func (b *Block) Dominates(c *Block) bool { return b.span.Dominates(c.span) }

// IsHead reports whether b is the head of a loop.
func (b *Block) IsHead() bool { return b.Loop != nil && b.Loop.Head == b }

// Forward returns the predecessors of b, but for a loop's latch.
func (b *Block) Forward() []*Block {
	if b.IsHead() {
		return b.Preds[:1]
	}
	return b.Preds
}

// PredIndex returns the position of pred in b.Preds, and so of its phi operands.
func (b *Block) PredIndex(pred *Block) int {
	// Predecessors are sorted, and a block may have thousands.
	lo, hi := 0, len(b.Preds)-1
	for lo < hi {
		if mid := (lo + hi) / 2; b.Preds[mid].Index < pred.Index {
			lo = mid + 1
		} else {
			hi = mid
		}
	}
	return lo
}

// SuccIndex returns the position of succ in b.Succs.
func (b *Block) SuccIndex(succ *Block) int {
	if b.Succs[0] == succ {
		return 0
	}
	return 1
}

// Phis returns the phis of b.
func (f *Function) Phis(b *Block) []Value {
	n := 0
	for n < len(b.Instrs) && f.Instrs[b.Instrs[n]].Op == OpPhi {
		n++
	}
	return b.Instrs[:n]
}

// A Loop is the blocks from Head to Last.
type Loop struct {
	Index      int // in Function.Loops
	Head, Last *Block
	Parent     *Loop
}

// Entry returns the block that jumps into the loop.
func (l *Loop) Entry() *Block { return l.Head.Preds[0] }

// Latch returns the block that jumps back to the head.
func (l *Loop) Latch() *Block { return l.Head.Preds[1] }

// Contains reports whether b is part of the loop.
func (l *Loop) Contains(b *Block) bool { return l.Head.Index <= b.Index && b.Index <= l.Last.Index }

// Defines reports whether v is computed inside the loop.
func (l *Loop) Defines(v Value) bool { return l.Head.First <= v && v < l.Last.Limit }

// Body returns the blocks of l, those of inner loops included.
func (f *Function) Body(l *Loop) []*Block { return f.Blocks[l.Head.Index : l.Last.Index+1] }

// Nest returns l and the loops inside it.
func (f *Function) Nest(l *Loop) []*Loop {
	end := l.Index + 1
	for end < len(f.Loops) && l.Contains(f.Loops[end].Head) {
		end++
	}
	return f.Loops[l.Index:end]
}

// Outermost returns the loop around l that no other loop is around.
func (l *Loop) Outermost() *Loop {
	for l.Parent != nil {
		l = l.Parent
	}
	return l
}

// A Point is a place in a block: just before the value Next, which is the
// block's Limit at its end.
type Point struct {
	Block *Block
	Next  Value
}

// Before returns the point just before v.
func (f *Function) Before(v Value) Point { return Point{f.Instrs[v].Block, v} }

// AfterPhis returns the point where the phis of b have their values.
func (f *Function) AfterPhis(b *Block) Point { return Point{b, b.First + Value(len(f.Phis(b)))} }

// Start returns the first point of b.
func (b *Block) Start() Point { return Point{b, b.First} }

// Finish returns the last point of b.
func (b *Block) Finish() Point { return Point{b, b.Limit} }

// Precedes reports whether p comes before q in the order of the blocks.
func (p Point) Precedes(q Point) bool {
	return p.Block.Index < q.Block.Index || p.Block == q.Block && p.Next < q.Next
}

// Available reports whether v has been computed whenever a run gets to p.
func (f *Function) Available(v Value, p Point) bool {
	return v < p.Next && f.Instrs[v].Block.Dominates(p.Block)
}
