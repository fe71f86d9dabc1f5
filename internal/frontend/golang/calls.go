package golang

import (
	"go/types"
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/pincer/pincer/internal/cfg"
	"github.com/pincer/pincer/internal/frontend/golang/shape"
)

// A caller lowers calls of functions that are not built in.
type caller struct {
	*storage
	// finals has the values of the captured variables that are passed by value.
	finals map[*ssa.FreeVar]operand
}

func (l caller) call(site *ssa.CallCommon) (results []cfg.Value) {
	c := l.program.callee(site)
	if c.contract != nil && c.function != nil {
		l.patterns.narrow(c)
	}
	switch {
	case c.callback == nil && c.methods == nil && l.graphOf(c) != nil:
		results = l.callGraph(c.function, l.operandsOf(site), site.Signature().Results())
	case c.contract != nil:
		results = library{l}.call(site, c)
	case c.function != nil:
		results = l.callForeign(site, c.function)
	default:
		results = l.callPointer(site)
	}
	if c.contract != nil && c.methods == nil {
		library{l}.assumeContract(site, c, results)
		text{l.storage}.seeSearch(c, results)
	}
	if l.survey.traitsAt(site).NeverReturns {
		l.stopUnless(l.b.Bool(false))
	}
	return results
}

// operandsOf returns the arguments of a call, and what a closure that it names has captured.
func (l caller) operandsOf(site *ssa.CallCommon) []operand {
	operands := make([]operand, len(site.Args))
	for i, arg := range site.Args {
		operands[i] = l.operand(arg)
	}
	return append(operands, l.captured(site.Value)...)
}

// graphOf returns the graph of a callee, or its stand-in if its package has told what it does, or nil.
func (l caller) graphOf(c *callee) *cfg.Function {
	if graph := l.graphs[c.function]; graph != nil || c.function == nil || c.contract != nil {
		return graph
	}
	if fact := l.fact(c.function); fact == nil || fact.Opaque {
		return nil
	}
	return l.standIn(c.function)
}

// arguments returns the leaves of operands as f takes them.
func (l caller) arguments(f *ssa.Function, operands []operand) (args []cfg.Value) {
	declared := parameters(f.Signature)
	for i, parameter := range declared {
		args = append(args, l.adapt(operands[i], parameter.Type())...)
	}
	for i, t := range l.program.captures(f) {
		args = append(args, l.adapt(operands[len(declared)+i], t)...)
	}
	return args
}

func (l caller) callGraph(f *ssa.Function, operands []operand, wanted *types.Tuple) []cfg.Value {
	return l.adaptResults(f, l.b.Call(l.graphs[f], l.arguments(f, operands)), wanted)
}

func (l caller) adaptResults(f *ssa.Function, leaves []cfg.Value, wanted *types.Tuple) (results []cfg.Value) {
	for i, result := range l.split(f.Signature.Results(), leaves) {
		results = append(results, l.adapt(result, wanted.At(i).Type())...)
	}
	return results
}

// callForeign lowers a call of a function of which neither the code nor the effects are known.
func (l caller) callForeign(site *ssa.CallCommon, f *ssa.Function) []cfg.Value {
	reason := "a call of " + calleeName(f)
	carrier, args := l.declarations.carrier(f), []cfg.Value(nil)
	if carrier != nil {
		args = l.arguments(f, l.operandsOf(site))
		l.b.BeforeCall(carrier, args)
	}
	l.releaseCall(site)
	l.synchronize(afterCall)
	l.mayStop(reason)
	if carrier == nil {
		return l.havoc(site.Signature().Results(), reason)
	}
	results := l.havoc(f.Signature.Results(), reason)
	l.b.AfterCall(carrier, args, results)
	return l.adaptResults(f, results, site.Signature().Results())
}

const afterCall = "memory that a call may write"

// releaseCall gives the function and the arguments of a call to code that is not followed.
func (l caller) releaseCall(site *ssa.CallCommon) {
	switch site.Value.(type) {
	case *ssa.Builtin:
	case *ssa.Function:
		if own := l.program.callee(site).function; l.program.members[own] != nil {
			l.b.Escape(l.b.FunctionAddress(l.graphs[own]))
		}
	default:
		l.release(l.operand(site.Value))
	}
	for _, arg := range site.Args {
		l.release(l.operand(arg))
	}
}

// target returns the code that a call of an interface's method or of a function value runs, and the leaves that it takes.
func (l caller) target(site *ssa.CallCommon) (code cfg.Value, args []cfg.Value) {
	value := l.operand(site.Value)
	code, args = l.partOf(value, shape.Handle), []cfg.Value{l.partOf(value, shape.Data)}
	if site.IsInvoke() {
		slot, ok := l.thunks.slots[site.Method.Id()]
		if !ok || l.layout.IsGeneric(value.typ) {
			l.release(value)
			code = l.b.Havoc(cfg.Pointer(), ofParameter)
		} else {
			access := cfg.Access{Size: shape.Word, Tag: cfg.Tag{Type: "method", Field: "method", Sealed: true}}
			code = l.b.Read(cfg.Pointer(), l.b.Field(code, int64(slot)*shape.Word), access)
		}
	}
	for i, arg := range site.Args {
		args = append(args, l.adapt(l.operand(arg), site.Signature().Params().At(i).Type())...)
	}
	return code, slices.Clip(args)
}

func (l caller) callPointer(site *ssa.CallCommon) []cfg.Value {
	reason := "an indirect call"
	if site.IsInvoke() {
		reason = "a call of the interface method " + site.Method.Name()
	}
	var results []cfg.Type
	for _, leaf := range l.layout.Leaves(site.Signature().Results()) {
		results = append(results, leaf.Type)
	}
	if _, made := site.Value.(*ssa.MakeInterface); site.IsInvoke() && !made {
		l.mayPanic(reason) // the interface may be nil
	}
	code, args := l.target(site)
	return l.promised(site, l.b.CallPointer(code, args, results, reason))
}
