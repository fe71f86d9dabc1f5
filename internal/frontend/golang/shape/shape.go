// Package shape says which integers stand for a Go value.
//
// An integer or a Boolean is itself, a string is its length, a slice is its length
// and capacity, a reference is whether it is not nil, and a struct is its fields.
// Floating-point numbers and the contents of arrays are nothing.
package shape

import (
	"go/types"
	"hash/fnv"
	"slices"
	"strconv"

	"github.com/pincer/pincer/internal/cfg"
)

const (
	// maxLeaves bounds the integers kept of one struct value. Later fields are not known.
	maxLeaves = 16
	// addressBits bounds the size of an object: no 64-bit processor has more for a process.
	addressBits = 56
)

// A Part is one of the integers that stand for a value that is not a struct.
type Part uint8

// The parts.
const (
	Scalar   Part = iota // an integer or a Boolean
	Length               // of a string, slice or map
	Capacity             // of a slice
	Present              // a pointer, interface, function, map or channel is not nil
)

// A Class groups the types whose variables one pointer could point to.
type Class uint8

// The classes besides those of the basic types, which are their [types.BasicKind].
const (
	// Any is the class of a type parameter, which may stand for a whole struct.
	Any Class = iota + 64
	Slice
	Reference
	// MapLength is the class of the number of entries in a map.
	MapLength
	// Character is the class of a byte of a string, which nothing writes.
	Character
)

// A Field is a step into a struct.
type Field struct {
	Name string
	// Key is the same for two fields if a pointer conversion could make them one.
	Key string
}

// A Leaf is one integer of a value.
type Leaf struct {
	Path  []Field
	Part  Part
	Type  cfg.Type
	Class Class
}

// Name returns the Go expression for the leaf of the value with the given name.
func (l Leaf) Name(value string) string {
	for _, field := range l.Path {
		value += "." + field.Name
	}
	return l.Part.Of(value)
}

// Of returns the Go expression for this part of the value with the given name.
func (p Part) Of(value string) string {
	switch p {
	case Length:
		return "len(" + value + ")"
	case Capacity:
		return "cap(" + value + ")"
	}
	return value
}

// Find returns the index of the leaf with this path and part, or -1.
func Find(leaves []Leaf, path []Field, part Part) int {
	return slices.IndexFunc(leaves, func(l Leaf) bool { return l.Part == part && slices.Equal(l.Path, path) })
}

// A Layout finds the shapes of types on one target. It is not safe for concurrent use.
type Layout struct {
	sizes  types.Sizes
	leaves map[types.Type][]Leaf
	fields map[*types.Struct][]Field
}

// NewLayout returns the layout of a target.
func NewLayout(sizes types.Sizes) *Layout {
	return &Layout{sizes, map[types.Type][]Leaf{}, map[*types.Struct][]Field{}}
}

// Int returns the type of int.
func (l *Layout) Int() cfg.Type { return l.basic(types.Typ[types.Int]) }

func (l *Layout) basic(t *types.Basic) cfg.Type {
	t = types.Default(t).(*types.Basic)
	if t.Info()&types.IsBoolean != 0 {
		return cfg.Bool()
	}
	return cfg.Type{Width: int32(8 * l.sizes.Sizeof(t)), Signed: t.Info()&types.IsUnsigned == 0}
}

// Integer returns the types that hold all and only certain values of t, which differ if t
// is a type parameter. It reports whether t is sure to be an integer.
func (l *Layout) Integer(t types.Type) (hull, common cfg.Type, ok bool) {
	var most, least int32
	anySigned, allSigned := false, true
	for i, term := range Terms(t) {
		if !Is(term, types.IsInteger) {
			return hull, common, false
		}
		typ := l.basic(term.(*types.Basic))
		magnitude := typ.Width - signBit(typ.Signed)
		if i == 0 {
			least = magnitude
		}
		most, least = max(most, magnitude), min(least, magnitude)
		anySigned, allSigned = anySigned || typ.Signed, allSigned && typ.Signed
	}
	hull = cfg.Type{Width: most + signBit(anySigned), Signed: anySigned}
	return hull, cfg.Type{Width: least + signBit(allSigned), Signed: allSigned}, most > 0
}

func signBit(signed bool) int32 {
	if signed {
		return 1
	}
	return 0
}

// Length returns the type of any length.
func (l *Layout) Length() cfg.Type { return cfg.Unsigned(int(l.Int().Width) - 1) }

