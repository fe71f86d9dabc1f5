package shifts

import (
	"cmp"
	"crypto/md5"
	"encoding/hex"
	"iter"
	"path"
	"slices"
	"strings"

	"github.com/pincer/pincer/internal/frontend/llvm/debuginfo"
)

// Limits on what is read of the source.
const (
	maxFiles     = 256     // that one file includes
	maxExpansion = 1 << 14 // tokens that one use of a macro yields on the way
	maxDepth     = 64      // of macros in macros, and of operands in operands
)

// Sources holds the source files that have been read.
type Sources struct {
	read  func(path string) []byte
	files map[string]*file
}

// NewSources returns sources that are read, when first needed, by a function that gives nil for a
// file that it cannot read. The function may be nil.
func NewSources(read func(path string) []byte) *Sources {
	return &Sources{read: read, files: map[string]*file{}}
}

type file struct {
	text     string
	macros   map[string][]macro
	includes []string

	// These are worked out when first needed.
	checksum string
	code     []token // without directives
	// declared holds, for a name outside all brackets, the words before it, which may spell its type.
	declared map[string][]token
}

type macro struct {
	params   []string
	function bool
	body     []token
}

func (s *Sources) file(name string) *file {
	f, ok := s.files[name]
	if ok || s.read == nil {
		return f
	}
	if text := s.read(name); text != nil {
		f = &file{text: string(text), macros: map[string][]macro{}}
		f.readDirectives()
	}
	s.files[name] = f
	return f
}

// tokens yields those of the directives, or else those of the code.
func (f *file) tokens(directives bool) iter.Seq[token] {
	return func(yield func(token) bool) {
		inDirective := false
		for t := range tokenize(f.text) {
			if t.first {
				inDirective = t.text == "#"
			}
			if inDirective == directives && !yield(t) {
				return
			}
		}
	}
}

func (f *file) readDirectives() {
	var line []token
	finish := func() {
		if len(line) > 2 && line[1].text == "define" {
			f.macros[line[2].text] = append(f.macros[line[2].text], newMacro(slices.Clone(line[3:])))
		} else if len(line) > 2 && line[1].text == "include" {
			f.includes = append(f.includes, strings.Trim(spell(line[2:], ""), `"<>`))
		}
		line = line[:0]
	}
	for t := range f.tokens(true) {
		if t.first {
			finish()
		}
		line = append(line, t)
	}
	finish()
}

func spell(tokens []token, separator string) string {
	words := make([]string, len(tokens))
	for i, t := range tokens {
		words[i] = t.text
	}
	return strings.Join(words, separator)
}

func newMacro(rest []token) macro {
	if len(rest) == 0 || rest[0].text != "(" || rest[0].spaced || partner(rest, 0) < 0 {
		return macro{body: rest}
	}
	end := partner(rest, 0)
	m := macro{function: true, body: rest[end+1:]}
	for _, t := range rest[1:end] {
		if t.text != "," {
			m.params = append(m.params, t.text)
		}
	}
	return m
}

func (f *file) declaration(name string) []token {
	if f.declared != nil || !strings.Contains(f.text, name) {
		return f.declared[name]
	}
	f.declared = map[string][]token{}
	var words []token
	depth := 0
	for t := range f.tokens(false) {
		if t.isWord() {
			words = append(words, t)
			continue
		}
		if last := len(words) - 1; last > 0 && depth == 0 && (t.text == "(" || t.text == ";" || t.text == "[") {
			f.declared[words[last].text] = slices.Clone(words[:last])
		}
		depth, words = depth+t.depthChange(), words[:0]
	}
	return f.declared[name]
}

// A unit is the files of one translation unit, as far as they are found.
type unit []*file

