// Package record describes the struct types of a package as records: which of their fields only
// the package writes, and whether a variable may be zero without an instruction that shows it.
//
// Types that convert to one another are one record, and so are the instances of a generic type.
package record

import (
	"go/types"
	"maps"
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/pincer/pincer/internal/cfg"
	"github.com/pincer/pincer/internal/frontend/golang/shape"
)

// A Package is what the search for records looks at.
type Package struct {
	Types  *types.Package
	Info   *types.Info
	Layout *shape.Layout
	// Functions are all that have code of the package.
	Functions []*ssa.Function
	// Foreign has the types of what assembly, C or the linker refers to.
	Foreign []types.Type
	// Declared tells the types that have a declared invariant, which may also speak of pointers.
	Declared func(*types.TypeName) bool
	// Tag returns that of an access to a leaf of a struct.
	Tag func(shape.Leaf) cfg.Tag
}

// A Set holds the records of a package.
type Set struct {
	Package
	// Types has the records in the order of their declarations.
	Types []*Type

	byKey   map[string]*Type // by that of the first field
	layouts map[*types.Struct]*cfg.Layout
	within  map[types.Type][]cfg.Embedded
}

// A Type is a record with its declarations.
type Type struct {
	*cfg.Record
	Names []*types.TypeName

	leaves []leaf // by field of the record
	zero   bool
}

// A leaf is a number in a field of a struct.
type leaf struct {
	field int
	part  shape.Part
}

// Find returns the records of a package.
func Find(p Package) *Set {
	s := &Set{Package: p, byKey: map[string]*Type{}, layouts: map[*types.Struct]*cfg.Layout{}, within: map[types.Type][]cfg.Embedded{}}
	var names []*types.TypeName
	for object := range maps.Values(p.Info.Defs) {
		if name, ok := object.(*types.TypeName); ok && !name.IsAlias() {
			names = append(names, name)
		}
	}
	slices.SortFunc(names, func(a, b *types.TypeName) int { return int(a.Pos() - b.Pos()) })
	for _, name := range names {
		s.declare(name)
	}
	if len(s.Types) > 0 {
		s.survey()
	}
	return s
}

func (s *Set) declare(name *types.TypeName) {
	fields, ok := name.Type().Underlying().(*types.Struct)
	if !ok || fields.NumFields() == 0 || fields.Field(0).Pkg() != s.Package.Types {
		return
	}
	if twin := s.typeOf(fields); twin != nil {
		twin.Names = append(twin.Names, name)
		return
	}
	t := &Type{Record: &cfg.Record{Name: name.Name()}, Names: []*types.TypeName{name}}
	for i := range fields.NumFields() {
		field := fields.Field(i)
		if field.Name() == "_" || shape.IsParameter(field.Type()) {
			continue
		}
		for _, l := range s.Layout.Leaves(field.Type()) {
			if (l.Part < shape.Handle || l.Part < shape.Snapshot && s.Declared(name)) && len(l.Path) == 0 {
				t.leaves = append(t.leaves, leaf{i, l.Part})
				t.Fields = append(t.Fields, cfg.Field{Name: l.Name(field.Name()), Type: l.Type, Shared: field.Exported(), Incidental: l.Part == shape.Capacity})
			}
		}
	}
	if len(t.Fields) > 0 {
		s.byKey[s.Layout.Fields(fields)[0].Key], s.Types = t, append(s.Types, t)
	}
}

func (s *Set) typeOf(fields *types.Struct) *Type {
	if fields.NumFields() == 0 {
		return nil
	}
	return s.byKey[s.Layout.Fields(fields)[0].Key]
}

// layoutOf returns nil for a struct that is no record. Where it disagrees with its record,
// as a type with the same names for other things does, that has no field left to speak of.
func (s *Set) layoutOf(fields *types.Struct) *cfg.Layout {
	layout, known := s.layouts[fields]
	t := s.typeOf(fields)
	if known || t == nil {
		return layout
	}
	layout = &cfg.Layout{Record: t.Record}
	for i, wanted := range t.leaves {
		place, ok := s.placeOf(fields, wanted)
		if layout.Places = append(layout.Places, place); !ok || !t.Fields[i].Type.Includes(place.Type) {
			t.share(func(leaf) bool { return true })
			layout = nil
			break
		}
	}
	s.layouts[fields] = layout
	return layout
}

