package ara

import (
	"flag"
	"testing"

	"github.com/pincer/pincer/internal/cfg"
	"github.com/pincer/pincer/internal/cfg/cfgtest"
	"github.com/pincer/pincer/internal/domains"
	"github.com/pincer/pincer/internal/domains/domaintest"
	"github.com/pincer/pincer/internal/prove/facts"
	"github.com/pincer/pincer/internal/solver/budget"
	"github.com/pincer/pincer/internal/solver/num"
	"github.com/pincer/pincer/internal/transformers/alpha"
	"github.com/pincer/pincer/internal/transformers/block"
	"github.com/pincer/pincer/internal/transformers/ranges"
)

var seeds = flag.Uint64("seeds", 120, "the number of random programs")

func encoder(f *cfg.Function) *block.Encoder {
	return block.NewEncoder(f, ranges.Analyze(f, ranges.Givens{}))
}

// Each routine of a random program is run on all inputs, which may break neither the relations
// at its nodes nor its summary. Callers use the summaries of their callees.
func TestNoRunBreaksARelation(t *testing.T) {
	relations := 0
	for seed := range *seeds {
		_, routines := cfgtest.Program(seed)
		summaries := map[*cfg.Function]*block.Summary{}
		for _, r := range routines {
			e := encoder(r.Function).Calling(func(callee *cfg.Function) *block.Summary { return summaries[callee] })
			a := New(budget.Steps([]int64{budget.Unlimited, 30_000, 3000}[seed%3]), e, nil, alpha.Options{Method: alpha.Method(seed % 4)})
			a = a.Solve(nil, e)
			summary := a.Summary()
			summaries[r.Function] = &summary
			claims := map[int][]facts.Description{}
			for _, b := range r.Function.Blocks {
				if b.LoopPos.IsValid() {
					claims[int(b.LoopPos.Line-1)] = append(claims[int(b.LoopPos.Line-1)], a.AtLoop(b))
					relations += len(a.AtLoop(b).Facts)
				}
			}
			for args := range cfgtest.Arguments(r.Function) {
				m := cfgtest.Machine{Steps: 100, Visit: func(in *cfgtest.Routine, node int, vars []int64) {
					if in == r && !anyHolds(claims[node], vars) {
						t.Fatalf("seed %d: %v breaks %+v at node %d of\n%s", seed, vars, claims[node], node, r.Function)
					}
				}}
				x, y := cfgtest.Small(args[0]), cfgtest.Small(args[1])
				if result, returned := m.Run(r, x, y); returned && !domaintest.Holds(summary.Facts, domains.Point{num.R(x), num.R(y), num.R(result)}) {
					t.Fatalf("seed %d: (%d, %d) gives %d, against %v of\n%s", seed, x, y, result, summary.Facts, r.Function)
				}
			}
		}
	}
	if relations < int(*seeds) {
		t.Errorf("only %d relations were found", relations)
	}
}

// anyHolds reports whether the description of some copy of a node holds, if there is a copy.
func anyHolds(claims []facts.Description, vars []int64) bool {
	for _, d := range claims {
		point := make(domains.Point, len(d.Names))
		for i, name := range d.Names {
			point[i] = num.R(vars[name.Text[1]-'0'])
		}
		if !d.Unreachable && domaintest.Holds(d.Facts, point) {
			return true
		}
	}
	return len(claims) == 0
}
