package prove_test

import (
	"reflect"
	"slices"
	"testing"

	"github.com/pincer/pincer/internal/cfg"
	"github.com/pincer/pincer/internal/cfg/cfgtest"
	"github.com/pincer/pincer/internal/checkkind"
	"github.com/pincer/pincer/internal/prove"
	"github.com/pincer/pincer/internal/refute"
)

func assertions() prove.Options {
	return prove.Options{Kinds: map[checkkind.Kind]bool{checkkind.Assert: true}}
}

// Each counterexample fails on an independent machine, whatever the arguments
// that it leaves out, and nearly every check that can fail gets one.
func TestCounterexamplesOfRandomPrograms(t *testing.T) {
	var failing, refuted int
	for seed := range *seeds {
		program, routines := cfgtest.Program(seed + 1000)
		failures, undecided := map[*cfg.Site][][2]int64{}, map[[2]int64]bool{}
		for args := range cfgtest.Arguments(program.Entry) {
			m, pair := cfgtest.Machine{Steps: 300}, [2]int64{cfgtest.Small(args[0]), cfgtest.Small(args[1])}
			m.Run(routines[len(routines)-1], pair[0], pair[1])
			undecided[pair] = m.Undecided
			for _, site := range m.Failed {
				failures[site] = append(failures[site], pair)
			}
		}
		failing += len(failures)
		for _, result := range prove.Analyze(t.Context(), program, assertions()) {
			for _, check := range result.Checks {
				if check.Verdict != prove.Violated {
					continue
				}
				refuted++
				for args := range cfgtest.Arguments(program.Entry) {
					pair := [2]int64{cfgtest.Small(args[0]), cfgtest.Small(args[1])}
					differs := func(in refute.Input) bool { return !in.Value.Is(pair[in.Name[1]-'0']) }
					c := check.Counterexample
					if covered := !c.NeedsArguments || !slices.ContainsFunc(c.Inputs, differs); covered && !undecided[pair] && !slices.Contains(failures[check.Site], pair) {
						t.Fatalf("seed %d: %v does not fail line %d, as %v says", seed, pair, check.Site.Pos.Line, c.Inputs)
					}
				}
			}
		}
	}
	if t.Logf("%d of %d", refuted, failing); refuted*100 < failing*95 {
		t.Errorf("refuted %d of %d checks that fail", refuted, failing)
	}
}

func TestCounterexamplesDoNotDependOnWhatIsWanted(t *testing.T) {
	for seed := range *seeds / 3 {
		program, _ := cfgtest.Program(seed + 2000)
		all := prove.Analyze(t.Context(), program, assertions())
		for i, f := range program.Functions {
			options := assertions()
			options.Jobs, options.Wanted = 1, func(g *cfg.Function) bool { return g == f }
			if alone := prove.Analyze(t.Context(), program, options)[0]; !reflect.DeepEqual(alone.Checks, all[i].Checks) {
				t.Fatalf("seed %d: alone, %s has %+v instead of %+v", seed, f.Name, alone.Checks, all[i].Checks)
			}
		}
	}
}

// function returns an exported function of a free parameter n and a fixed one.
func function(body func(b *cfg.Builder)) *cfg.Function {
	f := &cfg.Function{Name: "f", Visibility: cfg.Exported, Params: []cfg.Param{
		{Name: "n", Type: cfg.Signed(32), Free: true}, {Name: "global", Type: cfg.Signed(32)},
	}}
	b := cfg.NewBuilder(f)
	body(b)
	b.Return(nil)
	b.Finish()
	return f
}

func TestWhatCountsAsACounterexample(t *testing.T) {
	i32 := cfg.Signed(32)
	below := func(b *cfg.Builder, x cfg.Value, n int64) {
		b.Check(&cfg.Site{Kind: checkkind.Assert, Fatal: true}, b.Lt(x, b.Int(i32, n)), cfg.None)
	}
	opaque := function(func(*cfg.Builder) {})
	opaque.Opaque = true
	for _, test := range []struct {
		name   string
		before func(b *cfg.Builder) cfg.Value // returns what is then checked to be below 1000
		want   string                         // the one input that fails it, with the value 1000
	}{
		{"an argument", func(b *cfg.Builder) cfg.Value { return b.Param(0) }, "n"},
		{"an input", func(b *cfg.Builder) cfg.Value { return b.Input(i32, "read") }, "read"},
		{"an input rather than an argument", func(b *cfg.Builder) cfg.Value {
			x := b.Input(i32, "read")
			return b.Select(i32, b.Lt(x, b.Int(i32, 1000)), b.Param(0), x)
		}, "read"},
		{"a parameter that is not free", func(b *cfg.Builder) cfg.Value { return b.Param(1) }, ""},
		{"a havoc", func(b *cfg.Builder) cfg.Value { return b.Havoc(i32, "memory") }, ""},
		{"after code that may stop", func(b *cfg.Builder) cfg.Value { b.MayStop("a call"); return b.Param(0) }, ""},
		{"after an opaque callee", func(b *cfg.Builder) cfg.Value {
			b.Call(opaque, []cfg.Value{b.Param(0), b.Param(1)})
			return b.Param(0)
		}, ""},
		{"after an open check on a havoc", func(b *cfg.Builder) cfg.Value {
			below(b, b.Havoc(i32, "memory"), 5)
			return b.Param(0)
		}, ""},
		{"after a proved check on a havoc", func(b *cfg.Builder) cfg.Value {
			below(b, b.Havoc(cfg.Signed(8), "memory"), 200)
			return b.Param(0)
		}, "n"},
		{"after an assumption on a havoc", func(b *cfg.Builder) cfg.Value {
			b.Assume(b.Lt(b.Havoc(i32, "a search"), b.Param(0)))
			return b.Param(0)
		}, "n"},
		{"an input that a havoc limits", func(b *cfg.Builder) cfg.Value {
			size := b.Havoc(i32, "memory")
			x := b.Input(i32, "read")
			b.Assume(b.Le(x, size))
			return x
		}, ""},
	} {
		f := function(func(b *cfg.Builder) { below(b, test.before(b), 1000) })
		checks := prove.Analyze(t.Context(), &cfg.Program{Functions: []*cfg.Function{f, opaque}}, assertions())[0].Checks
		switch check := checks[len(checks)-1]; {
		case test.want == "" && check.Verdict == prove.Unknown:
		case test.want == "" || check.Verdict != prove.Violated:
			t.Errorf("%s: got %+v", test.name, check)
		default:
			c := check.Counterexample
			if len(c.Inputs) != 1 || c.Inputs[0].Name != test.want || !c.Inputs[0].Value.Is(1000) || c.NeedsArguments != (test.want == "n") {
				t.Errorf("%s: got %+v, want %s = 1000 alone", test.name, c, test.want)
			}
		}
	}
}

