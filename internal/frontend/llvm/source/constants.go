package source

import (
	"fmt"
	"slices"
	"strings"
)

// Constant returns the expression that a macro, an enumerator, or a constant of C++ or Rust stands for, if it has just one.
func (u Unit) Constant(name string) (text string, ok bool) {
	if expanded := u.Expand([]Token{{Text: name}}); len(expanded) != 1 || expanded[0].Text != name {
		return Spell(expanded, " "), true
	}
	for _, f := range u {
		if !strings.Contains(f.text, name) {
			continue
		}
		var statement []Token
		find := definition
		for t := range f.tokens(false) {
			if t.Text != ";" && t.Text != "{" && t.Text != "}" {
				statement = append(statement, t)
				continue
			}
			if value := find(statement, name); value != "" && ok && value != text {
				return "", false
			} else if value != "" {
				text, ok = value, true
			}
			isEnum := t.Text == "{" && !f.isRust() && index(statement, "enum") >= 0 && index(statement, "(") < 0
			if statement, find = statement[:0], definition; isEnum {
				find = enumerator
			}
		}
	}
	return text, ok
}

func index(tokens []Token, text string) int {
	return slices.IndexFunc(tokens, func(t Token) bool { return t.Text == text })
}

// definition returns the value in "const name: T = value" or "constexpr T name = value", or nothing.
func definition(statement []Token, name string) string {
	equals := index(statement, "=")
	at := index(statement[:max(0, equals)], name)
	if at > 0 && (statement[at-1].Text == "const" && statement[at+1].Text == ":" || at == equals-1 && index(statement[:at], "constexpr") >= 0) {
		return Spell(statement[equals+1:], " ")
	}
	return ""
}

// enumerator returns the value of a name in the body of an enumeration, or nothing. A directive may hide
// a member, so one that follows one has a value only if it says so itself.
func enumerator(body []Token, name string) string {
	members, _ := Arguments(slices.Concat([]Token{{Text: "("}}, body, []Token{{Text: ")"}}), 0)
	base, after := "0", 0
	for _, m := range members {
		if len(m) > 2 && m[1].Text == "=" {
			base, after = Spell(m[2:], " "), 0
		} else if len(m) != 1 || m[0].afterDirective {
			base = ""
		}
		if base != "" && m[0].Text == name {
			return fmt.Sprintf("(%s) + %d", base, after)
		}
		after++
	}
	return ""
}
