package golang

import (
	"go/types"
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/pincer/pincer/internal/frontend/golang/code"
	"github.com/pincer/pincer/internal/frontend/golang/contract"
	"github.com/pincer/pincer/internal/frontend/golang/shape"
)

// A callee is what the source shows of the target of a call.
type callee struct {
	// function is the one that runs, or nil if that is not known.
	function *ssa.Function
	// contract is that of the function, or of the iterator that is called, or nil. It names the arguments.
	contract  *contract.Contract
	arguments []ssa.Value
	// callback is the literal that the function calls as its contract says, or nil.
	callback *ssa.Function
	// methods has those of the package that the function calls as its ordering says, or is nil.
	methods map[string]*ssa.Function
	// untouched and allUntouched are [code.Untouched] of the result, shallow and deep, once that is asked for.
	untouched, allUntouched func(ssa.Instruction) bool
}

func (p *program) callee(site *ssa.CallCommon) *callee {
	c := p.callees[site]
	if c == nil {
		c = p.findCallee(site)
		c.callback, c.methods = callback(site, c.contract), p.orderingMethods(site, c.contract)
		p.callees[site] = c
	}
	return c
}

func (p *program) findCallee(site *ssa.CallCommon) *callee {
	if f := site.StaticCallee(); f != nil {
		return &callee{function: p.runs(f), contract: p.contractOf(code.Declared(f)), arguments: site.Args}
	}
	if maker, ok := site.Value.(*ssa.Call); ok && !site.IsInvoke() {
		if made := p.callee(maker.Common()); made.contract != nil && made.contract.Behavior == contract.Iterates {
			return &callee{contract: made.contract.OfIterator(), arguments: made.arguments}
		}
	}
	return &callee{}
}

func callback(site *ssa.CallCommon, c *contract.Contract) *ssa.Function {
	if c == nil || c.Callback == nil || c.Behavior == contract.Iterates || len(site.Args) == 0 {
		return nil
	}
	last := site.Args[len(site.Args)-1]
	if closure, ok := last.(*ssa.MakeClosure); ok {
		last = closure.Fn
	}
	if literal, ok := last.(*ssa.Function); ok && literal.Parent() != nil {
		return literal
	}
	return nil
}

// onlyCalls reports whether user does nothing with the function value v but call it, in a way that is lowered as a call.
func (p *program) onlyCalls(user ssa.Instruction, v ssa.Value) bool {
	call, ok := user.(*ssa.Call)
	if !ok {
		return false
	}
	args := call.Call.Args
	if p.callee(call.Common()).callback != nil {
		args = args[:len(args)-1]
	}
	return !slices.Contains(args, v)
}

// calledBy returns the function of the package that instr calls, or has called back, or nil.
func (p *program) calledBy(instr ssa.Instruction) *ssa.Function {
	site, ok := instr.(ssa.CallInstruction)
	if !ok {
		return nil
	}
	c := p.callee(site.Common())
	if c.callback != nil {
		return c.callback
	}
	if p.members[c.function] == nil {
		return nil
	}
	return c.function
}

// isLoopBody reports whether a literal is the body of a loop over a function.
func isLoopBody(literal *ssa.Function) bool {
	return literal.Parent() != nil && literal.Synthetic != ""
}

// deferred returns the calls that may run when f returns.
func (p *program) deferred(f *ssa.Function) []*ssa.Defer {
	sites, ok := p.defers[f]
	if ok {
		return sites
	}
	for instr := range code.Instructions(f) {
		if site, ok := instr.(*ssa.Defer); ok {
			sites = append(sites, site)
		}
	}
	for _, literal := range f.AnonFuncs {
		if isLoopBody(literal) {
			sites = append(sites, p.deferred(literal)...)
		}
	}
	p.defers[f] = sites
	return sites
}

// libraryName returns the package of f, and its name as package contract writes it.
func libraryName(f *ssa.Function) (packagePath, name string) {
	object, ok := f.Object().(*types.Func)
	if !ok || object.Pkg() == nil || f.Blocks != nil && f.Synthetic != "" {
		return "", ""
	}
	if receiver := shape.Receiver(f.Signature); receiver != nil {
		name = receiver.Name() + "."
	}
	return object.Pkg().Path(), name + object.Name()
}

func (p *program) contractOf(f *ssa.Function) *contract.Contract {
	c, known := p.contracts[f]
	if known {
		return c
	}
	c = contract.Lookup(libraryName(f))
	// Another release of Go may have another signature, in its internal packages.
	if c != nil && (len(c.Arguments) != len(parameters(f.Signature)) || len(c.Results) != f.Signature.Results().Len()) {
		c = nil
	}
	p.contracts[f] = c
	return c
}

// onlyReads reports whether a call neither writes nor keeps what its arguments point to.
func (p *program) onlyReads(site *ssa.CallCommon) bool {
	c := p.callee(site).contract
	return c != nil && (c.Behavior == contract.Pure || c.Behavior == contract.Total) && !returnsMemory(site.Signature())
}

func calleeName(f *ssa.Function) string {
	if object := f.Object(); object != nil && object.Pkg() != nil {
		return object.Pkg().Name() + "." + f.RelString(object.Pkg())
	}
	return f.Name()
}
