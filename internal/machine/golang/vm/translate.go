package vm

import (
	"fmt"
	"go/token"
	"go/types"
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/pincer/pincer/internal/refute/search"
	"github.com/pincer/pincer/internal/tuning"
)

func unsupported(instr any) Stop { return Stop(fmt.Sprintf("an instruction %T", instr)) }

func (c *compiler) statement(instr ssa.Instruction) {
	switch instr := instr.(type) {
	case *ssa.If, *ssa.Jump, *ssa.DebugRef:
	case *ssa.Return:
		c.emit(instruction{op: opReturn, width: int32(len(instr.Block().Instrs)), details: &details{registers: c.cells(instr.Results...)}})
	case *ssa.Panic:
		c.emit(instruction{op: opPanic, x: c.register(instr.X), details: &details{manner: mannerOf(instr)}})
	case *ssa.Store:
		width := c.typeOfValue(instr.Addr).elem.Width()
		if k, ok := instr.Val.(*ssa.Const); ok && k.Value == nil {
			c.emit(instruction{op: opClear, x: c.register(instr.Addr), width: width})
		} else if load, ok := instr.Val.(*ssa.UnOp); ok && c.isCopied(load) {
			c.emit(instruction{op: opCopy, x: c.register(instr.Addr), y: c.register(load.X), width: width})
		} else {
			c.emit(instruction{op: opStore, x: c.register(instr.Addr), y: c.register(instr.Val), width: width})
		}
	case *ssa.MapUpdate:
		c.builtin(mapUpdate, nil, instr.Map, instr.Key, instr.Value)
	case *ssa.Defer:
		if _, isBuiltin := instr.Call.Value.(*ssa.Builtin); isBuiltin || instr.DeferStack != nil {
			panic(unsupported(instr))
		}
		c.f.hasDefers = true
		c.callOf(opDefer, 0, &instr.Call)
	case *ssa.RunDefers:
		c.emit(instruction{op: opRunDefers})
	default:
		panic(unsupported(instr))
	}
}

// builtin emits an instruction that a function runs, on up to three operands. From is the type of the first.
func (c *compiler) builtin(run builtin, result ssa.Value, operands ...ssa.Value) {
	in := instruction{op: opBuiltin, details: &details{builtin: run}}
	for i, register := range []*int32{&in.x, &in.y, &in.z}[:len(operands)] {
		*register = c.register(operands[i])
	}
	if len(operands) > 0 {
		in.from = c.typeOfValue(operands[0])
	}
	if result != nil {
		in.to, in.typ = c.register(result), c.typeOfValue(result)
	}
	c.emit(in)
}

// last returns the instruction that was just emitted.
func (c *compiler) last() *instruction { return &c.f.code[len(c.f.code)-1] }

func (c *compiler) value(v ssa.Value) {
	switch v := v.(type) {
	case *ssa.Phi, *ssa.Extract, *ssa.Field:
	case *ssa.Alloc:
		c.emit(instruction{op: opAllocate, to: c.register(v), width: c.typeOfValue(v).elem.Width()})
	case *ssa.FieldAddr:
		c.emit(instruction{op: opField, to: c.register(v), x: c.register(v.X), y: c.typeOfValue(v.X).elem.Offset(v.Field)})
	case *ssa.IndexAddr:
		c.element(opElement, v, v.X, v.Index)
	case *ssa.Index:
		c.index(v)
	case *ssa.Slice:
		c.slice(v)
	case *ssa.UnOp:
		if !c.isCopied(v) {
			c.unary(v)
		}
	case *ssa.BinOp:
		c.binary(v)
	case *ssa.Call:
		if builtin, ok := v.Call.Value.(*ssa.Builtin); ok {
			c.callBuiltin(builtin.Name(), v)
		} else {
			c.callOf(opCall, c.register(v), &v.Call)
		}
	case *ssa.MakeClosure:
		captured := c.cells(v.Bindings...)
		c.builtin(makeClosure, v, v.Fn)
		c.last().registers = captured
	case *ssa.MakeSlice:
		c.builtin(makeSlice, v, v.Len, v.Cap)
	case *ssa.MakeMap:
		c.builtin(makeMap, v)
	case *ssa.Lookup:
		c.builtin(mapLookup, v, v.X, v.Index)
		c.last().flag = v.CommaOk
	case *ssa.Range:
		c.emit(instruction{op: opMove, to: c.register(v), x: c.register(v.X), width: 1})
		c.emit(instruction{op: opMove, to: c.register(v) + 1, x: c.constant(Cell{}), width: 1})
	case *ssa.Next:
		c.next(v)
	case *ssa.TypeAssert:
		c.builtin(typeAssert, v, v.X)
		c.last().typ, c.last().flag = c.typeOf(v.AssertedType, c.f.env), v.CommaOk
	case *ssa.ChangeType, *ssa.ChangeInterface, *ssa.MakeInterface, *ssa.Convert, *ssa.MultiConvert, *ssa.SliceToArrayPointer:
		c.convert(v, *v.(ssa.Instruction).Operands(nil)[0])
	default:
		panic(unsupported(v))
	}
}

