package golang

import (
	"go/types"
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/pincer/pincer/internal/cfg"
	"github.com/pincer/pincer/internal/frontend/golang/code"
	"github.com/pincer/pincer/internal/frontend/golang/contract"
	"github.com/pincer/pincer/internal/frontend/golang/shape"
)

// library lowers calls of the functions that have a contract.
type library struct{ caller }

func (l library) call(site *ssa.CallCommon, c *callee) []cfg.Value {
	reason, behavior, args := "an indirect call", c.contract.Behavior, site.Args
	if c.function != nil {
		reason = "a call of " + calleeName(code.Declared(c.function))
	}
	if c.callback != nil {
		args = args[:len(args)-1]
	} else if behavior == contract.CallsBack || behavior == contract.Permutes {
		behavior = contract.Unknown
	}
	if behavior == contract.Unknown || returnsMemory(site.Signature()) {
		for _, arg := range args {
			l.release(l.operand(arg))
		}
	}
	switch behavior {
	case contract.Unknown:
		l.synchronize(afterCall)
	case contract.FillsBuffer:
		dst := args[slices.Index(c.contract.Arguments, "dst")]
		l.scramble(l.elementsOf(dst), cfg.None, elementType(dst.Type()), afterCall)
	case contract.Permutes:
		l.permute(args[0])
	}
	switch behavior {
	case contract.Total:
	case contract.Pure, contract.FillsBuffer, contract.Iterates:
		l.mayPanic(reason)
	default:
		l.mayStop(reason)
	}
	if c.callback != nil {
		l.callBack(site.Args[len(args)], c)
	}
	return l.havoc(site.Signature().Results(), reason)
}

// returnsMemory reports whether a result may let the caller write memory directly.
func returnsMemory(signature *types.Signature) bool {
	for result := range signature.Results().Variables() {
		switch shape.Core(result.Type()).(type) {
		case *types.Basic, *types.Interface:
		default:
			return true
		}
	}
	return false
}

// permute forgets the elements of the slice in an interface.
func (l library) permute(boxed ssa.Value) {
	slice := code.Unwrap(boxed)
	if !isSlice(slice.Type()) {
		l.release(l.operand(boxed))
		l.synchronize(afterCall)
		return
	}
	at := l.elementsOf(slice)
	l.b.Reveal(at.pointer, cfg.None)
	l.scramble(at, cfg.None, elementType(slice.Type()), afterCall)
}

// writeToBuffer has the effects of a method for which [contract.OnlyBuffers] holds.
func (l library) writeToBuffer(receiver ssa.Value, reason string) {
	l.release(l.operand(receiver))
	l.scramble(l.placeOf(receiver), l.number(1), shape.Pointee(receiver.Type()), afterCall)
	l.scramble(place{pointer: l.b.Havoc(cfg.Pointer(), reason), step: shape.Element}, cfg.None, types.Typ[types.Byte], afterCall)
}

// callBack stands for all the calls that a function makes of a literal: by their writes, and
// then by one call with any arguments that the contract allows, on a branch of its own.
func (l library) callBack(value ssa.Value, c *callee) {
	scope := l.contractScope(c)
	var operands []operand
	for i, parameter := range c.callback.Params {
		operands = append(operands, operand{parameter.Type(), l.havoc(parameter.Type(), "the argument of a callback")})
		scope[c.contract.Callback.Parameters[i]] = operands[i]
	}
	graph, args := l.graphs[c.callback], l.arguments(c.callback, append(operands, l.captured(value)...))
	l.b.Abandon(l.b.FunctionAddress(graph), args)
	aside, onward := l.b.NewBlock(), l.b.NewBlock()
	l.b.Branch(l.b.Havoc(cfg.Bool(), "whether a function is called back"), aside, onward)
	l.b.SetBlock(aside)
	l.stopUnless(l.evaluate(c.contract.Callback.Requires, scope))
	for _, result := range l.split(c.callback.Signature.Results(), l.b.Call(graph, args)) {
		l.release(result)
	}
	l.b.SetBlock(onward)
}
