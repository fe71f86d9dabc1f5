package debuginfo

import (
	"slices"
	"strings"

	"github.com/pincer/pincer/internal/frontend/llvm/ir"
	"github.com/pincer/pincer/internal/solver/num"
)

// IntegerType returns one that no node describes.
func IntegerType(bits int, signed bool) *Type {
	return &Type{kind: integer, bits: int64(bits), signed: signed}
}

// PointerTo returns the type of a pointer or a reference to target, which may be nil.
func (in *Info) PointerTo(target *Type, isReference bool) *Type {
	t := &Type{kind: pointer, bits: int64(in.module.Layout.PointerBits()), target: target}
	if isReference {
		t.kind = reference
	}
	return t
}

// IsReference reports whether t, which may be nil, is a reference of C++.
func (t *Type) IsReference() bool { return t != nil && t.kind == reference }

// IsBool reports whether t, which may be nil, has the values false and true.
func (t *Type) IsBool() bool { return t != nil && t.node.Field("encoding").Text == "DW_ATE_boolean" }

// IsVoid reports whether t is a pointer whose node names no target.
func (t *Type) IsVoid() bool {
	return t.IsPointer() && t.info != nil && t.Target() == nil
}

// Name returns that of a struct, or nothing.
func (t *Type) Name() string {
	if t == nil || t.kind != record {
		return ""
	}
	return t.node.Field("name").Unquoted()
}

// Count returns the length of t, if it is an array of one dimension.
func (t *Type) Count() (int64, bool) {
	if t == nil || t.kind != array || t.base().Size() == 0 {
		return 0, false
	}
	for _, item := range t.node.Field("elements").Node().Items() {
		count, _ := item.Node().Field("count").Int()
		return max(count, 0), max(count, 0)*t.base().bits == t.bits
	}
	return 0, false
}

// Field returns the member of the given name with its offset in bytes, also from a base class or an unnamed member, or nil.
func (t *Type) Field(name string) (*Type, int64) { return t.field(name, 0) }

func (t *Type) field(name string, depth int) (*Type, int64) {
	if t == nil || t.kind != record || depth > maxChain/8 {
		return nil, 0
	}
	if i := slices.IndexFunc(t.fields(), func(m member) bool { return m.name == name }); i >= 0 {
		return t.members[i].typ, t.members[i].offset / 8
	}
	for _, m := range t.members {
		if m.name != "" {
			continue
		}
		if inner, offset := m.typ.field(name, depth+1); inner != nil {
			return inner, m.offset/8 + offset
		}
	}
	return nil, 0
}

// Named returns the typedef, or else the only struct or enumeration, of the given name, or nil.
func (in *Info) Named(name string) *Type {
	found := in.Typedef(name)
	if found != nil {
		return found
	}
	for n := range in.module.Nodes {
		if n.Kind == "DICompositeType" && n.Field("name").Unquoted() == name {
			if found != nil {
				return nil
			}
			found = in.typeOf(n, 0)
		}
	}
	return found
}

// Enumerator returns the value of a member of an enumeration, if all of that name have the same.
func (in *Info) Enumerator(name string) (value num.Int, ok bool) {
	for n := range in.module.Nodes {
		if n.Kind == "DIEnumerator" && n.Field("name").Unquoted() == name {
			other, valid := num.ParseInt(n.Field("value").Text)
			if !valid || ok && !other.Eq(value) {
				return value, false
			}
			value, ok = other, true
		}
	}
	return value, ok
}

// A Place is a line of a file.
type Place struct {
	File
	Line int32
}

// Places returns where a subprogram stands, and after that where its class declares it.
func (in *Info) Places(subprogram ir.Meta) (places []Place) {
	own := in.module.Node(subprogram)
	for _, n := range []ir.Node{own, own.Field("declaration").Node()} {
		if pos := in.position(n); pos.IsValid() {
			places = append(places, Place{in.fileOf(n), pos.Line})
		}
	}
	return places
}

// Argument returns the position of a variable among the parameters, counted from 1, or 0.
func (in *Info) Argument(variable ir.Meta) int {
	n, _ := in.module.Node(variable).Field("arg").Int()
	return int(n)
}

// Basic returns the integer type that some keywords of C name on the module's target, or nil.
func (in *Info) Basic(keywords string) *Type {
	words, triple := strings.Fields(keywords), in.module.Triple
	bits, longs := 32, strings.Count(keywords, "long")
	signed := !slices.Contains(words, "unsigned")
	switch isKeyword := func(w string) bool { return slices.Contains(strings.Fields("signed unsigned char short int long"), w) }; {
	case len(words) == 0 || slices.ContainsFunc(words, func(w string) bool { return !isKeyword(w) }):
		return nil
	case keywords == "char":
		bits, signed = 8, strings.HasPrefix(triple, "x86") || strings.HasPrefix(triple, "i") || strings.HasPrefix(triple, "wasm") ||
			strings.Contains(triple, "apple") || strings.Contains(triple, "windows")
	case slices.Contains(words, "char"):
		bits = 8
	case slices.Contains(words, "short"), longs == 0 && in.module.Layout.PointerBits() < 32:
		bits = 16
	case longs > 1, longs == 1 && in.module.Layout.PointerBits() == 64 && !strings.Contains(triple, "windows"):
		bits = 64
	}
	return IntegerType(bits, signed)
}
