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
)

const (
	// headroom is the number of bits that a variable gains in the ideal function.
	headroom = 56
	// A number of more than horizonBits comes from the ends of those wide types, and bounds nothing.
	horizonBits = 88
)

func wide(t cfg.Type) cfg.Type { return cfg.Type{Width: max(t.Width, 64) + headroom, Signed: t.Signed} }

// isUnbounded reports whether a value of type t that comes from elsewhere stands for any integer.
func isUnbounded(t cfg.Type) bool { return t.Signed && t.Width >= 32 }

// An Ideal is a function as it would be if signed integers had no ends: overflow
// does not stop it, and what cannot wrap in the real function does not wrap there.
//
// It has the blocks and the values of the real function, and each real run is one
// of its runs. So its invariants hold of the real one, and if it ends so does that;
// but not the other way round, where the real one ends only by overflow.
type Ideal struct {
	*block.Encoder
	givens ranges.Givens
}

// Idealize returns the ideal form of what actual encodes. Callee gives the ranges of summaries.
// In a recursive function the parameters have no ends either.
func Idealize(actual *block.Encoder, callee func(*cfg.Function) ([]interval.Interval, bool), recursive bool) *Ideal {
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
	ideal := &Ideal{Encoder: block.NewEncoder(&f, nil), givens: ranges.Givens{Values: values}}
	ideal.givens.Callee = func(f *cfg.Function) ([]interval.Interval, bool) {
		results, returns := callee(f)
		results = slices.Clone(results)
		for i, r := range results {
			results[i] = opened(r, f.Results[i].Type)
		}
		return results, returns
	}
	ideal.Summary = func(f *cfg.Function) block.Predicate { return withoutEnds(actual.Summary(f)) }
	if ideal.Entry = actual.Entry; recursive {
		ideal.Entry = withoutEnds(actual.Entry)
	}
	ideal.Narrow(nil)
	return ideal
}

// AsItIs returns the function of actual unchanged, for a language in which integers wrap.
func AsItIs(actual *block.Encoder, callee func(*cfg.Function) ([]interval.Interval, bool)) *Ideal {
	ideal := &Ideal{block.NewEncoder(actual.F, nil), ranges.Givens{Values: map[cfg.Value]interval.Interval{}, Callee: callee}}
	ideal.Knowledge = actual.Knowledge
	for _, d := range actual.Params() {
		ideal.givens.Values[d.Value] = actual.Ranges.Of(d.Value)
	}
	ideal.Invariants = slices.Clone(actual.Invariants)
	for i := range ideal.Invariants {
		ideal.Invariants[i] = slices.Clip(ideal.Invariants[i])
	}
	return ideal
}

// Narrow computes the ranges again, given new ones of some loops' phis. None of those grows.
func (d *Ideal) Narrow(phis map[cfg.Value]interval.Interval) {
	for _, loop := range d.F.Loops {
		for _, phi := range d.F.Phis(loop.Head) {
			if r, ok := phis[phi]; ok {
				d.givens.Values[phi] = r.Meet(d.Ranges.Of(phi))
			} else if d.Ranges != nil {
				d.givens.Values[phi] = d.Ranges.Of(phi)
			}
		}
	}
	d.Ranges = ranges.Analyze(d.F, d.givens)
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

// modestBits is the size of the constants that are taken for the program's own, not for the end of a type.
const modestBits = 29

func isRemote(c domains.Constraint) bool {
	return c.Op == domains.LE && c.Const.Sign() > 0 && c.Const.BitLen() > modestBits
}

func withoutEnds(p block.Predicate) block.Predicate {
	kept := block.Predicate{Facts: slices.DeleteFunc(slices.Clone(p.Facts), isRemote)}
	for _, c := range p.Cases {
		kept.Cases = append(kept.Cases, slices.DeleteFunc(slices.Clone(c), isRemote))
	}
	return kept
}
