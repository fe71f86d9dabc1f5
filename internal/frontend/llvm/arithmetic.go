package llvm

import (
	"github.com/pincer/pincer/internal/cfg"
	"github.com/pincer/pincer/internal/checkkind"
	"github.com/pincer/pincer/internal/frontend/llvm/ir"
	"github.com/pincer/pincer/internal/frontend/llvm/shifts"
	"github.com/pincer/pincer/internal/solver/num"
)

// integer lowers an operation with an integer result.
func (l *arithmetic) integer(v *ir.Value) cfg.Value {
	switch v.Op {
	case ir.OpAdd:
		return l.ring(v, cfg.OpAdd)
	case ir.OpSub:
		if l.isDifference(v) {
			return l.difference(v)
		}
		return l.ring(v, cfg.OpSub)
	case ir.OpMul:
		return l.ring(v, cfg.OpMul)
	case ir.OpUDiv, ir.OpSDiv, ir.OpURem, ir.OpSRem:
		return l.division(v)
	case ir.OpShl, ir.OpLShr, ir.OpAShr:
		return l.shift(v)
	case ir.OpAnd, ir.OpOr, ir.OpXor:
		return l.bitwise(v)
	case ir.OpICmp:
		return l.comparison(v)
	case ir.OpFreeze:
		x := l.value(v.Args[0])
		t := intType(v.Type.Bits, l.signs.signed(v, l.b.Type(x).Signed))
		return l.b.Select(t, l.poisoned(v.Args[0]), l.b.Havoc(t, "a frozen value that may be poison"), x)
	case ir.OpPtrToInt:
		return l.toInteger(v)
	}
	return l.resize(v)
}

// resultType returns the type of an operation that gives the same bits in either reading.
func (l *arithmetic) resultType(v *ir.Value, operands []*ir.Value) cfg.Type {
	return intType(v.Type.Bits, l.signs.signed(v, l.reading(operands, true)))
}

// ring lowers a sum, a difference or a product.
func (l *arithmetic) ring(v *ir.Value, op cfg.Op) cfg.Value {
	if v.Flags&(ir.NSW|ir.NUW) == 0 {
		return l.b.Binary(op, l.resultType(v, v.Args), l.value(v.Args[0]), l.value(v.Args[1]))
	}
	return l.flagged(v, func(signed bool) cfg.Value {
		return l.b.Exact(op, l.as(v.Args[0], signed), l.as(v.Args[1], signed))
	})
}

// flagged checks that an operation's exact result fits, in each reading that its flags name.
func (l *arithmetic) flagged(v *ir.Value, exact func(signed bool) cfg.Value) cfg.Value {
	site, result := l.operationSite(checkkind.Overflow, v), cfg.None
	for _, signed := range [...]bool{true, false} {
		if signed && v.Flags&ir.NSW == 0 || !signed && v.Flags&ir.NUW == 0 {
			continue
		}
		t, wide := cfg.Type{Width: int32(v.Type.Bits), Signed: signed}, exact(signed)
		l.checkPoison(v, site, l.b.Fits(t, wide), wide)
		if result == cfg.None || !l.signs.signed(v, l.reading(v.Args[:1], true)) {
			result = l.b.Convert(intType(v.Type.Bits, signed), wide)
		}
	}
	return result
}

func (l *arithmetic) division(v *ir.Value) cfg.Value {
	signed := v.Op == ir.OpSDiv || v.Op == ir.OpSRem
	b, t := l.b, cfg.Type{Width: int32(v.Type.Bits), Signed: signed}
	x, y := l.as(v.Args[0], signed), l.as(v.Args[1], signed)
	b.Check(l.operationSite(checkkind.Division, v), b.Ne(y, l.number(0)), y)
	if signed {
		fits := b.Ne(y, l.number(-1))
		if n, constant := b.Constant(fits); !constant || n.IsZero() {
			fits = b.Or(fits, b.Lt(b.Const(t, t.Min()), x))
		}
		b.Check(l.operationSite(checkkind.Overflow, v), fits, x)
	}
	if v.Flags&ir.Exact != 0 {
		l.promise(v, func() cfg.Value { return b.Eq(b.Binary(cfg.OpRem, t, x, y), l.number(0)) })
	}
	if t = intType(v.Type.Bits, signed); v.Op == ir.OpURem || v.Op == ir.OpSRem {
		return b.Binary(cfg.OpRem, t, x, y)
	}
	return b.Binary(cfg.OpDiv, t, x, y)
}

