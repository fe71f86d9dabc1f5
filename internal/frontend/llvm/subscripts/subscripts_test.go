package subscripts_test

import (
	"fmt"
	"slices"
	"testing"

	"github.com/pincer/pincer/internal/frontend/llvm/ir"
	"github.com/pincer/pincer/internal/frontend/llvm/subscripts"
)

func TestFind(t *testing.T) {
	for name, c := range map[string]struct {
		code string
		want []string
	}{
		"a member":                            {"%m = getelementptr %s, ptr %p, i32 0, i32 1\n%a = getelementptr [4 x i32], ptr %m, i64 0, i64 %i", []string{"i<4"}},
		"the last member":                     {"%m = getelementptr %s, ptr %p, i32 0, i32 2\n%a = getelementptr [2 x i32], ptr %m, i64 0, i64 %i", []string{"i<2?"}},
		"a folded first member of length one": {"%a = getelementptr [1 x i32], ptr @g, i64 0, i64 %i", []string{"i<1"}},
		"two dimensions": {
			"%r = getelementptr [3 x [4 x i32]], ptr @grid, i64 0, i64 %i\n%a = getelementptr [4 x i32], ptr %r, i64 0, i64 %j", []string{"j<4", "i<3"},
		},
		"a row of variable length": {
			"%k = mul nsw i64 %i, %n\n%r = getelementptr i32, ptr %p, i64 %k\n%a = getelementptr i32, ptr %r, i64 %j", []string{"j<n"},
		},
		"a product of the source's": {
			"%w = load i64, ptr %p\n%k = mul nsw i64 %i, %w\n%r = getelementptr i32, ptr %p, i64 %k\n%a = getelementptr i32, ptr %r, i64 %j", nil,
		},
		"a wider access than the elements": {"%a = getelementptr [8 x i8], ptr %p, i64 0, i64 %i", nil},
		"pointer arithmetic":               {"%a = getelementptr i32, ptr %p, i64 %i", nil},
	} {
		m, err := ir.Parse(name, []byte(`%s = type { [1 x i32], [4 x i32], [2 x i32] }
@g = global %s zeroinitializer
@grid = global [3 x [4 x i32]] zeroinitializer
define ptr @f(ptr %p, i64 %n, i64 %i, i64 %j) {
`+c.code+"\nret ptr %a\n}"))
		if err != nil {
			t.Fatal(err)
		}
		var got []string
		for _, s := range subscripts.Find(m.Globals[2].Func.Blocks[0].Terminator().Args[0], 4) {
			text := fmt.Sprint(s.Index.Value().Text, "<", s.Length)
			if s.Varying.Of != nil {
				text = s.Index.Value().Text + "<" + s.Varying.Value().Text
			} else if s.Flexible {
				text += "?"
			}
			got = append(got, text)
		}
		if !slices.Equal(got, c.want) {
			t.Errorf("%s: got %v, want %v", name, got, c.want)
		}
	}
}
