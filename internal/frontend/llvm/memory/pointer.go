package memory

import (
	"iter"

	"github.com/pincer/pincer/internal/frontend/llvm/ir"
	"github.com/pincer/pincer/internal/frontend/llvm/library"
)

// RootKind says where a root comes from.
type RootKind uint8

// The kinds of roots.
const (
	Opaque RootKind = iota // a pointer of unknown origin, or a choice among several roots
	Null
	Param
	Stack
	Heap
	Global
)

// A Root is a pointer that others are offsets from. If its definition runs many times, it stands
// for the latest result.
type Root struct {
	Kind   RootKind
	Def    *ir.Value  // nil for Null and Global
	Global *ir.Global // of a Global
	// Size is the size in bytes of a Stack, Heap or Global object, if that is a known constant, else -1.
	Size      int64
	Escaped   bool // a pointer into it may be held where it is not followed
	Immutable bool // of a Global: it never changes
	// Measured is set if the bounds of the object travel with the root, which is not itself an object.
	Measured bool
	// Among lists the places that an Opaque root is one of, if they are known. Only those in constants have strides.
	Among []Pointer

	stores     []Store // of a Global
	index      int     // of a Global, in sets of them
	visible    bool    // of a Global: outside code can name it
	lent       bool    // of a Global: it is passed to functions of the program, which do not keep it
	exclusive  bool    // of a Param: nothing else reaches the object during the call
	loaded     bool    // of a Global: some function loads from it by name
	irregular  bool    // of a Global: something other than those stores may change it
	observed   bool    // of a Param: its address may be compared, converted or returned
	converted  bool    // it is used as a number
	structured bool    // it is used as a struct or a string, which errno is not
	plain      bool    // it is also used as an int
}

func (r *Root) isFunction() bool { return r.Kind == Global && r.Global.Func != nil }

// Bounded reports whether the bounds of the object that r points into are known when the code runs.
func (r *Root) Bounded() bool {
	return r.Measured || r.Kind == Heap || r.Kind == Stack && r.Def.Elem.Size >= 0 || r.Kind == Global && r.Size >= 0
}

// A Pointer is Root + Offset + Stride*k, for some integer k that is known only when the code runs.
type Pointer struct {
	Root           *Root
	Offset, Stride int64
	// Wraps is set if the address may have wrapped around. Stride is then a small power of two.
	Wraps bool
	// Indexed is set if the source reached it by indexing or pointer arithmetic.
	Indexed bool
}

// IsNull reports whether p is the null pointer.
func (p Pointer) IsNull() bool { return p.Root.Kind == Null && p.Offset == 0 && p.Stride == 0 }

// far is beyond every offset, and sums of a few such numbers do not overflow.
const far = 1 << 60

func newObject(g *ir.Global, index int) *Root {
	r := &Root{Kind: Global, Global: g, Size: -1, index: index}
	// A declaration's type may be incomplete, unless it gives the length of an array.
	if g.Type.Size > 0 && !g.Alias && (g.Init != nil || g.Type.Kind == ir.Array) {
		r.Size = g.Type.Size
	}
	return r
}

// Pointer returns what is known of v, which has a pointer type.
func (f *Function) Pointer(v *ir.Value) Pointer {
	if !v.IsConstant() {
		return f.pointers[v.ID]
	}
	switch v.Op {
	case ir.OpZero:
		return Pointer{Root: f.program.null}
	case ir.OpBitCast:
		return f.Pointer(v.Args[0])
	case ir.OpGEP:
		if p, ok := advance(f.Pointer(v.Args[0]), v); ok && p.Stride == 0 {
			return p
		}
	case ir.OpGlobal:
		if g := v.Target(); g != nil && !g.Alias && (!g.Foreign || g.Defined()) {
			return Pointer{Root: f.program.objects[g]}
		}
	}
	f.program.exposeConstant(v)
	return Pointer{Root: &Root{Def: v}}
}

// A Step is what one index of a getelementptr adds: Scale*Index, or just Offset if Index is nil.
type Step struct {
	Index         *ir.Value
	Scale, Offset int64
	In            *ir.Type // the array or struct indexed; nil for the first index
	Operand       *ir.Value
}

