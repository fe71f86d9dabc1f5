package rust

import (
	"path"
	"slices"
	"strings"

	"github.com/pincer/pincer/internal/frontend/llvm/debuginfo"
	"github.com/pincer/pincer/internal/frontend/llvm/source"
)

// An item is a function, a macro or a derive, as far as its tokens tell.
type item struct {
	name        string
	first, last int32
	// owner is the type of its impl, with the trait if there is one.
	owner string
	// public is set if other crates may be able to call it, and opaque if they may get hold of its closures.
	public, opaque  bool
	inline, isMacro bool
	code            []source.Token

	// generic is set if it has an instance with type arguments, and seen if it has any.
	generic, seen bool
}

func (it *item) mentions(word string) bool { return has(it.code, word) }

func has(code []source.Token, word string) bool {
	return slices.ContainsFunc(code, func(t source.Token) bool { return t.Text == word })
}

// An index holds the items of the source files that are there and unchanged.
type index struct {
	sources *source.Sources
	files   map[string][]*item
	// users holds, for a word, the items that have it. A name that is imported under another has a macro among them.
	users map[string][]*item
}

func newIndex(sources *source.Sources) *index {
	return &index{sources, map[string][]*item{}, map[string][]*item{}}
}

// read adds a file, and the files of its modules. The root of a crate has these beside it.
func (x *index) read(file debuginfo.File, isRoot bool) {
	if _, known := x.files[file.Path]; known {
		return
	}
	code, _ := x.sources.At(file, 0, 0)
	s := scanner{code: code}
	s.scan(0, len(code), item{})
	x.files[file.Path] = s.items
	for _, it := range s.items {
		for i, t := range it.code {
			users := x.users[t.Text]
			if t.IsWord() && (i == 0 || it.code[i-1].Text != "fn") && (len(users) == 0 || users[len(users)-1] != it) {
				x.users[t.Text] = append(users, it)
			}
		}
	}
	dir := strings.TrimSuffix(file.Path, ".rs")
	if isRoot || path.Base(dir) == "mod" {
		dir = path.Dir(dir)
	}
	for _, name := range s.modules {
		x.read(debuginfo.File{Path: path.Join(dir, name+".rs")}, false)
		x.read(debuginfo.File{Path: path.Join(dir, name, "mod.rs")}, false)
	}
}

// at returns the innermost item around a line, by choice one of the given name, or nil.
func (x *index) at(place debuginfo.Place, name string) (found *item) {
	if x.read(place.File, false); !x.sources.IsCurrent(place.File) {
		return nil
	}
	for _, it := range x.files[place.Path] {
		if it.first <= place.Line && place.Line <= it.last && (found == nil || found.name != name || it.name == name) {
			found = it
		}
	}
	return found
}

// isSafe reports whether an item, which may be nil, has no unsafe code, nor a macro with such.
func (x *index) isSafe(it *item) bool {
	return it != nil && !slices.ContainsFunc(x.users["unsafe"], func(user *item) bool { return user == it || user.isMacro && it.mentions(user.name) })
}

type scanner struct {
	code    []source.Token
	items   []*item
	modules []string
}

// scan reads the tokens from start up to end. An item there inherits from outer.
func (s *scanner) scan(start, end int, outer item) {
	for at := start; at < end; {
		open := s.headEnd(at, end)
		head, stop := s.code[at:open], open
		if open < end && s.code[open].Text == "{" {
			if stop = source.Partner(s.code, open); stop < 0 || stop > end {
				return
			}
		}
		if text := source.Spell(head, ""); !strings.Contains(text, "#[cfg(test)]") && !strings.Contains(text, "#[test]") {
			s.scan(open+1, stop, s.add(head, s.code[at:min(end, stop+1)], outer))
		}
		at = stop + 1
	}
}

// headEnd returns the position of the next brace or semicolon outside other brackets.
func (s *scanner) headEnd(at, end int) int {
	for ; at < end && s.code[at].Text != "{" && s.code[at].Text != ";"; at++ {
		if s.code[at].DepthChange() > 0 {
			at = max(at, source.Partner(s.code, at))
		}
	}
	return min(at, end)
}

// add notes what some code declares, given its part before any brace, and returns what the items inside inherit.
func (s *scanner) add(head, code []source.Token, outer item) item {
	attributes := 0
	for attributes+1 < len(head) && head[attributes].Text == "#" {
		if head[attributes+1].Text == "!" {
			attributes++
		}
		attributes = max(attributes+1, source.Partner(head, min(attributes+1, len(head)-1))) + 1
	}
	words := head[min(attributes, len(head)):]
	keyword := slices.IndexFunc(words, func(t source.Token) bool {
		return slices.Contains(strings.Fields("fn impl trait mod struct enum macro_rules use let static type"), t.Text)
	})
	if keyword < 0 || keyword+1 == len(words) {
		return outer
	}
	it := &item{name: words[keyword+1].Text, first: code[0].Line, last: code[len(code)-1].Line, owner: outer.owner, code: code, inline: has(head[:attributes], "inline")}
	switch words[keyword].Text {
	case "fn":
		it.public = outer.public || outer.isMacro || words[0].Text == "pub" && words[1].Text != "("
		result := slices.IndexFunc(words, func(t source.Token) bool { return t.Text == "->" })
		it.opaque = has(words, "async") || result >= 0 && has(words[result:], "impl")
		if len(code) > len(head)+1 && words[keyword+1].IsWord() {
			s.items = append(s.items, it)
		}
		return item{isMacro: outer.isMacro}
	case "impl":
		owner, isTrait := implemented(words[keyword+1:])
		return item{owner: owner, public: isTrait, isMacro: outer.isMacro}
	case "trait":
		return item{public: true, isMacro: outer.isMacro}
	case "mod":
		if len(code) == len(head)+1 {
			s.modules = append(s.modules, it.name)
		}
	case "struct", "enum":
		it.owner, it.name, it.public, it.inline, it.code = it.name, "", true, true, nil
		s.items = append(s.items, it)
	case "macro_rules":
		it.name, it.isMacro, it.public, it.inline = words[len(words)-1].Text, true, true, true
		s.items = append(s.items, it)
		return item{isMacro: true}
	case "use":
		if has(code, "as") {
			s.items = append(s.items, &item{code: code})
		}
	}
	return outer
}

// implemented returns "Type" or "<Type as Trait>" for what follows the keyword impl.
func implemented(words []source.Token) (owner string, isTrait bool) {
	depth, trait := 0, ""
	for _, t := range words {
		switch {
		case t.Text == "<" || t.Text == "<<":
			depth += len(t.Text)
		case t.Text == ">" || t.Text == ">>":
			depth -= len(t.Text)
		case depth > 0 || !t.IsWord():
		case t.Text == "for":
			trait, isTrait = owner, true
		default:
			if t.Text == "where" {
				depth = len(words) * 2
			} else {
				owner = t.Text
			}
		}
	}
	if isTrait {
		owner = "<" + owner + " as " + trait + ">"
	}
	return owner, isTrait
}
