package atomicfile

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
)

func TestReplacesThroughLinkAndKeepsMode(t *testing.T) {
	dir := t.TempDir()
	target, link := filepath.Join(dir, "target"), filepath.Join(dir, "link")
	if err := os.WriteFile(target, []byte("old"), 0o600); err != nil {
		t.Fatal(err)
	}
	if err := os.Symlink(target, link); err != nil {
		t.Skip("no symbolic links here:", err)
	}
	before, _ := os.Stat(target)
	if err := Write(link, []byte("new")); err != nil {
		t.Fatal(err)
	}
	after, _ := os.Stat(target)
	if data, _ := os.ReadFile(target); string(data) != "new" || after.Mode() != before.Mode() {
		t.Errorf("got %q with mode %v", data, after.Mode())
	}
	if os.SameFile(before, after) {
		t.Error("the file was overwritten in place")
	}
	if files, _ := os.ReadDir(dir); len(files) != 2 {
		t.Errorf("left behind: %v", files)
	}
}

func TestErrorNamesTheFile(t *testing.T) {
	path := filepath.Join(t.TempDir(), "missing", "out")
	err := Write(path, nil)
	if err == nil || !strings.HasPrefix(err.Error(), "cannot write "+path) || strings.Contains(err.Error(), ".tmp") {
		t.Errorf("got %v", err)
	}
}
