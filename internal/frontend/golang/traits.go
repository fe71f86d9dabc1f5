package golang

import (
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/pincer/pincer/internal/frontend/golang/code"
	"github.com/pincer/pincer/internal/frontend/golang/contract"
	"github.com/pincer/pincer/internal/frontend/golang/lift"
	"github.com/pincer/pincer/internal/frontend/golang/pun"
)

// Traits are what the lowering of a call has to know of the callee.
type Traits struct {
	// CallsRecover is set if deferring the function may stop a panic.
	CallsRecover bool `json:",omitempty"`
	// Puns is set if a result may point to memory of another type.
	Puns         bool `json:",omitempty"`
	NeverReturns bool `json:",omitempty"`
	// Interferes is set if code that is not known is likely to run before it returns. No proof rests on it.
	Interferes bool `json:",omitempty"`
}

// A survey finds the traits of a package's functions.
type survey struct {
	*program
	foreign func(*ssa.Function) *Fact
	// callsOf returns all calls of a function, if they are known.
	callsOf func(*ssa.Function) ([]*ssa.CallCommon, bool)
	// order has the functions, each after those it calls unless they call it back.
	order  []*ssa.Function
	traits map[*ssa.Function]*Traits
	puns   map[*ssa.Function]*pun.Set
}

func newSurvey(p *program, foreign func(*ssa.Function) *Fact, callsOf func(*ssa.Function) ([]*ssa.CallCommon, bool)) *survey {
	s := &survey{
		program: p, foreign: foreign, callsOf: callsOf,
		traits: map[*ssa.Function]*Traits{}, puns: map[*ssa.Function]*pun.Set{},
	}
	callers := map[*ssa.Function][]*ssa.Function{}
	for _, f := range p.all {
		s.visit(f, callers)
	}
	s.findPuns(callers)
	for _, f := range s.order {
		returning, traits := s.returning(f), s.traits[f]
		traits.NeverReturns = !s.recovers(f) && !returning[0]
		for instr := range code.Instructions(f) {
			site, ok := instr.(ssa.CallInstruction)
			traits.Interferes = traits.Interferes || ok && returning[instr.Block().Index] && s.traitsAt(site.Common()).Interferes
		}
	}
	return s
}

func (s *survey) visit(f *ssa.Function, callers map[*ssa.Function][]*ssa.Function) {
	if s.traits[f] != nil {
		return
	}
	// A wrapper does not count as a frame between a deferred call and recover.
	s.traits[f] = &Traits{CallsRecover: callsRecover(f) || s.members[f].hidden && f.Syntax() == nil}
	for instr := range code.Instructions(f) {
		if callee := s.calledBy(instr); callee != nil {
			callers[callee] = append(callers[callee], f)
			s.visit(callee, callers)
		}
	}
	for _, literal := range f.AnonFuncs {
		s.visit(literal, callers)
	}
	s.order = append(s.order, f)
}

// traitsAt returns those of what a call runs.
func (s *survey) traitsAt(site *ssa.CallCommon) Traits {
	if name := code.Builtin(site); name != "" {
		return Traits{CallsRecover: name == "recover"}
	}
	switch c := s.callee(site); {
	case s.traits[c.function] != nil:
		return *s.traits[c.function]
	case c.contract != nil:
		return Traits{NeverReturns: c.contract.NeverReturns(), Interferes: c.contract.Behavior == contract.Unknown}
	case c.function != nil && s.foreign(c.function) != nil:
		return s.foreign(c.function).Traits
	}
	return unknownTraits()
}

func unknownTraits() Traits { return Traits{CallsRecover: true, Puns: true, Interferes: true} }

// findPuns finds the pointers that may lead to memory of another type, and the functions that return one.
func (s *survey) findPuns(callers map[*ssa.Function][]*ssa.Function) {
	for queue := slices.Clone(s.order); len(queue) > 0; queue = queue[1:] {
		f := queue[0]
		if f.Parent() != nil || s.puns[f] != nil {
			continue
		}
		s.puns[f] = pun.Find(f, func(site *ssa.CallCommon) bool { return s.traitsAt(site).Puns })
		if !s.traits[f].Puns && s.puns[f].Returns(f) {
			s.traits[f].Puns = true
			for _, caller := range callers[f] {
				delete(s.puns, code.Outermost(caller))
				queue = append(queue, code.Outermost(caller))
			}
		}
	}
}

// returning tells for each block whether a return can follow it.
func (s *survey) returning(f *ssa.Function) []bool {
	returns := make([]bool, len(f.Blocks))
	measures := false // if so, some of its calls may never be made
	for instr := range code.Instructions(f) {
		site, ok := instr.(*ssa.Call)
		measures = measures || ok && code.Measures(code.Builtin(site.Common()))
	}
	ends := func(instr ssa.Instruction) bool {
		site, ok := instr.(*ssa.Call)
		return ok && !measures && s.traitsAt(site.Common()).NeverReturns
	}
	var mark func(*ssa.BasicBlock)
	mark = func(b *ssa.BasicBlock) {
		if !returns[b.Index] && !slices.ContainsFunc(b.Instrs, ends) {
			returns[b.Index] = true
			for _, pred := range b.Preds {
				mark(pred)
			}
		}
	}
	for _, b := range f.Blocks {
		if _, ok := b.Instrs[len(b.Instrs)-1].(*ssa.Return); ok {
			mark(b)
		}
	}
	return returns
}

// callsRecover counts the bodies of loops over functions, which defer on behalf of f.
func callsRecover(f *ssa.Function) bool {
	for instr := range code.Instructions(f) {
		if site, ok := instr.(ssa.CallInstruction); ok && code.Builtin(site.Common()) == "recover" {
			return true
		}
	}
	return slices.ContainsFunc(f.AnonFuncs, func(literal *ssa.Function) bool { return isLoopBody(literal) && callsRecover(literal) })
}

// recovers reports whether f may return after a panic.
func (s *survey) recovers(f *ssa.Function) bool {
	return slices.ContainsFunc(s.deferred(f), func(instr *ssa.Defer) bool {
		site := instr.Common()
		return s.traitsAt(site).CallsRecover && (site.IsInvoke() || s.mayCallRecover(site.Value, map[ssa.Value]bool{}))
	})
}

// mayCallRecover follows a function value back to where it is made.
func (s *survey) mayCallRecover(v ssa.Value, seen map[ssa.Value]bool) bool {
	if seen[v] {
		return false
	}
	seen[v] = true
	var sources []ssa.Value
	switch v := v.(type) {
	case *ssa.Const:
	case *ssa.Function:
		return s.traitsAt(&ssa.CallCommon{Value: v}).CallsRecover
	case *ssa.MakeClosure:
		sources = []ssa.Value{v.Fn}
	case *ssa.ChangeType:
		sources = []ssa.Value{v.X}
	case *lift.Phi:
		sources = v.Edges
	case *ssa.Parameter:
		sites, all := s.callsOf(v.Parent())
		if !all {
			return true
		}
		for _, site := range sites {
			sources = append(sources, site.Args[slices.Index(v.Parent().Params, v)])
		}
	default:
		return true
	}
	return slices.ContainsFunc(sources, func(source ssa.Value) bool { return s.mayCallRecover(source, seen) })
}