func (l *arithmetic) shift(v *ir.Value) cfg.Value {
	b, width := l.b, v.Type.Bits
	// In either reading, an amount is in range just if it lies from 0 to below the width.
	amount := l.value(v.Args[1])
	if width <= 2 {
		amount = l.as(v.Args[1], false)
	}
	site, inRange := l.operationSite(checkkind.Shift, v), l.within(amount, 0, int64(width-1))
	l.checkPoison(v, site, inRange, amount)
	var result cfg.Value
	switch {
	case v.Op != ir.OpShl:
		x := l.as(v.Args[0], v.Op == ir.OpAShr)
		result = b.Binary(cfg.OpShr, shiftedType(b, x, amount, width), x, amount)
		if v.Flags&ir.Exact != 0 {
			l.promise(v, func() cfg.Value { return b.Eq(x, b.Binary(cfg.OpShl, b.Type(x), result, amount)) })
		}
	case v.Flags&(ir.NSW|ir.NUW) != 0:
		result = l.flagged(v, func(signed bool) cfg.Value {
			return b.Binary(cfg.OpShl, cfg.Signed(2*width+1), l.as(v.Args[0], signed), amount)
		})
	default:
		if rule, signed := l.program.shifts[v]; signed {
			l.checkSignedShift(v, rule, amount)
		}
		result = b.Binary(cfg.OpShl, l.resultType(v, v.Args[:1]), l.value(v.Args[0]), amount)
	}
	if n, constant := b.Constant(inRange); site.Fatal || constant && !n.IsZero() {
		return result
	}
	t := intType(width, b.Type(result).Signed)
	return b.Select(t, inRange, result, b.Havoc(t, "a shift by the width or more"))
}

// checkSignedShift checks what C and C++ demand of x << amount. The compiler gives the wrapped result
// anyway, and programs rely on that, so the run goes on.
func (l *arithmetic) checkSignedShift(v *ir.Value, rule shifts.Rule, amount cfg.Value) {
	b, x, room := l.b, l.as(v.Args[0], true), cfg.Unsigned(v.Type.Bits-1)
	if rule.IntoSign {
		room.Width++
	}
	exact := b.Binary(cfg.OpShl, cfg.Signed(int(b.Type(x).Width)+v.Type.Bits+1), x, amount)
	ok := b.Fits(room, exact)
	if rule.Doubt != "" {
		ok = b.Or(ok, b.Havoc(cfg.Bool(), rule.Doubt))
	}
	b.Check(signedShiftSite(v, l.pos), ok, exact)
}

// shiftedType returns a type for x >> amount: a narrower one than x's if that is known to do.
func shiftedType(b *cfg.Builder, x, amount cfg.Value, width int) cfg.Type {
	t := b.Type(x)
	if width == 1 {
		return cfg.Bool()
	}
	if n, constant := b.Constant(amount); constant && n.Sign() > 0 && !t.Signed {
		t.Width = max(min(2, t.Width), t.Width-int32(cfg.ShiftCount(n, width)))
	}
	return t
}

