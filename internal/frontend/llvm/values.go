package llvm

import (
	"github.com/pincer/pincer/internal/cfg"
	"github.com/pincer/pincer/internal/frontend/llvm/ir"
)

// arithmetic lowers the instructions that have no effect but their result and their checks.
type arithmetic struct {
	*frame
	poison poison
}

func (l *arithmetic) compute(v *ir.Value) {
	switch {
	case v.Op == ir.OpSelect && v.Args[0].Type.Kind == ir.Int:
		l.choose(v)
	case v.Op == ir.OpExtract || v.Op == ir.OpInsert:
		l.member(v)
	case v.Op == ir.OpGEP && v.Type.Kind == ir.Pointer:
		l.values[v.ID] = l.advance(l.pointer(v.Args[0]), v, nil)
	case v.Op == ir.OpIntToPtr && v.Type.Kind == ir.Pointer:
		l.values[v.ID] = l.fromInteger(v)
	case v.Type.Kind == ir.Int && v.Op != ir.OpPure && v.Op != ir.OpBitCast:
		l.values[v.ID] = l.integer(v)
	case v.Op == ir.OpBitCast && (v.Args[0].Type == v.Type || v.Type.Kind == v.Args[0].Type.Kind && (v.Type.Kind == ir.Pointer || v.Type.Kind == ir.Int)),
		v.Op == ir.OpFreeze && v.Type.Kind == ir.Pointer && v.Args[0].Op != ir.OpUndef:
		l.define(v, l.leaves(v.Args[0], true))
	default:
		l.checkVector(v)
		l.escape(v.Args...)
		l.arbitrary(v, "a floating-point or vector operation")
	}
}

func (l *arithmetic) choose(v *ir.Value) {
	cond, x, y := l.as(v.Args[0], false), l.carried(v, v.Args[1]), l.carried(v, v.Args[2])
	for i, t := range l.carriedTypes(v) {
		if v.Type.Kind == ir.Int && i == 0 {
			t = intType(v.Type.Bits, l.signs.signed(v, l.reading(v.Args[1:], true)))
		}
		x[i] = l.b.Select(t, cond, x[i], y[i])
	}
	l.receive(v, x)
}

// carriedTypes returns the types of the values that a phi or select chooses among.
func (l *arithmetic) carriedTypes(v *ir.Value) []cfg.Type {
	if l.poison.matters(v) {
		return append(l.leafTypes(v, true), cfg.Bool())
	}
	return l.leafTypes(v, true)
}

// carried returns the values that stand for one choice of a phi or select.
func (l *arithmetic) carried(v, operand *ir.Value) []cfg.Value {
	values := l.leaves(operand, l.signs.signed(v, true))
	if l.poison.matters(v) {
		values = append(values, l.poisoned(operand))
	}
	return values
}

// receive defines a phi or select from the values that it chose.
func (l *arithmetic) receive(v *ir.Value, values []cfg.Value) {
	if l.define(v, values); l.poison.matters(v) {
		l.poison.flags[v] = values[1]
	}
}

// member lowers extractvalue and insertvalue.
func (l *arithmetic) member(v *ir.Value) {
	whole, indexes := v.Args[0].Type, v.Args[1:]
	if v.Op == ir.OpInsert {
		indexes = indexes[1:]
	}
	if len(whole.Leaves()) == 0 {
		l.escape(v.Args...)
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

func (l *arithmetic) comparePointers(v *ir.Value) cfg.Value {
	p, q := l.pointer(v.Args[0]), l.pointer(v.Args[1])
	if t := cfg.Signed(v.Args[0].Type.Bits); v.Pred >= ir.SLT {
		p, q = l.b.ToInteger(t, p), l.b.ToInteger(t, q)
	}
	return l.compare(v.Pred, p, q)
}

// isDifference reports whether v subtracts two pointers, which reveals neither. Before optimization, the
// difference of two addresses is told from that by the positions of its casts.
func (l *arithmetic) isDifference(v *ir.Value) bool {
	for _, arg := range v.Args {
		m := l.Global.Module
		if arg.Op != ir.OpPtrToInt || v.Type.Bits > arg.Args[0].Type.Bits ||
			l.Attrs.Has(ir.OptNone) && !arg.IsConstant() && m.Node(arg.Debug).ID != m.Node(v.Debug).ID {
			return false
		}
	}
	return v.Flags&(ir.NSW|ir.NUW) == 0
}

func (l *arithmetic) difference(v *ir.Value) cfg.Value {
	t := intType(v.Type.Bits, l.signs.signed(v, true))
	return l.b.Distance(t, l.pointer(v.Args[0].Args[0]), l.pointer(v.Args[1].Args[0]))
}
