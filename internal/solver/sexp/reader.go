package sexp

import (
	"errors"
	"fmt"
	"io"
)

// Limits on one top-level expression. They bound memory on hostile input.
const (
	maxNodes       = 1 << 26
	maxTokenLength = 1 << 26
)

// inWord marks the bytes of unquoted tokens: all but spaces, control codes and delimiters.
var inWord = func() (table [256]bool) {
	for c := '!'; c < 256; c++ {
		table[c] = true
	}
	for _, c := range "()\"|;\x7f" {
		table[c] = false
	}
	return table
}()

func isDigit(c byte) bool { return '0' <= c && c <= '9' }

// Reader reads one top-level expression at a time. It never waits for input beyond the closing
// parenthesis, so it can serve a dialogue over a pipe.
type Reader struct {
	source    io.Reader
	failure   error // why the source gives no more
	buffer    []byte
	next      int // the first unread byte of buffer
	line      int32
	lineStart int // where the current line starts, relative to buffer; may be negative

	nodes     []node
	open      []int32 // lists that await their closing parenthesis
	token     []byte
	atoms     map[string]Atom
	spellings []string
}

// NewReader returns a reader of the UTF-8 text in source.
func NewReader(source io.Reader) *Reader {
	return &Reader{source: source, buffer: make([]byte, 0, 1<<16), line: 1, atoms: make(map[string]Atom, 512)}
}

// Reset starts on another source. Spellings keep their numbers.
func (r *Reader) Reset(source io.Reader) {
	r.source, r.failure, r.buffer, r.next, r.line, r.lineStart = source, nil, r.buffer[:0], 0, 1, 0
}

// Intern returns the number of a spelling.
func (r *Reader) Intern(spelling string) Atom {
	atom, ok := r.atoms[spelling]
	if !ok {
		atom = Atom(len(r.spellings))
		r.atoms[spelling] = atom
		r.spellings = append(r.spellings, spelling)
	}
	return atom
}

// Atoms returns how many spellings have been numbered.
func (r *Reader) Atoms() int { return len(r.spellings) }

// Read returns the next expression, or io.EOF after the last one. After an [*Error] the faulty
// expression has been skipped and reading may go on; any other error is the source's.
func (r *Reader) Read() (Expr, error) {
	r.nodes, r.open = r.nodes[:0], r.open[:0]
	var fault error
	for r.skipSpace() {
		if err := r.readToken(); fault == nil {
			fault = err
		}
		if len(r.nodes) > maxNodes {
			return Expr{}, r.giveUp(r.nodes[0].at, "expression has more than %d tokens", maxNodes)
		}
		if len(r.open) == 0 {
			return Expr{r, 0}, fault
		}
	}
	switch {
	case len(r.open) == 0 || !errors.Is(r.failure, io.EOF):
		return Expr{}, r.failure
	case fault != nil:
		return Expr{}, fault
	}
	return Expr{}, &Error{r.nodes[0].at, "the input ends before this parenthesis is closed"}
}

// giveUp ends the input at a limit. The expression may be valid, so what follows cannot do without it.
func (r *Reader) giveUp(at Position, format string, limit int) error {
	r.next, r.failure = len(r.buffer), io.EOF
	return &Error{at, fmt.Sprintf(format, limit)}
}

// AtEnd reports whether only white space and comments are left. It waits for input to find out.
func (r *Reader) AtEnd() bool { return !r.skipSpace() }

// fill makes sure that an unread byte is in the buffer, and reports whether there is one.
func (r *Reader) fill() bool {
	for r.next == len(r.buffer) {
		if r.failure != nil {
			return false
		}
		var n int
		n, r.failure = r.source.Read(r.buffer[:cap(r.buffer)])
		r.lineStart -= len(r.buffer)
		r.buffer, r.next = r.buffer[:n], 0
	}
	return true
}

// take consumes one byte.
func (r *Reader) take() byte {
	c := r.buffer[r.next]
	r.next++
	if c == '\n' {
		r.line++
		r.lineStart = r.next
	}
	return c
}

// skipSpace steps over white space and comments, and reports whether a token follows.
func (r *Reader) skipSpace() bool {
	for r.next < len(r.buffer) || r.fill() {
		switch r.buffer[r.next] {
		case ' ', '\t', '\r', '\n', '\f':
			r.take()
		case ';':
			for r.fill() && r.buffer[r.next] != '\n' {
				r.next++
			}
		default:
			return true
		}
	}
	return false
}

