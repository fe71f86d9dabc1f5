package llvm

import (
	"math/bits"
	"slices"

	"github.com/pincer/pincer/internal/cfg"
	"github.com/pincer/pincer/internal/checkkind"
	"github.com/pincer/pincer/internal/frontend/llvm/ir"
	"github.com/pincer/pincer/internal/solver/num"
)

// A frame is what all parts of the lowering of one body share: where it stands, and what each value has become.
type frame struct {
	*function
	b     *cfg.Builder
	block *ir.Block
	index int // of the instruction being lowered, in its block
	pos   cfg.Pos

	values     []cfg.Value               // by ID: a pointer, or an integer in either reading
	aggregates map[*ir.Value][]cfg.Value // the leaves of other values
}

// site returns a new site for a check of v, the instruction being lowered.
func (l *frame) site(kind checkkind.Kind, v *ir.Value) *cfg.Site {
	return &cfg.Site{Kind: kind, Pos: l.pos, Message: message(kind, v), Fatal: true}
}

// leaveIf branches to a block if cond holds, and goes on in a new block otherwise.
func (l *frame) leaveIf(cond cfg.Value, to *cfg.Block) {
	next := l.b.NewBlock()
	l.b.Branch(cond, to, next)
	l.b.SetBlock(next)
}

// when writes code that runs only if cond holds.
func (l *frame) when(cond cfg.Value, write func()) {
	if n, constant := l.b.Constant(cond); constant {
		if !n.IsZero() {
			write()
		}
		return
	}
	after := l.b.NewBlock()
	l.leaveIf(l.b.Not(cond), after)
	write()
	l.b.Jump(after)
	l.b.SetBlock(after)
}

// number returns n in the narrowest signed type that holds it.
func (l *frame) number(n int64) cfg.Value {
	return l.b.Int(cfg.Signed(bits.Len64(uint64(max(n, ^n)))+1), n)
}

// within returns the condition low <= x <= high.
func (l *frame) within(x cfg.Value, low, high int64) cfg.Value {
	upper := l.b.Le(x, l.number(high))
	if !l.b.Type(x).Signed && low <= 0 {
		return upper
	}
	return l.b.And(l.b.Le(l.number(low), x), upper)
}

// exact returns x op y without wrapping, unless a long chain has made the operands absurdly wide.
func (l *frame) exact(op cfg.Op, x, y cfg.Value) cfg.Value {
	if n, constant := l.b.Constant(y); constant && (op != cfg.OpMul && n.IsZero() || op == cfg.OpMul && n.Is(1)) {
		return x
	}
	if n, constant := l.b.Constant(x); constant && op == cfg.OpAdd && n.IsZero() {
		return y
	}
	return l.view(l.b.Exact(op, x, y), cfg.Signed(4*l.program.layout.PointerBits()+64))
}

// extreme returns the smaller or the larger of two numbers, for OpMin or OpMax.
func (l *frame) extreme(op cfg.Op, x, y cfg.Value) cfg.Value {
	s, t := l.b.Type(x), l.b.Type(y)
	if t.Includes(s) {
		s = t
	} else if !s.Includes(t) {
		s = cfg.Signed(int(max(s.Width, t.Width)) + 1)
	}
	return l.b.Binary(op, s, x, y)
}

// someUpTo returns a number from 0 to last, which is not negative, of which nothing else is known.
func (l *frame) someUpTo(last cfg.Value, reason string) cfg.Value {
	return l.b.Binary(cfg.OpMin, l.sizeType(), l.b.Havoc(l.sizeType(), reason), last)
}

// sizeType holds the size of any object, since the difference of its ends must fit a ptrdiff_t.
func (l *frame) sizeType() cfg.Type { return cfg.Unsigned(max(2, l.program.layout.PointerBits()) - 1) }

// value returns the integer v in whichever reading is at hand. Its type may be narrower than v's.
func (l *frame) value(v *ir.Value) cfg.Value {
	t := intType(v.Type.Bits, true)
	switch {
	case !v.IsConstant():
		return l.values[v.ID]
	case v.Op == ir.OpInt && v.Text == "":
		return l.b.Int(t, v.Int)
	case v.Op == ir.OpInt:
		return l.b.Const(t, constantOf(v))
	case v.Op == ir.OpUndef:
		return l.b.Indeterminate(t, "an undefined value")
	case v.Op == ir.OpPtrToInt:
		return l.toInteger(v)
	}
	l.program.objects.expose(v)
	return l.b.Havoc(t, "a constant expression")
}

// as returns the integer v read as signed or as unsigned.
func (l *frame) as(v *ir.Value, signed bool) cfg.Value {
	return l.view(l.value(v), cfg.Type{Width: int32(v.Type.Bits), Signed: signed})
}

// view returns x wrapped into t, in a narrower type if it has one.
func (l *frame) view(x cfg.Value, t cfg.Type) cfg.Value {
	if t.Includes(l.b.Type(x)) {
		return x
	}
	return l.b.Convert(t, x)
}

