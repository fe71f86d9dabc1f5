package llvm

import (
	"github.com/pincer/pincer/internal/cfg"
	"github.com/pincer/pincer/internal/frontend/llvm/ir"
)

// accesses lowers the instructions that make, read and write objects.
type accesses struct {
	*frame
	cells []cfg.Cell // by the ID of a local's alloca
}

func (l *accesses) allocate(v *ir.Value) {
	if slot := l.locals.at(v); slot.isCarried() {
		l.cells[v.ID] = l.b.NewCell(leafType(slot.typ, l.signs.signed(v, true)), l.variableOf(v, slot.typ))
	} else if slot == nil {
		size := l.number(v.Elem.Size)
		if v.Elem.Size < 0 {
			size = l.b.Havoc(l.sizeType(), "the size of a scalable type")
		}
		if len(v.Args) > 0 {
			size = l.exact(cfg.OpMul, l.as(v.Args[0], false), size)
		}
		l.values[v.ID] = l.onStack(irName(v.Text), size)
	}
}

// onStack returns a new object that lasts for the call. No run gets past one that is too large.
func (l *frame) onStack(name string, size cfg.Value) cfg.Value {
	fits := l.b.Fits(l.sizeType(), size)
	if n, constant := l.b.Constant(fits); !constant || n.IsZero() {
		l.b.Assume(fits)
	}
	// After optimization, variables may share a place.
	return l.newObject(&cfg.Object{Name: name, Kind: cfg.Stack, Mergeable: !l.Attrs.Has(ir.OptNone)}, size)
}

// newObject allocates as many bytes as size says, if an object can have that many.
func (l *frame) newObject(object *cfg.Object, size cfg.Value) cfg.Value {
	t := l.sizeType()
	if object.Size = -1; !t.Includes(l.b.Type(size)) {
		size = l.b.Binary(cfg.OpMin, t, size, l.b.Const(t, t.Max()))
	}
	if n, constant := l.b.Constant(size); constant {
		if bytes, small := n.Int64(); small {
			object.Size = bytes
		}
	}
	return l.b.Alloc(object, size)
}

func (l *accesses) load(v *ir.Value) {
	address := v.Args[0]
	if slot := l.locals.at(address); slot != nil {
		if slot.isCarried() {
			l.values[v.ID] = l.b.Load(l.cells[address.ID])
		}
		return
	}
	l.mention(address)
	p := l.checked(v, address, v.Type.StoreSize())
	l.synchronize(v)
	var values []cfg.Value
	for i, t := range l.leafTypes(v, true) {
		leaf := v.Type.Leaves()[i]
		values = append(values, l.b.Read(t, l.b.Field(p, leaf.Offset), l.access(v, address, leaf)))
	}
	l.define(v, values)
	for offset, size := range gaps(v.Type) {
		if size < 0 {
			l.b.Reveal(p, cfg.None)
		} else if len(values) == 0 || 8*size >= int64(l.program.layout.PointerBits()) { // a smaller gap is padding
			l.b.Reveal(l.b.Field(p, offset), l.number(size))
		}
	}
	l.restrictClasses(v)
	if v.Flags&ir.Defined != 0 {
		l.assumeAttr(v, l.rangeNote(v))
	}
}

func (l *accesses) store(v *ir.Value) {
	value, address := v.Args[0], v.Args[1]
	if slot := l.locals.at(address); slot != nil {
		if slot.isCarried() {
			l.b.Store(l.cells[address.ID], l.leaves(value, true)[0])
		}
		return
	}
	size := value.Type.StoreSize()
	p := l.checked(v, address, size)
	switch {
	case value.Op == ir.OpZero && size > 0 && value.Type.Kind != ir.Pointer:
		l.b.Fill(p, l.number(0), l.number(size), cfg.Tag{})
	case isShortVector(value):
		for i := range value.Type.Len {
			lane := value.Args[min(int(i), len(value.Args)-1)]
			l.b.Write(l.b.Field(p, i*lane.Type.Size), l.value(lane), cfg.Access{Size: lane.Type.Size})
		}
	default:
		l.storeLeaves(v, p)
	}
	l.synchronize(v)
}

