package rust

import (
	"slices"
	"strings"

	"github.com/pincer/pincer/internal/frontend/llvm/debuginfo"
	"github.com/pincer/pincer/internal/frontend/llvm/ir"
	"github.com/pincer/pincer/internal/frontend/llvm/rewrite"
)

// lengthsIn returns an edit that says of the lengths in r what their types promise: that no sequence has more than
// isize::MAX bytes. In a library it also marks the accesses of a Vec's own words.
func (p *pass) lengthsIn(r *routine) func(*rewrite.Code, *ir.Value) bool {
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
		s, at, ok := contents[base].SequenceAt(offset)
		if ok && s.Owned && !r.own {
			v.Role |= ir.Header
		}
		length := v
		if v.Op == ir.OpStore {
			length = v.Args[0]
		}
		// A library has a slot for each slice that it is passed, and would only repeat what the crate knows.
		if ok && at == s.Length && s.Element > 0 && t.Kind == ir.Int && t.Bits == c.Word.Bits && !length.IsConstant() && (r.own || s.Owned) {
			c.Keep()
			c.Assume(length, ir.ULE, rewrite.Number(t, (1<<(t.Bits-1)-1)/s.Element))
		}
		return false
	}
}

// An operation is a function of Vec, or of its buffer, that is not looked into. Its first argument is the vector, or
// where that is to be made.
type operation struct {
	names string
	// length returns the new one, from the old one if there is one. It is nil for the buffer, which has no length.
	length func(c *rewrite.Code, args []*ir.Value, old func(vector *ir.Value) *ir.Value) *ir.Value
}

func operations() []operation {
	type oldLength = func(*ir.Value) *ir.Value
	last := func(_ *rewrite.Code, args []*ir.Value, _ oldLength) *ir.Value { return args[len(args)-1] }
	return []operation{
		{"alloc::raw_vec::RawVec::grow_one alloc::raw_vec::RawVec::reserve_for_push alloc::raw_vec::reserve::do_reserve_and_handle", nil},
		{"alloc::vec::from_elem alloc::slice::to_vec alloc::slice::to_vec_in::to_vec alloc::slice::hack::to_vec", last},
		{"alloc::vec::Vec::resize", func(_ *rewrite.Code, args []*ir.Value, _ oldLength) *ir.Value { return args[1] }},
		{
			"alloc::vec::Vec::reserve alloc::vec::Vec::reserve_exact alloc::vec::Vec::shrink_to_fit",
			func(_ *rewrite.Code, args []*ir.Value, old oldLength) *ir.Value { return old(args[0]) },
		},
		{"alloc::vec::clone", func(_ *rewrite.Code, args []*ir.Value, old oldLength) *ir.Value { return old(args[1]) }},
		{"alloc::vec::Vec::extend_from_slice", func(c *rewrite.Code, args []*ir.Value, old oldLength) *ir.Value {
			return c.Emit(ir.OpAdd, c.Word, old(args[0]), args[len(args)-1])
		}},
	}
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
	if callee != nil {
		name = plainPath(callee.path)
	} else if p.standIn(c, r, call, args) {
		return true
	} else if containsAny(f.Global.Name, "7raw_vec __rust_realloc 18handle_alloc_error 3str5count") || name != "" {
		confine(call)
	}
	switch o := operationOf(name); {
	case name == "alloc::raw_vec::drop", containsAny(f.Global.Name, "__rust_dealloc __rust_no_alloc_shim"):
		return call.Type.Kind == ir.Void
	case name == "core::mem::swap" && len(args) == 2 && callee.receiver().Target().Size() > 0:
		size := callee.receiver().Target().Size()
		spare := c.Slot(size)
		call.Role |= ir.Unchecked
		c.Copy(spare, args[0], size)
		c.Copy(args[0], args[1], size)
		c.Copy(args[1], spare, size)
	case name == countChars && callee.staysApart() && len(args) == 2 && args[0].Type.Kind == ir.Pointer && args[1].Type.Kind == ir.Pointer:
		call.Role |= ir.Unchecked
		c.Keep()
		bytes := c.Distance(args[1], args[0])
		c.Assume(call, ir.ULE, bytes)
		c.Assume(c.Emit(ir.OpUDiv, c.Word, c.Emit(ir.OpAdd, c.Word, bytes, rewrite.Number(c.Word, 3)), rewrite.Number(c.Word, 4)), ir.ULE, call)
	case o != nil && len(args) > 0 && args[0].Type.Kind == ir.Pointer && call.Type.Kind == ir.Void:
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
	if o.length == nil && size != 2*word || o.length != nil && (!isVector || !s.Owned) {
		return
	}
	role := call.Role
	call.Role |= ir.Unchecked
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
	if length != nil && length.Type.Kind == ir.Int && length.Type.Bits == c.Word.Bits {
		c.Store(length, c.Offset(args[0], s.Length)).Role |= ir.Header
		if s.Element > 0 {
			c.Assume(length, ir.ULE, rewrite.Number(c.Word, (1<<(c.Word.Bits-1)-1)/s.Element))
		}
	}
	call.Role = role
}
