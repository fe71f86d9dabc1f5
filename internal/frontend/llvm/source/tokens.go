package source

import (
	"iter"
	"strings"
	"unicode/utf8"
)

// A Token is a word, a number, a literal or an operator of C, C++ or Rust.
type Token struct {
	Text         string
	Line, Column int32
	first        bool // on its logical line
	// afterDirective is set on the first token of code that follows one.
	afterDirective bool
	spaced         bool // something stands between it and the token before
}

func isWordByte(c byte) bool {
	return c == '_' || c == '$' || c >= 0x80 || 'a' <= c|0x20 && c|0x20 <= 'z' || isDigit(c)
}

func isDigit(c byte) bool { return '0' <= c && c <= '9' }

// IsNumber reports whether t is one.
func (t Token) IsNumber() bool { return isDigit(t.Text[0]) }

// IsWord reports whether t is a name or a keyword.
func (t Token) IsWord() bool {
	return isWordByte(t.Text[0]) && !isDigit(t.Text[0]) && !strings.ContainsAny(t.Text, `'"`)
}

// tokenize yields the tokens of a text, and its comments if they are wanted.
func tokenize(text string, rust, comments bool) iter.Seq[Token] {
	return func(yield func(Token) bool) {
		line, lineStart, first, spaced := int32(1), 0, true, false
		for at := 0; at < len(text); {
			end, blank := scan(text, at)
			if n := scanLiteral(text[at:], rust); n > 0 {
				end = at + n
			}
			if (!blank || comments && text[at] == '/') && !yield(Token{Text: text[at:end], Line: line, Column: int32(at - lineStart + 1), first: first, spaced: spaced}) {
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

// scanLiteral returns the length of the raw string that a text starts with, or of what Rust quotes unlike C, or 0.
func scanLiteral(text string, rust bool) int {
	upTo := func(from int, closing string) int {
		inside, _, _ := strings.Cut(text[from:], closing)
		return min(len(text), from+len(inside)+len(closing))
	}
	if !rust {
		if strings.HasPrefix(text, `R"`) {
			if mark, _, ok := strings.Cut(text[2:], "("); ok {
				return upTo(len(mark)+3, ")"+mark+`"`)
			}
		}
		return 0
	}
	raw, isRaw := strings.CutPrefix(strings.TrimPrefix(text, "b"), "r")
	switch body := strings.TrimLeft(raw, "#"); {
	case isRaw && strings.HasPrefix(body, `"`):
		return upTo(len(text)-len(body)+1, `"`+raw[:len(raw)-len(body)])
	case text[0] == '"':
		end := 1
		for ; end < len(text) && text[end] != '"'; end++ {
			if text[end] == '\\' {
				end++
			}
		}
		return min(len(text), end+1)
	case text[0] == '\'':
		if r, size := utf8.DecodeRuneInString(text[1:]); r != '\\' && !strings.HasPrefix(text[1+size:], "'") {
			return 1 // a lifetime
		}
	}
	return 0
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

// DepthChange returns 1 for an opening bracket, -1 for a closing one, and else 0.
func (t Token) DepthChange() int {
	switch t.Text {
	case "(", "[", "{":
		return 1
	case ")", "]", "}":
		return -1
	}
	return 0
}

// Partner returns the position of the bracket that goes with the one at i, or -1.
func Partner(tokens []Token, i int) int {
	step := tokens[i].DepthChange()
	for depth := 0; step != 0 && 0 <= i && i < len(tokens); i += step {
		if depth += tokens[i].DepthChange(); depth == 0 {
			return i
		}
	}
	return -1
}
