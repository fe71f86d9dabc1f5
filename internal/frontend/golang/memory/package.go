package memory

import (
	"go/types"
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/pincer/pincer/internal/cfg"
	"github.com/pincer/pincer/internal/frontend/golang/pun"
	"github.com/pincer/pincer/internal/frontend/golang/shape"
)

// A Footprint is what a caller has to know about a function's use of memory. Operands are
// numbered from 1: the receiver, the parameters, then the captured variables.
type Footprint struct {
	// Anything is set if a call may write all that is not private, besides Writes.
	Anything bool    `json:",omitempty"`
	Writes   []Write `json:",omitempty"`
	// Confined lists the operands through which nothing is ever written but Writes.
	Confined []int `json:",omitempty"`
	// CallsRecover is set if deferring the function may stop a panic.
	CallsRecover bool `json:",omitempty"`
	// Puns is set if a result may point to memory of another type.
	Puns         bool `json:",omitempty"`
	NeverReturns bool `json:",omitempty"`
	// Inputs follow the function's parameters, and Outputs its results.
	Inputs  []Port `json:",omitempty"`
	Outputs []Port `json:",omitempty"`
}

// An Origin is where a path starts: at an operand, at a global, or at neither if that is not known.
type Origin struct {
	Operand int    `json:",omitempty"`
	Global  string `json:",omitempty"`
}

// A Write is a place that a function may write before it returns.
type Write struct {
	Origin
	Steps string
	Class shape.Class
}

// A Port is an integer in memory that is passed to or from a function.
type Port struct {
	Origin
	// Path leads from the origin to the integer. The zero Field follows a pointer.
	Path  []shape.Field
	Part  shape.Part
	Type  cfg.Type
	Class shape.Class
	Name  string
}

// A Package holds the footprints of the functions of one package. It is not safe for concurrent use.
type Package struct {
	layout *shape.Layout
	// foreign describes the functions of other packages; nil is one that may do anything.
	foreign func(*ssa.Function) *Footprint
	// sealed reports whether no pointer to a global exists.
	sealed func(global string) bool

	order      []*ssa.Function
	footprints map[*ssa.Function]*Footprint
	calls      map[*ssa.CallCommon]*Call
	variables  map[ssa.Value]*variable
	contents   map[types.Type][]content
	defers     map[*ssa.Function][]*ssa.Defer
	puns       map[*ssa.Function]*pun.Set
	indexes    map[ssa.Instruction]int
}

// Analyze finds the footprints of functions, which are all in their package whose bodies tell what they do.
func Analyze(functions []*ssa.Function, layout *shape.Layout, foreign func(*ssa.Function) *Footprint, sealed func(global string) bool) *Package {
	p := &Package{
		layout: layout, foreign: foreign, sealed: sealed,
		footprints: map[*ssa.Function]*Footprint{},
		calls:      map[*ssa.CallCommon]*Call{},
		variables:  map[ssa.Value]*variable{},
		contents:   map[types.Type][]content{},
		defers:     map[*ssa.Function][]*ssa.Defer{},
		puns:       map[*ssa.Function]*pun.Set{},
		indexes:    map[ssa.Instruction]int{},
	}
	for _, f := range functions {
		p.footprints[f] = &Footprint{CallsRecover: callsRecover(f)}
	}
	callers := p.sortCalleesFirst(functions)
	p.findPuns(callers)
	for _, f := range p.order {
		p.footprints[f].NeverReturns = !p.Recovers(f) && !p.returning(f)[0]
		p.footprints[f].Confined = p.confinedOperands(f)
	}
	// Writes only grow, and there are finitely many.
	queue, queued := slices.Clone(p.order), map[*ssa.Function]bool{}
	for _, f := range queue {
		queued[f] = true
	}
	for ; len(queue) > 0; queue = queue[1:] {
		f := queue[0]
		if queued[f] = false; !p.updateWrites(f) {
			continue
		}
		for _, caller := range callers[f] {
			if !queued[caller] {
				queued[caller] = true
				queue = append(queue, caller)
			}
		}
	}
	return p
}

// CalleesFirst returns the functions, each after those it calls unless they call it back.
func (p *Package) CalleesFirst() []*ssa.Function { return p.order }

// Footprint returns that of a function of the package, or nil. It has ports once it is planned.
func (p *Package) Footprint(f *ssa.Function) *Footprint { return p.footprints[f] }

func (p *Package) sortCalleesFirst(functions []*ssa.Function) (callers map[*ssa.Function][]*ssa.Function) {
	callers = map[*ssa.Function][]*ssa.Function{}
	seen := map[*ssa.Function]bool{}
	var visit func(*ssa.Function)
	visit = func(f *ssa.Function) {
		if seen[f] || p.footprints[f] == nil {
			return
		}
		seen[f] = true
		for instr := range Instructions(f) {
			if site, ok := instr.(ssa.CallInstruction); ok {
				if callee := p.Call(site.Common()).Callee; callee != nil {
					callers[callee] = append(callers[callee], f)
					visit(callee)
				}
			}
		}
		for _, literal := range f.AnonFuncs {
			visit(literal)
		}
		p.order = append(p.order, f)
	}
	for _, f := range functions {
		visit(f)
	}
	return callers
}
