package source

import (
	"slices"
	"strings"

	"github.com/pincer/pincer/internal/cfg"
	"github.com/pincer/pincer/internal/frontend/clause"
)

// A Declaration is that of a function or a type, with the clauses in the comments before it.
type Declaration struct {
	// Name is qualified by the namespaces and classes around it, and stands at Pos.
	Name string
	Pos  cfg.Pos
	// Aliases are the names that a typedef gives a type.
	Aliases []string
	IsType  bool
	// The rest is of functions. Defines is set if a body follows, and Overloaded if the
	// file declares another of the same name and number of parameters.
	Result              []Token
	Params              []Param
	Defines, Overloaded bool
	// HasThis is set if it is a member of a class that is not static.
	HasThis bool
	Clauses []*clause.Clause
}

// A Param is a parameter as a declaration spells it. Its name may be empty.
type Param struct {
	Name string
	Type []Token
}

// Contracts returns the declarations of a unit that have clauses. An error is a *textio.Error.
func (u Unit) Contracts() (list []*Declaration, err error) {
	for _, f := range u {
		if f.contracts == nil {
			f.contracts = scanContracts(f)
		}
		if f.contracts.err != nil {
			return nil, f.contracts.err
		}
		list = append(list, f.contracts.found...)
	}
	return list, nil
}

// A scanner finds the declarations of one file by its brackets.
type scanner struct {
	*file
	code []Token
	// clauses holds those that stand before a token, by its index.
	clauses    map[int][]*clause.Clause
	all, found []*Declaration
	err        error
}

func scanContracts(f *file) *scanner {
	s := &scanner{file: f, clauses: map[int][]*clause.Clause{}}
	if !strings.Contains(f.text, clause.Prefix) {
		return s
	}
	if s.readCode(); s.err != nil || len(s.clauses) == 0 {
		return s
	}
	s.declarations(0, len(s.code), "", false)
	for i := range len(s.code) + 1 {
		if stray := s.clauses[i]; stray != nil {
			s.misplace(stray[0])
		}
	}
	for _, d := range s.found {
		d.Overloaded = slices.ContainsFunc(s.all, d.isOverloadedBy)
	}
	s.code, s.all = nil, nil
	return s
}

func (d *Declaration) isOverloadedBy(other *Declaration) bool {
	sameType := func(p, q Param) bool { return Spell(p.Type, " ") == Spell(q.Type, " ") }
	return d.Name == other.Name && len(d.Params) == len(other.Params) && !slices.EqualFunc(d.Params, other.Params, sameType)
}

func (s *scanner) misplace(c *clause.Clause) {
	what := "a function"
	if c.Kind == clause.Invariant {
		what = "a struct or a class"
	}
	if s.err == nil {
		s.err = c.Errorf(0, "%s%s must stand before the declaration of %s", clause.Prefix, c.Kind, what)
	}
}

// readCode collects the tokens outside directives, and the clauses. Of conditional branches that leave
// a bracket open, as two heads of one function do, only the first counts.
func (s *scanner) readCode() {
	type conditional struct {
		depth   int
		skipped bool
	}
	var open []conditional
	depth, inDirective, before := 0, false, ""
	for t := range tokenize(s.text, s.isRust(), true) {
		isComment := strings.HasPrefix(t.Text, "//") || strings.HasPrefix(t.Text, "/*")
		if t.first {
			inDirective = t.Text == "#" && !s.isRust()
		}
		last := len(open) - 1
		switch word := t.Text; {
		case inDirective && before == "#" && strings.HasPrefix(word, "if"):
			open = append(open, conditional{depth: depth})
		case inDirective && before == "#" && strings.HasPrefix(word, "el") && last >= 0:
			open[last].skipped = open[last].depth != depth
		case inDirective && before == "#" && word == "endif" && last >= 0:
			open = open[:last]
		case inDirective && before == "if" && word == "0" && last >= 0:
			open[last].skipped = true
		case inDirective, slices.ContainsFunc(open, func(c conditional) bool { return c.skipped }):
		case isComment:
			s.readComment(t)
		default:
			s.code, depth = append(s.code, t), depth+t.DepthChange()
		}
		before = t.Text
	}
}

