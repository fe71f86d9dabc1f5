package golang

import (
	"go/token"
	"slices"
	"strings"

	"golang.org/x/tools/go/ssa"

	"github.com/pincer/pincer/internal/cfg"
	"github.com/pincer/pincer/internal/frontend/golang/code"
	"github.com/pincer/pincer/internal/frontend/golang/shape"
)

// maxSummarized is the size, in instructions and with its callees, up to which an exported
// function is summarized for importers. All dependencies pay this, reported or not.
const maxSummarized = 200

// maxShared is the same bound for its integer form.
const maxShared = 5 * maxSummarized

// Facts holds what importers may know of a package's exported functions, by symbol.
type Facts map[string]*Fact

// A Fact describes one function.
type Fact struct {
	Traits
	// Opaque is set if nothing is known of its effects.
	Opaque bool `json:",omitempty"`
	// Summarized is set if the function has a Body, or else is in [Unit.Shared].
	Summarized bool `json:",omitempty"`
	Body       Body `json:",omitempty"`
	// Clauses are those of its declared contract.
	Clauses []*Declared `json:",omitempty"`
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
	case object == nil || object.Pkg() == nil || object.Pkg() == p.source.Types:
		return nil
	case IsOpaque(object.Pkg().Path()):
		return &Fact{Traits: Traits{Puns: true, Interferes: true}, Opaque: true}
	case p.options.Facts == nil:
		return nil
	}
	return p.options.Facts(object.Pkg().Path())[f.String()]
}

// standIn returns the function without a body that stands for one of another package.
func (p *lowerer) standIn(f *ssa.Function) *cfg.Function {
	graph := &cfg.Function{Name: calleeName(f), Symbol: f.String()}
	p.declare(graph, f)
	graph.Contract, p.graphs[f] = p.declarations.compile(f, graph), graph
	p.imports = append(p.imports, Import{graph, f.Object().Pkg().Path(), p.fact(f)})
	return graph
}

func isExported(f *ssa.Function) bool { return f.Parent() == nil && token.IsExported(f.Name()) }

// chooseSummarized returns the exported functions that are small and compute numbers.
func (p *lowerer) chooseSummarized() (chosen []*ssa.Function) {
	if IsOpaque(p.pkg.Pkg.Path()) || p.pkg.Pkg.Name() == "main" || p.entry != nil {
		return nil
	}
	sizes := map[*ssa.Function]int{}
	for _, f := range p.survey.order {
		size := 0
		for instr := range code.Instructions(f) {
			size++
			if callee := p.program.calledBy(instr); callee != nil {
				calleeSize, known := sizes[callee]
				if size += calleeSize; !known {
					size += maxSummarized // recursion
				}
			}
		}
		sizes[f] = min(size, maxSummarized+1)
		if size <= maxSummarized && isExported(f) && !p.isPrivate(f) && !p.program.members[f].hidden && p.isWorthSummarizing(f) {
			chosen = append(chosen, f)
		}
	}
	return chosen
}

func (p *lowerer) isWorthSummarizing(f *ssa.Function) bool {
	isNumber := func(leaf shape.Leaf) bool { return leaf.Part < shape.Handle || leaf.Part == shape.Snapshot }
	switch {
	case p.survey.recovers(f) || p.program.contractOf(f) != nil:
		return false
	case slices.ContainsFunc(p.layout.Leaves(f.Signature.Results()), isNumber):
		return true
	default:
		// It may set fields, or panic at some arguments.
		return !p.survey.traits[f].Interferes && len(p.graphs[f].Params) > 0
	}
}
