package caudit_test

import (
	"flag"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/pincer/pincer"
	"github.com/pincer/pincer/internal/oracle/caudit"
	"github.com/pincer/pincer/internal/oracle/claim"
	"github.com/pincer/pincer/internal/oracle/claim/claimtest"
	"github.com/pincer/pincer/internal/oracle/sanitize"
	"github.com/pincer/pincer/internal/oracle/workdir"
	"github.com/pincer/pincer/internal/testenv"
	"github.com/pincer/pincer/report"
)

var (
	drivers = flag.String("stb", "sprintf", "the drivers in testdata/stb to audit, as a pattern")
	keep    = flag.String("keep", "", "a folder in which to keep the programs")
)

// analyze prepares the audit of a file, and returns the report on it.
func analyze(t *testing.T, file string, flags ...string) (caudit.Audit, *report.Report) {
	t.Helper()
	tools := sanitize.Tools{Clang: testenv.Tool(t, "clang-19"), Symbolizer: testenv.Tool(t, "llvm-symbolizer-19")}
	audit := caudit.Audit{Tools: tools, Dir: workdir.Dir(t.TempDir())}
	if *keep != "" {
		audit.Dir = workdir.Dir(filepath.Join(*keep, t.Name()))
	}
	file, err := filepath.Abs(file)
	if err != nil {
		t.Fatal(err)
	}
	input, err := audit.Prepare(t.Context(), append(flags, file)...)
	if err != nil {
		t.Fatal(err)
	}
	r, err := pincer.Analyze(t.Context(), []string{input}, pincer.Options{Dir: string(audit.Dir)})
	if err != nil {
		t.Fatal(err)
	}
	return audit, r
}

// outsideOf returns the file that a driver needs beside it, if there is one.
func outsideOf(t *testing.T, driver string) []string {
	path, err := filepath.Abs(filepath.Join(filepath.Dir(driver), "outside", filepath.Base(driver)))
	if err != nil {
		t.Fatal(err)
	}
	if _, err := os.Stat(path); err != nil {
		return nil
	}
	return []string{path}
}

func TestStb(t *testing.T) {
	testenv.File(t, "/usr/include/stb/stb_sprintf.h")
	files, err := filepath.Glob("testdata/stb/" + *drivers + ".c")
	if err != nil || files == nil {
		t.Fatal("no driver matches", err)
	}
	var account claim.Account
	for _, file := range files {
		t.Run(strings.TrimSuffix(filepath.Base(file), ".c"), func(t *testing.T) {
			audit, r := analyze(t, file, `-DFONT="/usr/share/fonts/truetype/dejavu/DejaVuSans.ttf"`)
			audit.Outside = outsideOf(t, file)
			ledger, failures, err := audit.Run(t.Context(), r)
			if err != nil {
				t.Fatal(err)
			}
			before, ended := account, map[string]int{}
			account.Add(ledger)
			for _, finding := range account.Findings[len(before.Findings):] {
				t.Error(finding)
			}
			for _, f := range failures {
				ended[fmt.Sprint(f.Kind, "@", f.Line)]++
			}
			exercised := account.Total.Exercised - before.Total.Exercised
			t.Logf("%d claims exercised; runs that a failure ended, by kind and line: %v", exercised, ended)
			if exercised < 100 {
				t.Error("the runs exercised too little")
			}
		})
	}
	t.Logf("\n%v", &account)
}

func TestPlantedClaims(t *testing.T) {
	audit, r := analyze(t, "testdata/planted.c", "-C", "-nostdinc")
	source, err := audit.Dir.Read("expanded.c")
	if err != nil {
		t.Fatal(err)
	}
	plot := claimtest.Plant(t, r, source)
	ledger, _, err := audit.Run(t.Context(), r)
	if err != nil {
		t.Fatal(err)
	}
	plot.Verify(t, ledger)
}
