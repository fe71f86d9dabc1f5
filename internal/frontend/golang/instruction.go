package golang

import (
	"fmt"
	"go/token"
	"go/types"

	"golang.org/x/tools/go/ssa"

	"github.com/pincer/pincer/internal/cfg"
	"github.com/pincer/pincer/internal/checkkind"
	"github.com/pincer/pincer/internal/frontend/golang/memory"
	"github.com/pincer/pincer/internal/frontend/golang/shape"
)

func (l *function) instruction(instr ssa.Instruction) {
	reason := "a load from memory"
	switch instr := instr.(type) {
	case *ssa.Jump, *ssa.If, *ssa.Return, *ssa.Panic:
		l.leave(instr)
	case *ssa.Store:
		l.store(instr)
		return
	case *ssa.Call:
		l.values[instr] = l.call(instr)
		return
	case *ssa.Range:
		l.startRange(instr)
	case *ssa.MapUpdate:
		l.mayPanic("whether a map is nil")
	case *ssa.Send:
		reason = "another goroutine"
		l.mayStop("a send on a channel")
	case *ssa.Go:
		reason = "another goroutine"
		l.later(instr)
		l.mayPanic(reason)
	case *ssa.Defer:
		l.later(instr)
	case *ssa.RunDefers:
		reason = "a deferred call"
		l.mayStop(reason)
	case ssa.Value:
		l.values[instr] = l.value(instr)
	default:
		panic(fmt.Sprintf("unknown instruction %T", instr))
	}
	l.forget(l.plan.Actions[instr], reason)
}

// later lowers a go or defer statement. Its callee is analyzed for all arguments.
func (l *function) later(instr ssa.CallInstruction) {
	site := instr.Common()
	if site.IsInvoke() {
		l.mayPanic("whether an interface is nil")
	}
	if memory.Builtin(site) == "panic" {
		holds := l.b.Havoc(cfg.Bool(), "whether a deferred call runs")
		l.b.Check(&cfg.Site{Kind: checkkind.Panic, Pos: l.position(site.Pos()), Message: panicMessage}, holds, cfg.None)
	}
}

func (l *function) value(v ssa.Value) []cfg.Value {
	switch v := v.(type) {
	case *ssa.Alloc:
		if array := l.arrays[v]; array != nil {
			l.clearArray(array)
		}
		l.zero(v)
		return l.present(v.Type())
	case *ssa.BinOp:
		return l.binary(v)
	case *ssa.UnOp:
		return l.unary(v)
	case *ssa.Convert:
		return l.convert(v, v.X, v.Pos())
	case *ssa.MultiConvert:
		return l.convert(v, v.X, conversionPos(v))
	case *ssa.ChangeType:
		return l.adapt(l.leaves(v.X), v.X.Type(), v.Type())
	case *ssa.ChangeInterface:
		return l.leaves(v.X)
	case *ssa.MakeInterface:
		if shape.IsParameter(v.X.Type()) {
			return l.havoc(v.Type(), "a value whose type is a parameter") // which may be a nil interface
		}
		return l.present(v.Type())
	case *ssa.MakeClosure, *ssa.MakeMap:
		return l.present(v.Type())
	case *ssa.MakeChan:
		size := l.scalar(v.Size)
		l.check(checkkind.Index, v.Pos(), "the buffer size is not negative", l.b.Fits(l.layout.Length(), size), size)
		return l.present(v.Type())
	case *ssa.MakeSlice:
		return l.makeSlice(v)
	case *ssa.Slice:
		return l.slice(v)
	case *ssa.SliceToArrayPointer:
		l.checkArrayLength(v.X, v.Type(), conversionPos(v))
		return l.havoc(v.Type(), "whether a slice is nil")
	case *ssa.FieldAddr:
		l.dereference(v.X)
		return l.present(v.Type())
	case *ssa.Field:
		return l.field(v)
	case *ssa.IndexAddr:
		l.checkIndex(v, v.X, v.Index)
		return l.present(v.Type())
	case *ssa.Index:
		return l.index(v)
	case *ssa.Lookup:
		if key := shape.Core(v.X.Type()).(*types.Map).Key(); !comparesSafely(key) {
			l.mayPanic("whether a key can be hashed")
		}
		return l.havoc(v.Type(), "an entry of a map")
	case *ssa.Next:
		return l.next(v)
	case *ssa.Select:
		return l.selectCase(v)
	case *ssa.TypeAssert:
		if !v.CommaOk {
			l.mayPanic("a type assertion")
		}
		return l.havoc(v.Type(), "the contents of an interface")
	case *ssa.Extract:
		return l.extract(v)
	}
	panic(fmt.Sprintf("unknown instruction %T", v))
}

func (l *function) unary(instr *ssa.UnOp) []cfg.Value {
	switch instr.Op {
	case token.MUL:
		return l.load(instr)
	case token.ARROW:
		l.mayStop("a receive from a channel")
		return l.havoc(instr.Type(), "a value from a channel")
	case token.NOT:
		return []cfg.Value{l.b.Not(l.scalar(instr.X))}
	}
	hull, common, ok := l.layout.Integer(instr.Type())
	switch {
	case !ok:
		return l.havoc(instr.Type(), "floating-point arithmetic")
	case instr.Op == token.SUB:
		return []cfg.Value{l.arithmetic(cfg.OpSub, hull, common, l.number(0), l.scalar(instr.X))}
	}
	return []cfg.Value{l.complement(hull, common, l.scalar(instr.X))}
}

func (l *function) selectCase(instr *ssa.Select) []cfg.Value {
	first := int64(-1)
	if instr.Blocking {
		first = 0
		l.mayStop("a select statement")
	}
	l.mayPanic("whether a channel is closed")
	values := l.havoc(instr.Type(), "a value from a channel")
	l.assume(l.and(l.b.Le(l.number(first), values[0]), l.b.Lt(values[0], l.number(int64(len(instr.States))))))
	return values
}
