package llvm_test

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/pincer/pincer/internal/frontend/llvm"
)

func benchmarkLower(b *testing.B, text []byte) {
	b.SetBytes(int64(len(text)))
	b.ReportAllocs()
	for b.Loop() {
		if _, err := llvm.Lower([]llvm.Source{{Name: "bench.ll", Text: text}}, llvm.Options{}); err != nil {
			b.Fatal(err)
		}
	}
}

// BenchmarkModules lowers each .ll file in the directory that PINCER_MODULES names.
func BenchmarkModules(b *testing.B) {
	files, _ := filepath.Glob(filepath.Join(os.Getenv("PINCER_MODULES"), "*.ll"))
	if len(files) == 0 {
		b.Skip("PINCER_MODULES names no directory with .ll files")
	}
	for _, file := range files {
		text, err := os.ReadFile(file)
		if err != nil {
			b.Fatal(err)
		}
		b.Run(filepath.Base(file), func(b *testing.B) { benchmarkLower(b, text) })
	}
}

// stage is a loop with a local, a field, an array, a global and a call. Each # is its number.
const stage = `  store i32 0, ptr %i#
  br label %head#
head#:
  %k# = load i32, ptr %i#
  %f# = getelementptr inbounds i32, ptr %p, i64 #
  %n# = load i32, ptr %f#
  %c# = icmp slt i32 %k#, %n#
  br i1 %c#, label %body#, label %done#
body#:
  %e# = getelementptr inbounds [8 x i32], ptr %a#, i64 0, i32 %k#
  %v# = load i32, ptr %e#
  store i32 %v#, ptr @g#
  call void @outside()
  %s# = add nsw i32 %k#, 1
  store i32 %s#, ptr %i#
  br label %head#
done#:
`

func chain(functions, stages int) []byte {
	var text strings.Builder
	repeat := func(form string, first, n int) {
		for i := first; i < first+n; i++ {
			text.WriteString(strings.ReplaceAll(form, "#", fmt.Sprint(i)))
		}
	}
	repeat("@g# = internal global i32 0\n", 0, functions*stages)
	for f := range functions {
		fmt.Fprintf(&text, "define void @f%d(ptr %%p) {\n", f)
		repeat("  %i# = alloca i32\n  %a# = alloca [8 x i32]\n", f*stages, stages)
		repeat(stage, f*stages, stages)
		fmt.Fprintf(&text, "  call void @f%d(ptr %%p)\n  ret void\n}\n", f+1)
	}
	fmt.Fprintf(&text, "declare void @f%d(ptr)\ndeclare void @outside()\n", functions)
	return []byte(text.String())
}

// BenchmarkGrowth shows how the cost grows with the number and the length of functions.
func BenchmarkGrowth(b *testing.B) {
	for _, size := range [][2]int{{100, 3}, {1000, 3}, {1, 300}, {1, 3000}} {
		b.Run(fmt.Sprintf("functions=%d/loops=%d", size[0], size[1]), func(b *testing.B) { benchmarkLower(b, chain(size[0], size[1])) })
	}
}
