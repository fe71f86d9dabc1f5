package vet

import (
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"golang.org/x/tools/go/analysis/analysistest"
)

// TestMain lets go vet run the test binary as its tool.
func TestMain(m *testing.M) {
	if Invoked(os.Args[1:]) {
		Main()
	}
	m.Run()
}

func TestDefaults(t *testing.T) {
	analysistest.Run(t, analysistest.TestData(), Analyzer, "quiet")
}

func TestUnreadableContract(t *testing.T) {
	analysistest.Run(t, analysistest.TestData(), Analyzer, "unreadable")
}

func TestFactsAndWaivers(t *testing.T) {
	analyzer := newAnalyzer(isDependency)
	if err := analyzer.Flags.Set("fail-on", "unknown"); err != nil {
		t.Fatal(err)
	}
	analysistest.Run(t, analysistest.TestData(), analyzer, "strict")
}

func TestGoVet(t *testing.T) {
	dir := t.TempDir()
	if err := os.CopyFS(dir, os.DirFS("testdata/src")); err != nil {
		t.Fatal(err)
	}
	for name, text := range map[string]string{
		"strict/go.mod":  "module strict\ngo 1.24\n",
		"library/go.mod": "module library\ngo 1.24\n",
		"go.work":        "go 1.24\nuse ./strict\nuse ./library\n",
	} {
		if err := os.WriteFile(filepath.Join(dir, name), []byte(text), 0o666); err != nil {
			t.Fatal(err)
		}
	}
	tool, err := os.Executable()
	if err != nil {
		t.Fatal(err)
	}
	command := exec.CommandContext(t.Context(), "go", "vet", "-vettool="+tool, "-pincer.fail-on=unknown", "./strict")
	command.Dir = dir
	out, err := command.CombinedOutput()
	if text := string(out); err == nil || strings.Count(text, "index is") != 1 ||
		strings.Count(text, "Matches requires") != 1 || !strings.Contains(text, "terms.go:9:") ||
		!strings.Contains(text, "strict.go:20:23: ") || !strings.Contains(text, "grammar.y:7") {
		t.Errorf("go vet returns %v, and prints:\n%s", err, text)
	}
}

func TestInvoked(t *testing.T) {
	for args, want := range map[string]bool{
		"-V=full": true, "-flags": true, "/tmp/b001/vet.cfg": true, "-json -pincer.effort=low vet.cfg": true,
		"": false, "--version": false, "analyze ./...": false, "check --config pincer.cfg": false,
	} {
		if Invoked(strings.Fields(args)) != want {
			t.Errorf("Invoked(%q) is not %v", args, want)
		}
	}
}
