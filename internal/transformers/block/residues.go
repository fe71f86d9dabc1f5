package block

import (
	"github.com/pincer/pincer/internal/cfg"
	"github.com/pincer/pincer/internal/solver/num"
	"github.com/pincer/pincer/internal/solver/term"
	"github.com/pincer/pincer/internal/tuning"
)

// residue returns a term that is congruent to that of v modulo 2^width, in every model. It leaves
// out the wraps that make no difference to that, so that polynomials keep their form.
func (z *integers) residue(v cfg.Value, width int) term.Term {
	in, s, key := z.f.At(v), z.s, lowKey{v, width}
	if r := z.ranges.Of(v); int(in.Type.Width) < width || !z.Has(v) || z.isBoolean(v) || !r.Lo.Less(r.Hi) {
		return z.number(v)
	} else if t, ok := z.residues[key]; ok {
		return t
	}
	of := func(i int) term.Term {
		if o := z.operand(v, i); o.IsPoint() {
			return o.t
		}
		return z.residue(in.Args[i], width)
	}
	var t term.Term
	switch {
	case in.Op == cfg.OpConvert:
		t = of(0)
	case in.Op == cfg.OpAdd:
		t = s.Add(of(0), of(1))
	case in.Op == cfg.OpSub:
		t = s.Sub(of(0), of(1))
	case in.Op == cfg.OpMul && !z.isCaseSplit(v, 0) && !z.isCaseSplit(v, 1):
		t = z.product(of(0), of(1))
	case in.Op == cfg.OpSelect:
		t = s.Ite(z.holds(in.Args[0]), z.residue(in.Args[1], width), z.residue(in.Args[2], width))
	case in.Op == cfg.OpPhi && !in.Block.IsHead():
		t = z.number(v)
		for i, a := range in.Args {
			t = s.Ite(z.way(in.Block, i), z.residue(a, width), t)
		}
	default:
		t = z.number(v)
	}
	if z.residues == nil {
		z.residues = map[lowKey]term.Term{}
	}
	z.residues[key] = t
	return t
}

// isCaseSplit reports whether a product has a case for each value of one of its operands.
func (z *integers) isCaseSplit(v cfg.Value, i int) bool {
	r := z.ranges.Operand(v, i)
	return !r.IsPoint() && r.FewerThan(tuning.FactorCases+1)
}

// wordOf returns w if a modulus is 2^w and large enough to come from a type, and else 0.
func wordOf(modulus num.Int) int {
	if modulus.OnesCount() == 1 && modulus.BitLen() > tuning.PeriodBits {
		return modulus.TrailingZeros()
	}
	return 0
}
