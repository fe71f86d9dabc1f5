package golang

import (
	"encoding/json"
	"flag"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/pincer/pincer/internal/cfg"
	"github.com/pincer/pincer/internal/frontend/golang/loader"
	"github.com/pincer/pincer/internal/memory"
	"github.com/pincer/pincer/internal/solver/num"
)

var seeds = flag.Uint64("seeds", 1, "the number of random programs to run natively")

const tracePackage = `package trace

import "os"
import "strconv"

var line []byte

func See(probe, value int) {
	line = append(strconv.AppendInt(append(strconv.AppendInt(line, int64(probe), 10), '='), int64(value), 10), ' ')
}

func End() {
	os.Stdout.Write(append(line, '\n'))
	line = line[:0]
}
`

func writeModule(t testing.TB, files map[string]string) string {
	t.Helper()
	dir := t.TempDir()
	files["go.mod"] = "module probe\n\ngo 1.24\n"
	for name, text := range files {
		name = filepath.Join(dir, name)
		if err := os.MkdirAll(filepath.Dir(name), 0o777); err != nil {
			t.Fatal(err)
		}
		if err := os.WriteFile(name, []byte(text), 0o666); err != nil {
			t.Fatal(err)
		}
	}
	return dir
}

func lowerPackage(t testing.TB, p *loader.Package, options Options) *Unit {
	t.Helper()
	source, errs := p.Check()
	if errs != nil {
		t.Fatalf("%s: %v", p.ID, errs)
	}
	unit, err := Lower(source, options)
	if err != nil {
		t.Fatal(err)
	}
	return unit
}

// A knowledge is what importers know of some packages.
type knowledge struct {
	Facts  Facts
	Memory map[string]*memory.Summary
}

func newKnowledge() *knowledge { return &knowledge{Facts{}, map[string]*memory.Summary{}} }

func (k *knowledge) lower(t testing.TB, p *loader.Package, only func(*Unit, *cfg.Function) bool) (*Unit, *memory.Result, *Integers) {
	t.Helper()
	unit := lowerPackage(t, p, Options{Facts: func(string) Facts { return k.Facts }})
	for _, f := range unit.Program.Functions {
		if err := f.Verify(); err != nil || f.Skipped != "" {
			t.Fatalf("%s: %v %s", f.Symbol, err, f.Skipped)
		}
	}
	options := memory.Options{Imported: func(f *cfg.Function) *memory.Summary { return k.Memory[f.Symbol] }}
	if only != nil {
		options.Only = func(f *cfg.Function) bool { return only(unit, f) }
	}
	lowered := memory.Lower(unit.Program, options)
	return unit, lowered, unit.Finish(lowered.Program, lowered.Of)
}

// learn adds what p exports, by way of JSON.
func (k *knowledge) learn(t *testing.T, p *loader.Package) {
	t.Helper()
	unit, lowered, integers := k.lower(t, p, func(u *Unit, f *cfg.Function) bool { return u.Summarized[f] })
	exported := newKnowledge()
	exported.Facts, _ = integers.Share(nil)
	for _, f := range unit.Exports {
		if exported.Memory[f.Symbol] = lowered.Effects(f); unit.Summarized[f] {
			exported.Memory[f.Symbol] = lowered.Summary(f)
		}
	}
	if stored, err := json.Marshal(exported); err != nil || json.Unmarshal(stored, k) != nil {
		t.Fatal("the facts cannot be stored")
	}
}

// lowerModule returns the functions of the package in dir, in integer form and by name. To it, trace.See has a summary and writes nothing.
func lowerModule(t *testing.T, dir string) map[string]*cfg.Function {
	t.Helper()
	packages, err := loader.Packages(t.Context(), loader.Config{Dir: dir}, ".")
	if err != nil {
		t.Fatal(err)
	}
	k := newKnowledge()
	k.Facts["probe/trace.See"], k.Memory["probe/trace.See"] = &Fact{Summarized: true}, &memory.Summary{}
	if imported := packages[0].Dependency("probe/library"); imported != nil {
		k.learn(t, imported)
	}
	_, _, unit := k.lower(t, packages[0], nil)
	functions := map[string]*cfg.Function{}
	for _, f := range unit.Program.Functions {
		if err := f.Verify(); err != nil || f.Skipped != "" {
			t.Fatalf("%s: %v %s", f.Name, err, f.Skipped)
		}
		if !f.Hidden {
			functions[f.Name] = f
		}
	}
	return functions
}

