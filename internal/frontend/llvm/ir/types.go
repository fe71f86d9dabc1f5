package ir

import (
	"math/bits"
	"strconv"
	"strings"
)

// Kind classifies types.
type Kind uint8

// The kinds of types.
const (
	Other Kind = iota // labels, tokens, opaque structs, and whatever has no known size
	Void
	Int
	Pointer
	Float
	Array
	Vector
	Struct
	Function
	Metadata
)

// Unsized is the size of a type whose size is unknown or absurdly large.
const Unsized = -1

const maxSize = 1 << 60

// A Type is an LLVM type. Within a module, equal types are the same pointer.
type Type struct {
	Kind     Kind
	Bits     int   // of an integer, pointer or float
	Len      int64 // of an array or vector
	Elem     *Type // of an array or vector; the result of a function
	Fields   []*Type
	Offsets  []int64 // of the fields, in bytes
	Size     int64   // the distance between array elements of this type, or Unsized
	Variadic bool

	name     string
	id       int
	space    int // address space
	packed   bool
	scalable bool
	align    int64
	leaves   []Leaf
	large    bool // has too many members to list
	defined  bool
	usedAt   int32
}

// StoreSize returns how many bytes a load or store of the type touches, or Unsized.
func (t *Type) StoreSize() int64 {
	switch {
	case t.Kind == Int || t.Kind == Pointer || t.Kind == Float:
		return int64(t.Bits+7) / 8
	case t.Kind == Vector && t.Size != Unsized:
		return (t.Len*int64(t.Elem.Bits) + 7) / 8
	}
	return t.Size
}

// Member returns the type and byte offset of element i of a struct or array, or nil.
func (t *Type) Member(i int64) (*Type, int64) {
	switch {
	case t.Kind == Struct && 0 <= i && i < int64(len(t.Fields)):
		if t.Offsets == nil {
			return t.Fields[i], 0
		}
		return t.Fields[i], t.Offsets[i]
	case t.Kind == Array && 0 <= i && i < t.Len:
		return t.Elem, i * t.Elem.Size
	}
	return nil, 0
}

func (t *Type) String() string {
	switch {
	case t.name != "":
		return t.name
	case t.Kind == Int:
		return "i" + strconv.Itoa(t.Bits)
	}
	return [...]string{Pointer: "ptr", Array: "an array", Vector: "a vector", Struct: "a struct", Function: "a function"}[t.Kind]
}

// A Layout is a target's data layout.
type Layout struct {
	BigEndian bool

	pointers  map[int]scalarLayout // by address space
	ints      map[int]int64        // alignment in bytes by width
	floats    map[int]int64
	vectors   map[int]int64
	aggregate int64
}

type scalarLayout struct {
	bits  int
	align int64
}

// PointerBits returns the width of a pointer in the default address space.
func (l *Layout) PointerBits() int { return l.pointers[0].bits }

func defaultLayout() Layout {
	return Layout{
		pointers:  map[int]scalarLayout{0: {64, 8}},
		ints:      map[int]int64{1: 1, 8: 1, 16: 2, 32: 4, 64: 4},
		floats:    map[int]int64{},
		vectors:   map[int]int64{},
		aggregate: 1,
	}
}

// apply reads one item of a datalayout string and reports whether it is well formed.
func (l *Layout) apply(item string) bool {
	if item == "E" || item == "e" {
		l.BigEndian = item == "E"
	}
	if item == "" || !strings.ContainsAny(item[:1], "pifva") {
		return true
	}
	var n []int
	for i, part := range strings.Split(strings.TrimLeft(item[1:], "ue"), ":") {
		part, _, _ = strings.Cut(part, "(")
		v, err := strconv.ParseUint(part, 10, 24)
		if err != nil && (i > 0 || part != "") {
			return false
		}
		n = append(n, int(v))
	}
	if len(n) < 2 {
		return false
	}
	align := max(1, int64(n[1]/8))
	switch item[0] {
	case 'p':
		if len(n) < 3 || n[1] < 8 || n[1] > 256 {
			return false
		}
		l.pointers[n[0]] = scalarLayout{n[1], max(1, int64(n[2]/8))}
	case 'i':
		l.ints[n[0]] = align
	case 'f':
		l.floats[n[0]] = align
	case 'v':
		l.vectors[n[0]] = align
	case 'a':
		l.aggregate = align
	}
	return true
}

// intAlign is the alignment of the narrowest listed integer that holds width, else of the widest.
func (l *Layout) intAlign(width int) int64 {
	fit, widest := 0, 0
	for w := range l.ints {
		widest = max(widest, w)
		if w >= width && (fit == 0 || w < fit) {
			fit = w
		}
	}
	if fit == 0 {
		fit = widest
	}
	return l.ints[fit]
}

func listedOrNatural(listed map[int]int64, width int64) int64 {
	if align, ok := listed[int(width)]; ok {
		return align
	}
	return 1 << bits.Len64(uint64(max(1, (width+7)/8)-1))
}

func roundUp(n, align int64) int64 { return (n + align - 1) / align * align }

// measure sets the size and alignment of t. It reports false if t is nested too deeply, as a type
// that contains itself is.
func (l *Layout) measure(t *Type, depth int) bool {
	if t.align != 0 {
		return true
	}
	if depth > MaxNesting || t.Elem != nil && !l.measure(t.Elem, depth+1) {
		return false
	}
	for _, field := range t.Fields {
		if !l.measure(field, depth+1) {
			return false
		}
	}
	t.Size, t.align = Unsized, 1
	switch t.Kind {
	case Int:
		t.setSize(t.StoreSize(), l.intAlign(t.Bits))
	case Float:
		t.setSize(t.StoreSize(), listedOrNatural(l.floats, int64(t.Bits)))
	case Pointer:
		p, ok := l.pointers[t.space]
		if !ok {
			p = l.pointers[0]
		}
		t.Bits = p.bits
		t.setSize(t.StoreSize(), p.align)
	case Array:
		if t.Elem.Size == 0 || t.Elem.Size > 0 && t.Len <= maxSize/t.Elem.Size {
			t.setSize(t.Len*t.Elem.Size, t.Elem.align)
		}
	case Vector:
		if width := t.Len * int64(t.Elem.Bits); !t.scalable && t.Len < 1<<32 && width > 0 {
			t.setSize((width+7)/8, listedOrNatural(l.vectors, width))
		}
	case Struct:
		l.measureStruct(t)
	}
	t.findLeaves()
	return true
}

func (t *Type) setSize(bytes, align int64) { t.Size, t.align = roundUp(bytes, align), align }

func (l *Layout) measureStruct(t *Type) {
	offsets, end, align := make([]int64, len(t.Fields)), int64(0), int64(1)
	for i, field := range t.Fields {
		if field.Size == Unsized || end > maxSize {
			return
		}
		if !t.packed {
			end, align = roundUp(end, field.align), max(align, field.align)
		}
		offsets[i] = end
		end += field.Size
	}
	t.Offsets = offsets
	if !t.packed {
		align = max(align, l.aggregate)
	}
	t.setSize(end, align)
}
