package cfg

import "github.com/pincer/pincer/internal/solver/num"

// A Cell is a mutable local integer. Before its first store it holds one
// arbitrary value.
type Cell int32

type cell struct {
	typ      Type
	variable *Variable
}

// A Builder writes the body of one function. Blocks may be filled in any order
// and may be unreachable or irreducible, as long as each value is defined on
// every path to its uses. A block that is given no end stops the run.
type Builder struct {
	f       *Function
	block   *Block
	pos     Pos
	via     *Call // that the instructions being copied belong to
	cells   []cell
	results []Cell
	exit    *Block
	consts  map[constKey]Value
	arena   []Value // operand lists are cut from this

	addresses map[*Object]Value
	editor    *Editor // if the builder is one's
}

type constKey struct {
	typ Type
	n   int64
}

// NewBuilder starts the body of f in its entry block.
func NewBuilder(f *Function) *Builder {
	b := &Builder{f: f, pos: f.Pos, consts: map[constKey]Value{}}
	f.Instrs, f.Blocks, f.Sites = make([]Instr, 1, 64), nil, nil
	// The first block holds parameters and constants, and is never jumped to.
	b.SetBlock(b.NewBlock())
	for i, p := range f.Params {
		b.emit(Instr{Op: OpParam, Type: p.Type, Index: int32(i)})
	}
	start := b.NewBlock()
	b.Jump(start)
	b.SetBlock(start)
	for _, r := range f.Results {
		b.results = append(b.results, b.NewCell(r.Type, nil))
	}
	b.exit = b.NewBlock()
	b.SetBlock(b.exit)
	b.exit.End = Return
	for _, c := range b.results {
		b.exit.Results = append(b.exit.Results, b.Load(c))
	}
	b.SetBlock(start)
	return b
}

// NewBlock returns an empty block.
func (b *Builder) NewBlock() *Block {
	block := &Block{Index: len(b.f.Blocks)}
	b.f.Blocks = append(b.f.Blocks, block)
	return block
}

// SetBlock makes block the one that instructions are added to.
func (b *Builder) SetBlock(block *Block) { b.block = block }

// Block returns the block that instructions are added to.
func (b *Builder) Block() *Block { return b.block }

// SetPos says where in the source the next instructions come from.
func (b *Builder) SetPos(pos Pos) {
	if pos.IsValid() {
		b.pos = pos
		if !b.block.Pos.IsValid() {
			b.block.Pos = pos
		}
	}
}

// Type returns the type of v.
func (b *Builder) Type(v Value) Type { return b.f.Instrs[v].Type }

// Constant returns the number that v is, if it was built from constants alone.
func (b *Builder) Constant(v Value) (num.Int, bool) {
	in := &b.f.Instrs[v]
	return in.Const, in.Op == OpConst
}

func (b *Builder) operands(args ...Value) []Value {
	if len(b.arena) < len(args) {
		b.arena = make([]Value, max(len(args), min(len(b.f.Instrs)*2, 1024)))
	}
	list := b.arena[:len(args):len(args)]
	b.arena = b.arena[len(args):]
	copy(list, args)
	return list
}

func (b *Builder) emit(in Instr) Value {
	if b.editor != nil {
		return b.editor.insert(in)
	}
	return b.emitIn(b.block, in)
}

func (b *Builder) emitIn(block *Block, in Instr) Value {
	v := Value(len(b.f.Instrs))
	in.Block = block
	b.f.Instrs = append(b.f.Instrs, in)
	block.Instrs = append(block.Instrs, v)
	return v
}

// pure adds a pure instruction, or returns the constant that it computes.
func (b *Builder) pure(in Instr, args ...Value) Value {
	in.Args = b.operands(args...)
	if n, ok := b.f.evalConstant(&in); ok {
		return b.Const(in.Type, n)
	}
	return b.emit(in)
}

// Param returns the value of parameter i. Bind it, or store it in a cell, to name it.
func (b *Builder) Param(i int) Value { return b.f.Param(i) }

func (b *Builder) params() []Value {
	params := make([]Value, len(b.f.Params))
	for i := range params {
		params[i] = b.Param(i)
	}
	return params
}

// Const returns n, wrapped into t.
func (b *Builder) Const(t Type, n num.Int) Value {
	n = t.Wrap(n)
	small, isSmall := n.Int64()
	key := constKey{t, small}
	if v, ok := b.consts[key]; ok && isSmall {
		return v
	}
	v := b.emitIn(b.f.Blocks[0], Instr{Op: OpConst, Type: t, Const: n})
	if isSmall {
		b.consts[key] = v
	}
	return v
}

