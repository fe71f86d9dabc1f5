package memory

import (
	"go/token"
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/pincer/pincer/internal/frontend/golang/lift"
)

// A variable is what is known of a local variable that lives in memory.
type variable struct {
	// store is its one assignment, which precedes all other uses, or nil.
	store *ssa.Store
	// first is the variable that stands for all copies of a loop variable, or nil.
	first *ssa.Alloc
	// private is valid once decided is set, which needs the footprints of all callees.
	private, decided bool
}

func (p *Package) variable(v ssa.Value) *variable {
	known := p.variables[v]
	if known == nil {
		known = &variable{}
		if alloc, ok := v.(*ssa.Alloc); ok {
			known.store = p.soleStore(alloc)
		}
		known.first = firstCopy(v)
		p.variables[v] = known
	}
	return known
}

// Resolve returns the earliest value that v is known to be a copy of.
func (p *Package) Resolve(v ssa.Value) ssa.Value {
	switch v := v.(type) {
	case *ssa.ChangeType:
		return p.Resolve(v.X)
	case *ssa.UnOp:
		if stored := p.Assigned(v.X); stored != nil && v.Op == token.MUL {
			return p.Resolve(stored)
		}
	case *ssa.Alloc, *lift.Phi:
		if first := p.variable(v).first; first != nil {
			return first
		}
	}
	return v
}

// Assigned returns the one value that the variable at address holds wherever it is read, or nil.
func (p *Package) Assigned(address ssa.Value) ssa.Value {
	if _, ok := address.(*ssa.Alloc); ok {
		if store := p.variable(address).store; store != nil {
			return store.Val
		}
	}
	return nil
}

func (p *Package) soleStore(alloc *ssa.Alloc) (sole *ssa.Store) {
	for user := range Users(alloc) {
		if store, ok := user.(*ssa.Store); ok && store.Val != alloc && sole == nil {
			sole = store
		} else if !onlyReads(user, alloc) {
			return nil
		}
	}
	for user := range Users(alloc) {
		if sole == nil || user != sole && !p.Precedes(sole, user) {
			return nil
		}
	}
	return sole
}

// Precedes reports whether a runs before b on every way to b.
func (p *Package) Precedes(a, b ssa.Instruction) bool {
	if a.Block() != b.Block() {
		return a.Block().Dominates(b.Block())
	}
	return p.indexOf(a) <= p.indexOf(b)
}

// indexOf returns the position of instr in its block.
func (p *Package) indexOf(instr ssa.Instruction) int {
	const short = 64 // a search costs less than a map
	all := instr.Block().Instrs
	if len(all) <= short {
		return slices.Index(all, instr)
	}
	if _, known := p.indexes[instr]; !known {
		for i, other := range all {
			p.indexes[other] = i
		}
	}
	return p.indexes[instr]
}

// onlyReads reports whether nothing is ever written through the pointer that user gets as address.
func onlyReads(user ssa.Instruction, address ssa.Value) bool {
	switch user := user.(type) {
	case *ssa.UnOp:
		return true
	case *ssa.FieldAddr, *ssa.IndexAddr:
		return isOnlyRead(user.(ssa.Value))
	case *ssa.MakeClosure:
		literal := user.Fn.(*ssa.Function)
		return literal.Parent() != nil && isOnlyRead(literal.FreeVars[slices.Index(user.Bindings, address)])
	}
	return false
}

func isOnlyRead(address ssa.Value) bool {
	for user := range Users(address) {
		if !onlyReads(user, address) {
			return false
		}
	}
	return true
}

// firstCopy recognizes a variable of a three-clause loop that is captured. Each iteration
// has a copy of its own, and the phi is the current one. If only that is captured, and only
// to be read, the function never sees an old copy again, and can treat them all as one.
func firstCopy(v ssa.Value) *ssa.Alloc {
	phi, ok := v.(*lift.Phi)
	if !ok {
		for user := range Users(v) {
			if phi, ok = user.(*lift.Phi); ok {
				break
			}
		}
	}
	if !ok || !isOnlyAssigned(phi, nil) {
		return nil
	}
	copies, ok := lift.CopiesOf(phi)
	if !ok || !isOnlyAssigned(copies.First, phi) || !isOnlyAssigned(copies.Next, phi) || slices.ContainsFunc(*phi.Referrers(), copies.IsLate) {
		return nil
	}
	return copies.First
}

