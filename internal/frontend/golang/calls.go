package golang

import (
	"go/types"

	"golang.org/x/tools/go/ssa"

	"github.com/pincer/pincer/internal/cfg"
	"github.com/pincer/pincer/internal/frontend/golang/contract"
	"github.com/pincer/pincer/internal/frontend/golang/memory"
	"github.com/pincer/pincer/internal/frontend/golang/shape"
)

const afterCall = "memory that a call may write"

func (l *function) call(instr *ssa.Call) []cfg.Value {
	site, action := instr.Common(), l.plan.Actions[instr]
	if name := memory.Builtin(site); name != "" {
		results := l.builtin(instr, name)
		l.forget(action, "a store that may alias")
		return results
	}
	call := l.memory.Call(site)
	var results []cfg.Value
	if callee := l.graphOf(call); callee != nil && !call.Callback {
		results = l.callGraph(instr, call, callee)
	} else {
		results = l.callUnknown(instr, call)
	}
	if call.Callback {
		l.callBack(instr, call)
	}
	if call.Contract != nil {
		l.assumeContract(instr, call, results)
		l.seeSearch(call, results)
	}
	if call.Footprint.NeverReturns && !call.Callback {
		l.stopUnless(l.b.Bool(false))
	}
	return results
}

// graphOf returns the graph of a callee, or its stand-in if it has a summary, or nil.
func (l *function) graphOf(call *memory.Call) *cfg.Function {
	if graph := l.graphs[call.Callee]; graph != nil || call.Callee == nil || call.Contract != nil {
		return graph
	}
	if fact := l.fact(call.Callee); fact == nil || !fact.Summarized {
		return nil
	}
	graph := &cfg.Function{Name: calleeName(call.Callee), Symbol: call.Callee.String()}
	l.declare(graph, call.Callee, call.Footprint)
	l.graphs[call.Callee] = graph
	l.imports = append(l.imports, call.Callee.Object().Pkg().Path())
	return graph
}

func calleeName(f *ssa.Function) string {
	if object := f.Object(); object != nil && object.Pkg() != nil {
		return object.Pkg().Name() + "." + f.RelString(object.Pkg())
	}
	return f.Name()
}

func (l *function) callGraph(instr *ssa.Call, call *memory.Call, callee *cfg.Function) []cfg.Value {
	var args []cfg.Value
	for i, parameter := range parameters(call.Callee.Signature) {
		args = append(args, l.adapt(l.leaves(call.Operands[i]), call.Operands[i].Type(), parameter.Type())...)
	}
	var returned []cfg.Value
	if fact := l.fact(call.Callee); fact != nil && fact.Body != nil {
		returned = l.splice(fact.Body, callee, l.withInputs(instr, call, args))
	} else {
		returned = l.b.Call(callee, l.withInputs(instr, call, args))
	}
	declared, actual := call.Callee.Signature.Results(), instr.Call.Signature().Results()
	var results []cfg.Value
	for i := range declared.Len() {
		n := len(l.layout.Leaves(declared.At(i).Type()))
		results = append(results, l.adapt(returned[:n], declared.At(i).Type(), actual.At(i).Type())...)
		returned = returned[n:]
	}
	if action := l.plan.Actions[instr]; action != nil {
		l.forget(action, afterCall)
		l.write(action, returned)
	}
	return results
}

func (l *function) withInputs(instr *ssa.Call, call *memory.Call, args []cfg.Value) []cfg.Value {
	for i, port := range call.Footprint.Inputs {
		args = append(args, l.read(instr, i, port.Type))
	}
	return args
}

func (l *function) callUnknown(instr *ssa.Call, call *memory.Call) []cfg.Value {
	reason := "an indirect call"
	if site := instr.Common(); site.IsInvoke() {
		reason = "a call of the interface method " + site.Method.Name()
	} else if callee := site.StaticCallee(); callee != nil {
		reason = "a call of " + calleeName(memory.Declared(callee))
	}
	behavior := contract.Unknown
	if call.Contract != nil {
		behavior = call.Contract.Behavior
	}
	switch behavior {
	case contract.Total:
	case contract.Pure, contract.FillsBuffer, contract.Iterates:
		l.mayPanic(reason)
	default:
		l.mayStop(reason)
	}
	l.forget(l.plan.Actions[instr], afterCall)
	return l.havoc(instr.Type(), reason)
}

// callBack stands for all the calls that a function makes of a literal, by one call with any
// arguments that the contract allows, on a branch of its own. Memory is already forgotten.
func (l *function) callBack(instr *ssa.Call, call *memory.Call) {
	inputs := l.withInputs(instr, call, nil)
	aside, onward := l.b.NewBlock(), l.b.NewBlock()
	l.b.Branch(l.b.Havoc(cfg.Bool(), "whether a function is called back"), aside, onward)
	l.b.SetBlock(aside)
	scope := l.contractScope(call)
	var args []cfg.Value
	for i, parameter := range call.Callee.Params {
		values := l.havoc(parameter.Type(), "the argument of a callback")
		scope[call.Contract.Callback.Parameters[i]] = operand{l.layout.Leaves(parameter.Type()), values}
		args = append(args, values...)
	}
	l.stopUnless(l.evaluate(call.Contract.Callback.Requires, scope))
	l.b.Call(l.graphs[call.Callee], append(args, inputs...))
	l.b.SetBlock(onward)
}

func (l *function) builtin(instr *ssa.Call, name string) []cfg.Value {
	args := instr.Call.Args
	switch name {
	case "len":
		switch shape.Core(args[0].Type()).(type) {
		case *types.Map:
			return []cfg.Value{l.read(instr, 0, l.layout.Count())}
		case *types.Chan:
			return []cfg.Value{l.b.Havoc(l.layout.Length(), "the state of a channel")}
		}
		return []cfg.Value{l.length(args[0])}
	case "cap":
		capacity := l.capacity(args[0])
		l.assume(l.b.Le(l.length(args[0]), capacity))
		return []cfg.Value{capacity}
	case "append":
		return l.appendTo(instr)
	case "copy":
		return []cfg.Value{l.b.Binary(cfg.OpMin, l.layout.Int(), l.length(args[0]), l.length(args[1]))}
	case "min", "max":
		return l.extreme(instr, name)
	case "Slice", "String":
		// Package unsafe panics at a negative length.
		l.mayPanic("package unsafe")
		return l.sequence(instr.Type(), l.scalar(args[1]), l.scalar(args[1]))
	case "close", "delete", "ssa:wrapnilchk":
		l.mayPanic("a call of " + name)
	}
	return l.havoc(instr.Type(), "a call of "+name)
}

func (l *function) extreme(instr *ssa.Call, name string) []cfg.Value {
	hull, _, ok := l.layout.Integer(instr.Type())
	if !ok {
		return l.havoc(instr.Type(), "a comparison that is not of integers")
	}
	op := cfg.OpMin
	if name == "max" {
		op = cfg.OpMax
	}
	result := l.scalar(instr.Call.Args[0])
	for _, arg := range instr.Call.Args[1:] {
		result = l.b.Binary(op, hull, result, l.scalar(arg))
	}
	return []cfg.Value{result}
}
