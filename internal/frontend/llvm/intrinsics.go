package llvm

import (
	"strings"

	"github.com/pincer/pincer/internal/cfg"
	"github.com/pincer/pincer/internal/checkkind"
	"github.com/pincer/pincer/internal/frontend/llvm/ir"
)

// intrinsic returns the leaves of the result of an integer intrinsic.
func (l *arithmetic) intrinsic(v *ir.Value, name string) []cfg.Value {
	b, signed := l.b, name[0] == 's'
	operation, variant, _ := strings.Cut(name[1:], ".")
	if variant == "" {
		return []cfg.Value{l.simpleIntrinsic(v, name)}
	}
	op := cfg.OpMul
	switch operation {
	case "add":
		op = cfg.OpAdd
	case "sub":
		op = cfg.OpSub
	}
	width := v.Args[0].Type.Bits
	t, wide := cfg.Type{Width: int32(width), Signed: signed}, b.Exact(op, l.as(v.Args[0], signed), l.as(v.Args[1], signed))
	if variant == "sat" {
		wide = b.Binary(cfg.OpMax, b.Type(wide), wide, b.Const(t, t.Min()))
		return []cfg.Value{b.Binary(cfg.OpMin, intType(width, signed), wide, b.Const(t, t.Max()))}
	}
	return []cfg.Value{b.Convert(intType(width, signed), wide), b.Not(b.Fits(t, wide))}
}

func (l *arithmetic) simpleIntrinsic(v *ir.Value, name string) cfg.Value {
	b, signed, width := l.b, name[0] == 's', v.Type.Bits
	t := intType(width, signed)
	switch name {
	case "smin", "umin":
		return b.Binary(cfg.OpMin, t, l.as(v.Args[0], signed), l.as(v.Args[1], signed))
	case "smax", "umax":
		return b.Binary(cfg.OpMax, t, l.as(v.Args[0], signed), l.as(v.Args[1], signed))
	case "scmp", "ucmp":
		x, y := l.as(v.Args[0], signed), l.as(v.Args[1], signed)
		return b.Binary(cfg.OpSub, intType(width, true), b.Lt(y, x), b.Lt(x, y))
	case "abs":
		return l.absolute(v)
	case "ctpop", "ctlz", "cttz":
		return l.countBits(v, name)
	case "fshl", "fshr":
		return l.funnelShift(v, name == "fshl")
	case "bswap":
		return l.reverse(v, 8)
	}
	return l.reverse(v, 1)
}

// strict reports whether abs or a count of zeros excludes its one awkward operand.
func strict(v *ir.Value) bool {
	args := v.CallArgs()
	return len(args) == 1 || args[1].Op != ir.OpInt || args[1].Int != 0
}

func (l *arithmetic) absolute(v *ir.Value) cfg.Value {
	b, x := l.b, l.as(v.Args[0], true)
	negated := b.Exact(cfg.OpSub, l.number(0), x)
	wide := b.Binary(cfg.OpMax, b.Type(negated), x, negated)
	if strict(v) {
		l.checkPoison(v, l.operationSite(checkkind.Overflow, v), b.Fits(cfg.Signed(v.Type.Bits), wide), x)
	}
	return b.Convert(intType(v.Type.Bits, l.signs.signed(v, strict(v))), wide)
}

func (l *arithmetic) countBits(v *ir.Value, name string) cfg.Value {
	b, x, width := l.b, l.as(v.Args[0], false), l.number(int64(v.Type.Bits))
	t := cfg.Unsigned(int(b.Type(width).Width) - 1)
	if name == "ctpop" {
		return b.Count(cfg.OpOnesCount, t, x)
	}
	// The bound changes nothing unless x is zero, but shows the range without a case split.
	count := b.Binary(cfg.OpMin, t, b.Count(cfg.OpTrailingZeros, t, x), l.number(int64(v.Type.Bits-1)))
	if name == "ctlz" {
		count = b.Binary(cfg.OpSub, t, width, b.Count(cfg.OpBitLen, t, x))
	}
	zero := b.Eq(x, l.number(0))
	if !strict(v) {
		return b.Select(t, zero, width, count)
	}
	// For zero the result is poison, and machines differ in what they give.
	l.notePoison(v, b.Not(zero))
	t = intType(v.Type.Bits, l.signs.signed(v, true))
	return b.Select(t, zero, b.Havoc(t, "a count of the zero bits of 0"), count)
}

func (l *arithmetic) funnelShift(v *ir.Value, left bool) cfg.Value {
	b, t, width := l.b, cfg.Unsigned(v.Type.Bits), l.number(int64(v.Type.Bits))
	up := b.Binary(cfg.OpRem, b.Type(width), l.as(v.Args[2], false), width)
	down := b.Binary(cfg.OpSub, b.Type(width), width, up)
	if !left {
		up, down = down, up
	}
	return b.Binary(cfg.OpAdd, t, b.Binary(cfg.OpShl, t, l.value(v.Args[0]), up), b.Binary(cfg.OpShr, t, l.as(v.Args[1], false), down))
}

// reverse puts the pieces of the given width in the opposite order.
func (l *arithmetic) reverse(v *ir.Value, piece int) cfg.Value {
	const maxPieces = 16
	b, t := l.b, cfg.Unsigned(v.Type.Bits)
	if v.Type.Bits > maxPieces*piece || v.Type.Bits%piece != 0 {
		return b.Havoc(t, "a reversal of bits")
	}
	x, result := l.as(v.Args[0], false), b.Int(t, 0)
	for low := 0; low < v.Type.Bits; low += piece {
		part := b.Binary(cfg.OpShr, cfg.Unsigned(piece), x, l.number(int64(low)))
		result = b.Binary(cfg.OpAdd, t, result, b.Binary(cfg.OpShl, t, part, l.number(int64(v.Type.Bits-piece-low))))
	}
	return result
}
