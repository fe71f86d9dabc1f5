package golang

import (
	"go/token"
	"go/types"
	"slices"
	"strings"

	"golang.org/x/tools/go/ssa"

	"github.com/pincer/pincer/internal/frontend/golang/memory"
	"github.com/pincer/pincer/internal/frontend/golang/shape"
)

// maxSummarized is the size, in instructions and with its callees, up to which an exported
// function is summarized for importers. All dependencies pay this, reported or not.
const maxSummarized = 200

// Facts holds what importers may know of a package's exported functions, by symbol.
type Facts map[string]*Fact

// A Fact describes one function.
type Fact struct {
	memory.Footprint
	// Summarized is set if the function has a Body, or else is in [Unit.Shared]. Only then has it ports.
	Summarized bool `json:",omitempty"`
	Body       Body `json:",omitempty"`
}

// IsOpaque reports whether the source of a standard package says too little of what its
// functions do, because they switch stacks, synchronize or reinterpret memory. Nobody asks
// for its facts. None of its exported functions calls recover itself.
func IsOpaque(path string) bool {
	switch path {
	case "runtime", "sync", "sync/atomic", "reflect", "syscall", "unsafe", "iter", "unique", "weak",
		"internal/abi", "internal/race", "internal/reflectlite", "internal/sync":
		return true
	}
	return strings.HasPrefix(path, "internal/runtime/")
}

// intrinsics lists the functions whose bodies only panic, and which the compiler replaces.
func intrinsics() []string {
	return []string{"crypto/internal/constanttime.boolToUint8", "internal/abi.EscapeNonString", "hash/maphash.escapeForHash"}
}

func isIntrinsic(f *ssa.Function) bool { return slices.Contains(intrinsics(), f.String()) }

// fact returns what is known of a function of another package, or nil.
func (p *lowerer) fact(f *ssa.Function) *Fact {
	object := f.Object()
	switch {
	case object == nil || object.Pkg() == nil || object.Pkg() == p.pkg.Pkg:
		return nil
	case IsOpaque(object.Pkg().Path()):
		return &Fact{Footprint: memory.Footprint{Anything: true, Puns: true}}
	case p.options.Facts == nil:
		return nil
	}
	return p.options.Facts(object.Pkg().Path())[f.String()]
}

func (p *lowerer) foreignFootprint(f *ssa.Function) *memory.Footprint {
	if fact := p.fact(f); fact != nil {
		return &fact.Footprint
	}
	return nil
}

func isExported(f *ssa.Function) bool { return f.Parent() == nil && token.IsExported(f.Name()) }

func (p *lowerer) facts(summarized []*ssa.Function) Facts {
	facts := Facts{}
	for _, f := range p.memory.CalleesFirst() {
		if isExported(f) && !IsOpaque(p.pkg.Pkg.Path()) {
			fact := &Fact{Footprint: *p.memory.Footprint(f)}
			fact.Inputs, fact.Outputs = nil, nil
			facts[f.String()] = fact
		}
	}
	for _, f := range summarized {
		facts[f.String()] = &Fact{*p.memory.Footprint(f), true, bodyOf(p.graphs[f])}
	}
	return facts
}

// chooseSummarized returns the exported functions that are small and compute numbers.
func (p *lowerer) chooseSummarized() (chosen []*ssa.Function) {
	if IsOpaque(p.pkg.Pkg.Path()) || p.pkg.Pkg.Name() == "main" || p.entry != nil {
		return nil
	}
	sizes := map[*ssa.Function]int{}
	for _, f := range p.memory.CalleesFirst() {
		size := 0
		for instr := range memory.Instructions(f) {
			size++
			if callee := p.ownCallee(instr); callee != nil {
				calleeSize, known := sizes[callee]
				if size += calleeSize; !known {
					size += maxSummarized // recursion
				}
			}
		}
		sizes[f] = min(size, maxSummarized+1)
		if size <= maxSummarized && isExported(f) && p.isWorthSummarizing(f) {
			chosen = append(chosen, f)
		}
	}
	return chosen
}

func (p *lowerer) isWorthSummarizing(f *ssa.Function) bool {
	isNumber := func(leaf shape.Leaf) bool { return leaf.Part != shape.Present }
	switch footprint := p.memory.Footprint(f); {
	case p.memory.Recovers(f) || memory.HasContract(f):
		return false
	case slices.ContainsFunc(p.layout.Leaves(f.Signature.Results()), isNumber):
		return true
	default:
		// It may set fields, or panic at some arguments.
		return !footprint.Anything && (len(footprint.Writes) > 0 || slices.ContainsFunc(p.layout.Leaves(f.Signature.Params()), isNumber))
	}
}

// ownCallee returns the function of this package that instr calls, or nil.
func (p *lowerer) ownCallee(instr ssa.Instruction) *ssa.Function {
	if site, ok := instr.(*ssa.Call); ok {
		if callee := p.memory.Call(site.Common()).Callee; p.memory.Footprint(callee) != nil {
			return callee
		}
	}
	return nil
}

func (p *lowerer) withCallees(functions []*ssa.Function) map[*ssa.Function]bool {
	all := map[*ssa.Function]bool{}
	for queue := slices.Clone(functions); len(queue) > 0; queue = queue[1:] {
		if all[queue[0]] {
			continue
		}
		all[queue[0]] = true
		for instr := range memory.Instructions(queue[0]) {
			if callee := p.ownCallee(instr); callee != nil {
				queue = append(queue, callee)
			}
		}
	}
	return all
}

// parameters returns the receiver and the parameters of a signature.
func parameters(signature *types.Signature) []*types.Var {
	all := slices.Collect(signature.Params().Variables())
	if receiver := signature.Recv(); receiver != nil {
		return slices.Insert(all, 0, receiver)
	}
	return all
}
