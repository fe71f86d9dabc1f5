//go:build unix

package golang

import (
	"runtime"
	"strconv"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/pincer/pincer/internal/frontend/golang/loader"
	"github.com/pincer/pincer/internal/memory"
)

// BenchmarkLongFunction reports how many times the processor time and the allocated memory it takes
// to lower a function that is ten times as long. In a step, # stands for its number.
func BenchmarkLongFunction(b *testing.B) {
	for _, shape := range []struct{ name, start, step, end string }{
		{"straight", "", "v# := s[n&7] + #; n += v#/3; s[#%9] = n", ""},
		{"branches", "", "if v := s[n&7]; v > # { n += v } else { r.pos = n }", ""},
		{"loops", "", "for i := range s { s[i] += int(r.buf[r.pos]) }; f(r.pos, n)", ""},
		{"arrays", "", "a# := [3]int{n, 1}; for i := range a# { n += a#[i] }", ""},
		{"closures", "", "v# := n; f(func() int { return v# }())", ""},
		{"defers", "", "if n == # { defer func() { r.pos++ }(); return }", ""},
		{"switch", "for _, op := range s { switch op {", "case #: if k := r.pos; k > 0 { n += int(r.buf[k]) }", "}}"},
	} {
		b.Run(shape.name, func(b *testing.B) {
			long := func(steps int) string {
				text := []string{"package p", "type R struct { buf []byte; pos int }", "func F(r *R, s []int, n int, f func(...int)) {", shape.start}
				for i := range steps {
					text = append(text, strings.ReplaceAll(shape.step, "#", strconv.Itoa(i)))
				}
				return strings.Join(append(text, shape.end, "}"), "\n")
			}
			var short, tenfold cost
			for b.Loop() {
				short.add(b, long(500))
				tenfold.add(b, long(5000))
			}
			b.ReportMetric(float64(tenfold.time)/float64(short.time), "x-time")
			b.ReportMetric(float64(tenfold.bytes)/float64(short.bytes), "x-memory")
		})
	}
}

type cost struct {
	time  time.Duration
	bytes uint64
}

// add type-checks and lowers a file.
func (c *cost) add(b *testing.B, text string) {
	packages, err := loader.Packages(b.Context(), loader.Config{Dir: writeModule(b, map[string]string{"p.go": text})}, ".")
	if err != nil {
		b.Fatal(err)
	}
	var before, after runtime.MemStats
	runtime.GC()
	runtime.ReadMemStats(&before)
	start := processorTime(b)
	unit := lowerPackage(b, packages[0], Options{})
	memory.Lower(unit.Program, memory.Options{})
	c.time += processorTime(b) - start
	runtime.ReadMemStats(&after)
	c.bytes += after.TotalAlloc - before.TotalAlloc
}

// processorTime, unlike the clock, does not count what other processes do meanwhile.
func processorTime(b *testing.B) time.Duration {
	var usage syscall.Rusage
	if err := syscall.Getrusage(syscall.RUSAGE_SELF, &usage); err != nil {
		b.Fatal(err)
	}
	return time.Duration(usage.Utime.Nano() + usage.Stime.Nano())
}
