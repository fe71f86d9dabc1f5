package shape

import (
	"go/types"
	"slices"
)

// IsGeneric reports whether t mentions a type parameter.
func (l *Layout) IsGeneric(t types.Type) bool {
	generic, ok := l.generic[t]
	if !ok {
		generic = mentionsParameter(t, nil)
		l.generic[t] = generic
	}
	return generic
}

func mentionsParameter(t types.Type, open []*types.Named) bool {
	var inner []types.Type
	switch t := types.Unalias(t).(type) {
	case *types.TypeParam:
		return true
	case *types.Named:
		inner = slices.Collect(t.TypeArgs().Types())
		if t.TypeParams().Len() > len(inner) {
			return true
		}
		// A type that is declared in a generic function may use that function's parameters.
		if name := t.Obj(); name.Pkg() != nil && name.Parent() != name.Pkg().Scope() && !slices.Contains(open, t) {
			inner, open = append(inner, t.Underlying()), append(open, t)
		}
	case *types.Interface:
		for method := range t.Methods() {
			inner = append(inner, method.Type())
		}
	default:
		inner = Components(t)
	}
	return slices.ContainsFunc(inner, func(u types.Type) bool { return mentionsParameter(u, open) })
}

// Components returns the types that an unnamed type is made of.
func Components(t types.Type) (inner []types.Type) {
	switch t := t.(type) {
	case *types.Map:
		return []types.Type{t.Key(), t.Elem()}
	case interface{ Elem() types.Type }:
		return []types.Type{t.Elem()}
	case *types.Signature:
		return []types.Type{t.Params(), t.Results()}
	case *types.Struct:
		for field := range t.Fields() {
			inner = append(inner, field.Type())
		}
	case *types.Tuple:
		for member := range t.Variables() {
			inner = append(inner, member.Type())
		}
	}
	return inner
}

// Agree is given two types that one value has, such as a generic type and its instance. It reports
// whether they have the same leaves, and the same layout in all the memory that those lead to.
func (l *Layout) Agree(t, u types.Type) bool { return l.agree(t, u, map[[2]types.Type]bool{}) }

func (l *Layout) agree(t, u types.Type, assumed map[[2]types.Type]bool) bool {
	if t == u || !l.IsGeneric(t) && !l.IsGeneric(u) || assumed[[2]types.Type{t, u}] {
		return true
	}
	assumed[[2]types.Type{t, u}] = true
	if a, b := Core(t), Core(u); a != nil && b != nil {
		return slices.EqualFunc(Components(a), Components(b), func(x, y types.Type) bool { return l.agree(x, y, assumed) })
	} else if a != nil || b != nil {
		return false
	}
	return slices.EqualFunc(l.Leaves(t), l.Leaves(u), func(x, y Leaf) bool { return x.Part == y.Part && x.Type == y.Type })
}
