// Package record describes the structs of unoptimized C, C++ and Rust as records.
//
// None of these languages keeps a pointer from being taken for another type. So each pointer of the input
// is traced to its type in debug information, and a field counts as shared once a pointer that
// leads to it gets another type, or none. Who else may write it is for the language to say.
package record

import (
	"cmp"
	"slices"
	"strconv"

	"github.com/pincer/pincer/internal/cfg"
	"github.com/pincer/pincer/internal/frontend/llvm/debuginfo"
	"github.com/pincer/pincer/internal/frontend/llvm/ir"
	"github.com/pincer/pincer/internal/frontend/llvm/library"
	"github.com/pincer/pincer/internal/frontend/llvm/source"
	"github.com/pincer/pincer/internal/solver/num"
)

// An Input is what the search for records looks at.
type Input struct {
	Modules []*ir.Module
	Infos   map[*ir.Module]*debuginfo.Info
	Library *library.Library
	Sources *source.Sources
	// Declared holds the types with a declared invariant. Unless Private is set, there are no other records.
	Declared []*debuginfo.Type
	Private  bool
}

// A Set holds the records of a program, and what its instructions do to them.
type Set struct {
	Input
	list    []*record
	byKey   map[string]*record
	of      map[*debuginfo.Type]*record
	members map[*debuginfo.Type][]debuginfo.Member
	params  map[*ir.Value]place
	notes   map[*ir.Value]*Note
	rust    map[*ir.Module]bool
	defined map[methodKey]bool
	// reached holds the types whose records have all been shared.
	reached map[*debuginfo.Type]bool
}

type record struct {
	*cfg.Layout
	typ *debuginfo.Type
	// constructed is set if an instance begins in a constructor, and not where it is allocated.
	constructed, declared bool
}

// A Note says what an instruction or a parameter does to records.
type Note struct {
	// Layout is set for a load or a store of just one field.
	Layout *cfg.Layout
	Field  int
	// Marks go with it. If there are any, it may access fields in any way.
	Marks []Mark
	// Overlaps is set if it may do so without.
	Overlaps bool
}

// A Mark is for an instance at an offset from a pointer.
type Mark struct {
	cfg.Mark
	cfg.Embedded
	Pointer *ir.Value
}

// Find returns the records of a program, or nil if it has none.
func Find(in Input) *Set {
	s := &Set{
		Input: in, byKey: map[string]*record{}, of: map[*debuginfo.Type]*record{}, members: map[*debuginfo.Type][]debuginfo.Member{},
		params: map[*ir.Value]place{}, notes: map[*ir.Value]*Note{}, rust: map[*ir.Module]bool{}, reached: map[*debuginfo.Type]bool{},
	}
	if in.Private {
		s.addPrivate()
	}
	for _, t := range in.Declared {
		s.add(t, func(debuginfo.Member) bool { return false }).declared = true
	}
	if len(s.list) == 0 {
		return nil
	}
	s.trace()
	return s
}

// add returns the record of a type, and makes one with the given private members if there is none.
func (s *Set) add(t *debuginfo.Type, isPrivate func(debuginfo.Member) bool) *record {
	if r := s.byKey[t.Key()]; r != nil {
		return r
	}
	r := &record{Layout: &cfg.Layout{Record: &cfg.Record{Name: cmp.Or(t.Name(), t.Alias(), "struct"), Pos: t.Position()}}, typ: t}
	r.constructed = slices.ContainsFunc(t.Methods(), isConstructor)
	// A constructor that is defaulted may have no code at all.
	open := t.IsUnion() || s.lacks(t, isConstructor)
	for _, m := range t.Members() {
		field := cfg.Field{Name: m.Name, Shared: !isPrivate(m) || open}
		if bits, signed, ok := m.Type.Integer(); ok && bits%8 == 0 && bits > 0 {
			field.Type = cfg.Type{Width: int32(bits), Signed: signed}
		} else if m.Type.IsPointer() {
			field.Name, field.Type, field.Unit = "length("+m.Name+")", cfg.Pointer(), max(1, m.Type.Target().Size())
		} else {
			continue
		}
		tag := cfg.Tag{Type: "member", Field: strconv.Itoa(len(s.list)) + "." + m.Name}
		r.Fields, r.Places = append(r.Fields, field), append(r.Places, cfg.Place{Offset: m.Offset, Size: m.Type.Size(), Type: field.Type, Tag: tag})
	}
	s.list, s.byKey[t.Key()] = append(s.list, r), r
	return r
}

