package cache

import (
	"bytes"
	"errors"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"testing"
	"time"
)

// lookup returns the value under name, which is value on a miss.
func lookup(t *testing.T, c *Cache, name, value string) string {
	t.Helper()
	got, err := Memo(c, NewKey([]byte(name)), func() (string, bool, error) { return value, true, nil })
	if err != nil {
		t.Error(err)
	}
	return got
}

func entries(t *testing.T, c *Cache) []string {
	t.Helper()
	paths, err := filepath.Glob(filepath.Join(c.dir, "*"+entrySuffix))
	if err != nil {
		t.Fatal(err)
	}
	return paths
}

func write(t *testing.T, path string, data []byte) {
	t.Helper()
	if err := os.WriteFile(path, data, 0o666); err != nil {
		t.Fatal(err)
	}
}

func TestHitNeedsSameKeyAndBinary(t *testing.T) {
	c := Open(t.TempDir())
	lookup(t, c, "a", "first")
	if got := lookup(t, c, "a", "second"); got != "first" {
		t.Errorf("same key: got %q, want the stored value", got)
	}
	if got := lookup(t, c, "b", "second"); got != "second" {
		t.Errorf("other key: got %q", got)
	}
	if got := lookup(t, &Cache{dir: c.dir, binary: []byte("another build")}, "a", "third"); got != "third" {
		t.Errorf("other binary: got %q", got)
	}
	if NewKey([]byte("ab"), []byte("c")) == NewKey([]byte("a"), []byte("bc")) {
		t.Error("the key ignores the borders between parts")
	}
}

func TestWhatIsNotStored(t *testing.T) {
	c := Open(t.TempDir())
	failure := errors.New("failed")
	if _, err := Memo(c, Key{}, func() (int, bool, error) { return 1, true, failure }); !errors.Is(err, failure) {
		t.Errorf("got error %v", err)
	}
	if got, _ := Memo(c, Key{}, func() (int, bool, error) { return 2, false, nil }); got != 2 {
		t.Errorf("got %d", got)
	}
	lookup(t, c, "a", "invalid \xff")
	if paths := entries(t, c); len(paths) > 0 {
		t.Errorf("stored %v", paths)
	}
}

func TestDamageIsAMiss(t *testing.T) {
	c := Open(t.TempDir())
	lookup(t, c, "a", "good")
	path := entries(t, c)[0]
	entry, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	for i := range entry {
		flipped := bytes.Clone(entry)
		flipped[i] ^= 1
		for _, damaged := range [][]byte{flipped, entry[:i]} {
			write(t, path, damaged)
			if got := lookup(t, c, "a", "fresh"); got != "fresh" {
				t.Fatalf("damage at byte %d: got %q", i, got)
			}
		}
	}
	if got := lookup(t, c, "a", "again"); got != "fresh" {
		t.Errorf("the entry was not repaired: got %q", got)
	}
}

func TestUnusableDirectory(t *testing.T) {
	file := filepath.Join(t.TempDir(), "file")
	write(t, file, nil)
	for _, c := range []*Cache{Open(""), Open(file)} {
		lookup(t, c, "a", "first")
		if got := lookup(t, c, "a", "second"); got != "second" {
			t.Errorf("got %q", got)
		}
	}
}

func TestConcurrentRuns(t *testing.T) {
	dir := t.TempDir()
	var runs sync.WaitGroup
	for range 8 {
		runs.Go(func() {
			c := Open(dir)
			for _, name := range strings.Split("abcdefghij", "") {
				want := strings.Repeat(name, 50_000)
				if lookup(t, c, name, want) != want {
					t.Errorf("wrong value under %q", name)
				}
			}
		})
	}
	runs.Wait()
	if n := len(entries(t, Open(dir))); n != 10 {
		t.Errorf("%d entries, want 10", n)
	}
}

func TestTrimRemovesOnlyOldEntries(t *testing.T) {
	c := Open(t.TempDir())
	lookup(t, c, "old", "first")
	foreign := filepath.Join(c.dir, "notes"+entrySuffix)
	write(t, foreign, nil)
	past := time.Now().Add(-2 * maxAge)
	for _, path := range append(entries(t, c), filepath.Join(c.dir, "trimmed")) {
		if err := os.Chtimes(path, past, past); err != nil {
			t.Fatal(err)
		}
	}
	lookup(t, c, "new", "first")
	if lookup(t, c, "old", "second") != "second" || lookup(t, c, "new", "second") != "first" {
		t.Error("want the old entry gone and the new one kept")
	}
	if _, err := os.Stat(foreign); err != nil {
		t.Error(err)
	}
}

func TestIdentify(t *testing.T) {
	id := func(executable string) string {
		got, err := identify(strings.NewReader(executable))
		if err != nil {
			t.Fatal(err)
		}
		return string(got)
	}
	standard := strings.Repeat("aaaaaaaaaaaaaaaaaaaa/", 3) + "bbbbbbbbbbbbbbbbbbbb"
	if got := id("MZ\xff Go build ID: \"" + standard + "\""); got != standard {
		t.Errorf("got %q, want the build ID", got)
	}
	constant := "\xff Go build ID: \"redacted\"" + strings.Repeat("x", 100<<10)
	if id(constant+"1") == id(constant+"2") {
		t.Error("two builds with a constant ID have one identity")
	}
}