// Int returns n, wrapped into t.
func (b *Builder) Int(t Type, n int64) Value { return b.Const(t, num.I(n)) }

// Bool returns a constant condition.
func (b *Builder) Bool(holds bool) Value { return b.Const(Bool(), truth(holds)) }

// Havoc returns an arbitrary value. The reason completes "depends on ...", as
// in "a load from memory".
func (b *Builder) Havoc(t Type, reason string) Value {
	return b.emit(Instr{Op: OpHavoc, Type: t, Note: reason})
}

// Indeterminate returns a value that the source itself leaves arbitrary, such as
// "an uninitialized variable". Unlike [Builder.Havoc] it loses no precision.
func (b *Builder) Indeterminate(t Type, what string) Value {
	return b.emit(Instr{Op: OpHavoc, Origin: Indeterminate, Type: t, Note: what})
}

// Input returns the result of the named function, which has no body.
func (b *Builder) Input(t Type, function string) Value {
	return b.emit(Instr{Op: OpInput, Type: t, Note: function})
}

// Binary returns x op y wrapped into t, for op from OpAdd to OpMax.
func (b *Builder) Binary(op Op, t Type, x, y Value) Value {
	return b.pure(Instr{Op: op, Type: t}, x, y)
}

// Exact returns x op y, for OpAdd, OpSub, OpMul or OpDiv, in a type so wide
// that nothing wraps. An overflow check is [Builder.Fits] on the result.
func (b *Builder) Exact(op Op, x, y Value) Value {
	m, n := b.Type(x).magnitude(), b.Type(y).magnitude()
	width := max(m, n) + 2
	if op == OpMul {
		width = m + n + 2
	}
	return b.Binary(op, Signed(width), x, y)
}

// Count returns op of x in t, for OpBitLen, OpOnesCount or OpTrailingZeros.
func (b *Builder) Count(op Op, t Type, x Value) Value { return b.pure(Instr{Op: op, Type: t}, x) }

// Convert returns x wrapped into t.
func (b *Builder) Convert(t Type, x Value) Value {
	if b.Type(x) == t {
		return x
	}
	return b.pure(Instr{Op: OpConvert, Type: t}, x)
}

// Select returns x if cond holds and y otherwise, wrapped into t.
func (b *Builder) Select(t Type, cond, x, y Value) Value {
	if c, ok := b.Constant(cond); ok {
		if c.IsZero() {
			x = y
		}
		return b.Convert(t, x)
	}
	return b.pure(Instr{Op: OpSelect, Type: t}, cond, b.Convert(t, x), b.Convert(t, y))
}

// Lookup returns an entry of table, whose entries must be values of t.
func (b *Builder) Lookup(t Type, table *Table, index Value) Value {
	return b.pure(Instr{Op: OpLookup, Type: t, Table: table}, index)
}

// Not returns the negation of a condition.
func (b *Builder) Not(cond Value) Value { return b.pure(Instr{Op: OpNot, Type: Bool()}, cond) }

// And returns the conjunction of two conditions.
func (b *Builder) And(x, y Value) Value { return b.Binary(OpAnd, Bool(), x, y) }

// Or returns the disjunction of two conditions.
func (b *Builder) Or(x, y Value) Value { return b.Binary(OpOr, Bool(), x, y) }

// Eq returns the condition x == y. Like all comparisons it compares numbers,
// not bits: convert operands of different signedness first to compare bits.
func (b *Builder) Eq(x, y Value) Value { return b.Binary(OpEq, Bool(), x, y) }

// Ne returns the condition x != y.
func (b *Builder) Ne(x, y Value) Value { return b.Not(b.Eq(x, y)) }

// Lt returns the condition x < y.
func (b *Builder) Lt(x, y Value) Value { return b.Binary(OpLt, Bool(), x, y) }

// Le returns the condition x <= y.
func (b *Builder) Le(x, y Value) Value { return b.Binary(OpLe, Bool(), x, y) }

// Fits returns the condition that x is a value of t.
func (b *Builder) Fits(t Type, x Value) Value {
	return b.pure(Instr{Op: OpFits, Type: Bool(), Into: t}, x)
}

// Assume records a fact that holds in every real run, such as len <= cap. A
// restriction that runs may break is a branch to a block that stops instead.
func (b *Builder) Assume(cond Value) { b.emit(Instr{Op: OpAssume, Args: b.operands(cond)}) }

