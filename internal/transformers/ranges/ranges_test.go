package ranges_test

import (
	"testing"

	"github.com/pincer/pincer/internal/cfg"
	"github.com/pincer/pincer/internal/cfg/cfgtest"
	"github.com/pincer/pincer/internal/solver/num/interval"
	"github.com/pincer/pincer/internal/transformers/ranges"
)

func TestRangesHoldInEveryRun(t *testing.T) {
	for seed := range uint64(500) {
		program, _ := cfgtest.Program(seed)
		f := program.Functions[0]
		r := ranges.Analyze(f, ranges.Givens{})
		visit := func(_ *cfg.Function, b *cfg.Block, values []cfg.Datum) bool {
			at := f.AfterPhis(b)
			if !r.Reaches(at) {
				t.Fatalf("seed %d: b%d is reached\n%s", seed, b.Index, f)
			}
			for v, value := range values {
				if v := cfg.Value(v); value.Known && b.Index > 0 && f.Available(v, at) && !r.At(v, at).Contains(value.N) {
					t.Fatalf("seed %d: at b%d, v%d is %v, outside %v\n%s", seed, b.Index, v, value.N, r.At(v, at), f)
				}
			}
			return true
		}
		for args := range cfgtest.Arguments(f) {
			(&cfg.Interpreter{Steps: 300, Visit: visit}).Run(f, args)
		}
	}
}

func TestNarrowingFindsTheBoundOfACounter(t *testing.T) {
	word := cfg.Signed(32)
	f := &cfg.Function{Results: []cfg.Param{{Type: word}}}
	b := cfg.NewBuilder(f)
	i, head, body, done := b.NewCell(word, nil), b.NewBlock(), b.NewBlock(), b.NewBlock()
	b.Store(i, b.Int(word, 0))
	b.Jump(head)
	b.SetBlock(head)
	b.Branch(b.Lt(b.Load(i), b.Int(word, 100)), body, done)
	b.SetBlock(body)
	b.Store(i, b.Binary(cfg.OpAdd, word, b.Load(i), b.Int(word, 1)))
	b.Jump(head)
	b.SetBlock(done)
	b.Return([]cfg.Value{b.Load(i)})
	b.Finish()
	got := ranges.Analyze(f, ranges.Givens{}).At(f.Exit.Results[0], f.Exit.Finish())
	if want := interval.Of(100, 100); got.String() != want.String() {
		t.Errorf("the result is in %v, want %v", got, want)
	}
}
