package debuginfo_test

import (
	"testing"

	"github.com/pincer/pincer/internal/frontend/llvm/debuginfo"
	"github.com/pincer/pincer/internal/frontend/llvm/ir"
)

// struct node { unsigned short sizes[3]; struct node *next; } *head;
const linked = `@head = global ptr null, !dbg !0
!0 = !DIGlobalVariableExpression(var: !DIGlobalVariable(name: "head", type: !1), expr: !DIExpression())
!1 = !DIDerivedType(tag: DW_TAG_pointer_type, baseType: !2, size: 64)
!2 = !DICompositeType(tag: DW_TAG_structure_type, name: "node", size: 128, elements: !{!3, !4})
!3 = !DIDerivedType(tag: DW_TAG_member, name: "sizes", baseType: !5, size: 48)
!4 = !DIDerivedType(tag: DW_TAG_member, name: "next", baseType: !1, size: 64, offset: 64)
!5 = !DICompositeType(tag: DW_TAG_array_type, baseType: !6, size: 48, elements: !{!DISubrange(count: 3)})
!6 = !DIBasicType(name: "unsigned short", size: 16, encoding: DW_ATE_unsigned)`

func TestNamesBehindAPointer(t *testing.T) {
	m, err := ir.Parse("t.ll", []byte(linked))
	if err != nil {
		t.Fatal(err)
	}
	head := debuginfo.New(m).Variable(m.Globals[0].Debug)
	for _, c := range []struct {
		base         string
		offset, size int64
		want         string
	}{
		{"head", 4, 2, "head->sizes[2]"}, {"head", 8, 8, "head->next"}, {"head", 18, 2, "head[1].sizes[1]"},
		{"*p", 0, 2, "(*p)->sizes[0]"}, {"head", 6, 2, ""}, {"head", 0, 4, ""}, {"head", -16, 2, ""},
	} {
		if got, _ := head.Type.Behind(c.base, c.offset, c.size); got != c.want {
			t.Errorf("%d bytes at %d: got %q, want %q", c.size, c.offset, got, c.want)
		}
	}
}