// unit returns the given files and those that they include, from their own folder or another's.
func (s *Sources) unit(names []string) (u unit) {
	var folders []string
	for _, name := range names {
		if !slices.Contains(folders, path.Dir(name)) {
			folders = append(folders, path.Dir(name))
		}
	}
	for i := 0; i < len(names) && len(u) < maxFiles; i++ {
		f := s.file(names[i])
		if f == nil || slices.Contains(u, f) {
			continue
		}
		u = append(u, f)
		for _, included := range f.includes {
			for _, folder := range slices.Concat([]string{path.Dir(names[i])}, folders) {
				if name := path.Join(folder, included); s.file(name) != nil {
					names = append(names, name)
					break
				}
			}
		}
	}
	return u
}

// at returns the code of a file and the position in it of the token at a line and column, or -1.
func (s *Sources) at(from debuginfo.File, line, column int32) ([]token, int) {
	f := s.file(from.Path)
	if f != nil && f.checksum == "" {
		const bytesPerToken = 5
		sum := md5.Sum([]byte(f.text))
		f.checksum, f.code = hex.EncodeToString(sum[:]), slices.AppendSeq(make([]token, 0, len(f.text)/bytesPerToken), f.tokens(false))
	}
	if f == nil || from.MD5 != "" && from.MD5 != f.checksum {
		return nil, -1
	}
	i, found := slices.BinarySearchFunc(f.code, token{line: line, column: column}, func(t, u token) int {
		return cmp.Or(cmp.Compare(t.line, u.line), cmp.Compare(t.column, u.column))
	})
	if !found {
		return nil, -1
	}
	return f.code, i
}

// macro returns the definition of a name, if it has just one. Conditionals are not evaluated.
func (u unit) macro(name string) (m macro, ok bool) {
	for _, f := range u {
		for _, other := range f.macros[name] {
			if ok && (spell(m.body, " ") != spell(other.body, " ") || !slices.Equal(m.params, other.params)) {
				return m, false
			}
			m, ok = other, true
		}
	}
	return m, ok
}

func (u unit) declaration(name string) []token {
	for _, f := range u {
		if words := f.declaration(name); words != nil {
			return words
		}
	}
	return nil
}

// An expander replaces macros. One that it cannot replace stays as a name that nothing is known of.
type expander struct {
	unit
	active []string
	steps  int
}

func (e *expander) expand(tokens []token) (out []token) {
	for i := 0; i < len(tokens); i++ {
		e.steps++
		name := tokens[i].text
		m, ok := macro{}, false
		if tokens[i].isWord() && e.steps < maxExpansion && len(e.active) < maxDepth && !slices.Contains(e.active, name) {
			m, ok = e.macro(name)
		}
		var args [][]token
		end := i
		if ok && m.function {
			args, end = arguments(tokens, i+1)
			ok = end > i && len(args) == len(m.params)
		}
		if !ok {
			out = append(out, tokens[i])
			continue
		}
		body := e.substitute(m, args)
		e.active = append(e.active, name)
		out, i = append(out, e.expand(body)...), end
		e.active = e.active[:len(e.active)-1]
	}
	return out
}

// arguments returns those in the parentheses that open at a position, and where they close, or -1.
func arguments(tokens []token, open int) (args [][]token, end int) {
	if open >= len(tokens) || tokens[open].text != "(" {
		return nil, -1
	}
	end = partner(tokens, open)
	start, depth := open+1, 0
	for i := start; i <= end && end > open+1; i++ {
		if depth += tokens[i].depthChange(); i == end || depth == 0 && tokens[i].text == "," {
			args, start = append(args, tokens[start:i]), i+1
		}
	}
	return args, end
}

func (e *expander) substitute(m macro, args [][]token) (body []token) {
	for i, t := range m.body {
		part := m.body[i : i+1]
		if at := slices.Index(m.params, t.text); at >= 0 && e.steps < maxExpansion {
			part = e.expand(args[at])
		}
		if n := len(body); n > 1 && body[n-1].text == "##" && len(part) > 0 {
			body[n-2].text += part[0].text
			body, part = body[:n-1], part[1:]
		}
		body = append(body, part...)
	}
	return body
}
