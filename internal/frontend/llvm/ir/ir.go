// Package ir reads textual LLVM IR.
//
// The reader is meant to outlast LLVM releases. It understands the integer, memory and
// control-flow core, steps over attributes it does not know, keeps the operands of instructions it
// does not know, and decodes metadata only on demand. It is strict about structure: brackets
// balance, every name is defined, operand types agree, and definitions dominate their uses.
//
// Typed pointers are read as opaque ones.
package ir

import "github.com/pincer/pincer/internal/cfg/dominance"

// Limits on the input, all far above what compilers emit.
const (
	MaxNesting  = 1000    // depth of types and constants
	MaxIntWidth = 1 << 16 // bits
)

// A Module is the content of one .ll file.
type Module struct {
	Name    string
	Triple  string
	Layout  Layout
	Globals []*Global // variables, functions and aliases, in order of definition
	Asm     string    // all assembly text, at module level and inline

	text  string
	nodes numbered[int32] // where each numbered metadata node starts in text
}

// Linkage says who can name a global, and whether its definition is the one that runs.
type Linkage uint8

// The classes of linkage.
const (
	External     Linkage = iota // visible outside; the only definition
	Internal                    // internal or private
	Equivalent                  // may give way to a definition with the same meaning (the ODR kinds)
	Interposable                // may give way to any definition, or be absent (weak, common)
)

// A Global is a variable, function or alias.
type Global struct {
	Name     string
	Linkage  Linkage
	Type     *Type  // of the content, or of the function
	Init     *Value // a variable's initializer or an alias's target; nil in a declaration
	Func     *Func  // nil unless this is a function
	Alias    bool
	Resolved bool // of an alias: it is an ifunc, and Init is its resolver
	Constant bool
	Foreign  bool   // may be written by other means than its name: placed in a section, or initialized outside
	Section  string // empty unless it has chosen one
	Debug    Meta
	Module   *Module
	// Definition is what the name refers to once [Link] has run: often the global itself.
	Definition *Global

	word    string // the linkage as it is spelled
	address Value
	defined bool
	usedAt  int32
}

// Address returns the constant that names g.
func (g *Global) Address() *Value { return &g.address }

// A Func is a function, with or without a body.
type Func struct {
	Global *Global
	Attrs  Attrs
	Result Attr
	Params []*Value
	// Blocks starts with the reachable blocks in reverse postorder. It is empty in a declaration.
	Blocks     []*Block
	Reachable  int             // how many of Blocks are reachable
	Dominators *dominance.Tree // of the reachable blocks
	NumValues  int             // parameters and instructions have IDs below this
	Line       int
}

// Instrs yields the reachable instructions, definitions before their uses outside phis.
func (f *Func) Instrs(yield func(*Value) bool) {
	for _, b := range f.Blocks[:f.Reachable] {
		for _, v := range b.Instrs {
			if !yield(v) {
				return
			}
		}
	}
}

// Choices returns the operands that a phi or select may evaluate to.
func (f *Func) Choices(v *Value) (choices []*Value) {
	for i, arg := range v.Args {
		if v.Op == OpSelect && i > 0 || v.Op == OpPhi && v.Blocks[i].Index < f.Reachable {
			choices = append(choices, arg)
		}
	}
	return choices
}

// A Block is a basic block. Its last instruction is its terminator.
type Block struct {
	Name   string
	Index  int // in Func.Blocks
	Instrs []*Value
	Preds  []*Block // reachable predecessors, each once

	span    dominance.Span
	defined bool
	usedAt  int32
}

// Terminator returns the block's last instruction.
func (b *Block) Terminator() *Value { return b.Instrs[len(b.Instrs)-1] }

// Succs returns the blocks that b may branch to, possibly with repetitions.
func (b *Block) Succs() []*Block { return b.Terminator().Blocks }

// Dominates reports whether every path to the reachable block c passes through b.
func (b *Block) Dominates(c *Block) bool { return b.span.Dominates(c.span) }

