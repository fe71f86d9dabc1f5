package llvm_test

import (
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/pincer/pincer"
	"github.com/pincer/pincer/internal/cfg"
	"github.com/pincer/pincer/internal/frontend/llvm"
	"github.com/pincer/pincer/internal/frontend/llvm/ir"
	"github.com/pincer/pincer/internal/solver/num"
	"github.com/pincer/pincer/report"
)

// auditBoth analyzes subject.ll as a library and as a whole program, and holds each report against
// the native run and against runs of the interpreter.
func (w workshop) auditBoth(instrumented string, events []event, seed uint64) {
	plain, err := os.ReadFile(filepath.Join(w.dir, "subject.ll"))
	if err != nil {
		w.Fatal(err)
	}
	random := rand.New(rand.NewPCG(seed, 0))
	w.write("planted.ll", plant(w.T, string(plain), events, random))
	for _, entry := range []string{"", "main"} {
		result, err := pincer.Analyze(w.Context(), []string{"planted.ll"}, pincer.Options{Dir: w.dir, Entry: entry, Jobs: 1})
		if err != nil {
			w.Fatal(err)
		}
		a, opts := newAudit(w.T, result), llvm.Options{Entry: entry}
		(&replay{T: w.T, events: events, audit: a}).run(lower(w, instrumented, opts))
		a.interpret(lower(w, string(plain), opts), random)
		w.Logf("entry %q: %d planted assertions, %d facts and %d failures compared", entry, a.planted, a.facts, a.failures)
	}
}

const plantedFile = "planted.c"

// plant adds assertions that a value is not one that the native run saw, so none may be proved. Each
// is made only on a free choice, which lets the run get to all of them.
func plant(t *testing.T, text string, events []event, random *rand.Rand) string {
	const most = 24
	m, err := ir.Parse("subject.ll", []byte(text))
	if err != nil {
		t.Fatal(err)
	}
	seen := map[int64][]uint64{}
	for _, e := range events {
		seen[e.id] = append(seen[e.id], e.value)
	}
	var values []*ir.Value
	for _, g := range m.Globals {
		for i := 0; g.Func != nil && i < g.Func.Reachable; i++ {
			for _, v := range g.Func.Blocks[i].Instrs {
				if v.Type.Kind == ir.Int && len(v.Blocks) == 0 && seen[int64(v.Line)] != nil {
					values = append(values, v)
				}
			}
		}
	}
	random.Shuffle(len(values), func(i, j int) { values[i], values[j] = values[j], values[i] })
	lines := strings.Split(text, "\n")
	for _, v := range values[:min(most, len(values))] {
		had := seen[int64(v.Line)]
		// The call after the assertion gives code without a position its old one back.
		lines[v.Line-1] += strings.ReplaceAll(fmt.Sprintf(`
  %%other.N = icmp ne i%d %%%s, %d
  %%skip.N = call i1 @__VERIFIER_nondet_bool()
  %%ok.N = or i1 %%other.N, %%skip.N
  call void @__VERIFIER_assert(i1 %%ok.N), !dbg !DILocation(line: %d, scope: !DISubprogram(file: !DIFile(filename: %q)))
  call void @llvm.donothing()%s`,
			v.Type.Bits, v.Text, had[random.IntN(len(had))], v.Line, plantedFile, regexp.MustCompile(`, !dbg !\d+`).FindString(lines[v.Line-1]),
		), ".N", fmt.Sprint(".", v.Line))
	}
	return strings.Join(lines, "\n") + "declare i1 @__VERIFIER_nondet_bool()\ndeclare void @__VERIFIER_assert(i1)\ndeclare void @llvm.donothing()\n"
}

// An audit holds the invariants and proofs of a report against the states of runs.
type audit struct {
	*testing.T
	invariants map[place][]report.Invariant
	proved     map[place]bool
	bindings   map[*cfg.Block][]cfg.Binding
	owners     map[*cfg.Site]string
	leaving    []frame // the calls that are in their last block, outermost first

	planted, facts, failures int
}

// A place is that of a loop, of a function's exit, or of the checks of one kind.
type place struct {
	function, kind string
	line, column   int
}

type frame struct {
	f      *cfg.Function
	values []cfg.Datum
	depth  int
}

func newAudit(t *testing.T, result *report.Report) *audit {
	a := &audit{
		T: t, invariants: map[place][]report.Invariant{}, proved: map[place]bool{},
		bindings: map[*cfg.Block][]cfg.Binding{}, owners: map[*cfg.Site]string{},
	}
	for _, f := range result.Functions {
		if f.Status == report.Skipped {
			t.Errorf("%s was skipped: %s", f.Name, f.Reason)
		}
		for _, inv := range f.Invariants {
			at := place{function: f.Name, kind: string(inv.Kind)}
			if inv.Kind == report.Loop {
				at.line, at.column = inv.Line, inv.Column
			}
			a.invariants[at] = append(a.invariants[at], inv)
		}
		a.noteChecks(f)
	}
	return a
}

func (a *audit) noteChecks(f report.Function) {
	// A check without a position takes that of the code before it, and then cannot be told from others.
	displaced := slices.ContainsFunc(f.Checks, func(c report.Check) bool { return c.File == plantedFile && c.Kind != report.Assert })
	for _, check := range f.Checks {
		if check.File != plantedFile || check.Kind != report.Assert {
			a.proved[place{f.Name, string(check.Kind), check.Line, check.Column}] = check.Verdict == report.Proved && !displaced
		} else if a.planted++; check.Verdict == report.Proved {
			a.Errorf("line %d: a value that the native run had is proved impossible, by %s", check.Line, check.ProvedBy)
		}
	}
}

