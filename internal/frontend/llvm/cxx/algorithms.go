package cxx

import (
	"slices"
	"strings"

	"github.com/pincer/pincer/internal/frontend/llvm/debuginfo"
	"github.com/pincer/pincer/internal/frontend/llvm/ir"
	"github.com/pincer/pincer/internal/frontend/llvm/library"
	"github.com/pincer/pincer/internal/frontend/llvm/rewrite"
)

// walks reports whether f, which may be nil, is a library function that may access any number of elements.
func (p *pass) walks(f *ir.Func) bool {
	if f == nil || !p.library[f] {
		return f != nil && !f.Global.Defined() && slices.ContainsFunc(strings.Fields("memmove memset memcmp memchr strlen"), func(name string) bool {
			return strings.HasPrefix(strings.TrimPrefix(f.Global.Name, "llvm."), name)
		})
	}
	if found, known := p.walkers[f]; known {
		return found
	}
	p.walkers[f] = true // as a recursion does
	found := false
	for v := range f.Instrs {
		isCopy := v.Called() != nil && strings.HasPrefix(v.Called().Global.Name, "llvm.memcpy") && !v.Args[2].IsConstant()
		found = found || isCopy || p.walks(v.Called()) || v.Op == ir.OpBr && slices.ContainsFunc(v.Blocks, func(to *ir.Block) bool { return to.Index <= v.Block.Index })
	}
	p.walkers[f] = found
	return found
}

// isIterator reports whether a library may move through memory by a value of type t, without knowing where that ends.
func isIterator(t *debuginfo.Type) bool {
	name, _, _ := strings.Cut(t.Name(), "<")
	isEndless := strings.HasSuffix(name, "insert_iterator") || strings.Contains(name, "stream")
	return t.IsPointer() && !t.IsReference() && (t.Target().Size() > 0 || t.Target().IsRecord()) || strings.Contains(name, "iter") && !isEndless
}

// checkRanges writes the checks of a call that hands pointers or iterators to a library. What cannot be judged stays open.
func (p *pass) checkRanges(c *rewrite.Code, call *ir.Value, local copies) {
	f := call.Called()
	info := p.infos[f.Global.Module]
	signature, args := info.Interface(f.Global.Debug), call.CallArgs()
	if len(args) > 0 && call.Attrs.Args[0].Has(ir.StructResult) {
		args = args[1:]
	}
	var open []int
	for i, a := range signature.Arguments {
		isText := false
		if i < len(args) && a.Type.Target().IsChar() {
			_, isText = library.ConstantString(args[i])
		}
		// A literal is read up to its zero, unless a count or an end follows it.
		isText = isText && len(open) == 0 && (i+1 == len(signature.Arguments) || signature.Arguments[i+1].Type.IsReference())
		if isIterator(a.Type) && (i > 0 || !signature.IsMethod) && !isText {
			open = append(open, i)
		}
	}
	if len(open) == 0 {
		return
	}
	// An argument of a class type may take no parameter, or two, so only those before it are sure to be in their place.
	size := func(i int) int64 {
		if i >= min(len(args), len(signature.Arguments)) || slices.ContainsFunc(signature.Arguments[:i+1], func(a debuginfo.Argument) bool { return a.Type.IsRecord() }) {
			return 0
		}
		return signature.Arguments[i].Type.Target().Size()
	}
	judge := func(bytes *ir.Value, at ...int) {
		for _, i := range at {
			c.Check(ir.ULE, args[i], bytes)
		}
		open = slices.DeleteFunc(open, func(i int) bool { return slices.Contains(at, i) })
	}
	names := info.Path(f.Global.Debug)
	name, _, _ := strings.Cut(names[len(names)-1], "<")
	switch first := open[0]; {
	case len(open) > 1 && open[1] == first+1 && first+1 < len(args) && local.isWholeRange(p, args[first], args[first+1]):
		open = open[2:]
	case names[0] != "std" || signature.IsMethod || len(names) > 3 || strings.Contains(names[len(names)-2], "<") || first != 0 || size(0) == 0:
	case (name == "fill_n" || name == "copy_n") && len(args) == 3 && args[1].Type.Kind == ir.Int:
		_, signed, _ := signature.Arguments[1].Type.Integer()
		bytes := elementBytes(c, args[1], signed, size(0))
		if judge(bytes, 0); name == "copy_n" && size(2) == size(0) {
			judge(bytes, 2)
		}
	case len(open) > 1 && open[1] == 1 && size(1) == size(0):
		bytes := c.Distance(args[1], args[0])
		if open = slices.Delete(open, 1, 2); (name == "copy" || name == "move") && size(2) == size(0) {
			judge(bytes, 2)
		}
		judge(bytes, 0)
	}
	if len(open) > 0 {
		c.Check(ir.ULE)
	}
	c.Keep()
}

// elementBytes writes the size of so many elements, which is 0 for a negative count and the largest size if it is too large.
func elementBytes(c *rewrite.Code, count *ir.Value, signed bool, size int64) *ir.Value {
	limit := func(x *ir.Value, pred ir.Pred, n int64) *ir.Value {
		bound := rewrite.Number(x.Type, n)
		return c.Emit(ir.OpSelect, x.Type, c.Compare(x, pred, bound), bound, x)
	}
	if signed {
		count = limit(count, ir.SLT, 0)
	}
	if count.Type.Bits < c.Word.Bits {
		count = c.Emit(ir.OpZExt, c.Word, count)
	}
	return c.Emit(ir.OpMul, count.Type, limit(count, ir.UGT, (1<<(c.Word.Bits-1)-1)/size+1), rewrite.Number(count.Type, size))
}

// isWholeRange reports whether two arguments are the begin() and the end() of one container of a library.
func (c copies) isWholeRange(p *pass, first, last *ir.Value) bool {
	container := func(v *ir.Value, name string) *ir.Value {
		if v.Op == ir.OpLoad { // an iterator is passed by way of a temporary
			v = c.temporary[v.Args[0].Origin()]
		}
		if v == nil || !p.library[v.Called()] || len(v.CallArgs()) != 1 {
			return nil
		}
		names := p.infos[v.Called().Global.Module].Path(v.Called().Global.Debug)
		if len(names) == 0 || strings.TrimLeft(strings.SplitN(names[len(names)-1], "<", 2)[0], "c") != name {
			return nil
		}
		return v.Args[0]
	}
	x, y := container(first, "begin"), container(last, "end")
	if x == nil || y == nil {
		return false
	}
	x, xOffset := x.Place()
	y, yOffset := y.Place()
	return xOffset == yOffset && (c.source(x) == c.source(y) || x.Op == ir.OpGlobal && x.Global == y.Global)
}
