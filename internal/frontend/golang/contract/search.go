package contract

import (
	"go/ast"
	"strings"
)

// A Search describes a function of package strings that looks for its second argument in its first.
// What one search has found in a text, the next finds too.
type Search struct {
	// Finds is a number of times that the part occurs at least, without overlap. A condition counts as 1 or 0.
	Finds ast.Expr
	// Given holds if the part occurs so at least as often as the name known says. It may be nil.
	Given ast.Expr
	// Words is set if there is no second argument, and the part is a word: all that lies between white space.
	// A result that is a string then has as many as the text.
	Words bool
}

// searches uses the names of the functions' rows in the table.
var searches = [...]struct{ names, finds, given string }{
	{"HasPrefix HasSuffix CutPrefix CutSuffix", "ok", ""},
	{"Contains ContainsRune Cut", "ok", "known <= 0 || ok"},
	{"Index LastIndex IndexByte LastIndexByte IndexRune", "i >= 0", "known <= 0 || i >= 0"},
	{"Count", "n", "n >= known"},
	{"Split SplitAfter", "len(sep) > 0 && len(r) > 1", "len(sep) == 0 || len(r) > known"},
	{"SplitN SplitAfterN", "len(sep) > 0 && len(r) > 1", "len(sep) == 0 || len(r) > known || len(r) == n"},
	{"Fields", "len(r)", "len(r) >= known"},
	{"TrimSpace", "len(r) > 0", "known <= 0 || len(r) > 0"},
}

func searchOf(name string, c *Contract) *Search {
	for _, r := range searches {
		if !hasWord(r.names, name) {
			continue
		}
		s := &Search{Finds: mustParse(r.finds), Words: len(c.Arguments) == 1}
		if r.given != "" {
			s.Given = mustParse(r.given)
		}
		return s
	}
	return nil
}

// Within returns how often the search finds its part in any text that contains the one found. All are ASCII.
func (s *Search) Within(found, part string) int {
	switch {
	case s.Words:
		return len(strings.Fields(found))
	case part == "":
		return 0
	}
	return strings.Count(found, part)
}