// interpret runs main with all that the graph leaves open chosen at random, mostly near zero.
func (a *audit) interpret(program *cfg.Program, random *rand.Rand) {
	choose := func(t cfg.Type) cfg.Datum {
		return cfg.Known(t.Wrap(num.I(int64(random.Uint64()) >> (63 - random.IntN(1+random.IntN(64))))))
	}
	main := program.Functions[slices.IndexFunc(program.Functions, func(f *cfg.Function) bool { return f.Name == "main" })]
	for range 20 {
		interpreter := &cfg.Interpreter{
			Steps:  50_000,
			Choose: func(f *cfg.Function, v cfg.Value) cfg.Datum { return choose(f.At(v).Type) },
			Passes: func(*cfg.Instr) bool { return true },
			Fail:   a.fail,
		}
		interpreter.Visit = func(f *cfg.Function, b *cfg.Block, values []cfg.Datum) bool {
			a.visit(f, b, values, interpreter.Depth())
			return !a.Failed()
		}
		var args []cfg.Datum
		for _, param := range main.Params {
			args = append(args, choose(param.Type))
		}
		a.leaving = nil
		interpreter.Run(main, args)
	}
}

func (a *audit) fail(site *cfg.Site) {
	a.failures++
	if a.proved[place{a.owners[site], string(site.Kind), int(site.Pos.Line), int(site.Pos.Column)}] {
		a.Errorf("%v: a run fails a proved check: %s", site.Pos, site.Message)
	}
}

func (a *audit) visit(f *cfg.Function, b *cfg.Block, values []cfg.Datum, depth int) {
	// A call has returned once another block runs at its depth, or above it.
	for n := len(a.leaving); n > 0 && a.leaving[n-1].depth >= depth; n-- {
		a.atExit(a.leaving[n-1])
		a.leaving = a.leaving[:n-1]
	}
	if b.Index == 0 {
		for _, site := range f.Sites {
			a.owners[site] = f.Name
		}
	}
	if b == f.Exit {
		a.leaving = append(a.leaving, frame{f, values, depth})
	}
	if b.IsHead() {
		a.atLoop(f, b, values)
	}
}

// A state gives the values of those of the source's names that are known.
type state map[string]num.Int

func (s state) set(name string, t cfg.Type, d cfg.Datum) {
	if d.Known && name != "" {
		s[name] = t.Wrap(d.N)
	}
}

func (a *audit) atLoop(f *cfg.Function, head *cfg.Block, values []cfg.Datum) {
	if _, done := a.bindings[head]; !done {
		a.bindings[head] = cfg.NewNames(f).AtStart(head)
	}
	s := state{}
	for _, binding := range a.bindings[head] {
		s.set(binding.Variable.Name, binding.Variable.Type, values[binding.Value])
	}
	a.compare(place{f.Name, string(report.Loop), int(head.LoopPos.Line), int(head.LoopPos.Column)}, s)
}

func (a *audit) atExit(call frame) {
	s, f := state{}, call.f
	for i, param := range f.Params {
		s.set(param.Name, param.Type, call.values[f.Param(i)])
	}
	for i, result := range f.Results {
		s.set(result.Name, result.Type, call.values[f.Exit.Results[i]])
	}
	a.compare(place{function: f.Name, kind: string(report.Exit)}, s)
}

func (a *audit) compare(at place, s state) {
	// The optimizer may have made several loops of one, and then any of them may be this one.
	copies := a.invariants[at]
	if len(copies) > 0 && !a.Failed() && !slices.ContainsFunc(copies, func(inv report.Invariant) bool { return a.allows(inv, s) }) {
		a.Errorf("%+v: a run reaches %v, against %+v", at, s, copies)
	}
}

// allows reports whether no fact about the known variables is false.
func (a *audit) allows(inv report.Invariant, s state) bool {
	holds := func(facts []report.Fact) bool {
		return !slices.ContainsFunc(facts, func(fact report.Fact) bool { return a.refutes(s, fact) })
	}
	return !inv.Unreachable && holds(inv.Facts) && holds(inv.Nonlinear) &&
		!slices.ContainsFunc(inv.Disjunctions, func(d report.Disjunction) bool { return !slices.ContainsFunc(d.Cases, holds) })
}

func (a *audit) refutes(s state, fact report.Fact) bool {
	parse := func(text string) num.Int {
		n, _ := num.ParseInt(text)
		return n
	}
	excess := parse(fact.Const).Neg()
	for name, coefficient := range fact.Terms {
		value, known := s[name]
		if x, y, _ := strings.Cut(name, "*"); !known {
			_, hasX := s[x]
			_, hasY := s[y]
			if value = s[x].Mul(s[y]); !hasX || !hasY {
				return false
			}
		}
		excess = excess.Add(value.Mul(parse(coefficient)))
	}
	if a.facts++; fact.Modulus != "" {
		excess = excess.Mod(parse(fact.Modulus))
	}
	return excess.Sign() > 0 || fact.Op == report.Equal && excess.Sign() < 0
}
