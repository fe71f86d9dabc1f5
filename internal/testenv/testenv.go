// Package testenv finds the outside programs that tests use as oracles.
package testenv

import (
	"os"
	"os/exec"
	"strings"
	"testing"
)

// Tool returns the path of the first of the named programs that is installed.
// Without one it skips the test, or fails it when CI=true, so that CI cannot
// pass by leaving tests out.
func Tool(t testing.TB, names ...string) string {
	t.Helper()
	for _, name := range names {
		if path, err := exec.LookPath(name); err == nil {
			return path
		}
	}
	stop := t.Skipf
	if os.Getenv("CI") == "true" {
		stop = t.Fatalf
	}
	stop("this test needs %s on PATH", strings.Join(names, " or "))
	return ""
}