// runNatively returns the lines that a program prints, as words.
func runNatively(t *testing.T, dir string) (lines [][]string) {
	t.Helper()
	command := exec.CommandContext(t.Context(), "go", "run", "-gcflags=probe=-N -l", ".")
	command.Dir, command.Stderr = dir, os.Stderr
	out, err := command.Output()
	if err != nil {
		t.Fatal(err)
	}
	for line := range strings.Lines(string(out)) {
		lines = append(lines, strings.Fields(line))
	}
	return lines
}

// interpret returns what a run of f passes to trace.See, with ? for a value that it does not
// know, up to where its way depends on one. Nothing that is not modelled panics.
func interpret(f *cfg.Function, known ...num.Int) (seen []string, outcome cfg.Outcome) {
	args := make([]cfg.Datum, len(f.Params))
	for i, p := range f.Params {
		if i < len(known) {
			args[i] = cfg.Known(known[i])
		} else if p.Type.IsBool() {
			args[i] = cfg.Known(num.I(0)) // no pointer is nil
		}
	}
	var frame []cfg.Datum
	machine := cfg.Interpreter{
		Steps: 1 << 20,
		Choose: func(g *cfg.Function, v cfg.Value) cfg.Datum {
			if note := g.At(v).Note; strings.Contains(note, "called back") {
				return cfg.Known(num.I(0))
			} else if b := g.At(v).Block; b.Cond == v && b.Succs[1].End == cfg.Stop && len(b.Succs[1].Instrs) == 0 {
				return cfg.Known(num.I(1))
			}
			return cfg.Datum{}
		},
		Visit: func(g *cfg.Function, _ *cfg.Block, values []cfg.Datum) bool {
			if g == f {
				frame = values
			}
			return true
		},
		Passes: func(in *cfg.Instr) bool {
			if in.Op == cfg.OpCall && in.Callee.Symbol == "probe/trace.See" {
				value := "?"
				if datum := frame[in.Args[1]]; datum.Known {
					value = datum.N.String()
				}
				seen = append(seen, fmt.Sprint(frame[in.Args[0]].N, "=", value))
			}
			return true
		},
	}
	_, outcome = machine.Run(f, args)
	return seen, outcome
}

// compareRuns returns how many of the values that the graph saw were known, and fails if one is wrong.
func compareRuns(t *testing.T, name string, native, seen []string, outcome cfg.Outcome) (known int) {
	t.Helper()
	if len(seen) > len(native) || outcome != cfg.Blocked && len(seen) < len(native) {
		t.Errorf("%s ends with outcome %d after %v, but natively sees %v", name, outcome, seen, native)
		return 0
	}
	for i, word := range seen {
		if probe, unknown := strings.CutSuffix(word, "?"); !unknown && word == native[i] {
			known++
		} else if !unknown || !strings.HasPrefix(native[i], probe) {
			t.Errorf("%s sees %s, but natively %s", name, word, native[i])
			break
		}
	}
	return known
}

func TestMemoryAgainstNativeRuns(t *testing.T) {
	const subjects, runs = 40, 42
	for seed := range *seeds {
		program := generateProgram(seed, subjects, runs)
		dir := writeModule(t, map[string]string{"main.go": program, "trace/trace.go": tracePackage})
		functions, native := lowerModule(t, dir), runNatively(t, dir)
		known, all := 0, 0
		for i, line := range native {
			f, c := functions[fmt.Sprint("Subject", i/runs)], i%runs
			seen, outcome := interpret(f, num.I(int64(c)))
			known += compareRuns(t, fmt.Sprintf("seed %d: %s(%d)", seed, f.Name, c), line, seen, outcome)
			if all += len(line); t.Failed() {
				_, rest, _ := strings.Cut(program, fmt.Sprintf("func helper%d_0", i/runs))
				text, _, _ := strings.Cut(rest, fmt.Sprintf("func helper%d_0", i/runs+1))
				t.Fatal(text)
			}
		}
		if t.Logf("%d of %d values known", known, all); known < all/10 {
			t.Error("too few for the test to mean much")
		}
	}
}

