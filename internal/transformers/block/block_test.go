package block_test

import (
	"testing"

	"github.com/pincer/pincer/internal/cfg"
	"github.com/pincer/pincer/internal/cfg/cfgtest"
	"github.com/pincer/pincer/internal/domains"
	"github.com/pincer/pincer/internal/solver/budget"
	"github.com/pincer/pincer/internal/solver/num"
	"github.com/pincer/pincer/internal/solver/smt"
	"github.com/pincer/pincer/internal/transformers/block"
	"github.com/pincer/pincer/internal/transformers/ranges"
)

const steps = 1_000_000

// Every run must be a model of every slice in every encoding. Where there are no
// loops and the encoding is exact, no other result may be.
func TestFormulasAgreeWithRuns(t *testing.T) {
	exactRuns := 0
	for seed := range uint64(600) {
		program, _ := cfgtest.Program(seed)
		f := program.Functions[0]
		if f.Exit == nil {
			continue
		}
		known := ranges.Analyze(f, ranges.Givens{})
		if seed%5 == 0 {
			known = ranges.Trivial(f)
		}
		for _, limit := range []int{3, block.Everything} {
			for _, encoding := range []block.Encoding{block.Linear, block.Nonlinear, block.Bits} {
				exactRuns += compare(t, seed, block.NewEncoder(f, known), limit, encoding)
			}
		}
	}
	if exactRuns < 1000 {
		t.Errorf("only %d runs tested exactness", exactRuns)
	}
}

func compare(t *testing.T, seed uint64, e *block.Encoder, limit int, encoding block.Encoding) (exactRuns int) {
	f, n := e.F, seed
	values, exit := []cfg.Value{f.Param(0), f.Param(1), f.Exit.Results[0]}, f.Exit.Finish()
	formula := e.Slice(block.Query{Points: []cfg.Point{exit}, Values: values, Limit: limit, Flags: seed%3 == 0}).Encode(encoding)
	for args := range cfgtest.Arguments(f) {
		if n++; n%13 != 0 {
			continue
		}
		results, outcome := (&cfg.Interpreter{Steps: 500}).Run(f, args)
		if outcome != cfg.Returned || !results[0].Known {
			continue
		}
		is := func(dim int, n num.Int) domains.Constraint { return domains.Equal(domains.Var(dim), n) }
		run := formula.Store.And(formula.Reach(exit), formula.All([]domains.Constraint{is(0, args[0].N), is(1, args[1].N)}, block.Dims(values)))
		result := formula.Constraint(is(2, results[0].N), block.Dims(values))
		if formula.Check(budget.Steps(steps), run, result) == smt.Unsat {
			t.Fatalf("seed %d, limit %d, encoding %d: the run from %v to %v is excluded\n%s", seed, limit, encoding, args, results, f)
		}
		if s, width := formula.Store, 1+int(n%5); encoding == block.Nonlinear {
			gap := s.Sub(formula.Residue(block.Dim{Value: values[2]}, width), formula.Number(values[2]))
			if formula.Check(budget.Steps(steps), run, s.Ne(s.Mod(gap, s.Int64(1<<width)), s.Int64(0))) == smt.Sat {
				t.Fatalf("seed %d: the residue of the result at width %d is not congruent to it, from %v\n%s", seed, width, args, f)
			}
		}
		if limit == block.Everything && len(f.Loops) == 0 && !formula.Bounded.Bits && !formula.Bounded.Products && (encoding == block.Bits || seed%2 == 0) {
			if exactRuns++; formula.Check(budget.Steps(steps), run, formula.Store.Not(result)) == smt.Sat {
				t.Fatalf("seed %d, encoding %d: the run from %v has a result other than %v\n%s", seed, encoding, args, results, f)
			}
		}
	}
	return exactRuns
}
