package cxx

import (
	"slices"
	"strconv"
	"strings"

	"github.com/pincer/pincer/internal/frontend/llvm/ir"
	"github.com/pincer/pincer/internal/frontend/llvm/rewrite"
)

// A method is one of a standard container, or of an iterator over one.
type method struct {
	*ir.Func
	// class is without its namespaces and arguments, and whole with them.
	class, whole, name string
	arguments          []string
	// isGNU is set if the class is libstdc++'s, whose layout its ABI fixes.
	isGNU bool
}

// methodOf returns the method that v calls. Its class is empty if there is none.
func (p *pass) methodOf(v *ir.Value) method {
	f := v.Called()
	if f == nil || len(v.CallArgs()) == 0 || v.Args[0].Type.Kind != ir.Pointer {
		return method{}
	}
	// The methods of std::string are compiled into the library, so only their symbols name them.
	symbol := strings.Replace(f.Global.Name, "_ZNK", "_ZN", 1)
	if rest, ok := strings.CutPrefix(symbol, "_ZNSt7__cxx1112basic_stringIcSt11char_traitsIcESaIcEE"); ok {
		names := map[string]string{"4sizeEv": "size", "6lengthEv": "size", "5emptyEv": "empty", "ixEm": "operator[]", "ixEj": "operator[]", "ixEy": "operator[]",
			"5frontEv": "front", "4backEv": "back", "8pop_backEv": "pop_back"}
		return method{Func: f, class: "basic_string", name: names[rest], isGNU: true}
	}
	if !p.library[f] {
		return method{}
	}
	names := p.infos[f.Global.Module].Path(f.Global.Debug)
	n := len(names)
	if n < 3 || names[0] != "std" && names[0] != "__gnu_cxx" {
		return method{}
	}
	class, arguments, _ := strings.Cut(names[n-2], "<")
	if !slices.Contains(strings.Fields("vector array span basic_string basic_string_view __normal_iterator __wrap_iter"), class) {
		return method{}
	}
	m := method{Func: f, class: class, whole: strings.Join(names[:n-1], "::"), name: names[n-1], arguments: splitArguments(arguments)}
	m.isGNU = class == "vector" && strings.HasPrefix(symbol, "_ZNSt6vectorI") && len(m.arguments) == 2 && m.arguments[0] != "bool" && strings.HasPrefix(m.arguments[1], "std::allocator<")
	return m
}

// splitArguments takes what follows the first bracket of a template's name.
func splitArguments(text string) (arguments []string) {
	depth, start := 0, 0
	for i, c := range text {
		switch {
		case depth == 0 && (c == ',' || c == '>'):
			arguments, start = append(arguments, strings.TrimSpace(text[start:i])), i+1
		case c == '<' || c == '(':
			depth++
		case c == '>' || c == ')':
			depth--
		}
	}
	return arguments
}

// model writes the check of a call, and what stands for the call if that is known. It reports whether the call's
// result is an element that has been checked.
func (p *pass) model(c *rewrite.Code, m method, call *ir.Value) bool {
	args := slices.Clone(call.CallArgs())
	canReplace := m.isGNU && len(call.Blocks) == 0
	index := rewrite.Number(c.Word, 0)
	switch {
	case m.name == "size" && canReplace && m.elementSize() > 0:
		c.Become(m.length(c, args[0]))
		return false
	case m.name == "empty" && canReplace:
		c.Become(c.Compare(m.length(c, args[0]), ir.EQ, index))
		return false
	case m.name == "operator[]" && len(args) == 2 && args[1].Type.Kind == ir.Int && !strings.HasPrefix(m.class, "__"):
		index = args[1]
	case m.name != "front" && m.name != "back" && m.name != "pop_back":
		return false
	}
	check := []*ir.Value{index}
	if length := p.lengthOf(c, m, args[0]); length != nil {
		check = append(check, length)
	}
	test := c.Check(ir.ULT, check...)
	if m.name == "operator[]" && m.class == "basic_string" {
		test.Pred = ir.ULE // it may name the zero at the end
	}
	if m.class != "basic_string" || !canReplace || m.name != "operator[]" {
		c.Keep()
		return true
	}
	element := c.Emit(ir.OpGEP, call.Type, header(c, call.Type, args[0], 0), index)
	element.Elem, element.Flags = ir.IntType(8), ir.InBounds
	c.Become(element)
	return true
}

// lengthOf writes the length of a container, or returns nil if the unit has no way to it.
func (p *pass) lengthOf(c *rewrite.Code, m method, this *ir.Value) *ir.Value {
	if m.isGNU && (m.name != "operator[]" || m.elementSize() > 0) {
		return m.length(c, this)
	}
	if (m.class == "array" || m.class == "span") && len(m.arguments) == 2 {
		// The largest size stands for one that is not fixed.
		if n, err := strconv.ParseInt(strings.TrimRight(m.arguments[1], "UL"), 10, c.Word.Bits); err == nil {
			return rewrite.Number(c.Word, n)
		}
	}
	size := p.sizes[m.whole]
	if size == nil || len(size.Params) != 1 || size.Global.Type.Elem.Kind != ir.Int {
		return nil
	}
	return c.Call(size.Global.Type.Elem, size.Global.Address(), this)
}

// length writes that of a vector or a string of libstdc++. It counts bytes if the size of an element is not known.
func (m method) length(c *rewrite.Code, this *ir.Value) *ir.Value {
	if m.class == "basic_string" {
		length := header(c, c.Word, this, 1)
		c.Assume(length, ir.ULT, rewrite.Number(c.Word, 1<<(c.Word.Bits-1)-1))
		return length
	}
	start, end := header(c, this.Type, this, 0), header(c, this.Type, this, 1)
	bytes := c.Distance(end, start)
	c.Assume(bytes, ir.SGE, rewrite.Number(c.Word, 0))
	length := c.Emit(ir.OpSDiv, c.Word, bytes, rewrite.Number(c.Word, max(1, m.elementSize())))
	length.Flags, length.Role = ir.Exact, ir.Unchecked
	return length
}

func header(c *rewrite.Code, t *ir.Type, this *ir.Value, word int64) *ir.Value {
	v := c.Load(t, c.Offset(this, word*c.Word.Size))
	v.Role = ir.Header | ir.Unchecked
	return v
}

// elementSize returns what the code of size or operator[] shows of that, or 0. Debug information may have only the name of the element's type.
func (m method) elementSize() (size int64) {
	if m.class == "basic_string" {
		return 1
	}
	for v := range m.Instrs {
		switch {
		case m.name == "size" && v.Op == ir.OpSub:
			size = 1
		case m.name == "size" && v.Op == ir.OpSDiv:
			size = v.Args[1].Int
		case m.name == "operator[]" && v.Op == ir.OpGEP && len(v.Args) == 2 && !v.Args[1].IsConstant():
			size = v.Elem.Size
		}
	}
	return size
}
