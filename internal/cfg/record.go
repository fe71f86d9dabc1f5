package cfg

// A Record is a type whose fields may keep an invariant. Of each variable of the type, an *instance*,
// the front end promises:
//
//   - Code outside the program changes its fields only by copying a whole instance over it.
//   - The program writes a field only by an access that names it, or as a [Mark] says.
//   - It starts as a copy, with one of the Initial contents, or where a mark says that it is made.
type Record struct {
	Name   string
	Pos    Pos
	Fields []Field
	// Initial holds contents that an instance may have without any instruction that shows it, by field.
	Initial  [][]Datum
	Declared []Declared
}

// Declared is what the source says of every instance of a record.
type Declared struct {
	// The clause's test takes a pointer to an instance with this layout, which is nil if the type has no fields.
	*Clause
	Layout *Layout
}

// A Field is an integer or a pointer that a record has.
type Field struct {
	Name string // as facts show it, such as "len(buf)"
	Type Type
	// Unit, if above zero, makes a number of a pointer: how many objects of that size it has room for, or 0 if it points into none.
	Unit int64
	// Shared is set if the promises do not hold of it, so that only a declared invariant may speak of it.
	Shared bool
	// Incidental is set if the language writes it along with another, so that its writes are no clue to an invariant.
	Incidental bool
}

// A Layout says where the fields of a record lie. A generic type has several.
type Layout struct {
	*Record
	Places []Place // by field
}

// A Place is that of a field in its record.
type Place struct {
	Offset, Size int64
	Type         Type
	Tag          Tag
}

// Access returns the description of an access that names a field.
func (l *Layout) Access(field int) Access {
	return Access{Size: l.Places[field].Size, Tag: l.Places[field].Tag, Layout: l, Field: field}
}

// An Embedded is an instance at an offset from a pointer.
type Embedded struct {
	*Layout
	Offset int64
}
