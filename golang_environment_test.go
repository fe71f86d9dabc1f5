package pincer_test

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/pincer/pincer"
	"github.com/pincer/pincer/report"
)

func writeFiles(t *testing.T, dir string, files map[string]string) {
	t.Helper()
	for name, text := range files {
		if err := os.WriteFile(filepath.Join(dir, name), []byte(text), 0o600); err != nil {
			t.Fatal(err)
		}
	}
}

// allProved analyzes a package that has checks.
func allProved(t *testing.T, options pincer.Options, pattern string) bool {
	t.Helper()
	r := analyzePackages(t, options, pattern)
	checks, proved := 0, 0
	for _, f := range r.Functions {
		for _, check := range f.Checks {
			if checks++; check.Verdict == report.Proved {
				proved++
			}
		}
	}
	if checks == 0 || len(r.Errors) > 0 {
		t.Fatalf("%d checks, errors: %v", checks, r.Errors)
	}
	return proved == checks
}

func TestGoOverlay(t *testing.T) {
	options := pincer.Options{Dir: writeGoModule(t), CacheDir: t.TempDir()}
	const harmless, twice = "package count\nfunc Zeros(s []int) int { return 0 }", "package count\nfunc Zeros(s []int) int { return 2 * len(s) }"
	writeFiles(t, options.Dir, map[string]string{
		"replace.json": `{"Replace": {"count/count.go": "other.txt"}}`,
		"add it.json":  `{"Replace": {"count/count.go": "", "count/new.go": "other.txt"}}`,
		"env":          "GOFLAGS=--overlay=replace.json\n",
	})
	for _, step := range []struct {
		flags, file, replacement string
		proved                   bool
	}{
		{"", "off", twice, true},
		{"-overlay=replace.json", "off", twice, false},
		{"-overlay=replace.json", "off", harmless, true},
		{"-mod=mod '-overlay=add it.json'", "off", twice, false},
		{"", filepath.Join(options.Dir, "env"), twice, false},
	} {
		t.Setenv("GOFLAGS", step.flags)
		t.Setenv("GOENV", step.file)
		writeFiles(t, options.Dir, map[string]string{"other.txt": step.replacement})
		if allProved(t, options, "./user") != step.proved {
			t.Errorf("wrong verdict with %+v", step)
		}
	}
	t.Setenv("GOFLAGS", "-overlay=other.txt")
	if _, err := pincer.Analyze(t.Context(), []string{"./user"}, options); err == nil || !strings.Contains(err.Error(), "other.txt") {
		t.Errorf("a broken overlay gives %v", err)
	}
}

func TestGoLoopVariableExperiment(t *testing.T) {
	options := pincer.Options{Dir: t.TempDir(), CacheDir: t.TempDir()}
	writeFiles(t, options.Dir, map[string]string{"go.mod": "module m\n\ngo 1.21\n", "m.go": `package m

func Rounds() int {
	var old *int
	n := 0
	for i := 0; i < 3; *old = 100 {
		old = &i
		i++
		n++
	}
	return 10 / (n - 3)
}`})
	for _, experiment := range []string{"", "loopvar", "loopvar,noloopvar"} {
		t.Setenv("GOEXPERIMENT", experiment)
		if allProved(t, options, ".") != (experiment != "loopvar") {
			t.Errorf("wrong verdict with GOEXPERIMENT=%s", experiment)
		}
	}
	t.Setenv("GOFLAGS", "-gcflags=all=-d=loopvar=1")
	if _, err := pincer.Analyze(t.Context(), []string{"."}, options); err == nil {
		t.Error("a flag that changes the language is ignored")
	}
}
