package vm

import (
	"go/types"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/pincer/pincer/internal/cfg"
	"github.com/pincer/pincer/internal/checkkind"
	"github.com/pincer/pincer/internal/frontend/golang/loader"
	"github.com/pincer/pincer/internal/machine/golang/vm/testdata/semantics"
	"github.com/pincer/pincer/internal/refute/search"
)

// load returns a machine for the package in a folder.
func load(t testing.TB, dir string) *Machine {
	packages, err := loader.Packages(t.Context(), loader.Config{Dir: dir}, ".")
	if err != nil {
		t.Fatal(err)
	}
	build := func(p *loader.Package) *Code {
		source, errs := p.Check()
		if errs != nil {
			t.Fatal(errs)
		}
		return Build(source)
	}
	none := search.Task{Target: func(checkkind.Kind, cfg.Pos) (int, bool) { return 0, false }}
	return New(Config{Subject: build(packages[0]), Task: none, Import: func(path string) *Code { return build(packages[0].Dependency(path)) }})
}

// text calls a function that returns a string.
func (m *Machine) text(name string, args func() []Cell) (result string, stop Stop) {
	f := m.subject.Types().Scope().Lookup(name).(*types.Func)
	panicked, stop := m.Run(search.NewTrace(0, 1_000_000), func() {
		result = string(m.bytes(m.Call(m.Function(f, nil), m.TypeOf(f.Signature().Results()), args()...)[0]))
	})
	if panicked != nil {
		return "panic", ""
	}
	return result, stop
}

func natively(i, a, b int64, s string) (result string) {
	defer func() {
		if recover() != nil {
			result = "panic"
		}
	}()
	return semantics.Run(i, a, b, s)
}

func TestRunsAreThoseOfTheCompiler(t *testing.T) {
	m, random := load(t, "testdata/semantics"), rand.New(rand.NewPCG(1, 2))
	number := func() int64 {
		return [...]int64{random.Int64N(8), random.Int64N(8), random.Int64N(600) - 300, int64(random.Uint64()), -1 << 63, -1}[random.IntN(6)]
	}
	pieces := []string{"a", "b", " ", "ab", "0", "12", "é", "\xff", "語", "\n"}
	for i := range int64(len(semantics.Cases())) {
		returned := 0
		for range 300 {
			a, b, s := number(), number(), ""
			for range random.IntN(6) {
				s += pieces[random.IntN(len(pieces))]
			}
			m.Lavish = random.IntN(2) == 0
			got, stop := m.text("Run", func() []Cell { return []Cell{{N: i}, {N: a}, {N: b}, m.newString(s)} })
			if want := natively(i, a, b, s); got != want || stop != "" {
				t.Fatalf("case %d on %d, %d, %q gives\n%q, not\n%q; %s", i, a, b, s, got, want, stop)
			} else if got != "panic" {
				returned++
			}
		}
		if returned == 0 {
			t.Errorf("case %d always panics", i)
		}
	}
}

func module(t *testing.T, source string) *Machine {
	dir := t.TempDir()
	for name, text := range map[string]string{"go.mod": "module p\n\ngo 1.24\n", "p.go": "package p\n" + source} {
		if err := os.WriteFile(filepath.Join(dir, name), []byte(text), 0o666); err != nil {
			t.Fatal(err)
		}
	}
	return load(t, dir)
}

func TestRunsGiveUpRatherThanGuess(t *testing.T) {
	m := module(t, `import ("os"; "unsafe")
		func Channel() string { return <-make(chan string) }
		func Goroutine() string { go func() {}(); return "" }
		func System() string { name, _ := os.Hostname(); return name }
		func Endless() string { for {} }
		func Deep() string { return Deep() }
		func Huge() string { n := 1 << 40; return string(make([]byte, n)) }
		func Pun() string { x := 1; return *(*string)(unsafe.Pointer(&x)) }
		func Capacity() string { s := "a"; return string([]byte(s)[:2]) }
		func Overflow() string { f := 1e30; return string(rune(uint8(f))) }
		func pair(n int, s string) string { return s }
		func Order() string { p := new(int); return pair(*p, func() string { *p = 1; return "" }()) }
		var host string
		var fine = "fine"
		func init() { host, _ = os.Hostname(); _ = fine }
		func Spoiled() string { return host }
		func Fine() string { return fine }`)
	for name, want := range map[string]string{
		"Channel": "instruction", "Goroutine": "instruction", "System": "os.Hostname", "Endless": "steps", "Deep": "memory", "Huge": "memory",
		"Pun": "unsafe", "Capacity": "capacity", "Overflow": "conversion", "Order": "order", "Spoiled": "p.host",
	} {
		if result, stop := m.text(name, func() []Cell { return nil }); !strings.Contains(string(stop), want) {
			t.Errorf("%s gives %q, and stops at %q", name, result, stop)
		}
	}
	if result, stop := m.text("Fine", func() []Cell { return nil }); result != "fine" {
		t.Errorf("Fine gives %q, and stops at %q", result, stop)
	}
}

func TestVariablesAreInitializedInOrder(t *testing.T) {
	m := module(t, `var made, literal, again = letter(), []string{made}, func() string { return literal[0] + "b" }()
		func letter() string { return "a" }
		func Both() string { return literal[0] + again }`)
	if result, stop := m.text("Both", func() []Cell { return nil }); result != "aab" {
		t.Errorf("a run gives %q, and stops at %q", result, stop)
	}
}

func TestRunsLeaveNoTrace(t *testing.T) {
	m := module(t, `var log, seen, count = make([]byte, 1, 9), map[int]bool{0: true}, new(byte)
		func Next() string {
			*count++
			seen[len(seen)], log[0] = true, log[0]+'a'
			log = append(log, '0'+*count, '0'+byte(len(seen)))
			return string(log) + "."
		}`)
	for range 3 {
		if result, stop := m.text("Next", func() []Cell { return nil }); result != "a12." {
			t.Errorf("a run gives %q, and stops at %q", result, stop)
		}
	}
}

func BenchmarkRun(b *testing.B) {
	m := load(b, "testdata/semantics")
	for b.Loop() {
		for i := range int64(len(semantics.Cases())) {
			m.text("Run", func() []Cell { return []Cell{{N: i}, {N: 5}, {N: 3}, m.newString("ab 12 é")} })
		}
	}
}
