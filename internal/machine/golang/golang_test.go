package golang

import (
	"go/format"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/pincer/pincer/internal/cfg"
	"github.com/pincer/pincer/internal/checkkind"
	"github.com/pincer/pincer/internal/frontend/golang/loader"
	"github.com/pincer/pincer/internal/refute/search"
	"github.com/pincer/pincer/internal/tuning"
)

// find returns the finding for the indexes on the last line of a package, if there is one.
func find(t *testing.T, source string, options Options, guesses ...search.Guess) (search.Finding, bool) {
	dir := t.TempDir()
	for name, text := range map[string]string{"go.mod": "module p\n\ngo 1.24\n", "p.go": "package p\n" + source} {
		if err := os.WriteFile(filepath.Join(dir, name), []byte(text), 0o666); err != nil {
			t.Fatal(err)
		}
	}
	packages, err := loader.Packages(t.Context(), loader.Config{Dir: dir}, ".")
	if err != nil {
		t.Fatal(err)
	}
	checked, errs := packages[0].Check()
	if errs != nil {
		t.Fatal(errs)
	}
	task := search.Task{Guesses: guesses, Target: func(kind checkkind.Kind, at cfg.Pos) (int, bool) {
		return 0, kind == checkkind.Index && int(at.Line) == 2+strings.Count(source, "\n")
	}}
	options.Library, options.Package, options.ReproduceDir = NewLibrary(loader.Config{Dir: dir}), packages[0], "it's here"
	found, _ := search.Find(t.Context(), New(t.Context(), checked, task, options), 1, tuning.Hunt{Steps: 1_000_000, Patience: 500_000, RunSteps: 50_000, Tries: 8})
	if len(found) == 0 {
		return search.Finding{}, false
	}
	return found[0], true
}

func TestCallsAreWrittenAsGo(t *testing.T) {
	for source, want := range map[string]string{
		"type Kind uint8\nconst (Plain Kind = iota; Odd)\nfunc F(k Kind) { _ = []int{1}[k] }":                                           "F(Odd)",
		"func F(x any) { if s, ok := x.([]string); ok && len(s) == 1 { _ = s[0][0] } }":                                                 `F([]string{""})`,
		"func F(x [3]byte, done func(int)) { done(1); if x[1] == 7 { _ = x[x[1]] } }":                                                   "F([3]byte{0, 7}, func(int) { return })",
		"func F(x []float32) { for _, f := range x { if f != f { _ = x[1] } } }":                                                        "F([]float32{float32(math.NaN())})",
		"type Limits struct{ Most int; Name string }\nfunc F(l *Limits) { if l.Most == 40 { _ = l.Name[0] } }":                          "l := Limits{Most: 40}; F(&l)",
		"func F[S ~[]E, E any](s S) { if len(s) == 1 { _ = s[1] } }":                                                                    "F[[]int, int]([]int{0})",
		"type p struct{ s string }\nfunc New(s string) (p, error) { return p{s}, nil }\nfunc (x p) M() { if x.s != `` { _ = x.s[1] } }": `p2, _ := New("a"); p2.M()`,
		"func F(r interface{ ReadByte() (byte, error) }) { if b, _ := r.ReadByte(); b == '%' { _ = []int{}[b] } }":                      `F(strings.NewReader("%"))`,
	} {
		found, ok := find(t, source, Options{})
		if !ok || found.Call != want {
			t.Errorf("%s\nfails in %q, not %q", source, found.Call, want)
			continue
		}
		if formatted, err := format.Source([]byte(found.Files[0].Text)); err != nil || string(formatted) != found.Files[0].Text {
			t.Errorf("the test is not as gofmt has it: %v\n%s", err, found.Files[0].Text)
		}
		if want := `go test -vet=off 'it'\''s here/` + found.Files[0].Name + "'"; found.Command != want {
			t.Errorf("the command is %s, not %s", found.Command, want)
		}
	}
}

func TestGuessesAreTried(t *testing.T) {
	const source = "func F(n uint32, s string) { if n*n*n == 1234567*1234567*1234567%(1<<32) && len(s) == 2000 { _ = s[n] } }"
	if found, ok := find(t, source, Options{}); ok {
		t.Fatalf("%s needs no guess", found.Call)
	}
	found, _ := find(t, source, Options{}, search.Guess{Entry: "F", Numbers: map[string]int64{"n": 1234567, "len(s)": 2000}})
	if !strings.HasPrefix(found.Call, `F(1234567, "aaa`) {
		t.Errorf("found %q", found.Call)
	}
}

func TestRunsStartOnlyAtTheEntry(t *testing.T) {
	const source = "func main() { At(`ab`) }\nfunc start() { At(`a`) }\nfunc At(s string) { _ = s[1] }"
	if found, ok := find(t, source, Options{Entry: "main"}); ok {
		t.Errorf("found %s", found.Call)
	}
	if found, _ := find(t, strings.ReplaceAll(source, "start", "Start"), Options{Entry: "p.Start"}); found.Call != "Start()" || found.Cause != search.Always {
		t.Errorf("found %q, %v", found.Call, found.Cause)
	}
}
