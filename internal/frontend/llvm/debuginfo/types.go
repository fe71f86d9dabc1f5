package debuginfo

import (
	"cmp"
	"strconv"
	"strings"

	"github.com/pincer/pincer/internal/frontend/llvm/ir"
)

type kind uint8

const (
	other kind = iota
	integer
	pointer
	reference
	record
	array
)

// A Type is a type of the source, without its typedefs and qualifiers.
type Type struct {
	info   *Info
	node   ir.Node
	kind   kind
	bits   int64
	signed bool
	closed bool
	target *Type // of a pointer that no node describes

	bitFields []BitField
	members   []member // of a record, once decoded
	guarded   bool     // set if one of them is not for outside code to write
	decoded   bool
}

type member struct {
	name   string
	offset int64 // in bits
	typ    *Type
}

// Integer reports whether t, which may be nil, is an integer type, and its width and signedness.
func (t *Type) Integer() (bits int, signed, ok bool) {
	if t == nil || t.kind != integer {
		return 0, false, false
	}
	return int(t.bits), t.signed, true
}

// Size returns the size of t in bytes, or 0 if t is nil.
func (t *Type) Size() int64 {
	if t == nil {
		return 0
	}
	return t.bits / 8
}

// Target returns the type that a pointer or reference points to, or of an array's elements, or nil.
func (t *Type) Target() *Type {
	if t == nil || t.kind != pointer && t.kind != reference && t.kind != array {
		return nil
	}
	return t.base()
}

func (t *Type) base() *Type {
	if t.info == nil {
		return t.target
	}
	return t.info.typeOf(t.node.Field("baseType").Node(), 0)
}

func (in *Info) typeOf(n ir.Node, depth int) *Type {
	t, ok := in.types[n.ID]
	if ok || n.Kind == "" || depth > maxChain {
		return t
	}
	t = &Type{info: in, node: n}
	t.bits, _ = n.Field("size").Int()
	switch n.Field("tag").Text {
	case "DW_TAG_typedef", "DW_TAG_const_type", "DW_TAG_volatile_type", "DW_TAG_restrict_type", "DW_TAG_atomic_type",
		"DW_TAG_enumeration_type":
		t = in.typeOf(n.Field("baseType").Node(), depth+1)
	case "DW_TAG_pointer_type":
		t.kind = pointer
	case "DW_TAG_reference_type", "DW_TAG_rvalue_reference_type":
		t.kind = reference
	case "DW_TAG_structure_type", "DW_TAG_class_type", "DW_TAG_union_type":
		t.kind = record
	case "DW_TAG_array_type":
		t.kind = array
	default:
		switch n.Field("encoding").Text {
		case "DW_ATE_signed", "DW_ATE_signed_char":
			t.kind, t.signed = integer, true
		case "DW_ATE_unsigned", "DW_ATE_unsigned_char", "DW_ATE_boolean", "DW_ATE_UTF":
			t.kind = integer
		}
	}
	if t != nil && t.bits == 0 && (t.kind == pointer || t.kind == reference) {
		t.bits = int64(in.module.Layout.PointerBits())
	}
	in.types[n.ID] = t
	return t
}

func (t *Type) fields() []member {
	if t.decoded {
		return t.members
	}
	t.decoded = true
	for _, item := range t.node.Field("elements").Node().Items() {
		n := item.Node()
		tag, flags := n.Field("tag").Text, n.Field("flags").Text
		if n.Kind == "DIDerivedType" && !strings.Contains(flags, "StaticMember") && (!isPublic(n, t.node) || strings.Contains(flags, "Artificial")) {
			t.guarded = true
		}
		if tag != "DW_TAG_member" && tag != "DW_TAG_inheritance" || strings.Contains(flags, "StaticMember") || strings.Contains(flags, "Virtual") {
			continue
		}
		m := member{name: n.Field("name").Unquoted(), typ: t.info.typeOf(n.Field("baseType").Node(), 0)}
		m.offset, _ = n.Field("offset").Int()
		if bits, _ := n.Field("size").Int(); strings.Contains(flags, "BitField") {
			t.bitFields = append(t.bitFields, BitField{m.name, m.typ, m.offset, bits})
		} else if m.typ != nil {
			t.members = append(t.members, m)
		}
	}
	return t.members
}

// Member returns how the source spells the integer or pointer of size bytes at an offset in the t
// called base, as in "s.items[2]", and its type. The name is empty if there is none.
func (t *Type) Member(base string, offset, size int64) (string, *Type) {
	path, leaf := t.path(offset*8, size*8, 0)
	if leaf == nil || base == "" {
		return "", nil
	}
	return base + path, leaf
}

