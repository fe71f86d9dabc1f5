package record

import (
	"maps"
	"path"
	"slices"
	"strings"

	"github.com/pincer/pincer/internal/cfg"
	"github.com/pincer/pincer/internal/frontend/llvm/debuginfo"
	"github.com/pincer/pincer/internal/frontend/llvm/ir"
	"github.com/pincer/pincer/internal/frontend/llvm/source"
	"github.com/pincer/pincer/internal/solver/num"
)

// addPrivate adds the types that have a member which no code outside the input can write.
func (s *Set) addPrivate() {
	for _, m := range s.Modules {
		unit := s.Infos[m].Compilation()
		if !unit.Plain {
			continue
		}
		all, embedded := s.Infos[m].Records()
		if unit.IsRust() {
			s.addRust(m, slices.DeleteFunc(all, func(t *debuginfo.Type) bool { return embedded[t] }))
			continue
		}
		isC, taken := !strings.Contains(unit.Language, "plus_plus"), s.onlyTaken(m)
		for _, t := range all {
			if path.Clean(t.Position().File) == path.Clean(unit.File) && !taken[t] {
				s.add(t, func(debuginfo.Member) bool { return true })
			} else if !isC && s.isClosedClass(t) {
				s.add(t, func(m debuginfo.Member) bool { return m.Private })
			}
		}
	}
}

// onlyTaken returns the types that a module's exported functions take, while none hands one out. Their callers must know them too.
func (s *Set) onlyTaken(m *ir.Module) map[*debuginfo.Type]bool {
	taken, given := map[*debuginfo.Type]bool{}, map[*debuginfo.Type]bool{}
	var reach func(set map[*debuginfo.Type]bool, t *debuginfo.Type)
	reach = func(set map[*debuginfo.Type]bool, t *debuginfo.Type) {
		if t != nil && !set[t] {
			set[t] = true
			reach(set, t.Target())
			for _, member := range s.membersOf(t) {
				reach(set, member.Type)
			}
		}
	}
	for _, g := range m.Globals {
		if g.Func == nil || !g.Defined() || g.Linkage == ir.Internal || g.Linkage == ir.Equivalent {
			continue
		}
		signature := s.Infos[m].Signature(g.Debug)
		if signature.Result().IsPointer() {
			reach(given, signature.Result())
		}
		for _, param := range signature.Params() {
			if reach(taken, param); param.Target().IsPointer() {
				reach(given, param)
			}
		}
	}
	maps.DeleteFunc(taken, func(t *debuginfo.Type, _ bool) bool { return given[t] })
	return taken
}

// A methodKey is a method by its class and its place there.
type methodKey struct {
	class string
	index int
}

func isConstructor(m debuginfo.Method) bool { return m.Constructor }

// lacks reports whether the input has no body for one of some methods of a class.
func (s *Set) lacks(class *debuginfo.Type, picks func(debuginfo.Method) bool) bool {
	for i, m := range class.Methods() {
		if s.defined == nil {
			s.defined = s.definedMethods()
		}
		if picks(m) && !s.defined[methodKey{class.Key(), i}] {
			return true
		}
	}
	return false
}

func (s *Set) definedMethods() map[methodKey]bool {
	defined := map[methodKey]bool{}
	for _, m := range s.Modules {
		for _, g := range m.Globals {
			if g.Func == nil || !g.Defined() {
				continue
			}
			if class, i := s.Infos[m].MethodOf(g.Debug); i >= 0 {
				defined[methodKey{class.Key(), i}] = true
			}
		}
	}
	return defined
}

// isClosedClass reports whether the input has all code that may name the private members of a C++ class, and all that makes one.
func (s *Set) isClosedClass(t *debuginfo.Type) bool {
	methods := t.Methods()
	if !slices.ContainsFunc(methods, isConstructor) || strings.Contains(t.Name(), "<") {
		return false
	}
	if s.lacks(t, func(debuginfo.Method) bool { return true }) {
		return false
	}
	// Debug information does not show friends, nor templates and classes within it. A macro may hide them.
	code, _ := s.Sources.At(t.File(), 0, 0)
	open := slices.IndexFunc(code, func(token source.Token) bool { return token.Line >= t.Position().Line && token.Text == "{" })
	if open < 0 || source.Partner(code, open) < 0 {
		return false
	}
	depth := 0
	for i := open + 1; i < source.Partner(code, open); i++ {
		word := code[i].Text
		isMacro := code[i].IsWord() && len(word) > 1 && word == strings.ToUpper(word) && slices.Contains([]string{"{", "}", ";", ":"}, code[i-1].Text)
		if depth += code[i].DepthChange(); depth == 0 && (isMacro || slices.Contains([]string{"friend", "template", "class", "struct", "union", "auto"}, word)) {
			return false
		}
	}
	return true
}

