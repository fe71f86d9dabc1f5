package memory_test

import (
	"flag"
	"slices"
	"strings"
	"testing"

	"github.com/pincer/pincer/internal/cfg"
	"github.com/pincer/pincer/internal/cfg/heap"
	"github.com/pincer/pincer/internal/memory"
	"github.com/pincer/pincer/internal/memory/memorytest"
	"github.com/pincer/pincer/internal/memory/pointsto"
)

var (
	firstSeed = flag.Uint64("seed", 1, "the first random program")
	seeds     = flag.Uint64("seeds", 200, "the number of random programs")
)

func TestEveryRunIsARunOfTheIntegerForm(t *testing.T) {
	var events, exact, undecided int
	for seed := *firstSeed; seed < *firstSeed+*seeds; seed++ {
		p := memorytest.Generate(seed)
		lowered := lower(t, seed, p)
		for run := range uint64(3) {
			for _, call := range memorytest.Run(p, seed+run<<32, func(*cfg.Function, cfg.Value, heap.Value) {}) {
				verdict := memorytest.Follow(lowered.Of, call)
				if verdict.Missing {
					e := call.Events[verdict.Matched]
					t.Errorf("seed %d, of size %d: no run of %s(%v) has event %d, at line %d: %v, %v\n%s%s", seed, size(p),
						call.Function.Name, call.Argument, verdict.Matched, e.Site.Pos.Line, e.Holds, e.Subject, text(p), text(lowered.Program))
				}
				if events, exact = events+verdict.Matched, exact+verdict.Exact; verdict.Undecided {
					undecided++
				}
			}
		}
	}
	t.Logf("%d events, %d of them exact; %d calls undecided", events, exact, undecided)
	if uint64(events) < 100**seeds || 4*exact < 3*events {
		t.Errorf("the runs show too little")
	}
}

func TestPointsToCoversEveryAddress(t *testing.T) {
	pointers := uint64(0)
	for seed := *firstSeed; seed < *firstSeed+*seeds; seed++ {
		p := memorytest.Generate(seed)
		points, sets := pointsto.Analyze(p, nil), map[*cfg.Function][]pointsto.Set{}
		memorytest.Run(p, seed, func(f *cfg.Function, v cfg.Value, pointer heap.Value) {
			if sets[f] == nil {
				sets[f] = points.Original(f)
			}
			id := points.ID(pointer.Into.Object)
			offset, _ := pointer.N.Int64()
			at, listed := sets[f][v].Find(id)
			covered := listed && at.Contains(offset) || points.Reach(id) != 0 && sets[f][v].HasOutside()
			if pointers++; !covered {
				t.Fatalf("seed %d: %s: %s is %d bytes into object %d, but has %v\n%s", seed, f.Name, f.Describe(v), offset, id, sets[f][v], text(p))
			}
		})
	}
	if pointers < 50**seeds {
		t.Errorf("the runs had only %d pointers", pointers)
	}
}

// lower fails the test unless the result is in normal form and has no pointers.
func lower(t *testing.T, seed uint64, p *cfg.Program) *memory.Result {
	t.Helper()
	lowered := memory.Lower(p, memory.Options{})
	for _, f := range slices.Concat(p.Functions, lowered.Program.Functions) {
		if f.Skipped != "" {
			t.Fatalf("seed %d: %s: %s\n%s", seed, f.Name, f.Skipped, text(p))
		}
		if err := f.Verify(); err != nil {
			t.Fatalf("seed %d: %v\n%s%s", seed, err, text(p), text(lowered.Program))
		}
	}
	for _, f := range lowered.Program.Functions {
		if f.HasPointers() {
			t.Fatalf("pointers are left in %s", f)
		}
	}
	return lowered
}

func size(p *cfg.Program) (n int) {
	for _, f := range p.Functions {
		n += len(f.Instrs)
	}
	return n
}

// text prints a program only if it is the only one.
func text(p *cfg.Program) string {
	if *seeds > 1 {
		return ""
	}
	var out strings.Builder
	for _, f := range p.Functions {
		out.WriteString(f.String())
	}
	return out.String()
}
