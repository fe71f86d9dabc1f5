package rewrite

import (
	"slices"
	"testing"

	"github.com/pincer/pincer/internal/frontend/llvm/ir"
)

const library = `
declare void @llvm.memcpy(ptr, ptr, i64, i1)
declare void @keep(ptr)
define i32 @second(ptr %pair, i1 %zero) {
  br i1 %zero, label %none, label %some
none:
  ret i32 0
some:
  %at = getelementptr inbounds i8, ptr %pair, i64 4
  %x = load i32, ptr %at
  ret i32 %x
}
define i32 @f(i32 %a, i32 %b, i1 %c) {
  %p = alloca [8 x i8]
  %q = alloca [8 x i8]
  %p4 = getelementptr inbounds i8, ptr %p, i64 4
  store i32 %a, ptr %p
  store i32 %b, ptr %p4
  call void @llvm.memcpy(ptr %q, ptr %p, i64 8, i1 false)
`

// simplified returns what f returns, and its instructions, once the rest of it is as given.
func simplified(t *testing.T, rest string) (result *ir.Value, instrs []*ir.Value) {
	t.Helper()
	m, err := ir.Parse("a.ll", []byte(library+rest+"\n  ret i32 %r\n}"))
	if err != nil || ir.Link([]*ir.Module{m}) != nil {
		t.Fatal(err)
	}
	f, e := m.Globals[len(m.Globals)-1].Func, NewEditor(m)
	for v := range f.Instrs {
		v.Role = ir.Unchecked
	}
	e.Inline(f, func(*ir.Value) bool { return true }, func(_, copied *ir.Value) { copied.Role = ir.Borrowed | ir.Unchecked })
	e.Simplify(f, func(*ir.Value) bool { return false })
	instrs = slices.Collect(f.Instrs)
	return instrs[len(instrs)-1].Args[0], instrs
}

func TestSlotsAndBranchesVanish(t *testing.T) {
	if result, instrs := simplified(t, "%r = call i32 @second(ptr %q, i1 false)"); result.Text != "b" || len(instrs) != 1 {
		t.Errorf("returns %q after %d instructions", result.Text, len(instrs))
	}
}

func TestReturnsAreJoined(t *testing.T) {
	result, _ := simplified(t, "%r = call i32 @second(ptr %q, i1 %c)")
	if result.Op != ir.OpPhi || result.Args[0].Op != ir.OpInt || result.Args[1].Text != "b" {
		t.Errorf("returns %+v", result)
	}
}

func TestWhatMayChangeIsStillRead(t *testing.T) {
	for _, change := range []string{
		"call void @keep(ptr %q)",
		"store i64 0, ptr %q",
		"%mid = getelementptr inbounds i8, ptr %q, i64 3\nstore i16 0, ptr %mid",
		"%any = getelementptr inbounds i8, ptr %q, i32 %a\nstore i8 0, ptr %any",
	} {
		if result, _ := simplified(t, change+"\n%r = call i32 @second(ptr %q, i1 false)"); result.Op != ir.OpLoad {
			t.Errorf("after %s it returns %q", change, result.Text)
		}
	}
}

func TestComparisonsOfBytes(t *testing.T) {
	numbers := []int64{0, 1, 127, 128, 255}
	for _, x := range numbers {
		for _, y := range numbers {
			sx, sy := int8(x), int8(y)
			for pred, want := range []bool{x == y, x != y, x < y, x <= y, x > y, x >= y, sx < sy, sx <= sy, sx > sy, sx >= sy} {
				v := &ir.Value{Op: ir.OpICmp, Pred: ir.Pred(pred), Type: ir.IntType(1), Args: []*ir.Value{Number(ir.IntType(8), x), Number(ir.IntType(8), y)}}
				if got := evaluate(v).Int != 0; got != want {
					t.Errorf("predicate %d of %d and %d is %t", pred, x, y, got)
				}
			}
		}
	}
}
