package rust

import (
	"path"
	"slices"
	"strings"
	"unicode"

	"github.com/pincer/pincer/internal/frontend/llvm/debuginfo"
	"github.com/pincer/pincer/internal/frontend/llvm/ir"
	"github.com/pincer/pincer/internal/frontend/llvm/rewrite"
)

// promisesIn returns an edit that says of the values in r what their types promise, which unoptimized IR does not: that no sequence has more than
// isize::MAX bytes. It does the same for references, characters and numbers that are not zero. In a library it also marks the accesses of a Vec's own words.
func (p *pass) promisesIn(r *routine) func(*rewrite.Code, *ir.Value) bool {
	contents := map[*ir.Value]*debuginfo.Type{}
	for v := range r.Instrs {
		if v.Op == ir.OpDeclare && len(v.Args) == 1 && debuginfo.Plain(r.Global.Module.Node(ir.Meta(v.Int))) {
			contents[v.Args[0]] = r.info.Variable(v.Note).Type
		}
	}
	for v := range r.Instrs {
		if v.Op == ir.OpStore && contents[v.Args[1]].IsRustReference() && contents[v.Args[0]] == nil && !v.Args[0].IsConstant() {
			contents[v.Args[0]] = contents[v.Args[1]].Target()
		}
	}
	return func(c *rewrite.Code, v *ir.Value) bool {
		if !r.own && (v.Op == ir.OpDeclare || v.Op == ir.OpBind) {
			return true
		}
		address, t := v.Address()
		if address == nil {
			return false
		}
		base, offset := address.Place()
		if base.Op == ir.OpParam && offset >= 0 && offset+t.StoreSize() <= contents[base].Size() {
			v.Role |= ir.Unchecked // even unsafe code is passed only references to whole values
		}
		s, at, ok := contents[base].SequenceAt(offset)
		if ok && s.Owned && !r.own {
			v.Role |= ir.Header
		}
		x := v
		if v.Op == ir.OpStore {
			x = v.Args[0]
		}
		// A library has a slot for each value that it is passed, and would only repeat what the crate knows.
		if x.IsConstant() || !r.own && !v.Role.Has(ir.Header) {
			return false
		}
		promise := func(pred ir.Pred, bound *ir.Value) {
			c.Keep()
			c.Assume(x, pred, bound)
		}
		switch whole := contents[base]; {
		case t.Kind == ir.Pointer && (ok && at != s.Length || whole.IsRustReference()):
			promise(ir.NE, &ir.Value{Op: ir.OpZero, ID: -1, Type: t})
		case t.Kind != ir.Int:
		case ok && at == s.Length && s.Element > 0 && t.Bits == c.Word.Bits:
			promise(ir.ULE, longest(t, s))
		case t.StoreSize() != whole.Size():
		case whole.IsUnicode():
			promise(ir.ULE, rewrite.Number(t, unicode.MaxRune))
		case whole.IsStandard() && strings.HasPrefix(whole.Name(), "NonZero"):
			promise(ir.NE, rewrite.Number(t, 0))
		}
		return false
	}
}

func longest(t *ir.Type, s debuginfo.Sequence) *ir.Value {
	return rewrite.Number(t, (1<<(t.Bits-1)-1)/s.Element)
}

// An operation is a function of Vec, or of its buffer, that is not looked into. Its first argument is the vector, or
// where that is to be made.
type operation struct {
	names string
	// shape is as for [hasShape].
	shape string
	// length returns the new one, from the old one if there is one. It is nil for the buffer, which has no length.
	length func(c *rewrite.Code, args []*ir.Value, old func(vector *ir.Value) *ir.Value) *ir.Value
}

func operations() []operation {
	type oldLength = func(*ir.Value) *ir.Value
	return []operation{
		{"alloc::raw_vec::RawVec::grow_one alloc::raw_vec::RawVec::reserve_for_push alloc::raw_vec::reserve::do_reserve_and_handle", "p*", nil},
		{
			"alloc::vec::from_elem alloc::slice::to_vec alloc::slice::to_vec_in::to_vec alloc::slice::hack::to_vec", "p*n",
			func(_ *rewrite.Code, args []*ir.Value, _ oldLength) *ir.Value { return args[len(args)-1] },
		},
		{"alloc::vec::Vec::resize", "pn*", func(_ *rewrite.Code, args []*ir.Value, _ oldLength) *ir.Value { return args[1] }},
		{
			"alloc::vec::Vec::reserve alloc::vec::Vec::reserve_exact alloc::vec::Vec::shrink_to_fit", "p*",
			func(_ *rewrite.Code, args []*ir.Value, old oldLength) *ir.Value { return old(args[0]) },
		},
		{"alloc::vec::clone", "pp", func(_ *rewrite.Code, args []*ir.Value, old oldLength) *ir.Value { return old(args[1]) }},
		{"alloc::vec::Vec::extend_from_slice", "ppn", func(c *rewrite.Code, args []*ir.Value, old oldLength) *ir.Value {
			return c.Emit(ir.OpAdd, c.Word, old(args[0]), args[2])
		}},
	}
}

// hasShape reports whether the arguments are as the letters say: p for a pointer, n for a size, and b for another
// integer. One star stands for any number of others, such as the parts of an element.
func hasShape(c *rewrite.Code, args []*ir.Value, shape string) bool {
	var letters string
	for _, arg := range args {
		switch t := arg.Type; {
		case t.Kind == ir.Pointer:
			letters += "p"
		case t.Kind != ir.Int:
			letters += "-"
		case t.Bits == c.Word.Bits:
			letters += "n"
		default:
			letters += "b"
		}
	}
	matches, _ := path.Match(shape, letters)
	return matches
}

