// Package source reads in the source files what their IR does not show: tokens, macros, and the
// declarations that comments give a contract. It neither evaluates conditionals nor parses in full.
package source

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
	maxFiles     = 4096    // that one file includes
	maxExpansion = 1 << 14 // tokens that one use of a macro yields on the way
	maxDepth     = 64      // of macros in macros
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
	path     string
	text     string
	includes []string

	// These are worked out when first needed.
	contracts *scanner
	macros    map[string][]macro
	checksum  string
	code      []Token // without directives
	// declared holds, for a name outside all brackets, the words before it, which may spell its type.
	declared map[string][]Token
}

type macro struct {
	params   []string
	function bool
	body     []Token
}

func (s *Sources) file(name string) *file {
	f, ok := s.files[name]
	if ok || s.read == nil {
		return f
	}
	if text := s.read(name); text != nil {
		f = &file{path: name, text: string(text)}
		f.readIncludes()
	}
	s.files[name] = f
	return f
}

// tokens yields those of the directives, or else those of the code.
func (f *file) tokens(directives bool) iter.Seq[Token] {
	return func(yield func(Token) bool) {
		inDirective := false
		for t := range tokenize(f.text, f.isRust(), false) {
			if t.first {
				t.afterDirective, inDirective = inDirective, t.Text == "#" && !f.isRust()
			}
			if inDirective == directives && !yield(t) {
				return
			}
		}
	}
}

func (f *file) isRust() bool { return path.Ext(f.path) == ".rs" }

// readIncludes goes by lines, since every file is read for this and few for anything else.
func (f *file) readIncludes() {
	for line := range strings.Lines(f.text) {
		rest, isDirective := strings.CutPrefix(strings.TrimLeft(line, " \t\ufeff"), "#")
		rest, includes := strings.CutPrefix(strings.TrimLeft(rest, " \t"), "include")
		if rest = strings.TrimLeft(rest, " \t"); isDirective && includes && rest != "" {
			if end := strings.IndexAny(rest[1:], `">`); end > 0 {
				f.includes = append(f.includes, rest[1:end+1])
			}
		}
	}
}

