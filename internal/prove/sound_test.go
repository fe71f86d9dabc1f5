package prove_test

import (
	"flag"
	"slices"
	"testing"

	"github.com/pincer/pincer/internal/cfg"
	"github.com/pincer/pincer/internal/cfg/cfgtest"
	"github.com/pincer/pincer/internal/checkkind"
	"github.com/pincer/pincer/internal/domains"
	"github.com/pincer/pincer/internal/prove"
	"github.com/pincer/pincer/internal/solver/num"
	"github.com/pincer/pincer/internal/transformers/alpha"
	"github.com/pincer/pincer/internal/transformers/template"
)

var seeds = flag.Uint64("seeds", 150, "the number of random programs")

// Each random program is run on all of its inputs. No run may fail a proved
// check or break an invariant, whatever the domain and the method.
func TestNoRunContradictsTheResults(t *testing.T) {
	var tally struct{ safe, proved, facts int }
	for seed := range *seeds {
		program, routines := cfgtest.Program(seed)
		if seed%5 == 4 {
			program, routines = cfgtest.Entangled(seed)
		}
		options := prove.Options{Kinds: map[checkkind.Kind]bool{checkkind.Assert: true}}
		if seed%3 == 2 {
			options.Domain, options.Method = template.Domain(seed/3%7), alpha.Method(seed/3%4)
		}
		results := prove.Analyze(t.Context(), program, options)
		failed, undecided := map[*cfg.Site]bool{}, false
		for args := range cfgtest.Arguments(program.Entry) {
			m := cfgtest.Machine{Steps: 200, Visit: func(r *cfgtest.Routine, node int, vars []int64) {
				for _, inv := range results[slices.Index(routines, r)].Invariants {
					if inv.Place == prove.AtLoop && int(inv.Pos.Line) == node+1 {
						if tally.facts += len(inv.Facts); !holds(inv, vars) {
							t.Fatalf("seed %d: %v breaks the invariant %+v\n%s", seed, vars, inv, r.Function)
						}
					}
				}
			}}
			m.Run(routines[len(routines)-1], cfgtest.Small(args[0]), cfgtest.Small(args[1]))
			undecided = undecided || m.Undecided
			for _, site := range m.Failed {
				failed[site] = true
			}
		}
		for _, result := range results {
			if result.Skipped != "" {
				t.Fatalf("seed %d: %s was skipped: %s", seed, result.Function.Name, result.Skipped)
			}
			for _, check := range result.Checks {
				fails := failed[check.Site]
				if check.Verdict == prove.Proved && fails || check.Verdict == prove.Violated && !fails && !undecided {
					t.Fatalf("seed %d: the check on line %d has the wrong verdict %+v\n%s", seed, check.Site.Pos.Line, check, result.Function)
				}
				if !fails && !undecided {
					tally.safe++
					if check.Verdict == prove.Proved {
						tally.proved++
					}
				}
			}
		}
	}
	t.Logf("%+v", tally)
	if tally.proved*10 < tally.safe*9 || tally.facts == 0 {
		t.Errorf("too little was found: %+v", tally)
	}
}

func holds(inv prove.Invariant, vars []int64) bool {
	point := make(domains.Point, len(inv.Names))
	for i, name := range inv.Names {
		// Names are x3, or products such as x1*x3.
		point[i] = num.R(1)
		for at := 1; at < len(name.Text); at += 3 {
			point[i] = point[i].Mul(num.R(vars[name.Text[at]-'0']))
		}
	}
	all := func(cs []domains.Constraint) bool {
		return !slices.ContainsFunc(cs, func(c domains.Constraint) bool { return !c.Holds(point) })
	}
	return !inv.Unreachable && all(inv.Facts) && (len(inv.Cases) == 0 || slices.ContainsFunc(inv.Cases, all))
}