// addRust adds the structs of the source files whose functions the module has all.
func (s *Set) addRust(m *ir.Module, all []*debuginfo.Type) {
	// Smaller structs are made and passed in registers.
	const inRegisters, pair = 16, 32
	info, files := s.Infos[m], map[debuginfo.File][]source.Token{}
	for _, g := range m.Globals {
		t, _ := info.MethodOf(g.Debug)
		if g.Func == nil || !slices.Contains(all, t) || t.Size() <= inRegisters || t.Size() <= pair && len(t.Members()) <= 2 || s.byKey[t.Key()] != nil {
			continue
		}
		file := info.Places(g.Debug)[0].File
		if _, read := files[file]; !read {
			if files[file], _ = s.Sources.At(file, 0, 0); !isClosedModule(files[file]) {
				files[file] = nil
			}
		}
		if at := structIn(files[file], t.Name()); at >= 0 {
			r := s.add(t, func(m debuginfo.Member) bool { return m.Private })
			r.Pos = cfg.Pos{File: file.Path, Line: files[file][at].Line, Column: files[file][at].Column}
			if slices.ContainsFunc(files[file], func(token source.Token) bool { return token.Text == "Default" }) {
				r.Initial = append(r.Initial, slices.Repeat([]cfg.Datum{cfg.Known(num.Int{})}, len(r.Fields)))
			}
		}
	}
}

// structIn returns the place of the name of a struct that some Rust declares, if no constant has its type. Otherwise it is -1.
func structIn(code []source.Token, name string) int {
	at, inConstant := -1, false
	for i, token := range code {
		inConstant = token.Text == "const" || token.Text == "static" && code[max(0, i-1)].Text != "'" || inConstant && token.Text != ";"
		switch {
		case inConstant && (token.Text == name || token.Text == "Self"):
			return -1
		case token.Text == name && i > 0 && code[i-1].Text == "struct":
			at = i
		}
	}
	return at
}

// isClosedModule reports whether some Rust has nothing that other crates compile, and no way to hand a value to their code.
func isClosedModule(code []source.Token) bool {
	at := func(i int) string {
		if i < 0 || i >= len(code) {
			return ";"
		}
		return code[i].Text
	}
	for i, token := range code {
		switch token.Text {
		case "inline", "unsafe", "extern", "async", "dyn", "macro_rules", "include", "where":
			return false
		case "mod":
			if at(i+1) != "tests" {
				return false
			}
		case "fn":
			if at(i+1) == "(" || at(i-1) == "const" || hasTypeParameters(code, i+2) {
				return false
			}
		case "impl":
			if !slices.Contains([]string{";", "}", "]"}, at(i-1)) || hasTypeParameters(code, i+1) {
				return false
			}
		case "#":
			if at(i+1) == "[" && !isHarmless(code[i+2:max(i+2, source.Partner(code, i+1))]) {
				return false
			}
		}
	}
	return len(code) > 0
}

// hasTypeParameters reports whether a list of generic parameters starts at i, and has more than lifetimes.
func hasTypeParameters(code []source.Token, i int) bool {
	if i >= len(code) || code[i].Text != "<" {
		return false
	}
	for i++; i < len(code) && code[i].Text != ">"; i++ {
		if code[i].IsWord() && code[i-1].Text != "'" {
			return true
		}
	}
	return false
}

// isHarmless reports whether an attribute makes no code but what copies, compares, prints or zeroes a value.
func isHarmless(attribute []source.Token) bool {
	if len(attribute) == 0 || attribute[0].Text != "derive" {
		return len(attribute) > 0 && slices.Contains(strings.Fields("cfg test doc allow warn deny must_use repr no_mangle non_exhaustive deprecated cold"), attribute[0].Text)
	}
	return !slices.ContainsFunc(attribute[1:], func(t source.Token) bool {
		return t.IsWord() && !slices.Contains(strings.Fields("Debug Clone Copy PartialEq Eq PartialOrd Ord Hash Default"), t.Text)
	})
}
