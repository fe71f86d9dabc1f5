package config

import (
	"bytes"
	"os"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
)

// The fixture is frozen: files that users have written must stay readable.
func TestVersion1(t *testing.T) {
	text, err := os.ReadFile("testdata/version1.toml")
	if err != nil {
		t.Fatal(err)
	}
	got, err := Read("version1.toml", bytes.NewReader(text))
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
	const path = "pincer.toml"
	for text, want := range map[string]string{
		"\ndomain = zone":              ":2:10: invalid TOML",
		"k = 1\nversion = 2":           ":2:1: the file has version 2",
		`version = "1"`:                ":1:1: version must be a positive integer",
		"k = 1\n[check]\nk = 1":        ":2:1: check must be a string",
		strings.Repeat("#", maxSize+1): ":1:1: input is larger than the limit of 1 MiB",
	} {
		if _, err := Read(path, strings.NewReader(text)); err == nil || !strings.HasPrefix(err.Error(), path+want) {
			t.Errorf("%.40q: got %v, want %s", text, err, want)
		}
	}
}

func TestOddCharactersAreNamed(t *testing.T) {
	for text, want := range map[string]string{
		"k = 1\njobs =\u00a01":     "p.toml:2:7: invalid TOML: unexpected character U+00A0",
		"effort = \u201clow\u201d": "p.toml:1:10: invalid TOML: unexpected character U+201C",
	} {
		if _, err := Read("p.toml", strings.NewReader(text)); err == nil || !strings.HasPrefix(err.Error(), want) {
			t.Errorf("%q: got %v, want %s", text, err, want)
		}
	}
}
