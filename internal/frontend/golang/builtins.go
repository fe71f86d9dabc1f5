package golang

import (
	"go/types"

	"golang.org/x/tools/go/ssa"

	"github.com/pincer/pincer/internal/cfg"
	"github.com/pincer/pincer/internal/frontend/golang/code"
	"github.com/pincer/pincer/internal/frontend/golang/shape"
)

// builtins lowers calls of the built-in functions.
type builtins struct{ sequences }

func (l builtins) call(instr *ssa.Call, name string) []cfg.Value {
	args := instr.Call.Args
	switch name {
	case "len":
		return []cfg.Value{l.len(instr)}
	case "cap":
		capacity := l.capacity(args[0])
		l.assume(l.b.Le(l.length(args[0]), capacity))
		return []cfg.Value{capacity}
	case "append":
		return l.appendTo(instr)
	case "copy":
		return []cfg.Value{l.copyTo(args[0], args[1])}
	case "min", "max":
		return arithmetic{l.frame}.extreme(instr, name)
	case code.Conversion:
		return arithmetic{l.frame}.convertInteger(args[0], instr.Type(), instr.Pos())
	case "ssa:wrapnilchk":
		l.dereference(args[0])
		return l.leaves(args[0])
	case "clear":
		l.clearAll(args[0])
	case "delete":
		l.mayPanic("a call of delete")
		containers(l.sequences).change(args[0])
	case "close":
		l.mayPanic("a call of close")
		l.synchronize(goroutine)
	case "Slice", "String":
		// Package unsafe panics at a negative length.
		l.mayPanic("package unsafe")
		l.release(l.operand(args[0]))
		return l.sequence(instr.Type(), l.scalar(args[1]), l.scalar(args[1]), cfg.None)
	case "SliceData":
		l.release(l.operand(args[0]))
	}
	return l.havoc(instr.Type(), "a call of "+name)
}

func (l builtins) len(instr *ssa.Call) cfg.Value {
	switch shape.Core(instr.Call.Args[0].Type()).(type) {
	case *types.Map:
		return containers(l.sequences).length(instr, instr.Call.Args[0])
	case *types.Chan:
		return l.b.Havoc(l.layout.Length(), "the state of a channel")
	}
	return l.length(instr.Call.Args[0])
}

func (l builtins) clearAll(v ssa.Value) {
	switch t := shape.Core(v.Type()).(type) {
	case *types.Map:
		containers(l.sequences).change(v)
	case *types.Slice:
		l.clear(l.elementsOf(v), l.length(v), t.Elem())
	default:
		l.b.Interfere(cfg.Handed, ofParameter)
	}
}
