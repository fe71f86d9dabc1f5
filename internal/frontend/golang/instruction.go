package golang

import (
	"fmt"
	"go/token"
	"go/types"

	"golang.org/x/tools/go/ssa"

	"github.com/pincer/pincer/internal/cfg"
	"github.com/pincer/pincer/internal/frontend/golang/code"
	"github.com/pincer/pincer/internal/frontend/golang/shape"
)

// instruction hands an instruction to the part of the lowering whose job it is.
func (l *function) instruction(instr ssa.Instruction) {
	switch instr := instr.(type) {
	case *ssa.Jump, *ssa.If, *ssa.Return, *ssa.Panic:
		l.leave(instr)
	case *ssa.Store:
		if !l.isOnlyValue(instr.Addr) {
			l.store(instr)
		}
	case *ssa.Range:
		l.loops.startRange(instr)
	case *ssa.MapUpdate:
		containers{l.storage}.update(instr)
	case *ssa.Send:
		containers{l.storage}.send(instr)
	case *ssa.Go:
		l.defers.start(instr)
	case *ssa.Defer:
		l.defers.postpone(instr)
	case *ssa.RunDefers:
		l.defers.run(instr)
	case ssa.Value:
		l.values[instr] = l.value(instr)
		l.overtake(instr.(ssa.Instruction))
	default:
		panic(fmt.Sprintf("unknown instruction %T", instr))
	}
}

// isOnlyValue reports whether a variable needs no memory, although closures capture it.
func (l *function) isOnlyValue(variable ssa.Value) bool {
	return l.lifted[variable] && l.program.finalValue(variable) != nil
}

func (l *function) value(v ssa.Value) []cfg.Value {
	switch v := v.(type) {
	case *ssa.Call:
		if name := code.Builtin(v.Common()); name != "" {
			return builtins{sequences{l.storage}}.call(v, name)
		}
		if l.program.orderedBox(v) != nil {
			return nil
		}
		return l.call(v.Common())
	case *ssa.Alloc:
		if l.isOnlyValue(v) {
			return nil
		}
		address := l.variable(v)
		l.names.bindAddress(v, address)
		return []cfg.Value{address}
	case *ssa.BinOp:
		return arithmetic{l.frame}.binary(v)
	case *ssa.UnOp:
		return l.unary(v)
	case *ssa.Convert:
		return l.convert(v.X, v.Type(), v.Pos())
	case *ssa.MultiConvert:
		return l.convert(v.X, v.Type(), conversionPos(v))
	case *ssa.ChangeType:
		return l.adapt(l.operand(v.X), v.Type())
	case *ssa.ChangeInterface:
		return l.leaves(v.X)
	case *ssa.MakeInterface:
		if l.program.isOrdered(v) {
			return nil
		}
		return interfaces{l.storage}.box(v)
	case *ssa.TypeAssert:
		return interfaces{l.storage}.assert(v)
	case *ssa.MakeClosure:
		return l.closure(v)
	case *ssa.FieldAddr:
		return []cfg.Value{l.fieldAddress(v)}
	case *ssa.Field:
		return l.field(v)
	case *ssa.Next:
		return l.loops.next(v)
	case *ssa.Extract:
		return l.split(v.Tuple.Type().(*types.Tuple), l.leaves(v.Tuple))[v.Index].leaves
	}
	return l.collection(v)
}

// collection lowers an operation on a string, a slice, an array, a map or a channel.
func (l *function) collection(v ssa.Value) []cfg.Value {
	s, c := sequences{l.storage}, containers{l.storage}
	switch v := v.(type) {
	case *ssa.MakeSlice:
		return s.makeSlice(v)
	case *ssa.Slice:
		return s.slice(v)
	case *ssa.SliceToArrayPointer:
		return s.toArrayPointer(v)
	case *ssa.IndexAddr:
		return []cfg.Value{s.elementAddress(v)}
	case *ssa.Index:
		return s.index(v)
	case *ssa.MakeMap:
		return c.make(v)
	case *ssa.MakeChan:
		return c.makeChannel(v)
	case *ssa.Lookup:
		return c.lookup(v)
	case *ssa.Select:
		return c.selectCase(v)
	}
	panic(fmt.Sprintf("unknown instruction %T", v))
}

func (l *function) unary(instr *ssa.UnOp) []cfg.Value {
	switch instr.Op {
	case token.MUL:
		if captured, ok := instr.X.(*ssa.FreeVar); ok && l.program.finalValue(captured) != nil {
			return l.finals[captured].leaves
		}
		values := l.load(instr)
		// A load that may wait for a call finds what that has left.
		if !l.order.Loose[instr] && !l.order.Waits[instr] {
			library{l.caller}.assumeOfElement(instr, values)
			text{l.storage}.seeLoad(instr, values)
		}
		return values
	case token.ARROW:
		return containers{l.storage}.receive(instr)
	}
	return arithmetic{l.frame}.unary(instr)
}

func (l *function) convert(x ssa.Value, to types.Type, pos token.Pos) []cfg.Value {
	if shape.MayBe(x.Type(), types.IsInteger) && shape.MayBe(to, types.IsInteger) {
		return arithmetic{l.frame}.convertInteger(x, to, pos)
	}
	return sequences{l.storage}.convert(x, to, pos)
}
