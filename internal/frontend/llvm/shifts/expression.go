package shifts

import (
	"math/big"
	"slices"
	"strings"

	"github.com/pincer/pincer/internal/frontend/llvm/source"
)

// An expression is the tokens of one. Nothing is known of the text of a nil expression.
type expression []source.Token

// precedence returns how tightly the token at i binds as a binary operator, or 0 if it is not one.
func (e expression) precedence(i int, isType func(expression) bool) int {
	level := 0
	switch e[i].Text {
	case "*", "/", "%":
		level = 13
	case "+", "-":
		level = 12
	case "<<", ">>":
		level = shiftLevel
	case "<", "<=", ">", ">=", "==", "!=":
		level = 9
	case "&":
		level = 8
	case "^":
		level = 7
	case "|":
		level = 6
	case "&&", "||":
		level = 4
	case "?", ":":
		return 3
	case "=", "+=", "-=", "*=", "/=", "%=", "&=", "|=", "^=", "<<=", ">>=":
		return 2
	case ",", ";":
		return 1
	}
	if level == 0 || i == 0 {
		return 0
	}
	switch before := e[i-1]; {
	case before.Text == ")":
		if open := source.Partner(e, i-1); open >= 0 && isType(e[open+1:i-1]) && (open == 0 || !isName(e[open-1])) {
			return 0 // a cast, and then a prefix
		}
	case before.Text != "]" && before.Text != "++" && before.Text != "--" && !isName(before) && !isLiteral(before):
		return 0
	}
	return level
}

const shiftLevel = 11

func isName(t source.Token) bool {
	return t.IsWord() && !slices.Contains([]string{"return", "else", "case", "do", "if", "while", "for", "switch", "throw", "co_return", "co_yield"}, t.Text)
}

func isLiteral(t source.Token) bool { return t.IsNumber() || t.Text[0] == '\'' }

// isNamedCast reports whether a word is one such as static_cast.
func isNamedCast(t source.Token) bool {
	return t.Text == "static_cast" || t.Text == "reinterpret_cast" || t.Text == "bit_cast"
}

// castStart returns the position of the named cast whose type ends with the ">" at i, or -1.
func (e expression) castStart(i int) int {
	if e[i].Text != ">" {
		return -1
	}
	for i--; i > 0 && (e[i].IsWord() || e[i].Text == "::" || e[i].Text == "*"); {
		i--
	}
	if i > 0 && e[i].Text == "<" && isNamedCast(e[i-1]) {
		return i - 1
	}
	return -1
}

// leftOperand returns what the shift operator at i has on its left.
func (e expression) leftOperand(i int, isType func(expression) bool) expression {
	start := i
	for ; start > 0; start-- {
		at := start - 1
		t, level := e[at], e.precedence(at, isType)
		switch cast := e.castStart(at); {
		case cast >= 0:
			start = cast + 1
		case t.Text == ")" || t.Text == "]" || t.Text == "}" && at == i-1:
			open := source.Partner(e, at)
			if open < 0 || t.Text == ")" && open > 0 && e[open-1].IsWord() && !isName(e[open-1]) && isStatement(e[open-1]) {
				return e[start:i]
			}
			start = open + 1
		case t.DepthChange() != 0, t.IsWord() && !isName(t), 0 < level && level < shiftLevel:
			return e[start:i]
		}
	}
	return e[:i]
}

// isStatement reports whether a keyword is followed by parentheses that are no operand.
func isStatement(t source.Token) bool {
	return t.Text == "if" || t.Text == "while" || t.Text == "for" || t.Text == "switch"
}

// amount returns the right operand of the shift operator at i, if that is a plain number.
func (e expression) amount(i int) *big.Int {
	end := i + 2
	if end <= len(e) && e[i+1].Text == "(" {
		end = source.Partner(e, i+1) + 1
	}
	if end <= i+1 || end > len(e) || end < len(e) && slices.Contains([]string{"*", "/", "%", "+", "-", "["}, e[end].Text) {
		return nil
	}
	if operand := e[i+1 : end].unwrapped(); len(operand) == 1 {
		n, _ := parseNumber(operand[0].Text)
		return n
	}
	return nil
}

// parseNumber returns the value and the suffix of an integer literal, or nil.
func parseNumber(text string) (n *big.Int, suffix string) {
	text = strings.ToLower(strings.ReplaceAll(text, "'", ""))
	digits := strings.TrimRight(text, "ulz")
	if n, ok := new(big.Int).SetString(digits, 0); ok {
		return n, text[len(digits):]
	}
	return nil, ""
}

// unwrapped returns e without the parentheses around all of it.
func (e expression) unwrapped() expression {
	for len(e) > 2 && e[0].Text == "(" && source.Partner(e, 0) == len(e)-1 {
		e = e[1 : len(e)-1]
	}
	return e
}

// operator returns the position of the binary operator that is applied last, or -1.
func (e expression) operator(isType func(expression) bool) int {
	best, bestLevel, depth := -1, 100, 0
	for i := len(e) - 1; i >= 0; i-- {
		if cast := e.castStart(i); cast >= 0 {
			i = cast
			continue
		}
		if depth -= e[i].DepthChange(); depth != 0 {
			continue
		}
		// Assignments and conditionals group from the right.
		if level := e.precedence(i, isType); level > 0 && (level < bestLevel || level == bestLevel && (level == 2 || level == 3)) {
			best, bestLevel = i, level
		}
	}
	return best
}

// cast returns the type that e, which has no binary operator, is cast to last, or nil.
func (e expression) cast(isType func(expression) bool) expression {
	if e[0].Text == "(" {
		// Even a name that is not known is a type if an operand follows.
		if end := source.Partner(e, 0); end > 1 && end < len(e)-1 && (isType(e[1:end]) || e[end+1].IsWord() || isLiteral(e[end+1])) {
			return e[1:end]
		}
		return nil
	}
	open := source.Partner(e, len(e)-1)
	switch {
	case open < 1 || e[open].Text == "[":
		return nil
	case e.castStart(open-1) == 0:
		return e[2 : open-1]
	case isType(e[:open]):
		return e[:open]
	}
	return nil
}

// mentions reports whether e has the given word.
func (e expression) mentions(word string) bool {
	return slices.ContainsFunc(e, func(t source.Token) bool { return t.Text == word })
}
