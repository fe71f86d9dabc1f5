package pincer_test

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/pincer/pincer"
	"github.com/pincer/pincer/internal/testenv"
	"github.com/pincer/pincer/report"
)

// TestDrivers runs the programs in testdata/drivers. A line with the comment "fails CAUSE" has a violation
// of that cause, whose driver fails natively on that line. No other line has a fault.
func TestDrivers(t *testing.T) {
	files, _ := filepath.Glob("testdata/drivers/*")
	for _, file := range files {
		t.Run(filepath.Base(file), func(t *testing.T) {
			t.Parallel()
			data, err := os.ReadFile(file)
			if err != nil {
				t.Fatal(err)
			}
			dir := t.TempDir()
			r := mustAnalyze(t.Context(), t, prepareCase(t, dir, filepath.Base(file), data), pincer.Options{Dir: dir, ReproduceDir: "."})
			for i, line := range strings.Split(string(data), "\n") {
				_, want, _ := strings.Cut(line, "// fails ")
				switch run := counterexampleAt(r, filepath.Base(file), i+1); {
				case want == "" && (run == nil || !run.Cause.IsFault()):
				case run == nil || string(run.Cause) != want || run.Reproducer == nil:
					t.Errorf("line %d: want %q with a driver, got %+v", i+1, want, run)
				default:
					t.Run(fmt.Sprint(i+1), func(t *testing.T) {
						t.Parallel()
						failsNatively(t, dir, run.Reproducer, fmt.Sprintf("%s:%d", filepath.Base(file), i+1))
					})
				}
			}
		})
	}
}

// counterexampleAt returns one on a line, and a fault if there is one.
func counterexampleAt(r *report.Report, file string, line int) (found *report.Counterexample) {
	for _, f := range r.Functions {
		for _, c := range f.Checks {
			if run := c.Counterexample; run != nil && filepath.Base(c.File) == file && c.Line == line && (found == nil || run.Cause.IsFault()) {
				found = run
			}
		}
	}
	return found
}

func failsNatively(t *testing.T, dir string, driver *report.Reproducer, at string) {
	for _, file := range driver.Files {
		if err := os.WriteFile(filepath.Join(dir, file.Name), []byte(file.Text), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	shell := exec.CommandContext(t.Context(), testenv.Tool(t, "sh"), "-c", driver.Command)
	// The checks follow what clang makes of the source, so gcc is a second opinion.
	shell.Dir, shell.Env = dir, append(os.Environ(), "CC="+testenv.Tool(t, "gcc"), "CXX="+testenv.Tool(t, "clang++-19", "clang++"))
	out, err := shell.CombinedOutput()
	if err == nil || !regexp.MustCompile(`runtime error|AddressSanitizer|Assertion|panicked`).Match(out) || !regexp.MustCompile(at+`\b`).Match(out) {
		t.Errorf("%s\n%s\ndoes not fail at %s: %v\n%s", driver.Files[0].Text, driver.Command, at, err, out)
	}
}