func (s *scanner) readComment(t Token) {
	language, at, text := clause.C, cfg.Pos{File: s.path, Line: t.Line, Column: t.Column}, t.Text
	if s.isRust() {
		language = clause.Rust
	}
	if strings.HasPrefix(text, "/*") {
		text = strings.TrimSuffix(text, "*/")
	}
	for line := range strings.Lines(text) {
		rest := strings.TrimLeft(line, " \t/*!")
		at.Column += int32(len(line) - len(rest))
		if c, err := clause.Read(language, rest, at); err != nil && s.err == nil {
			s.err = err
		} else if c != nil && s.trails(t) {
			s.misplace(c)
		} else if c != nil {
			s.clauses[len(s.code)] = append(s.clauses[len(s.code)], c)
		}
		at.Line, at.Column = at.Line+1, 1
	}
}

// trails reports whether a comment ends the line of a declaration, of which it then speaks rather than of the next.
func (s *scanner) trails(comment Token) bool {
	last := len(s.code) - 1
	return last >= 0 && s.code[last].Line == comment.Line && s.code[last].isOneOf("; }") && strings.HasPrefix(comment.Text, "//")
}

// closing returns the position of the bracket that closes the one at i, or the last before limit.
func (s *scanner) closing(i, limit int) int {
	if end := Partner(s.code[:limit], i); end > i {
		return end
	}
	return limit - 1
}

// declarations reads those from start up to limit, in the scope that prefix names.
func (s *scanner) declarations(start, limit int, prefix string, inClass bool) {
	for start < limit && strings.Count(prefix, "::") < maxDepth {
		end := start
		for ; end < limit-1 && s.code[end].Text != ";" && s.code[end].Text != "{"; end++ {
			if s.code[end].DepthChange() > 0 {
				end = max(end, s.closing(end, limit-1))
			}
		}
		next := end + 1
		if s.code[end].Text == "{" {
			next = s.closing(end, limit) + 1
		}
		s.declaration(start, end, next, prefix, inClass)
		start = next
	}
}

// declaration reads one whose head lies before end, and whose body before next.
func (s *scanner) declaration(start, end, next int, prefix string, inClass bool) {
	// What stands before the clauses belongs to something else, such as a macro without a semicolon.
	var clauses []*clause.Clause
	for i := start; i < end; i++ {
		if s.clauses[i] != nil && clauses == nil {
			start = i
		}
		clauses = append(clauses, s.clauses[i]...)
		if delete(s.clauses, i); s.code[i].DepthChange() > 0 {
			i = s.closing(i, end)
		}
	}
	head, hasBody := withoutAttributes(s.code[start:end]), s.code[end].Text == "{"
	d, inner, opens := s.scope(head, prefix)
	if opens && hasBody {
		if d != nil && s.code[start].Text == "typedef" {
			for i := next; i < len(s.code) && s.code[i].Text != ";"; i++ {
				if s.code[i].IsWord() && s.code[i-1].Text != "*" {
					d.Aliases = append(d.Aliases, prefix+s.code[i].Text)
				}
			}
		}
		s.declarations(end+1, next-1, inner, d != nil)
	} else if d = s.function(head, prefix); d != nil {
		d.Defines, s.all = hasBody, append(s.all, d)
		d.HasThis = inClass && !slices.ContainsFunc(d.Result, func(t Token) bool { return t.isOneOf("static friend") })
	}
	for _, c := range clauses {
		if d == nil || d.IsType != (c.Kind == clause.Invariant) {
			s.misplace(c)
			return
		}
	}
	if clauses != nil {
		d.Clauses, s.found = clauses, append(s.found, d)
	}
}