func (c *compiler) next(v *ssa.Next) {
	run, over := nextEntry, c.typeOfValue(v.Iter.(*ssa.Range).X)
	if over.kind == kindString {
		run = nextRune
	}
	c.emit(instruction{op: opBuiltin, to: c.register(v), x: c.register(v.Iter), details: &details{builtin: run, typ: c.typeOfValue(v), from: over}})
}

func (c *compiler) element(op opcode, v, x, index ssa.Value) {
	in, t := instruction{op: op, to: c.register(v), x: c.register(x), y: c.register(index), z: -1}, c.typeOfValue(x)
	if t.kind == kindPointer {
		t, in.z = t.elem, int32(min(t.elem.length, hugeWidth))
	}
	in.width = t.elem.Width()
	c.emit(in)
}

func (c *compiler) index(v *ssa.Index) {
	switch t := c.typeOfValue(v.X); {
	case t.kind == kindArray:
		c.builtin(arrayElement, v, v.X, v.Index)
	case c.typeOfValue(v).Width() == 1:
		c.element(opByte, v, v.X, v.Index)
	default:
		panic(unsupported(v))
	}
}

func (c *compiler) slice(v *ssa.Slice) {
	in := instruction{op: opSlice, to: c.register(v), x: c.register(v.X), details: &details{from: c.typeOfValue(v.X)}}
	for _, bound := range []ssa.Value{v.Low, v.High, v.Max} {
		if in.registers = append(in.registers, -1); bound != nil {
			in.registers[len(in.registers)-1] = c.register(bound)
		}
	}
	in.width = in.from.pointee().elem.Width()
	c.emit(in)
}

// isCopied reports whether a value that is too wide for registers is loaded only to be stored at once.
func (c *compiler) isCopied(v *ssa.UnOp) bool {
	if v.Op != token.MUL || c.typeOfValue(v).Width() <= tuning.WidestValue || len(*v.Referrers()) != 1 {
		return false
	}
	store, ok := (*v.Referrers())[0].(*ssa.Store)
	return ok && v.Block().Instrs[slices.Index(v.Block().Instrs, ssa.Instruction(v))+1] == store
}

func (c *compiler) unary(v *ssa.UnOp) {
	t := c.typeOfValue(v)
	in := instruction{op: opArithmetic, operator: search.Xor, integer: t.integer, to: c.register(v), x: c.register(v.X)}
	switch {
	case v.Op == token.MUL:
		in.op, in.width = opLoad, t.Width()
	case v.Op == token.NOT || v.Op == token.XOR:
		in.y = c.constant(Cell{N: t.integer.Wrap(-1)})
	case v.Op == token.SUB && t.kind == kindInt:
		in.operator, in.x, in.y = search.Sub, c.constant(Cell{}), in.x
	case v.Op == token.SUB && t.kind == kindFloat:
		in.y = c.constant(Cell{N: 1 << (t.integer.Width - 1)})
	default:
		panic(unsupported(v))
	}
	c.emit(in)
}

func operatorOf(op token.Token) (operator search.Op, swapped bool) {
	switch op {
	case token.EQL, token.NEQ:
		return search.Eq, false
	case token.LSS, token.GTR:
		return search.Lt, op == token.GTR
	case token.LEQ, token.GEQ:
		return search.Le, op == token.GEQ
	case token.AND_NOT:
		return search.And, false
	}
	return search.Add + search.Op(op-token.ADD), false // both list them in the same order
}