func TestWhereCounterexamplesStart(t *testing.T) {
	for name, change := range map[string]func(*cfg.Function){
		"escaped":  func(f *cfg.Function) { f.Visibility = cfg.Escaped },
		"recovers": func(f *cfg.Function) { f.Opaque = true },
		"exported": func(*cfg.Function) {},
	} {
		f := function(func(b *cfg.Builder) { b.Check(&cfg.Site{Kind: checkkind.Assert, Fatal: true}, b.Bool(false), cfg.None) })
		change(f)
		check := prove.Analyze(t.Context(), &cfg.Program{Functions: []*cfg.Function{f}}, assertions())[0].Checks[0]
		if (check.Verdict == prove.Violated) != (name == "exported") {
			t.Errorf("%s: got %+v", name, check)
		}
	}
}

// The lock opens after 30 inputs in a row, each 7 times its position: too deep to
// unroll blindly. It lies in a callee, behind a branch on an uninitialized variable that must be avoided.
func TestRunAlongAnExploredRoute(t *testing.T) {
	const length = 30
	i32 := cfg.Signed(32)
	lock := &cfg.Function{Name: "lock", Visibility: cfg.Internal, Pos: cfg.Pos{Line: 10}}
	b := cfg.NewBuilder(lock)
	state := b.NewCell(i32, nil)
	b.Store(state, b.Int(i32, 0))
	garbage := b.Indeterminate(i32, "an uninitialized variable")
	head, right, wrong, lucky, unlucky := b.NewBlock(), b.NewBlock(), b.NewBlock(), b.NewBlock(), b.NewBlock()
	head.LoopPos = cfg.Pos{Line: 11}
	b.Jump(head)
	b.SetBlock(head)
	b.Check(&cfg.Site{Kind: checkkind.Assert, Fatal: true, Pos: cfg.Pos{Line: 12}}, b.Lt(b.Load(state), b.Int(i32, length)), cfg.None)
	b.Branch(b.Eq(b.Input(i32, "key"), b.Binary(cfg.OpMul, i32, b.Load(state), b.Int(i32, 7))), right, wrong)
	b.SetBlock(wrong)
	b.Branch(b.Eq(garbage, b.Int(i32, 1)), lucky, unlucky)
	for i, next := range []cfg.Value{b.Int(i32, length), b.Int(i32, 0)} {
		b.SetBlock([]*cfg.Block{lucky, unlucky}[i])
		b.Store(state, next)
		b.Jump(head)
	}
	b.SetBlock(right)
	b.Store(state, b.Binary(cfg.OpAdd, i32, b.Load(state), b.Int(i32, 1)))
	b.Jump(head)
	b.Finish()
	main := function(func(b *cfg.Builder) { b.Call(lock, nil) })
	program := &cfg.Program{Functions: []*cfg.Function{lock, main}, Entry: main}

	c := prove.Analyze(t.Context(), program, assertions())[0].Checks[0].Counterexample
	if c == nil || c.NeedsArguments || len(c.Inputs) != length {
		t.Fatalf("got %+v, want a run with %d inputs", c, length)
	}
	for i, input := range c.Inputs {
		if !input.Value.Is(int64(7 * i)) {
			t.Errorf("input %d is %v", i, input.Value)
		}
	}
	want := []refute.Step{
		{Pos: lock.Pos, Note: "call of lock"}, {Pos: head.LoopPos, Note: "30 iterations"}, {Pos: cfg.Pos{Line: 12}, Note: "the check fails"},
	}
	if !slices.Equal(c.Path, want) {
		t.Errorf("the path is %v, want %v", c.Path, want)
	}
}
