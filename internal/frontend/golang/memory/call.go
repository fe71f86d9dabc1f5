package memory

import (
	"cmp"
	"go/types"
	"iter"
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/pincer/pincer/internal/frontend/golang/contract"
	"github.com/pincer/pincer/internal/frontend/golang/shape"
)

// A Call is what is known of the target of a call.
type Call struct {
	// Callee is the function that runs, or its generic origin, or nil if that is not known.
	Callee *ssa.Function
	// Operands are the callee's arguments and captured variables. One that is not known is nil.
	Operands  []ssa.Value
	Footprint *Footprint
	// Contract is that of the function that the source calls, or nil, and Arguments are those that it names.
	Contract  *contract.Contract
	Arguments []ssa.Value
	// Callback is set if Callee is not called here, but any number of times by the
	// function with the contract.
	Callback bool
}

// Instructions yields the instructions of f that do something.
func Instructions(f *ssa.Function) iter.Seq[ssa.Instruction] {
	return func(yield func(ssa.Instruction) bool) {
		for _, block := range f.Blocks {
			for _, instr := range block.Instrs {
				if _, debug := instr.(*ssa.DebugRef); !debug && !yield(instr) {
					return
				}
			}
		}
	}
}

// Users yields the instructions that do something with v.
func Users(v ssa.Value) iter.Seq[ssa.Instruction] {
	return func(yield func(ssa.Instruction) bool) {
		if v.Referrers() == nil {
			return
		}
		for _, instr := range *v.Referrers() {
			if _, debug := instr.(*ssa.DebugRef); !debug && !yield(instr) {
				return
			}
		}
	}
}

// Builtin returns the name of the built-in function that is called, or nothing.
func Builtin(site *ssa.CallCommon) string {
	if builtin, ok := site.Value.(*ssa.Builtin); ok {
		return cmp.Or(builtin.Name(), "len") // the length of an array has no name, lest go/ssa fold it
	}
	return ""
}

// Measures reports whether a built-in function looks only at the type of its operand, and does not evaluate it.
func Measures(builtin string) bool {
	return builtin == "Sizeof" || builtin == "Alignof" || builtin == "Offsetof"
}

// Declared returns the function that f is an instance of, or f.
func Declared(f *ssa.Function) *ssa.Function {
	if origin := f.Origin(); origin != nil {
		return origin
	}
	return f
}

// isWrapper reports whether f is made up to give a method another signature.
func isWrapper(f *ssa.Function) bool {
	object, ok := f.Object().(*types.Func)
	return ok && object.Signature().Recv() != nil && f != f.Prog.FuncValue(object.Origin()) && f.Synthetic != "from type information (on demand)"
}

// Call resolves a call site.
func (p *Package) Call(site *ssa.CallCommon) *Call {
	call := p.calls[site]
	if call == nil {
		call = p.resolveCall(site)
		p.calls[site] = call
	}
	return call
}

func (p *Package) resolveCall(site *ssa.CallCommon) *Call {
	if Builtin(site) != "" {
		return &Call{Footprint: &Footprint{CallsRecover: Builtin(site) == "recover"}}
	}
	call := p.target(site)
	if literal := p.callback(site, call.Contract); literal != nil {
		last := site.Args[len(site.Args)-1]
		call.Callee, call.Callback = literal, true
		call.Operands = withCaptured(make([]ssa.Value, len(literal.Params)), last)
	}
	switch {
	case call.Callee == nil:
	case p.footprints[call.Callee] != nil:
		call.Footprint = p.footprints[call.Callee]
	case call.Contract != nil:
		call.Footprint = contractFootprint(call.Contract, call.Callee.Signature)
	default:
		call.Footprint = p.foreign(call.Callee)
	}
	if call.Footprint == nil {
		call.Footprint = &Footprint{Anything: true, CallsRecover: true, Puns: true}
	}
	return call
}

