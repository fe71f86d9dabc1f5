package source

import (
	"slices"
	"strings"

	"github.com/pincer/pincer/internal/cfg"
)

func (t Token) isOneOf(words string) bool { return slices.Contains(strings.Fields(words), t.Text) }

// angleChange is like DepthChange, for the brackets of templates too.
func (t Token) angleChange() int {
	return t.DepthChange() + map[string]int{"<": 1, ">": -1, ">>": -2}[t.Text]
}

// withoutAttributes drops from the head of a declaration the parts in brackets that name nothing,
// and the arguments of templates.
func withoutAttributes(head []Token) (kept []Token) {
	for i := 0; i < len(head); i++ {
		t, bracket := head[i], ""
		if i+1 < len(head) {
			bracket = head[i+1].Text
		}
		switch {
		case bracket == "(" && t.isOneOf("__attribute__ __declspec alignas _Alignas decltype __typeof__ typeof noexcept throw pub"),
			bracket == "[" && t.Text == "#":
			i = max(i+1, Partner(head, i+1))
		case bracket == "[" && t.Text == "[":
			i = max(i, Partner(head, i))
		case t.Text == "operator":
			return append(kept, head[i:]...)
		case t.Text == "<":
			for depth := 1; depth > 0 && i+1 < len(head); depth += head[i].angleChange() {
				i++
			}
		case t.Text == "(" && Partner(head, i) > i:
			kept, i = append(kept, head[i:Partner(head, i)+1]...), Partner(head, i)
		case bracket == ":" && t.isOneOf("public private protected"):
			kept, i = nil, i+1
		default:
			kept = append(kept, t)
		}
	}
	return kept
}

func (s *scanner) position(t Token) cfg.Pos {
	return cfg.Pos{File: s.path, Line: t.Line, Column: t.Column}
}

// scope reports whether a head opens a scope with declarations in it, and returns the prefix of
// those. If it is that of a type, it returns its declaration too.
func (s *scanner) scope(head []Token, prefix string) (d *Declaration, inner string, opens bool) {
	keywords, depth := "struct union class namespace", 0
	if s.isRust() {
		keywords = "struct union impl trait mod fn"
	}
	at := slices.IndexFunc(head, func(t Token) bool {
		depth += t.DepthChange()
		return depth == 0 && t.isOneOf(keywords)
	})
	if at < 0 {
		return nil, prefix, len(head) > 0 && head[len(head)-1].Text[0] == '"' // as after extern "C"
	}
	if slices.ContainsFunc(head[at:], func(t Token) bool { return t.isOneOf("= fn") || t.Text == "(" && !s.isRust() }) {
		return nil, "", false
	}
	named, name := head[at], ""
	for i := at + 1; i < len(head) && !head[i].isOneOf(": where"); i++ {
		if t := head[i]; t.IsWord() && t.Text != "final" {
			if head[i-1].Text != "::" {
				name = ""
			}
			named, name = t, name+t.Text+"::"
		}
	}
	if head[at].isOneOf("struct union class") {
		d = &Declaration{Name: strings.TrimSuffix(prefix+name, "::"), Pos: s.position(named), IsType: true}
	}
	return d, prefix + name, true
}

// function returns the function that a head declares, or nil.
func (s *scanner) function(head []Token, prefix string) *Declaration {
	first, open := s.findName(head)
	if open < 0 || Partner(head, open) < 0 || head[0].Text == "typedef" {
		return nil
	}
	named, end := head[first], Partner(head, open)
	if first > 0 && head[first-1].Text == "~" {
		first--
	}
	for first > 1 && head[first-1].Text == "::" && head[first-2].IsWord() {
		first -= 2
	}
	d := &Declaration{Name: prefix + Spell(head[first:open], ""), Pos: s.position(named), Result: head[:first]}
	if arrow := slices.IndexFunc(head[end:], func(t Token) bool { return t.Text == "->" }); arrow >= 0 {
		d.Result = head[end+arrow+1:]
	}
	start, depth := open+1, 0
	for i := start; i <= end; i++ {
		if depth += head[i].angleChange(); i == end || depth == 0 && head[i].Text == "," {
			if words := head[start:i]; len(words) > 1 || len(words) == 1 && !words[0].isOneOf("void ...") {
				d.Params = append(d.Params, s.param(words))
			}
			start = i + 1
		}
	}
	return d
}

// findName returns where the name of a function starts, and the parenthesis after it, or -1. Of several
// names with parentheses, the others are macros: the first is taken that is not in capitals.
func (s *scanner) findName(head []Token) (first, open int) {
	first, open = -1, -1
	for i := 0; i+1 < len(head) && !head[i].isOneOf("= :"); i++ {
		t, next := head[i], head[i+1]
		switch {
		case t.Text == "operator" && !s.isRust():
			if at := slices.IndexFunc(head[i+2:], func(t Token) bool { return t.Text == "(" }); at >= 0 {
				return i, i + 2 + at
			}
		case t.Text == "(":
			i = max(i, Partner(head, i))
		case !t.IsWord() || next.Text != "(" || s.isRust() && (i == 0 || head[i-1].Text != "fn"):
		case i+2 < len(head) && head[i+2].Text == "*" && !s.isRust(): // a pointer to a function
			return -1, -1
		case t.Text != strings.ToUpper(t.Text):
			return i, i + 1
		case open < 0:
			first, open = i, i+1
		}
	}
	return first, open
}

func (s *scanner) param(words []Token) Param {
	if s.isRust() {
		if colon := slices.IndexFunc(words, func(t Token) bool { return t.Text == ":" }); colon > 0 {
			return Param{words[colon-1].Text, words[colon+1:]}
		}
		return Param{Name: words[len(words)-1].Text}
	}
	if initial := slices.IndexFunc(words, func(t Token) bool { return t.Text == "=" }); initial > 0 {
		words = words[:initial]
	}
	at := len(words) - 1
	if bracket := slices.IndexFunc(words, func(t Token) bool { return t.Text == "[" }); bracket > 0 {
		at = bracket - 1
	}
	isType := func(t Token) bool { return t.IsWord() && !t.isOneOf("const volatile struct union enum class") }
	if !words[at].IsWord() || words[at].isOneOf("int long short char unsigned signed const") || !slices.ContainsFunc(words[:at], isType) {
		return Param{Type: words}
	}
	return Param{words[at].Text, slices.Concat(words[:at], words[at+1:])}
}