func (l *arithmetic) bitwise(v *ir.Value) cfg.Value {
	b, t := l.b, l.resultType(v, v.Args)
	x, y := l.value(v.Args[0]), l.value(v.Args[1])
	if _, constant := b.Constant(x); constant {
		x, y = y, x
	}
	mask, constant := b.Constant(y)
	if tx, ty := b.Type(x), b.Type(y); v.Type.Bits > 1 {
		if constant && mask.Sign() >= 0 {
			ty = cfg.Unsigned(max(2, mask.BitLen()))
		}
		t = bitwiseType(v.Op, t, tx, ty)
	}
	switch {
	case v.Op == ir.OpAnd:
		return b.Binary(cfg.OpAnd, t, x, y)
	case v.Op == ir.OpXor && constant && v.Type.Bits == 1 && !mask.IsZero():
		return b.Not(x)
	case v.Op == ir.OpXor && constant && mask.Eq(num.I(-1)):
		return b.Binary(cfg.OpSub, t, y, x)
	case v.Op == ir.OpXor:
		return b.Binary(cfg.OpXor, t, x, y)
	}
	if v.Flags&ir.Disjoint != 0 {
		disjoint := func() cfg.Value { return b.Eq(b.Binary(cfg.OpAnd, t, x, y), l.number(0)) }
		if l.promise(v, disjoint) {
			return b.Binary(cfg.OpAdd, t, x, y)
		}
	}
	return b.Binary(cfg.OpOr, t, x, y)
}

// bitwiseType returns a type narrower than t for the result of op, if the operands' types give one.
func bitwiseType(op ir.Op, t, x, y cfg.Type) cfg.Type {
	width := t.Width
	switch {
	case op == ir.OpAnd && !x.Signed && !y.Signed:
		width = min(x.Width, y.Width)
	case op == ir.OpAnd && !x.Signed:
		width = x.Width
	case op == ir.OpAnd && !y.Signed:
		width = y.Width
	case !x.Signed && !y.Signed:
		width = max(x.Width, y.Width)
	}
	if width < t.Width {
		return cfg.Unsigned(int(width))
	}
	return t
}

func (l *arithmetic) comparison(v *ir.Value) cfg.Value {
	if v.Args[0].Type.Kind == ir.Pointer {
		return l.comparePointers(v)
	}
	signed := v.Pred >= ir.SLT
	if v.Flags&ir.SameSign != 0 {
		negative := func(i int) cfg.Value { return l.b.Lt(l.as(v.Args[i], true), l.number(0)) }
		if l.promise(v, func() cfg.Value { return l.b.Eq(negative(0), negative(1)) }) {
			signed = l.reading(v.Args, signed)
		}
	}
	if v.Pred <= ir.NE {
		signed = l.reading(v.Args, true)
	}
	return l.compare(v.Pred, l.as(v.Args[0], signed), l.as(v.Args[1], signed))
}

// compare applies a predicate to numbers, whatever its signedness.
func (l *arithmetic) compare(pred ir.Pred, x, y cfg.Value) cfg.Value {
	switch pred {
	case ir.EQ:
		return l.b.Eq(x, y)
	case ir.NE:
		return l.b.Ne(x, y)
	case ir.ULT, ir.SLT:
		return l.b.Lt(x, y)
	case ir.ULE, ir.SLE:
		return l.b.Le(x, y)
	case ir.UGT, ir.SGT:
		return l.b.Lt(y, x)
	}
	return l.b.Le(y, x)
}

// resize lowers trunc, zext and sext. An extension is only a choice of reading.
func (l *arithmetic) resize(v *ir.Value) cfg.Value {
	from := v.Args[0]
	if v.Op != ir.OpTrunc {
		nonNegative := func() cfg.Value { return l.b.Le(l.number(0), l.as(from, true)) }
		if v.Flags&ir.NonNeg != 0 && l.promise(v, nonNegative) {
			return l.value(from)
		}
		return l.as(from, v.Op == ir.OpSExt)
	}
	for _, signed := range [...]bool{true, false} {
		if signed && v.Flags&ir.NSW != 0 || !signed && v.Flags&ir.NUW != 0 {
			t := cfg.Type{Width: int32(v.Type.Bits), Signed: signed}
			l.promise(v, func() cfg.Value { return l.b.Fits(t, l.as(from, signed)) })
		}
	}
	return l.narrowTo(v, l.value(from))
}
