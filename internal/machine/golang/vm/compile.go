package vm

import (
	"go/ast"
	"go/constant"
	"go/token"
	"go/types"
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/pincer/pincer/internal/frontend/golang/code"
	"github.com/pincer/pincer/internal/refute/search"
	"github.com/pincer/pincer/internal/tuning"
)

// An instruction reads the registers x, y and z, and writes to. Where it has no use for y or z they are plain numbers.
type instruction struct {
	op       opcode
	operator search.Op
	integer  search.Type
	// flag is what the opcode says.
	flag        bool
	to, x, y, z int32
	width       int32
	site        uint32
	// target is that of its check, or for a comparison the number of its guard, or else -1.
	target int32
	*details
}

// details are what few instructions have, or what is seldom read.
type details struct {
	pos       token.Pos
	typ, from *Type
	// registers has one for each cell of the arguments, the results or what is captured.
	registers []int32
	callee    *function
	method    *types.Func
	global    *global
	builtin   builtin
	manner    search.Manner
	stop      Stop
}

type opcode uint8

const (
	opStop opcode = iota
	opMove
	opJump   // to y, after width steps
	opBranch // to y or z, likewise
	opReturn
	opArithmetic
	opDivide
	opShift   // flag: the amount has a sign
	opCompare // flag: the outcome is negated
	opConvert
	opLength
	opGlobal
	opAllocate
	opLoad
	opStore
	opClear
	opCopy      // to where x points, from where y does
	opUnchanged // gives up unless to still has what x points to
	opField
	opElement // its address; z is the length of the array that x points to, or -1 for a slice or a string
	opByte    // the same, with a load
	opSlice   // registers has the bounds, or -1
	opCall
	opDefer
	opRunDefers
	opPanic
	opBuiltin
)

// A compiler translates one function.
type compiler struct {
	*Machine
	f         *function
	registers map[ssa.Value]int32
	// scratch is a register for within one SSA instruction, and spare has one for each phi.
	scratch int32
	spare   map[*ssa.Phi]int32
	guarded map[ssa.Value]bool
	order   code.Order
	// target and pos are those of the SSA instruction.
	target int32
	pos    token.Pos
}

func (m *Machine) compile(f *function) {
	c := &compiler{Machine: m, f: f, registers: map[ssa.Value]int32{}, spare: map[*ssa.Phi]int32{}}
	if f.inSubject = f.source.Pkg == m.subject.pkg && f.source.Syntax() != nil; f.inSubject {
		c.guarded, c.order = m.survey.guards(f.source), code.FindOrder(f.source, []ast.Node{f.source.Syntax()})
	}
	c.assignRegisters()
	starts := make([]int32, len(f.source.Blocks))
	var jumps []int
	for _, b := range f.source.Blocks {
		starts[b.Index] = int32(len(f.code))
		for _, instr := range b.Instrs {
			c.instruction(instr)
		}
		jumps = append(jumps, c.leave(b)...)
	}
	for _, i := range jumps {
		f.code[i].y = starts[f.code[i].y]
	}
	for i := range f.code { // a branch goes straight to where a jump without moves does
		if in := &f.code[i]; in.op == opBranch {
			for _, next := range [...]*int32{&in.y, &in.z} {
				if jump := &f.code[*next]; jump.op == opJump {
					*next = jump.y
				}
			}
		}
	}
	if f.source.Recover != nil {
		f.recovery = starts[f.source.Recover.Index]
	}
	f.isSmall = !f.inSubject || len(f.code) <= tuning.SmallCallee
	m.overhead += tuning.CompileCost * int64(len(f.code))
}

func (c *compiler) typeOfValue(v ssa.Value) *Type { return c.typeOf(v.Type(), c.f.env) }

func (c *compiler) assignRegisters() {
	next := int32(0)
	take := func(width int32) int32 {
		if width > tuning.WidestValue { // its instruction gives up
			return 0
		}
		next += width
		return next - width
	}
	for _, p := range c.f.source.Params {
		c.registers[p] = take(c.typeOfValue(p).Width())
	}
	c.f.params = next
	for _, v := range c.f.source.FreeVars {
		c.registers[v] = take(c.typeOfValue(v).Width())
	}
	c.f.captured, c.scratch = next-c.f.params, take(1)
	for instr := range code.Instructions(c.f.source) {
		switch v := instr.(type) {
		case *ssa.Range:
			c.registers[v] = take(2)
		case *ssa.Extract, *ssa.Field: // they are parts of other registers
		case *ssa.Phi:
			c.registers[v], c.spare[v] = take(c.typeOfValue(v).Width()), take(c.typeOfValue(v).Width())
		case ssa.Value:
			c.registers[v] = take(c.typeOfValue(v).Width())
		}
		for _, operand := range instr.Operands(nil) {
			if g, ok := (*operand).(*ssa.Global); ok && c.registers[g] == 0 {
				c.registers[g] = take(1)
			}
		}
	}
	c.f.firstConstant = next
}

// register returns the first one of a value, and sees to it that it has the value.
func (c *compiler) register(v ssa.Value) int32 {
	if _, isRange := v.(*ssa.Range); !isRange && c.typeOfValue(v).Width() > tuning.WidestValue {
		panic(stopMemory)
	}
	switch v := v.(type) {
	case *ssa.Extract:
		return c.register(v.Tuple) + c.typeOfValue(v.Tuple).Offset(v.Index)
	case *ssa.Field:
		return c.register(v.X) + c.typeOfValue(v.X).Offset(v.Field)
	case *ssa.Global:
		c.emit(instruction{op: opGlobal, to: c.registers[v], details: &details{global: c.global(v.Object().(*types.Var))}})
	case *ssa.Function:
		return c.constant(Cell{aux: c.mentioned(v, c.f.env).id})
	case *ssa.Const:
		return c.literalOf(v)
	}
	return c.registers[v]
}

