package block

import (
	"cmp"
	"strconv"

	"github.com/pincer/pincer/internal/cfg"
	"github.com/pincer/pincer/internal/domains"
	"github.com/pincer/pincer/internal/solver/num"
	"github.com/pincer/pincer/internal/solver/num/interval"
	"github.com/pincer/pincer/internal/solver/term"
	"github.com/pincer/pincer/internal/transformers/ranges"
	"github.com/pincer/pincer/internal/tuning"
)

// integers writes each value as the mathematical integer that it is.
//
// A term may rest on the ranges of its operands, and so be meaningless in a run
// that does not compute it. That is harmless, as terms are total and constrain
// nothing. Lemmas do constrain, and hold only on the path that computes them.
type integers struct {
	*Formula
	f         *cfg.Function
	ranges    *ranges.Ranges
	s         *term.Store
	nonlinear bool

	numbers, conditions map[cfg.Value]term.Term
	lemmas              map[cfg.Value][]term.Term
	opaque              map[opaqueKey]term.Term
	residues            map[lowKey]term.Term
	monomials
}

// An opaqueKey names the result of an operation that is only bounded.
type opaqueKey struct {
	op   cfg.Op
	x, y term.Term
}

func newIntegers(f *Formula, nonlinear bool) *integers {
	return &integers{
		Formula: f, f: f.encoder.F, ranges: f.encoder.Ranges, s: f.Store, nonlinear: nonlinear,
		numbers: map[cfg.Value]term.Term{}, conditions: map[cfg.Value]term.Term{},
	}
}

func valueName(v cfg.Value) string { return "v" + strconv.Itoa(int(v)) }

func (z *integers) number(v cfg.Value) term.Term {
	if r := z.ranges.Of(v); !r.Lo.Less(r.Hi) {
		return z.s.Int(r.Lo)
	}
	t, ok := z.numbers[v]
	if !ok {
		switch in := z.f.At(v); {
		case z.isBoolean(v):
			t = z.s.Ite(z.holds(v), z.s.Int64(1), z.s.Int64(0))
		case in.Op.IsPure() && z.Has(v):
			t = z.define(v)
		case z.IsFlag(v):
			t = z.flag(v)
		default:
			if t = z.offsets(v); t == term.None {
				t = z.variable(v)
			}
		}
		z.numbers[v] = t
	}
	return t
}

// isBoolean reports whether v is written as a Boolean, and its number derived from that.
func (z *integers) isBoolean(v cfg.Value) bool {
	in := z.f.At(v)
	switch {
	case !in.Type.IsBool():
		return false
	case in.Op == cfg.OpPhi:
		return !in.Block.IsHead()
	case !in.Op.IsPure() || !z.Has(v):
		return in.Op.IsPure()
	case in.Op == cfg.OpAnd || in.Op == cfg.OpOr || in.Op == cfg.OpXor:
		return z.f.At(in.Args[0]).Type.IsBool() && z.f.At(in.Args[1]).Type.IsBool()
	}
	return in.Op == cfg.OpSelect || in.Op >= cfg.OpNot
}

// variable returns an unknown in the range of v. In a run that does not compute
// v it can take any such value, so the range needs no guard.
func (z *integers) variable(v cfg.Value) term.Term {
	t := z.s.Var(valueName(v), term.Int)
	z.Background = append(z.Background, z.within(t, z.ranges.Of(v)))
	return t
}

func (z *integers) within(t term.Term, r interval.Interval) term.Term {
	return z.s.And(z.s.AtLeast(t, r.Lo.Rat()), z.s.AtMost(t, r.Hi.Rat()))
}

func (z *integers) holds(v cfg.Value) term.Term {
	if r := z.ranges.Of(v); !r.Lo.Less(r.Hi) {
		return z.s.Bool(r.Is(1))
	}
	t, ok := z.conditions[v]
	if !ok {
		switch in := z.f.At(v); {
		case !z.isBoolean(v):
			t = z.s.AtLeast(z.number(v), num.R(1))
		case in.Op.IsPure() && z.Has(v):
			t = z.condition(in)
		default:
			t = z.s.Var(valueName(v), term.Bool)
		}
		z.conditions[v] = t
	}
	return t
}

func (z *integers) condition(in *cfg.Instr) term.Term {
	s, x, y := z.s, in.Args[0], in.Args[len(in.Args)-1]
	if flags := z.IsFlag(x) && z.IsFlag(y); flags && in.Op == cfg.OpLe {
		return z.atMost(x, y)
	} else if flags && in.Op == cfg.OpLt {
		return s.Not(z.atMost(y, x))
	}
	switch in.Op {
	case cfg.OpNot:
		return s.Not(z.holds(x))
	case cfg.OpAnd:
		return s.And(z.holds(x), z.holds(y))
	case cfg.OpOr:
		return s.Or(z.holds(x), z.holds(y))
	case cfg.OpXor:
		return s.Xor(z.holds(x), z.holds(y))
	case cfg.OpSelect:
		return s.Ite(z.holds(x), z.holds(in.Args[1]), z.holds(y))
	case cfg.OpEq:
		return z.equal(x, y)
	case cfg.OpLt:
		return s.Lt(z.number(x), z.number(y))
	case cfg.OpLe:
		return s.Le(z.number(x), z.number(y))
	}
	return z.within(z.number(x), ranges.OfType(in.Into))
}

func (z *integers) equal(x, y cfg.Value) term.Term {
	if z.isBoolean(x) && z.f.At(y).Type.IsBool() {
		return z.s.Iff(z.holds(x), z.holds(y))
	} else if z.IsFlag(x) && z.IsFlag(y) {
		return z.s.And(z.atMost(x, y), z.atMost(y, x))
	}
	return z.s.Eq(z.number(x), z.number(y))
}

