package lsp

import (
	"path/filepath"
	"strings"
	"unicode/utf16"

	"go.lsp.dev/protocol"
	"go.lsp.dev/uri"
)

// A stage is work that a document needs. The proofs of all come before any search.
type stage int

const (
	nothing stage = iota
	search        // for faults on real data, which takes about as long again and is seldom in the cache
	proofs
)

// A document is a file that the editor has open.
type document struct {
	version
	needs stage
	view  *view // of this version or an earlier one, or nil
}

// A version is the text of a document at one time.
type version struct {
	uri uri.URI
	// path has no symbolic links.
	path, text string
	number     int32
}

func newVersion(item protocol.TextDocumentItem) version {
	return version{uri: item.URI, path: canonical(item.URI.FsPath()), text: item.Text, number: item.Version}
}

// canonical also serves a file that is not yet on disk.
func canonical(path string) string {
	if resolved, err := filepath.EvalSymlinks(path); err == nil {
		return resolved
	} else if dir, err := filepath.EvalSymlinks(filepath.Dir(path)); err == nil {
		return filepath.Join(dir, filepath.Base(path))
	}
	return path
}

// isRust reports whether the compiler reads only what is saved.
func (v version) isRust() bool { return filepath.Ext(v.path) == ".rs" }

// lines are those of a text, without their ends. Reports count lines from 1 and columns from 1 in bytes,
// and the protocol counts both from 0 and columns in UTF-16.
type lines []string

func linesOf(text string) lines {
	return strings.Split(strings.ReplaceAll(text, "\r\n", "\n"), "\n")
}

// at returns line n, or "".
func (all lines) at(n int) string {
	if n < 1 || n > len(all) {
		return ""
	}
	return all[n-1]
}

// position returns the nearest that the text has.
func (all lines) position(line, column int) protocol.Position {
	line = max(1, min(line, len(all)))
	text := all.at(line)
	return protocol.Position{Line: uint32(line - 1), Character: uint32(len(utf16.Encode([]rune(text[:max(0, min(column-1, len(text)))]))))}
}

func (all lines) end(line int) protocol.Position { return all.position(line, len(all.at(line))+1) }

// offset returns the bytes of a line before a position in it.
func (all lines) offset(p protocol.Position) int {
	text, units := all.at(int(p.Line)+1), 0
	for i, r := range text {
		if units += utf16.RuneLen(r); units > int(p.Character) {
			return i
		}
	}
	return len(text)
}

// covers reports whether a range touches a line.
func covers(r protocol.Range, line int) bool {
	return int(r.Start.Line) < line && line <= int(r.End.Line)+1
}
