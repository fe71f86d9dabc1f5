package shape

import (
	"go/types"
	"slices"
)

// IsParameter reports whether t is a type parameter.
func IsParameter(t types.Type) bool {
	_, ok := types.Unalias(t).(*types.TypeParam)
	return ok
}

// Terms returns the underlying types that t may have, or nothing if it may have any.
func Terms(t types.Type) []types.Type {
	if IsParameter(t) {
		return typeSet(t.Underlying())
	}
	return []types.Type{t.Underlying()}
}

// typeSet returns the underlying types that an element of a constraint admits, or nothing for all.
func typeSet(element types.Type) (set []types.Type) {
	switch element := element.Underlying().(type) {
	case *types.Union:
		for term := range element.Terms() {
			part := typeSet(term.Type())
			if len(part) == 0 {
				return nil
			}
			set = append(set, part...)
		}
		return set
	case *types.Interface:
		for embedded := range element.EmbeddedTypes() {
			switch part := typeSet(embedded); {
			case len(set) == 0:
				set = part
			case len(part) > 0:
				set = slices.DeleteFunc(set, func(t types.Type) bool {
					return !slices.ContainsFunc(part, func(u types.Type) bool { return types.Identical(t, u) })
				})
			}
		}
		return set
	default:
		return []types.Type{element}
	}
}

// Core returns the one underlying type that t can have, or nil.
func Core(t types.Type) types.Type {
	if !IsParameter(t) {
		return t.Underlying()
	}
	terms := Terms(t)
	if len(terms) == 0 || slices.ContainsFunc(terms, func(u types.Type) bool { return !types.Identical(u, terms[0]) }) {
		return nil
	}
	return terms[0]
}

// Is reports whether t is sure to be a basic type with one of the given properties.
func Is(t types.Type, info types.BasicInfo) bool {
	if !IsParameter(t) {
		basic, ok := t.Underlying().(*types.Basic)
		return ok && basic.Info()&info != 0
	}
	terms := Terms(t)
	return len(terms) > 0 && !slices.ContainsFunc(terms, func(u types.Type) bool { return !Is(u, info) })
}

// MayBe reports whether some instance of t is a basic type with one of the given properties.
func MayBe(t types.Type, info types.BasicInfo) bool {
	return slices.ContainsFunc(Terms(t), func(u types.Type) bool { return Is(u, info) })
}

// Pointee returns what the pointer type t points to, or nil if that is not one type.
func Pointee(t types.Type) types.Type {
	if pointer, ok := Core(t).(*types.Pointer); ok {
		return pointer.Elem()
	}
	return nil
}

// Array returns the array that t is or points to, or nil.
func Array(t types.Type) *types.Array {
	if pointee := Pointee(t); pointee != nil {
		t = pointee
	}
	array, _ := Core(t).(*types.Array)
	return array
}

// ArrayLengths returns the least and the greatest length among the arrays that t may be or
// point to, and whether it is sure to be or point to one.
func ArrayLengths(t types.Type) (least, most int64, always bool) {
	var lengths []int64
	always = true
	for _, term := range Terms(t) {
		variables := []types.Type{term}
		if pointer, ok := term.(*types.Pointer); ok {
			variables = Terms(pointer.Elem())
		}
		for _, variable := range variables {
			array, ok := variable.(*types.Array)
			if always = always && ok; ok {
				lengths = append(lengths, array.Len())
			}
		}
	}
	if len(lengths) == 0 {
		return 0, 0, false
	}
	return slices.Min(lengths), slices.Max(lengths), always
}

// MayBeArray reports whether some instance of t is an array, or a pointer to one.
func MayBeArray(t types.Type) bool {
	return slices.ContainsFunc(Terms(t), func(term types.Type) bool { return Array(term) != nil })
}

// Receiver returns the type that declares a method, or nil.
func Receiver(signature *types.Signature) *types.TypeName {
	if signature.Recv() == nil {
		return nil
	}
	t := signature.Recv().Type()
	if pointee := Pointee(t); pointee != nil {
		t = pointee
	}
	if named, ok := types.Unalias(t).(*types.Named); ok {
		return named.Obj()
	}
	return nil
}
