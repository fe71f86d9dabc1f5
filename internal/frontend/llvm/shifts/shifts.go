// Package shifts finds the left shifts of C and C++ whose operand is signed.
//
// Clang marks none of them: b << 24 and (uint32_t)b << 24 give the same instructions, as do 1 << k and
// 1u << k. So the operand's type is recovered, in unoptimized code, from the debug information and
// from the text at the shift's position, if the source is at hand.
package shifts

import (
	"slices"
	"strings"

	"github.com/pincer/pincer/internal/frontend/llvm/debuginfo"
	"github.com/pincer/pincer/internal/frontend/llvm/ir"
	"github.com/pincer/pincer/internal/frontend/llvm/library"
	"github.com/pincer/pincer/internal/frontend/llvm/source"
)

// A Rule says when a shift is defined. Its operand must not be negative, and its result must fit.
type Rule struct {
	// IntoSign is set if the result need only fit the unsigned type, as in C++11 to C++17.
	IntoSign bool
	// Doubt, unless it is empty, is what may make the shift defined after all.
	Doubt string
}

// Input is what Find reads.
type Input struct {
	Infos   map[*ir.Module]*debuginfo.Info
	Library *library.Library
	Sources *source.Sources
}

type module struct {
	*ir.Module
	infos   map[*ir.Module]*debuginfo.Info
	info    *debuginfo.Info
	library *library.Library
	sources *source.Sources
	files   source.Unit // nil until it is needed
}

type function struct {
	*module
	types *debuginfo.Types // nil until it is needed
}

// Find returns the rule for each shift of a module that the language may leave undefined.
func Find(input *ir.Module, in Input) map[*ir.Value]Rule {
	m := &module{Module: input, infos: in.Infos, info: in.Infos[input], library: in.Library, sources: in.Sources}
	rules := map[*ir.Value]Rule{}
	for _, g := range m.Globals {
		if g.Func == nil || !g.Func.Attrs.Has(ir.OptNone) || !m.info.Describes(g.Debug) {
			continue
		}
		if rule, undefined := ruleOf(m.info.Unit(g.Debug)); undefined {
			m.find(g.Func, rule, rules)
		}
	}
	return rules
}

// ruleOf returns the rule of a unit's language, and whether that leaves any shift undefined for its left operand.
func ruleOf(u debuginfo.Unit) (Rule, bool) {
	standard, wraps := "", false
	for flag := range strings.FieldsSeq(u.Flags) {
		if _, name, ok := strings.Cut(flag, "std="); ok && flag[0] == '-' {
			standard = name
		}
		wraps = flag == "-fwrapv" || flag == "-fno-strict-overflow" || wraps && flag != "-fno-wrapv"
	}
	switch language := strings.TrimPrefix(u.Language, "DW_LANG_"); {
	case wraps:
	case language == "C99", language == "C11", language == "C17", language == "C23", language == "ObjC":
		return Rule{}, true
	case language == "C_plus_plus_11", language == "C_plus_plus_17":
		return Rule{IntoSign: true}, true
	case language == "C_plus_plus_14" && u.Flags == "": // clang says so of all later versions too
		return Rule{IntoSign: true, Doubt: "whether this is C++20, which the IR shows only with -grecord-command-line"}, true
	case language == "C_plus_plus_14":
		return Rule{IntoSign: true}, !strings.Contains(standard, "++2")
	}
	return Rule{}, false
}

func (m *module) unit() source.Unit {
	if m.files == nil {
		m.files = append(source.Unit{}, m.sources.Unit(m.info.Files())...)
	}
	return m.files
}

func (m *module) find(input *ir.Func, rule Rule, rules map[*ir.Value]Rule) {
	f := &function{module: m}
	for _, b := range input.Blocks[:input.Reachable] {
		for i, v := range b.Instrs {
			if v.Op != ir.OpShl || v.Type.Kind != ir.Int || v.Flags != 0 || v.Type.Bits < m.intBits() {
				continue
			}
			if f.types == nil {
				f.types = debuginfo.NewTypes(input, m.infos)
			}
			if f.movesBitField(v, b.Instrs[i+1:]) {
				continue
			}
			switch f.operandSign(v) {
			case signed:
				rules[v] = rule
			case unknown:
				rules[v] = Rule{rule.IntoSign, "whether the operand is signed, which neither the IR nor the source at hand shows"}
			}
		}
	}
}

// movesBitField reports whether the compiler wrote the shift v, to read or write a bit-field.
func (f *function) movesBitField(v *ir.Value, rest []*ir.Value) bool {
	if v.Args[1].Op != ir.OpInt {
		return false
	}
	if next := rest[0]; next.Op == ir.OpAShr && next.Args[0] == v && f.together(next, v) {
		return f.bitField(next) != nil || v.Args[0].Op == ir.OpAnd && f.together(v.Args[0], v) && v.Args[1] == next.Args[1]
	}
	// A store clears the field in what it has loaded only after it has shifted the value.
	return len(rest) > 2 && rest[0].Op == ir.OpAnd && rest[0].Args[0].Op == ir.OpLoad && rest[0].Args[0].ID < v.ID &&
		rest[1].Op == ir.OpOr && rest[1].Args[0] == rest[0] && rest[1].Args[1] == v && rest[2].Op == ir.OpStore
}

// operandSign returns the sign of the left operand of the shift v.
func (f *function) operandSign(v *ir.Value) sign {
	pos := f.info.Position(v.Debug)
	code, at := f.sources.At(f.info.File(v.Debug), pos.Line, pos.Column)
	if at < 0 {
		return f.signOf(v.Args[0], nil, 0)
	}
	if isShift(code[at]) {
		operand := expression(code).leftOperand(at, f.isType)
		text := expression(append(f.unit().Expand(operand), code[at]))
		return f.signOf(v.Args[0], text.leftOperand(len(text)-1, f.isType), 0)
	}
	// All shifts in a macro stand at its name. Those that may be v must agree.
	_, end := source.Arguments(code, at+1)
	text := expression(f.unit().Expand(code[at : max(at, end)+1]))
	var signs []sign
	for i, t := range text {
		if !isShift(t) {
			continue
		}
		operand, amount := text.leftOperand(i, f.isType), text.amount(i)
		constant := !slices.ContainsFunc(operand, source.Token.IsWord)
		if amount != nil && (v.Args[1].Op != ir.OpInt || amount.Int64() != v.Args[1].Int) || constant && !v.Args[0].IsConstant() ||
			constant && v.Args[1].IsConstant() {
			continue
		}
		signs = append(signs, f.signOf(v.Args[0], operand, 0))
	}
	switch signs = slices.Compact(signs); len(signs) {
	case 0:
		return f.signOf(v.Args[0], nil, 0)
	case 1:
		return signs[0]
	}
	return unknown
}

func isShift(t source.Token) bool { return t.Text == "<<" || t.Text == "<<=" }

// together reports whether two instructions stand at one place in the source.
func (m *module) together(v, w *ir.Value) bool { return m.Node(v.Debug).ID == m.Node(w.Debug).ID }