func (l *accesses) storeLeaves(v *ir.Value, p cfg.Value) {
	value := v.Args[0]
	for offset, size := range gaps(value.Type) {
		n := l.number(size)
		if size < 0 {
			n = cfg.None
		}
		l.b.Scramble(l.b.Field(p, offset), n, cfg.Tag{}, "a store of another type")
	}
	for i, x := range l.leaves(value, true) {
		leaf := value.Type.Leaves()[i]
		if t := l.b.Type(x); !t.Pointer && int(t.Width) != leaf.Type.Bits {
			x = l.b.Convert(intType(leaf.Type.Bits, l.signs.signed(value, true)), x)
		}
		l.b.Write(l.b.Field(p, leaf.Offset), x, l.access(v, v.Args[1], leaf))
	}
}

// isShortVector reports whether v is a constant vector of a few whole bytes, words or the like.
func isShortVector(v *ir.Value) bool {
	const maxLanes = 16
	t := v.Type
	return v.Op == ir.OpAggregate && t.Kind == ir.Vector && t.Size > 0 && t.Len <= maxLanes && t.Elem.Kind == ir.Int && int64(t.Elem.Bits) == 8*t.Elem.Size
}

// gaps yields the offset and the size of each part of a type that is no leaf. A size that is not known is negative.
func gaps(t *ir.Type) func(yield func(offset, size int64) bool) {
	return func(yield func(offset, size int64) bool) {
		at := int64(0)
		for _, leaf := range t.Leaves() {
			if leaf.Offset > at && !yield(at, leaf.Offset-at) {
				return
			}
			at = leaf.Offset + leaf.Type.StoreSize()
		}
		if t.StoreSize() != at {
			yield(at, t.StoreSize()-at)
		}
	}
}

// access describes that of one leaf by the load or store v.
func (l *accesses) access(v, address *ir.Value, leaf ir.Leaf) cfg.Access {
	a := cfg.Access{Size: leaf.Type.StoreSize(), Volatile: v.Flags&(ir.Volatile|ir.Atomic) != 0}
	switch isApart := v.Role.Has(ir.Apart); {
	case v.Role.Has(ir.Header):
		a.Tag = headerTag()
	case isApart && v.Op == ir.OpStore, (a.Size == 1 || isMember(address)) && (isApart || !l.mayBeHeader(address)):
		a.Tag = notErrno()
	}
	return a
}

// The only promise that C's types are taken to make is that errno is neither a byte nor a member of a struct.

func errnoTag() cfg.Tag { return cfg.Tag{Type: "errno"} }

func notErrno() cfg.Tag { return cfg.Tag{Type: "member"} }

func isMember(address *ir.Value) bool {
	for address.Op == ir.OpBitCast || address.Op == ir.OpGEP && address.Elem.Kind != ir.Struct {
		address = address.Args[0]
	}
	return address.Op == ir.OpGEP
}

// synchronize lets the writes of other threads be seen, if v is atomic.
func (l *accesses) synchronize(v *ir.Value) {
	if v.Flags&ir.Atomic != 0 {
		l.b.Interfere(cfg.Callbacks, "another thread")
	}
}

// unknown lowers an atomic update, a fence, or an instruction that is not understood.
func (l *accesses) unknown(v *ir.Value) {
	reason := "an instruction that is not modelled"
	if v.Flags&ir.Atomic == 0 {
		l.b.MayStop(reason)
	} else if len(v.Args) > 0 && v.Args[0].Type.Kind == ir.Pointer && !v.Args[0].IsConstant() {
		l.checked(v, v.Args[0], updatedSize(v))
	}
	l.escape(v.Args...)
	l.b.Interfere(cfg.Callbacks, reason)
	l.arbitrary(v, reason)
}

// rangeNote returns the !range of a load as an attribute, if it is one interval.
func (l *accesses) rangeNote(v *ir.Value) ir.Attr {
	var ends []int64
	for _, item := range l.Global.Module.Node(v.Note).Items() {
		n, ok := item.Int()
		if ends = append(ends, n); !ok {
			return ir.Attr{}
		}
	}
	if len(ends) != 2 {
		return ir.Attr{}
	}
	return ir.Attr{Attrs: ir.NoUndef | ir.Ranged, Low: ends[0], High: ends[1]}
}

// updatedSize returns how many bytes an atomic update accesses, if its operands show it, or else -1.
func updatedSize(v *ir.Value) int64 {
	if v.Elem == nil {
		return -1
	}
	return v.Elem.StoreSize()
}
