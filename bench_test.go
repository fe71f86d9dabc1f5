package pincer_test

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/pincer/pincer"
	"github.com/pincer/pincer/report"
)

func analyze(b *testing.B, input string, options pincer.Options) {
	b.ReportAllocs()
	var r *report.Report
	for b.Loop() {
		var err error
		if r, err = pincer.Analyze(b.Context(), []string{input}, options); err != nil {
			b.Fatal(err)
		}
	}
	reportProved(b, r)
}

func reportProved(b *testing.B, r *report.Report) {
	proved, all := 0, 0
	for _, f := range r.Functions {
		for _, check := range f.Checks {
			if all++; check.Verdict == report.Proved {
				proved++
			}
		}
	}
	b.ReportMetric(100*float64(proved)/float64(max(all, 1)), "%proved")
}

// BenchmarkInputs analyzes each file that matches the pattern in PINCER_BENCH_INPUTS.
func BenchmarkInputs(b *testing.B) {
	files, _ := filepath.Glob(os.Getenv("PINCER_BENCH_INPUTS"))
	if len(files) == 0 {
		b.Skip("set PINCER_BENCH_INPUTS to a pattern such as 'ir/*.ll'")
	}
	for _, file := range files {
		b.Run(filepath.Base(file), func(b *testing.B) { analyze(b, file, pincer.Options{}) })
	}
}

// BenchmarkScale shows how time and memory grow with the number of functions,
// and with the length of one.
func BenchmarkScale(b *testing.B) {
	for _, size := range [][2]int{{10, 10}, {100, 10}, {1000, 10}, {1, 100}, {1, 1000}} {
		b.Run(fmt.Sprintf("functions=%d/loops=%d", size[0], size[1]), func(b *testing.B) {
			file := filepath.Join(b.TempDir(), "scale.ll")
			if err := os.WriteFile(file, []byte(module(size[0], size[1])), 0o600); err != nil {
				b.Fatal(err)
			}
			analyze(b, file, pincer.Options{})
		})
	}
}

// module returns functions that each run some loops in a row. Each loop has a
// check that needs a relation, and one that cannot be proved.
func module(functions, loops int) string {
	const loop = `  br label %head#
head#:
  %i# = phi i32 [ 0, %start# ], [ %next#, %body# ]
  %j# = phi i32 [ 0, %start# ], [ %moved#, %body# ]
  %go# = icmp slt i32 %i#, %n
  br i1 %go#, label %body#, label %start@
body#:
  %x# = load volatile i32, ptr %p
  %y# = add nsw i32 %x#, %i#
  %odd# = and i32 %y#, 1
  %moved# = add nsw i32 %j#, %odd#
  %next# = add nsw i32 %i#, 1
  br label %head#
start@:
`
	var out strings.Builder
	for f := range functions {
		fmt.Fprintf(&out, "define void @f%d(i32 %%n, ptr %%p) {\nstart0:\n", f)
		for i := range loops {
			out.WriteString(strings.NewReplacer("#", fmt.Sprint(i), "@", fmt.Sprint(i+1)).Replace(loop))
		}
		out.WriteString("  ret void\n}\n")
	}
	return out.String()
}
