package pdr_test

import (
	"slices"
	"testing"

	"github.com/pincer/pincer/internal/cfg"
	"github.com/pincer/pincer/internal/cfg/cfgtest"
	"github.com/pincer/pincer/internal/domains"
	"github.com/pincer/pincer/internal/prove/pdr"
	"github.com/pincer/pincer/internal/solver/budget"
	"github.com/pincer/pincer/internal/transformers/block"
	"github.com/pincer/pincer/internal/transformers/ranges"
)

// Each random function is run on all of its inputs. No run may fail a proved check, or leave its invariants.
func TestNoRunContradictsAProof(t *testing.T) {
	lemmas := 0
	for seed := range uint64(1500) {
		program, _ := cfgtest.Program(seed)
		f := program.Functions[0]
		e := block.NewEncoder(f, ranges.Analyze(f, ranges.Givens{}))
		for i := range f.Instrs {
			check := cfg.Value(i)
			if f.At(check).Site == nil || len(f.Loops) == 0 || e.Ranges.Proves(check) {
				continue
			}
			invariants, outcome := pdr.Prove(budget.Steps(100_000), e, check, 100)
			if lemmas += len(slices.Concat(invariants...)); outcome == pdr.Proved && !survives(f, check, invariants) {
				t.Fatalf("seed %d: a run contradicts the proof of v%d by %v\n%s", seed, check, invariants, f)
			}
		}
	}
	if lemmas < 30 {
		t.Errorf("the proofs needed only %d lemmas", lemmas)
	}
}

func survives(f *cfg.Function, check cfg.Value, invariants [][]block.Relation) bool {
	ok := true
	for args := range cfgtest.Arguments(f) {
		m := cfg.Interpreter{Steps: 2000, Fail: func(site *cfg.Site) { ok = ok && site != f.At(check).Site }}
		m.Visit = func(in *cfg.Function, b *cfg.Block, values []cfg.Datum) bool {
			if in == f && b.IsHead() {
				ok = ok && !slices.ContainsFunc(invariants[b.Loop.Index], func(r block.Relation) bool { return breaks(r, values) })
			}
			return ok
		}
		m.Run(f, args)
	}
	return ok
}

func breaks(r block.Relation, values []cfg.Datum) bool {
	var point domains.Point
	for _, d := range r.Dims {
		if !values[d.Value].Known {
			return false
		}
		point = append(point, values[d.Value].N.Rat())
	}
	all := func(cs []domains.Constraint) bool {
		return !slices.ContainsFunc(cs, func(c domains.Constraint) bool { return !c.Holds(point) })
	}
	return !all(r.Facts) || len(r.Cases) > 0 && !slices.ContainsFunc(r.Cases, all)
}
