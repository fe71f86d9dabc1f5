package clause

import (
	"math/big"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/pincer/pincer/internal/solver/num"
)

type tokenKind uint8

const (
	endToken tokenKind = iota
	nameToken
	numberToken
	signToken
)

type token struct {
	kind   tokenKind
	text   string
	offset int
}

func isLetter(r rune) bool { return r == '_' || unicode.IsLetter(r) }
func isWord(r rune) bool   { return isLetter(r) || unicode.IsDigit(r) }

// scan returns the token at or after an offset.
func scan(text string, offset int, language Language) token {
	rest := strings.TrimLeft(text[offset:], " \t")
	t := token{kind: signToken, offset: len(text) - len(rest)}
	first, size := utf8.DecodeRuneInString(rest)
	switch {
	case rest == "":
		t.kind = endToken
	case first == '\'' || language == Rust && strings.HasPrefix(rest, "b'"):
		t.kind, size = numberToken, quotedLength(rest)
	case '0' <= first && first <= '9':
		t.kind, size = numberToken, len(rest)-len(strings.TrimLeftFunc(rest, func(r rune) bool { return isWord(r) || r == '\'' && language == C }))
	case isLetter(first):
		t.kind, size = nameToken, pathLength(rest)
	default:
		for _, sign := range [...]string{"&&", "||", "==", "!=", "<=", ">=", "<<", ">>", "->", "&^", "++", "--"} {
			if strings.HasPrefix(rest, sign) {
				size = len(sign)
			}
		}
	}
	t.text = rest[:size]
	return t
}

// pathLength returns the length of the name that s starts with, qualifiers included.
func pathLength(s string) int {
	var more bool
	for rest := s; ; {
		rest = strings.TrimLeftFunc(rest, isWord)
		if rest, more = strings.CutPrefix(rest, "::"); !more {
			return len(s) - len(rest)
		}
	}
}

func quotedLength(s string) int {
	for i := strings.IndexByte(s, '\'') + 1; i < len(s); i++ {
		switch s[i] {
		case '\'':
			return i + 1
		case '\\':
			i++
		}
	}
	return len(s)
}

// literal returns the value of a number or a character.
func literal(text string, language Language) (num.Int, bool) {
	if quoted, ok := strings.CutPrefix(strings.TrimPrefix(text, "b"), "'"); ok {
		if quoted == `\0'` && language != Go {
			return num.Int{}, true
		}
		r, _, tail, err := strconv.UnquoteChar(quoted, '\'')
		// Beyond ASCII, a character of C has a sign that depends on the target.
		return num.I(int64(r)), err == nil && tail == "'" && (language != C || r < utf8.RuneSelf)
	}
	base := 0
	switch language {
	case C:
		text = strings.TrimRight(strings.ReplaceAll(text, "'", ""), "uUlLzZ")
	case Rust:
		if i := strings.IndexAny(text, "iu"); i >= 0 {
			text = text[:i]
		}
		if text = strings.ReplaceAll(text, "_", ""); !strings.ContainsAny(text, "xob") {
			base = 10
		}
	}
	n, ok := new(big.Int).SetString(text, base)
	if !ok {
		return num.Int{}, false
	}
	return num.FromBig(n), true
}
