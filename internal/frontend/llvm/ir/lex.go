package ir

import (
	"fmt"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/pincer/pincer/internal/textio"
)

// A tokenKind is one of the constants below, or the punctuation character itself.
type tokenKind byte

const (
	tokEOF    tokenKind = 0
	tokWord   tokenKind = 'w' // keyword or number
	tokLabel  tokenKind = 'l' // a name followed by a colon
	tokString tokenKind = '"'
	tokLocal  tokenKind = '%'
	tokGlobal tokenKind = '@'
	tokMeta   tokenKind = '!' // with an empty text before '{' or a string
	tokHash   tokenKind = '#'
	tokComdat tokenKind = '$'
)

type token struct {
	text  string // without sigil or quotes
	pos   int32
	kind  tokenKind
	first bool // on its line
}

type lexer struct {
	file      string
	src       string
	at        int
	line      int32
	lineStart int32
	tok       token
}

func isNameByte(c byte) bool {
	return c|0x20-'a' < 26 || isDigit(c) || c == '.' || c == '_' || c == '-' || c == '$'
}

func isDigit(c byte) bool { return c-'0' < 10 }

// failAt abandons parsing; Parse recovers the error.
func (l *lexer) failAt(pos int32, format string, args ...any) {
	before := l.src[:pos]
	line, column := 1+strings.Count(before, "\n"), len(before)-strings.LastIndexByte(before, '\n')
	panic(textio.Errorf(l.file, line, column, format, args...))
}

func (l *lexer) expected(what string) {
	if l.tok.kind == tokEOF {
		l.failAt(l.tok.pos, "unexpected end of file, expected %s", what)
	}
	l.failAt(l.tok.pos, "expected %s, found %.40q", what, l.src[l.tok.pos:l.at])
}

// next advances to the next token and returns the one it leaves.
func (l *lexer) next() token {
	left := l.tok
	first := l.skipSpace() || left.kind == tokEOF
	l.tok = token{pos: int32(l.at), first: first}
	if l.at == len(l.src) {
		l.tok.first = true
		return left
	}
	switch c := l.src[l.at]; c {
	case '%', '@', '$':
		l.at++
		l.tok.kind = tokenKind(c)
		if l.peek() == '"' {
			l.tok.text = l.quoted()
		} else if l.tok.text = l.name(); l.tok.text == "" {
			l.failAt(l.tok.pos, "expected a name after %q", c)
		}
		if c == '$' && l.peek() == ':' {
			l.tok.text = l.src[l.tok.pos:l.at]
			l.colon()
		}
	case '!', '#':
		l.at++
		l.tok.kind, l.tok.text = tokenKind(c), l.name()
	case '"':
		l.tok.kind, l.tok.text = tokString, l.quoted()
		l.colon()
	case '(', ')', '[', ']', '{', '}', '<', '>', ',', '=', '*', '|', ':', '^', '+', '\\':
		l.at++
		l.tok.kind = tokenKind(c)
	default:
		l.word()
	}
	return left
}

func (l *lexer) word() {
	start := l.at
	text := l.name()
	if text == "" {
		r, _ := utf8.DecodeRuneInString(l.src[start:])
		l.failAt(l.tok.pos, "unexpected character %+q", r)
	}
	if l.peek() == '+' { // the exponent of a float
		l.at++
		l.name()
	}
	l.tok.kind, l.tok.text = tokWord, l.src[start:l.at]
	l.colon()
}

func (l *lexer) colon() {
	if l.peek() == ':' {
		l.at++
		l.tok.kind = tokLabel
	}
}

func (l *lexer) peek() byte {
	if l.at < len(l.src) {
		return l.src[l.at]
	}
	return 0
}

// skipSpace steps over blanks and comments, and reports whether it passed a line end.
func (l *lexer) skipSpace() (newline bool) {
	for l.at < len(l.src) {
		switch l.src[l.at] {
		case '\n':
			newline = true
			l.line++
			l.at++
			l.lineStart = int32(l.at)
		case ' ', '\t', '\r':
			l.at++
		case ';':
			if n := strings.IndexByte(l.src[l.at:], '\n'); n >= 0 {
				l.at += n
			} else {
				l.at = len(l.src)
			}
		case '/':
			n := strings.Index(l.src[l.at:], "*/")
			if n < 2 || l.src[l.at+1] != '*' {
				return newline
			}
			l.advance(n + 2)
		default:
			return newline
		}
	}
	return newline
}

