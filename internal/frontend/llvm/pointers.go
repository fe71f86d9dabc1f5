package llvm

import (
	"github.com/pincer/pincer/internal/cfg"
	"github.com/pincer/pincer/internal/frontend/llvm/ir"
)

// pointer returns the pointer v.
func (l *frame) pointer(v *ir.Value) cfg.Value {
	switch {
	case !v.IsConstant():
		return l.values[v.ID]
	case v.Op == ir.OpZero:
		return l.b.Null()
	case v.Op == ir.OpUndef:
		return l.b.Indeterminate(cfg.Pointer(), "an undefined value")
	case v.Op == ir.OpIntToPtr:
		return l.fromInteger(v)
	case v.Op == ir.OpBitCast && v.Args[0].Type.Kind == ir.Pointer:
		return l.pointer(v.Args[0])
	case v.Op == ir.OpGEP:
		return l.advance(l.pointer(v.Args[0]), v, nil)
	}
	if object, _ := l.program.objects.place(v); object != nil {
		return l.b.Address(object)
	}
	l.program.objects.expose(v)
	return l.b.Havoc(cfg.Pointer(), "an address that the linker chooses")
}

func (l *frame) toInteger(v *ir.Value) cfg.Value {
	return l.narrowTo(v, l.b.ToInteger(cfg.Unsigned(v.Args[0].Type.Bits), l.pointer(v.Args[0])))
}

func (l *frame) fromInteger(v *ir.Value) cfg.Value {
	return l.b.FromInteger(l.b.Convert(cfg.Unsigned(v.Type.Bits), l.as(v.Args[0], false)))
}

// advance applies a getelementptr to base. The function count, if set, says what is promised of the index at a position.
func (l *frame) advance(base cfg.Value, gep *ir.Value, count func(at int) int64) cfg.Value {
	p, bytes := base, l.number(0)
	inBounds := gep.Flags&ir.InBounds != 0 && gep.Args[0].Op != ir.OpZero
	for step := range ir.Steps(gep) {
		if step.Scale < 0 {
			return l.b.WrappingOffset(base, l.b.Havoc(cfg.Signed(gep.Type.Bits), "a step of unknown size"))
		}
		index := l.number(0)
		if step.Index != nil {
			index = l.view(l.as(step.Index, true), cfg.Signed(gep.Type.Bits))
		}
		switch {
		case !inBounds:
			bytes = l.exact(cfg.OpAdd, bytes, l.exact(cfg.OpAdd, l.exact(cfg.OpMul, index, l.number(step.Scale)), l.number(step.Offset)))
		case step.Index == nil:
			p = l.b.Field(p, step.Offset)
		case count != nil:
			p = l.b.Element(p, index, step.Scale, count(step.At))
		default:
			p = l.b.Element(p, index, step.Scale, 0)
		}
	}
	if n, constant := l.b.Constant(bytes); constant && n.IsZero() {
		return p
	}
	if gep.Args[0].Op == ir.OpZero {
		return l.b.FromInteger(l.b.Convert(cfg.Unsigned(gep.Type.Bits), bytes))
	}
	return l.b.WrappingOffset(base, l.view(bytes, cfg.Signed(gep.Type.Bits)))
}

// escapeLeaf counts a number as a pointer too: it may be part of an address, and would else look unused.
func (l *frame) escapeLeaf(x cfg.Value) {
	switch _, constant := l.b.Constant(x); {
	case constant || l.b.Type(x).IsBool() || l.program.exact != nil:
	case l.b.Type(x).Pointer:
		l.b.Escape(x)
	default:
		l.b.Escape(l.b.FromInteger(x))
	}
}

// escape says that the given values go out of sight.
func (l *frame) escape(values ...*ir.Value) {
	for _, v := range values {
		switch {
		case v.Op == ir.OpMeta || v.Op == ir.OpAsm || v.Block != nil && v.Block.Index >= l.Reachable:
		case v.IsConstant() && v.Type.Kind != ir.Pointer && v.Op != ir.OpPtrToInt:
			l.program.objects.expose(v)
		default:
			for _, x := range l.leaves(v, true) {
				l.escapeLeaf(x)
			}
		}
	}
}
