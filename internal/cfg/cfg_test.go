package cfg_test

import (
	"slices"
	"strings"
	"testing"

	"github.com/pincer/pincer/internal/cfg"
	"github.com/pincer/pincer/internal/cfg/cfgtest"
	"github.com/pincer/pincer/internal/solver/num"
)

func TestFinishingAndInliningKeepTheMeaning(t *testing.T) {
	compared := 0
	for seed := range uint64(400) {
		program, routines := cfgtest.Program(seed)
		entry := program.Entry
		inlined := cfg.Inline(entry, cfg.Expansion{Body: func(callee *cfg.Function) *cfg.Function { return callee }})
		for _, f := range append(program.Functions, inlined) {
			if err := f.Verify(); err != nil {
				t.Fatalf("seed %d: %v\n%s", seed, err, f)
			}
		}
		for args := range cfgtest.Arguments(entry) {
			reference := cfgtest.Machine{Steps: 60}
			want, returns := reference.Run(routines[len(routines)-1], cfgtest.Small(args[0]), cfgtest.Small(args[1]))
			if reference.Undecided {
				continue
			}
			compared++
			for _, f := range []*cfg.Function{entry, inlined} {
				var failed []*cfg.Site
				m := cfg.Interpreter{Steps: 100_000, Fail: func(site *cfg.Site) { failed = append(failed, site) }}
				got, outcome := m.Run(f, args)
				if returns != (outcome == cfg.Returned) || returns && cfgtest.Small(got[0]) != want || !slices.Equal(failed, reference.Failed) {
					t.Fatalf("seed %d, arguments %v: got %v with outcome %d, want %d\n%s", seed, args, got, outcome, want, f)
				}
			}
		}
	}
	if compared < 10_000 {
		t.Errorf("only %d runs were compared", compared)
	}
}

func TestNamesHoldWhatTheVariablesDo(t *testing.T) {
	compared := 0
	for seed := range uint64(300) {
		_, routines := cfgtest.Program(seed)
		r, names := routines[0], cfg.NewNames(routines[0].Function)
		for args := range cfgtest.Arguments(r.Function) {
			var states [][]int64
			reference := cfgtest.Machine{Steps: 20, Visit: func(_ *cfgtest.Routine, _ int, vars []int64) { states = append(states, slices.Clone(vars)) }}
			reference.Run(r, cfgtest.Small(args[0]), cfgtest.Small(args[1]))
			m := cfg.Interpreter{Steps: 10_000, Visit: func(f *cfg.Function, b *cfg.Block, values []cfg.Datum) bool {
				if !b.LoopPos.IsValid() || len(states) == 0 {
					return len(states) > 0
				}
				for _, binding := range names.AtStart(b) {
					want := states[0][binding.Variable.Name[1]-'0']
					if compared++; cfgtest.Small(values[binding.Value]) != want {
						t.Fatalf("seed %d: at b%d, %s is %d and not v%d\n%s", seed, b.Index, binding.Variable.Name, want, binding.Value, f)
					}
				}
				states = states[1:]
				return true
			}}
			m.Run(r.Function, args)
		}
	}
	if compared < 10_000 {
		t.Errorf("only %d names were compared", compared)
	}
}

func TestArrays(t *testing.T) {
	byteType := cfg.Unsigned(8)
	// The function fills an array with 7, stores 9 at its first argument, and loads at its second.
	build := func(length int64) *cfg.Function {
		f := &cfg.Function{Params: []cfg.Param{{Type: byteType}, {Type: byteType}}, Results: []cfg.Param{{Type: byteType}}}
		b := cfg.NewBuilder(f)
		a := b.NewArray(byteType, length)
		a.Fill(b.Int(byteType, 7))
		a.Store(b.Param(0), b.Int(byteType, 9))
		b.Return([]cfg.Value{a.Load(b.Param(1))})
		b.Finish()
		return f
	}
	n := func(k int64) cfg.Datum { return cfg.Known(num.I(k)) }
	for load, want := range []int64{7, 7, 9, 7} {
		m := cfg.Interpreter{Steps: 1000}
		if got, _ := m.Run(build(4), []cfg.Datum{n(2), n(int64(load))}); cfgtest.Small(got[0]) != want {
			t.Errorf("element %d of a short array is %v, want %d", load, got[0], want)
		}
	}
	for element, want := range map[int64]cfg.Outcome{6: cfg.Impossible, 7: cfg.Returned, 9: cfg.Returned, 10: cfg.Impossible} {
		m := cfg.Interpreter{Steps: 1000, Choose: func(*cfg.Function, cfg.Value) cfg.Datum { return n(element) }}
		if _, got := m.Run(build(100), []cfg.Datum{n(2), n(3)}); got != want {
			t.Errorf("loading %d from a long array has outcome %d, want %d", element, got, want)
		}
	}
}

func TestVerifyRejectsAUseBeforeItsDefinition(t *testing.T) {
	f := &cfg.Function{Params: []cfg.Param{{Type: cfg.Signed(8)}}, Results: []cfg.Param{{Type: cfg.Signed(8)}}}
	b := cfg.NewBuilder(f)
	b.Return([]cfg.Value{b.Binary(cfg.OpMul, cfg.Signed(8), b.Param(0), b.Param(0))})
	b.Finish()
	product := f.Exit.Results[0]
	f.At(product).Args[0] = product
	if f.Verify() == nil {
		t.Error("a product of itself was accepted")
	}
}

// Wrappers of wrappers must not grow, or a long chain of them costs quadratic time and memory.
func TestInliningStraightCodeAddsNoBlocks(t *testing.T) {
	word := []cfg.Param{{Type: cfg.Signed(32)}}
	var inner *cfg.Function
	for depth := range 20 {
		f := &cfg.Function{Params: word, Results: word}
		b := cfg.NewBuilder(f)
		results := []cfg.Value{b.Param(0)}
		if inner != nil {
			results = b.Call(inner, results)
		}
		b.Return(results)
		b.Finish()
		inner = cfg.Inline(f, cfg.Expansion{Body: func(callee *cfg.Function) *cfg.Function { return callee }})
		if len(inner.Blocks) > 2*len(f.Blocks) || inner.Exit.Results[0] != inner.Param(0) {
			t.Fatalf("at depth %d the wrapper is\n%s", depth, inner)
		}
	}
}

// Both exits stand after the loop, so the one that computes x+1 anew comes between the other and its twin.
func TestEqualComputationsAreSharedAcrossLoopExits(t *testing.T) {
	word := cfg.Signed(32)
	f := &cfg.Function{Params: []cfg.Param{{Type: word}}, Results: []cfg.Param{{Type: word}}}
	b := cfg.NewBuilder(f)
	next := func() cfg.Value { return b.Binary(cfg.OpAdd, word, b.Param(0), b.Int(word, 1)) }
	head, early, body, late := b.NewBlock(), b.NewBlock(), b.NewBlock(), b.NewBlock()
	b.Jump(head)
	b.SetBlock(head)
	b.Branch(b.Input(cfg.Bool(), "early"), early, body)
	b.SetBlock(body)
	b.Branch(b.Lt(next(), b.Input(word, "limit")), late, head)
	for _, exit := range []*cfg.Block{early, late} {
		b.SetBlock(exit)
		b.Return([]cfg.Value{next()})
	}
	b.Finish()
	if sums := strings.Count(f.String(), "= add"); sums != 2 {
		t.Errorf("%d sums, want 2, in\n%s", sums, f)
	}
}
