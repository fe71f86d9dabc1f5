package llvm

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/pincer/pincer/internal/cfg"
	"github.com/pincer/pincer/internal/frontend/clause"
	"github.com/pincer/pincer/internal/frontend/llvm/debuginfo"
	"github.com/pincer/pincer/internal/frontend/llvm/ir"
	"github.com/pincer/pincer/internal/frontend/llvm/source"
	"github.com/pincer/pincer/internal/solver/num"
)

// A clauseScope says what the names of one clause mean.
type clauseScope struct {
	translation
	b    *clause.Builder
	rust bool
	// own has the parameters and the result. The members of "this" need no prefix.
	own map[string]operand
	// passed has the test's parameters, by what the definition calls them or their parts.
	passed map[string]cfg.Value
}

func (t translation) newScope(b *clause.Builder, d *source.Declaration) *clauseScope {
	return &clauseScope{translation: t, b: b, rust: strings.HasSuffix(d.Pos.File, ".rs"), own: map[string]operand{}, passed: map[string]cfg.Value{}}
}

// functionScope returns that of a clause before d, which declares g.
func (t translation) functionScope(b *clause.Builder, d *source.Declaration, g *ir.Global, kind clause.Kind) *clauseScope {
	s, f := t.newScope(b, d), t.functions[g.Func]
	params, results := plainSignature(g.Type)
	if kind == clause.Ensures && g.Type.Elem.Kind != ir.Void {
		result := operand{clauseScope: s, name: "result"}
		if len(results) == 1 {
			result.value = b.Param(len(params))
		}
		if result.typ = t.infos[g.Module].Result(g.Debug); result.typ == nil {
			result.typ = s.spelled(d.Result, g.Type.Elem)
		}
		s.own["result"], s.own["return"] = result, result
	}
	if f != nil && f.names.debug {
		s.addDescribed(d, f)
	} else {
		s.addSpelled(d, g)
	}
	return s
}

// arguments returns the variables that are the function's parameters, in their order.
func (f *function) arguments() (list []*variable) {
	for _, x := range f.names.of {
		if x != nil && x.whole != nil {
			x = x.whole
		}
		if x != nil && x.inlinedAt == 0 && f.info.Argument(x.ID) > 0 && !slices.Contains(list, x) {
			list = append(list, x)
		}
	}
	slices.SortFunc(list, func(x, y *variable) int { return f.info.Argument(x.ID) - f.info.Argument(y.ID) })
	return list
}

// addDescribed adds the parameters of a function with debug information, under the names that d gives them.
func (s *clauseScope) addDescribed(d *source.Declaration, f *function) {
	inMemory, next := map[string]cfg.Value{}, 0
	for _, v := range f.Params {
		if x := f.names.of[v.ID]; x != nil && x.inMemory && v.Type.Kind == ir.Pointer && (!x.Type.IsPointer() || f.isDeclaredAt(v)) {
			inMemory[x.Name] = s.b.Param(next)
		} else if x != nil && len(v.Type.Leaves()) == 1 {
			s.passed[x.Name] = s.b.Param(next)
		}
		next += len(v.Type.Leaves())
	}
	shift := 1
	for _, x := range f.arguments() {
		name := x.Name
		if at := f.info.Argument(x.ID) - shift; name == "this" && !s.rust {
			shift++
		} else if at < len(d.Params) && !d.Defines {
			name = cmp.Or(d.Params[at].Name, name)
		}
		s.own[name] = operand{clauseScope: s, typ: x.Type, name: name, path: x.Name, value: s.passed[x.Name], address: inMemory[x.Name]}
	}
}

// isDeclaredAt reports whether a parameter is the address of a variable, and not its value.
func (f *function) isDeclaredAt(param *ir.Value) bool {
	for v := range f.Instrs {
		if v.Op == ir.OpDeclare && len(v.Args) > 0 && v.Args[0] == param {
			return true
		}
	}
	return false
}

// addSpelled adds the parameters of a function of which only d says anything.
func (s *clauseScope) addSpelled(d *source.Declaration, g *ir.Global) {
	spelled, params := d.Params, g.Func.Params
	if d.HasThis {
		class := baseName(strings.TrimSuffix(d.Name, "::"+baseName(d.Name)))
		spelled = slices.Insert(slices.Clone(spelled), 0, source.Param{Name: "this", Type: []source.Token{{Text: class}, {Text: "*"}}})
	}
	first := btoi(len(params) > 0 && isReturnSlot(params[0]))
	next, inStep := first, len(params)-first == len(spelled)
	for i, p := range spelled {
		x := operand{clauseScope: s, name: p.Name}
		if inStep {
			v := params[first+i]
			if x.typ = s.spelled(p.Type, v.Type); v.Type.Kind == ir.Int || v.Type.Kind == ir.Pointer && x.typ.IsPointer() {
				x.value = s.b.Param(next)
			}
			next += len(v.Type.Leaves())
		}
		s.own[p.Name] = x
	}
}

