package golang

import (
	"go/types"
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/pincer/pincer/internal/cfg"
	"github.com/pincer/pincer/internal/frontend/golang/code"
	"github.com/pincer/pincer/internal/frontend/golang/shape"
)

const ofParameter = "a value whose type is a parameter"

// A frame holds the leaves of the values of one function.
type frame struct {
	*emitter
	values map[ssa.Value][]cfg.Value
}

// An operand is the leaves of a value of some type.
type operand struct {
	typ    types.Type
	leaves []cfg.Value
}

func (l *frame) operand(v ssa.Value) operand { return operand{v.Type(), l.leaves(v)} }

// leaves returns what stands for v.
func (l *frame) leaves(v ssa.Value) []cfg.Value {
	switch v := v.(type) {
	case *ssa.Const:
		return l.constant(v)
	case *ssa.Global:
		return []cfg.Value{l.b.Address(l.objects.global(v))}
	case *ssa.Function:
		return []cfg.Value{l.codeOf(v), l.b.Null()}
	}
	return l.values[v]
}

// codeOf returns the first leaf of a function value.
func (l *frame) codeOf(f *ssa.Function) cfg.Value {
	if thunk := l.thunks.ofValue(f); thunk != nil {
		return l.b.FunctionAddress(thunk)
	}
	l.checkUnseenCalls(f)
	return l.somewhere("a function of another package")
}

func (l *frame) constant(c *ssa.Const) []cfg.Value {
	if c.Value == nil {
		return l.zero(c.Type())
	}
	n, known := code.Number(c)
	values := l.havoc(c.Type(), "a constant") // the bytes of most strings never matter
	if len(values) > 0 && known {
		values[0] = l.b.Const(l.b.Type(values[0]), n)
	}
	return values
}

func (l *frame) zero(t types.Type) []cfg.Value {
	leaves := l.layout.Leaves(t)
	values := make([]cfg.Value, len(leaves))
	for i, leaf := range leaves {
		if values[i] = l.b.Int(leaf.Type, 0); leaf.Part == shape.Snapshot {
			values[i] = l.allocate("a zero value", leaf.Size)
		}
	}
	return values
}

// allocate returns a pointer to new memory that is all zero.
func (l *frame) allocate(name string, size int64) cfg.Value {
	return l.b.Alloc(&cfg.Object{Name: name, Kind: cfg.Heap, Size: size, Zeroed: true}, l.number(size))
}

// part returns one leaf of a value that is not a struct, or a havoc if it has none such.
func (l *frame) part(v ssa.Value, part shape.Part) cfg.Value {
	if text, ok := code.Text(v); ok && part == shape.Data {
		return l.b.Address(l.objects.text(text))
	}
	return l.partOf(l.operand(v), part)
}

func (l *frame) partOf(o operand, part shape.Part) cfg.Value {
	if i := shape.Find(l.layout.Leaves(o.typ), nil, part); i >= 0 {
		return o.leaves[i]
	}
	t := cfg.Pointer()
	switch part {
	case shape.Scalar:
		t = cfg.Signed(65)
	case shape.Length, shape.Capacity:
		t = l.layout.Length()
	}
	return l.b.Havoc(t, ofParameter)
}

func (l *frame) scalar(v ssa.Value) cfg.Value { return l.part(v, shape.Scalar) }

func (l *frame) havoc(t types.Type, reason string) []cfg.Value {
	leaves := l.layout.Leaves(t)
	values := make([]cfg.Value, len(leaves))
	for i, leaf := range leaves {
		values[i] = l.b.Havoc(leaf.Type, reason)
	}
	return values
}

// release gives a value to code that is not followed.
func (l *frame) release(o operand) {
	for i, leaf := range l.layout.Leaves(o.typ) {
		l.releaseLeaf(leaf, o.leaves[i])
	}
}

// releaseLeaf spares the bytes of a string, which nobody writes.
func (l *frame) releaseLeaf(leaf shape.Leaf, x cfg.Value) {
	if _, null := l.b.Constant(x); leaf.Type.Pointer && !null && !shape.Is(leaf.Of, types.IsString) {
		l.b.Escape(x)
	}
}

// sequence returns a string or a slice of type t. The length is known to be a possible one.
// A capacity or a pointer that is None is not known.
func (l *frame) sequence(t types.Type, length, capacity, data cfg.Value) []cfg.Value {
	var values []cfg.Value
	for _, leaf := range l.layout.Leaves(t) {
		x := length
		switch {
		case leaf.Part == shape.Length && !leaf.Type.Includes(l.b.Type(length)):
			l.assume(l.b.Fits(leaf.Type, length))
		case leaf.Part == shape.Capacity && capacity == cfg.None:
			x = l.b.Binary(cfg.OpMax, leaf.Type, values[0], l.b.Havoc(leaf.Type, "the capacity of a new slice"))
		case leaf.Part == shape.Capacity:
			x = capacity
		case leaf.Part == shape.Data && data == cfg.None:
			x = l.b.Havoc(leaf.Type, "the contents of a string")
		case leaf.Part == shape.Data:
			x = data
		}
		values = append(values, l.b.Convert(leaf.Type, x))
	}
	return values
}

// adapt returns the leaves of a value as those of another type that it has too, such as an instance of
// its own. Memory that the two types lay out differently is given up by the one, and unknown to the other.
func (l *frame) adapt(o operand, to types.Type) []cfg.Value {
	if l.layout.Agree(o.typ, to) {
		return o.leaves
	}
	have, want := l.layout.Leaves(o.typ), l.layout.Leaves(to)
	adapted := make([]cfg.Value, len(want))
	// A havoc points only to what has been given up before it.
	for i, leaf := range have {
		if at := shape.Find(want, leaf.Path, leaf.Part); at >= 0 && (!leaf.Type.Pointer || l.layout.Agree(leaf.Of, want[at].Of)) {
			adapted[at] = l.b.Convert(want[at].Type, o.leaves[i])
		} else {
			l.releaseLeaf(leaf, o.leaves[i])
		}
	}
	for i, leaf := range want {
		if adapted[i] != cfg.None {
			continue
		}
		adapted[i] = l.b.Havoc(leaf.Type, ofParameter)
		if at := shape.Find(have, leaf.Path, shape.Handle); at >= 0 && leaf.Part == shape.Handle {
			l.assume(l.b.Eq(l.isNull(adapted[i]), l.isNull(o.leaves[at])))
		}
	}
	return adapted
}

// split returns the members of a tuple.
func (l *frame) split(tuple *types.Tuple, leaves []cfg.Value) []operand {
	members := make([]operand, tuple.Len())
	for i := range members {
		n := len(l.layout.Leaves(tuple.At(i).Type()))
		members[i], leaves = operand{tuple.At(i).Type(), leaves[:n:n]}, leaves[n:]
	}
	return members
}

// dereference ends the runs in which a pointer is nil.
func (l *frame) dereference(pointer ssa.Value) {
	switch v := pointer.(type) {
	case *ssa.Alloc, *ssa.Global, *ssa.FreeVar, *ssa.FieldAddr, *ssa.IndexAddr:
	case *ssa.ChangeType:
		l.dereference(v.X)
	case *ssa.Parameter:
		l.unwinds(l.part(v, shape.Handle))
		if !l.passed.unsure && !slices.Contains(l.passed.present, pointer) {
			l.branchOff(l.b.Not(l.isNull(l.part(v, shape.Handle))))
			l.passed.present = append(slices.Clip(l.passed.present), v)
		}
	default:
		l.unwinds(l.part(v, shape.Handle))
		l.barReplays("whether a pointer is nil")
	}
}