const libraryPackage = `package library
type Counter struct{ N int }
func (c *Counter) Add(n int) { if n > 0 { c.N += n } }
func Double[E ~int8 | ~int16 | ~int32 | ~int64 | ~uint8 | ~uint16 | ~uint32 | ~uint64](x E) E { return x + x - 1 }
func Mix(x int, k uint8) int {
	if x < 0 || k == 3 { x, k = int(k), uint8(x) }
	return halve(x) + int("digits"[k%6]) + 100/(int(k)-9)
}
func halve(x int) int { return x >> 1 }
`

// operations returns a function that applies every operator to two arguments of one type,
// and ends at the first that panics.
func operations(name, typ string, all []string) string {
	expressions := []string{"x + y", "x - y", "x * y", "x & y", "x | y", "x ^ y", "x &^ y", "-x", "^x", "min(x, y, 5)", "max(x, y)",
		"truth(x < y)", "truth(x <= y)", "truth(x > y)", "truth(x >= y)", "truth(x == y)", "truth(x != y)",
		"x << uint8(y)", "x >> uint8(y)", "library.Double(x)", "library.Mix(int(x), uint8(y))", "counted(int(x))"}
	for _, to := range all {
		expressions = append(expressions, to+"(x)")
	}
	expressions = append(expressions, "x / y", "x % y", "x << y", "x >> y",
		`"abcdefgh"[x]`, `len("abcdefgh"[x:y])`, "cap(make([]int, x, 7)[1:x:y])", "len(append(make([]int, x), 1, 2)[y:])", "len([3]int(make([]int, y)))")
	text := fmt.Sprintf("func %s(x, y %s) {\n", name, typ)
	for i, e := range expressions {
		text += fmt.Sprintf("\ttrace.See(%d, int(%s))\n", i, e)
	}
	return text + "}\n"
}

func TestOperationsAgainstNativeRuns(t *testing.T) {
	all := map[string]cfg.Type{
		"int8": cfg.Signed(8), "int16": cfg.Signed(16), "int32": cfg.Signed(32), "int64": cfg.Signed(64),
		"uint8": cfg.Unsigned(8), "uint16": cfg.Unsigned(16), "uint32": cfg.Unsigned(32), "uint64": cfg.Unsigned(64),
	}
	names := []string{"int8", "int16", "int32", "int64", "uint8", "uint16", "uint32", "uint64"}
	values := []int64{0, 1, 2, 3, 6, 7, 8, 9, 63, 64, 127, 128, 255, -1, -2, -128, 1 << 15, 1 << 31, 1<<63 - 1, -1 << 63}
	program := `package main
import "probe/library"
import "probe/trace"
func counted(n int) int { c := library.Counter{N: n}; c.Add(3); c.Add(n); return c.N }
func truth(b bool) int { if b { return 1 }; return 0 }
func try(f func()) { defer trace.End(); defer func() { recover() }(); f() }
`
	main := fmt.Sprintf("func main() {\nvalues := %#v\n", values)
	for _, name := range names {
		program += operations("On_"+name, name, names)
		main += fmt.Sprintf("for _, x := range values { for _, y := range values { try(func() { On_%[1]s(%[1]s(x), %[1]s(y)) }) } }\n", name)
	}
	dir := writeModule(t, map[string]string{"main.go": program + main + "}\n", "library/library.go": libraryPackage, "trace/trace.go": tracePackage})
	functions, native := lowerModule(t, dir), runNatively(t, dir)
	for _, name := range names {
		for i := range len(values) * len(values) {
			x, y := all[name].Wrap(num.I(values[i/len(values)])), all[name].Wrap(num.I(values[i%len(values)]))
			seen, outcome := interpret(functions["On_"+name], x, y)
			label := fmt.Sprintf("On_%s(%v, %v)", name, x, y)
			if known := compareRuns(t, label, native[0], seen, outcome); known < len(native[0])-1 {
				t.Fatalf("%s knows only %v", label, seen) // all but the generic result, which may wrap
			}
			native = native[1:]
		}
	}
}