// advance steps over n bytes that may hold line ends.
func (l *lexer) advance(n int) {
	l.line += int32(strings.Count(l.src[l.at:l.at+n], "\n"))
	l.at += n
}

func (l *lexer) name() string {
	src, end := l.src, l.at
	for end < len(src) && isNameByte(src[end]) {
		end++
	}
	text := src[l.at:end]
	l.at = end
	return text
}

func (l *lexer) quoted() string {
	n := strings.IndexByte(l.src[l.at+1:], '"')
	if n < 0 {
		l.failAt(int32(l.at), "unexpected end of file in a string")
	}
	text := l.src[l.at+1 : l.at+1+n]
	l.advance(n + 2)
	return unescape(text)
}

func unescape(s string) string {
	if strings.IndexByte(s, '\\') < 0 {
		return s
	}
	out := make([]byte, 0, len(s))
	for i := 0; i < len(s); i++ {
		c := s[i]
		if c == '\\' && i+1 < len(s) && s[i+1] == '\\' {
			i++
		} else if c == '\\' && i+2 < len(s) {
			if b, err := strconv.ParseUint(s[i+1:i+3], 16, 8); err == nil {
				c, i = byte(b), i+2
			}
		}
		out = append(out, c)
	}
	return string(out)
}

func (l *lexer) accept(kind tokenKind) bool {
	if l.tok.kind != kind {
		return false
	}
	l.next()
	return true
}

func (l *lexer) expect(kind tokenKind) token {
	if l.tok.kind != kind {
		switch kind {
		case tokString:
			l.expected("a string")
		case tokLocal:
			l.expected("a local name")
		case tokGlobal:
			l.expected("a global name")
		case tokWord:
			l.expected("a keyword")
		}
		l.expected(strconv.QuoteRune(rune(kind)))
	}
	return l.next()
}

func (l *lexer) isWord(word string) bool { return l.tok.kind == tokWord && l.tok.text == word }

func (l *lexer) acceptWord(word string) bool { return l.isWord(word) && l.accept(tokWord) }

func (l *lexer) expectWord(word string) {
	if !l.acceptWord(word) {
		l.expected("'" + word + "'")
	}
}

// count reads a non-negative integer.
func (l *lexer) count() int64 {
	n, err := strconv.ParseUint(l.tok.text, 10, 64)
	if l.tok.kind != tokWord || err != nil {
		l.expected("a number")
	}
	l.next()
	return int64(min(n, 1<<62))
}

// more drives a comma-separated list: it reports whether item i follows, or else consumes closer.
func (l *lexer) more(i int, closer tokenKind) bool {
	if l.accept(closer) {
		return false
	}
	if i > 0 && !l.accept(',') {
		l.expected(fmt.Sprintf("',' or %q", rune(closer)))
	}
	return true
}

func closerOf(kind tokenKind) tokenKind {
	switch kind {
	case '(':
		return ')'
	case '[', '{', '<':
		return kind + 2
	}
	return tokEOF
}

// number returns the value of a name made of digits.
func number(name string) (int, bool) {
	if name == "" || len(name) > 9 {
		return 0, false
	}
	n := 0
	for i := range len(name) {
		if !isDigit(name[i]) {
			return 0, false
		}
		n = 10*n + int(name[i]-'0')
	}
	return n, true
}

// numbered maps numbers to values: in a slice while they are dense, as compilers make them.
type numbered[T comparable] struct {
	dense  []T
	sparse map[int]T
	count  int
}

// maxGap keeps one large number from costing memory.
const maxGap = 1 << 10

func (t *numbered[T]) get(n int) T {
	var none T
	if n < len(t.dense) && t.dense[n] != none {
		return t.dense[n]
	}
	return t.sparse[n]
}

func (t *numbered[T]) set(n int, v T) {
	if t.count++; n > 4*t.count+maxGap {
		if t.sparse == nil {
			t.sparse = map[int]T{}
		}
		t.sparse[n] = v
		return
	}
	if n >= len(t.dense) {
		t.dense = append(t.dense, make([]T, n+1-len(t.dense))...)
	}
	t.dense[n] = v
}

// A slab hands out pieces of large allocations.
type slab[T any] []T

func (s *slab[T]) take(n int) []T {
	if n > len(*s) {
		*s = make([]T, max(n, 256))
	}
	piece := (*s)[:n:n]
	*s = (*s)[n:]
	return piece
}

func (s *slab[T]) clone(items ...T) []T {
	piece := s.take(len(items))
	copy(piece, items)
	return piece
}
