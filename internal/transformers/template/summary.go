package template

import (
	"slices"

	"github.com/pincer/pincer/internal/cfg"
	"github.com/pincer/pincer/internal/domains"
	"github.com/pincer/pincer/internal/solver/num"
	"github.com/pincer/pincer/internal/transformers/block"
	"github.com/pincer/pincer/internal/tuning"
)

// A Result is a value that a function returns, with the parameters that it depends on.
type Result struct {
	Value  cfg.Value
	Params []cfg.Value
}

// ForSummary returns the template of a function's exit. Its dimensions are the results, and then some parameters.
func (s Strategy) ForSummary(e *block.Encoder, results []Result, recursive bool) *Template {
	f := e.F
	var values []cfg.Value
	for _, r := range results {
		values = append(values, r.Value)
	}
	t := newTemplate(values)
	shapes := newShaper(f, e.Ranges, cfg.Point{Block: f.Blocks[0], Next: f.Param(len(f.Params))})
	t.grid.Congruences, t.horizon = recursive, num.I(tuning.SummaryHorizon)
	var flags dividers
	for i, r := range results {
		self := domains.Var(int(r.Value))
		if f.At(r.Value).Type.IsBool() {
			flags = flags.add(self, num.Int{})
			for _, p := range r.Params {
				t.dim(block.Dim{Value: p})
			}
			continue
		}
		t.bound(domains.Var(i), true, num.I(-1), num.Int{}, num.I(1))
		if s.Domain == Interval {
			continue
		}
		for _, other := range slices.Concat(r.Params, values[:i]) {
			if !f.At(other).Type.IsBool() {
				t.boundValues(self.Sub(domains.Var(int(other))), true, num.Int{})
			}
		}
		for _, x := range shapes.of(r.Value) {
			if x.offset.FewerThan(tuning.BoundedOffset) && s.Domain != Zone && s.Domain != Octagon {
				t.boundValues(self.Sub(x.form), true, x.offset.Lo, x.offset.Hi)
			}
		}
	}
	if s.Domain != Auto {
		return t
	}
	t.splitBy(shapes.cases(flags, recursive))
	for i := t.changing; i < len(t.Dims) && t.cells != nil && !recursive; i++ {
		t.bound(domains.Var(i), false) // what each case of a flag says about the parameters
	}
	return t
}

// cases returns what a summary has cases for: a result that is a flag, or
// else the tests of the parameters that end a recursion.
func (s *shaper) cases(flags dividers, recursive bool) dividers {
	if len(flags) > 0 {
		return flags[len(flags)-1:]
	}
	var list dividers
	for _, b := range s.f.Blocks {
		if recursive && b.End == cfg.Branch {
			list = s.condition(list, b.Cond)
		}
	}
	return list[:min(len(list), 2)]
}
