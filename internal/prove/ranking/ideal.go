package ranking

import (
	"slices"

	"github.com/pincer/pincer/internal/cfg"
	"github.com/pincer/pincer/internal/checkkind"
	"github.com/pincer/pincer/internal/domains"
	"github.com/pincer/pincer/internal/solver/num"
	"github.com/pincer/pincer/internal/solver/num/interval"
	"github.com/pincer/pincer/internal/transformers/block"
	"github.com/pincer/pincer/internal/transformers/ranges"
	"github.com/pincer/pincer/internal/tuning"
)

func wide(t cfg.Type) cfg.Type {
	return cfg.Type{Width: max(t.Width, 64) + tuning.Headroom, Signed: t.Signed}
}

// isUnbounded reports whether a value of type t that comes from elsewhere stands for any integer.
func isUnbounded(t cfg.Type) bool { return t.Signed && t.Width >= 32 }

// Idealize returns the function of actual as it would be if signed integers had no ends: overflow
// does not stop it, and what cannot wrap in the real function does not wrap there. In a recursive
// function the parameters have no ends either.
//
// It has the blocks and the values of the real function, and each real run is one
// of its runs. So its invariants hold of the real one, and if it ends so does that;
// but not the other way round, where the real one ends only by overflow.
func Idealize(actual *block.Encoder, recursive bool) *block.Encoder {
	f := *actual.F
	f.Instrs = slices.Clone(f.Instrs)
	values := map[cfg.Value]interval.Interval{}
	for i := range f.Instrs {
		v, in := cfg.Value(i), &f.Instrs[i]
		switch {
		case in.Site != nil && in.Site.Kind == checkkind.Overflow:
			in.Site = &cfg.Site{Kind: checkkind.Overflow}
		case in.Op == cfg.OpParam && recursive && isUnbounded(in.Type):
			values[v], in.Type = opened(actual.Ranges.Of(v), in.Type), wide(in.Type)
		case in.Op == cfg.OpParam:
			values[v] = actual.Ranges.Of(v)
		case (in.Op == cfg.OpInput || in.Op == cfg.OpResult) && isUnbounded(in.Type):
			in.Type = wide(in.Type)
		case isExact(actual, v):
			in.Type = cfg.Signed(3 * int(wide(in.Type).Width))
		}
	}
	widenPhis(&f, actual.F)
	ideal := block.Analyze(&f, func(callee *cfg.Function) *block.Summary {
		s := actual.Callees.Of(callee)
		if s == nil {
			return nil
		}
		open := &block.Summary{Params: s.Params, Returns: s.Returns, Predicate: s.Map(withoutEnds), Products: s.Products}
		for i, r := range s.Results {
			open.Results = append(open.Results, opened(r, callee.Results[i].Type))
		}
		return open
	}, values)
	if recursive {
		return ideal.Given(actual.Entry.Map(withoutEnds))
	}
	return ideal.Given(actual.Entry)
}

// isExact reports whether v is arithmetic that wraps in no run.
func isExact(e *block.Encoder, v cfg.Value) bool {
	in, r := e.F.At(v), e.Ranges
	if in.Op < cfg.OpAdd || in.Op > cfg.OpSelect || in.Type.IsBool() || !r.Reaches(e.F.Before(v)) {
		return false
	}
	return ranges.Defined(in, r.Operand(v, 0), r.Operand(v, len(in.Args)-1)) && ranges.OfType(in.Type).Includes(r.Unwrapped(v))
}

// widenPhis widens each phi that may get a widened value. That of a loop stays narrower than its
// operands, which only restricts the ideal runs to far more than the real ones reach.
func widenPhis(f, actual *cfg.Function) {
	isWide := func(v cfg.Value) bool { return f.At(v).Type != actual.At(v).Type }
	for changed := true; changed; {
		changed = false
		for _, b := range f.Blocks {
			for _, phi := range f.Phis(b) {
				if in := f.At(phi); !isWide(phi) && slices.ContainsFunc(in.Args, isWide) {
					in.Type, changed = wide(in.Type), true
				}
			}
		}
	}
}

// opened returns r without the ends that may be there only because overflow stops a run.
func opened(r interval.Interval, t cfg.Type) interval.Interval {
	if !isUnbounded(t) || r.IsEmpty() {
		return r
	}
	far := num.Pow2(int(t.Width) - 3)
	if r.Lo.Less(far.Neg()) {
		r.Lo = wide(t).Min()
	}
	if far.Less(r.Hi) {
		r.Hi = wide(t).Max()
	}
	return r
}

func isRemote(c domains.Constraint) bool {
	return c.Op == domains.LE && c.Const.Sign() > 0 && c.Const.BitLen() > tuning.SmallBits
}

func withoutEnds(cs []domains.Constraint) []domains.Constraint {
	return slices.DeleteFunc(slices.Clone(cs), isRemote)
}
