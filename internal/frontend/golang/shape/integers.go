package shape

import (
	"go/types"
	"slices"

	"github.com/pincer/pincer/internal/cfg"
)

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

// longest returns the type of the lengths of strings and slices of all the given types.
func (l *Layout) longest(sequences []types.Type) cfg.Type {
	for _, t := range sequences {
		if slice, ok := t.(*types.Slice); ok && !takesMemory(slice.Elem()) {
			return l.Length()
		}
	}
	return l.Count()
}
