package post_test

import (
	"testing"

	"github.com/pincer/pincer/internal/cfg/cfgtest"
	"github.com/pincer/pincer/internal/domains"
	"github.com/pincer/pincer/internal/domains/domaintest"
	"github.com/pincer/pincer/internal/solver/budget"
	"github.com/pincer/pincer/internal/solver/num"
	"github.com/pincer/pincer/internal/transformers/alpha"
	"github.com/pincer/pincer/internal/transformers/block"
	"github.com/pincer/pincer/internal/transformers/post"
)

// Bounds on a routine's arguments and result hold in all its runs, by any method and wherever
// that is cut short. In linear code without loops or calls, the default's are attained.
func TestBoundsAgreeWithAllRuns(t *testing.T) {
	forms := []domains.Form{domaintest.Dense(0, 0, 1), domaintest.Dense(1, 0, -1), domaintest.Dense(-2, 4, 2)}
	exact := 0
	for seed := range uint64(400) {
		_, routines := cfgtest.Program(seed)
		r := routines[0]
		if r.Function.Exit == nil {
			continue
		}
		maxima := []num.Ext{num.NegInf(), num.NegInf(), num.NegInf()}
		for args := range cfgtest.Arguments(r.Function) {
			m, x, y := cfgtest.Machine{Steps: 100}, cfgtest.Small(args[0]), cfgtest.Small(args[1])
			result, returned := m.Run(r, x, y)
			for i := 0; returned && i < len(forms); i++ {
				maxima[i] = domains.MaxExt(maxima[i], forms[i].Eval(domains.Point{num.R(x), num.R(y), num.R(result)}).Ext())
			}
		}
		e, steps := block.Analyze(r.Function, nil, nil), []int64{1_000_000, 1_000_000, 300}[seed%3]
		if !e.Ranges.Reaches(e.F.Exit.Finish()) {
			continue
		}
		transformer := post.Transformer{Alpha: alpha.Options{Method: alpha.Method(seed % 7 % 4)}, Budget: budget.Steps(8 * steps), QuerySteps: steps, Limit: block.Everything}
		isExact := seed%2 == 0 && len(e.F.Loops) == 0 && transformer.Alpha.Method == alpha.Auto && steps > 300
		for i, bound := range transformer.Bound(e, e.F.Exit.Finish(), e.Ports(), forms) {
			if bound.Less(maxima[i]) || isExact && maxima[i].Less(bound) {
				t.Fatalf("seed %d: %v is bounded by %v, and reaches %v in\n%s", seed, forms[i], bound, maxima[i], e.F)
			} else if isExact {
				exact++
			}
		}
	}
	if exact < 15 {
		t.Errorf("only %d bounds had to be exact", exact)
	}
}
