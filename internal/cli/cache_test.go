package cli

import (
	"bytes"
	"io"
	"os"
	"path/filepath"
	"testing"
	"time"
)

// BenchmarkCache analyzes each .ll file in the folder $PINCER_CORPUS twice, from
// an empty cache, and reports how much faster the second runs were.
func BenchmarkCache(b *testing.B) {
	corpus := os.Getenv("PINCER_CORPUS")
	files, _ := filepath.Glob(filepath.Join(corpus, "*.ll"))
	if corpus == "" || len(files) == 0 {
		b.Skip("set PINCER_CORPUS to a folder of .ll files")
	}
	var cold, warm time.Duration
	analyze := func(file, cache string, total *time.Duration) []byte {
		var out bytes.Buffer
		start := time.Now()
		if code := Run([]string{"analyze", "--format", "json", "--cache", cache, file}, nil, &out, io.Discard); code != 0 {
			b.Fatalf("%s: exit code %d", file, code)
		}
		*total += time.Since(start)
		return out.Bytes()
	}
	for b.Loop() {
		cache := b.TempDir()
		for _, file := range files {
			if first := analyze(file, cache, &cold); !bytes.Equal(first, analyze(file, cache, &warm)) {
				b.Errorf("%s: the cache changed the report", file)
			}
		}
	}
	b.ReportMetric(cold.Seconds()/float64(b.N), "cold-s")
	b.ReportMetric(warm.Seconds()/float64(b.N), "warm-s")
	b.ReportMetric(cold.Seconds()/warm.Seconds(), "speedup")
}