// Check records that cond should hold. The subject, or None, is the number
// whose known range is shown if the check stays open. Several checks may share
// a site.
func (b *Builder) Check(site *Site, cond, subject Value) {
	b.f.Sites = append(b.f.Sites, site)
	args := []Value{cond, subject}
	if subject == None {
		args = args[:1]
	}
	b.emit(Instr{Op: OpCheck, Site: site, Args: b.operands(args...)})
}

// MayStop records that code which is not modelled runs here and might panic,
// exit or never return. No counterexample passes this point.
func (b *Builder) MayStop(reason string) { b.emit(Instr{Op: OpMayStop, Note: reason}) }

// Call returns the results of callee on args, which are wrapped into the
// parameters' types.
func (b *Builder) Call(callee *Function, args []Value) []Value {
	converted := make([]Value, len(callee.Params))
	for i, p := range callee.Params {
		converted[i] = b.Convert(p.Type, args[i])
	}
	b.BeforeCall(callee, converted)
	call := b.emit(Instr{Op: OpCall, Callee: callee, Args: converted, Pos: b.here(), Via: b.via})
	results := make([]Value, len(callee.Results))
	for i, r := range callee.Results {
		results[i] = b.emit(Instr{Op: OpResult, Type: r.Type, Index: int32(i), Args: b.operands(call)})
	}
	b.AfterCall(callee, converted, results)
	return results
}

// NewCell returns a new cell that holds variable, which may be nil.
func (b *Builder) NewCell(t Type, variable *Variable) Cell {
	b.cells = append(b.cells, cell{t, variable})
	return Cell(len(b.cells) - 1)
}

// CellType returns the type of c.
func (b *Builder) CellType(c Cell) Type { return b.cells[c].typ }

// Load returns the content of c.
func (b *Builder) Load(c Cell) Value {
	if variable := b.cells[c].variable; variable != nil {
		b.Mention(variable)
	}
	return b.emit(Instr{Op: opLoad, Type: b.cells[c].typ, Index: int32(c)})
}

// Store puts x, wrapped into the cell's type, into c.
func (b *Builder) Store(c Cell, x Value) {
	b.emit(Instr{Op: opStore, Pos: b.here(), Index: int32(c), Args: b.operands(b.Convert(b.cells[c].typ, x))})
}

// Clobber puts a havoc into c.
func (b *Builder) Clobber(c Cell, reason string) { b.Store(c, b.Havoc(b.cells[c].typ, reason)) }

// Bind says that a variable which has no cell holds x from here on, or
// something unknown if x is None. It serves only to name values in reports.
func (b *Builder) Bind(variable *Variable, x Value) {
	b.emit(Instr{Op: OpBind, Variable: variable, Args: b.operands(x)})
}

// Assign is like [Builder.Bind] for an assignment of the source. The variable does not hold x before it,
// even if x is a phi and nothing else precedes the assignment in its block.
func (b *Builder) Assign(variable *Variable, x Value) {
	b.emit(Instr{Op: OpBind, Pos: b.here(), Index: assignment, Variable: variable, Args: b.operands(x)})
}

// Mention says that the source reads variable at the current position. Loop
// invariants prefer the names that are read in or after the loop.
func (b *Builder) Mention(variable *Variable) {
	variable.LastLine = max(variable.LastLine, b.pos.Line)
}

// Jump ends the block with a jump.
func (b *Builder) Jump(to *Block) {
	b.block.End, b.block.Succs = Jump, []*Block{to}
}

// Branch ends the block with a branch on cond.
func (b *Builder) Branch(cond Value, then, otherwise *Block) {
	c, constant := b.Constant(cond)
	switch {
	case constant && c.IsZero():
		b.Jump(otherwise)
	case constant || then == otherwise:
		b.Jump(then)
	default:
		b.block.End, b.block.Cond, b.block.Succs = Branch, cond, []*Block{then, otherwise}
		b.block.EndPos = b.pos
	}
}

// Return ends the block by returning results, wrapped into the function's result types.
func (b *Builder) Return(results []Value) {
	if b.f.Contract != nil {
		b.mark(beforeReturn, b.f, b.params(), results)
	}
	for i, c := range b.results {
		b.Store(c, results[i])
	}
	b.Jump(b.exit)
}

// Finish brings the function into normal form. The builder and the values and
// blocks that it handed out are void afterwards.
func (b *Builder) Finish() {
	b.f.Sites = distinct(b.f.Sites)
	b.threadJumps()
	b.promote(b.shape())
	b.simplify()
	b.f.sweep()
}

func distinct(sites []*Site) []*Site {
	seen := make(map[*Site]bool, len(sites))
	kept := sites[:0]
	for _, s := range sites {
		if !seen[s] {
			seen[s] = true
			kept = append(kept, s)
		}
	}
	return kept
}
