package source

import (
	"path/filepath"
	"strings"
	"unicode/utf8"

	"github.com/pincer/pincer/internal/textio"
)

type language int

const (
	cFamily language = iota
	golang
	rust
	llvmIR
)

func languageOf(name string) language {
	switch ext := strings.ToLower(filepath.Ext(name)); {
	case ext == ".go":
		return golang
	case ext == ".rs":
		return rust
	case ext == ".ll", name == textio.StdinName:
		return llvmIR
	}
	return cFamily
}

// lineParts is one line, taken apart. Code and shape keep the line's columns.
type lineParts struct {
	code     string // comments blanked
	shape    string // comments blanked, and literals filled with "_"
	comments []comment
}

type comment struct {
	column int
	text   string
}

// A region is a comment or a literal.
type region struct {
	closer    string // "" for the end of the line
	comment   bool
	escapes   bool // a backslash hides the next byte
	multiline bool
}

// scan tells code from comments and literals. It knows no more of a language than that.
func scan(lang language, lines []string) []lineParts {
	parts := make([]lineParts, len(lines))
	var open *region
	for n, line := range lines {
		if open == nil && !strings.ContainsAny(line, lang.openers()) {
			parts[n] = lineParts{code: line, shape: line}
			continue
		}
		parts[n], open = scanLine(lang, line, open)
	}
	return parts
}

// scanLine starts inside open, unless that is nil, and returns the region that the line leaves open.
func scanLine(lang language, line string, open *region) (lineParts, *region) {
	var parts lineParts
	code, shape := []byte(line), []byte(line)
	for i := 0; i < len(line); {
		start := i
		if open == nil {
			var length int
			open, length = lang.regionAt(line, i)
			if i += length; open == nil {
				continue
			}
		}
		bodyEnd, end, closed := open.end(line, i)
		if open.comment {
			parts.comments = append(parts.comments, comment{i + 1, line[i:bodyEnd]})
			fill(code[start:end], ' ')
			fill(shape[start:end], ' ')
		} else {
			fill(shape[start:end], '_')
		}
		if i = end; closed || !open.multiline {
			open = nil
		}
	}
	parts.code, parts.shape = string(code), string(shape)
	return parts, open
}

func fill(b []byte, c byte) {
	for i := range b {
		b[i] = c
	}
}

func (r *region) end(line string, i int) (bodyEnd, end int, closed bool) {
	for ; r.closer != "" && i < len(line); i++ {
		if strings.HasPrefix(line[i:], r.closer) {
			return i, i + len(r.closer), true
		}
		if r.escapes && line[i] == '\\' {
			i++
		}
	}
	return len(line), len(line), false
}

// openers returns the bytes without which no region starts.
func (lang language) openers() string {
	if lang == llvmIR {
		return `;"`
	}
	return "/\"'`"
}

// regionAt returns the region that opens at line[i] and the length of its opener, or nil and 1.
func (lang language) regionAt(line string, i int) (*region, int) {
	before, rest := line[:i], line[i:]
	switch {
	case lang == llvmIR && rest[0] == ';':
		return &region{comment: true}, 1
	case lang == llvmIR && rest[0] == '"':
		return &region{closer: `"`}, 1
	case lang == llvmIR:
		return nil, 1
	case strings.HasPrefix(rest, "//"):
		return &region{comment: true}, 2
	case strings.HasPrefix(rest, "/*"):
		return &region{closer: "*/", comment: true, multiline: true}, 2
	case lang == golang && rest[0] == '`':
		return &region{closer: "`", multiline: true}, 1
	case rest[0] == '"':
		return lang.stringAt(before, rest[1:]), 1
	case rest[0] == '\'' && isCharacter(rest[1:]):
		return &region{closer: "'", escapes: true}, 1
	}
	return nil, 1
}

func (lang language) stringAt(before, after string) *region {
	if delimiter, _, ok := strings.Cut(after, "("); ok && lang == cFamily && strings.HasSuffix(before, "R") &&
		!strings.ContainsAny(delimiter, `" \`) {
		return &region{closer: ")" + delimiter + `"`, multiline: true}
	}
	if bare := strings.TrimRight(before, "#"); lang == rust && strings.HasSuffix(bare, "r") {
		return &region{closer: `"` + before[len(bare):], multiline: true}
	}
	return &region{closer: `"`, escapes: true, multiline: lang == rust}
}

// isCharacter tells a character literal from a Rust lifetime or a digit separator.
func isCharacter(afterQuote string) bool {
	_, size := utf8.DecodeRuneInString(afterQuote)
	return strings.HasPrefix(afterQuote, `\`) || strings.HasPrefix(afterQuote[size:], "'")
}
