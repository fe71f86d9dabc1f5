package memory

import (
	"go/types"
	"slices"
	"strings"

	"golang.org/x/tools/go/ssa"

	"github.com/pincer/pincer/internal/frontend/golang/shape"
)

// Steps are written one after the other, each starting with a slash.
const (
	elementStep = "/[]"
	// maxContents bounds the places that one store is split into.
	maxContents = 128
)

func fieldStep(field shape.Field) string { return "/" + field.Key }

// A place is a set of variables that are neither structs nor arrays: those that the
// steps lead to from the root. With class Any it is also whatever lies within those.
type place struct {
	// root is a pointer or a slice. If it and global are both empty, it is any.
	root   ssa.Value
	global string
	steps  string
	class  shape.Class
	// punned is set if the variables may be parts of others that have any type.
	punned bool
}

// everything is the place that holds all variables that are not private.
func everything() place { return place{class: shape.Any} }

// mapLengths is the place that holds the lengths of all maps.
func mapLengths() place { return place{class: shape.MapLength} }

// isVariable reports whether the root is the address of a whole variable or array.
func (a place) isVariable() bool {
	switch a.root.(type) {
	case *ssa.Alloc, *ssa.FreeVar, *ssa.MakeSlice:
		return true
	}
	return a.global != ""
}

// isFresh reports whether the root is allocated by the running call.
func (a place) isFresh() bool {
	switch a.root.(type) {
	case *ssa.Alloc, *ssa.MakeSlice:
		return true
	}
	return false
}

func (a place) isParameter() bool {
	_, ok := a.root.(*ssa.Parameter)
	return ok
}

// placeOf returns where a pointer points, or where a slice's array lies. The class is left open.
func (p *Package) placeOf(address ssa.Value) place {
	switch v := p.Resolve(address).(type) {
	case *ssa.FieldAddr:
		return p.placeOf(v.X).within(fieldStep(p.fieldOf(v)), 0)
	case *ssa.IndexAddr:
		if MayFollow(v) {
			return place{steps: elementStep, punned: p.isPunned(v)}
		}
		return p.placeOf(v.X).within(elementStep, 0)
	case *ssa.Slice:
		return p.placeOf(v.X)
	case *ssa.SliceToArrayPointer:
		return p.placeOf(v.X)
	case *ssa.Global:
		return place{global: v.String()}
	default:
		return place{root: v, punned: p.isPunned(v)}
	}
}

// MayFollow reports whether v indexes a variable that is an array in one instance, and a slice or a
// pointer in another. go/ssa takes the variable's address for that, although the element may lie elsewhere.
func MayFollow(v *ssa.IndexAddr) bool {
	variable := shape.Pointee(v.X.Type())
	return variable != nil && slices.ContainsFunc(shape.Terms(variable), func(t types.Type) bool {
		_, isArray := t.(*types.Array)
		return !isArray
	})
}

func (a place) within(steps string, class shape.Class) place {
	a.steps, a.class = a.steps+steps, class
	return a
}

func (p *Package) fieldOf(v *ssa.FieldAddr) shape.Field {
	return p.layout.Fields(shape.Core(shape.Pointee(v.X.Type())).(*types.Struct))[v.Field]
}

// overlap reports whether a write to a may change b.
func (p *Package) overlap(a, b place) bool {
	if b.class == shape.Character {
		return false
	}
	if (a.punned || b.punned) && (a.root != b.root || a.root == nil) {
		return p.rootsMayMeet(a, b)
	}
	if a.class != b.class && a.class != shape.Any && b.class != shape.Any {
		return false
	}
	if (a.root != b.root || a.global != b.global) && !p.rootsMayMeet(a, b) {
		return false
	}
	if a.class == shape.Any || b.class == shape.Any {
		return true
	}
	// Without package unsafe, a variable is reached only by the fields and elements that enclose it.
	if len(a.steps) > len(b.steps) {
		a, b = b, a
	}
	return strings.HasSuffix(b.steps, a.steps) && (len(a.steps) == len(b.steps) || !a.isVariable())
}

func (p *Package) rootsMayMeet(a, b place) bool {
	switch {
	case p.isPrivate(a.root) || p.isPrivate(b.root):
		return false
	case a == everything():
		return true
	case a.isVariable() && b.isVariable(), a.isFresh() && b.isParameter(), a.isParameter() && b.isFresh():
		return false
	}
	return (a.global == "" || !p.sealed(a.global)) && (b.global == "" || !p.sealed(b.global))
}

// A content is one variable within a value.
type content struct {
	steps string
	class shape.Class
}

// contentsOf splits a value of type t, which may be nil if it is not known, into variables.
func (p *Package) contentsOf(t types.Type) []content {
	whole := []content{{"", shape.Any}}
	if t == nil {
		return whole
	}
	contents, ok := p.contents[t]
	if ok {
		return contents
	}
	p.contents[t] = whole // for a constraint that mentions its own parameter
	add := func(step string, inner types.Type) {
		for _, c := range p.contentsOf(inner) {
			contents = append(contents, content{step + c.steps, c.class})
		}
	}
	switch core := shape.Core(t).(type) {
	case *types.Struct:
		for i, field := range p.layout.Fields(core) {
			add(fieldStep(field), core.Field(i).Type())
		}
	case *types.Array:
		add(elementStep, core.Elem())
	default:
		contents = p.scalarContents(t)
	}
	if len(contents) > maxContents {
		contents = whole
	}
	p.contents[t] = contents
	return contents
}

// scalarContents gives a type parameter the classes of all its instances, if none has parts.
func (p *Package) scalarContents(t types.Type) (contents []content) {
	for _, term := range shape.Terms(t) {
		contents = append(contents, content{"", shape.ClassOf(term)})
	}
	if contents == nil {
		return []content{{"", shape.Any}}
	}
	return contents
}

// placesAt appends the places that make up a value of type t at a.
func (p *Package) placesAt(places []place, a place, t types.Type) []place {
	for _, c := range p.contentsOf(t) {
		places = append(places, a.within(c.steps, c.class))
	}
	return places
}
