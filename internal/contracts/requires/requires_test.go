package requires_test

import (
	"flag"
	"slices"
	"testing"

	"github.com/pincer/pincer/internal/cfg"
	"github.com/pincer/pincer/internal/cfg/cfgtest"
	"github.com/pincer/pincer/internal/contracts/requires"
	"github.com/pincer/pincer/internal/domains"
	"github.com/pincer/pincer/internal/fixpoint/loops"
	"github.com/pincer/pincer/internal/solver/budget"
	"github.com/pincer/pincer/internal/solver/num"
	"github.com/pincer/pincer/internal/transformers/block"
	"github.com/pincer/pincer/internal/transformers/template"
)

var seeds = flag.Uint64("seeds", 600, "the number of random programs")

func solve(b *budget.Budget, e *block.Encoder, q block.Query) [][]block.Relation {
	focus := loops.Focus{}
	for _, loop := range e.F.Loops {
		focus[loop.Outermost()] = e.Slice(q).Values
	}
	search := loops.Search{Strategy: template.Strategy{Factors: template.Factors(), Limit: q.Limit}}
	search.Names = func(*cfg.Block) []cfg.Binding { return nil }
	return search.Solve(b, e, focus)
}

// Each function of a random program is run on all of its arguments. No call that meets a condition may fail its check.
func TestConditionsSuffice(t *testing.T) {
	var tally struct{ conditions, needed int }
	for seed := range *seeds {
		_, routines := cfgtest.Program(seed)
		for _, r := range routines {
			for site, c := range conditionsOf(r.Function) {
				met, needed := false, false
				for args := range cfgtest.Arguments(r.Function) {
					m, x, y := cfgtest.Machine{Steps: 200}, cfgtest.Small(args[0]), cfgtest.Small(args[1])
					m.Run(r, x, y)
					holds := !slices.ContainsFunc(c.Facts, func(f domains.Constraint) bool { return !f.Holds(domains.Point{num.R(x), num.R(y)}) })
					fails := slices.Contains(m.Failed, site)
					if met, needed = met || holds, needed || fails; holds && fails {
						t.Fatalf("seed %d: (%d, %d) meets %v and fails the check on line %d\n%s", seed, x, y, c.Facts, site.Pos.Line, r.Function)
					}
				}
				if !met {
					t.Errorf("seed %d: no call meets %v\n%s", seed, c.Facts, r.Function)
				}
				if tally.conditions++; needed {
					tally.needed++
				}
			}
		}
	}
	t.Logf("%+v", tally)
	if tally.conditions*10 < int(*seeds) || tally.needed*10 < tally.conditions*7 {
		t.Errorf("too few conditions, or too many that no run needs: %+v", tally)
	}
}

// conditionsOf leaves out recursive functions, in whose runs a failure may belong to another call.
func conditionsOf(f *cfg.Function) map[*cfg.Site]requires.Condition {
	goals, found := map[*cfg.Site][]requires.Goal{}, map[*cfg.Site]requires.Condition{}
	for i, in := range f.Instrs {
		if in.Site != nil && !slices.Contains(f.Callees(), f) {
			goals[in.Site] = append(goals[in.Site], requires.Goal{At: cfg.Value(i)})
		}
	}
	s := requires.Seeker{Encoder: block.Analyze(f, nil, nil), Solve: solve}
	for site, copies := range goals {
		if c, miss := s.Find(budget.Steps(500_000), copies...); miss == nil && !c.IsTrue() {
			found[site] = c
		}
	}
	return found
}
