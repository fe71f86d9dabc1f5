//go:build unix

package pincer_test

import (
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"syscall"
	"testing"
	"time"

	"github.com/pincer/pincer"
)

// BenchmarkEdit gives the median share of the first run that one takes after an edit. PINCER_EDIT names a file
// of Go or C, which it edits in an overlay. The times are those of the CPU, without clang and the go command.
func BenchmarkEdit(b *testing.B) {
	file, err := filepath.Abs(os.Getenv("PINCER_EDIT"))
	data, _ := os.ReadFile(file)
	if err != nil || data == nil {
		b.Skip("set PINCER_EDIT to a file of Go or C")
	}
	input, edited := ".", filepath.Join(b.TempDir(), filepath.Base(file))
	if filepath.Ext(file) != ".go" {
		input = file
	}
	timed := func(text string, options pincer.Options) (time.Duration, bool) {
		if err := os.WriteFile(edited, []byte(text), 0o600); err != nil {
			b.Fatal(err)
		}
		start := cpuTime(b)
		r, err := pincer.Analyze(b.Context(), []string{input}, options)
		return cpuTime(b) - start, err == nil && len(r.Errors) == 0
	}
	for _, skipSearch := range []bool{false, true} {
		b.Run(fmt.Sprint("SkipSearch=", skipSearch), func(b *testing.B) {
			options := pincer.Options{Dir: filepath.Dir(file), CacheDir: b.TempDir(), Overlay: map[string]string{file: edited}, SkipSearch: skipSearch}
			first, _ := timed(string(data), options)
			random, shares := rand.New(rand.NewPCG(1, 1)), map[string][]float64{}
			for b.Loop() {
				for unit, change := range []edit{edits()[0], addComment} {
					if again, compiles := timed(apply(change, string(data), random), options); compiles {
						name := [...]string{"constant-%", "comment-%"}[unit]
						shares[name] = append(shares[name], 100*again.Seconds()/first.Seconds())
					}
				}
			}
			b.ReportMetric(first.Seconds(), "first-s")
			for unit, all := range shares {
				b.ReportMetric(slices.Sorted(slices.Values(all))[len(all)/2], unit)
			}
		})
	}
}

func cpuTime(b *testing.B) time.Duration {
	var usage syscall.Rusage
	if err := syscall.Getrusage(syscall.RUSAGE_SELF, &usage); err != nil {
		b.Fatal(err)
	}
	return time.Duration(usage.Utime.Nano() + usage.Stime.Nano())
}