// Steps yields the steps of a getelementptr. A step that cannot be described has a negative Scale.
func Steps(gep *ir.Value) iter.Seq[Step] {
	return func(yield func(Step) bool) {
		var in *ir.Type
		for _, index := range gep.Args[1:] {
			step, next := Step{In: in, Operand: index}, gep.Elem
			if in != nil && in.Kind == ir.Struct {
				next, step.Offset = in.Member(index.Int)
			} else if in != nil {
				next = in.Elem
			}
			switch {
			case next == nil || next.Size < 0 || in != nil && in.Kind == ir.Vector && next.Size*8 != int64(next.Bits):
				yield(Step{Scale: -1})
				return
			case in != nil && in.Kind == ir.Struct || next.Size == 0:
			case index.Op == ir.OpInt && index.Text == "" && -far/next.Size < index.Int && index.Int < far/next.Size:
				step.Offset = index.Int * next.Size
			default:
				step.Index, step.Scale = index, next.Size
			}
			if in = next; !yield(step) {
				return
			}
		}
	}
}

// advance applies a getelementptr to p.
func advance(p Pointer, gep *ir.Value) (Pointer, bool) {
	for step := range Steps(gep) {
		p.Offset, p.Stride = p.Offset+step.Offset, gcd(p.Stride, step.Scale)
		if step.Scale < 0 || p.Offset <= -far || p.Offset >= far {
			return p, false
		}
		p.Indexed = p.Indexed || step.In != nil && step.In.Kind == ir.Array || step.In == nil && (step.Offset != 0 || step.Index != nil)
	}
	p.Wraps = p.Wraps || gep.Flags&ir.InBounds == 0
	return p.normal(), p.near(gep.Type)
}

// near reports whether the offset is one that pointers of type t can have without wrapping around.
func (p Pointer) near(t *ir.Type) bool {
	limit := min(far, int64(1)<<min(62, t.Bits-1))
	return -limit < p.Offset && p.Offset < limit
}

// normal keeps of the stride only what survives wrapping around.
func (p Pointer) normal() Pointer {
	if p.Wraps {
		p.Stride = min(p.Stride&-p.Stride, 64)
	}
	return p
}

func gcd(a, b int64) int64 {
	for b != 0 {
		a, b = b, a%b
	}
	return max(a, -a)
}

// Choices yields the operands that a phi or select may evaluate to.
func (f *Function) Choices(v *ir.Value) iter.Seq[*ir.Value] {
	return func(yield func(*ir.Value) bool) {
		for i, arg := range v.Args {
			if (v.Op == ir.OpSelect && i > 0 || v.Op == ir.OpPhi && v.Blocks[i].Index < f.Reachable) && !yield(arg) {
				return
			}
		}
	}
}

// Undefined reports whether v is an uninitialized value.
func Undefined(v *ir.Value) bool { return v.Op == ir.OpUndef || v.Op == ir.OpLocal }

// Defines reports whether the instruction or parameter v is a root.
func (f *Function) Defines(v *ir.Value) bool { return f.roots[v.ID] != nil }

// findPointers first hopes that each phi stays with the root that it enters a loop with, and makes a
// root of each that does not. After a few rounds it stops hoping.
func (f *Function) findPointers() {
	const hopefulRounds = 8
	f.pointers, f.roots = make([]Pointer, f.NumValues), make([]*Root, f.NumValues)
	var values []*ir.Value
	for _, v := range f.Params {
		if v.Type.Kind == ir.Pointer {
			f.makeRoot(v)
		}
	}
	for v := range f.Instrs {
		if v.Type.Kind == ir.Pointer && v.Op != ir.OpRead && v.Op != ir.OpAssign {
			values = append(values, v)
		}
	}
	for round := 0; ; round++ {
		for _, v := range values {
			f.pointers[v.ID] = Pointer{}
		}
		for f.sweep(values) {
		}
		settled := true
		for _, v := range values {
			if v.Op == ir.OpPhi && !f.Defines(v) && (round == hopefulRounds || !f.agrees(v, f.pointers[v.ID].Root)) {
				f.makeRoot(v)
				settled = false
			}
		}
		if settled {
			break
		}
	}
	for _, v := range values {
		if f.Defines(v) {
			f.findAlternatives(v)
		}
	}
}

