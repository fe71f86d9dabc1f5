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
	if c.methods != nil {
		return l.callOrdering(site, c, reason)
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
	case contract.Buffers:
		l.writeToBuffer(args[0], reason)
	case contract.FillsBuffer:
		dst := args[slices.Index(c.contract.Arguments, "dst")]
		l.scramble(l.elementsOf(dst), cfg.None, elementType(dst.Type()), afterCall)
	case contract.Permutes:
		l.permute(args[0])
	}
	switch behavior {
	case contract.Total:
	case contract.Pure, contract.Allocates, contract.FillsBuffer, contract.Iterates:
		l.mayPanic(reason)
	default:
		l.mayStop(reason)
	}
	if c.callback != nil {
		l.callBack(l.contractScope(c), repeated{c.callback, c.contract.Callback, nil, l.captured(site.Args[len(args)])})
	}
	results := l.havoc(site.Signature().Results(), reason)
	if behavior == contract.Allocates {
		return l.allocated(operand{site.Signature().Results().At(0).Type(), results}, reason)
	}
	return results
}

// allocated returns a slice of the same length that is nil or has an array of its own, which no other code can write.
func (l library) allocated(slice operand, reason string) []cfg.Value {
	leaves := sequences{l.storage}.newSlice(slice.typ, l.partOf(slice, shape.Length), cfg.None)
	data := &leaves[shape.Find(l.layout.Leaves(slice.typ), nil, shape.Data)]
	l.scramble(place{pointer: *data, step: shape.Element}, cfg.None, elementType(slice.typ), reason)
	*data = l.b.Select(cfg.Pointer(), l.b.Havoc(cfg.Bool(), reason), l.b.Null(), *data)
	return leaves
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

// writeToBuffer has the effects of [contract.Buffers].
func (l library) writeToBuffer(receiver ssa.Value, reason string) {
	l.release(l.operand(receiver))
	l.scramble(l.placeOf(receiver), l.number(1), shape.Pointee(receiver.Type()), afterCall)
	l.scramble(place{pointer: l.b.Havoc(cfg.Pointer(), reason), step: shape.Element}, cfg.None, types.Typ[types.Byte], afterCall)
}

// A repeated function is one of the package that the library calls any number of times.
type repeated struct {
	f *ssa.Function
	*contract.Callback
	// receiver and captured stand before and after the arguments that the library chooses.
	receiver, captured []operand
}

// callBack stands for all the calls of some functions: by their writes, and then by one
// call of each with any arguments that the contract allows, on a branch of its own.
func (l library) callBack(names scope, functions ...repeated) {
	args, allowed := make([][]cfg.Value, len(functions)), make([]cfg.Value, len(functions))
	for i, r := range functions {
		operands := slices.Clone(r.receiver)
		for j, name := range r.Parameters {
			t := r.f.Signature.Params().At(j).Type()
			names[name] = operand{t, l.havoc(t, "the argument of a callback")}
			operands = append(operands, names[name])
		}
		args[i], allowed[i] = l.arguments(r.f, append(operands, r.captured...)), l.evaluate(r.Requires, names)
		l.b.Abandon(l.b.FunctionAddress(l.graphs[r.f]), args[i])
	}
	for i, r := range functions {
		aside, onward := l.b.NewBlock(), l.b.NewBlock()
		l.b.Branch(l.b.Havoc(cfg.Bool(), "whether a function is called back"), aside, onward)
		l.b.SetBlock(aside)
		l.stopUnless(allowed[i])
		for _, result := range l.split(r.f.Signature.Results(), l.b.Call(l.graphs[r.f], args[i])) {
			l.release(result)
		}
		l.b.SetBlock(onward)
	}
}
