package caudit

import (
	"regexp"
	"sort"
	"strings"

	"github.com/pincer/pincer/report"
)

// A source is a preprocessed file. Its tokens and brackets are all the syntax that the audit needs.
type source struct {
	text   string
	lines  []int // the offset of each
	tokens []token
}

type token struct {
	text   string
	offset int
	// around is the index of the innermost open bracket before the token, or -1.
	around int
	// end is, for an opening bracket, the index of the closing one.
	end int
}

// A directive that is left, such as a pragma, is one token, and so is a comment. Operators come apart, which does no harm.
var tokenPattern = regexp.MustCompile(`#.*|//.*|"(?:[^"\\]|\\.)*"|'(?:[^'\\]|\\.)*'|\w+|\S`)

func scan(text string) *source {
	s := &source{text: text}
	offset := 0
	for line := range strings.Lines(text) {
		s.lines, offset = append(s.lines, offset), offset+len(line)
	}
	open := -1
	for i, match := range tokenPattern.FindAllStringIndex(text, -1) {
		t := token{text: text[match[0]:match[1]], offset: match[0], around: open}
		switch t.text {
		case "(", "[", "{":
			open = i
		case ")", "]", "}":
			s.tokens[open].end, open = i, s.tokens[open].around
		}
		s.tokens = append(s.tokens, t)
	}
	return s
}

// word returns the text of a token, or nothing if there is no such token.
func (s *source) word(i int) string {
	if i < 0 || i >= len(s.tokens) {
		return ""
	}
	return s.tokens[i].text
}

// after returns the offset just past a token.
func (s *source) after(i int) int { return s.tokens[i].offset + len(s.tokens[i].text) }

// tokenAt returns the index of the first token from a position on.
func (s *source) tokenAt(at report.Position) int {
	if at.Line < 1 || at.Line > len(s.lines) {
		return len(s.tokens)
	}
	offset := s.lines[at.Line-1] + max(at.Column-1, 0)
	return sort.Search(len(s.tokens), func(i int) bool { return s.tokens[i].offset >= offset })
}

func (s *source) position(offset int) (line, column int) {
	line = sort.SearchInts(s.lines, offset+1)
	return line, offset - s.lines[line-1] + 1
}

// next returns the index of the first token from i on that has some text, stepping over brackets.
func (s *source) next(i int, text string) int {
	for i < len(s.tokens) && s.word(i) != text {
		i = max(i, s.tokens[i].end) + 1
	}
	return i
}
