package config

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
)

// The fixture is frozen: files that users have written must stay readable.
func TestVersion1(t *testing.T) {
	got, err := Read("testdata/version1.toml")
	want := []Setting{
		{"baseline", []string{"ci/größe.json"}, false, 9},
		{"checks", []string{"index", "division"}, true, 4},
		{"domain", []string{"octagon"}, false, 3},
		{"fail-on", []string{"unused-waiver"}, false, 10},
		{"k", []string{"2"}, false, 5},
		{"template", []string{"i + 2*j"}, true, 7},
		{"tests", []string{"true"}, false, 6},
	}
	if diff := cmp.Diff(want, got); err != nil || diff != "" {
		t.Errorf("%v, -want +got:\n%s", err, diff)
	}
}

func TestBadFiles(t *testing.T) {
	path := filepath.Join(t.TempDir(), "pincer.toml")
	for text, want := range map[string]string{
		"\ndomain = zone":       ":2:10: invalid TOML",
		"k = 1\nversion = 2":    ":2:1: the file has version 2",
		`version = "1"`:         ":1:1: version must be a positive integer",
		"k = 1\n[check]\nk = 1": ":2:1: check must be a string",
	} {
		if err := os.WriteFile(path, []byte(text), 0o666); err != nil {
			t.Fatal(err)
		}
		if _, err := Read(path); err == nil || !strings.HasPrefix(err.Error(), path+want) {
			t.Errorf("%q: got %v, want %s", text, err, want)
		}
	}
}
