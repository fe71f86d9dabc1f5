package golang

import (
	"go/types"
	"maps"
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/pincer/pincer/internal/cfg"
	"github.com/pincer/pincer/internal/frontend/golang/code"
	"github.com/pincer/pincer/internal/frontend/golang/contract"
	"github.com/pincer/pincer/internal/frontend/golang/shape"
)

// A value that is put into an interface only for sort or container/heap never leaves the package.
// Those calls are lowered as calls of its methods, and the interface is not made.

// orderedBox returns the instruction that makes such an interface, if v is that or its reverse. Otherwise it returns nil.
func (p *program) orderedBox(v ssa.Value) *ssa.MakeInterface {
	for isReversal(v) {
		v = v.(*ssa.Call).Call.Args[0]
	}
	box, ok := v.(*ssa.MakeInterface)
	if !ok || !code.AllUsers(box, p.onlyOrders) || p.layout.IsGeneric(box.X.Type()) {
		return nil
	}
	less := p.pkg.Prog.MethodSets.MethodSet(box.X.Type()).Lookup(nil, "Less")
	if less == nil || less.Obj().Pkg() != p.pkg.Pkg {
		return nil
	}
	return box
}

func (p *program) isOrdered(box *ssa.MakeInterface) bool { return p.orderedBox(box) != nil }

func isReversal(v ssa.Value) bool {
	call, ok := v.(*ssa.Call)
	return ok && call.Call.StaticCallee() != nil && contract.Reverses(libraryName(call.Call.StaticCallee()))
}

func (p *program) onlyOrders(user ssa.Instruction, v ssa.Value) bool {
	call, ok := user.(*ssa.Call)
	if !ok || call.Call.StaticCallee() == nil {
		return false
	}
	if isReversal(call) {
		return code.AllUsers(call, p.onlyOrders)
	}
	c, args := p.contractOf(call.Call.StaticCallee()), call.Call.Args
	return c != nil && c.Ordering != nil && !slices.Contains(args[1:], v)
}

// orderingMethods returns, by name, those that a call has run on a value of the package, or nil if it is no such call.
func (p *program) orderingMethods(site *ssa.CallCommon, c *contract.Contract) map[string]*ssa.Function {
	if c == nil || c.Ordering == nil || p.orderedBox(site.Args[0]) == nil {
		return nil
	}
	set, methods := p.pkg.Prog.MethodSets.MethodSet(p.orderedBox(site.Args[0]).X.Type()), map[string]*ssa.Function{}
	for _, name := range c.Ordering.Methods() {
		methods[name] = p.runs(p.pkg.Prog.MethodValue(set.Lookup(nil, name)))
	}
	return methods
}

// orderedMethods returns the methods of c in a fixed order.
func (c *callee) orderedMethods() (all []*ssa.Function) {
	for _, name := range slices.Sorted(maps.Keys(c.methods)) {
		all = append(all, c.methods[name])
	}
	return all
}

func (l library) callOrdering(site *ssa.CallCommon, c *callee, reason string) (results []cfg.Value) {
	o, receiver, names := c.contract.Ordering, l.operand(l.program.orderedBox(site.Args[0]).X), scope{}
	call := func(name string, operands ...operand) []cfg.Value {
		f := c.methods[name]
		return l.callGraph(f, append([]operand{receiver}, operands...), f.Signature.Results())
	}
	for i, name := range c.contract.Arguments[1:] {
		names[name] = l.operand(site.Args[1+i])
	}
	if o.First != "" {
		call(o.First, l.operand(site.Args[1]))
	}
	names["n"] = operand{types.Typ[types.Int], call("Len")}
	l.mayStop(reason)
	l.callBack(names, repeated{c.methods["Less"], o.Less, []operand{receiver}, nil}, repeated{c.methods["Swap"], o.Swap, []operand{receiver}, nil})
	if o.Last != "" {
		return call(o.Last)
	}
	return l.havoc(site.Signature().Results(), reason)
}

// isPrivate reports whether f is a method of a type of which no other code gets a value.
func (p *lowerer) isPrivate(f *ssa.Function) bool {
	receiver := shape.Receiver(code.Declared(f).Signature)
	return receiver != nil && p.reach.IsPrivate(receiver)
}
