// Package source reads the files that a report points into: to quote them, to
// identify checks by their code rather than their line, and to find waivers.
//
// Source is optional. A file that cannot be read has no lines.
package source

import (
	"bytes"
	"cmp"
	"os"
	"path/filepath"
	"strings"

	"github.com/pincer/pincer/internal/textio"
)

// A Set reads each file once. It is not safe for concurrent use.
type Set struct {
	dir   string // where relative names start
	root  string // the top of the repository
	files map[string]*File
	// Overlay maps absolute paths to the files to read in their place, as for the go command.
	Overlay map[string]string
}

// NewSet returns the files as seen from the absolute directory dir.
func NewSet(dir string) *Set {
	return &Set{dir: dir, root: RepositoryRoot(dir), files: map[string]*File{}}
}

// RepositoryRoot returns the top of the git repository that holds the absolute directory dir, or else dir.
func RepositoryRoot(dir string) string {
	for d := dir; ; d = filepath.Dir(d) {
		if _, err := os.Lstat(filepath.Join(d, ".git")); err == nil {
			return d
		}
		if d == filepath.Dir(d) {
			return dir
		}
	}
}

// Add supplies the text of a file that is not on disk.
func (s *Set) Add(name string, text []byte) {
	s.files[name] = &File{name: name, lines: strings.Split(strings.TrimSuffix(string(text), "\n"), "\n")}
}

// File returns the named file, never nil.
func (s *Set) File(name string) *File {
	if s.files[name] == nil {
		s.files[name] = &File{name: name}
		path := cmp.Or(s.Overlay[s.absolute(name)], s.absolute(name))
		// Debug information may name anything, even a pipe that would block.
		if info, err := os.Stat(path); err == nil && info.Mode().IsRegular() && info.Size() <= textio.MaxSize {
			if text, err := readSource(path, languageOf(name)); err == nil {
				s.Add(name, text)
			}
		}
	}
	return s.files[name]
}

// readSource returns a file with the lines that its compiler sees. To those of Go and Rust, a lone "\r" ends none.
func readSource(path string, lang language) ([]byte, error) {
	raw, err := os.ReadFile(path)
	if err != nil {
		return nil, err
	}
	if lang == golang || lang == rust {
		raw = bytes.ReplaceAll(bytes.ReplaceAll(raw, []byte("\r\n"), []byte("\n")), []byte("\r"), []byte(" "))
	}
	return textio.Decode(path, raw)
}

func (s *Set) absolute(name string) string {
	if filepath.IsAbs(name) {
		return filepath.Clean(name)
	}
	return filepath.Join(s.dir, name)
}

// RepositoryPath returns name with forward slashes, from the top of the git
// repository (or of the working directory, if that is in none). For a file
// elsewhere it returns the absolute path and false.
func (s *Set) RepositoryPath(name string) (path string, inside bool) {
	path = s.absolute(name)
	if rel, err := filepath.Rel(s.root, path); err == nil && filepath.IsLocal(rel) {
		return filepath.ToSlash(rel), true
	}
	return filepath.ToSlash(path), false
}

// Root returns the directory at which the paths of [Set.RepositoryPath] start.
func (s *Set) Root() string { return s.root }

// A File is the text of one file.
type File struct {
	name  string
	lines []string
	parts []lineParts // made on demand
}

// Len returns the number of lines.
func (f *File) Len() int { return len(f.lines) }

// Line returns line n, counted from 1, or "" if there is none.
func (f *File) Line(n int) string {
	if n < 1 || n > len(f.lines) {
		return ""
	}
	return f.lines[n-1]
}

func (f *File) part(n int) lineParts {
	if n < 1 || n > len(f.lines) {
		return lineParts{}
	}
	if f.parts == nil {
		f.parts = scan(languageOf(f.name), f.lines)
	}
	return f.parts[n-1]
}

// maxCode keeps generated one-line files from swelling reports and baselines.
const maxCode = 200

// Code returns line n without comments and surplus space and, in LLVM IR,
// without the numbers that change when an unrelated line does.
func (f *File) Code(n int) string {
	code := f.part(n).code
	code = strings.Join(strings.Fields(code[:min(len(code), 4*maxCode)]), " ")
	if languageOf(f.name) == llvmIR {
		code = dropNumbering(code)
	}
	return strings.ToValidUTF8(code[:min(len(code), maxCode)], "?")
}

// dropNumbering turns "%5 = load @0, !dbg !7" into "%_ = load @_, !dbg !_", and the label "5:" into "_:".
func dropNumbering(code string) string {
	var b strings.Builder
	numbered := true
	for i := 0; i < len(code); i++ {
		if numbered && isDigit(code[i]) {
			for i+1 < len(code) && isDigit(code[i+1]) {
				i++
			}
			b.WriteByte('_')
		} else {
			b.WriteByte(code[i])
		}
		numbered = strings.IndexByte("%@!#", code[i]) >= 0
	}
	return b.String()
}

// BlockEnd returns the line that closes the first braces at or after line n,
// which is where a function that starts there ends. It returns n if there is none.
func (f *File) BlockEnd(n int) int {
	const longestHeader = 20
	depth, opened := 0, false
	for end := n; end <= len(f.lines) && (opened || end < n+longestHeader); end++ {
		shape := f.part(end).shape
		if brace := strings.Index(shape, "{"); end == n && brace >= 0 {
			shape = shape[brace:] // a function literal may follow the end of another block
		}
		opened = opened || strings.Contains(shape, "{")
		depth += strings.Count(shape, "{") - strings.Count(shape, "}")
		if opened && depth <= 0 {
			return end
		}
	}
	return n
}

// Span returns the columns from which and before which line n holds the
// operation at column: a name or an operator with the brackets that follow it.
// If column is 0, that is all the code on the line.
func (f *File) Span(n, column int) (start, end int) {
	shape := strings.TrimRight(f.part(n).shape, " \t")
	if column < 1 || column > len(shape) {
		start = max(column, 1+len(shape)-len(strings.TrimLeft(shape, " \t")))
		return start, max(start, len(shape)) + 1
	}
	if languageOf(f.name) == llvmIR {
		return column, len(shape) + 1
	}
	isOperator := func(c byte) bool { return strings.IndexByte("+-*/%<>=&|^!", c) >= 0 }
	i := column - 1
	if isOperator(shape[i]) {
		for i < len(shape) && isOperator(shape[i]) {
			i++
		}
		return column, i + 1
	}
	for depth := 0; i < len(shape); i++ {
		switch c := shape[i]; {
		case c == '(' || c == '[':
			depth++
		case depth > 0 && (c == ')' || c == ']'):
			depth--
		case depth == 0 && strings.HasPrefix(shape[i:], "->"):
			i++
		case depth == 0 && !isWord(c) && c != '.':
			return column, max(i, column) + 1
		}
	}
	return column, i + 1
}

func isDigit(c byte) bool { return '0' <= c && c <= '9' }

func isWord(c byte) bool {
	return isDigit(c) || 'a' <= c && c <= 'z' || 'A' <= c && c <= 'Z' || c == '_' || c >= 0x80
}
