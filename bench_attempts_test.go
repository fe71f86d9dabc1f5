package pincer_test

import (
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"testing"

	"github.com/pincer/pincer"
)

// BenchmarkAttempts adds up the traces of some inputs: for each attempt, and for the work around
// them, the checks tried, the checks proved, and the steps. Copies of a check count apart.
func BenchmarkAttempts(b *testing.B) {
	patterns := strings.Fields(os.Getenv("PINCER_BENCH_INPUTS"))
	if len(patterns) == 0 {
		b.Skip("set PINCER_BENCH_INPUTS to Go packages or patterns such as 'ir/*.ll', and PINCER_BENCH_FLAGS to any flags")
	}
	var dump strings.Builder
	options := caseOptions(b, "// flags: "+os.Getenv("PINCER_BENCH_FLAGS"))
	options.Dump, options.DumpTo = "trace", &dump
	for b.Loop() {
		dump.Reset()
		for _, pattern := range patterns {
			inputs, _ := filepath.Glob(pattern)
			if !strings.HasSuffix(pattern, ".ll") {
				inputs = []string{pattern}
			}
			for _, input := range inputs {
				if _, err := pincer.Analyze(b.Context(), []string{input}, options); err != nil {
					b.Fatal(err)
				}
			}
		}
	}
	var names []string
	totals := map[string]*[3]int{}
	line := regexp.MustCompile(`(?m)^  (?:attempt )?([a-z][^:]*): (?:(\d+) tried, (\d+) proved, )?(\d+) steps$`)
	for _, m := range line.FindAllStringSubmatch(dump.String(), -1) {
		if totals[m[1]] == nil {
			names, totals[m[1]] = append(names, m[1]), new([3]int)
		}
		for i, text := range m[2:] {
			n, _ := strconv.Atoi(text)
			totals[m[1]][i] += n
		}
	}
	for _, name := range names {
		fmt.Printf("%-44s %7d tried %7d proved %9.1f million steps\n", name, totals[name][0], totals[name][1], float64(totals[name][2])/1e6)
	}
}
