package flatten_test

import (
	"slices"
	"testing"

	"github.com/pincer/pincer/internal/cfg"
	"github.com/pincer/pincer/internal/memory"
	"github.com/pincer/pincer/internal/memory/flatten"
	"github.com/pincer/pincer/internal/memory/memorytest"
	"github.com/pincer/pincer/internal/solver/num"
)

// poke checks an access at an index that its caller chooses. Its loop keeps it from being inlined.
func poke(visibility cfg.Visibility) *cfg.Function {
	return memorytest.Function("poke", visibility, 1, func(b *cfg.Builder) cfg.Value {
		memorytest.Count(b, b.Param(1), func(cfg.Value) {})
		b.Check(&cfg.Site{Fatal: true}, b.Inside(b.Element(b.Param(0), b.Param(1), 4, 0), b.Int(cfg.Signed(32), 4)), cfg.None)
		return b.Param(1)
	})
}

func TestSizesTravelWithPointers(t *testing.T) {
	callee := poke(cfg.Internal)
	f := memorytest.Function("f", cfg.Exported, 0, func(b *cfg.Builder) cfg.Value {
		b.Call(callee, []cfg.Value{memorytest.Local(b, 400), b.Param(0)})
		return b.Call(callee, []cfg.Value{b.Field(memorytest.Local(b, 20), 8), b.Param(0)})[0]
	})
	g := memory.Lower(memorytest.Program(f, callee), memory.Options{KeepLoops: true}).Of(f)
	for i, want := range map[int64]cfg.Outcome{-1: cfg.Failed, 0: cfg.Returned, 2: cfg.Returned, 3: cfg.Failed} {
		if _, got := (&cfg.Interpreter{Steps: 1000}).Run(g, []cfg.Datum{cfg.Known(num.I(i))}); got != want {
			t.Errorf("index %d: outcome %d, want %d", i, got, want)
		}
	}
}

func TestAnOutsideBufferDecidesNoRunUnlessItIsAmple(t *testing.T) {
	f := poke(cfg.Exported)
	g := memory.Lower(memorytest.Program(f), memory.Options{}).Of(f)
	args := make([]cfg.Datum, len(g.Params))
	args[0] = cfg.Known(num.I(5))
	for generous, want := range map[bool]cfg.Outcome{false: cfg.Blocked, true: cfg.Returned} {
		if _, got := (&cfg.Interpreter{Steps: 1000, Generous: generous}).Run(g, args); got != want {
			t.Errorf("generous %v: outcome %d, want %d", generous, got, want)
		}
	}
}

func TestOnlyWhatIsNeededIsPassed(t *testing.T) {
	f := memorytest.Function("f", cfg.Exported, 2, func(b *cfg.Builder) cfg.Value {
		b.Write(memorytest.Local(b, 4), b.Read(cfg.Signed(32), b.Param(0), memorytest.Word()), memorytest.Word())
		return b.Eq(b.Param(1), b.Null())
	})
	got := memory.Lower(memorytest.Program(f), memory.Options{}).Summary(f).Signature.Params
	if want := []flatten.Slot{{Index: 2}, {Index: 1, Leaf: flatten.Null}}; !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}
