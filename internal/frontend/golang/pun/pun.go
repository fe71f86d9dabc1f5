// Package pun finds the pointers of a function that may lead to memory of another type.
//
// Such a pointer is converted from an unsafe.Pointer. The function may do that itself, or get it
// from a call or out of an interface, where it cannot tell how the pointer was made.
package pun

import (
	"go/types"
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/pincer/pincer/internal/frontend/golang/shape"
)

// A Set has the values of a function and its literals that may be or hold such a pointer.
type Set struct {
	values map[ssa.Value]bool
	// leaked has the types of those that were put where another value could get them from.
	leaked    []types.Type
	returning map[*ssa.Function]bool
}

// Has reports whether v is in the set.
func (s *Set) Has(v ssa.Value) bool { return s.values[v] }

// Leaks reports whether a value of the set may be in memory.
func (s *Set) Leaks() bool { return len(s.leaked) > 0 }

// Returns reports whether a result of f, the function or one of its literals, may lead to a value of the set.
func (s *Set) Returns(f *ssa.Function) bool {
	return s.returning[f] || s.Leaks() && holdsPointer(f.Signature.Results())
}

// Find returns the set of a function that is not a literal. returnsPun tells the calls of
// other such functions whose results belong to it.
func Find(f *ssa.Function, returnsPun func(*ssa.CallCommon) bool) *Set {
	s := &Set{}
	for known := -1; known < len(s.leaked)+len(s.returning); {
		known = len(s.leaked) + len(s.returning)
		s.search(f, returnsPun)
	}
	return s
}

func (s *Set) search(f *ssa.Function, returnsPun func(*ssa.CallCommon) bool) {
	for _, literal := range f.AnonFuncs {
		s.search(literal, returnsPun)
	}
	for _, block := range f.Blocks {
		for _, instr := range block.Instrs {
			if v, ok := instr.(ssa.Value); ok && s.isSource(v, returnsPun) {
				s.add(v)
			}
		}
	}
}

func (s *Set) isSource(v ssa.Value, returnsPun func(*ssa.CallCommon) bool) bool {
	switch v := v.(type) {
	case *ssa.Convert:
		return mayBeUnsafePointer(v.X.Type())
	case *ssa.MultiConvert:
		return mayBeUnsafePointer(v.X.Type())
	case *ssa.TypeAssert:
		return true
	case *ssa.Call:
		if builtin, ok := v.Call.Value.(*ssa.Builtin); ok {
			return builtin.Name() == "Slice"
		}
		return returnsPun(v.Common()) || s.returning[v.Call.StaticCallee()] || s.mayHaveLeaked(v.Type())
	case *ssa.UnOp, *ssa.Lookup, *ssa.Next, *ssa.Select:
		return s.mayHaveLeaked(v.Type())
	}
	return false
}

func mayBeUnsafePointer(t types.Type) bool {
	return slices.ContainsFunc(shape.Terms(t), func(term types.Type) bool { return term == types.Typ[types.UnsafePointer] })
}

func (s *Set) add(v ssa.Value) {
	if s.values[v] || !holdsPointer(v.Type()) {
		return
	}
	if s.values == nil {
		s.values, s.returning = map[ssa.Value]bool{}, map[*ssa.Function]bool{}
	}
	s.values[v] = true
	for _, user := range *v.Referrers() {
		if hands(user, v) {
			s.leak(v.Type())
		}
		switch user := user.(type) {
		case *ssa.Return:
			s.returning[user.Parent()] = true
		case *ssa.Range:
			for _, next := range *user.Referrers() {
				if next, ok := next.(*ssa.Next); ok {
					s.add(next)
				}
			}
		case ssa.Value:
			s.add(user)
		}
	}
}

// hands reports whether user puts v into memory. A callee that does so uses the pointer, which it may not.
func hands(user ssa.Instruction, v ssa.Value) bool {
	switch user := user.(type) {
	case *ssa.Store:
		return user.Val == v
	case *ssa.MapUpdate:
		return user.Map != v
	case *ssa.Send:
		return user.X == v
	case *ssa.Select:
		return slices.ContainsFunc(user.States, func(state *ssa.SelectState) bool { return state.Send == v })
	case *ssa.Call:
		builtin, ok := user.Call.Value.(*ssa.Builtin)
		slice, isSlice := shape.Core(v.Type()).(*types.Slice)
		return ok && (builtin.Name() == "append" || builtin.Name() == "copy") && isSlice && holdsPointer(slice.Elem())
	}
	return false
}

func (s *Set) leak(t types.Type) {
	anyPointer(t, func(pointer types.Type) bool {
		if !s.mayHaveLeaked(pointer) {
			s.leaked = append(s.leaked, pointer)
			if slice, ok := pointer.(*types.Slice); ok {
				s.leak(slice.Elem()) // its elements may have been copied
			}
		}
		return false
	})
}

func (s *Set) mayHaveLeaked(t types.Type) bool {
	return s.Leaks() && anyPointer(t, func(pointer types.Type) bool {
		return slices.ContainsFunc(s.leaked, func(other types.Type) bool { return shape.IsParameter(other) || types.ConvertibleTo(other, pointer) }) ||
			shape.IsParameter(pointer)
	})
}

// holdsPointer does not count interfaces and functions: whatever comes out of those is in doubt anyway.
func holdsPointer(t types.Type) bool { return anyPointer(t, func(types.Type) bool { return true }) }

// anyPointer reports whether a value of type t has a part that leads to other memory, and that satisfies wanted.
func anyPointer(t types.Type, wanted func(types.Type) bool) bool {
	if shape.IsParameter(t) {
		return !shape.Is(t, types.IsConstType) && wanted(t)
	}
	within := func(v *types.Var) bool { return anyPointer(v.Type(), wanted) }
	switch t := t.Underlying().(type) {
	case *types.Pointer, *types.Slice, *types.Map, *types.Chan:
		return wanted(t)
	case *types.Array:
		return anyPointer(t.Elem(), wanted)
	case *types.Struct:
		return slices.ContainsFunc(slices.Collect(t.Fields()), within)
	case *types.Tuple:
		return slices.ContainsFunc(slices.Collect(t.Variables()), within)
	}
	return false
}
