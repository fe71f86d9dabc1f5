// Package subscripts finds the array subscripts that the source wrote on the way to an address. Only
// before optimization do the types in a getelementptr tell them.
package subscripts

import (
	"github.com/pincer/pincer/internal/frontend/llvm/ir"
)

// A Subscript is an index into an array of known length.
type Subscript struct {
	// Index is the index, plus Further if that is set, as in *(a + i).
	Index, Further Operand
	// Length is the array's length, unless that is the value Varying.
	Length  int64
	Varying Operand
	// Flexible is set if programs may go past the end on purpose, as with a struct's last member.
	Flexible bool
}

// An Operand is one of an instruction's arguments, or absent.
type Operand struct {
	Of *ir.Value
	At int
}

// Value returns the argument, or nil.
func (o Operand) Value() *ir.Value {
	if o.Of == nil {
		return nil
	}
	return o.Of.Args[o.At]
}

// Find returns the subscripts on the way to an access of size bytes, innermost array first.
func Find(address *ir.Value, size int64) (found []Subscript) {
	var further Operand // of pointer arithmetic on address
	for address = uncast(address); address.Op == ir.OpGEP && address.Type.Kind == ir.Pointer && len(address.Args) > 1; {
		gep, base := address, uncast(address.Args[0])
		if t := member(gep); t == nil || t.Size < size {
			break // the access is not of the type that was indexed
		}
		found = appendIndexes(found, gep, further)
		further = Operand{}
		switch length := rowLength(base); {
		case length.Of != nil && len(gep.Args) == 2 && base.Elem == gep.Elem && !same(length.Value(), rowLength(gep).Value()):
			found = append(found, Subscript{Index: Operand{gep, 1}, Varying: length})
		case isZero(gep.Args[1]):
		case len(gep.Args) == 2 && isDecayedMember(base) && member(base) == gep.Elem:
			further = Operand{gep, 1}
		default:
			return found
		}
		address, size = base, gep.Elem.Size
	}
	return found
}

func uncast(v *ir.Value) *ir.Value {
	for v.Op == ir.OpBitCast {
		v = v.Args[0]
	}
	return v
}

func isZero(v *ir.Value) bool { return v.Op == ir.OpInt && v.Int == 0 && v.Text == "" }

func appendIndexes(found []Subscript, gep *ir.Value, further Operand) []Subscript {
	t, last := gep.Elem, false
	for at := 2; at < len(gep.Args) && t != nil; at++ {
		index := gep.Args[at]
		if t.Kind == ir.Struct {
			last = isLast(t, index.Int)
			t, _ = t.Member(index.Int)
			continue
		}
		if at == 2 {
			last = isTrailing(gep)
		}
		// A last member of length one is how older programs spell a flexible array.
		if t.Kind == ir.Array && t.Size >= 0 && (t.Len > 1 || t.Len == 1 && !last) {
			s := Subscript{Index: Operand{gep, at}, Length: t.Len, Flexible: last}
			if at == len(gep.Args)-1 {
				s.Further = further
			}
			found = append(found, s)
		}
		t, last = t.Elem, false
	}
	return found
}

// member returns the type that a getelementptr points to, or nil.
func member(gep *ir.Value) *ir.Type {
	t := gep.Elem
	for _, index := range gep.Args[min(2, len(gep.Args)):] {
		if t.Kind == ir.Struct {
			t, _ = t.Member(index.Int)
		} else {
			t = t.Elem
		}
		if t == nil {
			break
		}
	}
	return t
}

// isLast reports whether field i is a struct's last member. Padding, spelled as bytes, may follow it.
func isLast(t *ir.Type, i int64) bool {
	rest := t.Fields[min(max(0, int(i)+1), len(t.Fields)):]
	return len(rest) == 0 || len(rest) == 1 && rest[0].Kind == ir.Array && rest[0].Elem.Bits == 8 && rest[0].Len < 8
}

// isTrailing reports whether the array that gep indexes may be the last member of a struct or union.
func isTrailing(gep *ir.Value) bool {
	array, outer := gep.Elem, gep.Args[0]
	switch {
	case outer.Op == ir.OpAlloca:
		return outer.Elem != array
	case outer.Op == ir.OpGlobal:
		return startsWithLast(outer.Global.Type, array)
	case outer.Op != ir.OpGEP:
		return true
	case member(outer) != array:
		return !outer.IsConstant() || member(outer) == nil || startsWithLast(member(outer), array)
	}
	holder := *outer
	holder.Args = outer.Args[:len(outer.Args)-1]
	t := member(&holder)
	return len(outer.Args) > 2 && t.Kind == ir.Struct && isLast(t, outer.Args[len(outer.Args)-1].Int)
}

// startsWithLast reports whether an array at the very start of a t may be a last member. Constant
// addresses leave out the steps to first members.
func startsWithLast(t, array *ir.Type) bool {
	last := false
	for t != array {
		first, _ := t.Member(0)
		if first == nil {
			return true
		}
		t, last = first, t.Kind == ir.Struct && isLast(t, 0)
	}
	return last
}

// isDecayedMember reports whether v is the start of an array that is a member of a struct. The
// start of a row is not, since programs walk through all rows from there.
func isDecayedMember(v *ir.Value) bool {
	if v.Op != ir.OpGEP || len(v.Args) != 3 || v.Elem.Kind != ir.Array || !isZero(v.Args[1]) || !isZero(v.Args[2]) {
		return false
	}
	outer := v.Args[0]
	return outer.Op == ir.OpGEP && outer.Elem.Kind == ir.Struct
}

// rowLength returns the number of elements in a row of variable length, if v steps from row to row.
// Clang then multiplies the index by a length that it has worked out before.
func rowLength(v *ir.Value) Operand {
	if v.Op != ir.OpGEP || v.IsConstant() || len(v.Args) != 2 {
		return Operand{}
	}
	product := v.Args[1]
	if product.Op != ir.OpMul || product.IsConstant() || product.Args[1].IsConstant() {
		return Operand{}
	}
	// The source's own factor would be computed just before the product, and never with nuw.
	length := product.Args[1]
	if length.Block == product.Block && length.ID == product.ID-1 && (length.Op != ir.OpMul || length.Flags&ir.NUW == 0) {
		return Operand{}
	}
	return Operand{product, 1}
}

// same reports whether two lengths, which may be nil, are the same product of dimensions.
func same(x, y *ir.Value) bool {
	if x == y || x == nil || y == nil || x.Op != ir.OpMul || y.Op != ir.OpMul {
		return x == y
	}
	return same(x.Args[0], y.Args[0]) && same(x.Args[1], y.Args[1])
}