func (z *integers) lemma(v cfg.Value) term.Term {
	if z.isBoolean(v) {
		return term.True
	}
	z.number(v)
	return z.s.And(z.lemmas[v]...)
}

func (z *integers) know(v cfg.Value, lemmas ...term.Term) {
	if z.lemmas == nil {
		z.lemmas = map[cfg.Value][]term.Term{}
	}
	z.lemmas[v] = append(z.lemmas[v], lemmas...)
}

// unknown returns the one variable that stands for x op y.
func (z *integers) unknown(op cfg.Op, x, y term.Term) term.Term {
	if z.opaque == nil {
		z.opaque = map[opaqueKey]term.Term{}
	}
	key := opaqueKey{op, x, y}
	if z.opaque[key] == term.None {
		z.opaque[key] = z.s.Fresh(op.String(), term.Int)
	}
	return z.opaque[key]
}

func (z *integers) form(form domains.Form, dims []Dim, width int) term.Term {
	sum := term.Linear{Monomials: make([]term.Monomial, len(form))}
	for i, t := range form {
		sum.Monomials[i] = term.Monomial{Coef: t.Coef.Rat(), Term: z.dim(dims[t.Dim], width)}
	}
	return z.s.FromLinear(sum)
}

func (z *integers) constraint(c domains.Constraint, dims []Dim) term.Term {
	if c.Op == domains.LE && len(c.Form) == 1 && c.Form[0].Coef.Abs().Is(1) {
		if d := dims[c.Form[0].Dim]; !d.IsProduct() && z.IsFlag(d.Value) && c.Form[0].Coef.Is(1) {
			return z.s.Not(z.AtLeast(d.Value, c.Const.Add(num.I(1))))
		} else if !d.IsProduct() && z.IsFlag(d.Value) {
			return z.AtLeast(d.Value, c.Const.Neg())
		}
	}
	s, x := z.s, z.form(c.Form, dims, cmp.Or(wordOf(c.Modulus), z.query.Unwrapped))
	switch c.Op {
	case domains.LE:
		return s.AtMost(x, c.Const.Rat())
	case domains.LT:
		return s.Lt(x, s.Int(c.Const))
	case domains.EQ:
		return s.Eq(x, s.Int(c.Const))
	}
	return s.Eq(s.Mod(x, s.Int(c.Modulus)), s.Int(c.Const.Mod(c.Modulus)))
}

// define returns the term of a pure instruction.
func (z *integers) define(v cfg.Value) term.Term {
	in, s := z.f.At(v), z.s
	if in.Op == cfg.OpSelect {
		return s.Ite(z.holds(in.Args[0]), z.number(in.Args[1]), z.number(in.Args[2]))
	}
	a := z.operand(v, 0)
	b := z.operand(v, len(in.Args)-1)
	var exact term.Term
	switch in.Op {
	case cfg.OpConvert:
		exact = a.t
	case cfg.OpAdd:
		exact = s.Add(a.t, b.t)
	case cfg.OpSub:
		exact = s.Sub(a.t, b.t)
	case cfg.OpMin:
		exact = s.Ite(s.Le(a.t, b.t), a.t, b.t)
	case cfg.OpMax:
		exact = s.Ite(s.Le(a.t, b.t), b.t, a.t)
	case cfg.OpMul:
		exact = z.multiply(v, a, b)
	case cfg.OpDiv, cfg.OpRem:
		exact = z.divide(v, a, b)
	case cfg.OpAnd, cfg.OpOr, cfg.OpXor:
		exact = z.bitwise(v, a, b)
	case cfg.OpShl, cfg.OpShr:
		exact = z.shift(v, a, b)
	default:
		exact = z.tabulate(v, a)
	}
	if exact == term.None {
		return z.variable(v)
	}
	return z.wrap(exact, z.ranges.Unwrapped(v), in.Type)
}

// An operand is a term with its range where it is used.
type operand struct {
	v cfg.Value
	t term.Term
	interval.Interval
}

func (z *integers) operand(v cfg.Value, i int) operand {
	o := operand{v: z.f.At(v).Args[i], Interval: z.ranges.Operand(v, i)}
	if o.IsPoint() {
		o.t = z.s.Int(o.Lo)
	} else {
		o.t = z.number(o.v)
	}
	return o
}

// wrap returns x, which lies in r, wrapped into t.
func (z *integers) wrap(x term.Term, r interval.Interval, t cfg.Type) term.Term {
	s, least := z.s, t.Min()
	return s.AddConst(z.modulo(s.AddConst(x, least.Neg().Rat()), r.Sub(interval.Point(least)), int(t.Width)), least.Rat())
}

// hasManyPeriods reports whether modulo takes the remainder of its term, and so does not rely on the term being in r.
func hasManyPeriods(r interval.Interval, bits int) bool {
	return !r.Shr(bits, bits).FewerThan(tuning.WrapCases + 1)
}

// modulo returns x mod 2^bits, for x in r.
func (z *integers) modulo(x term.Term, r interval.Interval, bits int) term.Term {
	s, periods := z.s, r.Shr(bits, bits)
	if hasManyPeriods(r, bits) {
		return s.Mod(x, s.Int(num.Pow2(bits)))
	}
	lowered := func(k num.Int) term.Term { return s.AddConst(x, k.Lsh(bits).Neg().Rat()) }
	result := lowered(periods.Lo)
	for k := periods.Lo; k.Less(periods.Hi); {
		k = k.Add(num.I(1))
		result = s.Ite(s.AtLeast(x, k.Lsh(bits).Rat()), lowered(k), result)
	}
	return result
}