func operationOf(name string) *operation {
	all := operations()
	if i := slices.IndexFunc(all, func(o operation) bool { return slices.Contains(strings.Fields(o.names), name) }); i >= 0 {
		return &all[i]
	}
	return nil
}

const countChars = "core::str::iter::count"

// staysApart reports whether a model stands for the calls of r, or whether r only allocates.
func (r *routine) staysApart() bool {
	name := plainPath(r.path)
	return operationOf(name) != nil || name == countChars && r.receiver().Name() == "Chars" ||
		isAmong([]string{"alloc::raw_vec", "alloc::alloc"}, name) && containsAny(r.base(), "capacity_in alloc grow")
}

func (r *routine) receiver() *debuginfo.Type {
	if params := r.info.Signature(r.Global.Debug).Params(); len(params) > 0 {
		return params[0]
	}
	return nil
}

// model writes what is known of a call in r, and reports whether the call has no effect that can be seen.
func (p *pass) model(c *rewrite.Code, r *routine, call *ir.Value) (remove bool) {
	f, callee := call.Called(), p.library(call)
	if f == nil || f.Global.Defined() && callee == nil {
		return false
	}
	name, args := precompiled(f.Global.Name), slices.Clone(call.CallArgs())
	if r.passesCaller(call) {
		args = args[:len(args)-1]
	}
	switch {
	case callee != nil:
		name = plainPath(callee.path)
	case p.standIn(c, r, call, args):
		return true
	case containsAny(f.Global.Name, "7raw_vec __rust_realloc 18handle_alloc_error 3str5count") || name != "":
		confine(call)
	}
	switch o := operationOf(name); {
	case name == "alloc::raw_vec::drop", containsAny(f.Global.Name, "__rust_dealloc __rust_no_alloc_shim"):
		return call.Type.Kind == ir.Void
	case name == "core::mem::swap" && hasShape(c, args, "pp") && callee.receiver().Target().Size() > 0:
		size := callee.receiver().Target().Size()
		spare := c.Slot(size)
		call.Role |= ir.Unchecked
		c.Copy(spare, args[0], size)
		c.Copy(args[0], args[1], size)
		c.Copy(args[1], spare, size)
	case name == countChars && callee.staysApart() && hasShape(c, args, "pp"):
		call.Role |= ir.Unchecked
		c.Keep()
		bytes := c.Distance(args[1], args[0])
		c.Assume(call, ir.ULE, bytes)
		c.Assume(c.Emit(ir.OpUDiv, c.Word, c.Emit(ir.OpAdd, c.Word, bytes, rewrite.Number(c.Word, 3)), rewrite.Number(c.Word, 4)), ir.ULE, call)
	case o != nil && hasShape(c, args, o.shape) && call.Type.Kind == ir.Void:
		operate(c, o, call, args, p.vectorOf(r, callee))
	}
	return false
}

// confine says that a call writes only through its arguments, and keeps none of them.
func confine(call *ir.Value) {
	attrs := *call.Attrs
	attrs.Func, attrs.Args = attrs.Func|ir.ArgMemOnly, slices.Clone(attrs.Args)
	for i := range attrs.Args {
		attrs.Args[i].Attrs |= ir.NoCapture
	}
	if containsAny(call.Called().Global.Name, "3str5count 12handle_error 18handle_alloc_error") {
		attrs.Func |= ir.ReadOnly
	}
	call.Attrs = &attrs
}

// vectorOf returns the type that an operation in r works on. One without a body is of a Vec<u8>, or of its buffer.
func (p *pass) vectorOf(r, callee *routine) *debuginfo.Type {
	switch {
	case callee == nil:
		return p.byteVector(r)
	case callee.Params[0].Attrs.Args[0].Has(ir.StructResult):
		return callee.info.Result(callee.Global.Debug)
	}
	return callee.receiver().Target()
}

// operate has a call work on a copy of the vector, so that the vector's own address is not taken, and then sets its length.
func operate(c *rewrite.Code, o *operation, call *ir.Value, args []*ir.Value, t *debuginfo.Type) {
	word := c.Word.Size
	s, isVector := t.Sequence()
	size := t.Size()
	if o.length == nil && !call.Called().Global.Defined() {
		size = 2 * word
	}
	if o.length == nil && size != 2*word || o.length != nil && (!isVector || !strings.HasSuffix(t.Name(), "::Global>")) {
		return
	}
	call.Role = call.Role&^ir.MayPanic | ir.Unchecked
	var length *ir.Value
	if o.length != nil {
		length = o.length(c, args, func(vector *ir.Value) *ir.Value {
			old := c.Load(c.Word, c.Offset(vector, s.Length))
			old.Role |= ir.Header
			return old
		})
	}
	copied := c.Slot(size)
	if call.Args[0] = copied; !call.Attrs.Args[0].Has(ir.StructResult) {
		c.Copy(copied, args[0], size)
	}
	c.Keep()
	c.Copy(args[0], copied, size)
	if length != nil {
		c.Store(length, c.Offset(args[0], s.Length)).Role |= ir.Header
		if s.Element > 0 {
			c.Assume(length, ir.ULE, longest(c.Word, s))
		}
	}
}
