package llvm_test

import (
	"flag"
	"fmt"
	"strconv"
	"testing"

	"github.com/pincer/pincer/internal/frontend/llvm"
	"github.com/pincer/pincer/internal/testenv"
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

// replayBoth replays a run on the module as a library and as a whole program. It reports whether
// the graph knew enough of the values for that to mean anything.
func replayBoth(t *testing.T, text string, events []event) (telling bool) {
	telling = true
	for _, entry := range []string{"", "main"} {
		r := &replay{T: t, events: events}
		r.run(lower(t, text, llvm.Options{Entry: entry}))
		t.Logf("entry %q: the graph knew %d values and not %d", entry, r.known, r.unknown)
		telling = telling && (len(events) <= 1000 || r.known >= r.unknown/4)
	}
	return telling
}

func TestAliasingAgainstNativeRuns(t *testing.T) {
	eachBuild(t, func(w workshop, seed int, level string) {
		text, events := w.trace(generateProgram(uint64(seed)), generatedOutside, level, "-fno-strict-aliasing")
		if !replayBoth(w.T, text, events) {
			w.Error("the graph knows too little")
		}
	})
}

func (w workshop) csmith(seed int) string {
	return w.run(testenv.Tool(w, "csmith"), "--seed", strconv.Itoa(seed), "--max-funcs", "3", "--max-block-depth", "3", "--no-argc")
}

func TestCsmithAgainstNativeRuns(t *testing.T) {
	builds, blind := 0, 0
	eachBuild(t, func(w workshop, seed int, level string) {
		text, events := w.trace(w.csmith(seed), "", level, "-g", "-I/usr/include/csmith")
		if builds++; !replayBoth(w.T, text, events) {
			blind++
		}
		w.auditBoth(text, events, uint64(seed))
	})
	// A few programs read little but volatile variables. None of the default ones does.
	if t.Logf("the graph knew too little in %d of %d builds", blind, builds); blind*50 > builds {
		t.Error("the graph knows too little for the comparison to mean anything")
	}
}