// spelled returns the type that some tokens spell for a value of the given type in the IR, or nil.
func (s *clauseScope) spelled(tokens []source.Token, passed *ir.Type) *debuginfo.Type {
	var words []string
	var indirections []bool // each is set for a reference
	for _, t := range s.files.Expand(tokens) {
		switch {
		case t.Text == "(" && passed.Kind == ir.Pointer:
			return s.info.PointerTo(nil, false)
		case t.Text == "*" || t.Text == "[" || t.Text == "&" || t.Text == "&&":
			indirections = append(indirections, t.Text[0] == '&' && !s.rust)
		case t.Text == "::":
			words = words[:max(0, len(words)-1)]
		case t.IsWord() && (indirections == nil || s.rust) && !slices.Contains(strings.Fields(qualifiers), t.Text):
			words = append(words, t.Text)
		}
	}
	t := s.named(strings.Join(words, " "))
	if slices.Equal(words, []string{"void"}) {
		t = debuginfo.IntegerType(8, false)
	}
	for _, isReference := range indirections {
		t = s.info.PointerTo(t, isReference)
	}
	if _, signed, isInteger := t.Integer(); isInteger && passed.Kind == ir.Int {
		return debuginfo.IntegerType(passed.Bits, signed)
	}
	return t
}

const qualifiers = "const volatile restrict extern static inline virtual constexpr explicit struct union enum class mut"

// named returns the type that some words name, or nil.
func (s *clauseScope) named(name string) *debuginfo.Type {
	word := s.module.Layout.PointerBits()
	if t := s.info.Named(name); t != nil {
		return t
	}
	for _, prefix := range []string{"uint", "int", "u", "i"} {
		digits, ok := strings.CutPrefix(strings.TrimSuffix(name, "_t"), prefix)
		if bits, err := strconv.Atoi(digits); ok && err == nil && 8 <= bits && bits <= 128 && s.rust == (len(prefix) == 1) {
			return debuginfo.IntegerType(bits, prefix[0] == 'i')
		}
	}
	switch name {
	case "size_t", "uintptr_t", "usize":
		return debuginfo.IntegerType(word, false)
	case "ssize_t", "ptrdiff_t", "intptr_t", "isize":
		return debuginfo.IntegerType(word, true)
	case "bool", "_Bool":
		return debuginfo.IntegerType(8, false)
	}
	return s.info.Basic(name)
}

func (s *clauseScope) Type(name string) (cfg.Type, bool) {
	bits, signed, ok := s.named(name).Integer()
	return intType(bits, signed), ok && bits > 0 && !strings.HasSuffix(name, "ool")
}

func (s *clauseScope) Name(name string) (clause.Operand, error) {
	if x, ok := s.own[name]; ok {
		return x.dereferenced(), nil
	}
	if this, ok := s.own["this"]; ok {
		if t, _ := cmp.Or(this.typ.Target(), this.typ).Field(name); t != nil {
			return this.Member(name)
		}
	}
	if x, ok := s.global(name); ok {
		return x.dereferenced(), nil
	}
	n, ok := s.limit(name)
	if !ok {
		n, ok = s.info.Enumerator(baseName(name))
	}
	if ok {
		return s.b.Number(s.b.Const(cfg.Signed(n.BitLen()+2), n)), nil
	}
	if text, ok := s.files.Constant(baseName(name)); ok {
		return s.b.Expand(name, text)
	}
	if t := s.named(name); t != nil {
		return operand{clauseScope: s, typ: t, name: name}, nil
	}
	return nil, fmt.Errorf("%s is no parameter, member, global or constant that the IR and the source show", name)
}

// global returns the variable outside all functions that has the given name, if there is just one.
func (s *clauseScope) global(name string) (x operand, ok bool) {
	for g := range s.objects.all {
		object := s.objects.of[g]
		if g.Func != nil || object == nil || object.Name != name || g.Linkage == ir.Internal && g.Module != s.module {
			continue
		}
		v := s.infos[g.Module].Variable(g.Debug)
		if g.Module.Node(v.Scope).Kind == "DISubprogram" {
			continue
		}
		if ok {
			return x, false
		}
		x, ok = operand{clauseScope: s, typ: v.Type, name: name, address: s.b.Address(object)}, true
	}
	return x, ok
}

// limit returns the end of an integer type that a name such as INT_MAX or usize::MAX stands for.
func (s *clauseScope) limit(name string) (num.Int, bool) {
	stem, isMax := strings.CutSuffix(name, "MAX")
	stem, isMin := strings.CutSuffix(stem, "MIN")
	stem, isRust := strings.CutSuffix(stem, "::")
	if !isRust {
		stem = strings.ToLower(strings.TrimSuffix(stem, "_"))
		short := map[string]string{"char": "char", "schar": "signed char", "shrt": "short", "int": "int", "long": "long", "llong": "long long"}
		if unsigned := short[strings.TrimPrefix(stem, "u")]; unsigned != "" && stem[0] == 'u' {
			stem = "unsigned " + unsigned
		} else {
			stem = cmp.Or(short[stem], stem+"_t")
		}
	}
	if isMax == isMin {
		return num.Int{}, false
	}
	t, ok := s.Type(stem)
	if ok && isMin {
		return t.Min(), true
	} else if ok {
		return t.Max(), true
	}
	return num.Int{}, false
}