// A Value is a parameter, an instruction or a constant. A constant expression has the form of the
// instruction of the same name. Op documents what the fields hold.
type Value struct {
	Op     Op
	Pred   Pred
	Flags  Flags
	Role   Role
	ID     int32 // dense within the function; negative for constants
	Line   int32 // in the .ll file
	Column int32
	Debug  Meta // the !dbg attachment
	Note   Meta // !llvm.loop on a terminator, !range on a load or call
	Type   *Type
	Elem   *Type
	Args   []*Value
	Blocks []*Block
	Block  *Block // the block that holds the instruction
	Int    int64
	Text   string     // the name of a parameter or instruction
	Global *Global    // as named in this module; see Global.Definition
	Attrs  *CallAttrs // of a call; of a parameter, in Args[0]
}

// IsConstant reports whether v is neither a parameter nor an instruction.
func (v *Value) IsConstant() bool { return v.ID < 0 }

// Callee returns the called operand of a call.
func (v *Value) Callee() *Value { return v.Args[len(v.Args)-1] }

// CallArgs returns the arguments of a call.
func (v *Value) CallArgs() []*Value { return v.Args[:len(v.Attrs.Args)] }

// Op is the kind of a Value.
type Op uint8

// The kinds of values.
const (
	opForward Op = iota // used, not yet defined

	OpParam     // Int is its index
	OpGlobal    // the address of Global
	OpInt       // Int, sign-extended; Text holds the decimal digits if they do not fit
	OpZero      // null or zeroinitializer
	OpUndef     // undef or poison
	OpAggregate // Args are the elements; a vector may list one for all
	OpData      // an array of integers, packed into Text with the low byte of each first
	OpOpaque    // any other constant; Args are the globals it mentions
	OpAsm       // inline assembly, with its template in Text
	OpMeta      // a metadata operand

	OpAdd
	OpSub
	OpMul
	OpUDiv
	OpSDiv
	OpURem
	OpSRem
	OpShl
	OpLShr
	OpAShr
	OpAnd
	OpOr
	OpXor
	OpICmp
	OpTrunc
	OpZExt
	OpSExt
	OpPtrToInt
	OpIntToPtr
	OpBitCast
	OpSelect
	OpFreeze
	OpPhi     // Args[i] comes from Blocks[i]
	OpExtract // extractvalue: the aggregate, then the indexes
	OpInsert  // insertvalue: the aggregate, the element, then the indexes
	OpAlloca  // Args[0], if present, elements of type Elem
	OpLoad    // from Args[0]
	OpStore   // Args[0] to Args[1]
	OpGEP     // Args[0] stepped through Elem by Args[1:]
	OpCall    // arguments, bundle operands, callee; Blocks are the successors of invoke and callbr
	OpDeclare // the variable Note lives at the address Args[0]; Int is the expression, a Meta
	OpBind    // the variable Note now has the value Args[0], if present; Int as in OpDeclare
	OpAssume  // the condition Args[0] holds; only passes write it
	// OpIndex, which likewise only passes write, checks that the index Args[0] is as Pred says to the length Args[1], or that
	// there are Args[1] bytes at the pointer Args[0]. With fewer operands it cannot be judged.
	OpIndex
	OpPure    // an instruction without effect whose result is not understood
	OpUnknown // any other instruction; Blocks are the labels it mentions, and Elem is what an atomic update stores

	OpRet
	OpBr     // to Blocks[0] if Args[0] is absent or true, else to Blocks[1]
	OpSwitch // to Blocks[i] if Args[0] equals Args[i], else to Blocks[0]
	OpUnreachable
	OpUnwind // resume
)

// Pred is the predicate of an icmp.
type Pred uint8

// The predicates.
const (
	EQ Pred = iota
	NE
	ULT
	ULE
	UGT
	UGE
	SLT
	SLE
	SGT
	SGE
)

// Negated returns the predicate that holds just if p does not.
func (p Pred) Negated() Pred {
	return [...]Pred{EQ: NE, NE: EQ, ULT: UGE, ULE: UGT, UGT: ULE, UGE: ULT, SLT: SGE, SLE: SGT, SGT: SLE, SGE: SLT}[p]
}

// Flags qualify an instruction.
type Flags uint16

// The flags.
const (
	NSW Flags = 1 << iota
	NUW
	Exact
	NonNeg
	Disjoint
	SameSign
	InBounds
	Volatile
	Atomic
	Defined // a load marked !noundef
	Invoke  // a call whose second successor is taken when the callee unwinds
	Strange // carries a flag that this reader does not know
)
