package block

import (
	"github.com/pincer/pincer/internal/cfg"
	"github.com/pincer/pincer/internal/domains"
	"github.com/pincer/pincer/internal/solver/num"
	"github.com/pincer/pincer/internal/solver/term"
	"github.com/pincer/pincer/internal/transformers/ranges"
)

// bits writes each value as a bit-vector.
type bits struct {
	*Formula
	f      *cfg.Function
	ranges *ranges.Ranges
	s      *term.Store
	lows   map[lowKey]term.Term
}

type lowKey struct {
	v     cfg.Value
	width int
}

func newBits(f *Formula) *bits {
	return &bits{Formula: f, f: f.encoder.F, ranges: f.encoder.Ranges, s: f.Store, lows: map[lowKey]term.Term{}}
}

func (z *bits) number(v cfg.Value) term.Term { return z.low(v, int(z.f.At(v).Type.Width)) }

func (z *bits) holds(v cfg.Value) term.Term { return z.s.BVBit(z.low(v, 1), 0) }

func (z *bits) equal(phi, operand cfg.Value) term.Term {
	return z.s.Eq(z.number(phi), z.low(operand, int(z.f.At(phi).Type.Width)))
}

func (z *bits) lemma(cfg.Value) term.Term { return term.True }

// low returns v modulo 2^width. Ring operations are done at that width, so the
// wide intermediate results of overflow checks cost nothing elsewhere.
func (z *bits) low(v cfg.Value, width int) term.Term {
	if r := z.ranges.Of(v); !r.Lo.Less(r.Hi) {
		return z.s.BV(width, r.Lo)
	}
	key := lowKey{v, width}
	if t, ok := z.lows[key]; ok {
		return t
	}
	in := z.f.At(v)
	var t term.Term
	if computed := in.Op.IsPure() && z.Has(v); computed && width <= int(in.Type.Width) {
		t = z.define(v, width)
	} else if width == int(in.Type.Width) {
		t = z.variable(v)
	} else {
		t = z.s.BVResize(z.number(v), width, in.Type.Signed)
	}
	z.lows[key] = t
	return t
}

func (z *bits) variable(v cfg.Value) term.Term {
	s, typ, r := z.s, z.f.At(v).Type, z.ranges.Of(v)
	width, atMost := int(typ.Width), s.BVUle
	if typ.Signed {
		atMost = s.BVSle
	}
	t := s.Var(valueName(v), term.BitVec(width))
	if !r.Includes(ranges.OfType(typ)) {
		z.Background = append(z.Background, s.And(atMost(s.BV(width, r.Lo), t), atMost(t, s.BV(width, r.Hi))))
	}
	return t
}

// common returns a type that holds the given values.
func (z *bits) common(values ...cfg.Value) (width int, signed bool) {
	for _, v := range values {
		r := z.ranges.Of(v)
		if !r.IsPoint() {
			r = ranges.OfType(z.f.At(v).Type)
		}
		signed = signed || r.Lo.Sign() < 0
		width = max(width, num.Max(r.Hi, r.Lo.Not()).BitLen())
	}
	if signed {
		width++
	}
	return max(width, 1), signed
}

func (z *bits) define(v cfg.Value, width int) term.Term {
	in, s := z.f.At(v), z.s
	x, y := in.Args[0], in.Args[len(in.Args)-1]
	switch in.Op {
	case cfg.OpConvert:
		return z.low(x, width)
	case cfg.OpAdd:
		return s.BVAdd(z.low(x, width), z.low(y, width))
	case cfg.OpSub:
		return s.BVSub(z.low(x, width), z.low(y, width))
	case cfg.OpMul:
		return s.BVMul(z.low(x, width), z.low(y, width))
	case cfg.OpAnd:
		return s.BVAnd(z.low(x, width), z.low(y, width))
	case cfg.OpOr:
		return s.BVOr(z.low(x, width), z.low(y, width))
	case cfg.OpXor:
		return s.BVXor(z.low(x, width), z.low(y, width))
	case cfg.OpSelect:
		return s.Ite(z.holds(x), z.low(in.Args[1], width), z.low(y, width))
	case cfg.OpMin:
		return s.Ite(z.less(x, y), z.low(x, width), z.low(y, width))
	case cfg.OpMax:
		return s.Ite(z.less(x, y), z.low(y, width), z.low(x, width))
	case cfg.OpNot, cfg.OpEq, cfg.OpLt, cfg.OpLe, cfg.OpFits:
		return s.Ite(z.condition(in, x, y), s.BV(1, num.I(1)), s.BV(1, num.Int{}))
	}
	full := int(in.Type.Width)
	if width < full {
		return s.BVExtract(z.number(v), width-1, 0)
	}
	defined, result := z.partial(in, x, y)
	if ranges.Defined(in, z.ranges.Operand(v, 0), z.ranges.Operand(v, len(in.Args)-1)) {
		return result
	}
	return s.Ite(defined, result, z.variable(v))
}

func (z *bits) less(x, y cfg.Value) term.Term {
	width, signed := z.common(x, y)
	if signed {
		return z.s.BVSlt(z.low(x, width), z.low(y, width))
	}
	return z.s.BVUlt(z.low(x, width), z.low(y, width))
}

