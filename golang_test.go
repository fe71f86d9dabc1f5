package pincer_test

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"reflect"
	"regexp"
	"strings"
	"testing"

	"golang.org/x/tools/txtar"

	"github.com/pincer/pincer"
	"github.com/pincer/pincer/report"
)

const goModule = `
-- go.mod --
module m

go 1.24
-- count/count.go --
package count

func Zeros(s []int) (n int) {
	for _, x := range s {
		if x == 0 {
			n++
		}
	}
	return n
}
-- user/user.go --
package user

import "m/count"

func Cut(s []int) []int { return s[count.Zeros(s):] }
-- broken/broken.go --
package broken

func F() int { return "" }
`

func writeGoModule(t *testing.T) string {
	t.Helper()
	dir := t.TempDir()
	files, err := txtar.FS(txtar.Parse([]byte(goModule)))
	if err == nil {
		err = os.CopyFS(dir, files)
	}
	if err != nil {
		t.Fatal(err)
	}
	return dir
}

func analyzePackages(t testing.TB, options pincer.Options, patterns ...string) *report.Report {
	t.Helper()
	r, err := pincer.Analyze(t.Context(), patterns, options)
	if err != nil {
		t.Fatal(err)
	}
	return r
}

func TestGoPackageIsTheSameInAnyCompany(t *testing.T) {
	dir := writeGoModule(t)
	alone := analyzePackages(t, pincer.Options{Dir: dir}, "./user").Functions
	if len(alone) != 1 || alone[0].Package != "m/user" || alone[0].Checks[0].Verdict != report.Proved {
		t.Fatalf("the summary of the import is not used: %+v", alone)
	}
	for _, jobs := range []int{1, 4} {
		all := analyzePackages(t, pincer.Options{Dir: dir, Jobs: jobs}, "./...")
		if len(all.Functions) != 2 || !reflect.DeepEqual(all.Functions[1:], alone) {
			t.Errorf("with %d jobs: %+v", jobs, all.Functions)
		}
		if len(all.Errors) != 1 || all.Errors[0].String() != "broken/broken.go:3:23" {
			t.Errorf("with %d jobs: %+v", jobs, all.Errors)
		}
	}
}

func TestGoCacheSeesChangedImport(t *testing.T) {
	options := pincer.Options{Dir: writeGoModule(t), CacheDir: t.TempDir()}
	verdict := func() report.Verdict { return analyzePackages(t, options, "./user").Functions[0].Checks[0].Verdict }
	if verdict() != report.Proved {
		t.Fatal("not proved at first")
	}
	name := filepath.Join(options.Dir, "count", "count.go")
	text, _ := os.ReadFile(name)
	if err := os.WriteFile(name, []byte(strings.Replace(string(text), "n++", "n += 2", 1)), 0o666); err != nil {
		t.Fatal(err)
	}
	if verdict() == report.Proved {
		t.Error("still proved")
	}
}

// BenchmarkGoBounds reports the shares of the lines with index checks that are proved, apart for
// those where the compiler keeps a bounds check.
func BenchmarkGoBounds(b *testing.B) {
	patterns := strings.Fields(`bufio bytes compress/bzip2 compress/flate container/heap encoding/base64 encoding/binary
		encoding/csv encoding/hex encoding/json go/scanner image/jpeg image/png index/suffixarray math/big net/netip net/url
		path regexp/syntax sort strconv strings text/tabwriter time unicode/utf8`)
	kept := map[string]bool{}
	for _, path := range patterns {
		out, err := exec.CommandContext(b.Context(), "go", "build", "-gcflags=-d=ssa/check_bce/debug=1", path).CombinedOutput()
		if err != nil {
			b.Fatalf("%v: %s", err, out)
		}
		for _, m := range regexp.MustCompile(`(\S+\.go:\d+):\d+: Found`).FindAllStringSubmatch(string(out), -1) {
			kept[path+" "+filepath.Base(m[1])] = true
		}
	}
	for b.Loop() {
		open := map[string]bool{}
		for _, f := range analyzePackages(b, pincer.Options{}, patterns...).Functions {
			for _, check := range f.Checks {
				if line := fmt.Sprintf("%s %s:%d", f.Package, filepath.Base(check.File), check.Line); check.Kind == report.Index {
					open[line] = open[line] || check.Verdict != report.Proved
				}
			}
		}
		lines, proved := map[bool]float64{}, map[bool]float64{}
		for line := range open {
			if lines[kept[line]]++; !open[line] {
				proved[kept[line]]++
			}
		}
		b.ReportMetric(100*proved[true]/lines[true], "%kept-proved")
		b.ReportMetric(100*proved[false]/lines[false], "%others-proved")
	}
}
