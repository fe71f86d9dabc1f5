package block

import (
	"fmt"

	"github.com/pincer/pincer/internal/cfg"
	"github.com/pincer/pincer/internal/solver/num"
	"github.com/pincer/pincer/internal/solver/term"
	"github.com/pincer/pincer/internal/tuning"
)

// IsFlag reports whether v is written as a Boolean for each of its lower bounds. Copying and
// comparing such values then needs no arithmetic. Constants count as flags.
func (f *Formula) IsFlag(v cfg.Value) bool {
	in, r := f.encoder.F.At(v), f.encoder.Ranges.Of(v)
	return f.query.Flags && (!r.Lo.Less(r.Hi) || !in.Op.IsPure() && !in.Type.IsBool() && r.FewerThan(tuning.FlagValues+1))
}

// AtLeast returns that a flag is k or more.
func (f *Formula) AtLeast(flag cfg.Value, k num.Int) term.Term {
	if r := f.encoder.Ranges.Of(flag); !r.Lo.Less(k) || r.Hi.Less(k) {
		return f.Store.Bool(!r.Lo.Less(k))
	}
	// Each bound implies those below it.
	return f.Store.And(f.Store.Var(fmt.Sprint(valueName(flag), "_", k), term.Bool), f.AtLeast(flag, k.Sub(num.I(1))))
}

// flag returns the number that a flag stands for.
func (z *integers) flag(v cfg.Value) term.Term {
	r := z.ranges.Of(v)
	t := z.s.Int(r.Lo)
	for k := r.Lo.Add(num.I(1)); !r.Hi.Less(k); k = k.Add(num.I(1)) {
		t = z.s.Ite(z.AtLeast(v, k), z.s.Int(k), t)
	}
	return t
}

// atMost returns x ≤ y, for flags.
func (z *integers) atMost(x, y cfg.Value) term.Term {
	r := z.ranges.Of(x)
	all := []term.Term{z.AtLeast(y, r.Lo)}
	for k := r.Lo.Add(num.I(1)); !r.Hi.Less(k); k = k.Add(num.I(1)) {
		all = append(all, z.s.Implies(z.AtLeast(x, k), z.AtLeast(y, k)))
	}
	return z.s.And(all...)
}

// offsets returns the term of a phi in an innermost loop, if its operands differ by constants: the first
// plus a choice among those. A counter that many branches may step is then one sum, not a chain of cases.
func (z *integers) offsets(phi cfg.Value) term.Term {
	in, s := z.f.At(phi), z.s
	if loop := in.Block.Loop; !z.query.Flags || in.Op != cfg.OpPhi || loop == nil || in.IsLoopPhi() || len(z.f.Nest(loop)) > 1 || !z.Has(phi) {
		return term.None
	}
	first, choice := z.number(in.Args[0]), s.Int64(0)
	for i, a := range in.Args[1:] {
		step := s.Sub(z.number(a), first)
		if s.Features(step)&term.HasIte == 0 && s.Kind(step) != term.Const || len(s.Linear(step).Monomials) > 1 {
			return term.None
		}
		choice = s.Ite(s.Var(fmt.Sprint(valueName(phi), "_", i), term.Bool), step, choice)
	}
	return s.Add(first, choice)
}