func (s *Set) placeOf(fields *types.Struct, wanted leaf) (cfg.Place, bool) {
	if wanted.field >= fields.NumFields() {
		return cfg.Place{}, false
	}
	step, leaves := s.Layout.Fields(fields)[wanted.field], s.Layout.Leaves(fields.Field(wanted.field).Type())
	at := shape.Find(leaves, nil, wanted.part)
	if at < 0 {
		return cfg.Place{}, false
	}
	l := leaves[at]
	l.Path = []shape.Field{step}
	return cfg.Place{Offset: step.Offset + l.Offset, Size: l.Size, Type: l.Type, Tag: s.Tag(l)}, true
}

// Of returns the record of a declared type, and its layout. If it has none, it gets one without fields.
func (s *Set) Of(name *types.TypeName) (*cfg.Record, *cfg.Layout) {
	if fields, ok := name.Type().Underlying().(*types.Struct); ok && s.layoutOf(fields) != nil {
		return s.layoutOf(fields).Record, s.layoutOf(fields)
	}
	s.Types = append(s.Types, &Type{Record: &cfg.Record{}})
	return s.Types[len(s.Types)-1].Record, nil
}

// share notes that other code may write some fields.
func (t *Type) share(picks func(leaf) bool) {
	for i, l := range t.leaves {
		t.Fields[i].Shared = t.Fields[i].Shared || picks(l)
	}
}

// Field returns the record that an address names a field of, and the index there of a part of that. Or else it returns nil.
func (s *Set) Field(address *ssa.FieldAddr, part shape.Part) (*cfg.Layout, int) {
	fields := structOf(address)
	if layout := s.layoutOf(fields); layout != nil {
		if i := slices.Index(s.typeOf(fields).leaves, leaf{address.Field, part}); i >= 0 {
			return layout, i
		}
	}
	return nil, 0
}

func structOf(address *ssa.FieldAddr) *types.Struct {
	return shape.Core(shape.Pointee(address.X.Type())).(*types.Struct)
}

// Within returns the records in a variable of type t, but for those in arrays.
func (s *Set) Within(t types.Type) []cfg.Embedded {
	fields, ok := t.Underlying().(*types.Struct)
	found, known := s.within[t]
	if known || !ok || len(s.Types) == 0 {
		return found
	}
	if layout := s.layoutOf(fields); layout != nil {
		found = append(found, cfg.Embedded{Layout: layout})
	}
	for i, step := range s.Layout.Fields(fields) {
		for _, inner := range s.Within(fields.Field(i).Type()) {
			found = append(found, cfg.Embedded{Layout: inner.Layout, Offset: step.Offset + inner.Offset})
		}
	}
	s.within[t] = found
	return found
}

// Copied returns the records that a value of type t holds. A nil among them stands for any.
func (s *Set) Copied(t types.Type) (found []*cfg.Layout) {
	if len(s.Types) == 0 {
		return nil
	}
	contents(t, func(inner types.Type) {
		var layout *cfg.Layout
		if fields, ok := inner.(*types.Struct); ok {
			if layout = s.layoutOf(fields); layout == nil {
				return
			}
		}
		if !slices.Contains(found, layout) {
			found = append(found, layout)
		}
	})
	return found
}

// contents calls see with the structs that a variable of type t consists of, and with the type parameters that may be such.
func contents(t types.Type, see func(types.Type)) {
	if shape.IsParameter(t) {
		if shape.ClassOf(t) == shape.Any && !shape.Is(t, types.IsOrdered) {
			see(t)
		}
		return
	}
	switch t := t.Underlying().(type) {
	case *types.Array:
		contents(t.Elem(), see)
	case *types.Struct:
		see(t)
		for field := range t.Fields() {
			contents(field.Type(), see)
		}
	}
}
