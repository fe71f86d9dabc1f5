// Package shape says which integers and pointers stand for a Go value, and where they lie in memory.
//
// An integer or a Boolean is itself. A string is its length and a pointer to its bytes, and a slice
// has a capacity too. A function is its code and its captured variables, and an interface is a table
// of methods and a pointer to the value. A struct is its fields. An array, or a struct that has one or
// is large, is a pointer to a copy that nothing changes. Floating-point numbers are nothing.
//
// The layout is not the compiler's. Generic code has one of its own, see [Layout.Agree].
package shape

import (
	"go/types"
	"hash/fnv"
	"slices"
	"strconv"

	"github.com/pincer/pincer/internal/cfg"
)

const (
	// maxLeaves bounds the leaves of one struct.
	maxLeaves = 24
	// addressBits bounds the size of an object: no 64-bit processor has more for a process.
	addressBits = 56
	// Word is the size of a pointer or a length in memory.
	Word = 8
)

// A Part is one of the leaves of a value that is not a struct.
type Part uint8

// The parts. Those from Handle on are pointers.
const (
	Scalar   Part = iota // an integer or a Boolean
	Length               // of a string or a slice
	Capacity             // of a slice
	Handle               // a pointer, map or channel, the code of a function or the table of an interface; null for nil
	Data                 // the bytes, elements, captured variables or value that go with the other parts
	Snapshot             // the copy of a value that has no other leaves
)

// A Field is a step into a struct.
type Field struct {
	Name string
	// Key is the same for two fields if a pointer conversion could make them one.
	Key    string
	Offset int64
}

// A Leaf is one integer or pointer of a value.
type Leaf struct {
	Path []Field
	Part Part
	Type cfg.Type
	// Of is the type of what Path leads to.
	Of types.Type
	// Offset and Size say where the leaf lies in a variable.
	Offset, Size int64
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
	return slices.IndexFunc(leaves, func(l Leaf) bool {
		return l.Part == part && slices.EqualFunc(l.Path, path, func(a, b Field) bool { return a.Key == b.Key })
	})
}

// A Layout finds the shapes of types on one target. It is not safe for concurrent use.
type Layout struct {
	sizes   types.Sizes
	shapes  map[types.Type]*form
	fields  map[*types.Struct][]Field
	generic map[types.Type]bool
}

// A form is the shape of one type.
type form struct {
	size   int64
	leaves []Leaf
	// blanks are the parts of a variable that no leaf stands for. They have no Part and no Type.
	blanks []Leaf
	kinds  []Kind
}

// NewLayout returns the layout of a target.
func NewLayout(sizes types.Sizes) *Layout {
	return &Layout{sizes, map[types.Type]*form{}, map[*types.Struct][]Field{}, map[types.Type]bool{}}
}

// Leaves returns what stands for a value of type t. A tuple has the leaves of its members.
func (l *Layout) Leaves(t types.Type) []Leaf { return l.form(t).leaves }

// Blanks returns the parts of a variable of type t that hold what has no leaves.
func (l *Layout) Blanks(t types.Type) []Leaf { return l.form(t).blanks }

// Size returns the number of bytes in a variable of type t.
func (l *Layout) Size(t types.Type) int64 { return l.form(t).size }

// IsIndirect reports whether a value of type t is a pointer to a copy.
func (l *Layout) IsIndirect(t types.Type) bool {
	leaves := l.Leaves(t)
	return len(leaves) == 1 && leaves[0].Part == Snapshot
}

func (l *Layout) form(t types.Type) *form {
	f := l.shapes[t]
	if f == nil {
		l.shapes[t] = blank(t, 2*Word) // for a constraint that mentions its own parameter
		f = l.findForm(t)
		l.shapes[t] = f
	}
	return f
}

func blank(t types.Type, size int64) *form {
	return &form{size: size, blanks: []Leaf{{Of: t, Size: size}}}
}