// target finds the function that the source calls. Of an iterator, only a contract can be known.
func (p *Package) target(site *ssa.CallCommon) *Call {
	if callee := site.StaticCallee(); callee != nil && !isWrapper(Declared(callee)) {
		callee = Declared(callee)
		return &Call{Callee: callee, Operands: withCaptured(site.Args, site.Value), Contract: contractOf(callee), Arguments: site.Args}
	}
	if maker, ok := site.Value.(*ssa.Call); ok && !site.IsInvoke() {
		if made := p.Call(maker.Common()); made.Contract != nil && made.Contract.Behavior == contract.Iterates {
			return &Call{Contract: made.Contract.OfIterator(), Arguments: made.Arguments}
		}
	}
	return &Call{}
}

func withCaptured(args []ssa.Value, callee ssa.Value) []ssa.Value {
	if closure, ok := callee.(*ssa.MakeClosure); ok {
		return slices.Concat(args, closure.Bindings)
	}
	return args
}

// callback returns the function literal that a call hands to a function with a contract for it.
func (p *Package) callback(site *ssa.CallCommon, c *contract.Contract) *ssa.Function {
	if c == nil || c.Callback == nil || c.Behavior == contract.Iterates {
		return nil
	}
	last := site.Args[len(site.Args)-1]
	if closure, ok := last.(*ssa.MakeClosure); ok {
		last = closure.Fn
	}
	if literal, ok := last.(*ssa.Function); ok && literal.Parent() != nil && p.footprints[literal] != nil {
		return literal
	}
	return nil
}

// HasContract reports whether other packages know f by its contract alone.
func HasContract(f *ssa.Function) bool { return contractOf(f) != nil }

// libraryName returns the package of f, and its name as package contract writes it.
func libraryName(f *ssa.Function) (packagePath, name string) {
	object, ok := f.Object().(*types.Func)
	if !ok || object.Pkg() == nil {
		return "", ""
	}
	if receiver := shape.Receiver(f.Signature); receiver != nil {
		name = receiver.Name() + "."
	}
	return object.Pkg().Path(), name + object.Name()
}

func contractOf(f *ssa.Function) *contract.Contract {
	c, operands := contract.Lookup(libraryName(f)), f.Signature.Params().Len()
	if f.Signature.Recv() != nil {
		operands++
	}
	// Another release of Go may have another signature, in its internal packages.
	if c == nil || len(c.Arguments) != operands || len(c.Results) != f.Signature.Results().Len() {
		return nil
	}
	return c
}

func contractFootprint(c *contract.Contract, signature *types.Signature) *Footprint {
	footprint := &Footprint{NeverReturns: c.NeverReturns()}
	switch c.Behavior {
	case contract.Pure, contract.Total, contract.Iterates:
	case contract.FillsBuffer:
		origin := Origin{Operand: 1 + slices.Index(c.Arguments, "dst")}
		footprint.Writes = []Write{{origin, elementStep, shape.Class(types.Byte)}}
	default:
		footprint.Anything = true
		return footprint
	}
	if !returnsMemory(signature) {
		for i := range c.Arguments {
			footprint.Confined = append(footprint.Confined, i+1)
		}
	}
	return footprint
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

// callsRecover counts the bodies of loops over functions, which defer on behalf of f.
func callsRecover(f *ssa.Function) bool {
	for instr := range Instructions(f) {
		if site, ok := instr.(ssa.CallInstruction); ok && Builtin(site.Common()) == "recover" {
			return true
		}
	}
	return slices.ContainsFunc(f.AnonFuncs, func(literal *ssa.Function) bool { return literal.Synthetic != "" && callsRecover(literal) })
}

// deferred returns the calls that may run when f returns. The body of a loop over a function
// is a literal, but defers on behalf of f.
func (p *Package) deferred(f *ssa.Function) []*ssa.Defer {
	sites, ok := p.defers[f]
	if ok {
		return sites
	}
	for instr := range Instructions(f) {
		if site, ok := instr.(*ssa.Defer); ok {
			sites = append(sites, site)
		}
	}
	for _, literal := range f.AnonFuncs {
		if literal.Synthetic != "" {
			sites = append(sites, p.deferred(literal)...)
		}
	}
	p.defers[f] = sites
	return sites
}

// Recovers reports whether f may return after a panic.
func (p *Package) Recovers(f *ssa.Function) bool {
	return slices.ContainsFunc(p.deferred(f), func(site *ssa.Defer) bool { return p.Call(site.Common()).Footprint.CallsRecover })
}