// isOnlyAssigned reports whether a variable is only loaded and stored, and then either flows
// into phi or, if that is nil, is read in other ways.
func isOnlyAssigned(address ssa.Value, phi *lift.Phi) bool {
	for user := range Users(address) {
		switch user := user.(type) {
		case *ssa.UnOp:
		case *ssa.Store:
			if user.Val == address {
				return false
			}
		default:
			if phi != nil && user != phi || phi == nil && !onlyReads(user, address) {
				return false
			}
		}
	}
	return true
}

// isPrivate reports whether root is a variable that is written only where the function can see it.
func (p *Package) isPrivate(root ssa.Value) bool {
	switch root.(type) {
	case *ssa.Alloc, *ssa.MakeSlice, *ssa.FreeVar:
	default:
		return false
	}
	known := p.variable(root)
	if !known.decided {
		if captured, ok := root.(*ssa.FreeVar); ok {
			known.private = p.isFinal(captured)
		} else {
			known.private = known.first != nil || p.isConfined(root)
		}
		known.decided = true
	}
	return known.private
}

// isFinal reports whether a captured variable is never written once it is captured.
func (p *Package) isFinal(captured *ssa.FreeVar) bool {
	literal := captured.Parent()
	for user := range Users(literal) {
		if closure, ok := user.(*ssa.MakeClosure); ok {
			outer := closure.Bindings[slices.Index(literal.FreeVars, captured)]
			if again, ok := outer.(*ssa.FreeVar); ok {
				return p.isFinal(again)
			}
			// An assignment in a loop may run again while the closure does.
			return p.Assigned(outer) != nil && p.variable(outer).store.Block() == outer.(*ssa.Alloc).Block()
		}
	}
	return false
}

func (p *Package) confinedOperands(f *ssa.Function) (confined []int) {
	if p.Recovers(f) {
		return nil
	}
	for i, parameter := range f.Params {
		if p.isConfined(parameter) {
			confined = append(confined, 1+i)
		}
	}
	for i, captured := range f.FreeVars {
		if p.isConfined(captured) {
			confined = append(confined, 1+len(f.Params)+i)
		}
	}
	return confined
}

// isConfined reports whether each write through the pointer or slice v is one whose place has v's root.
func (p *Package) isConfined(v ssa.Value) bool {
	for user := range Users(v) {
		if !p.confines(user, v) {
			return false
		}
	}
	return true
}

func (p *Package) confines(user ssa.Instruction, v ssa.Value) bool {
	switch user := user.(type) {
	case *ssa.UnOp, *ssa.BinOp, *ssa.Index:
		return true
	case *ssa.Store:
		return user.Val != v
	case *ssa.IndexAddr:
		return !MayFollow(user) && p.isConfined(user)
	case *ssa.FieldAddr, *ssa.Slice, *ssa.SliceToArrayPointer, *ssa.ChangeType:
		return p.isConfined(user.(ssa.Value))
	case *ssa.Call:
		return p.callConfines(user.Common(), v)
	case *ssa.MakeClosure:
		if onlyReads(user, v) {
			return true
		}
		for use := range Users(user) {
			site, ok := use.(*ssa.Call)
			if !ok || !p.OnlyCalls(site.Common(), user) || !p.callConfines(site.Common(), v) {
				return false
			}
		}
		return true
	}
	return false
}

// OnlyCalls reports whether a call does nothing with the function value v but call it, as its [Call] says.
func (p *Package) OnlyCalls(site *ssa.CallCommon, v ssa.Value) bool {
	call, args := p.Call(site), site.Args
	if call.Callback {
		args = args[:len(args)-1]
	}
	return call.Callee != nil && !slices.Contains(args, v)
}

func (p *Package) callConfines(site *ssa.CallCommon, v ssa.Value) bool {
	switch Builtin(site) {
	case "len", "cap", "copy", "clear":
		return true
	case "append":
		return site.Args[0] != v
	}
	call := p.Call(site)
	if call.Callee == nil || call.Callback && slices.Contains(site.Args, v) {
		return false
	}
	for i, operand := range call.Operands {
		if operand == v && !slices.Contains(call.Footprint.Confined, i+1) {
			return false
		}
	}
	return true
}
