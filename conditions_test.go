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
	"github.com/pincer/pincer/internal/oracle/workdir"
	"github.com/pincer/pincer/internal/product/finding"
	"github.com/pincer/pincer/internal/testenv"
	"github.com/pincer/pincer/report"
)

var wantedCondition = regexp.MustCompile(`// (safe if|gap|no condition):? ?(.*)`)

// Each comment gives the very condition, or the gap, of a check on its line that is not proved.
func TestConditionsAndGaps(t *testing.T) {
	for _, name := range []string{"conditions.go", "conditions.c"} {
		t.Run(name, func(t *testing.T) {
			source, err := os.ReadFile(filepath.Join("testdata", "conditions", name))
			if err != nil {
				t.Fatal(err)
			}
			lines := strings.Split(string(source), "\n")
			r := analyzeLines(t, name, lines)
			found := conditionsByLine(r)
			for i, line := range lines {
				if m := wantedCondition.FindStringSubmatch(line); m != nil && !slices.Contains(found[i+1], m[1]+m[2]) {
					t.Errorf("line %d: want %s %s, found %q", i+1, m[1], m[2], found[i+1])
				}
			}
			testDeclaring(t, name, lines, r)
		})
	}
}

// testDeclaring puts the conditions above their functions, which must leave none to infer.
func testDeclaring(t *testing.T, name string, lines []string, r *report.Report) {
	for _, f := range r.Functions {
		for _, c := range f.Checks {
			for _, comment := range finding.CommentLines(c.Requires) {
				lines[f.Line-1] = comment + "\n" + lines[f.Line-1]
			}
		}
	}
	for i, f := range analyzeLines(t, name, lines).Functions {
		for j, c := range f.Checks {
			if was := r.Functions[i].Checks[j].Requires; finding.CommentLines(was) != nil && c.Verdict != report.Proved {
				t.Errorf("%s: a check is %s under the declared %s", f.Name, c.Verdict, finding.ConditionText(was))
			}
		}
	}
}

func analyzeLines(t *testing.T, name string, lines []string) *report.Report {
	t.Helper()
	dir := t.TempDir()
	if err := os.WriteFile(filepath.Join(dir, name), []byte(strings.Join(lines, "\n")), 0o666); err != nil {
		t.Fatal(err)
	}
	if filepath.Ext(name) == ".c" {
		clang := exec.Command(testenv.Tool(t, "clang-19", "clang"), "-g", "-S", "-emit-llvm", name, "-o", name+".ll")
		clang.Dir, name = dir, name+".ll"
		if out, err := clang.CombinedOutput(); err != nil {
			t.Fatalf("%v: %s", err, out)
		}
	}
	r, err := pincer.Analyze(t.Context(), []string{filepath.Join(dir, name)}, pincer.Options{Dir: dir})
	if err != nil || len(r.Errors) > 0 {
		t.Fatal(err, r)
	}
	return r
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

func TestConditionsReachOtherPackages(t *testing.T) {
	dir := workdir.Dir(t.TempDir())
	err := dir.Write(map[string]string{
		"go.mod": "module m\ngo 1.22\n",
		"list/list.go": `package list
type List struct{ Values []int }
func (l *List) At(i int) int { return l.Values[i] }
`,
		"user/user.go": `package user
import "m/list"
func Guarded(l *list.List) int { if len(l.Values) > 2 { return l.At(2) }; return 0 }
func Nth(l *list.List, n int) int { return l.At(n - 1) }
func Any(l *list.List, pick func() int) int { return Nth(l, pick()) }
`})
	if err != nil {
		t.Fatal(err)
	}

	r, err := pincer.Analyze(t.Context(), []string{"./..."}, pincer.Options{Dir: string(dir)})
	if err != nil {
		t.Fatal(err)
	}

	var got []string
	for _, call := range r.Functions[0].Checks[0].Calls {
		got = append(got, call.Caller+" calls "+call.Callee+": "+finding.ConditionText(call.Requires))
	}
	if want := []string{"Nth calls (*List).At: 1 <= n && n <= len(l.Values)", "Any calls Nth: "}; !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
}
