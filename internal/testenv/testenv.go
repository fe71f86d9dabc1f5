// Package testenv finds the outside programs that tests use as oracles.
package testenv

import (
	"os"
	"os/exec"
	"strings"
	"testing"
)

// Tool returns the path of the first of the named programs that is on PATH.
// If there is none it skips the test, or fails it when CI=true: there a missing
// tool must not pass for success.
func Tool(t testing.TB, names ...string) string {
	t.Helper()
	for _, name := range names {
		if path, err := exec.LookPath(name); err == nil {
			return path
		}
	}
	lack(t, strings.Join(names, " or ")+" is not on PATH")
	return ""
}

// File is like [Tool] for a file that a system package installs.
func File(t testing.TB, path string) {
	t.Helper()
	if _, err := os.Stat(path); err != nil {
		lack(t, path+" is not there")
	}
}

func lack(t testing.TB, problem string) {
	t.Helper()
	if os.Getenv("CI") == "true" {
		t.Fatalf("%s; .ci/run should have installed it", problem)
	}
	t.Skip(problem)
}
