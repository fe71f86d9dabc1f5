package golang

import (
	"os"
	"strings"
	"testing"
	"time"

	"github.com/pincer/pincer/internal/frontend/golang/loader"
)

// TestStandardLibrary lowers real code and verifies each graph. PINCER_GO_PATTERNS
// names other packages, such as std.
func TestStandardLibrary(t *testing.T) {
	patterns := strings.Fields(os.Getenv("PINCER_GO_PATTERNS"))
	if len(patterns) == 0 {
		patterns = []string{"unicode/utf8", "bytes", "slices", "sort", "container/heap", "encoding/binary", "regexp/syntax"}
	}
	packages, err := loader.Packages(t.Context(), loader.Config{}, patterns...)
	if err != nil {
		t.Fatal(err)
	}
	facts := map[string]Facts{}
	for _, p := range packages {
		unit := lowerPackage(t, p, Options{Facts: func(path string) Facts { return facts[path] }})
		facts[p.Path] = unit.Facts
		for _, f := range unit.Program.Functions {
			if f.Skipped != "" {
				t.Errorf("%s: %s", f.Symbol, f.Skipped)
			} else if err := f.Verify(); err != nil {
				t.Errorf("%s: %v", p.ID, err)
			}
		}
	}
}

// BenchmarkLongFunction reports how many times longer it takes to lower a function that is ten times as long.
func BenchmarkLongFunction(b *testing.B) {
	const step = `if r.pos < len(r.buf) { for i := range s { s[i] += int(r.buf[r.pos]) }; r.pos++; f(r.pos, n) }
if x := [2]int{n, 1}; x[n&1] > 0 { n = r.pos; if n == 7 { return } }
`
	measure := func(steps int) time.Duration {
		text := "package p\ntype R struct { buf []byte; pos int }\nfunc F(r *R, s []int, n int, f func(...int)) {\ndefer f()\n"
		dir := writeModule(b, map[string]string{"p.go": text + strings.Repeat(step, steps) + "}\n"})
		packages, err := loader.Packages(b.Context(), loader.Config{Dir: dir}, ".")
		if err != nil {
			b.Fatal(err)
		}
		start := time.Now()
		lowerPackage(b, packages[0], Options{})
		return time.Since(start)
	}
	for b.Loop() {
		b.ReportMetric(float64(measure(3000))/float64(measure(300)), "times")
	}
}