func (c *compiler) constant(cell Cell) int32 {
	// Looking further back would be quadratic.
	for i := len(c.f.constants) - 1; i >= max(0, len(c.f.constants)-32); i-- {
		if c.f.constants[i] == cell && cell.N>>32 == 0 {
			return c.f.firstConstant + int32(i)
		}
	}
	return c.newConstants(cell)
}

func (c *compiler) newConstants(cells ...Cell) int32 {
	c.f.constants = append(c.f.constants, cells...)
	return c.f.firstConstant + int32(len(c.f.constants)-len(cells))
}

func (c *compiler) literalOf(v *ssa.Const) int32 {
	switch t := c.typeOfValue(v); {
	case v.Value == nil && t.Width() > 1:
		return c.newConstants(make([]Cell, t.Width())...)
	case v.Value == nil || t.kind == kindString && constant.StringVal(v.Value) == "":
		return c.constant(Cell{})
	case t.kind == kindString:
		c.literals = append(c.literals, literal{c.f, len(c.f.constants), constant.StringVal(v.Value)})
		return c.newConstants(c.literal(constant.StringVal(v.Value)))
	case t.kind == kindBool:
		return c.constant(truth(constant.BoolVal(v.Value)))
	case t.kind == kindFloat && t.integer.Width == 32:
		f, _ := constant.Float32Val(constant.ToFloat(v.Value))
		return c.constant(Float(t, float64(f)))
	case t.kind == kindFloat:
		return c.constant(Float(t, v.Float64()))
	case t.kind != kindInt:
		panic(Stop("a constant of type " + v.Type().String()))
	case constant.Sign(v.Value) < 0:
		return c.constant(Cell{N: t.integer.Wrap(v.Int64())})
	default:
		return c.constant(Cell{N: t.integer.Wrap(int64(v.Uint64()))})
	}
}

// cells returns a register for each cell of some values.
func (c *compiler) cells(values ...ssa.Value) (registers []int32) {
	for _, v := range values {
		first := c.register(v)
		for i := range c.typeOfValue(v).Width() {
			registers = append(registers, first+i)
		}
	}
	return registers
}

func (c *compiler) emit(in instruction) {
	c.sites++
	if in.site, in.target = c.sites*0x9e3779b1, c.target; in.op == opGlobal || in.op == opLoad {
		in.target = -1
	}
	if in.details == nil && in.target >= 0 {
		in.details = &details{}
	}
	if in.details != nil {
		in.pos = c.pos
	}
	c.f.code = append(c.f.code, in)
}

// instruction translates one that is no jump or branch, into one that gives up if it cannot.
func (c *compiler) instruction(instr ssa.Instruction) {
	c.target, c.pos = -1, instr.Pos()
	if target, ok := c.survey.targets[instr]; ok {
		c.target = int32(target)
	}
	defer func() {
		switch end := recover().(type) {
		case nil:
		case Stop:
			c.emit(instruction{op: opStop, details: &details{stop: end}})
		default:
			panic(end)
		}
	}()
	if v, ok := instr.(ssa.Value); ok {
		c.value(v)
	} else {
		c.statement(instr)
	}
	for _, load := range c.order.Overtaken[instr] { // Go may as well read this after the call
		if load, ok := load.(*ssa.UnOp); ok {
			c.emit(instruction{op: opUnchanged, to: c.register(load), x: c.register(load.X), width: c.typeOfValue(load).Width()})
		}
	}
}

// leave ends a block. It returns the jumps, whose y is still the index of a block.
func (c *compiler) leave(b *ssa.BasicBlock) (jumps []int) {
	branch, steps := -1, int32(len(b.Instrs))
	if test, ok := b.Instrs[len(b.Instrs)-1].(*ssa.If); ok {
		c.emit(instruction{op: opBranch, x: c.register(test.Cond), width: steps})
		branch, steps = len(c.f.code)-1, 0
	}
	for i, next := range b.Succs {
		if branch >= 0 && i == 0 {
			c.f.code[branch].y = int32(len(c.f.code))
		} else if branch >= 0 {
			c.f.code[branch].z = int32(len(c.f.code))
		}
		edge := slices.Index(next.Preds, b)
		if i == 1 && b.Succs[0] == next {
			edge += 1 + slices.Index(next.Preds[edge+1:], b)
		}
		c.movePhis(next, edge)
		c.emit(instruction{op: opJump, y: int32(next.Index), width: steps})
		jumps = append(jumps, len(c.f.code)-1)
	}
	return jumps
}

// movePhis goes by way of the spare registers where one move may overwrite the source of another.
func (c *compiler) movePhis(b *ssa.BasicBlock, edge int) {
	var early, late []instruction
	for _, instr := range b.Instrs {
		phi, ok := instr.(*ssa.Phi)
		if !ok {
			break
		}
		move := instruction{op: opMove, to: c.register(phi), x: c.register(phi.Edges[edge]), width: c.typeOfValue(phi).Width()}
		if move.to == move.x {
			continue
		}
		if source, ok := whole(phi.Edges[edge]).(*ssa.Phi); ok && source.Block() == b {
			early = append(early, instruction{op: opMove, to: c.spare[phi], x: move.x, width: move.width})
			move.x = c.spare[phi]
		}
		late = append(late, move)
	}
	c.f.code = append(append(c.f.code, early...), late...)
}

// whole returns the value in whose registers v is.
func whole(v ssa.Value) ssa.Value {
	if field, ok := v.(*ssa.Field); ok {
		return whole(field.X)
	}
	return v
}
