package shifts

import (
	"iter"
	"strings"
)

// A token is a word, a number, a literal or an operator of C or C++.
type token struct {
	text         string
	line, column int32
	first        bool // on its logical line
	spaced       bool // something stands between it and the token before
}

func isWordByte(c byte) bool {
	return c == '_' || c == '$' || c >= 0x80 || 'a' <= c|0x20 && c|0x20 <= 'z' || isDigit(c)
}

func isDigit(c byte) bool { return '0' <= c && c <= '9' }

func (t token) isWord() bool {
	return isWordByte(t.text[0]) && !isDigit(t.text[0]) && !strings.ContainsAny(t.text, `'"`)
}

func tokenize(text string) iter.Seq[token] {
	return func(yield func(token) bool) {
		line, lineStart, first, spaced := int32(1), 0, true, false
		for at := 0; at < len(text); {
			end, blank := scan(text, at)
			if !blank && !yield(token{text[at:end], line, int32(at - lineStart + 1), first, spaced}) {
				return
			}
			first, spaced = blank && (first || text[at] == '\n'), blank
			if last := strings.LastIndexByte(text[at:end], '\n'); last >= 0 {
				line, lineStart = line+int32(strings.Count(text[at:end], "\n")), at+last+1
			}
			at = end
		}
	}
}

// scan returns the end of what starts at a position, and whether that is a space or a comment.
func scan(text string, at int) (end int, blank bool) {
	rest := text[at:]
	switch c := rest[0]; {
	case strings.HasPrefix(rest, "\\\n"):
		return at + 2, true
	case strings.HasPrefix(rest, "\\\r\n"):
		return at + 3, true
	case c <= ' ':
		return at + 1, true
	case strings.HasPrefix(rest, "//"):
		comment, _, _ := strings.Cut(rest, "\n")
		return at + len(comment), true
	case strings.HasPrefix(rest, "/*"):
		comment, _, _ := strings.Cut(rest[2:], "*/")
		return min(len(text), at+len(comment)+4), true
	case c == '"' || c == '\'':
		return at + quoted(rest), false
	case isWordByte(c):
		for end = 1; end < len(rest) && (isWordByte(rest[end]) || isDigit(c) && (rest[end] == '.' || rest[end] == '\'')); {
			end++
		}
		return at + end, false
	}
	if len(rest) == 1 || strings.IndexByte("<>.-+&|=:#", rest[1]) < 0 {
		return at + 1, false
	}
	for _, operator := range [...]string{"<<=", ">>=", "...", "<<", ">>", "->", "++", "--", "&&", "||", "<=", ">=", "==", "!=", "::", "##",
		"+=", "-=", "*=", "/=", "%=", "&=", "|=", "^="} {
		if strings.HasPrefix(rest, operator) {
			return at + len(operator), false
		}
	}
	return at + 1, false
}

func quoted(text string) (end int) {
	for end = 1; end < len(text) && text[end] != text[0] && text[end] != '\n'; end++ {
		if text[end] == '\\' {
			end++
		}
	}
	if end < len(text) && text[end] == text[0] {
		return end + 1
	}
	return min(end, len(text))
}

// depthChange returns 1 for an opening bracket, -1 for a closing one, and else 0.
func (t token) depthChange() int {
	switch t.text {
	case "(", "[", "{":
		return 1
	case ")", "]", "}":
		return -1
	}
	return 0
}

// partner returns the position of the bracket that goes with the one at i, or -1.
func partner(tokens []token, i int) int {
	step := tokens[i].depthChange()
	for depth := 0; step != 0 && 0 <= i && i < len(tokens); i += step {
		if depth += tokens[i].depthChange(); depth == 0 {
			return i
		}
	}
	return -1
}
