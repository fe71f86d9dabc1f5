package pointsto_test

import (
	"slices"
	"testing"

	"github.com/pincer/pincer/internal/cfg"
	"github.com/pincer/pincer/internal/memory/memorytest"
	"github.com/pincer/pincer/internal/memory/pointsto"
)

func TestFieldsStayApartUntilANumberIsReadOverOne(t *testing.T) {
	for _, pun := range []bool{false, true} {
		x, y, pair := memorytest.Global("x", 4), memorytest.Global("y", 4), memorytest.Global("pair", 16)
		f := memorytest.Function("f", cfg.Exported, 0, func(b *cfg.Builder) cfg.Value {
			b.Write(b.Address(pair), b.Address(x), memorytest.Link())
			b.Write(b.Field(b.Address(pair), 8), b.Address(y), memorytest.Link())
			if pun {
				return b.Read(cfg.Signed(32), b.Field(b.Address(pair), 12), memorytest.Word())
			}
			return b.Param(0)
		})
		r := pointsto.Analyze(memorytest.Program(f), nil)
		if got := r.Contents(pointsto.Set{{Object: r.ID(pair)}}, 8); !slices.Equal(got, pointsto.Set{{Object: r.ID(x)}}) {
			t.Errorf("the first field holds %v", got)
		}
		if r.Reach(r.ID(x)) != 0 || (r.Reach(r.ID(y)) != 0) != pun {
			t.Errorf("with a pun %v, the reaches are %v and %v", pun, r.Reach(r.ID(x)), r.Reach(r.ID(y)))
		}
	}
}

func TestCallsThroughPointers(t *testing.T) {
	leaf := func(name string) *cfg.Function {
		return memorytest.Function(name, cfg.Internal, 0, func(b *cfg.Builder) cfg.Value { return b.Param(0) })
	}
	called, handed := leaf("called"), leaf("handed")
	f := memorytest.Function("f", cfg.Exported, 0, func(b *cfg.Builder) cfg.Value {
		slot := memorytest.Local(b, 8)
		b.Write(slot, b.FunctionAddress(called), memorytest.Link())
		b.Reveal(b.FunctionAddress(handed), cfg.None)
		return b.CallPointer(b.Read(cfg.Pointer(), slot, memorytest.Link()), []cfg.Value{b.Param(0)}, []cfg.Type{cfg.Signed(32)}, "")[0]
	})
	r := pointsto.Analyze(memorytest.Program(f, called, handed), nil)
	if got := r.Targets(f, memorytest.Find(f, cfg.OpCallPointer)[0]); got.Others || !slices.Equal(got.Functions, []*cfg.Function{called}) {
		t.Errorf("the targets are %v", got)
	}
	if r.IsExternal(called) || !r.IsExternal(handed) {
		t.Error("only the function that was handed out may be called from outside")
	}
}