func (r *Reader) readToken() error {
	at := Position{r.line, int32(r.next-r.lineStart) + 1}
	switch c := r.buffer[r.next]; {
	case c == '(':
		r.next++
		r.open = append(r.open, int32(len(r.nodes)))
		r.nodes = append(r.nodes, node{kind: List, at: at})
	case c == ')':
		r.next++
		if len(r.open) == 0 {
			return &Error{at, "unexpected closing parenthesis"}
		}
		r.nodes[r.open[len(r.open)-1]].end = int32(len(r.nodes))
		r.open = r.open[:len(r.open)-1]
	case inWord[c]:
		word := r.readWord()
		kind, ok := classify(word)
		if !ok {
			return &Error{at, fmt.Sprintf("malformed literal %.40q", word)}
		}
		return r.add(kind, false, word, at)
	case c == '|':
		return r.readQuoted(Symbol, at)
	case c == '"':
		return r.readQuoted(String, at)
	default:
		r.next++
		return &Error{at, fmt.Sprintf("unexpected character %q", c)}
	}
	return nil
}

func (r *Reader) add(kind Kind, quoted bool, spelling []byte, at Position) error {
	if len(spelling) > maxTokenLength {
		return r.giveUp(at, "token is longer than %d bytes", maxTokenLength)
	}
	atom, ok := r.atoms[string(spelling)]
	if !ok {
		atom = r.Intern(string(spelling))
	}
	r.nodes = append(r.nodes, node{kind, quoted, atom, int32(len(r.nodes)) + 1, at})
	return nil
}

// readWord returns an unquoted token, without copying it unless it spans two reads.
func (r *Reader) readWord() []byte {
	r.token = r.token[:0]
	for r.fill() {
		start, end := r.next, r.next
		for end < len(r.buffer) && inWord[r.buffer[end]] {
			end++
		}
		r.next = end
		if end < len(r.buffer) && len(r.token) == 0 {
			return r.buffer[start:end]
		}
		if len(r.token) <= maxTokenLength {
			r.token = append(r.token, r.buffer[start:end]...)
		}
		if end < len(r.buffer) {
			break
		}
	}
	return r.token
}

// readQuoted reads a string or a symbol between bars. In a string, "" stands for one quote. In a symbol, as in
// Z3, a backslash keeps what follows from ending it, and stays part of the name.
func (r *Reader) readQuoted(kind Kind, at Position) error {
	quote := r.take()
	r.token = r.token[:0]
	for escaped := false; r.fill(); {
		c := r.take()
		if c == quote && !escaped {
			if kind != String || !r.fill() || r.buffer[r.next] != quote {
				return r.add(kind, true, r.token, at)
			}
			r.next++
		}
		escaped = kind == Symbol && c == '\\' && !escaped
		if len(r.token) <= maxTokenLength {
			r.token = append(r.token, c)
		}
	}
	return &Error{at, fmt.Sprintf("the input ends before this %c is closed", quote)}
}

// classify tells the kind of an unquoted token, and whether it is well formed.
func classify(word []byte) (Kind, bool) {
	switch c := word[0]; {
	case c == ':':
		return Keyword, true
	case isDigit(c):
		whole := span(word, isDigit)
		if whole == len(word) {
			return Numeral, true
		}
		return Decimal, word[whole] == '.' && whole+1+span(word[whole+1:], isDigit) == len(word)
	case c != '#':
		return Symbol, true
	case len(word) > 2 && word[1] == 'b':
		return Binary, 2+span(word[2:], func(c byte) bool { return c == '0' || c == '1' }) == len(word)
	case len(word) > 2 && word[1] == 'x':
		return Hex, 2+span(word[2:], func(c byte) bool { return isDigit(c) || 'a' <= c|0x20 && c|0x20 <= 'f' }) == len(word)
	}
	return Symbol, false
}

// span returns the length of the longest prefix of word whose bytes all pass the test.
func span(word []byte, test func(byte) bool) int {
	for i, c := range word {
		if !test(c) {
			return i
		}
	}
	return len(word)
}
