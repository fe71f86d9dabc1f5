package golang

import (
	"go/types"

	"golang.org/x/tools/go/ssa"

	"github.com/pincer/pincer/internal/cfg"
	"github.com/pincer/pincer/internal/frontend/golang/memory"
	"github.com/pincer/pincer/internal/frontend/golang/shape"
)

// A localArray is an array of integers that is reached only by its own name. Its elements
// are modelled for any index, where a cell knows only one index expression.
type localArray struct {
	element cfg.Type
	length  int64
	// initial is the store that copies a literal, which was built in place, into its variable.
	initial *ssa.Store
	cells   *cfg.Array
}

// findArrays maps the addresses and slices of local arrays to them.
func (l *function) findArrays() map[ssa.Value]*localArray {
	arrays := map[ssa.Value]*localArray{}
	for instr := range memory.Instructions(l.f) {
		alloc, ok := instr.(*ssa.Alloc)
		if !ok || shape.IsParameter(shape.Pointee(alloc.Type())) {
			continue
		}
		t, ok := shape.Pointee(alloc.Type()).Underlying().(*types.Array)
		if !ok || !shape.Is(t.Elem(), types.IsInteger|types.IsBoolean) || shape.IsParameter(t.Elem()) || !allUsers(alloc, staysInArray) {
			continue
		}
		array := &localArray{element: l.layout.Leaves(t.Elem())[0].Type, length: t.Len()}
		if store := l.initializes(alloc); store != nil && arrays[store.Addr] != nil {
			array = arrays[store.Addr]
			array.initial = store
		}
		arrays[alloc] = array
		for user := range memory.Users(alloc) {
			if slice, ok := user.(*ssa.Slice); ok {
				arrays[slice] = array
			}
		}
	}
	return arrays
}

func staysInArray(user ssa.Instruction, array ssa.Value) bool {
	switch user := user.(type) {
	case *ssa.IndexAddr, *ssa.UnOp, *ssa.Store:
		return !leaks(user, array)
	case *ssa.Slice:
		_, whole := array.(*ssa.Alloc)
		return whole && user.Low == nil && allUsers(user, staysInArray)
	case *ssa.Call:
		return memory.Builtin(user.Common()) == "len" || memory.Builtin(user.Common()) == "cap"
	}
	return false
}

// initializes returns the store that copies a literal into a variable which was declared
// just before it, and which nothing has used yet; or nil.
func (l *function) initializes(literal *ssa.Alloc) *ssa.Store {
	if literal.Comment != "complit" || literal.Heap {
		return nil
	}
	for user := range memory.Users(literal) {
		load, ok := user.(*ssa.UnOp)
		if !ok {
			continue
		}
		for copier := range memory.Users(load) {
			store, ok := copier.(*ssa.Store)
			isCopier := func(other ssa.Instruction, _ ssa.Value) bool { return other == copier }
			if ok && allUsers(load, isCopier) && l.isFirstUse(store, store.Addr) && store.Block() == literal.Block() {
				return store
			}
		}
	}
	return nil
}

// isFirstUse reports whether user comes first after the declaration of a variable, in the same block.
func (l *function) isFirstUse(user ssa.Instruction, variable ssa.Value) bool {
	alloc, ok := variable.(*ssa.Alloc)
	return ok && alloc.Block() == user.Block() && allUsers(alloc, func(other ssa.Instruction, _ ssa.Value) bool {
		return other == user || other.Block() != user.Block() || l.memory.Precedes(user, other)
	})
}

// elementOf returns the local array that address points into, and the index; or nil.
func (l *function) elementOf(address ssa.Value) (*localArray, ssa.Value) {
	if element, ok := address.(*ssa.IndexAddr); ok {
		return l.arrays[element.X], element.Index
	}
	return nil, nil
}

// snapshotOf returns the local array that v is a copy of, if that is never written once it is copied; or nil.
func (l *function) snapshotOf(v ssa.Value) *localArray {
	load, ok := v.(*ssa.UnOp)
	if !ok || l.arrays[load.X] == nil {
		return nil
	}
	var settled func(ssa.Instruction, ssa.Value) bool
	settled = func(user ssa.Instruction, _ ssa.Value) bool {
		switch user := user.(type) {
		case *ssa.Store:
			return l.memory.Precedes(user, load)
		case *ssa.IndexAddr, *ssa.Slice:
			return allUsers(user.(ssa.Value), settled)
		}
		return true
	}
	if !allUsers(load.X, settled) {
		return nil
	}
	return l.arrays[load.X]
}

func (l *function) cellsOf(array *localArray) *cfg.Array {
	if array.cells == nil {
		array.cells = l.b.NewArray(array.element, array.length)
	}
	return array.cells
}

func (l *function) clearArray(array *localArray) { l.cellsOf(array).Fill(l.b.Int(array.element, 0)) }

// storeArray assigns a whole array.
func (l *function) storeArray(array *localArray, store *ssa.Store) {
	if _, zero := store.Val.(*ssa.Const); zero {
		l.clearArray(array)
	} else if store != array.initial {
		l.cellsOf(array).Clobber("the contents of an array")
	}
}
