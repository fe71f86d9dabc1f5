package debuginfo

import (
	"strings"

	"github.com/pincer/pincer/internal/frontend/llvm/ir"
)

// A Signature is what a caller in the source has to know of a function.
type Signature struct {
	Arguments []Argument
	Returns   Argument
	// IsMethod is set if the first argument is "this". A constructor is one.
	IsMethod, IsConstructor bool
	// Private is set if its class keeps it from outside code.
	Private bool
}

// An Argument is a parameter or a result.
type Argument struct {
	Name string
	Type *Type
	// Spelling is how the source writes its type, and Pointee what that points to, without qualifiers. Either is
	// empty if it takes a declarator.
	Spelling, Pointee string
	// ReadOnly is set if what it points to is const.
	ReadOnly bool
}

// Interface returns the signature of a subprogram, without the names of its parameters.
func (in *Info) Interface(subprogram ir.Meta) (s Signature) {
	n, unit := in.module.Node(subprogram), in.Unit(subprogram)
	first := true
	for _, item := range n.Field("type").Node().Field("types").Node().Items() {
		t := item.Node()
		a := Argument{Type: in.typeOf(t, 0), Spelling: unit.spell(t, 0)}
		if a.Type.IsPointer() {
			target := a.Type.node.Field("baseType").Node()
			for range maxChain {
				if tag := target.Field("tag").Text; tag == "DW_TAG_const_type" || tag == "DW_TAG_volatile_type" {
					a.ReadOnly, target = a.ReadOnly || tag == "DW_TAG_const_type", target.Field("baseType").Node()
				}
			}
			a.Pointee = unit.spell(target, 0)
		}
		if first {
			s.Returns, first = a, false
		} else if t.Kind != "" { // a variadic function ends in null
			s.IsMethod = s.IsMethod || len(s.Arguments) == 0 && strings.Contains(t.Field("flags").Text, "ObjectPointer")
			s.Arguments = append(s.Arguments, a)
		}
	}
	if class := n.Field("scope").Node(); class.Kind == "DICompositeType" && !unit.IsRust() {
		s.IsConstructor, s.Private = s.IsMethod && in.IsConstructor(subprogram), !isPublic(n.Field("declaration").Node(), class)
	}
	return s
}

func isPublic(member, class ir.Node) bool {
	flags := member.Field("flags").Text
	return strings.Contains(flags, "Public") ||
		!strings.Contains(flags, "Private") && !strings.Contains(flags, "Protected") && class.Field("tag").Text != "DW_TAG_class_type"
}

// spell returns how the unit's language writes a type, or nothing.
func (u Unit) spell(n ir.Node, depth int) string {
	name, tag := n.Field("name").Unquoted(), strings.TrimSuffix(strings.TrimPrefix(n.Field("tag").Text, "DW_TAG_"), "_type")
	suffix, derived := map[string]string{"pointer": " *", "reference": " &", "rvalue_reference": " &&", "const": " const", "volatile": "", "restrict": ""}[tag]
	switch {
	case n.Kind == "":
		return "void"
	case u.IsRust() || depth > maxChain:
		return name
	case derived:
		if base := u.spell(n.Field("baseType").Node(), depth+1); base != "" {
			return base + suffix
		}
	case name == "":
	case u.IsC():
		return map[string]string{"structure": "struct ", "union": "union ", "enumeration": "enum "}[tag] + name
	default:
		return qualified(n)
	}
	return ""
}

// IsOpen reports whether outside code of C or C++ may give all that a t holds any values.
func (t *Type) IsOpen() bool { return t.isOpen(0) }

func (t *Type) isOpen(depth int) bool {
	switch {
	case t == nil || t.closed || depth > maxChain/8:
		return false
	case t.kind == array:
		return t.base().isOpen(depth + 1)
	case t.kind != record:
		return t.kind != reference && t.bits > 0
	}
	for _, m := range t.fields() {
		if m.typ.bits > 0 && !m.typ.isOpen(depth+1) {
			return false
		}
	}
	return t.bits > 0 && !t.guarded
}

// Close says that t keeps an invariant, so that it is not open.
func (t *Type) Close() { t.closed = true }

// IsChar reports whether t, which may be nil, is the type that strings of C consist of.
func (t *Type) IsChar() bool {
	return t != nil && t.node.Field("name").Unquoted() == "char" && t.bits == 8
}