// Behind is like Member, for the object that the t called base points to: "p->size", "*p" or "p[1]".
func (t *Type) Behind(base string, offset, size int64) (string, *Type) {
	target := t.Target()
	if target.Size() <= 0 || offset < 0 || base == "" {
		return "", nil
	}
	index := offset / target.Size()
	path, leaf := target.path(offset%target.Size()*8, size*8, 0)
	operand := base
	if base[0] == '*' {
		operand = "(" + base + ")"
	}
	switch {
	case leaf == nil:
		return "", nil
	case index > 0 || strings.HasPrefix(path, "[") && t.kind == pointer:
		return operand + "[" + strconv.FormatInt(index, 10) + "]" + path, leaf
	case t.kind == reference:
		return base + path, leaf
	case path == "":
		return "*" + base, leaf
	}
	return operand + "->" + path[1:], leaf
}

func (t *Type) path(offset, bits int64, depth int) (string, *Type) {
	if t == nil || offset < 0 || offset >= t.bits || depth > maxChain/4 {
		return "", nil
	}
	switch t.kind {
	case integer, pointer, reference:
		if offset == 0 && t.bits == bits {
			return "", t
		}
	case array:
		return t.elementPath(offset, bits, depth)
	case record:
		tries := 0 // a union has several members at one offset
		for _, m := range t.fields() {
			if offset < m.offset || offset >= m.offset+m.typ.bits || tries > 4>>depth {
				continue
			}
			tries++
			if path, leaf := m.typ.path(offset-m.offset, bits, depth+1); leaf != nil && m.name != "" {
				return "." + m.name + path, leaf
			} else if leaf != nil {
				return path, leaf
			}
		}
	}
	return "", nil
}

func (t *Type) elementPath(offset, bits int64, depth int) (string, *Type) {
	var subscripts strings.Builder
	size := t.bits
	for _, item := range t.node.Field("elements").Node().Items() {
		count, _ := item.Node().Field("count").Int()
		if count <= 0 || size < count {
			return "", nil
		}
		size /= count
		subscripts.WriteString("[" + strconv.FormatInt(offset/size, 10) + "]")
		offset %= size
	}
	path, leaf := t.base().path(offset, bits, depth+1)
	return subscripts.String() + path, leaf
}

// Result returns what a function of type t, which may be nil, returns, or nil.
func (t *Type) Result() *Type {
	if t == nil {
		return nil
	}
	for _, item := range t.node.Field("types").Node().Items() {
		return t.info.typeOf(item.Node(), 0)
	}
	return nil
}

// scalar returns the type of the integer or pointer of size bytes at an offset in a t, and the name
// of the innermost member around it. The type is nil if there is none, or if a union has several.
func (t *Type) scalar(offset, size int64) (found *Type, name string) {
	differ := false
	t.visit(offset*8, "", 0, func(inner *Type, at int64, member string) {
		if at != 0 || inner.bits != size*8 || inner.kind != integer && inner.kind != pointer && inner.kind != reference {
			return
		}
		differ = differ || found != nil && (found.kind != inner.kind || found.signed != inner.signed || found.Target() != inner.Target())
		found, name = inner, member
	})
	if differ {
		return nil, ""
	}
	return found, name
}

// A BitField is a member that takes only some bits.
type BitField struct {
	Name         string
	Type         *Type
	Offset, Bits int64
}

// bitFieldsAt returns those that lie in size bytes at an offset in a t. Their offsets count from there.
func (t *Type) bitFieldsAt(offset, size int64) (found []BitField) {
	t.visit(offset*8, "", 0, func(inner *Type, at int64, _ string) {
		for _, field := range inner.bitFields {
			if field.Offset -= at; field.Offset >= 0 && field.Offset+field.Bits <= size*8 {
				found = append(found, field)
			}
		}
	})
	return found
}

// visit calls see for t and for each member and element that covers the given bit, with that bit's offset in it.
func (t *Type) visit(offset int64, name string, depth int, see func(inner *Type, offset int64, member string)) {
	if t == nil || offset < 0 || depth > maxChain/4 {
		return
	}
	if t.kind == array {
		if element := t.base(); element.Size() > 0 {
			element.visit(offset%element.bits, name, depth+1, see)
		}
		return
	}
	tries := 0
	for _, m := range t.fields() {
		flexible := m.typ.kind == array && m.typ.bits == 0
		if offset >= m.offset && (offset < m.offset+m.typ.bits || flexible) && tries <= 16>>depth {
			tries++
			m.typ.visit(offset-m.offset, cmp.Or(m.name, name), depth+1, see)
		}
	}
	see(t, offset, name)
}

// IsPointer reports whether t, which may be nil, is a pointer or a reference.
func (t *Type) IsPointer() bool { return t != nil && (t.kind == pointer || t.kind == reference) }
