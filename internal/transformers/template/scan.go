package template

import (
	"slices"

	"github.com/pincer/pincer/internal/cfg"
	"github.com/pincer/pincer/internal/domains"
	"github.com/pincer/pincer/internal/transformers/block"
	"github.com/pincer/pincer/internal/tuning"
)

// overParams returns a shaper that traces values back to the parameters.
func overParams(e *block.Encoder) *shaper {
	return newShaper(e.F, e.Ranges, cfg.Point{Block: e.F.Blocks[0], Next: e.F.Param(len(e.F.Params))})
}

// scanStart divides the calls of a scanner, a short function that moves a position which it is passed
// up to a limit, by whether that starts within the limit. Only then does it end there, and so no convex
// summary can say that it does.
func scanStart(e *block.Encoder) dividers {
	f := e.F
	if len(f.Loops) == 0 || len(f.Instrs) >= tuning.ScannerSize || f.Exit == nil || len(f.Exit.Results) == 0 {
		return nil
	}
	loop, outer := f.Loops[0].Outermost(), overParams(e)
	if loop.Head.End != cfg.Branch {
		return nil
	}
	inner := newShaper(f, e.Ranges, f.AfterPhis(loop.Head))
	for _, test := range inner.atoms(nil, loop.Head.Cond) {
		if op := f.At(test).Op; op != cfg.OpLt && op != cfg.OpLe {
			continue
		}
		gap, ok := exactly(inner.difference(test))
		if !ok || len(gap.form) != 2 {
			continue
		}
		var moves bool
		first := []shape{{}}
		for _, t := range gap.form {
			v := cfg.Value(t.Dim)
			if in := f.At(v); in.Op == cfg.OpPhi && in.Block == loop.Head {
				v, moves = in.Args[0], true
			}
			first = sum(first, scale(outer.of(v), t.Coef))
		}
		isLoose := func(t domains.Term) bool { return f.At(cfg.Value(t.Dim)).Op != cfg.OpParam }
		if x, ok := exactly(first); ok && moves && len(x.form) == 2 && !slices.ContainsFunc(x.form, isLoose) {
			return dividers{}.add(x.form, x.offset.Lo.Neg())
		}
	}
	return nil
}
