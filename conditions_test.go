package pincer_test

import (
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/pincer/pincer"
	"github.com/pincer/pincer/internal/product/finding"
	"github.com/pincer/pincer/internal/testenv"
	"github.com/pincer/pincer/report"
)

var wantedCondition = regexp.MustCompile(`// (safe if|gap|no condition):? ?(.*)`)

// Each comment gives the very condition, or the gap, of a check on its line that is not proved.
func TestConditionsAndGaps(t *testing.T) {
	for _, name := range []string{"conditions.go", "conditions.c"} {
		t.Run(name, func(t *testing.T) {
			path, input := filepath.Join("testdata", "conditions", name), "./testdata/conditions/"+name
			if filepath.Ext(name) == ".c" {
				input = filepath.Join(t.TempDir(), "conditions.ll")
				out, err := exec.Command(testenv.Tool(t, "clang-19", "clang"), "-g", "-S", "-emit-llvm", path, "-o", input).CombinedOutput()
				if err != nil {
					t.Fatalf("%v: %s", err, out)
				}
			}
			source, err := os.ReadFile(path)
			if err != nil {
				t.Fatal(err)
			}
			r, err := pincer.Analyze(t.Context(), []string{input}, pincer.Options{})
			if err != nil {
				t.Fatal(err)
			}
			found := conditionsByLine(r)
			for i, line := range strings.Split(string(source), "\n") {
				if m := wantedCondition.FindStringSubmatch(line); m != nil && !slices.Contains(found[i+1], m[1]+m[2]) {
					t.Errorf("line %d: want %s %s, found %q", i+1, m[1], m[2], found[i+1])
				}
			}
		})
	}
}

func conditionsByLine(r *report.Report) map[int][]string {
	found := map[int][]string{}
	for _, f := range r.Functions {
		for _, c := range f.Checks {
			switch {
			case len(c.Requires) > 0:
				found[c.Line] = append(found[c.Line], "safe if"+finding.ConditionText(c.Requires))
			case c.Verdict != report.Proved:
				found[c.Line] = append(found[c.Line], "no condition")
			}
			if g := c.Gap; g != nil && g.At != nil {
				found[c.Line] = append(found[c.Line], "gaplost "+strings.Repeat("^", c.Line-g.At.Line))
			} else if g != nil {
				found[c.Line] = append(found[c.Line], "gap"+finding.GapText(g))
			}
		}
	}
	return found
}
