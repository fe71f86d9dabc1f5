package textio

import (
	"bytes"
	"errors"
	"fmt"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"
)

// An Error is a fault in the input, with its position.
type Error struct {
	File   string
	Line   int // from 1
	Column int // from 1, in bytes
	Err    error
}

// Errorf returns an error at a line and column.
func Errorf(file string, line, column int, format string, args ...any) *Error {
	return &Error{File: file, Line: line, Column: column, Err: fmt.Errorf(format, args...)}
}

// Errors returns those that err joins, or err itself. One without a position has no file.
func Errors(err error) (all []*Error) {
	var joined interface{ Unwrap() []error }
	if errors.As(err, &joined) {
		for _, e := range joined.Unwrap() {
			all = append(all, Errors(e)...)
		}
		return all
	}
	located := &Error{Err: err}
	errors.As(err, &located)
	return []*Error{located}
}

// ErrorAt returns an error at a byte offset into text.
func ErrorAt(file string, text []byte, offset int, format string, args ...any) *Error {
	before := text[:max(0, min(offset, len(text)))]
	line := 1 + bytes.Count(before, []byte("\n"))
	return Errorf(file, line, len(before)-bytes.LastIndexByte(before, '\n'), format, args...)
}

// Error returns "file:line:column: cause".
func (e *Error) Error() string {
	return fmt.Sprintf("%s:%d:%d: %v", e.File, max(e.Line, 1), max(e.Column, 1), e.Err)
}

// Unwrap returns the cause.
func (e *Error) Unwrap() error { return e.Err }

// Printable spells out control characters, changes of writing direction and
// invalid bytes, so that text from the input cannot steer a terminal. Tabs stay.
func Printable(s string) string {
	var b strings.Builder
	for len(s) > 0 {
		r, size := utf8.DecodeRuneInString(s)
		invalid := r == utf8.RuneError && size == 1
		if invalid || r != '\t' && unicode.IsControl(r) || unicode.Is(unicode.Bidi_Control, r) {
			quoted := strconv.QuoteToASCII(s[:size])
			b.WriteString(quoted[1 : len(quoted)-1])
		} else {
			b.WriteString(s[:size])
		}
		s = s[size:]
	}
	return b.String()
}
