// Package cache keeps results on disk under a hash of all that they depend on.
//
// An entry is written under a temporary name and renamed, and carries a checksum
// of its key and content. So runs may share a directory without locks, and a
// damaged entry is only a miss. No failure of the cache is ever an error.
package cache

import (
	"bytes"
	"crypto/sha256"
	"encoding/hex"
	"encoding/json"
	"os"
	"path/filepath"
	"strings"
	"time"
)

const (
	entrySuffix = ".entry"
	// An entry that was not used for maxAge is removed. Use is recorded, and
	// old entries are looked for, once per day.
	maxAge = 7 * day
	day    = 24 * time.Hour
)

// A Cache is a directory of entries. The nil Cache stores nothing.
type Cache struct {
	dir    string
	binary []byte
}

// Open returns the cache in dir, which is created when first written to. It
// returns nil if dir is empty, or if the running program cannot be identified.
func Open(dir string) *Cache {
	if dir == "" {
		return nil
	}
	binary, err := BinaryIdentity()
	if err != nil {
		return nil
	}
	return &Cache{dir: dir, binary: binary}
}

// Memo returns the value that this very program stored under key. If there is
// none it calls compute, and stores the value, as JSON, if compute says to keep it.
func Memo[T any](c *Cache, key Key, compute func() (value T, keep bool, err error)) (T, error) {
	if c == nil {
		value, _, err := compute()
		return value, err
	}
	key = NewKey(c.binary, key[:])
	var stored T
	if data, ok := c.get(key); ok && json.Unmarshal(data, &stored) == nil {
		return stored, nil
	}
	value, keep, err := compute()
	if err == nil && keep {
		// JSON replaces invalid UTF-8, and a hit must equal a fresh result.
		if data, err := json.Marshal(value); err == nil && !bytes.Contains(data, []byte(`\ufffd`)) {
			c.put(key, data)
		}
	}
	return value, err
}

func (c *Cache) path(key Key) string {
	return filepath.Join(c.dir, hex.EncodeToString(key[:])+entrySuffix)
}

func (c *Cache) get(key Key) ([]byte, bool) {
	path := c.path(key)
	entry, err := os.ReadFile(path)
	if err != nil || len(entry) < sha256.Size {
		return nil, false
	}
	sum, data := Key(entry[:sha256.Size]), entry[sha256.Size:]
	if sum != NewKey(key[:], data) {
		return nil, false
	}
	if olderThan(path, day) {
		now := time.Now()
		_ = os.Chtimes(path, now, now) // at worst the entry expires early
	}
	return data, true
}

func (c *Cache) put(key Key, data []byte) {
	if os.MkdirAll(c.dir, 0o777) != nil {
		return
	}
	f, err := os.CreateTemp(c.dir, "new-*"+entrySuffix)
	if err != nil {
		return
	}
	sum := NewKey(key[:], data)
	_, err = f.Write(append(sum[:], data...))
	if f.Close() != nil || err != nil || os.Rename(f.Name(), c.path(key)) != nil {
		os.Remove(f.Name())
	}
	c.trim()
}

// trim removes the entries that have not been used lately, and no other files.
func (c *Cache) trim() {
	stamp := filepath.Join(c.dir, "trimmed")
	if !olderThan(stamp, day) || os.WriteFile(stamp, []byte(time.Now().Format(time.RFC3339)), 0o666) != nil {
		return
	}
	files, _ := os.ReadDir(c.dir)
	for _, file := range files {
		path := filepath.Join(c.dir, file.Name())
		if isEntry(file.Name()) && olderThan(path, maxAge) {
			os.Remove(path)
		}
	}
}

func isEntry(name string) bool {
	stem, ok := strings.CutSuffix(name, entrySuffix)
	return ok && (len(stem) == 2*sha256.Size || strings.HasPrefix(stem, "new-"))
}

// olderThan also holds of a file that does not exist.
func olderThan(path string, age time.Duration) bool {
	info, err := os.Stat(path)
	return err != nil || time.Since(info.ModTime()) > age
}
