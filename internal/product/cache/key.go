package cache

import (
	"bytes"
	"crypto/sha256"
	"encoding/binary"
	"io"
	"os"
	"runtime"
	"strings"
)

// A Key is a hash of everything that a value depends on.
type Key [sha256.Size]byte

// NewKey hashes parts, keeping the borders between them.
func NewKey(parts ...[]byte) Key {
	h := sha256.New()
	for _, part := range parts {
		h.Write(binary.LittleEndian.AppendUint64(nil, uint64(len(part))))
		h.Write(part)
	}
	return Key(h.Sum(nil))
}

// BinaryIdentity returns bytes that differ between any two builds of the running program.
func BinaryIdentity() ([]byte, error) {
	// On Linux this is the running program even after an upgrade has replaced its file.
	path := "/proc/self/exe"
	if runtime.GOOS != "linux" {
		var err error
		if path, err = os.Executable(); err != nil {
			return nil, err
		}
	}
	f, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer f.Close()
	return identify(f)
}

// identify prefers the linker's build ID, which ends in a hash of the whole
// executable, to hashing megabytes on every run.
func identify(executable io.Reader) ([]byte, error) {
	head, err := io.ReadAll(io.LimitReader(executable, 32<<10))
	if err != nil {
		return nil, err
	}
	if id := buildID(head); id != nil {
		return id, nil
	}
	h := sha256.New()
	h.Write(head)
	_, err = io.Copy(h, executable)
	return h.Sum(nil), err
}

// buildID returns nil unless it finds an ID of the go command's own form: other
// build systems set a constant one.
func buildID(head []byte) []byte {
	const hashes, hashLength = 4, 20
	const length = hashes*(hashLength+1) - 1
	for _, marker := range []string{"\x04\x00\x00\x00Go\x00\x00", "\xff Go build ID: \""} {
		_, id, _ := bytes.Cut(head, []byte(marker))
		if len(id) < length {
			continue
		}
		parts := strings.Split(string(id[:length]), "/")
		if len(parts) == hashes && len(parts[0]) == hashLength && len(parts[hashes-1]) == hashLength {
			return id[:length]
		}
	}
	return nil
}
