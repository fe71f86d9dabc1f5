package code

import (
	"slices"

	"golang.org/x/tools/go/ssa"
)

// OnlyReads reports whether nothing is ever written through the pointer that user gets as address.
func OnlyReads(user ssa.Instruction, address ssa.Value) bool {
	switch user := user.(type) {
	case *ssa.UnOp:
		return true
	case *ssa.FieldAddr, *ssa.IndexAddr:
		return AllUsers(user.(ssa.Value), OnlyReads)
	case *ssa.MakeClosure:
		literal := user.Fn.(*ssa.Function)
		return literal.Parent() != nil && AllUsers(literal.FreeVars[slices.Index(user.Bindings, address)], OnlyReads)
	}
	return false
}

// Final returns the one value that a variable ever holds where it is read or captured, or nil.
func Final(variable *ssa.Alloc) ssa.Value {
	var sole *ssa.Store
	for user := range Users(variable) {
		if store, ok := user.(*ssa.Store); ok && store.Val != variable && sole == nil {
			sole = store
		} else if sole == nil || !OnlyReads(user, variable) {
			return nil
		}
	}
	// Users are listed block by block, so the store comes first of those in its own. In another
	// block than the variable's, it might run again while a closure does.
	if sole == nil || sole.Block() != variable.Block() {
		return nil
	}
	return sole.Val
}

// Binding returns the variable of the enclosing function that a literal's captured variable is, or nil.
func Binding(captured *ssa.FreeVar) ssa.Value {
	literal := captured.Parent()
	for user := range Users(literal) {
		if closure, ok := user.(*ssa.MakeClosure); ok {
			return closure.Bindings[slices.Index(literal.FreeVars, captured)]
		}
	}
	return nil
}
