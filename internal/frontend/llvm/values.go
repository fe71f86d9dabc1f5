package llvm

import (
	"math/bits"
	"slices"

	"github.com/pincer/pincer/internal/cfg"
	"github.com/pincer/pincer/internal/frontend/llvm/ir"
	"github.com/pincer/pincer/internal/solver/num"
)

// number returns n in the narrowest signed type that holds it.
func (l *lowerer) number(n int64) cfg.Value {
	return l.b.Int(cfg.Signed(bits.Len64(uint64(max(n, ^n)))+1), n)
}

// value returns the integer v in whichever reading is at hand. Its type may be narrower than v's.
func (l *lowerer) value(v *ir.Value) cfg.Value {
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
		return l.narrowTo(v, l.address(v.Args[0]))
	}
	return l.b.Havoc(t, "a constant expression")
}

// as returns the integer v read as signed or as unsigned.
func (l *lowerer) as(v *ir.Value, signed bool) cfg.Value {
	return l.view(l.value(v), cfg.Type{Width: int32(v.Type.Bits), Signed: signed})
}

// view returns x wrapped into t, in a narrower type if it has one.
func (l *lowerer) view(x cfg.Value, t cfg.Type) cfg.Value {
	if t.Includes(l.b.Type(x)) {
		return x
	}
	return l.b.Convert(t, x)
}

// narrowTo returns x as a value of v's type: itself if it is one in either reading.
func (l *lowerer) narrowTo(v *ir.Value, x cfg.Value) cfg.Value {
	t := l.b.Type(x)
	if int(t.Width) <= v.Type.Bits && (v.Type.Bits > 1 || t.IsBool()) {
		return x
	}
	return l.b.Convert(intType(v.Type.Bits, l.signs.signed(v, t.Signed)), x)
}

// reading says how operands that must be read alike are best read.
func (l *lowerer) reading(operands []*ir.Value, otherwise bool) bool {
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

// leaves returns the integers and addresses that v consists of.
func (l *lowerer) leaves(v *ir.Value, signed bool) []cfg.Value {
	switch {
	case v.Type.Kind == ir.Int && v.IsConstant():
		return []cfg.Value{l.as(v, signed && v.Type.Bits > 1)}
	case v.Type.Kind == ir.Int:
		return []cfg.Value{l.values[v.ID]}
	case v.Type.Kind == ir.Pointer:
		return []cfg.Value{l.address(v)}
	case !v.IsConstant():
		return slices.Clone(l.aggregates[v])
	}
	var values []cfg.Value
	if v.Op == ir.OpAggregate && len(v.Type.Leaves()) > 0 {
		for _, member := range v.Args {
			values = append(values, l.leaves(member, signed)...)
		}
		return values
	}
	for _, leaf := range v.Type.Leaves() {
		t := leafType(leaf.Type, signed)
		if n, ok := l.program.constantAt(v, leaf.Offset, t); ok {
			values = append(values, l.b.Const(t, n))
		} else {
			values = append(values, l.b.Indeterminate(t, "an undefined value"))
		}
	}
	return values
}

// define gives v its leaves. A pointer becomes a root; its address may be left out.
func (l *lowerer) define(v *ir.Value, leaves []cfg.Value) {
	switch v.Type.Kind {
	case ir.Int:
		l.values[v.ID] = leaves[0]
	case ir.Pointer:
		l.defineRoot(v, append(leaves, cfg.None)[0])
	default:
		if len(leaves) > 0 {
			l.aggregates[v] = leaves
		}
	}
}

// arbitrary gives v a value about which nothing is known.
func (l *lowerer) arbitrary(v *ir.Value, reason string) { l.defineLeaves(v, l.b.Havoc, reason) }

func (l *lowerer) defineLeaves(v *ir.Value, havoc func(cfg.Type, string) cfg.Value, reason string) {
	var values []cfg.Value
	if v.Type.Kind != ir.Pointer {
		for _, leaf := range v.Type.Leaves() {
			values = append(values, havoc(leafType(leaf.Type, l.signs.signed(v, true)), reason))
		}
	}
	l.define(v, values)
}

// compute lowers an instruction that has no effect but its result and its checks.
func (l *lowerer) compute(v *ir.Value) {
	switch {
	case v.Op == ir.OpSelect && v.Args[0].Type.Kind == ir.Int:
		l.choose(v)
	case v.Op == ir.OpExtract || v.Op == ir.OpInsert:
		l.member(v)
	case v.Type.Kind == ir.Pointer:
		l.computePointer(v)
	case v.Type.Kind == ir.Int && v.Op != ir.OpPure && v.Op != ir.OpBitCast:
		l.values[v.ID] = l.integer(v)
	case v.Op == ir.OpBitCast && v.Args[0].Type == v.Type:
		l.define(v, l.leaves(v.Args[0], true))
	default:
		l.checkVector(v)
		l.arbitrary(v, "a floating-point or vector operation")
	}
}

func (l *lowerer) choose(v *ir.Value) {
	cond, x, y := l.as(v.Args[0], false), l.carried(v, v.Args[1]), l.carried(v, v.Args[2])
	for i, t := range l.carriedTypes(v) {
		if v.Type.Kind == ir.Int && i == 0 {
			t = intType(v.Type.Bits, l.signs.signed(v, l.reading(v.Args[1:], true)))
		}
		x[i] = l.b.Select(t, cond, x[i], y[i])
	}
	l.receive(v, x)
}

// member lowers extractvalue and insertvalue.
func (l *lowerer) member(v *ir.Value) {
	whole, indexes := v.Args[0].Type, v.Args[1:]
	if v.Op == ir.OpInsert {
		indexes = indexes[1:]
	}
	if len(whole.Leaves()) == 0 {
		l.arbitrary(v, "a member of a large aggregate")
		return
	}
	t, first := whole, 0
	for _, index := range indexes {
		for i := range index.Int {
			earlier, _ := t.Member(i)
			first += len(earlier.Leaves())
		}
		t, _ = t.Member(index.Int)
	}
	values := l.leaves(v.Args[0], true)
	if v.Op == ir.OpInsert {
		copy(values[first:], l.leaves(v.Args[1], true))
	} else {
		values = values[first : first+len(t.Leaves())]
	}
	l.define(v, values)
}

// assumeAttr restricts v as its attributes promise. Without noundef, a broken promise is only poison.
func (l *lowerer) assumeAttr(v *ir.Value, a ir.Attr) {
	switch {
	case !a.Has(ir.NoUndef):
	case a.Has(ir.Ranged) && v.Type.Kind == ir.Int && v.Type.Bits > 1:
		l.assumeRange(v, num.I(a.Low), num.I(a.High))
	case a.Has(ir.NonNull) && v.Type.Kind == ir.Pointer && l.Defines(v):
		r := l.root(l.Pointer(v).Root)
		if r.nonNull = true; r.address != cfg.None {
			l.b.Assume(l.b.Lt(l.number(0), r.address))
		}
	}
}

// assumeRange restricts v to the values from low up to high, in a reading in which they do not wrap.
func (l *lowerer) assumeRange(v *ir.Value, low, high num.Int) {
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
