package pincer_test

import (
	"cmp"
	"encoding/json"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/pincer/pincer/internal/testenv"
	"github.com/pincer/pincer/report"
)

// BenchmarkAgainstClang runs the command on the -O0 IR of Debian's libstb-dev and libxxhash-dev at
// each effort, and gives its time as a multiple of that of clang -O2 -c on the source.
func BenchmarkAgainstClang(b *testing.B) {
	clang, command := testenv.Tool(b, "clang-19", "clang"), buildCommand(b)
	for _, unit := range [][2]string{
		{"image", "#define STB_IMAGE_IMPLEMENTATION\n#include <stb/stb_image.h>"},
		{"image_write", "#define STB_IMAGE_WRITE_IMPLEMENTATION\n#include <stb/stb_image_write.h>"},
		{"truetype", "#define STB_TRUETYPE_IMPLEMENTATION\n#include <stb/stb_truetype.h>"},
		{"sprintf", "#define STB_SPRINTF_IMPLEMENTATION\n#include <stb/stb_sprintf.h>"},
		{"vorbis", "#include <stb/stb_vorbis.h>"},
		{"xxhash", "#define XXH_STATIC_LINKING_ONLY\n#define XXH_IMPLEMENTATION\n#include <xxhash.h>"},
	} {
		b.Run(unit[0], func(b *testing.B) {
			dir := b.TempDir()
			source, module := filepath.Join(dir, "unit.c"), filepath.Join(dir, "unit.ll")
			if err := os.WriteFile(source, []byte(unit[1]+"\n"), 0o600); err != nil {
				b.Fatal(err)
			}
			if out, err := exec.Command(clang, "-w", "-g", "-S", "-emit-llvm", "-o", module, source).CombinedOutput(); err != nil {
				b.Skipf("%v\n%s", err, out)
			}
			for _, effort := range []string{"low", "normal", "high"} {
				b.Run(effort, func(b *testing.B) {
					race(b, []string{command, "analyze", "--no-cache", "--format=json", "--effort=" + effort, module},
						func() *exec.Cmd {
							return exec.Command(clang, "-w", "-O2", "-c", "-o", filepath.Join(dir, "unit.o"), source)
						})
				})
			}
		})
	}
}

// BenchmarkAgainstStaticcheck runs the command on the packages in PINCER_GO_PATTERNS, by default the
// standard library, and gives its time as a multiple of that of staticcheck with an empty cache.
func BenchmarkAgainstStaticcheck(b *testing.B) {
	tool, err := exec.LookPath("staticcheck")
	if err != nil {
		b.Skip("staticcheck is not on PATH")
	}
	patterns := strings.Fields(cmp.Or(os.Getenv("PINCER_GO_PATTERNS"), "std"))
	race(b, append([]string{buildCommand(b), "analyze", "--no-cache", "--format=json"}, patterns...), func() *exec.Cmd {
		peer := exec.Command(tool, append([]string{"-fail=", "-tests=false"}, patterns...)...)
		peer.Env = append(os.Environ(), "STATICCHECK_CACHE="+b.TempDir())
		return peer
	})
}

func buildCommand(b *testing.B) string {
	path := filepath.Join(b.TempDir(), "pincer.exe")
	if out, err := exec.Command("go", "build", "-o", path, "./cmd/pincer").CombinedOutput(); err != nil {
		b.Fatalf("%v\n%s", err, out)
	}
	return path
}

// race runs a peer and an analysis in turns, and reports the ratio of their times.
func race(b *testing.B, analysis []string, peer func() *exec.Cmd) {
	var ours, theirs time.Duration
	var out []byte
	run := func(command *exec.Cmd, total *time.Duration) {
		start := time.Now()
		var err error
		// A peer's findings may come with an exit status.
		if out, err = command.Output(); err != nil && len(out) == 0 {
			b.Fatal(command, err)
		}
		*total += time.Since(start)
	}
	for b.Loop() {
		run(peer(), &theirs)
		run(exec.Command(analysis[0], analysis[1:]...), &ours)
	}
	var r report.Report
	if err := json.Unmarshal(out, &r); err != nil {
		b.Fatal(err)
	}
	b.ReportMetric(float64(ours)/float64(b.N), "ns/op")
	b.ReportMetric(float64(ours)/float64(theirs), "×peer")
	reportProved(b, &r)
}
