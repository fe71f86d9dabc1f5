package source

import (
	"slices"
	"strings"

	"github.com/pincer/pincer/report"
)

// longestName keeps a whole expression from standing in for a name.
const longestName = 60

// A chain is a name or parentheses with all the members, subscripts and arguments that follow, as in p->rows[i].size.
// Its numbers are offsets in a line.
type chain struct {
	code       string
	start, end int
	subscripts [][2]int // of each opening and closing bracket
}

// chainAt returns the chain that has a column of line n, as far as it is on that line.
func (f *File) chainAt(n, column int) (c chain, found bool) {
	shape, at := f.part(n).shape, column-1
	if at < 0 || at >= len(shape) || languageOf(f.name) == llvmIR || !isWord(shape[at]) && shape[at] != '(' && shape[at] != '[' {
		return c, false
	}
	c = chain{code: f.part(n).code, start: chainStart(shape, at)}
	for c.end = c.start; c.end < len(shape); c.end++ {
		switch next := shape[c.end]; {
		case next == '(' || next == '[':
			last := partner(shape, c.end, 1)
			if last < 0 {
				return c, c.end > at
			} else if next == '[' {
				c.subscripts = append(c.subscripts, [2]int{c.end, last})
			}
			c.end = last
		case isJoint(shape[c.end:min(len(shape), c.end+2)]):
			c.end++
		case !isWord(next) && next != '.':
			return c, c.end > at
		}
	}
	return c, true
}

func isJoint(s string) bool { return s == "->" || s == "::" }

func chainStart(shape string, at int) int {
	for at > 0 {
		switch before := shape[at-1]; {
		case isWord(before) || before == '.':
			at--
		case at > 1 && isJoint(shape[at-2:at]):
			at -= 2
		// Parentheses before a name or before others are a cast or a condition.
		case (before == ']' || before == ')') && !isWord(shape[at]) && shape[at] != '(' && partner(shape, at-1, -1) >= 0:
			at = partner(shape, at-1, -1)
		default:
			return at
		}
	}
	return at
}

// partner returns the offset of the bracket that matches the one at an offset, in the direction of step, or -1.
func partner(shape string, at, step int) int {
	for depth := 0; 0 <= at && at < len(shape); at += step {
		switch shape[at] {
		case '(', '[':
			depth++
		case ')', ']':
			depth--
		}
		if depth == 0 {
			return at
		}
	}
	return -1
}

// text returns a part of the line, or "" if that is too long for a name.
func (c chain) text(from, to int) string {
	if text := strings.Join(strings.Fields(c.code[from:to]), " "); len(text) <= longestName {
		return strings.ToValidUTF8(text, "?")
	}
	return ""
}

// Expression returns the place in memory that is accessed at a column, or "". Compilers point at a member, at a
// star, at the opening bracket, at +=, or at the start of what has a subscript.
func (f *File) Expression(n, column int) string {
	shape, at := f.part(n).shape, column-1
	if at < 0 || at >= len(shape) {
		return ""
	}
	if isUpdate(shape[at:]) {
		end := len(strings.TrimRight(shape[:at], " \t"))
		start := chainStart(shape, end)
		if start > 0 && shape[start-1] == '*' {
			start--
		}
		return chain{code: f.part(n).code}.text(start, end)
	}
	if shape[at] == '*' {
		if c, found := f.chainAt(n, column+1); found {
			return c.text(at, c.end)
		}
	}
	c, found := f.chainAt(n, column)
	if !found {
		return ""
	}
	end := at
	for end < c.end && isWord(shape[end]) {
		end++
	}
	for _, s := range c.subscripts {
		if s[0] == at || at == c.start && languageOf(f.name) != golang {
			end = s[1] + 1
		}
	}
	// What stands before arguments is a function or a macro.
	if end == at || strings.HasPrefix(shape[end:], "(") {
		return ""
	}
	return c.text(c.start, end)
}

