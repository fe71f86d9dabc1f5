package pincer_test

import (
	"flag"
	"fmt"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/pincer/pincer"
	"github.com/pincer/pincer/internal/testenv"
	"github.com/pincer/pincer/report"
)

var librarySeeds = flag.Uint64("library-seeds", 1, "the number of programs in each language for TestLibrariesAgainstNativeRuns")

// TestLibrariesAgainstNativeRuns runs random uses of containers and iterators natively. Each line on which
// a run fails must have a check that is not proved.
func TestLibrariesAgainstNativeRuns(t *testing.T) {
	for _, language := range []struct {
		extension string
		kind      report.Kind
		tools     []string
		flags     []string
	}{
		{"rs", report.Panic, []string{"rustc"}, []string{"--edition=2021"}},
		{"cc", report.Index, []string{"clang++-19", "clang++"}, []string{"-w", "-D_GLIBCXX_ASSERTIONS"}},
	} {
		for seed := range *librarySeeds {
			t.Run(fmt.Sprint(language.extension, seed), func(t *testing.T) {
				t.Parallel()
				dir, name := t.TempDir(), "uses."+language.extension
				lines, native := libraryUses(t, language.extension, seed)
				compiler := exec.Command(testenv.Tool(t, language.tools...), append(language.flags, "-o", "native", "native."+language.extension)...)
				compiler.Dir = dir
				writeFiles(t, dir, map[string]string{name: strings.Join(lines, "\n"), "native." + language.extension: native})
				if out, err := compiler.CombinedOutput(); err != nil {
					t.Fatalf("%v\n%s", err, out)
				}
				failed, err := exec.Command(filepath.Join(dir, "native")).Output()
				if err != nil {
					t.Fatal(err)
				}
				open, proved := map[int]bool{}, 0
				for _, f := range mustAnalyze(t.Context(), t, name, pincer.Options{Dir: dir, SkipSearch: true}).Functions {
					if f.Status == report.Skipped || f.File != name {
						t.Errorf("%s in %s is %s: %s", f.Name, f.File, f.Status, f.Reason)
					}
					for _, c := range f.Checks {
						if c.Kind == language.kind && c.Verdict == report.Proved {
							proved++
						}
						open[c.Line] = open[c.Line] || c.Kind == language.kind && c.Verdict != report.Proved
					}
				}
				failing := slices.Compact(slices.Sorted(strings.FieldsSeq(string(failed))))
				for _, number := range failing {
					if n, _ := strconv.Atoi(number); !open[n] {
						t.Errorf("a run fails on the last of these lines, which has no open check:\n%s", strings.Join(lines[max(0, n-10):n], "\n"))
					}
				}
				if t.Logf("%d lines fail, %d checks are proved", len(failing), proved); len(failing) == 0 || proved == 0 {
					t.Error("the program tests nothing")
				}
			})
		}
	}
}

// libraryUses returns the lines of some random functions, and a program that runs them and prints the line of each failure.
// A line of the statements' file that starts with a hole, such as #N, says how to fill that.
func libraryUses(t *testing.T, extension string, seed uint64) (lines []string, native string) {
	const functions, statements = 16, 7
	read := func(name string) string {
		text, err := os.ReadFile("testdata/libraries/" + name + "." + extension + ".txt")
		if err != nil {
			t.Fatal(err)
		}
		return strings.TrimSpace(string(text))
	}
	hole, choices := regexp.MustCompile(`#[A-Z]`), map[string][]string{}
	for line := range strings.SplitSeq(read("statements"), "\n") {
		if line[0] == '#' {
			choices[line[:2]] = append(choices[line[:2]], line[3:])
		} else {
			choices[""] = append(choices[""], line)
		}
	}
	random := rand.New(rand.NewPCG(seed, 0))
	var fill func(string) string
	fill = func(name string) string {
		return hole.ReplaceAllStringFunc(choices[name][random.IntN(len(choices[name]))], fill)
	}
	prelude, rest, _ := strings.Cut(read("frame"), "\n#HEAD ")
	head, main, _ := strings.Cut(rest, "\n#MAIN")
	lines, native = strings.Split(prelude, "\n"), prelude
	var names []string
	for f := range functions {
		names, lines = append(names, fmt.Sprint("f", f)), append(lines, strings.Replace(head, "#F", fmt.Sprint(f), 1))
		native += "\n" + lines[len(lines)-1]
		var blocks []int
		for range statements {
			statement := fill("")
			lines = append(lines, statement)
			if native += fmt.Sprintf("\nat(%d); %s", len(lines), statement); strings.Count(statement, "{") > strings.Count(statement, "}") {
				blocks = append(blocks, len(lines))
			}
		}
		for _, start := range slices.Backward(blocks) {
			lines, native = append(lines, "}"), native+fmt.Sprintf("\nat(%d); }", start)
		}
		lines, native = append(lines, "}"), native+"\n}"
	}
	return lines, native + strings.Replace(main, "#ALL", strings.Join(names, ", "), 1)
}
