package pincer_test

import (
	"os"
	"os/exec"
	"path/filepath"
	"testing"
	"time"

	"github.com/pincer/pincer"
	"github.com/pincer/pincer/internal/testenv"
)

// BenchmarkAgainstClang analyzes the -O0 IR of Debian's libstb-dev and
// libxxhash-dev at each effort, and gives the time as a multiple of that of
// clang -O2 -c on the source.
func BenchmarkAgainstClang(b *testing.B) {
	clang := testenv.Tool(b, "clang-19", "clang")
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
			compile := func(args ...string) time.Duration {
				start := time.Now()
				if out, err := exec.Command(clang, append(args, "-w", source)...).CombinedOutput(); err != nil {
					b.Skipf("%v\n%s", err, out)
				}
				return time.Since(start)
			}
			compile("-g", "-S", "-emit-llvm", "-o", module)
			optimized := compile("-O2", "-c", "-o", filepath.Join(dir, "unit.o"))
			for _, effort := range []string{"low", "normal", "high"} {
				b.Run(effort, func(b *testing.B) {
					analyze(b, module, pincer.Options{Effort: effort})
					b.ReportMetric(b.Elapsed().Seconds()/float64(b.N)/optimized.Seconds(), "×clang")
				})
			}
		})
	}
}