// recordOf returns that of a type, which may be nil, or nil.
func (s *Set) recordOf(t *debuginfo.Type) *record {
	r, known := s.of[t]
	if !known && t.IsRecord() && !t.IsIncomplete() {
		r = s.byKey[t.Key()]
		s.of[t] = r
	}
	return r
}

func (s *Set) membersOf(t *debuginfo.Type) []debuginfo.Member {
	list, known := s.members[t]
	if !known {
		list = t.Members()
		s.members[t] = list
	}
	return list
}

func (r *record) share() {
	for i := range r.Fields {
		r.Fields[i].Shared = true
	}
}

func (r *record) isLive() bool {
	return r.declared || slices.ContainsFunc(r.Fields, func(f cfg.Field) bool { return !f.Shared })
}

// Records returns those that are worth an invariant. A shared field then promises nothing by its tag.
func (s *Set) Records() (list []*cfg.Record) {
	for _, r := range s.list {
		for i, field := range r.Fields {
			if field.Shared {
				r.Places[i].Tag.Field = ""
			}
		}
		if r.isLive() {
			list = append(list, r.Record)
		}
	}
	return list
}

// Layout returns that of a declared type.
func (s *Set) Layout(t *debuginfo.Type) *cfg.Layout { return s.byKey[t.Key()].Layout }

// At returns the note of an instruction or a parameter, of which only the records that [Set.Records] returns count.
func (s *Set) At(v *ir.Value) Note { return *cmp.Or(s.notes[v], &Note{}) }

// Behind returns the instances that a parameter points to.
func (s *Set) Behind(param *ir.Value) (list []cfg.Embedded) {
	if at := s.params[param]; at.within != nil && len(s.At(param).Marks) == 0 {
		s.instances(at.within, 0, func(r *record, offset int64) {
			// A member may be constructed after its owner's methods are first called.
			if r.isLive() && (!r.constructed || r == s.recordOf(at.within)) {
				list = append(list, cfg.Embedded{Layout: r.Layout, Offset: offset})
			}
		})
	}
	return list
}

const maxDepth = 32

// instances calls see with each record in a variable of type t. Those in arrays and unions are shared instead.
func (s *Set) instances(t *debuginfo.Type, offset int64, see func(r *record, offset int64)) {
	var walk func(t *debuginfo.Type, offset int64, depth int, plain bool)
	walk = func(t *debuginfo.Type, offset int64, depth int, plain bool) {
		if r := s.recordOf(t); r != nil && plain {
			see(r, offset)
		} else if r != nil {
			r.share()
		}
		if t.IsArray() && depth < maxDepth {
			walk(t.Target(), offset, depth+1, false)
		}
		for _, m := range s.membersOf(t) {
			if depth < maxDepth {
				walk(m.Type, offset+m.Offset, depth+1, plain && !t.IsUnion())
			}
		}
	}
	walk(t, offset, 0, true)
}

// shareReached shares every record that a value of type t holds or leads to.
func (s *Set) shareReached(t *debuginfo.Type) {
	if t == nil || s.reached[t] {
		return
	}
	s.reached[t] = true
	for _, r := range s.list {
		if r == s.recordOf(t) || t.IsIncomplete() && t.Name() == r.typ.Name() {
			if r.share(); t.IsIncomplete() {
				s.shareReached(r.typ)
			}
		}
	}
	s.shareReached(t.Target())
	for _, m := range s.membersOf(t) {
		s.shareReached(m.Type)
	}
}

// start notes the first content of an instance at an offset into a global.
func (r *record) start(init *ir.Value, offset int64) {
	content := make([]cfg.Datum, len(r.Fields))
	for i, place := range r.Places {
		c, at := init, offset+place.Offset
		for c != nil && c.Op == ir.OpAggregate && c.Type.Kind == ir.Struct {
			c, at = memberAt(c, at)
		}
		switch {
		case c == nil:
		case c.Op == ir.OpZero:
			content[i] = cfg.Known(num.Int{})
		case c.Op == ir.OpInt && c.Text == "" && at == 0 && c.Type.StoreSize() == place.Size && !place.Type.Pointer:
			content[i] = cfg.Known(place.Type.Wrap(num.I(c.Int)))
		}
	}
	r.Initial = append(r.Initial, content)
}

// memberAt returns the member of a constant struct that holds an offset, or nil, and the offset in it.
func memberAt(c *ir.Value, offset int64) (*ir.Value, int64) {
	for i, member := range c.Args {
		if _, at := c.Type.Member(int64(i)); at <= offset && offset < at+member.Type.StoreSize() {
			return member, offset - at
		}
	}
	return nil, 0
}
