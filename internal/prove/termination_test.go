package prove_test

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/pincer/pincer/internal/cfg"
	"github.com/pincer/pincer/internal/cfg/cfgtest"
	"github.com/pincer/pincer/internal/checkkind"
	"github.com/pincer/pincer/internal/frontend/llvm"
	"github.com/pincer/pincer/internal/frontend/llvm/compile"
	"github.com/pincer/pincer/internal/memory"
	"github.com/pincer/pincer/internal/prove"
	"github.com/pincer/pincer/internal/prove/ranking"
	"github.com/pincer/pincer/internal/testenv"
)

// worstEnding returns the worst verdict on termination in a program.
func worstEnding(t testing.TB, program *cfg.Program, method ranking.Method) prove.Verdict {
	worst := prove.Proved
	for _, result := range prove.Analyze(t.Context(), program, prove.Options{Kinds: map[checkkind.Kind]bool{checkkind.Termination: true}, Ranking: method}) {
		if result.Skipped != "" {
			t.Fatalf("%s was skipped: %s\n%s", result.Function.Name, result.Skipped, result.Function)
		}
		for _, check := range result.Checks {
			if check.Verdict != prove.Proved && worst != prove.Violated {
				worst = check.Verdict
			}
		}
	}
	return worst
}

// behaviour runs a program on all of its inputs. It reports whether a run comes
// back to a state within one call, and whether all runs are seen to end.
func behaviour(program *cfg.Program, routines []*cfgtest.Routine) (repeats, ends bool) {
	ends = true
	for args := range cfgtest.Arguments(program.Entry) {
		// No run over so few bits is this long unless it repeats, but for counters that carry into each other.
		m := cfgtest.Machine{Steps: 3000}
		var mark string
		visits := 0
		m.Visit = func(r *cfgtest.Routine, node int, vars []int64) {
			if r != routines[len(routines)-1] || m.Steps > 2700 {
				return
			}
			// Each call has its own variables, so their address tells calls apart.
			state := fmt.Sprint(&vars[0], node, vars)
			if repeats = repeats || state == mark; repeats {
				m.Steps = 0
			} else if visits++; visits&(visits-1) == 0 {
				mark = state
			}
		}
		m.Run(routines[len(routines)-1], cfgtest.Small(args[0]), cfgtest.Small(args[1]))
		if ends = ends && !m.Undecided; repeats {
			break
		}
	}
	return repeats, ends
}

func TestTerminationAgainstAllRuns(t *testing.T) {
	var tally struct{ ending, proved, repeating, violated int }
	for seed := range *seeds / 2 {
		program, routines := cfgtest.Program(seed)
		if seed%4 < 2 {
			// With a check of overflow in it, a program is judged in its ideal form.
			for _, f := range program.Functions {
				for _, site := range f.Sites {
					site.Kind = checkkind.Overflow
				}
			}
		}
		verdict := worstEnding(t, program, ranking.Plain)
		repeats, ends := behaviour(program, routines)
		if verdict == prove.Proved && repeats || verdict == prove.Violated && ends {
			t.Fatalf("seed %d: the verdict %d is wrong\n%s", seed, verdict, program.Entry)
		}
		count := func(n *int, yes bool) {
			if yes {
				*n++
			}
		}
		count(&tally.ending, ends)
		count(&tally.proved, ends && verdict == prove.Proved)
		count(&tally.repeating, repeats)
		count(&tally.violated, repeats && verdict == prove.Violated)
	}
	t.Logf("%+v", tally)
	if tally.proved*10 < tally.ending*8 || tally.violated*10 < tally.repeating*7 {
		t.Errorf("too little was decided: %+v", tally)
	}
}

func lowerC(t testing.TB, file string) *cfg.Program {
	input, err := compile.Settings{}.Load(t.Context(), file)
	if err != nil {
		t.Fatal(err)
	}
	program, err := llvm.Lower(input.Programs()[0], llvm.Options{Entry: "main"})
	if err != nil {
		t.Fatal(err)
	}
	return memory.Lower(program, memory.Options{KeepLoops: true}).Program
}

func TestJointSearch(t *testing.T) {
	testenv.Tool(t, "clang-19", "clang")
	for _, c := range []struct {
		name, code string
		soft, hard prove.Verdict
	}{
		{"an invariant that the code does not mention", "if (y < 1 || z < 1) return 0; while (x > 0) { x -= y + 2*z; int d = in(); y += 2*d; z -= d; }", prove.Proved, prove.Proved},
		{"a quasi-ranking function", "while (x > 0) { x += y; y--; }", prove.Proved, prove.Unknown},
		{"no end", "while (x > 0) { x += y; y++; }", prove.Unknown, prove.Unknown},
	} {
		file := filepath.Join(t.TempDir(), "loop.c")
		if err := os.WriteFile(file, []byte("int in(void); int main(void) { int x = in(), y = in(), z = in(); "+c.code+" }"), 0o600); err != nil {
			t.Fatal(err)
		}
		program := lowerC(t, file)
		if soft, hard := worstEnding(t, program, ranking.Soft), worstEnding(t, program, ranking.Hard); soft != c.soft || hard != c.hard {
			t.Errorf("%s: the verdicts are %d with soft constraints and %d with hard ones, want %d and %d", c.name, soft, hard, c.soft, c.hard)
		}
	}
}

// BenchmarkTermination counts the programs that each method proves, among the C files
// below $PINCER_TERMINATION_SUITE. Those named "_false-termination" must not be proved.
func BenchmarkTermination(b *testing.B) {
	dir := os.Getenv("PINCER_TERMINATION_SUITE")
	if dir == "" {
		b.Skip("PINCER_TERMINATION_SUITE names no folder of C programs")
	}
	var files []string
	for _, pattern := range []string{"*.c", "*/*.c"} {
		found, _ := filepath.Glob(filepath.Join(dir, pattern))
		files = slices.Concat(files, found)
	}
	programs := make([]*cfg.Program, len(files))
	for i, file := range files {
		programs[i] = lowerC(b, file)
	}
	for method, name := range []string{ranking.Plain: "default", ranking.Phased: "phased", ranking.Soft: "soft", ranking.Hard: "hard"} {
		b.Run(name, func(b *testing.B) {
			proved := 0
			for b.Loop() {
				proved = 0
				for i, program := range programs {
					if worstEnding(b, program, ranking.Method(method)) != prove.Proved {
						continue
					} else if proved++; strings.Contains(files[i], "_false-termination") {
						b.Errorf("%s does not end, but was proved", files[i])
					}
				}
			}
			b.ReportMetric(float64(proved), "proved")
		})
	}
}
