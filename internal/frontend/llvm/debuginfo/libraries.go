package debuginfo

import (
	"iter"
	"slices"
	"strings"

	"github.com/pincer/pincer/internal/frontend/llvm/ir"
)

// Path returns the namespaces and classes around a subprogram, outermost first, and its name.
func (in *Info) Path(subprogram ir.Meta) (path []string) {
	n := in.module.Node(subprogram)
	for range maxChain {
		if n.Kind != "DISubprogram" && n.Kind != "DINamespace" && n.Kind != "DICompositeType" {
			break
		}
		path, n = append(path, n.Field("name").Unquoted()), n.Field("scope").Node()
	}
	slices.Reverse(path)
	return path
}

// Path returns the same for a record.
func (t *Type) Path() []string { return t.info.Path(t.node.ID) }

// IsLocal reports whether the compiler says that no other unit calls a subprogram's code.
func (in *Info) IsLocal(subprogram ir.Meta) bool {
	return strings.Contains(in.module.Node(subprogram).Field("spFlags").Text, "LocalToUnit")
}

// IsRustReference reports whether t, which may be nil, is a reference of Rust to one value, and no raw pointer.
func (t *Type) IsRustReference() bool {
	return t.IsPointer() && strings.HasPrefix(t.node.Field("name").Unquoted(), "&")
}

// A Sequence is a slice, a str, a Vec or a String of Rust.
type Sequence struct {
	// Length is the offset of the length, and Element the size of an element.
	Length, Element int64
	// Owned is set unless it is a slice or a str.
	Owned bool
}

// Sequence reports whether t, which may be nil, is one.
func (t *Type) Sequence() (s Sequence, ok bool) {
	name := t.Name()
	if start, _ := t.Field("data_ptr"); start != nil && (strings.HasPrefix(name, "&") || strings.HasPrefix(name, "alloc::boxed::Box<")) {
		length, offset := t.Field("length")
		// The elements of a struct that ends in a slice are not of its size.
		if _, rest, _ := strings.Cut(strings.Replace(name, "&", "<", 1), "<"); strings.HasPrefix(strings.TrimPrefix(rest, "mut "), "[") {
			s.Element = start.Target().Size()
		} else if name == "&str" || name == "&mut str" {
			s.Element = 1
		}
		s.Length = offset
		return s, length != nil
	}
	if name != "String" && !strings.HasPrefix(name, "Vec<") || !t.IsStandard() {
		return s, false
	}
	if bytes, _ := t.Field("vec"); bytes != nil {
		return bytes.Sequence()
	}
	length, offset := t.Field("len")
	for _, parameter := range t.node.Field("templateParams").Node().Items() {
		return Sequence{offset, t.info.typeOf(parameter.Node().Field("type").Node(), 0).Size(), true}, length != nil
	}
	return s, false
}

// SequenceAt returns the sequence that is sure to lie around an offset in a t, which may be nil, and the offset in that.
func (t *Type) SequenceAt(offset int64) (Sequence, int64, bool) {
	for inner, at := range t.recordsAt(offset) {
		if s, ok := inner.Sequence(); ok {
			return s, at, true
		}
	}
	return Sequence{}, 0, false
}

// recordsAt yields the records around an offset in a t, outermost first and down to a union, each with the offset in it.
func (t *Type) recordsAt(offset int64) iter.Seq2[*Type, int64] {
	return func(yield func(*Type, int64) bool) {
		for depth := 0; depth < maxChain && t.IsRecord() && yield(t, offset) && !t.IsUnion(); depth++ {
			i := slices.IndexFunc(t.fields(), func(m member) bool { return m.offset <= 8*offset && 8*offset < m.offset+m.typ.bits })
			if i < 0 {
				return
			}
			t, offset = t.members[i].typ, offset-t.members[i].offset/8
		}
	}
}

// IsRust reports whether that is the module's language.
func (in *Info) IsRust() bool { return in.rust }

// Spell returns the name that [Type.Member] gives what lies at an offset in a t, as the source's language writes it. That is ""
// for the insides of Rust's standard types, but for a length, the ends of a range and the count of an enumeration.
func (t *Type) Spell(name string, offset int64) string {
	if t == nil || t.info == nil || !t.info.rust || name == "" {
		return name
	}
	if start, isFirst := strings.CutSuffix(name, ".data_ptr"); isFirst && name[0] == '*' {
		name = start[1:] + "[0]"
	}
	name = strings.NewReplacer(".data_ptr[", "[", ".data_ptr->__", "[0].", ".data_ptr->", "[0].", "->__", ".", "->", ".", ".__", ".").Replace(name)
	dot := max(0, strings.LastIndexByte(name, '.'))
	if s, at, ok := t.SequenceAt(offset); ok && at == s.Length {
		return strings.TrimSuffix(name[:dot], ".vec") + ".len()"
	}
	for inner := range t.recordsAt(offset) {
		if inner.IsStandard() && !slices.Contains([]string{".start", ".end", ".count"}, name[dot:]) {
			return ""
		}
	}
	return name
}

// SpellBehind is like Spell, for a name from [Type.Behind].
func (t *Type) SpellBehind(name string, offset int64) string {
	size := t.Target().Size()
	if t.IsRustReference() && offset >= size {
		return ""
	}
	return t.Target().Spell(name, offset%max(1, size))
}

// IsUnicode reports whether t, which may be nil, is Rust's char.
func (t *Type) IsUnicode() bool { return t != nil && t.node.Field("encoding").Text == "DW_ATE_UTF" }

// IsStandard reports whether t, which may be nil, is a record of Rust's standard library.
func (t *Type) IsStandard() bool {
	if !t.IsRecord() {
		return false
	}
	path := t.Path()
	return len(path) > 0 && slices.Contains([]string{"core", "alloc", "std"}, path[0])
}
