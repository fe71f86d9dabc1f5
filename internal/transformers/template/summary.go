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
	// Slice holds all that it depends on.
	Slice []cfg.Value
}

// ForSummary returns the template of a function's exit. Its dimensions are the results, some parameters, and products of those.
// It returns nil if the strategy's level has nothing to add to the first.
func (s Strategy) ForSummary(e *block.Encoder, results []Result, recursive bool) *Template {
	f := e.F
	var values []cfg.Value
	for _, r := range results {
		values = append(values, r.Value)
	}
	t := newTemplate(values)
	shapes := overParams(e)
	t.grid.Congruences, t.horizon = recursive && s.Level == Basic, num.I(tuning.SummaryHorizon)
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
	if s.Level >= Polynomial && !t.addRecurrences(e, results, s.Level) {
		return nil
	} else if s.Level == Modular {
		return t
	}
	t.splitBy(shapes.cases(flags, recursive))
	for i := t.changing; i < len(t.Dims) && t.cells != nil && !recursive; i++ {
		t.bound(domains.Var(i), false) // what each case of a flag says about the parameters
	}
	if t.cells == nil {
		t.splitBy(scanStart(e))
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

// addRecurrences prepares for the closed form of a recursion on a few numbers, and reports whether it may have one.
func (t *Template) addRecurrences(e *block.Encoder, results []Result, level Level) bool {
	var all []cfg.Value
	for _, r := range results {
		all = append(all, r.Slice...)
	}
	if len(t.Dims)-t.changing > tuning.FewPhis || slices.ContainsFunc(all, func(v cfg.Value) bool { return e.F.At(v).Approximates() }) {
		return false
	}
	// Adding a variable again and again multiplies it.
	accumulates := slices.ContainsFunc(all, func(v cfg.Value) bool {
		in := e.F.At(v)
		return (in.Op == cfg.OpAdd || in.Op == cfg.OpSub) && !e.Ranges.Of(in.Args[0]).IsPoint() && !e.Ranges.Of(in.Args[1]).IsPoint()
	})
	if accumulates {
		t.addPowers(t.changing)
	}
	if level == Modular {
		t.Width, t.rows = wrappingWidth(e, all), nil
		return t.Width > 0
	}
	return accumulates
}

// OverParams guesses what forms over the arguments of a call are over the caller's parameters, but for constants.
func OverParams(e *block.Encoder, forms []domains.Form, args []cfg.Value) (over []domains.Form) {
	s := overParams(e)
	for _, form := range forms {
		total := []shape{{}}
		for _, t := range form {
			total = sum(total, scale(s.of(args[t.Dim]), t.Coef))
		}
		if len(total) == 1 && total[0].offset.FewerThan(tuning.BoundedOffset) {
			over = append(over, total[0].form.Rename(func(v int) int { return int(e.F.At(cfg.Value(v)).Index) }))
		}
	}
	return over
}