func (c *compiler) binary(v *ssa.BinOp) {
	t := c.typeOfValue(v.X)
	operator, swapped := operatorOf(v.Op)
	in := instruction{op: opArithmetic, operator: operator, integer: t.integer, to: c.register(v), x: c.register(v.X), y: c.register(v.Y)}
	if in.flag = v.Op == token.NEQ; swapped {
		in.x, in.y = in.y, in.x
	}
	switch isInteger := t.kind == kindInt || t.kind == kindBool; {
	case t.kind == kindFloat:
		in.op, in.details = opBuiltin, &details{builtin: floatOperation, from: t}
	case t.kind == kindString && operator == search.Add:
		in.op, in.details = opBuiltin, &details{builtin: concatenate}
	case t.kind == kindString:
		in.op, in.details = opBuiltin, &details{builtin: compareStrings}
	case t.kind == kindOther || (t.kind == kindInterface) != (c.typeOfValue(v.Y).kind == kindInterface) && !isNil(v.X) && !isNil(v.Y):
		panic(unsupported(v))
	case t.kind == kindPointer || t.kind == kindMap || t.kind == kindSlice || t.kind == kindUnsafe:
		in.op, in.details = opBuiltin, &details{builtin: compareAddresses}
	case !isInteger:
		in.op, in.details = opBuiltin, &details{builtin: compareValues, from: t}
	case operator >= search.Eq:
		if in.op = opCompare; c.guarded[v] {
			c.target = int32(c.guards)
			c.guards++
		}
	case operator == search.Quo || operator == search.Rem:
		in.op = opDivide
	case operator == search.Shl || operator == search.Shr:
		in.op, in.flag = opShift, c.typeOfValue(v.Y).integer.Signed
	case v.Op == token.AND_NOT:
		c.emit(instruction{op: opArithmetic, operator: search.Xor, integer: t.integer, to: c.scratch, x: in.y, y: c.constant(Cell{N: t.integer.Wrap(-1)})})
		in.y = c.scratch
	}
	c.emit(in)
}

func isNil(v ssa.Value) bool {
	k, ok := v.(*ssa.Const)
	return ok && k.IsNil()
}

// convert goes by the types alone, since in generic code it is only now that they are known.
func (c *compiler) convert(v, x ssa.Value) {
	to, from := c.typeOfValue(v), c.typeOfValue(x)
	isNumber := func(t *Type) bool { return t.kind == kindInt || t.kind == kindFloat }
	switch {
	case to.kind == kindInterface && from.kind != kindInterface:
		c.builtin(makeInterface, v, x)
	case to.kind == kindInt && from.kind == kindInt:
		c.emit(instruction{op: opConvert, integer: to.integer, to: c.register(v), x: c.register(x), y: c.constant(Cell{})})
	case isNumber(to) && isNumber(from):
		c.builtin(convertNumber, v, x)
	case to.kind == from.kind:
		c.emit(instruction{op: opMove, to: c.register(v), x: c.register(x), width: to.Width()})
	case to.kind == kindString || from.kind == kindString:
		c.builtin(convertText, v, x)
	case to.kind == kindPointer && from.kind == kindSlice:
		c.builtin(sliceToArray, v, x)
	case to.kind == kindUnsafe && from.kind == kindPointer || to.kind == kindPointer && from.kind == kindUnsafe:
		c.builtin(convertPointer, v, x)
	default:
		panic(unsupported(v))
	}
}

// callOf emits a call, or its deferral. X is the function value, or the receiver of a method of an interface.
func (c *compiler) callOf(op opcode, to int32, site *ssa.CallCommon) {
	in := instruction{op: op, to: to, details: &details{method: site.Method}}
	if f, ok := site.Value.(*ssa.Function); ok {
		in.callee = c.mentioned(f, c.f.env)
	} else if in.x = c.register(site.Value); site.IsInvoke() && c.typeOfValue(site.Value).kind != kindInterface {
		c.builtin(makeInterface, nil, site.Value)
		c.last().to, in.x = c.scratch, c.scratch
	}
	in.registers, in.width = c.cells(site.Args...), c.typeOf(site.Signature().Results(), c.f.env).Width()
	c.emit(in)
}

func (c *compiler) callBuiltin(name string, v *ssa.Call) {
	args := v.Call.Args
	switch name {
	case "len", "cap":
		if t := c.typeOfValue(args[0]).pointee(); t.kind == kindArray {
			c.emit(instruction{op: opMove, to: c.register(v), x: c.constant(Cell{N: t.length}), width: 1})
			return
		} else if name == "len" && (t.kind == kindString || t.kind == kindSlice) {
			c.emit(instruction{op: opLength, to: c.register(v), x: c.register(args[0])})
			return
		}
	case "min", "max":
		c.emit(instruction{op: opMove, to: c.register(v), x: c.register(args[0]), width: 1})
		for _, arg := range args[1:] {
			c.builtin(extreme, v, v, arg)
			c.last().flag = name == "max"
		}
		return
	case "ssa:wrapnilchk":
		c.emit(instruction{op: opField, to: c.register(v), x: c.register(args[0])})
		return
	case "print", "println", "ssa:deferstack":
		return
	case "Sizeof":
		if t := c.typeOfValue(args[0]); t.env == nil {
			c.emit(instruction{op: opMove, to: c.register(v), x: c.constant(Cell{N: c.subject.sizes.Sizeof(types.Default(t.source))}), width: 1})
			return
		}
	}
	run := builtinNamed(name)
	if run == nil {
		panic(Stop("a call of " + name))
	}
	c.builtin(run, v, args...)
}
