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
	missing := strings.Join(names, " or ")
	if os.Getenv("CI") == "true" {
		t.Fatalf("%s is not on PATH; .ci/run should have installed it", missing)
	}
	t.Skipf("%s is not on PATH", missing)
	return ""
}
