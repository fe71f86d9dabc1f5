package ir

import "slices"

// A Role is what a pass has found out about an instruction, beyond what the IR says.
type Role uint8

// The roles.
const (
	Borrowed  Role = 1 << iota // it is code of a library
	Unchecked                  // the language or the library answers for it, so it has no checks
	Panics                     // a call that does nothing else
	MayPanic                   // a call whose panics are not in sight
	Header                     // an access of the private words of a container
	Apart                      // an access that touches no such word
)

// Has reports whether r holds any of s.
func (r Role) Has(s Role) bool { return r&s != 0 }

// IntType returns a type of integers of whole bytes, or of one bit. Like the next two, it is not identical with any of a module.
func IntType(bits int) *Type { return sized(&Type{Kind: Int, Bits: bits}, int64(bits+7)/8) }

// PointerType returns a type of pointers.
func PointerType(bits int) *Type { return sized(&Type{Kind: Pointer, Bits: bits}, int64(bits)/8) }

// BytesType returns a type of arrays of n bytes.
func BytesType(n int64) *Type { return sized(&Type{Kind: Array, Len: n, Elem: IntType(8)}, n) }

func sized(t *Type, size int64) *Type {
	t.Size, t.align, t.defined = size, 1, true
	t.findLeaves()
	return t
}

// Declare returns a function without a body, which is not part of m.
func (m *Module) Declare(name string, result *Type) *Global {
	g := &Global{Name: name, Type: &Type{Kind: Function, Elem: result}, Module: m}
	g.Func, g.Definition, g.address = &Func{Global: g}, g, Value{Op: OpGlobal, ID: -1, Type: PointerType(m.Layout.PointerBits()), Global: g}
	return g
}

// Rebuild brings the order of the blocks, their predecessors, the dominators and the IDs up to date
// after an edit. Phis lose the operands of edges that are gone.
func (f *Func) Rebuild() {
	for _, b := range f.Blocks {
		b.Preds = nil
	}
	f.order()
	f.findDominators()
	f.NumValues = len(f.Params)
	for _, b := range f.Blocks {
		for _, v := range b.Instrs {
			v.ID, v.Block = int32(f.NumValues), b
			f.NumValues++
			for i := len(v.Blocks) - 1; v.Op == OpPhi && i >= 0; i-- {
				if !slices.Contains(b.Preds, v.Blocks[i]) {
					v.Args, v.Blocks = slices.Delete(v.Args, i, i+1), slices.Delete(v.Blocks, i, i+1)
				}
			}
		}
	}
}

// Place returns the pointer that v lies a constant number of bytes after, and that number.
func (v *Value) Place() (base *Value, offset int64) {
	for ; v.Op == OpGEP || v.Op == OpBitCast; v = v.Args[0] {
		if v.Op == OpGEP {
			step, constant := ConstantOffset(v)
			if !constant {
				break
			}
			offset += step
		}
	}
	return v, offset
}

// Address returns where a load or a store accesses memory, and the type that it accesses. It is nil for anything else.
func (v *Value) Address() (*Value, *Type) {
	switch v.Op {
	case OpLoad:
		return v.Args[0], v.Type
	case OpStore:
		return v.Args[1], v.Args[0].Type
	}
	return nil, nil
}

// Called returns the function that v certainly calls, or nil.
func (v *Value) Called() *Func {
	if v.Op != OpCall {
		return nil
	}
	if g := v.Callee().Target(); g != nil {
		return g.Func
	}
	return nil
}
