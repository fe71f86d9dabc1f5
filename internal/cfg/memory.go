package cfg

import (
	"slices"

	"github.com/pincer/pincer/internal/solver/num"
)

// A Storage says where an object lives.
type Storage uint8

// The kinds of objects.
const (
	Global Storage = iota
	Stack          // it ends with the call that made it
	Heap
	Code // a function, which has an address but no content
)

// An Object is a global, a function, or all that one allocation site makes.
type Object struct {
	Name string
	Pos  Pos // of a variable's declaration
	Kind Storage
	// Size is in bytes, or -1 if it is not a constant.
	Size int64
	// Align, if above zero, divides the address.
	Align int64
	// Zeroed is set if the bytes that Content leaves out start as zero. Otherwise they are arbitrary.
	Zeroed bool
	// ReadOnly is set if nothing ever writes the object, and Public if outside code can name it.
	ReadOnly, Public bool
	// Mergeable is set if an equal constant may have the same address.
	Mergeable bool
	// Content is what a global starts with, sorted by offset and without overlaps.
	Content  []Piece
	Members  Members   // of a global, with Name as the base
	Function *Function // of kind Code
}

// A Piece is Size bytes of a global's first content. It is unknown if Unknown is set, else the text
// Bytes if that is not empty, else the pointer Number bytes into Target if that is set, else Number.
type Piece struct {
	Offset, Size int64
	Unknown      bool
	Bytes        string
	Target       *Object
	Number       num.Int
}

// A Tag says what a language's types promise of an access. The zero Tag promises nothing.
type Tag struct {
	// Type and Field are each empty if they may be any.
	Type  string `json:",omitempty"`
	Field string `json:",omitempty"`
	// Sealed is set if only the program's own code can write such a place.
	Sealed bool `json:",omitempty"`
}

// Meets reports whether accesses with the two tags may overlap.
func (t Tag) Meets(u Tag) bool {
	return (t.Type == u.Type || t.Type == "" || u.Type == "") && (t.Field == u.Field || t.Field == "" || u.Field == "")
}

// An Access describes a read or a write.
type Access struct {
	Size int64 // in bytes
	Tag  Tag
	// Volatile is set if a read may give any value.
	Volatile bool
	// Ghost is set if the source has no such read, so that its pointer may be null.
	Ghost bool
	// Port is set on the write by which a call leaves a port's content. That may be the old content of a place which,
	// behind an interface, has another type than the tag says.
	Port bool
	// Layout is set if the source names a field of a record, and Field is then the index of that.
	Layout *Layout
	Field  int

	more []Tag
}

// Tags returns the tags of all that is accessed.
func (a *Access) Tags() []Tag { return append([]Tag{a.Tag}, a.more...) }

// Meets reports whether the access may overlap one with the given tag.
func (a *Access) Meets(t Tag) bool { return a.Tag.Meets(t) || slices.ContainsFunc(a.more, t.Meets) }

// A Reach says what outside code may write. Each includes those before it.
type Reach uint8

// The reaches.
const (
	Handed     Reach = iota + 1 // objects whose address has escaped
	Named                       // public globals
	Callbacks                   // what the functions write that outside code can call
	Everything                  // all memory
)

// Members names the scalar of the given size that lies at an offset from the pointer called base.
type Members func(base string, offset, size int64) Member

// A Member is the source's view of a scalar in memory.
type Member struct {
	Name string // empty if it has none
	Type Type
	// Free is set if an outside caller may choose its value.
	Free bool
	// Behind names what it points to, with Name as the base.
	Behind Members
	// Unit is the size of what it points to, if that is known.
	Unit int64
}

// Code returns the object that pointers to f point to.
func (f *Function) Code() *Object {
	if f.code == nil {
		f.code = &Object{Name: f.Name, Kind: Code, ReadOnly: true, Function: f}
	}
	return f.code
}

// IsMemory reports whether op exists only in functions with pointers.
func (op Op) IsMemory() bool { return OpOffset <= op && op < opLoad }

// HasPointers reports whether f is not in integer form.
func (f *Function) HasPointers() bool {
	for i := range f.Instrs {
		if in := &f.Instrs[i]; in.Type.Pointer || in.Op.IsMemory() {
			return true
		}
	}
	return false
}
