package debuginfo

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/pincer/pincer/internal/cfg"
	"github.com/pincer/pincer/internal/frontend/llvm/ir"
)

// A Member is a part of a struct or a union, or a base class. Bit fields are left out.
type Member struct {
	Name    string
	Offset  int64
	Type    *Type
	Private bool
}

// Members returns those of t, which may be nil.
func (t *Type) Members() (list []Member) {
	if !t.IsRecord() {
		return nil
	}
	private := map[string]bool{}
	for _, item := range t.node.Field("elements").Node().Items() {
		flags := item.Node().Field("flags").Text
		byDefault := t.node.Field("tag").Text == "DW_TAG_class_type" && !strings.Contains(flags, "DIFlagPublic") && !strings.Contains(flags, "DIFlagProtected")
		private[item.Node().Field("name").Unquoted()] = byDefault || strings.Contains(flags, "DIFlagPrivate")
	}
	for _, m := range t.fields() {
		list = append(list, Member{m.name, m.offset / 8, m.typ, private[m.name]})
	}
	return list
}

// IsRecord reports whether t, which may be nil, is a struct, a class or a union.
func (t *Type) IsRecord() bool { return t != nil && t.kind == record }

// IsArray reports whether t, which may be nil, is an array.
func (t *Type) IsArray() bool { return t != nil && t.kind == array }

// IsUnion reports whether a record is one.
func (t *Type) IsUnion() bool { return t.node.Field("tag").Text == "DW_TAG_union_type" }

// IsIncomplete reports whether t, which may be nil, is a record of which the module has only the name.
func (t *Type) IsIncomplete() bool {
	return t.IsRecord() && strings.Contains(t.node.Field("flags").Text, "DIFlagFwdDecl")
}

// Key returns what tells a record from all others, in any module.
func (t *Type) Key() string {
	if id := t.node.Field("identifier").Unquoted(); id != "" {
		return id
	}
	var names []string
	for _, m := range t.fields() {
		names = append(names, m.name)
	}
	return fmt.Sprint(t.Name(), t.Position(), t.bits, names)
}

// Alias returns the first name, in the order of the alphabet, that a typedef gives a record without one.
func (t *Type) Alias() string {
	if t.Name() != "" {
		return ""
	}
	for _, name := range slices.Sorted(maps.Keys(t.info.indexed().typedefs)) {
		if t.info.Typedef(name) == t {
			return name
		}
	}
	return ""
}

// Position returns that of a record's declaration, if it is known.
func (t *Type) Position() cfg.Pos { return t.info.position(t.node) }

// File returns the file that declares a record.
func (t *Type) File() File { return t.info.fileOf(t.node) }

// Module returns the one that describes t.
func (t *Type) Module() *ir.Module { return t.info.module }

// Signature returns the type of a subprogram, or nil.
func (in *Info) Signature(subprogram ir.Meta) *Type {
	return in.typeOf(in.module.Node(subprogram).Field("type").Node(), 0)
}

// Params returns the types of the parameters of a function of type t, which may be nil.
func (t *Type) Params() (list []*Type) {
	if t == nil {
		return nil
	}
	for _, item := range t.node.Field("types").Node().Items() {
		list = append(list, t.info.typeOf(item.Node(), 0))
	}
	return list[min(1, len(list)):]
}

// A Method is a function that a class declares, and that is neither deleted nor pure.
type Method struct {
	ID          ir.Meta
	Name        string
	Constructor bool
}

// Methods returns those of a class.
func (t *Type) Methods() (list []Method) {
	class, _, _ := strings.Cut(t.Name(), "<")
	for _, item := range t.node.Field("elements").Node().Items() {
		n := item.Node()
		if flags := n.Field("spFlags").Text; n.Kind == "DISubprogram" && !strings.Contains(flags, "Deleted") && !strings.Contains(flags, "PureVirtual") {
			list = append(list, Method{n.ID, n.Field("name").Unquoted(), n.Field("name").Unquoted() == class})
		}
	}
	return list
}

// MethodOf returns the class that declares a subprogram and its place among the methods, or nil.
func (in *Info) MethodOf(subprogram ir.Meta) (*Type, int) {
	declaration := in.module.Node(subprogram).Field("declaration").Node()
	class := in.typeOf(declaration.Field("scope").Node(), 0)
	if !class.IsRecord() {
		return nil, -1
	}
	return class, slices.IndexFunc(class.Methods(), func(m Method) bool { return m.ID == declaration.ID })
}

// IsConstructor reports whether a subprogram is one, be it written or implicit.
func (in *Info) IsConstructor(subprogram ir.Meta) bool {
	class, _ := in.MethodOf(subprogram)
	name, _, _ := strings.Cut(class.Name(), "<")
	return name != "" && in.module.Node(subprogram).Field("name").Unquoted() == name
}

// A Compilation is what debug information says of how a module was made.
type Compilation struct {
	Language, File string
	// Plain is set if it is one unit, not optimized, and with all its variables.
	Plain bool
}

// IsRust reports whether that is the language.
func (c Compilation) IsRust() bool { return c.Language == "DW_LANG_Rust" }

// Compilation returns that of the module.
func (in *Info) Compilation() (c Compilation) {
	for n := range in.module.Nodes {
		if n.Kind == "DICompileUnit" {
			plain := c.Language == "" && n.Field("isOptimized").Text != "true" && n.Field("emissionKind").Text == "FullDebug"
			c = Compilation{n.Field("language").Text, in.file(n), plain}
		}
	}
	return c
}

// Records returns the structs and classes that the module defines, and tells those that are part of another type.
func (in *Info) Records() (all []*Type, embedded map[*Type]bool) {
	embedded = map[*Type]bool{}
	for n := range in.module.Nodes {
		switch tag := n.Field("tag").Text; {
		case n.Kind == "DICompositeType" && (tag == "DW_TAG_structure_type" || tag == "DW_TAG_class_type"):
			if t := in.typeOf(n, 0); !t.IsIncomplete() {
				all = append(all, t)
			}
		case tag == "DW_TAG_member" || tag == "DW_TAG_array_type":
			embedded[in.typeOf(n.Field("baseType").Node(), 0)] = true
		}
	}
	return all, embedded
}

// Declaration returns the position of a global variable.
func (in *Info) Declaration(v Variable) cfg.Pos { return in.position(in.module.Node(v.ID)) }
