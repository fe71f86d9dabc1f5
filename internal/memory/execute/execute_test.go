package execute

import (
	"flag"
	"math/rand/v2"
	"testing"

	"github.com/pincer/pincer/internal/cfg"
	"github.com/pincer/pincer/internal/cfg/heap"
	"github.com/pincer/pincer/internal/memory/effects"
	"github.com/pincer/pincer/internal/memory/memorytest"
	"github.com/pincer/pincer/internal/memory/pointsto"
	"github.com/pincer/pincer/internal/solver/num"
	"github.com/pincer/pincer/internal/tuning"
)

var seeds = flag.Uint64("seeds", 400, "the number of random programs")

func prepare(p *cfg.Program) *Program {
	points := pointsto.Analyze(p, nil)
	return &Program{p, points, effects.Analyze(p, points, nil)}
}

// deny puts, before the checks that some runs have passed, further ones that deny what those runs
// have computed there. It returns those, and others that deny a number far from it.
func deny(p *cfg.Program, seed uint64) (wrong, likely []*cfg.Site) {
	subjects := map[*cfg.Site][]num.Int{}
	for run := range uint64(4) {
		for _, call := range memorytest.Run(p, seed+run<<32, func(*cfg.Function, cfg.Value, heap.Value) {}) {
			for _, e := range call.Events {
				if subjects[e.Site] = append(subjects[e.Site], e.Subject); !e.Holds {
					wrong = append(wrong, e.Site)
				}
			}
		}
	}
	for _, f := range p.Functions {
		checks, e := memorytest.Find(f, cfg.OpCheck), cfg.Edit(f)
		for _, v := range checks {
			in := *f.At(v)
			seen, subject := subjects[in.Site], in.Args[len(in.Args)-1]
			if len(seen) == 0 {
				continue
			}
			e.MoveTo(f.Before(v))
			denial := func(n num.Int) *cfg.Site {
				site := &cfg.Site{Kind: in.Site.Kind, Pos: in.Site.Pos}
				e.Check(site, e.Ne(subject, e.Const(cfg.Signed(70), n)), cfg.None)
				return site
			}
			wrong = append(wrong, denial(seen[0]), denial(seen[len(seen)/2]), denial(seen[len(seen)-1]))
			likely = append(likely, denial(seen[0].Add(num.I(12345))))
		}
		e.Finish()
	}
	return wrong, likely
}

func TestNoCheckHoldsThatARunFails(t *testing.T) {
	var tried, held int
	for seed := range *seeds {
		p, random := memorytest.Generate(seed), rand.New(rand.NewPCG(seed, 2))
		if p.Entry = p.Functions[0]; p.Typed {
			continue
		}
		wrong, likely := deny(p, seed)
		program := prepare(p)
		for _, allowance := range []int64{0, random.Int64N(300), 20_000} {
			m := program.newMachine(t.Context(), map[*cfg.Function]*plan{})
			m.Try, m.limit = tuning.Try{Allowance: allowance, Doubt: allowance, Paths: 1 + 3*random.IntN(2)}, 300_000
			if !m.start() {
				continue
			}
			for _, site := range wrong {
				if m.holds(site) {
					t.Fatalf("seed %d, with %+v: a check holds at line %d", seed, m.Try, site.Pos.Line)
				}
			}
			for _, site := range likely {
				if tried++; m.holds(site) {
					held++
				}
			}
		}
	}
	if t.Logf("%d of %d likely checks hold", held, tried); 4*held < tried || uint64(tried) < 10**seeds {
		t.Error("that is too few")
	}
}
