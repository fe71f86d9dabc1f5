package llvm_test

import (
	"flag"
	"fmt"
	"slices"
	"strconv"
	"testing"

	"github.com/pincer/pincer"
	"github.com/pincer/pincer/internal/cfg"
	"github.com/pincer/pincer/internal/frontend/llvm"
	"github.com/pincer/pincer/internal/solver/num"
	"github.com/pincer/pincer/internal/testenv"
	"github.com/pincer/pincer/report"
)

var (
	firstSeed = flag.Int("seed", 1, "the first seed of generated programs")
	seeds     = flag.Int("seeds", 2, "how many programs to generate for each test")
	keepIn    = flag.String("keep", "", "a directory in which to leave the last program")
)

// eachBuild runs test for each seed at two levels of optimization, taking turns among the compilers.
func eachBuild(t *testing.T, test func(w workshop, seed int, level string)) {
	for seed := *firstSeed; seed < *firstSeed+*seeds; seed++ {
		for _, level := range []string{"-O0", "-O2"} {
			t.Run(fmt.Sprint(seed, level), func(t *testing.T) {
				w := workshop{t, *keepIn, testenv.Tool(t, []string{"clang-14", "clang-19", "clang-22"}[seed%3], "clang")}
				if w.dir == "" {
					w.dir = t.TempDir()
				}
				test(w, seed, level)
			})
		}
	}
}

// replayBoth replays a run on the module as a library and as a whole program.
func replayBoth(t *testing.T, text string, events []event) {
	for _, entry := range []string{"", "main"} {
		r := &replay{T: t, events: events}
		r.run(lower(t, text, llvm.Options{Entry: entry}))
		t.Logf("entry %q: the graph knew %d values and not %d", entry, r.known, r.unknown)
		if len(events) > 1000 && r.known < r.unknown/4 {
			t.Error("the graph knows too little for the comparison to mean anything")
		}
	}
}

func TestAliasingAgainstNativeRuns(t *testing.T) {
	eachBuild(t, func(w workshop, seed int, level string) {
		text, events := w.trace(generateProgram(uint64(seed)), generatedOutside, level, "-fno-strict-aliasing")
		replayBoth(w.T, text, events)
	})
}

func (w workshop) csmith(seed int) string {
	return w.run(testenv.Tool(w, "csmith"), "--seed", strconv.Itoa(seed), "--max-funcs", "3", "--max-block-depth", "3", "--no-argc")
}

func TestCsmithAgainstNativeRuns(t *testing.T) {
	eachBuild(t, func(w workshop, seed int, level string) {
		text, events := w.trace(w.csmith(seed), "", level, "-g", "-I/usr/include/csmith")
		replayBoth(w.T, text, events)
		w.checkInvariants(text, events)
	})
}

type loopKey struct {
	function     string
	line, column int
}

// checkInvariants analyzes subject.ll, and holds each loop's facts against the states of a native run.
func (w workshop) checkInvariants(text string, events []event) {
	result, err := pincer.Analyze(w.Context(), []string{"subject.ll"}, pincer.Options{Dir: w.dir, Entry: "main", Jobs: 1})
	if err != nil {
		w.Fatal(err)
	}
	invariants := map[loopKey][]report.Invariant{}
	for _, f := range result.Functions {
		if f.Status == report.Skipped {
			w.Errorf("%s was skipped: %s", f.Name, f.Reason)
		}
		for _, inv := range f.Invariants {
			if key := (loopKey{f.Name, inv.Line, inv.Column}); inv.Kind == report.Loop {
				invariants[key] = append(invariants[key], inv)
			}
		}
	}
	bindings, compared := map[*cfg.Block][]cfg.Binding{}, 0
	r := &replay{T: w.T, events: events, atLoop: func(f *cfg.Function, head *cfg.Block, values []cfg.Datum) {
		if _, done := bindings[head]; !done {
			bindings[head] = cfg.NewNames(f).AtStart(head)
		}
		state := map[string]num.Int{}
		for _, binding := range bindings[head] {
			if values[binding.Value].Known {
				state[binding.Variable.Name] = binding.Variable.Type.Wrap(values[binding.Value].N)
			}
		}
		// The optimizer may have made several loops of one, and then any of them may be this one.
		copies := invariants[loopKey{f.Name, int(head.LoopPos.Line), int(head.LoopPos.Column)}]
		if len(copies) > 0 && !slices.ContainsFunc(copies, func(inv report.Invariant) bool { return allows(inv, state, &compared) }) {
			w.Errorf("%v: the native run reaches %v, against %+v", head.LoopPos, state, copies)
		}
	}}
	r.run(lower(w, text, llvm.Options{Entry: "main"}))
	w.Logf("%d facts compared", compared)
}

// allows reports whether no fact about the known variables is false.
func allows(inv report.Invariant, state map[string]num.Int, compared *int) bool {
	parse := func(text string) num.Int {
		n, _ := num.ParseInt(text)
		return n
	}
	refuted := func(fact report.Fact) bool {
		excess := parse(fact.Const).Neg()
		for name, coefficient := range fact.Terms {
			value, known := state[name]
			if !known {
				return false
			}
			excess = excess.Add(value.Mul(parse(coefficient)))
		}
		if *compared++; fact.Modulus != "" {
			excess = excess.Mod(parse(fact.Modulus))
		}
		return excess.Sign() > 0 || fact.Op == report.Equal && excess.Sign() < 0
	}
	holds := func(facts []report.Fact) bool { return !slices.ContainsFunc(facts, refuted) }
	return !inv.Unreachable && holds(inv.Facts) && !slices.ContainsFunc(inv.Disjunctions, func(d report.Disjunction) bool {
		return !slices.ContainsFunc(d.Cases, holds)
	})
}