func (z *bits) condition(in *cfg.Instr, x, y cfg.Value) term.Term {
	switch in.Op {
	case cfg.OpNot:
		return z.s.Not(z.holds(x))
	case cfg.OpEq:
		width, _ := z.common(x, y)
		return z.s.Eq(z.low(x, width), z.low(y, width))
	case cfg.OpLt:
		return z.less(x, y)
	case cfg.OpLe:
		return z.s.Not(z.less(y, x))
	}
	width := int(max(z.f.At(x).Type.Width, in.Into.Width)) + 1
	return z.s.Eq(z.low(x, width), z.s.BVResize(z.low(x, int(in.Into.Width)), width, in.Into.Signed))
}

// partial returns where an operation is defined, and its result there.
func (z *bits) partial(in *cfg.Instr, x, y cfg.Value) (defined, result term.Term) {
	s, full := z.s, int(in.Type.Width)
	nonNegative := term.True
	if z.f.At(y).Type.Signed {
		nonNegative = s.Not(s.BVSign(z.number(y)))
	}
	nonZero := s.Ne(z.number(y), s.BV(int(z.f.At(y).Type.Width), num.Int{}))
	width, signed := z.common(x, y)
	width = max(width, full)
	switch in.Op {
	case cfg.OpDiv, cfg.OpRem:
		// At the result's width or more, MIN / -1 wraps as it should.
		return nonZero, s.BVResize(z.divide(in.Op, signed, z.low(x, width), z.low(y, width)), full, false)
	case cfg.OpShl:
		return nonNegative, s.BVResize(s.BVShl(z.low(x, width), z.low(y, width)), full, false)
	case cfg.OpShr:
		shift := s.BVLshr
		if z.f.At(x).Type.Signed && signed {
			shift = s.BVAshr
		}
		return nonNegative, s.BVResize(shift(z.low(x, width), z.low(y, width)), full, false)
	case cfg.OpTrailingZeros:
		return nonZero, z.count(in, z.number(x))
	case cfg.OpLookup:
		return z.lookup(in, x)
	}
	return nonNegative, z.count(in, z.number(x))
}

func (z *bits) divide(op cfg.Op, signed bool, x, y term.Term) term.Term {
	switch {
	case op == cfg.OpDiv && signed:
		return z.s.BVSdiv(x, y)
	case op == cfg.OpDiv:
		return z.s.BVUdiv(x, y)
	case signed:
		return z.s.BVSrem(x, y)
	}
	return z.s.BVUrem(x, y)
}

func (z *bits) count(in *cfg.Instr, x term.Term) term.Term {
	s, n := z.s, z.s.Width(x)
	small := num.I(int64(n)).BitLen()
	constant := func(k int) term.Term { return s.BV(small, num.I(int64(k))) }
	result := constant(0)
	for i := range n {
		switch in.Op {
		case cfg.OpBitLen:
			result = s.Ite(s.BVBit(x, i), constant(i+1), result)
		case cfg.OpTrailingZeros:
			result = s.Ite(s.BVBit(x, n-1-i), constant(n-1-i), result)
		default:
			result = s.BVAdd(result, s.BVZeroExtend(s.BVExtract(x, i, i), small))
		}
	}
	return s.BVResize(result, int(in.Type.Width), false)
}

// lookup selects an entry by a tree over the bits of the index.
func (z *bits) lookup(in *cfg.Instr, x cfg.Value) (defined, result term.Term) {
	s, entries := z.s, in.Table.Entries
	level := make([]term.Term, len(entries))
	for i, e := range entries {
		level[i] = s.BV(int(in.Type.Width), e)
	}
	index := z.low(x, num.I(int64(len(entries))).BitLen())
	for bit := 0; len(level) > 1; bit++ {
		for i := 0; i < len(level); i += 2 {
			level[i/2] = s.Ite(s.BVBit(index, bit), level[min(i+1, len(level)-1)], level[i])
		}
		level = level[:(len(level)+1)/2]
	}
	dims, last := []Dim{{Value: x}}, num.I(int64(len(entries)-1))
	inside := []domains.Constraint{domains.AtLeast(domains.Var(0), num.Int{}), domains.AtMost(domains.Var(0), last)}
	return z.All(inside, dims), level[0]
}

func (z *bits) constraint(c domains.Constraint, dims []Dim) term.Term {
	s := z.s
	if k := c.Modulus.TrailingZeros(); c.Op == domains.Mod && k > 0 && c.Modulus.Eq(num.Pow2(k)) {
		return s.Eq(z.form(c.Form, dims, k), s.BV(k, c.Const))
	}
	// The sum is taken at a width where it cannot wrap.
	largest := c.Const.Abs().Add(c.Modulus)
	for _, t := range c.Form {
		size := t.Coef.Abs()
		for v := range dims[t.Dim].Values() {
			size = size.Lsh(int(z.f.At(v).Type.Width))
		}
		largest = largest.Add(size)
	}
	width := largest.BitLen() + 1
	x, k := z.form(c.Form, dims, width), s.BV(width, c.Const)
	switch c.Op {
	case domains.LE:
		return s.BVSle(x, k)
	case domains.LT:
		return s.BVSlt(x, k)
	case domains.EQ:
		return s.Eq(x, k)
	}
	return s.Eq(s.BVSrem(s.BVSub(x, k), s.BV(width, c.Modulus)), s.BV(width, num.Int{}))
}

func (z *bits) form(form domains.Form, dims []Dim, width int) term.Term {
	sum := []term.Term{z.s.BV(width, num.Int{})}
	for _, t := range form {
		x := z.s.BV(width, num.I(1))
		for v := range dims[t.Dim].Values() {
			x = z.s.BVMul(x, z.low(v, width))
		}
		sum = append(sum, z.s.BVScale(t.Coef, x))
	}
	return z.s.BVAdd(sum...)
}