// isUpdate reports whether a text starts with an operator that reads and writes what stands before it.
func isUpdate(text string) bool {
	operator, _, assigns := strings.Cut(text, "=")
	return assigns && slices.Contains(strings.Fields("+ - * / % & | ^ << >>"), operator)
}

// nameOperands gives the index and the length of an open check the names that they have on its line.
func (f *File) nameOperands(check *report.Check) {
	c, found := f.chainAt(check.Line, check.Column)
	if !found || check.Kind != report.Index || len(check.Known) == 0 || check.Known[0].Name != report.TheIndex {
		return
	}
	s, found := c.subscript(check.Column-1, check.Known[0].Source)
	// To clang, the index of (a + k)[i] is k + i.
	if !found || s[0] == c.start || c.code[c.start] == '(' && languageOf(f.name) == cFamily {
		return
	}
	bounds := c.bounds(f.part(check.Line).shape, s, languageOf(f.name))
	names := map[string]string{report.TheIndex: bounds[len(bounds)-1], report.TheStart: bounds[0]}
	if base := c.text(c.start, s[0]); base != "" {
		names[report.TheLength] = languageOf(f.name).lengthOf(base)
	}
	for i, operand := range check.Known {
		if name := names[operand.Name]; name != "" {
			check.Known[i].Source = name
		}
	}
}

// subscript returns the one that a check at an offset is about. Clang gives all of a[i][j] one
// position, and then only the variable that holds the index can tell.
func (c chain) subscript(at int, variable string) (s [2]int, found bool) {
	list := slices.DeleteFunc(slices.Clone(c.subscripts), func(s [2]int) bool { return at > c.start && s[0] > at })
	if len(list) > 1 && at == c.start {
		list = slices.DeleteFunc(list, func(s [2]int) bool { return variable == "" || c.text(s[0]+1, s[1]) != variable })
		found = len(list) == 1
	} else {
		found = len(list) > 0
	}
	if !found {
		return s, false
	}
	return list[len(list)-1], true
}

// bounds returns the index in a subscript, or the start and the end of a slice. Without an end, the start stands alone.
func (c chain) bounds(shape string, s [2]int, lang language) []string {
	separator := map[language]string{golang: ":", rust: ".."}[lang]
	var parts []string
	from := s[0] + 1
	for i := from; i <= s[1]; i++ {
		if i == s[1] || separator != "" && i >= from && strings.HasPrefix(shape[i:], separator) {
			// The value of i++ is that of i.
			parts = append(parts, strings.TrimSuffix(strings.TrimSuffix(c.text(from, i), "++"), "--"))
			from = min(s[1], i+len(separator))
		} else if shape[i] == '(' || shape[i] == '[' {
			i = partner(shape, i, 1) // there is one, as the subscript is closed
		}
	}
	if strings.HasPrefix(parts[len(parts)-1], "=") {
		return []string{parts[0], ""} // the end of a..=b is not b
	}
	if len(parts) > 1 && strings.HasSuffix(strings.TrimSpace(shape[:s[1]]), separator) {
		return parts[:1]
	}
	return parts[:min(len(parts), 2)]
}

func (lang language) lengthOf(base string) string {
	switch lang {
	case golang:
		return "len(" + base + ")"
	case rust:
		return base + ".len()"
	}
	return "length(" + base + ")"
}

// Expansion returns the macro or the library function that a check at a column comes from, or "". The
// checks of the code itself stand at an operator, or at the start of what has a member or a subscript.
func (f *File) Expansion(n, column int) string {
	shape, at := f.part(n).shape, column-1
	if lang := languageOf(f.name); lang != cFamily || at < 0 || at >= len(shape) || chainStart(shape, at) != at {
		return ""
	}
	end := at
	for end < len(shape) && isWord(shape[end]) {
		end++
	}
	name, rest := shape[at:end], strings.TrimSpace(shape[end:])
	if strings.HasPrefix(rest, "(") || name == strings.ToUpper(name) && len(name) > 2 && strings.IndexAny(rest, "[.-") != 0 {
		return strings.ToValidUTF8(name, "?")
	}
	return ""
}
