// Package params parses lists of parameters, such as
//
//	charset=utf-8; title="a \"quoted\" word"
//
// It is the subject of docs/tutorial.md.
package params

import (
	"fmt"
	"strings"
)

// A Scanner reads the parameters of a text, one after another.
//
// pincer:invariant 0 <= pos && pos <= len(text)
type Scanner struct {
	text string
	pos  int
}

// NewScanner returns a scanner at the start of a text.
func NewScanner(text string) *Scanner { return &Scanner{text: text} }

// More reports whether some text is left.
func (s *Scanner) More() bool { return s.pos < len(s.text) }

// Offset returns the number of bytes that have been read.
func (s *Scanner) Offset() int { return s.pos }

// Seek goes back to an earlier offset.
//
// pincer:requires 0 <= offset && offset <= len(s.text)
func (s *Scanner) Seek(offset int) { s.pos = offset }

// Next reads one parameter, and the semicolon after it.
func (s *Scanner) Next() (name, value string, err error) {
	s.take(" ")
	if name = s.take(tokenBytes); name == "" || s.take("=") != "=" {
		return "", "", s.expected("a name and =")
	}
	if value = s.take(tokenBytes); value == "" {
		n := quotedLength(s.text[s.pos:])
		if n == 0 {
			return "", "", s.expected("a value")
		}
		value = Unquote(s.text[s.pos : s.pos+n])
		s.pos += n
	}
	if s.More() && s.take(";") != ";" {
		return "", "", s.expected("one semicolon")
	}
	return name, value, nil
}

const tokenBytes = "abcdefghijklmnopqrstuvwxyz0123456789-"

// take reads as many bytes of a set as it can.
func (s *Scanner) take(set string) string {
	start := s.pos
	s.pos = Span(s.text, start, set)
	return s.text[start:s.pos]
}

func (s *Scanner) expected(what string) error {
	return fmt.Errorf("expected %s after %q", what, s.text[:s.pos])
}

// Span returns the end of the run of bytes from a set that starts at an offset.
//
// pincer:requires 0 <= from && from <= len(text)
// pincer:ensures from <= result && result <= len(text)
func Span(text string, from int, set string) int {
	for from < len(text) && strings.IndexByte(set, text[from]) >= 0 {
		from++
	}
	return from
}

// quotedLength returns the length of the quoted string that a text starts with, or 0.
func quotedLength(text string) int {
	if !strings.HasPrefix(text, `"`) {
		return 0
	}
	for i := 1; i < len(text); i++ {
		switch text[i] {
		case '\\':
			i++
		case '"':
			return i + 1
		}
	}
	return 0
}

// Unquote returns what stands between two quotes, without the backslashes.
//
// pincer:requires 2 <= len(quoted)
func Unquote(quoted string) string {
	var out []byte
	inner := quoted[1 : len(quoted)-1]
	for i := 0; i < len(inner); i++ {
		if inner[i] == '\\' && i+1 < len(inner) {
			i++
		}
		out = append(out, inner[i])
	}
	return string(out)
}