// narrowTo returns x as a value of v's type: itself if it is one in either reading.
func (l *frame) narrowTo(v *ir.Value, x cfg.Value) cfg.Value {
	t := l.b.Type(x)
	if int(t.Width) <= v.Type.Bits && (v.Type.Bits > 1 || t.IsBool()) {
		return x
	}
	return l.b.Convert(intType(v.Type.Bits, l.signs.signed(v, t.Signed)), x)
}

// reading says how operands that must be read alike are best read.
func (l *frame) reading(operands []*ir.Value, otherwise bool) bool {
	for _, v := range operands {
		if v.IsConstant() {
			continue
		}
		// A narrower unsigned value is the same in both readings.
		if t := l.b.Type(l.values[v.ID]); t.Signed || int(t.Width) == v.Type.Bits {
			return t.Signed
		}
	}
	return otherwise && operands[0].Type.Bits > 1
}

// leaves returns the integers and pointers that v consists of.
func (l *frame) leaves(v *ir.Value, signed bool) []cfg.Value {
	switch {
	case v.Type.Kind == ir.Int && v.IsConstant():
		return []cfg.Value{l.as(v, signed && v.Type.Bits > 1)}
	case v.Type.Kind == ir.Int:
		return []cfg.Value{l.values[v.ID]}
	case v.Type.Kind == ir.Pointer:
		return []cfg.Value{l.pointer(v)}
	case !v.IsConstant():
		return slices.Clone(l.aggregates[v])
	case len(v.Type.Leaves()) == 0:
		l.program.objects.expose(v)
		return nil
	}
	var values []cfg.Value
	if v.Op == ir.OpAggregate {
		for _, member := range v.Args {
			values = append(values, l.leaves(member, signed)...)
		}
		return values
	}
	for _, leaf := range v.Type.Leaves() {
		values = append(values, l.leafOf(v, leaf, leafType(leaf.Type, signed)))
	}
	return values
}

// leafOf returns a leaf of a constant that does not list its members.
func (l *frame) leafOf(c *ir.Value, leaf ir.Leaf, t cfg.Type) cfg.Value {
	size := leaf.Type.StoreSize()
	switch c.Op {
	case ir.OpZero:
		return l.b.Int(t, 0)
	case ir.OpUndef:
		return l.b.Indeterminate(t, "an undefined value")
	case ir.OpData:
		var n uint64
		for _, b := range slices.Backward([]byte(c.Text[leaf.Offset/leaf.Type.Size*size:][:size])) {
			n = n<<8 | uint64(b)
		}
		return l.b.Const(t, num.U(n))
	}
	l.program.objects.expose(c)
	return l.b.Havoc(t, "a constant expression")
}

// define gives v its leaves.
func (l *frame) define(v *ir.Value, leaves []cfg.Value) {
	if v.Type.Kind == ir.Int || v.Type.Kind == ir.Pointer {
		l.values[v.ID] = leaves[0]
	} else if len(leaves) > 0 {
		l.aggregates[v] = leaves
	}
}

// leafTypes returns the types that v's leaves are best given.
func (l *frame) leafTypes(v *ir.Value, signed bool) (types []cfg.Type) {
	for _, leaf := range v.Type.Leaves() {
		types = append(types, leafType(leaf.Type, l.signs.signed(v, signed)))
	}
	return types
}

// arbitrary gives v a value about which nothing is known.
func (l *frame) arbitrary(v *ir.Value, reason string) {
	var values []cfg.Value
	for _, t := range l.leafTypes(v, true) {
		values = append(values, l.b.Havoc(t, reason))
	}
	l.define(v, values)
}

// assumeAttr restricts v as its attributes promise. Without noundef, a broken promise is only poison.
func (l *frame) assumeAttr(v *ir.Value, a ir.Attr) {
	switch {
	case !a.Has(ir.NoUndef):
	case a.Has(ir.Ranged) && v.Type.Kind == ir.Int && v.Type.Bits > 1:
		l.assumeRange(v, num.I(a.Low), num.I(a.High))
	case a.Has(ir.NonNull) && v.Type.Kind == ir.Pointer:
		l.b.Assume(l.b.Ne(l.values[v.ID], l.b.Null()))
	}
}

// assumeRange restricts v to the values from low up to high, in a reading in which they do not wrap.
func (l *frame) assumeRange(v *ir.Value, low, high num.Int) {
	natural := l.b.Type(l.values[v.ID]).Signed
	for _, signed := range [...]bool{natural, !natural} {
		t := intType(v.Type.Bits, signed)
		if first, last := t.Wrap(low), t.Wrap(high.Sub(num.I(1))); !last.Less(first) {
			x := l.as(v, signed)
			l.b.Assume(l.b.And(l.b.Le(l.b.Const(t, first), x), l.b.Le(x, l.b.Const(t, last))))
			return
		}
	}
}

func constantOf(v *ir.Value) num.Int { return num.FromBig(v.Big()) }