func (f *file) readMacros() {
	f.macros = map[string][]macro{}
	var line []Token
	finish := func() {
		if len(line) > 2 && line[1].Text == "define" {
			f.macros[line[2].Text] = append(f.macros[line[2].Text], newMacro(slices.Clone(line[3:])))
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

// Spell joins the texts of tokens.
func Spell(tokens []Token, separator string) string {
	words := make([]string, len(tokens))
	for i, t := range tokens {
		words[i] = t.Text
	}
	return strings.Join(words, separator)
}

func newMacro(rest []Token) macro {
	if len(rest) == 0 || rest[0].Text != "(" || rest[0].spaced || Partner(rest, 0) < 0 {
		return macro{body: rest}
	}
	end := Partner(rest, 0)
	m := macro{function: true, body: rest[end+1:]}
	for _, t := range rest[1:end] {
		if t.Text != "," {
			m.params = append(m.params, t.Text)
		}
	}
	return m
}

func (f *file) declaration(name string) []Token {
	if f.declared != nil || !strings.Contains(f.text, name) {
		return f.declared[name]
	}
	f.declared = map[string][]Token{}
	var words []Token
	depth := 0
	for t := range f.tokens(false) {
		if t.IsWord() {
			words = append(words, t)
			continue
		}
		if last := len(words) - 1; last > 0 && depth == 0 && (t.Text == "(" || t.Text == ";" || t.Text == "[") {
			f.declared[words[last].Text] = slices.Clone(words[:last])
		}
		depth, words = depth+t.DepthChange(), words[:0]
	}
	return f.declared[name]
}

// A Unit is the files of one translation unit, as far as they are found.
type Unit []*file

// Unit returns the given files and those that they include, from their own folder, from one on the
// search path, or from another file's.
func (s *Sources) Unit(names []string, search ...string) (u Unit) {
	folders := slices.Clone(search)
	for _, name := range names {
		if !slices.Contains(folders, path.Dir(name)) {
			folders = append(folders, path.Dir(name))
		}
	}
	seen := map[*file]bool{nil: true}
	for i := 0; i < len(names) && len(u) < maxFiles; i++ {
		f := s.file(names[i])
		if seen[f] {
			continue
		}
		seen[f], u = true, append(u, f)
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

// IsCurrent reports whether a file is there, and as far as is known what the compiler saw.
func (s *Sources) IsCurrent(from debuginfo.File) bool {
	f := s.file(from.Path)
	if f != nil && f.checksum == "" {
		sum := md5.Sum([]byte(f.text))
		f.checksum = hex.EncodeToString(sum[:])
	}
	return f != nil && (from.MD5 == "" || from.MD5 == f.checksum)
}

// At returns the code of a file and the position in it of the token at a line and column, or -1.
func (s *Sources) At(from debuginfo.File, line, column int32) ([]Token, int) {
	f := s.file(from.Path)
	if !s.IsCurrent(from) {
		return nil, -1
	}
	if f.code == nil {
		const bytesPerToken = 5
		f.code = slices.AppendSeq(make([]Token, 0, len(f.text)/bytesPerToken), f.tokens(false))
	}
	i, found := slices.BinarySearchFunc(f.code, Token{Line: line, Column: column}, func(t, u Token) int {
		return cmp.Or(cmp.Compare(t.Line, u.Line), cmp.Compare(t.Column, u.Column))
	})
	if !found {
		i = -1
	}
	return f.code, i
}

// macro returns the definition of a name, if it has just one. Conditionals are not evaluated.
func (u Unit) macro(name string) (m macro, ok bool) {
	for _, f := range u {
		if f.macros == nil {
			f.readMacros()
		}
		for _, other := range f.macros[name] {
			if ok && (Spell(m.body, " ") != Spell(other.body, " ") || !slices.Equal(m.params, other.params)) {
				return m, false
			}
			m, ok = other, true
		}
	}
	return m, ok
}

// Declaration returns the words before a name where it is declared outside all brackets.
func (u Unit) Declaration(name string) []Token {
	for _, f := range u {
		if words := f.declaration(name); words != nil {
			return words
		}
	}
	return nil
}

// Expand returns tokens with their macros replaced.
func (u Unit) Expand(tokens []Token) []Token { return (&expander{Unit: u}).expand(tokens) }

// An expander replaces macros. One that it cannot replace stays as a name that nothing is known of.
type expander struct {
	Unit
	active []string
	steps  int
}

func (e *expander) expand(tokens []Token) (out []Token) {
	for i := 0; i < len(tokens); i++ {
		e.steps++
		name := tokens[i].Text
		m, ok := macro{}, false
		if tokens[i].IsWord() && e.steps < maxExpansion && len(e.active) < maxDepth && !slices.Contains(e.active, name) {
			m, ok = e.macro(name)
		}
		var args [][]Token
		end := i
		if ok && m.function {
			args, end = Arguments(tokens, i+1)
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

// Arguments returns those in the parentheses that open at a position, and where they close, or -1.
func Arguments(tokens []Token, open int) (args [][]Token, end int) {
	if open >= len(tokens) || tokens[open].Text != "(" {
		return nil, -1
	}
	end = Partner(tokens, open)
	start, depth := open+1, 0
	for i := start; i <= end && end > open+1; i++ {
		if depth += tokens[i].DepthChange(); i == end || depth == 0 && tokens[i].Text == "," {
			args, start = append(args, tokens[start:i]), i+1
		}
	}
	return args, end
}

func (e *expander) substitute(m macro, args [][]Token) (body []Token) {
	for i, t := range m.body {
		part := m.body[i : i+1]
		if at := slices.Index(m.params, t.Text); at >= 0 && e.steps < maxExpansion {
			part = e.expand(args[at])
		}
		if n := len(body); n > 1 && body[n-1].Text == "##" && len(part) > 0 {
			body[n-2].Text += part[0].Text
			body, part = body[:n-1], part[1:]
		}
		body = append(body, part...)
	}
	return body
}
