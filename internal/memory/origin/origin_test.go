package origin_test

import (
	"testing"

	"github.com/pincer/pincer/internal/cfg"
	"github.com/pincer/pincer/internal/memory/memorytest"
	"github.com/pincer/pincer/internal/memory/origin"
	"github.com/pincer/pincer/internal/memory/span"
)

// carried returns a function with a pointer that starts at a local and goes around a loop.
func carried(next func(b *cfg.Builder, p cfg.Value) cfg.Value) (f *cfg.Function, phi cfg.Value) {
	f = memorytest.Function("f", cfg.Exported, 0, func(b *cfg.Builder) cfg.Value {
		p := b.NewCell(cfg.Pointer(), nil)
		b.Store(p, b.Field(memorytest.Local(b, 64), 8))
		memorytest.Count(b, b.Param(0), func(cfg.Value) { b.Store(p, next(b, b.Load(p))) })
		return b.Read(cfg.Signed(32), b.Load(p), memorytest.Word())
	})
	return f, f.At(memorytest.Find(f, cfg.OpRead)[0]).Args[0]
}

func TestAWalkingPointerKeepsItsRoot(t *testing.T) {
	f, p := carried(func(b *cfg.Builder, p cfg.Value) cfg.Value { return b.Field(p, 4) })
	trace, root := origin.NewTracer(f, nil).Of(p), memorytest.Find(f, cfg.OpAlloc)[0]
	if o, ok := trace.Sole(); !ok || !trace.Walks || o != (origin.Origin{Root: root, Span: span.Span{Lo: 8, Hi: span.Far, Stride: 4}}) {
		t.Errorf("got %v", trace)
	}
	if origin.FindLeaks(f, nil).Ever(root) {
		t.Error("the array leaks")
	}
}

func TestAnAllocationOfAnEarlierRoundIsNoRoot(t *testing.T) {
	f, p := carried(func(b *cfg.Builder, _ cfg.Value) cfg.Value { return memorytest.Local(b, 4) })
	if trace := origin.NewTracer(f, nil).Of(p); !trace.IsRoot(p) {
		t.Errorf("got %v", trace)
	}
	first := memorytest.Find(f, cfg.OpAlloc)[0]
	if leaks := origin.FindLeaks(f, nil); !leaks.IsPrivate(first, first+1) || leaks.IsPrivate(first, p+1) {
		t.Error("the first allocation must leak just at the loop")
	}
}