// Count returns the type of a number of things that take up memory.
func (l *Layout) Count() cfg.Type { return cfg.Unsigned(min(int(l.Length().Width), addressBits)) }

func (l *Layout) lengthOf(element types.Type) cfg.Type {
	if takesMemory(element) {
		return l.Count()
	}
	return l.Length()
}

func takesMemory(t types.Type) bool {
	terms := Terms(t)
	return len(terms) > 0 && !slices.ContainsFunc(terms, func(term types.Type) bool {
		switch term := term.(type) {
		case *types.Array:
			return term.Len() == 0 || IsParameter(t) || !takesMemory(term.Elem())
		case *types.Struct:
			// The fields of a constraint's term may mention the parameter itself.
			return IsParameter(t) || !slices.ContainsFunc(slices.Collect(term.Fields()), func(f *types.Var) bool {
				return takesMemory(f.Type())
			})
		}
		return false
	})
}

// Leaves returns the integers that stand for a value of type t. A tuple has those of its members.
func (l *Layout) Leaves(t types.Type) []Leaf {
	leaves, ok := l.leaves[t]
	if !ok {
		l.leaves[t] = nil
		leaves = l.findLeaves(t)
		l.leaves[t] = leaves
	}
	return leaves
}

func (l *Layout) findLeaves(t types.Type) (leaves []Leaf) {
	class := ClassOf(t)
	if hull, _, ok := l.Integer(t); ok {
		return []Leaf{{nil, Scalar, hull, class}}
	}
	switch core := Core(t).(type) {
	case nil:
		if terms := Terms(t); len(terms) > 0 && !slices.ContainsFunc(terms, isNoSequence) {
			return []Leaf{{nil, Length, l.longest(terms), class}}
		}
	case *types.Basic:
		switch {
		case Is(core, types.IsBoolean):
			return []Leaf{{nil, Scalar, cfg.Bool(), class}}
		case Is(core, types.IsString):
			return []Leaf{{nil, Length, l.Count(), class}}
		}
	case *types.Slice:
		length := l.lengthOf(core.Elem())
		return []Leaf{{nil, Length, length, class}, {nil, Capacity, length, class}}
	case *types.Pointer, *types.Interface, *types.Signature, *types.Map, *types.Chan:
		return []Leaf{{nil, Present, cfg.Bool(), class}}
	case *types.Struct:
		return l.structLeaves(core)
	case *types.Tuple:
		for member := range core.Variables() {
			leaves = append(leaves, l.Leaves(member.Type())...)
		}
	}
	return leaves
}

// longest returns the type of the lengths of strings and slices of all the given types.
func (l *Layout) longest(sequences []types.Type) cfg.Type {
	for _, t := range sequences {
		if slice, ok := t.(*types.Slice); ok && !takesMemory(slice.Elem()) {
			return l.Length()
		}
	}
	return l.Count()
}

func isNoSequence(t types.Type) bool {
	_, isSlice := t.(*types.Slice)
	return !isSlice && !Is(t, types.IsString)
}

func (l *Layout) structLeaves(t *types.Struct) (leaves []Leaf) {
	for i, field := range l.Fields(t) {
		inner := l.Leaves(t.Field(i).Type())
		if field.Name == "_" || len(leaves)+len(inner) > maxLeaves {
			continue
		}
		for _, leaf := range inner {
			leaf.Path = append([]Field{field}, leaf.Path...)
			leaves = append(leaves, leaf)
		}
	}
	return leaves
}

// Fields returns the steps into t. Structs convert to one another only if all their
// field names agree, so the keys hold a hash of those; a collision merely adds aliases.
func (l *Layout) Fields(t *types.Struct) []Field {
	fields, ok := l.fields[t]
	if ok {
		return fields
	}
	h := fnv.New32a()
	for field := range t.Fields() {
		h.Write([]byte(field.Id() + ";"))
	}
	suffix := "@" + strconv.FormatUint(uint64(h.Sum32()), 36)
	for field := range t.Fields() {
		fields = append(fields, Field{field.Name(), field.Name() + suffix})
	}
	l.fields[t] = fields
	return fields
}

// ClassOf returns the class of a type that is neither a struct nor an array.
func ClassOf(t types.Type) Class {
	switch core := Core(t).(type) {
	case nil, *types.Struct, *types.Array:
		return Any
	case *types.Basic:
		return Class(core.Kind())
	case *types.Slice:
		return Slice
	}
	return Reference
}