// sweep updates each pointer from its operands, and reports whether a phi changed.
func (f *Function) sweep(values []*ir.Value) (changed bool) {
	for _, v := range values {
		var p Pointer
		ok := false
		switch {
		case f.Defines(v):
		case v.Op == ir.OpGEP:
			p, ok = advance(f.Pointer(v.Args[0]), v)
		case v.Op == ir.OpBitCast, v.Op == ir.OpCall && f.calls[v.ID].Kind == library.Same:
			p, ok = f.Pointer(v.Args[0]), true
		case v.Op == ir.OpCall:
			p, ok = f.derive(v)
		case v.Op == ir.OpPhi || v.Op == ir.OpSelect:
			p, ok = f.merge(v)
			changed = changed || ok && v.Op == ir.OpPhi && p != f.pointers[v.ID]
		}
		if ok {
			f.pointers[v.ID] = p
		} else {
			f.makeRoot(v)
		}
	}
	return changed
}

// merge joins the choices of v that have its root. Choices that come round a loop may have none yet,
// or another, which findPointers notices later.
func (f *Function) merge(v *ir.Value) (Pointer, bool) {
	p, first := f.pointers[v.ID], f.pointers[v.ID].Root == nil
	undefined := false
	for choice := range f.Choices(v) {
		if Undefined(choice) {
			undefined = true
			continue
		}
		switch q := f.Pointer(choice); {
		case q.Root == nil:
		case p.Root == nil:
			p = q
		case q.Root == p.Root:
			p.Stride = gcd(gcd(p.Stride, q.Stride), q.Offset-p.Offset)
			p.Wraps, p.Indexed = p.Wraps || q.Wraps, p.Indexed || q.Indexed
		case first || v.Op == ir.OpSelect:
			return p, false
		}
	}
	if p.Root == nil {
		return p, false
	}
	if undefined {
		p.Stride, p.Wraps = 1, true
	}
	// A root that is made again before control comes back here would be another object by then.
	def := p.Root.Def
	return p.normal(), def == nil || def.Block == nil || v.Op == ir.OpSelect && !undefined || def.Block != v.Block && def.Block.Dominates(v.Block)
}

func (f *Function) agrees(phi *ir.Value, root *Root) bool {
	for choice := range f.Choices(phi) {
		if !Undefined(choice) && f.Pointer(choice).Root != root {
			return false
		}
	}
	return true
}

func (f *Function) makeRoot(v *ir.Value) {
	if f.roots[v.ID] == nil {
		r := &Root{Def: v, Size: -1}
		switch {
		case v.Op == ir.OpParam:
			r.Kind, r.exclusive = Param, v.Attrs.Args[0].Has(ir.NoAlias|ir.ByValue)
		case v.Op == ir.OpCall && f.calls[v.ID].Kind == library.Allocate:
			r.Kind = Heap
		case v.Op == ir.OpAlloca:
			r.Kind = Stack
			if len(v.Args) == 0 {
				r.Size = v.Elem.Size
			} else if n := v.Args[0]; n.Op == ir.OpInt && n.Text == "" && v.Elem.Size > 0 && 0 <= n.Int && n.Int < far/v.Elem.Size {
				r.Size = n.Int * v.Elem.Size
			}
		}
		if r.Kind == Heap {
			r.Size = constantSize(v, f.calls[v.ID].Block.Size.Factors)
		}
		f.roots[v.ID] = r
	}
	f.pointers[v.ID] = Pointer{Root: f.roots[v.ID]}
}

func constantSize(call *ir.Value, factors library.ArgSet) int64 {
	size := int64(1)
	for i, arg := range call.CallArgs() {
		if !factors.Has(i) {
			continue
		}
		if arg.Op != ir.OpInt || arg.Int <= 0 || arg.Int >= 1<<30 {
			return -1
		}
		size *= arg.Int
	}
	return size
}
