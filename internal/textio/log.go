package textio

import (
	"fmt"
	"io"
	"unicode/utf8"
)

// A LogWriter keeps a CI runner from taking what is written for a command. GitHub's obeys a line
// that starts with "::"; it and others obey "##[", "##vso[" or the like anywhere. The last sign of
// each becomes an escape such as \u005b, which in JSON means the same. Nothing is held back.
type LogWriter struct {
	w      io.Writer
	start  lineStart
	hashes int // the "#"s before the letters that were written last, if any
	inName bool
}

// A lineStart is what a line holds so far, besides white space.
type lineStart uint8

const (
	blank lineStart = iota
	oneColon
	moreText
)

// NewLogWriter returns a writer to w, which is at the start of a line.
func NewLogWriter(w io.Writer) *LogWriter { return &LogWriter{w: w} }

// Unwrap returns the writer that l writes to.
func (l *LogWriter) Unwrap() io.Writer { return l.w }

func (l *LogWriter) Write(p []byte) (int, error) {
	done := 0
	for i, c := range p {
		if !l.completesCommand(c) {
			continue
		}
		if _, err := fmt.Fprintf(l.w, `%s\u%04x`, p[done:i], c); err != nil {
			return done, err
		}
		done = i + 1
	}
	n, err := l.w.Write(p[done:])
	return done + n, err
}

func (l *LogWriter) completesCommand(c byte) bool {
	completes := c == ':' && l.start == oneColon || c == '[' && l.hashes >= 2
	switch {
	case c == '\n' || c == '\r':
		l.start = blank
	case c <= ' ' || c >= utf8.RuneSelf: // Unicode has more white space, and runners compare as if some signs were not there
	case c == ':' && l.start == blank:
		l.start = oneColon
	default:
		l.start = moreText
	}
	switch isLetter := 'a' <= c|0x20 && c|0x20 <= 'z'; {
	case c == '#' && l.inName:
		l.hashes, l.inName = 1, false
	case c == '#':
		l.hashes++
	case isLetter:
		l.inName = true
	case c < utf8.RuneSelf:
		l.hashes, l.inName = 0, false
	}
	return completes
}
