package goaudit_test

import (
	"errors"
	"flag"
	"fmt"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/pincer/pincer"
	"github.com/pincer/pincer/internal/oracle/claim"
	"github.com/pincer/pincer/internal/oracle/claim/claimtest"
	"github.com/pincer/pincer/internal/oracle/goaudit"
	"github.com/pincer/pincer/internal/oracle/workdir"
	"github.com/pincer/pincer/report"
)

var (
	module   = flag.String("dir", ".", "the folder of the module to audit")
	patterns = flag.String("packages", "container/heap encoding/ascii85 encoding/base32 encoding/csv text/scanner", "the packages to audit, between spaces")
	except   = flag.String("except", "", "a regular expression for the import paths to leave out")
	batch    = flag.Int("batch", 40, "how many packages to instrument at once")
	keep     = flag.String("keep", "", "a folder in which to keep the instrumented files, the tests' output and a list of omissions")
)

func analyze(t *testing.T, dir string, patterns ...string) *report.Report {
	t.Helper()
	r, err := pincer.Analyze(t.Context(), patterns, pincer.Options{Dir: dir, Tests: true, SkipSearch: true})
	if err != nil {
		t.Fatal(err)
	}
	if len(r.Errors) > 0 {
		t.Fatal(r.Errors)
	}
	return r
}

var failedPackage = regexp.MustCompile(`(?m)^FAIL\t(\S+)`)

// audit returns the ledger, and the packages with tests that failed.
func audit(t *testing.T, r *report.Report, dir string, patterns ...string) (ledger *claim.Ledger, failed []string) {
	t.Helper()
	scratch := workdir.Dir(t.TempDir())
	if *keep != "" {
		scratch = workdir.Dir(filepath.Join(*keep, t.Name()))
	}
	command := append([]string{"test", "-short", "-v", "-vet=off", "-count=1", "-timeout=30m"}, patterns...)
	ledger, out, err := goaudit.Audit{Dir: workdir.Dir(dir), Patterns: patterns, Command: command, Scratch: scratch}.Run(t.Context(), r)
	if err := errors.Join(err, scratch.Write(map[string]string{"output.txt": out})); err != nil {
		t.Fatal(err)
	}
	var omitted strings.Builder
	for _, c := range ledger.Claims() {
		if c.Omission() != "" {
			fmt.Fprintf(&omitted, "%v: %s: %s: %s\n", c.Position, c.Sort, c.Text, c.Omission())
		}
	}
	if err := scratch.Write(map[string]string{"omitted.txt": omitted.String()}); err != nil {
		t.Fatal(err)
	}
	for _, m := range failedPackage.FindAllStringSubmatch(out, -1) {
		failed = append(failed, m[1])
	}
	return ledger, failed
}

// selected returns the packages that the flags name, but for those that use cgo.
func selected(t *testing.T) []string {
	list := append([]string{"list", "-f", "{{if not .CgoFiles}}{{.ImportPath}}{{end}}"}, strings.Fields(*patterns)...)
	out, err := workdir.Dir(*module).Run(t.Context(), "go", list...)
	if err != nil {
		t.Fatal(err)
	}
	return slices.DeleteFunc(strings.Fields(out), regexp.MustCompile("^(?:"+*except+")$").MatchString)
}

func TestPackages(t *testing.T) {
	var account claim.Account
	var failed []string
	for packages := range slices.Chunk(selected(t), *batch) {
		t.Run(strings.ReplaceAll(packages[0], "/", "-"), func(t *testing.T) {
			ledger, more := audit(t, analyze(t, *module, packages...), *module, packages...)
			known := len(account.Findings)
			account.Add(ledger)
			for _, finding := range account.Findings[known:] {
				t.Error(finding)
			}
			failed = append(failed, more...)
			t.Logf("up to %s: %+v", packages[len(packages)-1], account.Total)
		})
	}
	t.Logf("\n%v\npackages with tests that failed: %v", &account, failed)
	if account.Total.Exercised == 0 {
		t.Error("the tests exercised no claim")
	}
}

func TestPlantedClaims(t *testing.T) {
	const dir = "testdata/planted"
	source, err := workdir.Dir(dir).Read("planted.go")
	if err != nil {
		t.Fatal(err)
	}
	r := analyze(t, dir, ".")
	plot := claimtest.Plant(t, r, source)
	ledger, failed := audit(t, r, dir, ".")
	plot.Verify(t, ledger)
	if failed != nil {
		t.Error("the instrumented code no longer passes its test")
	}
}
