package cli

import (
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/pincer/pincer/internal/solver/sexp"
)

// spellOptimum turns Z3's spelling of an optimum into that of the "; expect" comments.
func spellOptimum(value string) string {
	for _, rule := range [][2]string{
		{`\.0\b`, ""}, {`\(/ (\d+) (\d+)\)`, "$1/$2"}, {`\(\* \(- 1\) (\w+)\)`, "-$1"}, {`\(- (\S+)\)`, "-$1"},
		{`\(\+ (\S+) -epsilon\)`, "$1-e"}, {`\(\+ (\S+) epsilon\)`, "$1+e"},
	} {
		value = regexp.MustCompile(rule[0]).ReplaceAllString(value, rule[1])
	}
	return value
}

// answersOf returns the answers of a run, each sat followed by its optima.
func answersOf(t *testing.T, output string) string {
	replies, err := sexp.NewReader(strings.NewReader("(" + output + ")")).Read()
	if err != nil {
		t.Fatal(err)
	}
	var words []string
	for reply := range replies.All() {
		if items := reply.Items(); len(items) == 0 || !items[0].Is("objectives") {
			words = append(words, reply.String())
			continue
		}
		for _, objective := range reply.Items()[1:] {
			words = append(words, spellOptimum(objective.Items()[objective.Len()-1].String()))
		}
	}
	return strings.Join(words, " ")
}

func TestSolveExamples(t *testing.T) {
	engines := []string{"--engine=auto", "--engine=symba", "--engine=symba-blackbox", "--engine=linear", "--engine=refine"}
	for folder, flags := range map[string][]string{
		"linear":    engines,
		"bitvector": engines,
		"optimize":  append(engines, "--maxsmt=fu-malik", "--maxsmt=branch-and-bound", "--dont-care=off"),
		"nonlinear": {"--nonlinear=maxsmt", "--nonlinear=omt", "--nonlinear=cores", "--engine=refine"},
		"diamonds":  {"--engine=auto", "--engine=stalmarck"},
	} {
		paths, _ := filepath.Glob(filepath.Join("../../testdata/smt", folder, "*.smt2"))
		if len(paths) == 0 {
			t.Errorf("no examples in %s", folder)
		}
		for _, path := range paths {
			script, err := os.ReadFile(path)
			if err != nil {
				t.Fatal(err)
			}
			want := string(regexp.MustCompile(`; expect ([^\r\n]*)`).FindSubmatch(script)[1])
			for _, flag := range flags {
				var out strings.Builder
				code := Run([]string{"solve", "--steps=100000000", flag, path}, nil, &out, &out)
				if got := answersOf(t, out.String()); code != 0 || got != want {
					t.Errorf("%s %s: exit code %d with %q, want %q", flag, path, code, got, want)
				}
			}
		}
	}
}
