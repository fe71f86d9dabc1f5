package shape

import (
	"go/types"
	"slices"
)

// maxKinds bounds the kinds that are told apart within one variable.
const maxKinds = 32

// A Class groups the types whose variables one pointer could point to. That of a basic type is its name.
type Class string

// The other classes.
const (
	Any       Class = "" // of a type parameter, a struct or an array
	Slice     Class = "slice"
	Reference Class = "reference"
)

// ClassOf returns the class of t.
func ClassOf(t types.Type) Class {
	switch core := Core(t).(type) {
	case nil, *types.Struct, *types.Array:
		return Any
	case *types.Basic:
		return Class(types.Typ[types.Default(core).(*types.Basic).Kind()].Name())
	case *types.Slice:
		return Slice
	}
	return Reference
}

// Element is the step into an array, as a field's key is that into a struct.
const Element = "[]"

// A Kind is a set of variables that are neither structs nor arrays. Without package unsafe, a variable is reached
// only by the fields and elements that enclose it, so two kinds have none in common unless class and step agree.
type Kind struct {
	Class Class
	// Step is the last one to the variable, or empty if it is the whole of what is accessed.
	Step string
	// Compound is set if it may be a struct or an array after all, and so hold any kind.
	Compound bool
}

// Kind returns that of the variable which the leaf is part of.
func (l Leaf) Kind() Kind {
	k := Kind{Class: ClassOf(l.Of)}
	if len(l.Path) > 0 {
		k.Step = l.Path[len(l.Path)-1].Key
	}
	if k.Class == Any {
		terms := Terms(l.Of)
		k.Compound = len(terms) == 0 || slices.ContainsFunc(terms, func(t types.Type) bool { return ClassOf(t) == Any })
	}
	return k
}

// Kinds returns those of the variables within one of type t.
func (l *Layout) Kinds(t types.Type) []Kind {
	f := l.form(t)
	if f.kinds != nil || f.size == 0 {
		return f.kinds
	}
	f.kinds = []Kind{{Compound: true}} // for a constraint that mentions its own parameter
	var kinds []Kind
	add := func(step string, inner types.Type) {
		for _, k := range l.Kinds(inner) {
			if k.Step == "" {
				k.Step = step
			}
			if !slices.Contains(kinds, k) {
				kinds = append(kinds, k)
			}
		}
	}
	switch core := Core(t).(type) {
	case *types.Struct:
		for i, field := range l.Fields(core) {
			add(field.Key, core.Field(i).Type())
		}
	case *types.Array:
		add(Element, core.Elem())
	default:
		kinds = []Kind{Leaf{Of: t}.Kind()}
	}
	if len(kinds) <= maxKinds {
		f.kinds = kinds
	}
	return f.kinds
}
