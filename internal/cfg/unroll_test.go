package cfg_test

import (
	"slices"
	"testing"

	"github.com/pincer/pincer/internal/cfg"
	"github.com/pincer/pincer/internal/cfg/cfgtest"
)

func failedChecks(f *cfg.Function, args []cfg.Datum) (failed []*cfg.Site, outcome cfg.Outcome) {
	m := cfg.Interpreter{Steps: 1000, Fail: func(site *cfg.Site) { failed = append(failed, site) }}
	_, outcome = m.Run(f, args)
	return failed, outcome
}

// Each run of the unrolled code is the beginning of the original's, and all of it if no loop was cut.
func TestUnrolledRunsBeginTheOriginalOnes(t *testing.T) {
	whole, cut := 0, 0
	for seed := range uint64(150) {
		program, _ := cfgtest.Program(seed)
		f := program.Entry
		const size = 1000
		how := cfg.Unrolling{Rounds: int(seed % 5), Size: size, Proved: func(*cfg.Site) bool { return false }}
		unrolled, partial := cfg.Unroll(f, how, func(*cfg.Site) bool { return true })
		if unrolled == nil {
			continue
		}
		if err := unrolled.Verify(); err != nil || len(unrolled.Loops) > 0 || len(unrolled.Callees()) > 0 {
			t.Fatalf("seed %d: %v\n%s", seed, err, unrolled)
		}
		for args := range cfgtest.Arguments(f) {
			want, outcome := failedChecks(f, args)
			got, _ := failedChecks(unrolled, args)
			if outcome == cfg.Exhausted {
				continue
			}
			complete := !partial && len(f.Callees()) == 0 && len(f.Loops) == 0
			if len(got) > len(want) || !slices.Equal(got, want[:len(got)]) || complete && len(got) < len(want) {
				t.Fatalf("seed %d: on %v the copy fails %v, and the original %v\n%s\n%s", seed, args, got, want, f, unrolled)
			}
			if len(got) < len(want) {
				cut++
			} else if len(f.Loops) > 0 && len(want) > 1 {
				whole++
			}
		}
	}
	if whole <= cut || cut == 0 {
		t.Errorf("%d failing runs through loops were copied whole, and %d cut", whole, cut)
	}
}
