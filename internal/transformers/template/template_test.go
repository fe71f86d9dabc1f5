package template

import (
	"slices"
	"testing"

	"github.com/pincer/pincer/internal/cfg"
	"github.com/pincer/pincer/internal/cfg/cfgtest"
	"github.com/pincer/pincer/internal/domains"
	"github.com/pincer/pincer/internal/domains/domaintest"
	"github.com/pincer/pincer/internal/solver/budget"
	"github.com/pincer/pincer/internal/solver/num"
	"github.com/pincer/pincer/internal/transformers/block"
)

// Whatever is guessed, a proof needs that the dimensions exist at the head, and that each state lies in some cell.
func TestTemplatesOfRandomLoopsAreWellFormed(t *testing.T) {
	split := 0
	for seed := range uint64(300) {
		program, _ := cfgtest.Program(seed)
		f := program.Entry
		e, s := block.Analyze(f, nil, nil), Strategy{Level: Level(seed % 7), Limit: 100}
		for _, loop := range f.Loops {
			found := s.ForLoop(budget.Steps(100_000), e, loop, f.Phis(loop.Head))
			if found == nil {
				continue
			}
			if slices.ContainsFunc(block.ValuesOf(found.Dims), func(v cfg.Value) bool { return !f.Available(v, f.AfterPhis(loop.Head)) }) {
				t.Fatalf("seed %d: %v are not all available at b%d of\n%s", seed, found.Dims, loop.Head.Index, f)
			}
			for n := int64(0); n < 200 && found.cells != nil; n++ {
				point := make(domains.Point, len(found.Dims))
				for d := range point {
					point[d] = num.R(n*int64(2*d+7)%41 - 20)
				}
				if split++; !slices.ContainsFunc(found.cells, func(guard []domains.Constraint) bool { return domaintest.Holds(guard, point) }) {
					t.Fatalf("seed %d: %v lies in none of %v", seed, point, found.cells)
				}
			}
		}
	}
	if split == 0 {
		t.Error("no loop was split")
	}
}