func indirect(t types.Type, size int64) *form {
	if size == 0 {
		return &form{}
	}
	return &form{size: size, leaves: []Leaf{{Part: Snapshot, Type: cfg.Pointer(), Of: t, Size: size}}}
}

func (l *Layout) findForm(t types.Type) *form {
	f := &form{}
	add := func(part Part, typ cfg.Type, size int64) {
		f.leaves = append(f.leaves, Leaf{Part: part, Type: typ, Of: t, Offset: f.size, Size: size})
		f.size += size
	}
	if hull, _, ok := l.Integer(t); ok {
		add(Scalar, hull, int64(hull.Width+7)/8)
		return f
	}
	switch core := Core(t).(type) {
	case nil:
		terms := Terms(t)
		if len(terms) == 0 || slices.ContainsFunc(terms, isNoSequence) {
			return blank(t, 2*Word)
		}
		add(Length, l.longest(terms), Word)
	case *types.Basic:
		switch {
		case Is(core, types.IsBoolean):
			add(Scalar, cfg.Bool(), 1)
		case Is(core, types.IsString):
			add(Length, l.Count(), Word)
			add(Data, cfg.Pointer(), Word)
		case Is(core, types.IsNumeric) && !Is(core, types.IsUntyped):
			return blank(t, l.sizes.Sizeof(core))
		default:
			return blank(t, Word)
		}
	case *types.Slice:
		add(Length, l.lengthOf(core.Elem()), Word)
		add(Capacity, l.lengthOf(core.Elem()), Word)
		add(Data, cfg.Pointer(), Word)
	case *types.Pointer, *types.Map, *types.Chan:
		add(Handle, cfg.Pointer(), Word)
	case *types.Interface, *types.Signature:
		add(Handle, cfg.Pointer(), Word)
		add(Data, cfg.Pointer(), Word)
	case *types.Array:
		return indirect(t, Times(core.Len(), l.Size(core.Elem())))
	case *types.Struct:
		return l.structForm(t, core)
	case *types.Tuple:
		for member := range core.Variables() {
			f.leaves = append(f.leaves, l.Leaves(member.Type())...)
		}
	}
	return f
}

// Times returns the size of so many elements. No object is as large as its greatest result.
func Times(count, size int64) int64 {
	if limit := int64(1) << addressBits; size > 0 && count > limit/size {
		return limit
	}
	return max(count, 0) * size
}

func isNoSequence(t types.Type) bool {
	_, isSlice := t.(*types.Slice)
	return !isSlice && !Is(t, types.IsString)
}

func (l *Layout) structForm(t types.Type, core *types.Struct) *form {
	f, large := &form{}, false
	for i, field := range l.Fields(core) {
		inner := core.Field(i).Type()
		f.size, large = field.Offset+l.Size(inner), large || l.IsIndirect(inner) || len(f.leaves)+len(l.Leaves(inner)) > maxLeaves
		if !large && field.Name != "_" {
			f.leaves, f.blanks = within(f.leaves, field, l.Leaves(inner)), within(f.blanks, field, l.Blanks(inner))
		}
	}
	if large || len(f.blanks) > maxLeaves {
		return indirect(t, f.size)
	}
	return f
}

// within appends the leaves of a field as those of its struct.
func within(all []Leaf, field Field, leaves []Leaf) []Leaf {
	for _, leaf := range leaves {
		leaf.Path, leaf.Offset = append([]Field{field}, leaf.Path...), field.Offset+leaf.Offset
		all = append(all, leaf)
	}
	return all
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
	suffix, offset := "@"+strconv.FormatUint(uint64(h.Sum32()), 36), int64(0)
	for field := range t.Fields() {
		fields = append(fields, Field{field.Name(), field.Name() + suffix, offset})
		offset += l.Size(field.Type())
	}
	l.fields[t] = fields
	return fields
}

// FieldOf returns field number i of the struct that t is or points to.
func (l *Layout) FieldOf(t types.Type, i int) Field {
	if pointee := Pointee(t); pointee != nil {
		t = pointee
	}
	return l.Fields(Core(t).(*types.Struct))[i]
}
